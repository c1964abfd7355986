//! Splits CSV text into records and fields.

use super::dialect::Dialect;
use crate::Result;
use crate::error::{ensure, error};
use crate::system::text::{append, with_line_ends};
use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

/// The reader knows only one-byte separators and quotes, and no escapes outside quotes. So other separators and
/// quotes trade places with these control codes, and an escaped ASCII character moves to a private-use block.
const SEPARATOR_STAND_IN: char = '\u{1F}';
const QUOTE_STAND_IN: char = '\u{1E}';
const ESCAPED: std::ops::Range<u32> = 0x10_FF00..0x10_FF80;

#[derive(Default)]
pub struct Record {
    /// Where it starts, from 1.
    pub line: usize,
    pub fields: Vec<String>,
    pub is_blank: bool,
}

pub struct Records<'a> {
    dialect: &'a Dialect,
    reader: Reader,
    /// Every line of it ends in a line feed.
    text: String,
    position: usize,
    line: usize,
}

fn stand_in(special: char, stand_in: char) -> char {
    if special.is_ascii() { special } else { stand_in }
}

impl Dialect {
    fn needs_stand_ins(&self) -> bool {
        let is_plain = self.separator.is_ascii() && self.quote.is_none_or(|quote| quote.is_ascii());
        self.widths.is_empty() && (self.escape.is_some() || !is_plain)
    }

    fn traded(&self, c: char) -> char {
        for (special, code) in [(Some(self.separator), SEPARATOR_STAND_IN), (self.quote, QUOTE_STAND_IN)] {
            match special.filter(|special| !special.is_ascii()) {
                Some(special) if c == special => return code,
                Some(special) if c == code => return special,
                _ => {}
            }
        }
        c
    }

    fn with_stand_ins(&self, text: &str) -> Result<String> {
        let mut result = String::new();
        let mut is_escaped = false;
        for c in text.chars() {
            ensure!(!ESCAPED.contains(&c.into()), Domain, "these options cannot read the private character {c:?}");
            if Some(c) == self.escape && !is_escaped {
                is_escaped = true;
                continue;
            }
            let traded = self.traded(c);
            let moved = char::from_u32(ESCAPED.start + u32::from(traded)).filter(|_| is_escaped && traded.is_ascii());
            append(&mut result, moved.unwrap_or(traded).encode_utf8(&mut [0; 4]))?;
            is_escaped = false;
        }
        Ok(result)
    }

    fn without_stand_ins(&self, field: &str) -> String {
        let moved_back = |c: char| if ESCAPED.contains(&c.into()) { char::from(c as u8) } else { c };
        field.chars().map(|c| self.traded(moved_back(c))).collect()
    }
}

impl<'a> Records<'a> {
    pub fn new(text: &str, dialect: &'a Dialect) -> Result<Self> {
        let mut text = with_line_ends(text, "\n")?;
        if dialect.needs_stand_ins() {
            text = dialect.with_stand_ins(&text)?;
        }
        if !text.is_empty() && !text.ends_with('\n') {
            append(&mut text, "\n")?;
        }
        let reader = ReaderBuilder::new()
            .delimiter(stand_in(dialect.separator, SEPARATOR_STAND_IN) as u8)
            .quote(stand_in(dialect.quote.unwrap_or('"'), QUOTE_STAND_IN) as u8)
            .quoting(dialect.quote.is_some())
            .double_quote(dialect.double_quote)
            .terminator(Terminator::Any(b'\n'))
            .build();
        Ok(Records { dialect, reader, text, position: 0, line: 1 })
    }

    /// `ragged` lets a line of fixed-width fields be too short or too long.
    pub fn next(&mut self, ragged: bool) -> Result<Option<Record>> {
        let start = self.position;
        let Some((first_line, _)) = self.text[start..].split_once('\n') else { return Ok(None) };
        let is_blank = first_line.chars().all(|c| self.dialect.is_padding(c));
        let mut record = Record { line: self.line, fields: Vec::new(), is_blank };
        if !self.dialect.widths.is_empty() {
            record.fields = self.fixed_fields(first_line, ragged || is_blank)?;
            self.position += first_line.len() + 1;
        } else if is_blank {
            record.fields.push(String::new());
            self.position += first_line.len() + 1;
        } else {
            while self.read_field(&mut record)? {}
        }
        self.line += self.text[start..self.position].matches('\n').count();
        Ok(Some(record))
    }

    fn fixed_fields(&self, line: &str, any_length: bool) -> Result<Vec<String>> {
        let length = line.chars().count();
        let wanted: usize = self.dialect.widths.iter().sum();
        ensure!(any_length || length == wanted, Domain, "line {} has {length} characters, not {wanted}", self.line);
        let mut characters = line.chars().chain(std::iter::repeat(' '));
        let mut fields = Vec::new();
        for &width in &self.dialect.widths {
            let field: String = characters.by_ref().take(width).collect();
            fields.push(field.trim_matches(|c| self.dialect.is_padding(c)).into());
        }
        Ok(fields)
    }

    /// Gives whether the record has more fields.
    fn read_field(&mut self, record: &mut Record) -> Result<bool> {
        let is_padding = |c: char| self.dialect.is_padding(c);
        let input = self.text[self.position..].trim_start_matches(is_padding);
        let mut bytes = Vec::new();
        let mut read = 0;
        let record_end = loop {
            let mut buffer = [0; 128];
            let (result, consumed, written) = self.reader.read_field(&input.as_bytes()[read..], &mut buffer);
            read += consumed;
            bytes.extend_from_slice(&buffer[..written]);
            match result {
                ReadFieldResult::Field { record_end } => break record_end,
                ReadFieldResult::OutputFull if read < input.len() => {}
                _ => return Err(error!(Domain, "a quote in the record on line {} is not closed", record.line)),
            }
        };
        // Padding in the input lies outside any quotes, unlike padding in the field.
        let spelled = &input[..read - 1];
        let padding = spelled.len() - spelled.trim_end_matches(is_padding).len();
        bytes.truncate(bytes.len() - padding);
        let field = String::from_utf8(bytes).map_err(|_| error!(Domain, "line {} is not text", record.line))?;
        record.fields.push(if self.dialect.needs_stand_ins() { self.dialect.without_stand_ins(&field) } else { field });
        self.position = self.text.len() - input.len() + read;
        Ok(!record_end)
    }
}
