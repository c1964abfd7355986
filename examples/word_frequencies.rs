//! The commonest words of a text.
//!
//! `cargo run --example word_frequencies -- [FILE]`. With no file, it reads this project's README.

use apl_runtime::prelude::*;
use std::process::ExitCode;

fn main() -> ExitCode {
    let path = std::env::args().nth(1);
    let text = path.as_ref().map_or_else(|| Ok(include_str!("../README.md").into()), std::fs::read_to_string);
    let counts = match text {
        Ok(text) if !text.contains('\0') => commonest(&text).map_err(|error| error.to_string()),
        Err(cause) if cause.kind() != std::io::ErrorKind::InvalidData => Err(cause.to_string()),
        _ => Err("the file is not UTF-8".into()),
    };
    match counts {
        Ok(counts) => counts.iter().for_each(|(word, count)| println!("{count:>6} {word}")),
        Err(error) => {
            eprintln!("{}: {error}", path.unwrap_or_default());
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

fn commonest(text: &str) -> Result<Vec<(String, u64)>> {
    let table = apl!(
        "alphabet←∪text
         letters←(is_letter alphabet)/alphabet
         words←(text∊letters)⊆⎕C text
         counts←{⍺,≢⍵}⌸words
         counts[(10⌊≢counts)↑⍒⊢/counts;]",
        fn is_letter = Function::lift(char::is_alphabetic),
    );
    table?.to()
}
