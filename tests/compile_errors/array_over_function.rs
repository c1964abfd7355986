fn main() {
    let _ = apl_runtime::apl!("g←{⍵}\n∇F\ng←1\n∇\nF");
}
