//! Text on its way between arrays and Rust, within the memory budget.

use crate::error::ensure;
use crate::kernel::memory;
use crate::{Array, Result, ToArray};

pub fn string(text: &str) -> Result<Array> {
    text.to_array()
}

/// A vector of these items. An empty one has `fill` as its fill item.
pub fn vector(items: Vec<Array>, fill: Array) -> Result<Array> {
    shaped(&[items.len()], items, fill)
}

pub fn shaped(shape: &[usize], mut items: Vec<Array>, fill: Array) -> Result<Array> {
    if items.is_empty() {
        return Ok(Array::empty(shape, fill));
    }
    Array::from_fn(shape, |at| Ok(std::mem::take(&mut items[at])))
}

/// A vector of character vectors.
pub fn strings<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<Array> {
    let mut items = Vec::new();
    for text in texts {
        memory::push(&mut items, string(text)?)?;
    }
    vector(items, Array::from(""))
}

/// Whether the array is one piece of text, and not a list of them.
pub fn is_one_text(array: &Array) -> bool {
    array.depth() <= 1
}

/// One text, or each text of a list.
pub fn texts(array: &Array, what: &str) -> Result<Vec<String>> {
    if is_one_text(array) {
        return Ok(vec![array.text(what)?]);
    }
    array.ensure_list(what)?;
    array.iter().map(|item| item.text(what)).collect()
}

/// The items of an argument such as `name flags`, where a plain text stands for the first alone.
pub fn arguments(array: &Array, most: usize, what: &str) -> Result<Vec<Array>> {
    if is_one_text(array) && array.iter().all(|item| item.as_char().is_some()) {
        return Ok(vec![array.clone()]);
    }
    array.ensure_list(what)?;
    ensure!((1..=most).contains(&array.len()), Length, "{what} has from 1 to {most} items, not {}", array.len());
    Ok(array.iter().collect())
}

/// `push_str`, or WS FULL.
pub fn append(text: &mut String, more: &str) -> Result<()> {
    if text.capacity() - text.len() < more.len() {
        let room = more.len().max(text.len());
        memory::admit::<u8>(text.len() + room)?;
        ensure!(text.try_reserve(room).is_ok(), WsFull, "there is no room for {room} more bytes");
    }
    text.push_str(more);
    Ok(())
}

pub fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\u{B}' | '\u{C}' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Each line, and the characters that end it. The last line may have none, and then it is not empty.
pub fn lines(mut rest: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let (line, tail) = rest.split_at(rest.find(is_line_end).unwrap_or(rest.len()));
        let (end, tail) = tail.split_at(step(tail));
        rest = tail;
        Some((line, end))
    })
}

/// The length in bytes of the first character, where CR LF counts as one.
pub fn step(text: &str) -> usize {
    if text.starts_with("\r\n") { 2 } else { text.chars().next().map_or(0, char::len_utf8) }
}

/// The text with `newline` in place of each line end.
pub fn with_line_ends(text: &str, newline: &str) -> Result<String> {
    let mut result = String::new();
    for (line, end) in lines(text) {
        append(&mut result, line)?;
        append(&mut result, if end.is_empty() { "" } else { newline })?;
    }
    Ok(result)
}
