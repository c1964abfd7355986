//! Backtick keys. They come from the glyph reference, which a test holds to the compiler's own table.

use rustyline::{Cmd, ConditionalEventHandler, DefaultEditor, Event, EventContext, EventHandler};
use rustyline::{KeyCode, KeyEvent, Modifiers, RepeatCount};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

const REFERENCE: &str = include_str!("../../docs/glyphs.md");

/// The glyph of each key.
fn keys() -> BTreeMap<char, char> {
    let key_and_glyph = |row: &str| {
        let (glyph, rest) = row.strip_prefix("| `")?.split_once("` | `` `")?;
        let (key, _) = rest.split_once(" `` |")?;
        Some((key.chars().next_back()?, glyph.chars().next()?))
    };
    REFERENCE.lines().filter_map(key_and_glyph).collect()
}

pub fn bind(editor: &mut DefaultEditor) {
    let prefix = Prefix { keys: keys(), is_pending: AtomicBool::new(false) };
    editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(prefix)));
}

/// Holds a backtick back until the next key. With a key that has no glyph, such as a space, it is a backtick.
struct Prefix {
    keys: BTreeMap<char, char>,
    is_pending: AtomicBool,
}

impl ConditionalEventHandler for Prefix {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        let was_pending = self.is_pending.swap(false, Ordering::Relaxed);
        let &KeyEvent(KeyCode::Char(key), Modifiers::NONE) = event.get(0)? else { return None };
        if was_pending {
            return Some(Cmd::Insert(1, self.keys.get(&key).copied().unwrap_or('`').into()));
        }
        self.is_pending.store(key == '`', Ordering::Relaxed);
        (key == '`').then_some(Cmd::Noop)
    }
}

/// Text that was pasted or piped in still has its backticks. Those in quotes stay.
pub fn with_glyphs(text: &str) -> String {
    let keys = keys();
    let mut result = String::new();
    let mut is_quoted = false;
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let glyph = characters.clone().next().and_then(|key| keys.get(&key));
        match glyph {
            Some(&glyph) if character == '`' && !is_quoted => {
                result.push(glyph);
                characters.next();
            }
            _ => {
                result.push(character);
                is_quoted ^= character == '\'';
            }
        }
    }
    result
}

pub fn chart() -> String {
    let entries: Vec<String> = keys().iter().map(|(key, glyph)| format!("`{key} {glyph}")).collect();
    let rows: Vec<String> = entries.chunks(12).map(|row| row.join("  ")).collect();
    rows.join("\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn keys_outside_quotes_become_glyphs() {
        assert_eq!(super::with_glyphs("x`[2`-`i3,`''`i'"), "x←2×⍳3,⍕'`i'");
    }
}
