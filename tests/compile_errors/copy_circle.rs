fn main() {
    let _ = apl_runtime::apl!("⎕CY'files/circle.apl' ⋄ 1");
}
