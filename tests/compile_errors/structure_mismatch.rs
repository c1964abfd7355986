fn main() {
    let _ = apl_runtime::apl!(":If 1 ⋄ :EndFor");
}
