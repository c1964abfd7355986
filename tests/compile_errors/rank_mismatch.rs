fn main() {
    let _ = apl_runtime::apl!("(2 2⍴1)+1 2");
}
