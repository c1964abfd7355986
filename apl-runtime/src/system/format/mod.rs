//! `⎕FMT`.

mod field;
mod phrase;

use super::text::{lines, string};
use crate::error::ensure;
use crate::kernel::memory;
use crate::{Array, Error, ErrorKind, Result, primitives};
use phrase::{Field, Phrase};

fn format_error(message: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::FORMAT, message)
}

/// `⎕FMT ⍵`: the display as a matrix.
pub fn fmt(right: &Array) -> Result<Array> {
    let text = primitives::format(right)?;
    let width = text.shape().last().copied().unwrap_or(1);
    if text.rank() > 2 {
        return matrix(&right.to_string(), width);
    }
    if !text.iter().any(|c| matches!(c.as_char(), Some('\n' | '\r' | '\u{8}'))) {
        return Array::from_shape(&[if text.rank() == 2 { text.shape()[0] } else { 1 }, width], text);
    }
    let rows: Result<Vec<String>> = text.rows()?.iter().map(|row| row.text("a row")).collect();
    matrix(&rows?.join("\n"), 0)
}

/// A line end starts a new row, and a backspace lets the next character overwrite the last.
fn matrix(text: &str, least_width: usize) -> Result<Array> {
    let mut rows = Vec::new();
    for (line, _) in lines(text) {
        let mut row = String::new();
        for c in line.chars() {
            if c == '\u{8}' {
                row.pop();
            } else {
                row.push(c);
            }
        }
        memory::push(&mut rows, string(&row)?)?;
    }
    if rows.is_empty() {
        return Ok(Array::empty(&[0, least_width], ' '.into()));
    }
    primitives::mix(&Array::from(rows))
}

/// `⍺ ⎕FMT ⍵`
pub fn fmt_by(left: &Array, right: &Array) -> Result<Array> {
    let phrases = phrase::parse(&left.text("a format")?)?;
    let columns = columns(right)?;
    let mut layout = Layout { columns: &columns, placed: Vec::new(), position: 0, width: 0, steps: 0 };
    loop {
        let before = layout.columns.len();
        let finished = layout.place(&phrases)?;
        if !finished || layout.columns.is_empty() {
            break;
        }
        if layout.columns.len() == before {
            return Err(format_error("the format has no phrase for data"));
        }
    }
    let height = columns.iter().map(Array::len).max().unwrap_or(0);
    let mut cells = memory::filled(height.saturating_mul(layout.width), ' ')?;
    for (start, content) in &layout.placed {
        let mut put =
            |row: usize, text: &[char]| cells[row * layout.width + start..][..text.len()].copy_from_slice(text);
        match content {
            Content::Text(text) => (0..height).for_each(|row| put(row, text)),
            Content::Column(field, column) => {
                for (row, item) in column.iter().enumerate() {
                    put(row, &field.show(&item)?);
                }
            }
        }
    }
    Array::from_shape(&[height, layout.width], string(&cells.iter().collect::<String>())?)
}

/// A vector is one column, and so is a scalar.
fn columns(right: &Array) -> Result<Vec<Array>> {
    let mut columns = Vec::new();
    let is_nested = right.depth() > 1;
    ensure!(!is_nested || right.rank() <= 1, Rank, "a nested argument of ⎕FMT must be a vector");
    for table in if is_nested { right.iter().collect() } else { vec![right.clone()] } {
        ensure!(table.depth() <= 1, Domain, "the items that ⎕FMT formats must be simple");
        ensure!(table.rank() <= 2, Rank, "⎕FMT formats matrices, not an array of shape {:?}", table.shape());
        for column in &primitives::transpose(&table)?.rows()? {
            memory::push(&mut columns, column)?;
        }
    }
    Ok(columns)
}

enum Content<'a> {
    Text(&'a [char]),
    Column(&'a Field, &'a Array),
}

/// Where each column and text goes in a row.
struct Layout<'a> {
    /// Those that have no place yet.
    columns: &'a [Array],
    placed: Vec<(usize, Content<'a>)>,
    position: usize,
    width: usize,
    /// Phrases since the last column. Nested repeats could otherwise run for years.
    steps: usize,
}

impl<'a> Layout<'a> {
    /// Gives `false` if it stopped at a phrase for which no data was left.
    fn place(&mut self, phrases: &'a [Phrase]) -> Result<bool> {
        for phrase in phrases {
            self.steps += 1;
            ensure!(self.steps <= 1 << 20, Limit, "the format repeats too often");
            match phrase {
                Phrase::Text(text) => self.put(text.len(), Content::Text(text))?,
                Phrase::Data(field) => {
                    let Some((column, rest)) = self.columns.split_first() else { return Ok(false) };
                    self.columns = rest;
                    self.steps = 0;
                    self.put(field.width, Content::Column(field, column))?;
                }
                Phrase::Tab(0) => self.position = self.width,
                Phrase::Tab(column) => self.position = column - 1,
                Phrase::Skip(count) => {
                    let position = self.position.checked_add_signed(*count);
                    self.position = position.ok_or_else(|| format_error("X moves past the left margin"))?;
                    self.width = self.width.max(self.position);
                }
                Phrase::Repeat(count, group) => {
                    for _ in 0..*count {
                        let before = self.columns.len();
                        if !self.place(group)? {
                            return Ok(false);
                        }
                        let took_the_last = self.columns.is_empty() && before > 0;
                        if took_the_last {
                            break;
                        }
                    }
                }
            }
        }
        Ok(true)
    }

    fn put(&mut self, width: usize, content: Content<'a>) -> Result<()> {
        memory::push(&mut self.placed, (self.position, content))?;
        self.position += width;
        self.width = self.width.max(self.position);
        Ok(())
    }
}
