fn main() {
    let total = 1;
    let _ = apl_runtime::apl!("2×totl");
}
