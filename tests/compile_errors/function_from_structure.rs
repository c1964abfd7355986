fn main() {
    let _ = apl_runtime::apl!(":If 1=?2 ⋄ f←(?5)∘+ ⋄ :EndIf ⋄ f 1");
}
