//! Transformation patterns, such as `\u1-&`.

use super::matches::Match;
use crate::error::error;
use crate::system::text::{append, string};
use crate::{Array, Result, primitives};

pub struct Template(Vec<Piece>);

enum Piece {
    Text(String),
    /// With the left argument of `⎕C` that changes its case.
    Copy(Source, Option<i64>),
}

enum Source {
    Block,
    Group(usize),
    Named(String),
}

impl Template {
    pub fn literal(text: &str) -> Self {
        Template(vec![Piece::Text(text.into())])
    }

    pub fn parse(source: &str) -> Result<Self> {
        let mut pieces = Vec::new();
        let mut rest = source;
        while let Some(special) = rest.find(['&', '%', '\\']) {
            pieces.push(Piece::Text(rest[..special].into()));
            let parsed = match rest[special..].strip_prefix('\\') {
                Some(escaped) => escape(escaped),
                None => reference(&rest[special..]).map(|(source, after)| (Piece::Copy(source, None), after)),
            };
            let shown = || rest[special..].chars().take(8).collect::<String>();
            let (piece, after) =
                parsed.ok_or_else(|| error!(Domain, "`{}` is not valid in a transformation", shown()))?;
            pieces.push(piece);
            rest = after;
        }
        pieces.push(Piece::Text(rest.into()));
        Ok(Template(pieces))
    }

    pub fn write(&self, found: &Match<'_>, text: &mut String) -> Result<()> {
        for piece in &self.0 {
            match piece {
                Piece::Text(own) => append(text, own)?,
                Piece::Copy(source, None) => append(text, source.text(found)?)?,
                Piece::Copy(source, Some(case)) => {
                    let converted = primitives::case_convert(&Array::from(*case), &string(source.text(found)?)?)?;
                    append(text, &converted.text("a match")?)?;
                }
            }
        }
        Ok(())
    }
}

impl Source {
    fn text<'a>(&self, found: &'a Match<'_>) -> Result<&'a str> {
        match self {
            Source::Block => Ok(found.block),
            Source::Group(number) => Ok(found.group(*number)),
            Source::Named(name) => {
                let number = found.pattern.names().iter().position(|own| own.as_ref() == Some(name));
                let missing = || error!(Domain, "the pattern `{}` has no group `{name}`", found.pattern.source());
                number.map(|number| found.group(number)).ok_or_else(missing)
            }
        }
    }
}

/// What follows a backslash, and the text after it.
fn escape(text: &str) -> Option<(Piece, &str)> {
    let first = text.chars().next()?;
    let rest = &text[first.len_utf8()..];
    let copy = |text, case| reference(text).map(|(source, after)| (Piece::Copy(source, case), after));
    let (character, after) = match first {
        'u' => return copy(rest, Some(1)),
        'l' => return copy(rest, Some(-1)),
        'f' => return copy(rest, Some(-3)),
        'n' => ('\n', rest),
        'r' => ('\r', rest),
        '\\' | '%' | '&' => (first, rest),
        'x' => {
            let (digits, after) = rest.strip_prefix('{')?.split_once('}')?;
            (u32::from_str_radix(digits, 16).ok().filter(|&code| code > 0).and_then(char::from_u32)?, after)
        }
        _ => return copy(text, None),
    };
    Some((Piece::Text(character.into()), after))
}

fn reference(text: &str) -> Option<(Source, &str)> {
    let (first, rest) = text.split_at_checked(1)?;
    match first {
        "%" => Some((Source::Block, rest)),
        "&" => Some((Source::Group(0), rest)),
        "<" => rest.split_once('>').map(|(name, after)| (Source::Named(name.into()), after)),
        "(" => rest.split_once(')').and_then(|(digits, after)| Some((Source::Group(digits.parse().ok()?), after))),
        digit => Some((Source::Group(digit.parse().ok()?), rest)),
    }
}
