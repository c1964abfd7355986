fn main() {
    let _ = apl_runtime::apl!("∇F;1\n∇");
}
