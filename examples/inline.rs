//! APL inline, on Rust data: a factorial, an average and a tally of dice.

use apl_runtime::prelude::*;

fn main() -> Result<()> {
    let factorial = apl!("×/⍳⍵");
    println!("5! is {}", factorial.monadic(5)?);

    let scores = vec![10, 20, 30, 40];
    let average: f64 = apl!("(+/scores)÷≢scores")?.to()?;
    println!("the average of {scores:?} is {average}");

    let counts: [u32; 6] = apl!("+/(⍳6)∘.=?throws⍴6", throws = 1000)?.to()?;
    println!("1000 throws of a die gave each face {counts:?} times");
    Ok(())
}
