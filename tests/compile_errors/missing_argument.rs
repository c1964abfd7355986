fn main() {
    let _ = apl_runtime::apl!("a←1 ⋄ 2×a+");
}
