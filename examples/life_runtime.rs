//! Life written directly on the runtime, with no macro. Each line is one piece of
//! `↑1 ⍵∨.∧3 4=+/,¯1 0 1∘.⊖¯1 0 1∘.⌽⊂⍵`, from the right.

use apl_runtime::glyphs::{AND, CIRCLE_BAR, CIRCLE_STILE, OR, PLUS};
use apl_runtime::operators::{inner_product, outer_product, reduce};
use apl_runtime::primitives::{enclose, equal, mix, ravel, take};
use apl_runtime::{Array, Result};

fn life(grid: &Array) -> Result<Array> {
    let shifts = Array::from([-1, 0, 1]);
    let sideways = outer_product(&CIRCLE_STILE, &shifts, &enclose(grid)?)?;
    let all_nine = outer_product(&CIRCLE_BAR, &shifts, &sideways)?;
    let counts = reduce(&PLUS, &ravel(&all_nine)?)?;
    let three_or_four = equal(&Array::from([3, 4]), &counts)?;
    mix(&inner_product(&OR, &AND, &Array::from((1, grid)), &three_or_four)?)
}

fn main() -> Result<()> {
    let mut grid = take(&Array::from([6, 6]), &Array::from([[0, 1, 0], [0, 0, 1], [1, 1, 1]]))?;
    for generation in 0..=4 {
        println!("generation {generation}\n{grid}");
        grid = life(&grid)?;
    }
    Ok(())
}
