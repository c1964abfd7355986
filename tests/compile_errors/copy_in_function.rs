fn main() {
    let _ = apl_runtime::apl!("{⎕CY'a.apl'}0");
}
