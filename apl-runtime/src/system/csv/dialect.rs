//! How a CSV text spells its fields and numbers.

use crate::array::Num;
use crate::error::{ensure, error};
use crate::primitives::execute::parse_number;
use crate::system::options::Options;
use crate::{Array, Result};

const WIDEST: i64 = 1 << 20;

pub struct Dialect {
    pub separator: char,
    pub quote: Option<char>,
    pub escape: Option<char>,
    pub double_quote: bool,
    pub trim: bool,
    /// Empty unless the fields have fixed widths.
    pub widths: Vec<usize>,
    decimal: char,
    thousands: Option<char>,
}

impl Dialect {
    pub fn new(options: &Options) -> Result<Self> {
        let character = |name: &str, default: Option<char>| {
            let Some(value) = options.get(name) else { return Ok(default) };
            ensure!(value.len() <= 1, Domain, "{name} must be one character, not {}", value.brief());
            Ok(value.text(name)?.chars().next())
        };
        let mut widths = Vec::new();
        for width in options.get("Widths").unwrap_or(&Array::default()).integer_list("Widths")? {
            ensure!((1..=WIDEST).contains(&width), Domain, "a width must be from 1 to {WIDEST}, not {width}");
            widths.push(width as usize);
        }
        let dialect = Dialect {
            separator: character("Separator", Some(','))?.ok_or_else(|| error!(Domain, "Separator cannot be empty"))?,
            quote: character("QuoteChar", Some('"'))?,
            escape: character("EscapeChar", None)?,
            double_quote: options.boolean("DoubleQuote", true)?,
            trim: options.boolean("Trim", true)?,
            widths,
            decimal: options.choice("Decimal", &[(".", '.'), (",", ',')])?,
            thousands: character("Thousands", None)?,
        };
        let special = [Some('\n'), Some(dialect.separator), dialect.quote, dialect.escape];
        let repeats = |at: usize| special[at].is_some() && special[..at].contains(&special[at]);
        ensure!(!(1..4).any(repeats), Domain, "Separator, QuoteChar, EscapeChar and the line end must all differ");
        ensure!(dialect.thousands != Some(dialect.decimal), Domain, "Decimal and Thousands must differ");
        Ok(dialect)
    }

    /// Whether `Trim` removes this from the ends of a field.
    pub fn is_padding(&self, c: char) -> bool {
        self.trim && (c == ' ' || c == '\t') && (c != self.separator || !self.widths.is_empty())
    }

    pub fn read_number(&self, field: &str) -> Option<Array> {
        let field = field.trim_matches([' ', '\t']);
        if let Ok(integer) = field.parse::<i64>() {
            return Some(integer.into());
        }
        let mut spelled = String::new();
        for c in field.chars().filter(|&c| Some(c) != self.thousands) {
            match c {
                _ if c == self.decimal => spelled.push('.'),
                '+' if spelled.is_empty() || spelled.ends_with(['e', 'E']) => {}
                '-' => spelled.push('¯'),
                '0'..='9' | '¯' | 'e' | 'E' => spelled.push(c),
                _ => return None,
            }
        }
        parse_number(&spelled)
    }

    /// With the fewest digits that read back exactly, or with that many decimal places.
    pub fn write_number(&self, number: Num, places: Option<usize>) -> String {
        let plain = match (number, places) {
            (Num::Int(value), _) => value.to_string(),
            (Num::Float(value), Some(places)) => format!("{value:.places$}"),
            (Num::Float(value), None) => format!("{:?}", value + 0.0).trim_end_matches(".0").replace('e', "E"),
        };
        let whole_end = plain.find(['.', 'E']).unwrap_or(plain.len());
        let mut text = String::new();
        for (at, c) in plain.char_indices() {
            let starts_a_triad = at < whole_end && (whole_end - at) % 3 == 0;
            if starts_a_triad && text.ends_with(|c: char| c.is_ascii_digit()) {
                text.extend(self.thousands);
            }
            text.push(if c == '.' { self.decimal } else { c });
        }
        text
    }
}
