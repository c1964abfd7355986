//! Reads literal data from text. The caller says what the glyphs between the data do.

use super::example;
use crate::array::Items;
use crate::error::{ensure, error};
use crate::kernel::memory;
use crate::{Array, Error, Result};
use num_complex::Complex64;
use smallvec::SmallVec;

const DEEPEST: usize = 256;

/// `⍎⍵`: the array that the text spells with numbers, quotes, `⍬`, parentheses and array notation.
#[doc = example!(execute("1 ¯2.5 1E3") => "1 ¯2.5 1000")]
pub fn execute(right: &Array) -> Result<Array> {
    evaluate(right, &|glyph, _, _| Err(error!(Nonce, "only literal data can be read here, and `{glyph}` is not")))
}

/// Calls the function of a glyph.
pub(crate) type Apply<'a> = &'a dyn Fn(char, Option<&Array>, &Array) -> Result<Array>;

pub(crate) fn evaluate(text: &Array, apply: Apply<'_>) -> Result<Array> {
    if let Some(integers) = plain_integers(text) {
        return Ok(integers);
    }
    let text = text.text("the text to read")?;
    let (mut values, _) = Reader { rest: &text, apply }.list(None, 0)?;
    values.pop().ok_or_else(|| error!(Value, "the text has no value"))
}

/// The value of a short line that has nothing but integers of up to 18 digits, as most that are read have.
fn plain_integers(text: &Array) -> Option<Array> {
    let (Items::Latin(bytes), ..=1, ..=1024) = (text.items(), text.rank(), text.len()) else {
        return text.as_char()?.to_digit(10).map(|digit| Array::int(digit.into()));
    };
    let mut integers = SmallVec::<[i64; 16]>::new();
    for word in bytes.split(|&byte| byte == b' ').filter(|word| !word.is_empty()) {
        let digits =
            Some(word.strip_prefix(b"\xAF").unwrap_or(word)).filter(|digits| (1..=18).contains(&digits.len()))?;
        let shift_in = |value: i64, digit: &u8| digit.is_ascii_digit().then(|| 10 * value + i64::from(digit - b'0'));
        let size = digits.iter().try_fold(0, shift_in)?;
        integers.push(if digits.len() < word.len() { -size } else { size });
    }
    match integers[..] {
        [] => None,
        [only] => Some(Array::int(only)),
        _ => Some(Array::of_integers(integers.iter().copied())),
    }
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
    apply: Apply<'a>,
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || "¯._∆⍙⎕".contains(c)
}

fn is_glyph(c: char) -> bool {
    !is_in_word(c) && !c.is_whitespace() && !"⍬'()[]⋄⍝".contains(c)
}

/// Whether a `-` with no left argument before this text reads as `¯`, as in `-1 0 1 + 2`.
fn starts_a_negative_list(text: &str) -> bool {
    let (numbers, after) = text.split_at(text.find(|c: char| c != ' ' && !is_in_word(c)).unwrap_or(text.len()));
    let is_list = !numbers.starts_with([' ', '¯']) && numbers.split_whitespace().count() >= 2;
    is_list && numbers.ends_with(' ') && after.starts_with(is_glyph)
}

fn joined(mut strand: Vec<Array>) -> Result<Option<Array>> {
    if strand.len() < 2 {
        return Ok(strand.pop());
    }
    Array::from_fn(&[strand.len()], |at| Ok(std::mem::take(&mut strand[at]))).map(Some)
}

impl Reader<'_> {
    /// The values up to `close`, and whether a diamond or a line break separated any.
    fn list(&mut self, close: Option<char>, depth: usize) -> Result<(Vec<Array>, bool)> {
        ensure!(depth <= DEEPEST, Limit, "the text nests deeper than {DEEPEST}");
        let mut values = Vec::new();
        let mut separated = false;
        loop {
            if let Some(value) = self.statement(depth)? {
                memory::push(&mut values, value)?;
            }
            match self.take_char() {
                next if next == close => return Ok((values, separated)),
                Some('⋄' | '\n' | '\r') => separated = true,
                Some(other) => return Err(error!(Syntax, "{other:?} is out of place in the text")),
                None => return Err(error!(Syntax, "a bracket in the text is not closed")),
            }
        }
    }

    fn take_char(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        let first = chars.next();
        self.rest = chars.as_str();
        first
    }

    fn statement(&mut self, depth: usize) -> Result<Option<Array>> {
        // Each function waits here with its left argument, as they are called from the right.
        let mut calls = Vec::new();
        let mut strand = Vec::new();
        loop {
            self.rest = self.rest.trim_start_matches([' ', '\t', '\u{A0}']);
            let Some(next) = self.rest.chars().next() else { break };
            if next == '⍝' {
                self.rest = self.rest.trim_start_matches(|c| c != '\n' && c != '\r');
            } else if is_glyph(next) {
                self.take_char();
                if next == '-' && strand.is_empty() && starts_a_negative_list(self.rest) {
                    strand.push(self.number("¯")?);
                } else {
                    memory::push(&mut calls, (joined(std::mem::take(&mut strand))?, next))?;
                }
            } else if is_in_word(next) {
                memory::push(&mut strand, self.number("")?)?;
            } else if "⍬'([".contains(next) {
                memory::push(&mut strand, crate::context::limits::recurse(|| self.item(depth))?)?;
            } else {
                break;
            }
        }
        let Some(mut value) = joined(strand)? else {
            let Some((_, glyph)) = calls.last() else { return Ok(None) };
            return Err(error!(Syntax, "`{glyph}` in the text has no right argument"));
        };
        for (left, glyph) in calls.into_iter().rev() {
            value = (self.apply)(glyph, left.as_ref(), &value)?;
        }
        Ok(Some(value))
    }

    fn number(&mut self, sign: &str) -> Result<Array> {
        let whole = self.rest;
        self.rest = whole.trim_start_matches(is_in_word);
        let word = &whole[..whole.len() - self.rest.len()];
        parse_number(&[sign, word].concat()).ok_or_else(|| not_data(whole))
    }

    fn item(&mut self, depth: usize) -> Result<Array> {
        let whole = self.rest;
        match self.take_char().unwrap_or('⍬') {
            '\'' => self.quoted(),
            '(' => match self.list(Some(')'), depth + 1)? {
                (values, true) if !values.is_empty() => Ok(Array::from(values)),
                (mut values, _) => values.pop().ok_or_else(|| not_data(whole)),
            },
            '[' => match self.list(Some(']'), depth + 1)? {
                (values, true) if !values.is_empty() => super::mix::block(&Array::from(values)),
                _ => Err(not_data(whole)),
            },
            _ => Ok(Array::default()),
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
                return Ok(if vector.len() == 1 { super::first(&vector)? } else { vector });
            }
            text.push('\'');
        }
    }
}

fn not_data(text: &str) -> Error {
    let start: String = text.chars().take(20).collect();
    error!(Nonce, "at run time ⍎ takes literals and primitive functions only, and `{start}` is neither")
}
