fn main() {
    let _ = apl_runtime::apl!("a:→a\na:1");
}
