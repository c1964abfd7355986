fn main() {
    let _ = apl_runtime::apl!("⎕ML←?3");
}
