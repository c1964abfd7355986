//! Summarises each numeric column of a CSV file with a header row, and totals it by the first text column.
//!
//! `cargo run --example csv_statistics -- [FILE] [--decimal-comma | --decimal-point]`

mod numbers;
mod table;
#[path = "../support/text_file.rs"]
mod text_file;

use apl_runtime::prelude::*;
use std::collections::HashMap;
use std::error::Error;
use std::process::ExitCode;
use table::Column;
use unicode_normalization::UnicodeNormalization;

include_apl!(mod statistics = "../data/statistics.apl");

const USAGE: &str = "usage: csv_statistics [FILE] [--decimal-comma | --decimal-point]";

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    let mut notes = Vec::new();
    match run(&mut notes) {
        Ok(report) => println!("{report}"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    notes.iter().for_each(|note| eprintln!("note: {note}"));
    ExitCode::SUCCESS
}

fn run(notes: &mut Vec<String>) -> Outcome<String> {
    let mut path = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/orders.csv").to_owned();
    let mut decimal_mark = None;
    for argument in std::env::args().skip(1) {
        match argument.as_str() {
            "--decimal-comma" => decimal_mark = Some(','),
            "--decimal-point" => decimal_mark = Some('.'),
            option if option.starts_with('-') => return Err(USAGE.into()),
            _ => path = argument,
        }
    }
    let text = text_file::read(&path)?;
    report(&text, decimal_mark, notes).map_err(|error| format!("{path}: {error}").into())
}

/// What was left out or looks doubtful goes into `notes`.
fn report(text: &str, decimal_mark: Option<char>, notes: &mut Vec<String>) -> Outcome<String> {
    let mut names = Vec::new();
    let mut data = Vec::new();
    let mut labels = None;
    for column in table::columns(text, notes)? {
        match numbers::read(&column, decimal_mark, notes)? {
            Some(numbers) => {
                names.push(column.name);
                data.push(numbers);
            }
            None => labels = labels.or(Some(column)),
        }
    }
    if data.is_empty() {
        return Err("no column holds numbers".into());
    }
    let table = apl!(
        "⎕PP←6 ⋄ ⍕'' 'least' 'median' 'mean' 'greatest' 'deviation'⍪names,↑{summary(⍵≠missing)/⍵}¨data",
        missing = numbers::MISSING,
        fn summary = statistics::summary(),
    )?;
    let Some(Column { name, fields }) = labels else { return Ok(table.to_string()) };
    let keys: Vec<String> = fields.into_iter().map(|(_, key)| key).collect();
    notes.extend(look_alikes(&keys));
    let totals = apl!("((⊂name),names)⍪keys{⍺,+⌿⍵}⌸0@(=∘missing)⍉↑data", missing = numbers::MISSING)?;
    Ok(format!("{table}\n\n{totals}"))
}

/// Two labels that differ only in case, width or punctuation may be a slip of the hand.
fn look_alikes(keys: &[String]) -> Option<String> {
    let mut spellings = HashMap::new();
    for key in keys {
        let plain: String = key.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
        let first = *spellings.entry(plain).or_insert(key);
        if first != key {
            return Some(format!("{first:?} and {key:?} are spelled differently, so they are totalled apart"));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::report;

    /// The report's words after the headings, and its notes.
    fn read(text: &str) -> (String, String) {
        let mut notes = Vec::new();
        let report = report(text, None, &mut notes).unwrap();
        (report.split_whitespace().skip(5).collect::<Vec<_>>().join(" "), notes.join("\n"))
    }

    fn refusal(text: &str) -> String {
        report(text, None, &mut Vec::new()).unwrap_err().to_string()
    }

    #[test]
    fn untidy_files_give_the_clean_result() {
        for (text, note) in [
            ("who,n\nab,1.5\ncd,2\nab,5.5", ""),
            ("who;n\nab;1,5\ncd;2\n;\n  \nab;5,5\n", ""),
            ("sep=|\nwho|n|\nab|1.5|\ncd|2|\nab|5.5|\n", ""),
            ("who, n\n\"ab\", \"1.5\"\ncd, 2\nab, 5.5", ""),
            ("who,n\nab,$1.50\ncd,$2.00\nab,$5.50", ""),
            ("Sales, by person, in May\n\nwho,n\nab,1.5\ncd,2\nab,5.5", "line 1"),
            ("who,n\n,kg\nab,1.5\ncd,2\nab,5.5", "line 2"),
            ("who,n\nab,1.5\ncd,2\nab,5.5\nTotal,9", "line 5 is a row of totals"),
            ("who,n\nab,1.5\ncd,2\nab,5.5\n,9", "line 5 is a row of totals"),
            ("who,n\nab,1.5\ncd,\ncd,n/a\ncd,2\nab,5.5", "2 missing"),
        ] {
            let (words, notes) = read(text);
            assert_eq!(words, "n 1.5 2 3 5.5 1.77951 who n ab 7 cd 2", "{text:?}");
            assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{text:?} gave {notes:?}");
        }
    }

    #[test]
    fn thousands_are_told_from_decimals() {
        assert!(read("a;n\nx;1.234,5\nx;2.000").0.ends_with("x 3234.5"));
        assert!(refusal("a;n\nx;1,234\nx;2,000").contains("--decimal-comma"));
        assert!(report("a;n\nx;1,234\nx;2,000", Some('.'), &mut Vec::new()).unwrap().contains("3234"));
    }

    #[test]
    fn faults_name_their_line() {
        assert!(refusal("a,n\nx,1\ny,about 2\nz,3").starts_with("line 3: \"about 2\""));
        assert!(refusal("a,n\nx,1 kg\ny,2 g").starts_with("line 3: \"2 g\""));
        assert!(refusal("a,n\nx,1\ny,2,3\nz,3").starts_with("line 3 has 3 fields"));
        assert!(refusal("x,1\ny,2").contains("no header"));
    }
}
