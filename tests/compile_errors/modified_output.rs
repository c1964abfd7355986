fn main() {
    let _ = apl_runtime::apl!("⎕,←1");
}
