fn main() {
    let _ = apl_runtime::apl!("v←1 ⋄ {⎕EX'v'}0");
}
