fn main() {
    let _ = apl_runtime::apl!(":While 1 ⋄ 2");
}
