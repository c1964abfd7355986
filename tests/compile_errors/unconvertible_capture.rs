fn main() {
    let timeout = std::time::Duration::ZERO;
    let _ = apl_runtime::apl!("2×timeout");
}
