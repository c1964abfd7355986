fn main() {
    let _ = apl_runtime::apl!("∇r←F x\nr←x\n∇\n1 F 2");
}
