//! One-line checks of a program's value, display or error.

use apl_runtime::{Array, ErrorKind, Result};

/// The program's value prints as this text. Trailing spaces do not count.
macro_rules! shows {
    ($source:literal => $text:literal) => {
        crate::check_text($source, apl_runtime::apl!($source), false, $text)
    };
}

/// As `shows!`, with boxes.
#[allow(unused_macros)]
macro_rules! boxes {
    ($source:literal => $text:literal) => {
        crate::check_text($source, apl_runtime::apl!($source), true, $text)
    };
}

/// The two programs give arrays that match, for results whose shape or nesting a display would hide.
macro_rules! gives {
    ($source:literal => $expected:literal) => {
        crate::check_value($source, apl_runtime::apl!($source), apl_runtime::apl!($expected))
    };
}

/// The program raises this kind of error when it runs. `⊃⊂` hides a literal that the compiler would refuse.
macro_rules! fails {
    ($source:literal => $kind:expr) => {{
        use apl_runtime::ErrorKind::*;
        crate::check_error($source, apl_runtime::apl!($source), $kind)
    }};
}

#[track_caller]
fn value_of(source: &str, result: Result<Array>) -> Array {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{source} raised {error}"),
    }
}

#[track_caller]
pub fn check_text(source: &str, result: Result<Array>, boxed: bool, expected: &str) {
    let value = value_of(source, result);
    let text = if boxed { format!("{value:#}") } else { value.to_string() };
    assert_eq!(text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n"), expected, "{source}");
}

#[track_caller]
pub fn check_value(source: &str, result: Result<Array>, expected: Result<Array>) {
    assert_eq!(value_of(source, result), value_of("the expected value", expected), "{source}");
}

#[track_caller]
pub fn check_error(source: &str, result: Result<Array>, expected: ErrorKind) {
    assert_eq!(result.map_err(|error| error.kind()), Err(expected), "{source}");
}
