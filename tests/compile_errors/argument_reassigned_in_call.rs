fn main() {
    let _ = apl_runtime::apl!("f←1 ⋄ (-f)[(f←+)1]");
}
