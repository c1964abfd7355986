//! Text to tokens.

mod number;
mod words;

use super::keyword::Keyword;
use crate::constant::Constant;
use crate::diagnostic::{Class, Diagnostic, Offset, Result};
use crate::glyphs::{self, Operator, Primitive};
use crate::system_names::{self, SystemFunction, SystemValue};

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Literal(Constant),
    /// `⍺ ⍵ ⍺⍺ ⍵⍵ ∇ ∇∇` are names too, and so are `#`, `##`, `⎕THIS`, and names joined by dots.
    Name(String),
    Primitive(&'static Primitive),
    Operator(&'static Operator),
    System(&'static SystemValue),
    SystemFunction(&'static SystemFunction),
    Keyword(Keyword),
    Quad,
    QuoteQuad,
    Branch,
    Assign,
    Guard,
    ErrorGuard,
    Semicolon,
    Diamond,
    LineBreak,
    Open(char),
    Close(char),
    /// Text whose error has been reported.
    Mistake,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: Kind,
    pub at: Offset,
    pub end: Offset,
}

pub const OPEN_QUOTE: &str = "this quote is not closed";

/// The tokens of a text that has no mistake.
pub fn tokenize(text: &str) -> Result<Vec<Token>> {
    let (tokens, mistakes) = read(text, 0);
    mistakes.into_iter().next().map_or(Ok(tokens), Err)
}

/// The tokens from `start` on, and the mistakes among them.
pub fn read(text: &str, start: Offset) -> (Vec<Token>, Vec<Diagnostic>) {
    let mut lexer = Lexer { text, position: start as usize, tokens: Vec::new(), awaits_in: false };
    let mut mistakes = Vec::new();
    loop {
        lexer.skip_blanks();
        let at = lexer.offset();
        let Some(first) = lexer.next() else { return (lexer.tokens, mistakes) };
        let kind = match lexer.token(first, at) {
            Ok(kind) => kind,
            Err(mistake) => {
                mistakes.push(mistake);
                Kind::Mistake
            }
        };
        lexer.tokens.push(Token { kind, at, end: lexer.offset() });
    }
}

struct Lexer<'a> {
    text: &'a str,
    position: usize,
    tokens: Vec<Token>,
    /// Whether a `:For` has not had its `:In` yet.
    awaits_in: bool,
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

    fn previous(&self) -> Option<&Kind> {
        self.tokens.last().map(|token| &token.kind)
    }

    fn skip_line(&mut self) {
        self.position += self.rest().find(is_line_break).unwrap_or(self.rest().len());
    }

    /// Skips spaces, comments, and the lines of a script that are meant for an editor or a session.
    fn skip_blanks(&mut self) {
        const IDLE: [&str; 8] = ["#!", ":Section", ":EndSection", ":Access ", "]box ", "]boxing ", "]rows ", ")clear"];
        const LAST: [&str; 2] = ["⎕OFF", ")off"];
        while self.next_if(is_blank).is_some() {}
        let starts_with =
            |word: &str| self.rest().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        let is_idle = matches!(self.previous(), None | Some(Kind::LineBreak)) && IDLE.into_iter().any(starts_with);
        let starts_statement = matches!(self.previous(), Some(Kind::LineBreak | Kind::Diamond));
        let is_goodbye = starts_statement && LAST.iter().any(|word| self.rest().trim_end().eq_ignore_ascii_case(word));
        if is_idle || is_goodbye || self.peek().is_some_and(|(glyph, _)| glyph == '⍝') {
            self.skip_line();
        }
    }

    fn name(&mut self, first: char) -> String {
        if matches!(first, '⍺' | '⍵' | '∇' | '#') {
            return [Some(first), self.next_if(|c| c == first)].into_iter().flatten().collect();
        }
        format!("{first}{}", self.take_while(|c| starts_name(c) || c.is_ascii_digit()))
    }

    /// A name and those that dots join to it. Lowering tells `space.f` from the inner product `f.g`.
    fn dotted(&mut self, mut path: String) -> Kind {
        while let Some(after) = self.rest().strip_prefix('.') {
            let member = after.chars().next().filter(|&c| starts_name(c) || c == '#');
            let Some(first) = member else { break };
            self.position += '.'.len_utf8() + first.len_utf8();
            path = format!("{path}.{}", self.name(first));
        }
        Kind::Name(path)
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
            '⍞' => Kind::QuoteQuad,
            '→' => Kind::Branch,
            '⍠' => return self.system_word("⍠", at),
            '⌶' if self.previous() == Some(&Kind::Literal(Constant::int(900))) => {
                self.tokens.pop();
                Kind::SystemFunction(&system_names::CALLED_MONADICALLY)
            }
            '&' if self.rest().starts_with('&') => {
                self.next();
                return Class::Syntax.fail(at, "`&&` is Rust, not APL", "And is `∧`, and Or is `∨`");
            }
            '‘' | '“' | '"' => {
                // The quote that closes it is the same mistake.
                let line = self.rest().lines().next().unwrap_or_default();
                let closer = line.match_indices(['’', '”', '"']).next();
                self.position += closer.map_or(0, |(at, quote)| at + quote.len());
                return Err(unknown(first, at));
            }
            '⋄' => Kind::Diamond,
            _ if is_line_break(first) => {
                self.next_if(|c| first == '\r' && c == '\n');
                Kind::LineBreak
            }
            _ if first.is_ascii_digit()
                || first == '¯'
                || first == '.' && self.rest().starts_with(|c: char| c.is_ascii_digit()) =>
            {
                self.position = at as usize;
                Kind::Literal(Constant::Number(self.number()?))
            }
            _ if starts_name(first) || matches!(first, '⍺' | '⍵' | '∇' | '#') => {
                let name = self.name(first);
                self.dotted(name)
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
                self.skip_line();
                return Class::Syntax.fail(
                    at,
                    OPEN_QUOTE,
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
        ('%', _) => {
            Class::Syntax.error(at, "`%` is Rust, not APL", "Residue is `|`, with the divisor on the left: `2|n`")
        }
        ('&', _) => left_out("Spawn", "threads are Rust's job: a function value can be called from any thread"),
        ('⌶', _) => left_out("I-beam", "system services are Rust's job: pass a Rust closure with `fn name = value`"),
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
    use crate::constant::Number;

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
    fn keywords_count_only_at_the_start_of_a_statement() {
        assert_eq!(kinds("#!/bin/apl\n :Section n\nx\n:EndSection"), kinds("\n\nx\n"));
        assert_eq!(kinds("⍵:If").len(), 3);
        assert_eq!(kinds(":for i :IN v")[2], Kind::Keyword(Keyword::In));
    }

    #[test]
    fn reading_goes_on_after_a_mistake() {
        let places: Vec<Offset> = read("a%b\n'c\n1.2.3", 0).1.iter().map(|mistake| mistake.at).collect();
        assert_eq!(places, [1, 4, 7]);
    }
}
