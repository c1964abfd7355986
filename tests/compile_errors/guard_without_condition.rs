fn main() {
    let _ = apl_runtime::apl!("{:0 ⋄ 1}0");
}
