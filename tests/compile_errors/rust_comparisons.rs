fn main() {
    let _ = apl_runtime::apl!("a←1!=2 ⋄ b←1<=2 ⋄ c←1>=2 ⋄ 1==2");
}
