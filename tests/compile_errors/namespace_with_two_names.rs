fn main() {
    let _ = apl_runtime::apl!(":Namespace a b");
}
