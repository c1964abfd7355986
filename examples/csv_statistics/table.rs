//! Finds the table in a CSV text: its separator, its header and its rows of data.

use crate::Outcome;
use crate::numbers::{looks_numeric, plain_value};
use std::collections::HashMap;

const SEPARATORS: [u8; 4] = *b"|,;\t";
/// Enough rows to get past any titles.
const SAMPLE: usize = 200;

pub struct Column {
    pub name: String,
    /// Each field, with its line.
    pub fields: Vec<(u64, String)>,
}

struct Row {
    line: u64,
    fields: Vec<String>,
}

impl Row {
    fn filled(&self) -> usize {
        self.fields.iter().filter(|field| !field.is_empty()).count()
    }

    fn numbers(&self) -> usize {
        self.fields.iter().filter(|field| looks_numeric(field)).count()
    }
}

pub fn columns(text: &str, notes: &mut Vec<String>) -> Outcome<Vec<Column>> {
    let candidates = SEPARATORS.map(|separator| (separator, commonest_width(text, separator)));
    let (separator, (_, width)) = candidates.into_iter().max_by_key(|candidate| candidate.1).unwrap_or_default();
    let mut rows: Vec<Row> = rows(text, separator).collect::<Result<_, _>>()?;
    let header = take_header(&mut rows, width, notes)?;
    if let Some(row) = rows.iter().find(|row| row.fields.len() != width) {
        return Err(format!("line {} has {} fields, and the header has {width}", row.line, row.fields.len()).into());
    }
    if let Some((last, earlier)) = rows.split_last()
        && is_totals(last, earlier)
    {
        notes.push(format!("line {} is a row of totals, and is left out", last.line));
        rows.pop();
    }
    let column = |(at, name): (usize, String)| {
        let fields = rows.iter().map(|row| (row.line, row.fields[at].clone())).collect();
        Column { name, fields }
    };
    let columns = header.fields.into_iter().enumerate().map(column);
    Ok(columns.filter(|column| column.fields.iter().any(|(_, field)| !field.is_empty())).collect())
}

/// The rows that hold something, apart from a code fence or Excel's `sep=` line.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = csv::Result<Row>> {
    let reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| Row {
        line: record.position().map_or(0, csv::Position::line),
        fields: record.iter().map(unquoted).collect(),
    };
    let is_data = |row: &Row| row.filled() > 0 && !["```", "sep="].iter().any(|mark| row.fields[0].starts_with(mark));
    let rows = reader.into_records().map(move |record| record.map(row));
    rows.filter(move |row| row.as_ref().map_or(true, is_data))
}

/// The reader leaves the quotes on a field that a space comes before.
fn unquoted(field: &str) -> String {
    let inside = field.strip_prefix(' ').and_then(|field| field.trim().strip_prefix('"')?.strip_suffix('"'));
    inside.unwrap_or(field).trim_matches(|c: char| c.is_whitespace() || c == '\0').into()
}

/// How many rows have the commonest number of fields, and that number. One field means no separator.
fn commonest_width(text: &str, separator: u8) -> (usize, usize) {
    let mut counts = HashMap::new();
    for row in rows(text, separator).flatten().take(SAMPLE) {
        *counts.entry(row.fields.len()).or_insert(0) += 1;
    }
    let shared = counts.into_iter().filter(|&(width, count)| width > 1 && count > 1);
    shared.map(|(width, count)| (count, width)).max().unwrap_or((0, 1))
}

/// The header is the fullest row above the first numbers. Titles, group names and units around it are dropped.
fn take_header(rows: &mut Vec<Row>, width: usize, notes: &mut Vec<String>) -> Outcome<Row> {
    let table = || rows.iter().enumerate().filter(|(_, row)| row.fields.len() == width);
    let widest = table().map(|(_, row)| row.filled()).max().unwrap_or(0);
    let first_numbers = table().find(|(_, row)| row.numbers() > 0 && 2 * row.filled() > widest);
    let (first_data, _) = first_numbers.ok_or("there are no rows with numbers")?;
    let above = table().take_while(|&(at, _)| at < first_data);
    let fullest = above.min_by_key(|(_, row)| std::cmp::Reverse(row.filled()));
    let no_header = || format!("there is no header above the numbers on line {}", rows[first_data].line);
    let (at, _) = fullest.ok_or_else(no_header)?;
    let is_units = |row: &Row| row.numbers() == 0 && row.fields[0].is_empty();
    let start = at + 1 + rows[at + 1..first_data].iter().take_while(|row| is_units(row)).count();
    let mut heading: Vec<Row> = rows.drain(..start).collect();
    let header = heading.remove(at);
    notes
        .extend(heading.iter().map(|row| format!("line {} is neither the header nor data, and is left out", row.line)));
    Ok(header)
}

/// A last row of sums, which says so or has no label.
fn is_totals(last: &Row, earlier: &[Row]) -> bool {
    const WORDS: [&str; 9] = ["total", "totals", "totale", "totaal", "sum", "summe", "gesamt", "итого", "合计"];
    let says_so = |row: &Row| {
        let label = row.fields.iter().find(|field| !field.is_empty()).map(|field| field.to_lowercase());
        let label = label.unwrap_or_default();
        WORDS.contains(&label.trim_start_matches("grand ").trim_end_matches([':', '.']))
    };
    let is_sum = |(at, field): (usize, &String)| {
        let sum: f64 = earlier.iter().filter_map(|row| plain_value(&row.fields[at])).sum();
        field.is_empty() || plain_value(field).is_some_and(|value| (value - sum).abs() <= 1e-9 * sum.abs())
    };
    let lacks_labels = earlier.len() > 1 && earlier.iter().all(|row| row.filled() > last.filled());
    says_so(last) && !earlier.iter().any(says_so) || lacks_labels && last.fields.iter().enumerate().all(is_sum)
}
