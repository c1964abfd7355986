fn main() {
    let _ = apl_runtime::apl!("{⎕LC}0");
}
