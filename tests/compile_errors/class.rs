fn main() {
    let _ = apl_runtime::apl!(":Class Stack\n:Field items\n:EndClass");
}
