fn main() {
    let _ = apl_runtime::apl!("twice←{⍺⍺ ⍺⍺ ⍵} ⋄ twice 1");
}
