fn main() {
    let _ = apl_runtime::apl!("'space'⍎'1'");
}
