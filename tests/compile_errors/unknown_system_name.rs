fn main() {
    let _ = apl_runtime::apl!("⎕NGET 'file'");
}
