//! A folder as Dyalog's Link saves it, used from Rust: who owes what for late books.

use apl_runtime::prelude::*;

include_apl!(mod loans = "loans");

fn overdue() -> Result<Array> {
    let today = [2024, 3, 15];
    let lent = [("Ada", "book", [2024, 1, 20]), ("Ken", "film", [2024, 3, 1]), ("Ada", "film", [2024, 3, 12])];
    loans::Overdue().dyadic(today, lent)
}

fn main() -> Result<()> {
    println!("{}", overdue()?);
    println!("Days in 2024: {}", loans::dates::between().dyadic([2024, 1, 1], [2025, 1, 1])?);
    Ok(())
}

#[test]
fn two_of_the_loans_are_late() -> Result<()> {
    let table = overdue()?;
    assert_eq!(apl!("1↓table")?, apl!("['Ada' 'book' 27 '£2.70' ⋄ 'Ken' 'film' 7 '£3.50']")?);
    Ok(())
}
