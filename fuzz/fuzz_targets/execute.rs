//! Run-time `⍎` of any text gives a value or an error.
#![no_main]

use apl_runtime::__private::system::execute;
use apl_runtime::{Array, with_memory_budget};

/// Each byte picks one of these, so that most inputs are close to APL.
const WORDS: &str = "0 1 2 3 7 ¯1 0.5 1E18 1J2 'a' 'bc' '' ⍬ ( ) [ ] ⋄ ⍝ ' ¯ . x + - × ÷ * ⍟ | ⌈ ⌊ ○ ! ? ~ ∧ ∨ ⍲ ⍱ < ≤ = ≥ > ≠ \
                     ≡ ≢ ⍴ , ⍪ ⌽ ⊖ ⍉ ↑ ↓ ⊂ ⊆ ⊃ ⌷ ⍳ ⍸ ∊ ⍷ ∪ ∩ ⍋ ⍒ ⊤ ⊥ ⌹ ⍕ ⊣ ⊢ / ⌿ \\ ⍀";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let words: Vec<&str> = WORDS.split_whitespace().collect();
    let spelled: Vec<&str> = bytes.iter().map(|&byte| words[usize::from(byte) % words.len()]).collect();
    for text in [spelled.join(" "), String::from_utf8_lossy(bytes).into_owned()] {
        let _ = with_memory_budget(1 << 20, || execute(bytes.len() as u8 % 4, &Array::from(text)));
    }
});
