//! `⍎` of text that is known only at run time.

use apl_runtime::{Array, ErrorKind, Result, apl};

fn run(text: &str) -> Result<Array> {
    apl!("⍎text")
}

macro_rules! agrees_with_the_compiler {
    ($($source:literal)*) => {$(assert_eq!(run($source).unwrap(), apl!($source).unwrap(), $source);)*};
}

#[test]
fn literals_and_primitive_functions() {
    agrees_with_the_compiler! {
        "-16" "+5" "1,2,-3" "2×3+4" "(2×3)+4" "1 2 3-1" "-1 2" "-1 0 1 + 2" "2 2⍴⍳4" "1 0 1/'abc'" "'it''s',⍬"
        "(1 ⋄ 2+3)" "[1 2 ⋄ ⌽3 4]" "1 (2+3) 'ab'" "1 ⋄ 2 ⍝ two" "1E3÷8" "⍕1J2*2"
    }
    let text = "↑(1 2)(3 4)";
    shows!("⎕ML←2 ⋄ ⍎text" => "1 2");
    shows!("⎕IO←0 ⋄ ⍎¨'⍳2' '⍳1'" => " 0 1  0");
}

#[test]
fn nothing_else_can_be_reached() {
    for text in ["text", "x←1", "⎕NGET'f'", "⎕IO", "{⍵}1", "+/1 2", "⍴¨1 2", "1+.×2", "'ab'[1]", "⍎'1'", "1e-3"]
    {
        assert_eq!(run(text).unwrap_err().kind(), ErrorKind::Nonce, "{text}");
    }
    for text in ["1+", "(1", "1)", "'a", "(1]", "∧1"] {
        assert_eq!(run(text).unwrap_err().kind(), ErrorKind::Syntax, "{text}");
    }
}

#[test]
fn nesting_has_a_limit_and_length_has_none() {
    assert_eq!(run(&"(".repeat(100_000)).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(run(&format!("{}0", "1+".repeat(100_000))).unwrap(), Array::from(100_000));
    assert_eq!(run(&format!("≢{}0", "-1,".repeat(3000))).unwrap(), Array::from(3001));
}
