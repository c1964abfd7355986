fn main() {
    let _ = apl_runtime::apl!("a b←1 2 3");
}
