fn main() {
    let _ = apl_runtime::apl!(":Namespace a\n:EndNamespace\n{a.f←+ ⋄ ⍵}0");
}
