//! Whether a guess of Windows-1252 is believable.

use super::encoding::untranslatable;
use super::text::lines;
use crate::Result;

/// Any bytes read as Windows-1252. Those of another code page, or of damaged UTF-8, give runs of accents and signs
/// that no Western language has.
pub fn ensure_western(text: &str) -> Result<()> {
    let is_garbled = |word: &&str| {
        let letters: Vec<char> = word.chars().filter(|c| !"‘’“”«»…–—\u{A0}".contains(*c)).collect();
        let is_utf_8 = |pair: &[char]| matches!(pair[0], 'Â' | 'Ã') && ('\u{A1}'..='\u{BF}').contains(&pair[1]);
        let is_foreign = |run: &[char]| run.iter().all(|c| !c.is_ascii()) && run.iter().any(|&c| c != run[0]);
        // In Shift JIS each katakana starts with this byte, and may end in an ASCII one.
        let is_katakana = word.matches('ƒ').count() > 1;
        is_katakana || letters.windows(4).any(is_foreign) || letters.windows(2).any(is_utf_8)
    };
    for (number, (line, _)) in (1..).zip(lines(text)) {
        if let Some(word) = line.split([' ', ',', ';']).filter(|word| !word.is_ascii()).find(is_garbled) {
            let word: String = word.chars().take(20).collect();
            return Err(untranslatable(format!(
                "line {number} is not Unicode, and as Windows-1252 it has {word:?}; save the file as UTF-8, or name its \
                 encoding"
            )));
        }
    }
    Ok(())
}
