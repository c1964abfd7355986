//! `⎕CSV`.

mod dialect;
mod export;
mod import;
mod records;

use super::options::Options;
use crate::{Array, Result};

const OPTIONS: [&str; 15] = [
    "Invert",
    "Separator",
    "Widths",
    "Decimal",
    "Thousands",
    "Trim",
    "Ragged",
    "Fill",
    "Records",
    "QuoteChar",
    "EscapeChar",
    "DoubleQuote",
    "IfExists",
    "Overwrite",
    "LineEnding",
];

/// `⎕CSV ⍵` reads, and `⍺ ⎕CSV ⍵` writes.
pub fn csv(options: &[&Array], left: Option<&Array>, right: &Array) -> Result<Array> {
    let options = Options::new("⎕CSV", &OPTIONS, options)?;
    match left {
        None => import::import(&options, right),
        Some(left) => export::export(&options, left, right),
    }
}
