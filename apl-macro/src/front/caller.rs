//! The text of the Rust file around a macro call, for errors that the tokens alone do not show.

use super::scanner;
use crate::project::encoding::decode;
use proc_macro2::Span;
use std::ops::Range;
use std::path::PathBuf;

pub struct Call {
    pub path: PathBuf,
    pub text: String,
    token: Range<usize>,
}

impl Call {
    /// `None` unless the token is in its file where rustc says. An editor's unsaved text, or a doctest, is not.
    pub fn at(token: Span) -> Option<Call> {
        let span = token.unwrap();
        let path = span.local_file()?;
        let text = decode(&std::fs::read(&path).ok()?).ok()?;
        let line: usize = text.split_inclusive('\n').take(span.line().checked_sub(1)?).map(str::len).sum();
        let start = line + text[line..].char_indices().nth(span.column().checked_sub(1)?)?.0;
        let spelled = span.source_text()?;
        let is_current = text[start..].starts_with(&spelled) && !text[line..start].contains("//");
        is_current.then(|| Call { path, token: start..start + spelled.len(), text })
    }

    /// Whether the call whose first token this is stands directly in a module.
    pub fn is_in_module(&self) -> bool {
        let openers = scanner::open_brackets(&self.text[..self.token.start]);
        let opens_module = |&at: &usize| self.text[..at].split_whitespace().nth_back(1) == Some("mod");
        openers.split_last().is_some_and(|(_call, outer)| outer.iter().all(opens_module))
    }

    /// Whether this is `apl!(…)?`.
    pub fn is_tried(&self) -> bool {
        let opens = self.text[..self.token.start].trim_end().strip_suffix("apl!(");
        let is_direct = opens.is_some_and(|before| !before.ends_with(unicode_ident::is_xid_continue));
        is_direct && scanner::after_closer(&self.text[self.token.end..]).is_some_and(|rest| rest.starts_with('?'))
    }
}
