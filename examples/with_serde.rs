//! An array to JSON and back: `cargo run --example with_serde --features serde`.

use apl_runtime::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let record = apl!("'thirds' (2 2⍴(⍳4)÷3)")?;
    let json = serde_json::to_string(&record)?;
    let restored: Array = serde_json::from_str(&json)?;
    println!("{json}\n{restored:#}\nthe same: {}", restored == record);
    Ok(())
}
