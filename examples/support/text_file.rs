//! Reads a text file as people save them.

use apl_runtime::prelude::*;
use std::error::Error;
use unicode_normalization::UnicodeNormalization;

/// The text with `\n` for each line end, and with each accent joined to its letter.
pub fn read(path: &str) -> Result<String, Box<dyn Error>> {
    let file = apl!("2↑⎕NGET path").map_err(|error| error.message().to_owned())?;
    let (text, encoding): (String, String) = file.to()?;
    if encoding == "Windows-1252" {
        eprintln!("{path}: not Unicode, so it was read as Windows-1252");
    }
    Ok(text.nfc().collect())
}
