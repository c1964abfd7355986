//! Text to tokens.

use crate::constant::{Constant, Number};
use crate::diagnostic::{Class, Diagnostic, Offset, Result};
use crate::glyphs::{self, Operator, Primitive};
use crate::system_names::{SYSTEM_VALUES, SystemValue};

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Literal(Constant),
    /// `⍺ ⍵ ⍺⍺ ⍵⍵ ∇ ∇∇` are names too.
    Name(String),
    Primitive(&'static Primitive),
    Operator(&'static Operator),
    System(&'static SystemValue),
    Quad,
    Assign,
    Guard,
    ErrorGuard,
    Semicolon,
    /// A diamond or a line break.
    Separator,
    Open(char),
    Close(char),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: Kind,
    pub at: Offset,
    pub end: Offset,
}

pub fn tokenize(text: &str) -> Result<Vec<Token>> {
    if Offset::try_from(text.len()).is_err() {
        return Class::Limit.fail(0, "the text is too long", "read large data from Rust");
    }
    let (mut lexer, mut tokens) = (Lexer { text, position: 0 }, Vec::new());
    loop {
        lexer.skip_blanks();
        let at = lexer.offset();
        let Some(first) = lexer.next() else { return Ok(tokens) };
        let kind = lexer.token(first, at)?;
        tokens.push(Token { kind, at, end: lexer.offset() });
    }
}

struct Lexer<'a> {
    text: &'a str,
    position: usize,
}

pub fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}')
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() && !is_line_break(c) || matches!(c, '\u{FEFF}' | '\u{200B}')
}

fn starts_name(c: char) -> bool {
    (c.is_alphabetic() || matches!(c, '_' | '∆' | '⍙')) && glyphs::mistaken_for(c).is_none()
}

impl Lexer<'_> {
    fn offset(&self) -> Offset {
        self.position as Offset
    }

    fn rest(&self) -> &str {
        &self.text[self.position..]
    }

    /// The next glyph, with backtick keys and look-alikes resolved, and its length in the text.
    fn peek(&self) -> Option<(char, usize)> {
        let mut chars = self.rest().chars();
        let first = chars.next()?;
        let typed = chars.next().filter(|_| first == '`').and_then(glyphs::typed_with);
        Some(typed.map_or_else(|| (glyphs::canonical(first), first.len_utf8()), |glyph| (glyph, 2)))
    }

    fn next_if(&mut self, accept: impl Fn(char) -> bool) -> Option<char> {
        let (glyph, len) = self.peek().filter(|&(glyph, _)| accept(glyph))?;
        self.position += len;
        Some(glyph)
    }

    fn next(&mut self) -> Option<char> {
        self.next_if(|_| true)
    }

    fn take_while(&mut self, accept: impl Fn(char) -> bool + Copy) -> String {
        std::iter::from_fn(|| self.next_if(accept)).collect()
    }

    /// Skips spaces, comments, and the lines that wrap a script.
    fn skip_blanks(&mut self) {
        while self.next_if(is_blank).is_some() {}
        let starts_with =
            |word: &str| self.rest().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        let line_start = || self.text[..self.position].chars().rev().take_while(|&c| !is_line_break(c)).all(is_blank);
        let wrapper = ["#!", ":Namespace", ":EndNamespace", ":Section", ":EndSection"].into_iter().any(starts_with)
            && line_start();
        if wrapper || self.peek().is_some_and(|(glyph, _)| glyph == '⍝') {
            self.position += self.rest().find(is_line_break).unwrap_or(self.rest().len());
        }
    }

    fn token(&mut self, first: char, at: Offset) -> Result<Kind> {
        Ok(match first {
            '(' | '[' | '{' => Kind::Open(first),
            ')' | ']' | '}' => Kind::Close(first),
            '←' => Kind::Assign,
            ';' => Kind::Semicolon,
            '⍬' => Kind::Literal(Constant::Numbers(Vec::new())),
            '\'' => Kind::Literal(self.quoted(at)?),
            '⎕' => self.system_name(at)?,
            ':' => self.colon(at)?,
            '⍺' | '⍵' | '∇' => {
                Kind::Name([Some(first), self.next_if(|c| c == first)].into_iter().flatten().collect())
            }
            _ if first == '⋄' || is_line_break(first) => Kind::Separator,
            _ if first.is_ascii_digit()
                || first == '¯'
                || first == '.' && self.rest().starts_with(|c: char| c.is_ascii_digit()) =>
            {
                self.position = at as usize;
                Kind::Literal(Constant::Number(self.number()?))
            }
            _ if starts_name(first) => {
                Kind::Name(format!("{first}{}", self.take_while(|c| starts_name(c) || c.is_ascii_digit())))
            }
            _ => {
                let symbol = first.to_string();
                let known = glyphs::primitive(&symbol)
                    .map(Kind::Primitive)
                    .or_else(|| glyphs::find_operator(&symbol).map(Kind::Operator));
                known.ok_or_else(|| unknown(first, at))?
            }
        })
    }

    fn quoted(&mut self, at: Offset) -> Result<Constant> {
        let mut text = String::new();
        loop {
            let Some(end) = self.rest().find(['\'', '\n']).filter(|&end| self.rest()[end..].starts_with('\'')) else {
                return Class::Syntax.fail(
                    at,
                    "this quote is not closed",
                    "end the text with `'` on the same line; write `''` for a quote inside it",
                );
            };
            text.push_str(&self.rest()[..end]);
            self.position += end + 1;
            if !self.rest().starts_with('\'') {
                let mut chars = text.chars();
                return Ok(if let (Some(only), None) = (chars.next(), chars.next()) {
                    Constant::Char(only)
                } else {
                    Constant::Text(text)
                });
            }
            text.push('\'');
            self.position += 1;
        }
    }

    fn system_name(&mut self, at: Offset) -> Result<Kind> {
        let symbol = format!("⎕{}", self.take_while(|c| c.is_alphabetic() || c == '∆').to_uppercase());
        let value = || SYSTEM_VALUES.iter().find(|value| value.symbol == symbol).map(Kind::System);
        let known =
            glyphs::primitive(&symbol).map(Kind::Primitive).or_else(value).or((symbol == "⎕").then_some(Kind::Quad));
        known.ok_or_else(|| {
            let help = "workspaces, namespaces, files and threads are Rust's job; the system names are \
                ⎕IO ⎕ML ⎕CT ⎕PP ⎕DIV ⎕RL ⎕A ⎕D ⎕UCS ⎕C ⎕VFI ⎕SIGNAL ⎕EN";
            Class::Nonce.error(at, format_args!("`{symbol}` is not available"), help)
        })
    }

    fn colon(&mut self, at: Offset) -> Result<Kind> {
        const KEYWORDS: [&str; 12] = [
            "If",
            "For",
            "While",
            "Repeat",
            "Select",
            "Trap",
            "With",
            "Hold",
            "Class",
            "Interface",
            "Require",
            "Return",
        ];
        let word = self.rest().split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
        let before = self.text[..at as usize].trim_end_matches([' ', '\t']).chars().next_back();
        if before.is_none_or(|c| is_line_break(c) || "{⋄◊".contains(c))
            && KEYWORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
        {
            let help = "use a dfn's guards and operators such as `¨` and `⍣`, or write the control flow in Rust";
            return Class::Nonce.fail(at, format_args!("`:{word}` is not available"), help);
        }
        Ok(if self.next_if(|c| c == ':').is_some() { Kind::ErrorGuard } else { Kind::Guard })
    }

    fn number(&mut self) -> Result<Number> {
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
        let (at, mut text) = (self.offset(), self.signed_digits());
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

fn unknown(c: char, at: Offset) -> Diagnostic {
    let left_out =
        |what: &str, help: &str| Class::Nonce.error(at, format_args!("`{c}` ({what}) is not available"), help);
    match (c, glyphs::mistaken_for(c)) {
        (_, Some('\'')) | ('"', _) => {
            Class::Syntax.error(at, format_args!("`{c}` is not an APL quote"), "use the straight single quote `'`")
        }
        (_, Some(glyph)) => {
            let key = glyphs::key_for(glyph).map(|key| format!(", or type a backtick and `{key}`")).unwrap_or_default();
            Class::Syntax.error(
                at,
                format_args!("`{c}` (U+{:04X}) only looks like `{glyph}`", c as u32),
                format_args!("use `{glyph}`{key}"),
            )
        }
        ('#', _) => left_out("a namespace", "namespaces are Rust's job: use modules and `include_apl!`"),
        ('&', _) => left_out("Spawn", "threads are Rust's job: a function value can be called from any thread"),
        ('⌶', _) => left_out("I-beam", "system services are Rust's job: pass a Rust closure with `fn name = value`"),
        ('⍠', _) => left_out("Variant", "it serves system functions that are Rust's job"),
        ('⍞', _) => left_out("character input and output", "input is Rust's job, and `⎕←` prints"),
        ('→', _) => left_out("Branch", "use a dfn's guards and `∇`"),
        ('`', _) => Class::Syntax.error(
            at,
            "this backtick has no APL key after it",
            "follow it with a key such as `i` for `⍳`; the glyph reference lists them",
        ),
        _ => {
            let message = format!("`{}` (U+{:04X}) is not an APL glyph", c.escape_debug(), c as u32);
            Class::Syntax.error(at, message, "remove it, or put it in quotes; the glyph reference lists the glyphs")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kinds(text: &str) -> Vec<Kind> {
        tokenize(text).unwrap().into_iter().map(|token| token.kind).collect()
    }

    #[test]
    fn numbers_take_every_form() {
        let expected = [
            Number::Int(-3),
            Number::Float(0.5),
            Number::Int(1000),
            Number::Float(0.02),
            Number::Complex(1.0, -0.5),
            Number::Int(7),
        ];
        assert_eq!(kinds("¯3 .5 1e3 2E¯2 1j¯.5 7J0"), expected.map(|number| Kind::Literal(Constant::Number(number))));
        assert_eq!(kinds("2e")[1], Kind::Name("e".into()));
    }

    #[test]
    fn backticks_and_look_alikes_stop_at_quotes() {
        assert_eq!(kinds("+/`i`21 `` a∈b^c `, gone"), kinds("+/⍳¯1 ⋄ a∊b∧c"));
        assert_eq!(kinds("'`i^'''"), [Kind::Literal(Constant::Text("`i^'".into()))]);
    }

    #[test]
    fn tokens_keep_their_bytes() {
        let places: Vec<_> = tokenize("⍳ ab").unwrap().iter().map(|token| (token.at, token.end)).collect();
        assert_eq!(places, [(0, 3), (4, 6)]);
    }

    #[test]
    fn script_wrappers_are_skipped_only_at_the_start_of_a_line() {
        assert_eq!(kinds("#!/bin/apl\n :Namespace n\nx\n:EndNamespace"), kinds("\n\nx\n"));
        assert_eq!(kinds("⍵:Section").len(), 3);
    }
}
