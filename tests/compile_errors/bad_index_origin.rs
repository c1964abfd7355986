fn main() {
    let _ = apl_runtime::apl!("⎕IO←2");
}
