//! Reads literal data from text. Running code would need a parser and an interpreter in the user's binary.

use super::example;
use crate::error::{ensure, error};
use crate::{Array, Error, Result};
use num_complex::Complex64;

const DEEPEST: usize = 256;

/// `⍎⍵`: the array that the text spells with numbers, quotes, `⍬`, parentheses and array notation.
#[doc = example!(execute("1 ¯2.5 1E3") => "1 ¯2.5 1000")]
pub fn execute(right: &Array) -> Result<Array> {
    let text = right.text("the text to read")?;
    let mut reader = Reader { rest: &text };
    let (mut values, _) = reader.list(None, 0)?;
    values.pop().ok_or_else(|| error!(Value, "the text has no value"))
}

/// One APL number, such as `¯1.5E3` or `1J2`.
pub fn parse_number(word: &str) -> Option<Array> {
    fn real(word: &str) -> Option<Array> {
        let plain = word.chars().all(|c| c.is_ascii_digit() || matches!(c, '¯' | '.' | 'e' | 'E'));
        let word = plain.then(|| word.replace('¯', "-"))?;
        let float = || word.parse::<f64>().ok().filter(|value| value.is_finite());
        let tidy = |value: f64| {
            if value.fract() == 0.0 && value.abs() < i64::MAX as f64 {
                Array::int(value as i64)
            } else {
                Array::float(value)
            }
        };
        word.parse().ok().map(Array::int).or_else(|| float().map(tidy))
    }
    let Some((re, im)) = word.split_once(['j', 'J']) else { return real(word) };
    Some(Array::complex(Complex64::new(real(re)?.as_number()?.float(), real(im)?.as_number()?.float())))
}

struct Reader<'a> {
    rest: &'a str,
}

impl Reader<'_> {
    /// The values up to `close`, and whether a diamond or a line break separated any.
    fn list(&mut self, close: Option<char>, depth: usize) -> Result<(Vec<Array>, bool)> {
        ensure!(depth <= DEEPEST, Limit, "the text nests deeper than {DEEPEST}");
        let (mut values, mut strand, mut separated) = (Vec::new(), Vec::new(), false);
        loop {
            self.rest = self.rest.trim_start_matches([' ', '\t']);
            let next = self.rest.chars().next();
            if next != close && !matches!(next, Some('⋄' | '\n' | '\r')) {
                crate::kernel::memory::push(&mut strand, crate::limits::recurse(|| self.item(depth))?)?;
                continue;
            }
            self.rest = &self.rest[next.map_or(0, char::len_utf8)..];
            values.extend(if strand.len() > 1 {
                Some(Array::vector(std::mem::take(&mut strand)))
            } else {
                strand.pop()
            });
            if next == close {
                return Ok((values, separated));
            }
            separated = true;
        }
    }

    fn item(&mut self, depth: usize) -> Result<Array> {
        let mut chars = self.rest.chars();
        let first = chars.next().ok_or_else(|| error!(Syntax, "a bracket in the text is not closed"))?;
        let whole = std::mem::replace(&mut self.rest, chars.as_str());
        match first {
            '⍬' => Ok(Array::default()),
            '\'' => self.quoted(),
            '(' => match self.list(Some(')'), depth + 1)? {
                (values, true) if !values.is_empty() => Ok(Array::vector(values)),
                (mut values, _) => values.pop().ok_or_else(|| not_data(whole)),
            },
            '[' => match self.list(Some(']'), depth + 1)? {
                (values, true) if !values.is_empty() => crate::emitted::block(&Array::vector(values)),
                _ => Err(not_data(whole)),
            },
            _ => {
                let end =
                    whole.find(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '¯' | '.')).unwrap_or(whole.len());
                self.rest = &whole[end..];
                parse_number(&whole[..end]).ok_or_else(|| not_data(whole))
            }
        }
    }

    fn quoted(&mut self) -> Result<Array> {
        let mut text = String::new();
        loop {
            let (part, rest) =
                self.rest.split_once('\'').ok_or_else(|| error!(Syntax, "a quote in the text is not closed"))?;
            text.push_str(part);
            self.rest = rest.strip_prefix('\'').unwrap_or(rest);
            if !rest.starts_with('\'') {
                let vector = Array::from(text);
                return Ok(if vector.len() == 1 { vector.items().get(0) } else { vector });
            }
            text.push('\'');
        }
    }
}

fn not_data(text: &str) -> Error {
    let start: String = text.chars().take(20).collect();
    error!(Nonce, "⍎ reads literal data only, and `{start}` is not; write code in the macro or in Rust")
}
