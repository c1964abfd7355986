//! Finds the `apl!` calls in a file of Rust with bare APL, which rustc's own lexer would reject.

mod call;

use crate::diagnostic::{Class, Offset, Result};
use call::call;
use std::ops::Range;

#[derive(Debug, PartialEq)]
pub enum Piece {
    /// An identifier or a keyword.
    Word(Range<usize>),
    /// The brackets of a call with bare APL, and the APL inside them.
    Bare { brackets: Range<usize>, apl: Range<usize> },
    /// A space that Rust does not take, such as a pasted no-break space.
    Space(Range<usize>),
    /// Where the string of an ordinary call starts.
    Quoted(usize),
}

impl Piece {
    pub fn into_word(self) -> Option<Range<usize>> {
        if let Piece::Word(word) = self { Some(word) } else { None }
    }
}

fn fail<T>(at: usize, message: &str, help: &str) -> Result<T> {
    Class::Syntax.fail(at as Offset, message, help)
}

/// Finds the bodies of an `apl_fn!` that are plain strings.
#[derive(Default)]
struct TypedFunctions {
    /// How many brackets are open among its functions.
    depth: Option<usize>,
    is_past_body: bool,
}

impl TypedFunctions {
    /// It is shown the text from each token on, and gives that from the body on.
    fn string_body<'a>(&mut self, rest: &'a str, depth: usize) -> Option<&'a str> {
        if rest.strip_prefix("apl_fn").is_some_and(|after| after.trim_start().starts_with('!')) {
            *self = TypedFunctions { depth: Some(depth + 1), is_past_body: false };
        }
        if self.depth != Some(depth) {
            return None;
        }
        match rest.split_at_checked(1)? {
            (")" | "]" | "}", _) => self.depth = None,
            (";", _) => self.is_past_body = false,
            ("=", after) if !self.is_past_body => {
                let body = after.trim_start();
                self.is_past_body = starts_with_string(body) || body.starts_with("apl!");
                return starts_with_string(body).then_some(body);
            }
            _ => {}
        }
        None
    }
}

fn starts_with_string(text: &str) -> bool {
    text.strip_prefix('r').map_or(text, |raw| raw.trim_start_matches('#')).starts_with('"')
}

pub fn scan(text: &str) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    // The place of each open bracket, and its closer.
    let mut open = Vec::<(usize, char)>::new();
    let mut at = 0;
    let mut typed = TypedFunctions::default();
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        pieces.extend(typed.string_body(rest, open.len()).map(|body| Piece::Quoted(text.len() - body.len())));
        at += match c {
            _ if let Some(len) = comment_or_literal(rest) => match len {
                Some(len) => len,
                None => return fail(at, "this Rust string or comment is not closed", "close it"),
            },
            _ if unicode_ident::is_xid_continue(c) => {
                let len = rest.find(|c| !unicode_ident::is_xid_continue(c)).unwrap_or(rest.len());
                pieces.push(Piece::Word(at..at + len));
                pieces.extend(if &rest[..len] == "apl" { call(text, at + len)? } else { None });
                match pieces.last() {
                    Some(Piece::Bare { brackets, .. }) => brackets.end - at,
                    _ => len,
                }
            }
            '(' | '[' | '{' => {
                open.push((at, [')', ']', '}']["([{".find(c).unwrap_or(0)]));
                1
            }
            ')' | ']' | '}' => match open.pop() {
                Some((_, close)) if close == c => 1,
                _ => return fail(at, &format!("this Rust `{c}` closes nothing"), "balance the brackets around it"),
            },
            _ if c.is_ascii_graphic() && !"`\\".contains(c) || c.is_ascii_whitespace() => 1,
            _ if c.is_whitespace() => {
                pieces.push(Piece::Space(at..at + c.len_utf8()));
                c.len_utf8()
            }
            _ => {
                let help = "APL goes inside `apl!< … >` or `apl!{ … }`; a `>` at the end of a line closes the first";
                return fail(at, &format!("`{}` is not Rust", c.escape_debug()), help);
            }
        };
    }
    match open.last() {
        Some(&(at, close)) => fail(at, "this Rust bracket is not closed", &format!("add a `{close}`")),
        None => Ok(pieces),
    }
}

/// The places of the brackets that are still open at the end of this Rust.
pub fn open_brackets(text: &str) -> Vec<usize> {
    let mut open = Vec::new();
    let mut at = 0;
    while let Some(next) = text[at..].chars().next() {
        match next {
            '(' | '[' | '{' => open.push(at),
            ')' | ']' | '}' => _ = open.pop(),
            _ => {}
        }
        at += comment_or_literal(&text[at..]).flatten().unwrap_or(next.len_utf8());
    }
    open
}

/// What follows the bracket that closes the group in which this Rust starts.
pub fn after_closer(mut text: &str) -> Option<&str> {
    let mut depth = 0;
    while depth >= 0 {
        let next = text.chars().next()?;
        depth += i32::from("([{".contains(next)) - i32::from(")]}".contains(next));
        text = &text[comment_or_literal(text).unwrap_or(Some(next.len_utf8()))?..];
    }
    Some(text)
}

/// The length of the comment, string or character that starts the text: `Some(None)` if it has no end.
fn comment_or_literal(text: &str) -> Option<Option<usize>> {
    let unprefixed = text.strip_prefix(['b', 'c']).unwrap_or(text);
    let raw =
        unprefixed.strip_prefix('r').map(|rest| rest.trim_start_matches('#')).filter(|rest| rest.starts_with('"'));
    let bytes = text.as_bytes();
    Some(match (bytes, raw) {
        ([b'/', b'/', ..], _) => Some(text.find('\n').unwrap_or(text.len())),
        ([b'/', b'*', ..], _) => {
            let mut depth = 1;
            let mut at = 2;
            while depth > 0 && at < bytes.len() {
                let change = i32::from(bytes[at..].starts_with(b"/*")) - i32::from(bytes[at..].starts_with(b"*/"));
                depth += change;
                at += if change == 0 { 1 } else { 2 };
            }
            (depth == 0).then_some(at)
        }
        (_, Some(quoted)) => {
            let close = format!("\"{}", "#".repeat(unprefixed.len() - quoted.len() - 1));
            quoted[1..].find(&close).map(|end| text.len() - quoted.len() + 1 + end + close.len())
        }
        ([quote @ b'"', ..] | [quote @ b'\'', b'\\', ..], _) => {
            let mut escaped = false;
            let closes = |&byte: &u8| {
                let is_plain = !escaped;
                escaped = is_plain && byte == b'\\';
                is_plain && byte == *quote
            };
            bytes[1..].iter().position(closes).map(|end| end + 2)
        }
        // Any other quote that does not close after one character starts a lifetime.
        ([b'\'', ..], _) => Some(text.char_indices().nth(2).filter(|&(_, c)| c == '\'')?.0 + 1),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bare(text: &str) -> Vec<&str> {
        let apl = |piece| if let Piece::Bare { apl, .. } = piece { Some(&text[apl]) } else { None };
        scan(text).unwrap().into_iter().filter_map(apl).collect()
    }

    #[test]
    fn a_greater_sign_closes_only_before_rusts_punctuation() {
        assert_eq!(bare("let a = apl!< 1>2 >?; f(apl!<(>)/⍵>); apl!< x > ?5 >\n"), [" 1>2 ", "(>)/⍵", " x > ?5 "]);
        assert_eq!(bare("apl!< '>;' ⍝ >;\n {⍺>\n⍵} `>; >;"), [" '>;' ⍝ >;\n {⍺>\n⍵} `>; "]);
    }

    #[test]
    fn braces_nest() {
        assert_eq!(bare("apl!{ {⍵} '}' ⍝ }\n }"), [" {⍵} '}' ⍝ }\n "]);
    }

    #[test]
    fn rusts_strings_and_comments_hide_calls() {
        let text =
            r####"fn f<'a>() { "\" apl!<⍳>;"; r#""apl!<⍳>;"#; '"'; '\''; '⍳'; /* /* */ apl!<⍳>; */ } // apl!<⍳>"####;
        assert_eq!(bare(text), [""; 0]);
    }

    #[test]
    fn stray_glyphs_and_open_calls_are_placed() {
        assert_eq!(["let a = ⍳3;", "apl!< ⍳3", "fn f() { (}"].map(|text| scan(text).unwrap_err().at), [8, 4, 10]);
        assert_eq!(scan("apl!< 1 >.unwrap(); apl!< 2 >;").unwrap_err().at, 4);
    }
}
