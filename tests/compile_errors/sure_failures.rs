#![deny(deprecated)]

use apl_runtime::prelude::*;

apl_fn! {
    fn shifted(word: [char; 3]) -> Result<String> = "word+1";
    fn halves(point: [f64; 3]) -> Result<f64> = "a b←2×point ⋄ a+b";
    fn sign(point: [f64; 3]) -> Result<f64> = "{⍵<0:¯1 ⋄ 1}point";
}

fn main() {
    let x = [1, 2];
    let _ = apl!("(3↑,x)+4↑,x");
    let _ = apl!("(,x)[1;2]");
    let _ = apl!("(,x),2 2 2⍴x");
    let _ = apl!("(2↑,x)×2 2⍴x");
}
