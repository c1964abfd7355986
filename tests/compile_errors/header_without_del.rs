fn main() {
    let _ = apl_runtime::apl!("r←F x;t\nr←x");
}
