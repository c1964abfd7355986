fn main() {
    let _ = apl_runtime::apl!(":Repeat 3 ⋄ :EndRepeat");
}
