//! From a table or columns to CSV text.

use super::dialect::Dialect;
use crate::error::{ensure, error};
use crate::system::encoding::Encoding;
use crate::system::files::{self, IfExists};
use crate::system::options::Options;
use crate::system::text::{append, arguments, is_line_end, is_one_text, string, vector, with_line_ends};
use crate::{Array, Result, primitives};

pub fn export(options: &Options, left: &Array, right: &Array) -> Result<Array> {
    let dialect = Dialect::new(options)?;
    let newline = files::newline(options.get("LineEnding"))?;
    let if_exists = match options.boolean("Overwrite", false)? {
        true if options.get("IfExists").is_none() => IfExists::Replace,
        _ => options.choice("IfExists", &[("Error", IfExists::Fail), ("Replace", IfExists::Replace)])?,
    };
    let mut parts = arguments(right, 2, "the destination of ⎕CSV")?;
    parts.resize(2, Array::default());
    ensure!(parts[0].as_number().is_none(), Nonce, "⎕CSV takes a file's name, and no tied file");
    let path = parts[0].text("a file name")?;

    let (data, header) = data_and_header(left)?;
    let table = table(&data)?;
    let width = table.shape()[1];
    let header = header.filter(|header| !header.is_empty());
    let labels = header.as_ref().map_or(width, Array::len);
    ensure!(labels == width, Length, "the header has {labels} labels for {width} columns");
    let widths = dialect.widths.len();
    ensure!(widths == 0 || widths == width, Length, "{widths} widths are given for {width} columns");
    let rows = table.rows()?;
    let records = header.into_iter().chain(&rows).map(|row| record(&row, &dialect, newline));

    let form = parts[1].text("").unwrap_or_default();
    if path.is_empty() && form == "N" {
        return vector(records.map(|record| string(&record?)).collect::<Result<_>>()?, string("")?);
    }
    let mut text = String::new();
    for record in records {
        append(&mut text, &record?)?;
        append(&mut text, newline)?;
    }
    if path.is_empty() {
        ensure!(parts[1].is_empty() || form == "S", Domain, "CSV text is described by 'S' or 'N'");
        return string(&text);
    }
    files::write(&path, &text, &Encoding::from_array(&parts[1])?.unwrap_or_default(), if_exists)
}

/// Two columns also make a vector of two items, but the first is then a list of cells or a character matrix.
fn data_and_header(left: &Array) -> Result<(Array, Option<Array>)> {
    let (Some(first), Some(second), [2]) = (left.get(&[0]), left.get(&[1]), left.shape()) else {
        return Ok((left.clone(), None));
    };
    let is_character = |item: Array| item.as_char().is_some();
    let is_cell = |item: Array| item.rank() == 0 || item.rank() == 1 && item.iter().all(is_character);
    let is_data = match first.rank() {
        2 => !is_one_text(&first) || !is_character(primitives::first(&first)?),
        _ => !first.iter().all(is_cell),
    };
    Ok(if is_data { (first, Some(second)) } else { (left.clone(), None) })
}

fn table(data: &Array) -> Result<Array> {
    if data.rank() == 2 {
        return Ok(data.clone());
    }
    let is_columns = data.rank() == 1 && data.iter().all(|column| matches!(column.rank(), 1 | 2));
    ensure!(is_columns, Rank, "⎕CSV writes a matrix, or a vector of columns");
    let columns = data.iter().map(|column| if column.rank() == 2 { column.rows() } else { Ok(column) });
    let columns = columns.collect::<Result<Vec<Array>>>()?;
    let height = columns.first().map_or(0, Array::len);
    ensure!(columns.iter().all(|column| column.len() == height), Length, "the columns differ in length");
    if height == 0 {
        return Ok(Array::empty(&[0, columns.len()], 0.into()));
    }
    let cell = |at: usize| columns[at % columns.len()].get(&[at / columns.len()]).unwrap_or_default();
    Array::from_fn(&[height, columns.len()], |at| Ok(cell(at)))
}

fn record(row: &Array, dialect: &Dialect, newline: &str) -> Result<String> {
    let mut text = String::new();
    for (column, cell) in row.iter().enumerate() {
        if let Some(&width) = dialect.widths.get(column) {
            append(&mut text, &fixed(&cell, width, dialect)?)?;
            continue;
        }
        if column > 0 {
            text.push(dialect.separator);
        }
        append(&mut text, &with_line_ends(&protected(&field(&cell, dialect)?, dialect)?, newline)?)?;
    }
    Ok(text)
}

fn field(cell: &Array, dialect: &Dialect) -> Result<String> {
    match cell.as_number() {
        Some(number) => Ok(dialect.write_number(number, None)),
        None => Ok(cell.text("a field that is not a real number")?.trim_matches(|c| dialect.is_padding(c)).into()),
    }
}

/// A number loses decimal places until it fits, as long as a digit of it is left.
fn fixed(cell: &Array, width: usize, dialect: &Dialect) -> Result<String> {
    let exact = field(cell, dialect)?;
    let fits = |text: &String| text.chars().count() <= width && !text.contains(is_line_end);
    let too_wide = || error!(Domain, "`{exact}` does not fit a field of width {width}");
    match cell.as_number() {
        None if fits(&exact) => Ok(format!("{exact}{}", " ".repeat(width - exact.chars().count()))),
        None => Err(too_wide()),
        Some(number) => {
            let rounded = (0..width.min(32)).rev().map(|places| dialect.write_number(number, Some(places)));
            let rounded = rounded.filter(|text| text.contains(|c| matches!(c, '1'..='9')));
            let text = std::iter::once(exact.clone()).chain(rounded).find(fits).ok_or_else(too_wide)?;
            Ok(format!("{}{text}", " ".repeat(width - text.chars().count())))
        }
    }
}

/// The field with the least quoting and escaping that reads back the same.
fn protected(field: &str, dialect: &Dialect) -> Result<String> {
    let is_structure = |c: char| c == dialect.separator || c == '\n' || Some(c) == dialect.quote;
    let field = with_line_ends(field, "\n")?;
    let is_padded = field.starts_with([' ', '\t']) || field.ends_with([' ', '\t']);
    let quote = dialect.quote.filter(|_| is_padded || field.contains(is_structure));
    let mut text = String::from_iter(quote);
    for c in field.chars() {
        let is_quote = Some(c) == quote;
        if is_quote && dialect.double_quote {
            text.push(c);
        } else if is_quote || Some(c) == dialect.escape || quote.is_none() && is_structure(c) {
            let unwritable = || error!(Domain, "the field `{field}` needs a QuoteChar, DoubleQuote or an EscapeChar");
            text.push(dialect.escape.ok_or_else(unwritable)?);
        }
        text.push(c);
    }
    text.extend(quote);
    Ok(text)
}
