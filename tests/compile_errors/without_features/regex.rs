fn main() {
    let _ = apl_runtime::apl!("'a'⎕R'b'⊢'abc'");
}
