//! Compile errors. Stable Rust has no spans inside a literal, so each error draws its own caret.

use std::fmt::Display;

/// A byte offset into the APL text.
pub type Offset = u32;

/// APL text, and where it stands in the user's project.
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub text: String,
    /// Known only for an included file. In a `.rs` file, rustc itself says where the macro call is.
    pub place: Option<Place>,
}

impl Source {
    /// The whole text of a file.
    pub fn of_file(file: String, text: String) -> Source {
        Source { text, place: Some(Place { file, line: 1, column: 1 }) }
    }
}

/// Where a text starts in a file. Lines and columns count from 1.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

/// The APL error that a mistake would be at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Syntax,
    Value,
    Length,
    Rank,
    Index,
    Domain,
    /// Left out of this dialect. No error guard excuses it.
    Nonce,
    /// Too large to compile. No error guard excuses it.
    Limit,
    /// Not an error, but probably not what was meant.
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub class: Class,
    pub at: Offset,
    pub message: String,
    pub help: String,
}

pub type Result<T> = std::result::Result<T, Diagnostic>;

impl Class {
    pub fn error(self, at: Offset, message: impl Display, help: impl Display) -> Diagnostic {
        Diagnostic { class: self, at, message: message.to_string(), help: help.to_string() }
    }

    pub fn fail<T>(self, at: Offset, message: impl Display, help: impl Display) -> Result<T> {
        Err(self.error(at, message, help))
    }
}

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let allowed = name.chars().count() / 3;
    let scored = candidates.into_iter().filter(|&other| other != name).map(|other| (edits(name, other), other));
    scored.min().filter(|&(edits, _)| edits <= allowed).map(|(_, other)| other)
}

/// The insertions, deletions, changes and swaps that turn one word into the other, whatever their case.
fn edits(one: &str, other: &str) -> usize {
    let [a, b] = [one, other].map(|word| word.to_lowercase().chars().take(64).collect::<Vec<char>>());
    let mut table: Vec<Vec<usize>> = (0..=a.len()).map(|i| (i..=i + b.len()).collect()).collect();
    for i in 1..=a.len() {
        for j in 1..=b.len() {
            let changed = table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            table[i][j] = changed.min(table[i - 1][j] + 1).min(table[i][j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                table[i][j] = table[i][j].min(table[i - 2][j - 2] + 1);
            }
        }
    }
    table[a.len()][b.len()]
}

/// Characters of a long line that are shown on each side of the caret.
const CONTEXT: usize = 50;

/// Terminal columns. East Asian characters and emoji take two.
fn columns(text: &str) -> usize {
    let wide = |c: char| matches!(c as u32, 0x1100..0x1160 | 0x2E80..0xA4D0 | 0xAC00..0xD7A4 | 0xFF01..0xFF61 | 0x1F300..0x40000);
    text.chars().map(|c| 1 + usize::from(wide(c))).sum()
}

/// What is shown of a line before the caret, and from it on.
fn excerpt(lead: &str, rest: &str) -> (String, String) {
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let hidden = lead.chars().count().saturating_sub(CONTEXT);
    let mut before: String = lead.chars().skip(hidden).map(visible).collect();
    if hidden > 0 {
        before.insert(0, '…');
    }
    let mut after: String = rest.chars().take(CONTEXT).map(visible).collect();
    if rest.chars().nth(CONTEXT).is_some() {
        after.push('…');
    }
    (before, after)
}

impl Diagnostic {
    pub fn render(&self, source: &Source) -> String {
        let (before, after) = source.text.split_at_checked(self.at as usize).unwrap_or((&source.text, ""));
        let lines_before = before.matches('\n').count();
        let lead = before.rsplit('\n').next().unwrap_or_default();
        let mut text = match self.class {
            Class::Warning => format!("{}\n", self.message),
            class => format!("{} ERROR: {}\n", format!("{class:?}").to_uppercase(), self.message),
        };
        let mut number = if source.text.contains('\n') { (lines_before + 1).to_string() } else { String::new() };
        if let Some(Place { file, line, column }) = &source.place {
            number = (line + lines_before).to_string();
            let column = lead.chars().count() + if lines_before == 0 { *column } else { 1 };
            text += &format!("{:width$}--> {file}:{number}:{column}\n", "", width = number.len());
        }
        let (lead, rest) = excerpt(lead.trim_start(), after.lines().next().unwrap_or_default().trim_end());
        let gutter = " ".repeat(number.len());
        let indent = " ".repeat(columns(&lead));
        text + &format!("{number} | {lead}{rest}\n{gutter} | {indent}^\n{gutter} = help: {}", self.help)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caret_stands_under_the_glyph_and_files_get_a_column() {
        let place = Some(Place { file: "a.apl".into(), line: 10, column: 7 });
        let source = Source { text: "x←1\n  ⍳⍴+\ny".into(), place };
        let error = Class::Syntax.error(source.text.find('+').unwrap() as Offset, "bad", "fix it");
        assert_eq!(error.render(&source), "SYNTAX ERROR: bad\n  --> a.apl:11:5\n11 | ⍳⍴+\n   |   ^\n   = help: fix it");
    }

    #[test]
    fn only_a_close_name_is_suggested() {
        let names = ["total", "count", "x"];
        assert_eq!(
            ["totl", "Count", "cuont", "y"].map(|name| nearest(name, names)),
            [Some("total"), Some("count"), Some("count"), None]
        );
    }

    #[test]
    fn long_lines_are_cut_around_the_caret() {
        let source = Source { text: "1".repeat(9000), place: None };
        assert!(Class::Limit.error(4000, "bad", "fix it").render(&source).len() < 250);
    }
}
