//! The commonest words of a text.
//!
//! `cargo run --example word_frequencies -- [FILE]`. With no file, it reads this project's README.

#[path = "support/text_file.rs"]
mod text_file;

use apl_runtime::prelude::*;
use std::process::ExitCode;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

fn main() -> ExitCode {
    let path = std::env::args().nth(1).unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/README.md").into());
    match text_file::read(&path).and_then(|text| Ok(commonest(&text)?)) {
        Ok(counts) if counts.is_empty() => eprintln!("{path}: there are no words"),
        Ok(counts) => counts.iter().for_each(|(word, count)| println!("{count:>6} {word}")),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

fn commonest(text: &str) -> Result<Vec<(String, u64)>> {
    // Ligatures and full-width letters become plain ones, and a soft hyphen does not split its word.
    let text: String = text.nfkc().filter(|&c| c != '\u{AD}').map(|c| if c == '’' { '\'' } else { c }).collect();
    let table = apl!(
        "alphabet←∪text
         letter←text∊(is_letter alphabet)/alphabet
         mark←text∊(is_mark alphabet)/alphabet
         letter∨←mark∧¯1↓0,letter
         ⍝ An apostrophe or a joiner belongs to a word only between two of its letters.
         inner←(text∊'''',⎕UCS 8204 8205)∧(¯1↓0,letter)∧1↓letter,0
         words←(letter∨inner)⊆¯1 ⎕C text
         counts←{⍺,≢⍵}⌸words
         counts[(10⌊≢counts)↑⍒⊢/counts;]",
        fn is_letter = Function::lift(char::is_alphabetic),
        fn is_mark = Function::lift(is_combining_mark),
    );
    table?.to()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(text: &str) -> String {
        commonest(text).unwrap().iter().map(|(word, count)| format!("{word}={count} ")).collect()
    }

    #[test]
    fn words_keep_their_apostrophes_and_marks() {
        assert_eq!(summary("'Won't', won’t; ﬁne fine FINE"), "fine=3 won't=2 ");
        assert_eq!(summary("नमस्ते, नमस्ते। cafe\u{301} café"), "नमस्ते=2 café=2 ");
        assert_eq!(summary("12 + 3"), "");
    }

    #[test]
    fn files_are_decoded_or_refused() {
        let path = std::env::temp_dir().join(format!("apl-words-{}.txt", std::process::id()));
        let read = |bytes: &[u8]| {
            std::fs::write(&path, bytes).unwrap();
            text_file::read(path.to_str().unwrap()).map_err(|error| error.to_string())
        };
        assert_eq!(read(b"\xFF\xFEn\0\xE9\0\r\0\n\0").unwrap(), "né\n");
        assert_eq!(read(b"\x93n\xE9\x94").unwrap(), "“né”");
        assert!(read(b"ok\n\xF1\xEB\xEE\xE2\xEE").unwrap_err().contains("line 2 is not Unicode"));
        std::fs::remove_file(&path).unwrap();
    }
}
