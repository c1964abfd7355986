fn main() {
    let _ = apl_runtime::apl!("a←7%2 ⋄ 1&&0");
}
