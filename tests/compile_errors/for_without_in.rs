fn main() {
    let _ = apl_runtime::apl!(":For i ⍳3 ⋄ :EndFor");
}
