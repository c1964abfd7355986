//! Numeric literals.

use super::Lexer;
use crate::constant::Number;
use crate::diagnostic::{Class, Result};

impl Lexer<'_> {
    pub(super) fn number(&mut self) -> Result<Number> {
        let real = self.real()?;
        if !self.continues_with(['j', 'J']) {
            return Ok(real);
        }
        let imaginary = self.real()?.real_part();
        Ok(if imaginary == 0.0 { real } else { Number::Complex(real.real_part(), imaginary) })
    }

    /// Takes one of `letters` if a number follows it. Otherwise the letter starts a name.
    fn continues_with(&mut self, letters: [char; 2]) -> bool {
        let start = self.position;
        let found = self.next_if(|c| letters.contains(&c)).is_some()
            && self.peek().is_some_and(|(next, _)| next.is_ascii_digit() || matches!(next, '¯' | '.'));
        if !found {
            self.position = start;
        }
        found
    }

    fn signed_digits(&mut self) -> String {
        let sign = if self.next_if(|c| c == '¯').is_some() { "-" } else { "" };
        format!("{sign}{}", self.take_while(|c| c.is_ascii_digit() || c == '.'))
    }

    fn real(&mut self) -> Result<Number> {
        let at = self.offset();
        let mut text = self.signed_digits();
        if self.continues_with(['e', 'E']) {
            text = format!("{text}e{}", self.signed_digits());
        }
        match (text.parse::<i64>(), text.parse::<f64>()) {
            (Ok(integer), _) => Ok(Number::Int(integer)),
            (_, Ok(float)) if float.is_finite() => Ok(Number::from_float(float)),
            (_, Ok(_)) => Class::Domain.fail(at, "this number is too large", "the largest is about 1.79E308"),
            _ => Class::Syntax.fail(
                at,
                "this is not a number",
                "write one like `12`, `¯0.5`, `1E¯3` or `1J2`; to negate a name, use `-`",
            ),
        }
    }
}
