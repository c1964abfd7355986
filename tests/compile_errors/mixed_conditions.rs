fn main() {
    let _ = apl_runtime::apl!(":If 1 ⋄ :AndIf 1 ⋄ :OrIf 0 ⋄ :EndIf");
}
