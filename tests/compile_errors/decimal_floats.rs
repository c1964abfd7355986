fn main() {
    let _ = apl_runtime::apl!("⎕FR←1287 ⋄ 1");
}
