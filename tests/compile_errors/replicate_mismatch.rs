fn main() {
    let _ = apl_runtime::apl!("1 0/1 2 3");
}
