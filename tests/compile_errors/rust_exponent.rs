fn main() {
    let _ = apl_runtime::apl!("2×1e-3");
}
