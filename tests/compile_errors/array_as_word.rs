fn main() {
    let _ = apl_runtime::apl!("f 1", fn f = 3);
}
