fn main() {
    let _ = apl_runtime::apl!("{2:0 ⋄ 1}0");
}
