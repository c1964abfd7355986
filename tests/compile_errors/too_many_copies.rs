fn main() {
    let _ = apl_runtime::apl!("⎕CY'files/fan/1'");
}
