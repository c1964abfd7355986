fn main() {
    let _ = apl_runtime::apl!(":If 1\n:Namespace a\n:EndNamespace\n:EndIf");
}
