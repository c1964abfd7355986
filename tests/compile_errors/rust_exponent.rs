fn main() {
    let _ = apl_runtime::apl!("2×1e-3");
    let _ = apl_runtime::apl!("2.5E+3");
}
