fn main() {
    let _ = apl_runtime::apl!("v←⍳3 ⋄ v[1;2 ⋄ 3]");
}
