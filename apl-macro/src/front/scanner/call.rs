//! Where the APL of one `apl!` call starts and ends.

use super::{Piece, fail, starts_with_string};
use crate::diagnostic::Result;
use crate::glyphs::typed_with;

/// The call whose name ends at `at`.
pub fn call(text: &str, at: usize) -> Result<Option<Piece>> {
    let Some(rest) = text[at..]
        .trim_start()
        .strip_prefix('!')
        .map(str::trim_start)
        .filter(|rest| rest.starts_with(['<', '{', '(', '[']))
    else {
        return Ok(None);
    };
    let start = text.len() - rest.len();
    let inside = rest[1..].trim_start();
    match rest.as_bytes()[0] {
        b'(' | b'[' | b'{' if starts_with_string(inside) => Ok(Some(Piece::Quoted(text.len() - inside.len()))),
        b'(' | b'[' => Ok(None),
        open => {
            let Some(len) = bare_length(&rest[1..], open == b'<') else {
                let help = match open {
                    b'<' => {
                        "end it with a `>` that stands outside APL's quotes, comments and brackets, before `;`, `?;`, `)`, `]`, `}` or the end of the line; to call a method, write `apl!{ … }`"
                    }
                    _ => "end it with a `}` that stands outside APL's quotes and comments",
                };
                return fail(start, "this `apl!` call is not closed", help);
            };
            Ok(Some(Piece::Bare { brackets: start..start + len + 2, apl: start + 1..start + 1 + len }))
        }
    }
}

/// How far bare APL runs.
fn bare_length(text: &str, angled: bool) -> Option<usize> {
    let mut depth = 0;
    let mut chars = text.char_indices();
    let closes_call = |rest: &str| {
        let rest = rest.trim_start_matches([' ', '\t', '\u{A0}']);
        let rest = rest.strip_prefix('?').unwrap_or(rest).trim_start_matches([' ', '\t', '\u{A0}']);
        rest.is_empty() || rest.starts_with([';', ')', ']', '}', '\n']) || rest.starts_with("//")
    };
    // With unbalanced APL, the first `>` that could close the call does, so that the APL's own error shows.
    let mut first_candidate = None;
    while let Some((at, c)) = chars.next() {
        let key = if c == '`' { chars.next() } else { None };
        let typed = key.and_then(|(_, key)| typed_with(key));
        let glyph = typed.filter(|&glyph| "⍝'".contains(glyph)).unwrap_or(c);
        match glyph {
            '⍝' => _ = chars.find(|&(_, c)| c == '\n'),
            '\'' if text[at + c.len_utf8()..].lines().next().is_some_and(|line| line.contains('\'')) => {
                _ = chars.find(|&(_, c)| c == '\'')
            }
            '>' if angled && closes_call(&text[at + 1..]) => match (depth, first_candidate) {
                (0, _) => return Some(at),
                (..0, _) => return first_candidate.or(Some(at)),
                (_, None) => first_candidate = Some(at),
                _ => {}
            },
            // The next call starts, so this one was never closed.
            'a' if ["apl!<", "apl!{", "apl!(\""].iter().any(|call| text[at..].starts_with(call)) => break,
            '}' if !angled && depth == 0 => return Some(at),
            '{' => depth += 1,
            '}' => depth -= 1,
            '(' | '[' if angled => depth += 1,
            ')' | ']' if angled => depth -= 1,
            _ => {}
        }
        if depth < 0 && first_candidate.is_some() {
            break;
        }
    }
    first_candidate
}
