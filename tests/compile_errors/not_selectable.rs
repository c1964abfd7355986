fn main() {
    let _ = apl_runtime::apl!("a←⍳3 ⋄ (1+a)←0");
}
