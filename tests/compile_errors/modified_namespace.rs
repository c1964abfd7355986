fn main() {
    let _ = apl_runtime::apl!(":Namespace a\nx←1\n:EndNamespace\na[1]←a.x");
}
