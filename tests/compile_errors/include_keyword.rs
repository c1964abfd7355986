fn main() {
    let _ = apl_runtime::apl!(":Include shared");
}
