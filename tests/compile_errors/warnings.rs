#![deny(deprecated)]

fn main() {
    let out = [1, 2];
    let _ = apl_runtime::apl!("out←2×out");
    let _ = apl_runtime::apl!("f←{⍵+1} ⋄ f←{⍵+2} ⋄ f 1");
    let _ = apl_runtime::apl!("⍳3", spare = 1);
    let e = 2;
    let _ = apl_runtime::apl!("1e-3");
}
