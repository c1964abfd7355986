fn main() {
    let _ = apl_runtime::apl!("2 2ρ1");
}
