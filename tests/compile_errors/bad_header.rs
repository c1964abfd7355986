fn main() {
    let _ = apl_runtime::apl!("∇r←F 1\n∇");
}
