fn main() {
    let _ = apl_runtime::apl!("k+1", 2);
}
