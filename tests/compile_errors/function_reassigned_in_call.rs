fn main() {
    let _ = apl_runtime::apl!("f←+ ⋄ f f←1");
}
