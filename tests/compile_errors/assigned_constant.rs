fn main() {
    let _ = apl_runtime::apl!("⎕A←'abc'");
}
