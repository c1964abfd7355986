//! Any mixed file is rewritten or refused, and one with no macro call keeps its length.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    match apl_fuzz::front::mixed::rewrite(text, "file.aplrs") {
        Ok(rust) if text.is_ascii() && !text.contains('!') => assert_eq!(rust.len(), text.len()),
        Ok(_) => {}
        Err(error) => apl_fuzz::check_error(&error, text),
    }
});
