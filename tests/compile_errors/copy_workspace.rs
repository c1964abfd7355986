fn main() {
    let _ = apl_runtime::apl!("⎕CY'dfns' ⋄ 1");
}
