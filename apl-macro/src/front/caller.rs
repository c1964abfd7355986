//! The text of the Rust file around a macro call, for errors that the tokens alone do not show.

use crate::project::encoding::decode;
use std::ops::Range;
use std::path::PathBuf;
use syn::LitStr;

pub struct Call {
    pub path: PathBuf,
    pub text: String,
    literal: Range<usize>,
}

impl Call {
    /// `None` unless the literal is in its file where rustc says. An editor's unsaved text, or a doctest, is not.
    pub fn around(literal: &LitStr) -> Option<Call> {
        let span = literal.span().unwrap();
        let path = span.local_file()?;
        let text = decode(&std::fs::read(&path).ok()?).ok()?;
        let line: usize = text.split_inclusive('\n').take(span.line().checked_sub(1)?).map(str::len).sum();
        let start = line + text[line..].char_indices().nth(span.column().checked_sub(1)?)?.0;
        let spelled = literal.token().to_string();
        let is_current = text[start..].starts_with(&spelled) && !text[line..start].contains("//");
        is_current.then(|| Call { path, literal: start..start + spelled.len(), text })
    }

    /// Whether this is `apl!(…)?`.
    pub fn is_tried(&self) -> bool {
        let opens = self.text[..self.literal.start].trim_end().strip_suffix("apl!(");
        let is_direct = opens.is_some_and(|before| !before.ends_with(unicode_ident::is_xid_continue));
        is_direct
            && super::scanner::after_closer(&self.text[self.literal.end..]).is_some_and(|rest| rest.starts_with('?'))
    }
}
