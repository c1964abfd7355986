fn main() {
    let _ = apl_runtime::apl!(":If 1\n∇F\n∇\n:EndIf");
}
