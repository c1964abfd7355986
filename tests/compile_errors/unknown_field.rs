fn main() {
    let _ = apl_runtime::apl!("⎕DMX.Mesage");
}
