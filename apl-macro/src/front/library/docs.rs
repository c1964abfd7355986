//! A definition's comments as its rustdoc.

use crate::diagnostic::Offset;
use crate::project::sources::Sources;

/// Markdown that shows the text as it is, so that a comment cannot become a link, HTML or a doctest.
pub fn escaped(text: &str) -> String {
    let escape = |c: char| "\\`*_[]<>#~:|".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().filter(|c| !c.is_control()).flat_map(escape).collect()
}

fn comment(line: &str) -> Option<&str> {
    let line = line.trim();
    let text = line.strip_prefix('⍝').or_else(|| line.strip_prefix("`,"))?;
    Some(text.trim_start_matches('⍝').trim())
}

/// The comment lines above a definition, or else on its first line or under that, and then its text.
pub fn documentation(sources: &Sources, at: Offset, end: Offset) -> String {
    let (part, text) = sources.part_at(at);
    let start = (at - part.start) as usize;
    let end = ((end - part.start) as usize).clamp(start, text.len());
    let mut lines: Vec<&str> = text[..start].rsplit('\n').skip(1).map_while(comment).collect();
    lines.reverse();
    if lines.is_empty() {
        let first = text[start..].lines().next().unwrap_or_default();
        let outside_quotes = |&(at, _): &(usize, &str)| first[..at].matches('\'').count().is_multiple_of(2);
        lines.extend(first.match_indices('⍝').find(outside_quotes).and_then(|(at, _)| comment(&first[at..])));
    }
    if lines.is_empty() {
        lines.extend(text[start..end].lines().skip(1).map_while(comment));
    }
    let definition = &text[start..end];
    let fence = "`".repeat(3 + definition.split(|c| c != '`').map(str::len).max().unwrap_or(0));
    let prose: String = lines.into_iter().map(|line| escaped(line) + "\n").collect();
    format!("{prose}\n{fence}text\n{definition}\n{fence}")
}
