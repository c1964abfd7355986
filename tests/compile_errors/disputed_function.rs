fn main() {
    let _ = apl_runtime::apl!(":If ?2 ⋄ f←+ ⋄ :Else ⋄ f←- ⋄ :EndIf ⋄ f 1");
}
