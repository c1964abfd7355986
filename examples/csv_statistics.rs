//! Summarises each numeric column of a CSV file with a header row, and totals it by the first text column.
//!
//! `cargo run --example csv_statistics -- [FILE]`

use apl_runtime::prelude::*;
use std::error::Error;
use std::process::ExitCode;

include_apl!(mod statistics = "data/statistics.apl");

fn main() -> ExitCode {
    let path = std::env::args().nth(1);
    let bytes = path.as_ref().map_or_else(|| Ok(include_bytes!("data/orders.csv").to_vec()), std::fs::read);
    match bytes.map_err(Into::into).and_then(|bytes| report(&bytes)) {
        Ok(report) => println!("{report}"),
        Err(error) => {
            eprintln!("{}: {error}", path.unwrap_or_default());
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

struct Column {
    name: String,
    /// Each field, with its line.
    fields: Vec<(u64, String)>,
}

fn columns(bytes: &[u8]) -> Result<Vec<Column>, Box<dyn Error>> {
    let text = str::from_utf8(bytes)
        .ok()
        .filter(|text| !text.contains('\0'))
        .ok_or("the file is not UTF-8; save it as CSV UTF-8")?;
    let header = text.trim_start().lines().next().unwrap_or_default();
    let delimiter =
        [b';', b'\t', b'|', b','].into_iter().max_by_key(|&delimiter| header.matches(delimiter as char).count());
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter.unwrap_or(b','))
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let mut columns: Vec<Column> =
        reader.headers()?.iter().map(|name| Column { name: name.into(), fields: Vec::new() }).collect();
    for record in reader.records() {
        let record = record?;
        let line = record.position().map_or(0, csv::Position::line);
        if record.iter().any(|field| !field.is_empty()) {
            columns.iter_mut().zip(&record).for_each(|(column, field)| column.fields.push((line, field.into())));
        }
    }
    columns.retain(|column| column.fields.iter().any(|(_, field)| !field.is_empty()));
    Ok(columns)
}

impl Column {
    /// `None` for a column of text. One that mostly looks numeric must be so throughout.
    fn numbers(&self) -> Result<Option<Vec<f64>>, String> {
        let looks_numeric = |field: &str| {
            field.contains(|c: char| c.is_numeric()) && !field.contains(char::is_alphabetic)
                || field.parse::<f64>().is_ok()
        };
        if 2 * self.fields.iter().filter(|(_, field)| looks_numeric(field)).count() < self.fields.len() {
            return Ok(None);
        }
        let number = |(line, field): &(u64, String)| {
            let value = field.parse::<f64>().ok().filter(|value| value.is_finite());
            value
                .ok_or_else(|| format!("line {line}: {field:?} in column {:?} is not a number like -1234.5", self.name))
        };
        self.fields.iter().map(number).collect::<Result<_, _>>().map(Some)
    }
}

fn report(bytes: &[u8]) -> Result<String, Box<dyn Error>> {
    let (mut names, mut data, mut labels) = (Vec::new(), Vec::new(), None);
    for column in columns(bytes)? {
        match column.numbers()? {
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
    let table = apl!("⎕PP←6 ⋄ ⍕'' 'least' 'median' 'mean' 'greatest' 'deviation'⍪names,↑summary¨data", fn summary = statistics::summary())?;
    let Some(Column { name, fields }) = labels else { return Ok(table.to_string()) };
    let keys: Vec<String> = fields.into_iter().map(|(_, key)| key).collect();
    Ok(format!("{table}\n\n{}", apl!("((⊂name),names)⍪keys{⍺,+⌿⍵}⌸⍉↑data")?))
}

#[cfg(test)]
mod tests {
    use super::report;

    #[test]
    fn summarises_and_totals() {
        let report = report("\u{FEFF}who;n\r\nab;1\r\ncd;2\r\n;\r\nab;6\r\n".as_bytes()).unwrap();
        let words: Vec<&str> = report.split_whitespace().skip(5).collect();
        assert_eq!(words, ["n", "1", "2", "3", "6", "2.16025", "who", "n", "ab", "7", "cd", "2"]);
    }

    #[test]
    fn a_bad_number_names_its_line() {
        assert!(report(b"a;n\nx;1\ny;1,5\n").unwrap_err().to_string().starts_with("line 3: \"1,5\""));
    }
}
