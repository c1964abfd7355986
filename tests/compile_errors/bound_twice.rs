fn main() {
    let _ = apl_runtime::apl!("a", a = 1, a = 2);
}
