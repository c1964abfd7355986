//! A folder as Dyalog's Link saves it, used from Rust: who owes what for late books.

use apl_runtime::prelude::*;

include_apl!(mod loans = "loans");

fn main() -> Result<()> {
    let today = [2024, 3, 15];
    let lent = [("Ada", "book", [2024, 1, 20]), ("Ken", "film", [2024, 3, 1]), ("Ada", "film", [2024, 3, 12])];
    println!("{}", loans::Overdue().dyadic(today, lent)?);
    println!("Days in 2024: {}", loans::dates::between().dyadic([2024, 1, 1], [2025, 1, 1])?);
    Ok(())
}
