//! Any text gives tokens or an error.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    match apl_fuzz::syntax::lexer::tokenize(text) {
        Ok(tokens) => assert!(tokens.iter().all(|token| text.is_char_boundary(token.at as usize))),
        Err(error) => apl_fuzz::check_error(&error, text),
    }
});
