fn main() {
    let _ = apl_runtime::apl!("point←(x:1 ⋄ y:2)");
}
