//! Any text gives an error or well-formed Rust, as a program and as a library.
#![no_main]

use apl_fuzz::diagnostic::Source;
use apl_fuzz::facts::{Outlook, findings, infer};
use apl_fuzz::project::Project;
use apl_fuzz::{check_error, emit, lower, optimize::optimize};

/// Each byte stands for a token, as random bytes are seldom APL.
const TOKENS: &str = "( ) ( ) { } { } [ ] ⍵ ⍵ ⍺ ⍺ ⍺⍺ ⍵⍵ ∇ ∇∇ ← ← ← ⋄ ⋄ ⋄ \n : :: ; a a b b f f g 0 1 2 ¯1 0.5 1J2 1E18 'a' 'ab' '' ⍬ \
    + + - × ÷ * | ⌈ ? ~ ∧ < = ≠ ≡ ≢ ⍴ , ⌽ ⊖ ⍉ ↑ ↓ ⊂ ⊆ ⊃ ⌷ ⍳ ∊ ⍋ ⊥ ⍎ ⊣ ⊢ / / ⌿ \\ ¨ ¨ ⍨ ⌸ ∘. . ∘ ⍤ ⍥ ⍛ ⍣ @ ⌺ \
    ⎕ ⎕IO ⎕ML ⎕RL ⎕EN ⎕A ⎕SIGNAL a← f← f←{ ⍺← ⍺←⊢⋄ {⍵} {⍺} {⍺⍺⍵} }⍵ }1 ⍵: 0:: \
    \n \n \n∇a←f \n∇a←b(f \n∇\n ;g \n:If \n:Else\n \n:End\n \n:End\n \n:While \n:For :In \n:Trap \n:Leave\n \n→ \nb: \
    \n:Namespace \n:EndNamespace\n a.f #.a ##.b ⎕NC ⎕FX";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let tokens: Vec<&str> = TOKENS.split(' ').collect();
    let text: String = match std::str::from_utf8(bytes) {
        // Real programs in the corpus lead to the optimiser's later passes.
        Ok(text) if text.contains('⍵') => text.into(),
        _ => bytes.iter().flat_map(|&byte| [tokens[usize::from(byte) % tokens.len()], " "]).collect(),
    };
    if std::env::var_os("SHOW_APL").is_some() {
        eprintln!("{text}");
    }
    let mut project = Project::default();
    let tree = match project.program(Source { text: text.clone(), place: None }) {
        Ok(tree) => tree,
        Err(error) => return check_error(&error, &text),
    };
    let known: Vec<_> = project.mistakes.iter().map(|mistake| mistake.at).collect();
    for lower in [lower::program, lower::library] {
        match lower(&tree, &Default::default(), &known) {
            Ok(mut lowered) => {
                let certain = infer(&lowered.program, None, Outlook::Certain);
                findings(&lowered.program, &certain, true);
                optimize(&mut lowered.program, None, &certain);
                syn::parse2::<syn::File>(emit::module(&lowered.program)).unwrap();
            }
            Err(error) => check_error(&error, &text),
        }
    }
});
