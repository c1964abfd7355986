//! The text that `⎕S` and `⎕R` work on, in the blocks that are searched one at a time.

use super::settings::Settings;
use crate::error::ensure;
use crate::system::text::{is_line_end, is_one_text, lines, string, strings, texts, with_line_ends};
use crate::{Array, Result};

pub struct Document {
    text: String,
    nested: bool,
    /// A vector of no lines, which differs from one empty line.
    has_no_lines: bool,
    by_line: bool,
}

/// With `whole`, the empty text after a final line end is a line too.
fn all_lines(text: &str, whole: bool) -> impl Iterator<Item = (&str, &str)> {
    let has_empty_last = text.is_empty() || whole && text.ends_with(is_line_end);
    lines(text).chain(has_empty_last.then_some(("", "")))
}

impl Document {
    pub fn new(left: Option<&Array>, right: &Array, settings: &Settings) -> Result<Self> {
        let is_tie = left.is_some() || right.as_number().is_some();
        ensure!(!is_tie, Nonce, "⎕S and ⎕R take text and no tied files; use ⎕NGET and ⎕NPUT");
        let pieces = texts(right, "the text to search")?;
        let mut text = pieces.join(settings.line_end);
        if settings.normalize_line_ends {
            text = with_line_ends(&text, settings.line_end)?;
        }
        Ok(Document { text, nested: !is_one_text(right), has_no_lines: pieces.is_empty(), by_line: settings.by_line })
    }

    /// Each block, and the line end that follows it.
    pub fn blocks(&self) -> Box<dyn Iterator<Item = (&str, &str)> + '_> {
        match self.by_line {
            _ if self.has_no_lines => Box::new(std::iter::empty()),
            true => Box::new(all_lines(&self.text, self.nested)),
            false => Box::new(std::iter::once((self.text.as_str(), ""))),
        }
    }

    /// The replaced text, in the form that the input had or the options ask for.
    pub fn result(&self, text: &str, settings: &Settings) -> Result<Array> {
        match settings.nested_result.unwrap_or(self.nested) {
            false => string(text),
            true if self.has_no_lines => strings([]),
            true => strings(all_lines(text, self.nested).map(|(line, _)| line)),
        }
    }
}
