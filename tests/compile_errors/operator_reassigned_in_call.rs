fn main() {
    let _ = apl_runtime::apl!("each←¨ ⋄ (-each 1)[each←1]");
}
