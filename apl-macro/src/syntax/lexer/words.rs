//! The words that start with `⎕` or a colon.

use super::{Kind, Lexer, Token, starts_name};
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result, nearest};
use crate::glyphs;
use crate::syntax::keyword::{self, Keyword};
use crate::system_names::{self, SYSTEM_FUNCTIONS, SYSTEM_OPERATORS, SYSTEM_VALUES};

impl Lexer<'_> {
    pub(super) fn system_name(&mut self, at: Offset) -> Result<Kind> {
        let symbol = format!("⎕{}", self.take_while(|c| c.is_alphabetic() || c == '∆').to_uppercase());
        let has_member = self.rest().strip_prefix('.').is_some_and(|after| after.starts_with(starts_name));
        match symbol.as_str() {
            "⎕" => Ok(Kind::Quad),
            "⎕THIS" => Ok(self.dotted(symbol)),
            "⎕DMX" if has_member => Ok(self.dotted(symbol)),
            "⎕OPT" => self.system_word("⍠", at),
            _ => self.system_word(&symbol, at),
        }
    }

    pub(super) fn system_word(&self, symbol: &str, at: Offset) -> Result<Kind> {
        if let Some((feature, false)) = system_names::feature(symbol) {
            let version = env!("CARGO_PKG_VERSION");
            let help = format!(
                "in Cargo.toml, write `apl-runtime = {{ version = \"{version}\", features = [\"{feature}\"] }}`; `full` turns on all such features"
            );
            return Class::Nonce.fail(at, format_args!("`{symbol}` needs the feature `{feature}`"), help);
        }
        let value = || SYSTEM_VALUES.iter().find(|known| known.symbol == symbol).map(Kind::System);
        let function = || SYSTEM_FUNCTIONS.iter().find(|known| known.symbol == symbol).map(Kind::SystemFunction);
        let operator = || SYSTEM_OPERATORS.iter().find(|known| known.symbol == symbol).map(Kind::Operator);
        let known = glyphs::primitive(symbol).map(Kind::Primitive).or_else(value).or_else(function).or_else(operator);
        known.ok_or_else(|| {
            if let Some((purpose, help)) = system_names::left_out(symbol) {
                return Class::Nonce.error(at, format_args!("`{symbol}` ({purpose}) is not available"), help);
            }
            let help = match nearest(symbol, system_names::all()) {
                Some(other) => format!("did you mean `{other}`?"),
                None => "the glyph reference lists the system names".into(),
            };
            Class::Nonce.error(at, format_args!("`{symbol}` is not available"), help)
        })
    }

    pub(super) fn colon(&mut self, at: Offset) -> Result<Kind> {
        let text = self.text;
        let word =
            text[self.position..].split(|c: char| !starts_name(c) && !c.is_ascii_digit()).next().unwrap_or_default();
        // A guard's colon ends a label too.
        let starts_statement =
            matches!(self.previous(), None | Some(Kind::Diamond | Kind::LineBreak | Kind::Guard | Kind::Open('{')));
        let keyword = Keyword::find(word).filter(|keyword| match keyword {
            Keyword::In | Keyword::InEach => self.awaits_in,
            _ => starts_statement,
        });
        if let Some(keyword) = keyword {
            self.position += word.len();
            self.awaits_in = keyword == Keyword::For;
            return Ok(Kind::Keyword(keyword));
        }
        if starts_statement && word.eq_ignore_ascii_case("Require") {
            return self.requirement(at);
        }
        if let Some(mistake) = keyword::left_out(word, at).filter(|_| starts_statement) {
            // What follows belongs to the structure, and would only give more errors.
            self.position = text.len();
            return Err(mistake);
        }
        Ok(if self.next_if(|c| c == ':').is_some() { Kind::ErrorGuard } else { Kind::Guard })
    }

    /// `:Require file://path` is `⎕CY 'path'`.
    fn requirement(&mut self, at: Offset) -> Result<Kind> {
        let start = self.position + "Require".len();
        self.skip_line();
        let path = self.text[start..self.position].split('⍝').next().unwrap_or_default().trim();
        let path = Constant::Text(path.trim_start_matches("file://").into());
        self.tokens.push(Token { kind: self.system_word("⎕CY", at)?, at, end: at });
        Ok(Kind::Literal(path))
    }
}
