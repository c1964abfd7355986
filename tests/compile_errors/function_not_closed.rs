fn main() {
    let _ = apl_runtime::apl!("∇r←F x\nr←x\n∇r←G x\nr←x\n∇");
}
