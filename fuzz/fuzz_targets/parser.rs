//! Any text gives an error or well-formed Rust, as a program and as a library.
#![no_main]

use apl_fuzz::syntax::{lexer::tokenize, tree};
use apl_fuzz::{check_error, emit, lower, optimize::optimize};

/// Each byte stands for a token, as random bytes are seldom APL.
const TOKENS: &str = "( ) ( ) { } { } [ ] ⍵ ⍵ ⍺ ⍺ ⍺⍺ ⍵⍵ ∇ ∇∇ ← ← ← ⋄ ⋄ ⋄ \n : :: ; a a b b f f g 0 1 2 ¯1 0.5 1J2 1E18 'a' 'ab' '' ⍬ \
    + + - × ÷ * | ⌈ ? ~ ∧ < = ≠ ≡ ≢ ⍴ , ⌽ ⊖ ⍉ ↑ ↓ ⊂ ⊆ ⊃ ⌷ ⍳ ∊ ⍋ ⊥ ⍎ ⊣ ⊢ / / ⌿ \\ ¨ ¨ ⍨ ⌸ ∘. . ∘ ⍤ ⍥ ⍛ ⍣ @ ⌺ \
    ⎕ ⎕IO ⎕ML ⎕RL ⎕EN ⎕A ⎕SIGNAL a← f← f←{ ⍺← ⍺←⊢⋄ {⍵} {⍺} {⍺⍺⍵} }⍵ }1 ⍵: 0::";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let tokens: Vec<&str> = TOKENS.split(' ').collect();
    let text: String = bytes.iter().flat_map(|&byte| [tokens[usize::from(byte) % tokens.len()], " "]).collect();
    if std::env::var_os("SHOW_APL").is_some() {
        eprintln!("{text}");
    }
    let tree = match tokenize(&text).and_then(tree::build) {
        Ok(tree) => tree,
        Err(error) => return check_error(&error, &text),
    };
    for lowered in [lower::program(&tree, &Default::default()), lower::library(&tree).map(|pair| pair.0)] {
        match lowered {
            Ok(mut program) => {
                optimize(&mut program);
                syn::parse2::<syn::File>(emit::module(&program)).unwrap();
            }
            Err(error) => check_error(&error, &text),
        }
    }
});
