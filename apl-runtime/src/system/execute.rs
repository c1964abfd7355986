//! `⍎` at run time: literal data and the primitive functions. It can reach no name and no file.

use crate::error::error;
use crate::operate::Callable;
use crate::primitives::execute::evaluate;
use crate::{Array, Function, Result, glyphs::*};

/// `⍎⍵`, under that `⎕ML`.
pub fn execute(migration_level: u8, right: &Array) -> Result<Array> {
    evaluate(right, &|glyph, left, right| {
        let is_operator = left.is_none() && matches!(glyph, '/' | '⌿' | '\\' | '⍀');
        let function = function(migration_level, glyph).filter(|_| !is_operator);
        let unknown = || error!(Nonce, "at run time ⍎ takes literals and primitive functions only, and no `{glyph}`");
        function.ok_or_else(unknown)?.call(left, right)
    })
}

fn function(migration_level: u8, glyph: char) -> Option<&'static Function<'static>> {
    match (glyph, migration_level) {
        ('∊' | '∈', 0) => Some(&unlisted::EPSILON_ML0),
        ('↑', 2..) => Some(&unlisted::UP_ARROW_ML2),
        ('⊃', 2..) => Some(&unlisted::RIGHT_SHOE_ML2),
        ('≡', 2..) => Some(&unlisted::EQUAL_UNDERBAR_ML2),
        ('⊂', 3..) => Some(&unlisted::LEFT_SHOE_ML3),
        _ => plain_function(glyph),
    }
}

/// `⍎` itself is left out, so that no text can run without end.
#[rustfmt::skip]
fn plain_function(glyph: char) -> Option<&'static Function<'static>> {
    Some(match glyph {
        '+' => &PLUS, '-' | '−' => &MINUS, '×' => &TIMES, '÷' => &DIVIDE, '*' | '⋆' | '∗' => &STAR, '⍟' => &LOG,
        '|' | '∣' => &STILE, '⌈' => &UPSTILE, '⌊' => &DOWNSTILE, '○' => &CIRCLE, '!' => &BANG, '?' => &QUERY,
        '~' | '∼' => &TILDE, '∧' | '^' | '⋀' => &AND, '∨' | '⋁' => &OR, '⍲' => &NAND, '⍱' => &NOR,
        '<' => &LESS, '≤' => &LESS_OR_EQUAL, '=' => &EQUAL, '≥' => &GREATER_OR_EQUAL, '>' => &GREATER,
        '≠' => &NOT_EQUAL, '≡' => &EQUAL_UNDERBAR, '≢' => &NOT_EQUAL_UNDERBAR,
        '⍴' => &RHO, ',' => &COMMA, '⍪' => &COMMA_BAR, '⌽' => &CIRCLE_STILE, '⊖' => &CIRCLE_BAR, '⍉' => &CIRCLE_SLOPE,
        '↑' => &UP_ARROW, '↓' => &DOWN_ARROW, '⊂' => &LEFT_SHOE, '⊆' => &LEFT_SHOE_UNDERBAR, '⊃' => &RIGHT_SHOE,
        '⌷' => &SQUAD, '⍳' => &IOTA, '⍸' => &IOTA_UNDERBAR, '∊' | '∈' => &EPSILON, '⍷' => &EPSILON_UNDERBAR,
        '∪' => &DOWN_SHOE, '∩' => &UP_SHOE, '⍋' => &DELTA_STILE, '⍒' => &DEL_STILE,
        '⊤' => &DOWN_TACK, '⊥' => &UP_TACK, '⌹' => &DOMINO, '⍕' => &THORN, '⊣' => &LEFT_TACK, '⊢' => &RIGHT_TACK,
        '/' => &SLASH, '⌿' => &SLASH_BAR, '\\' => &SLOPE, '⍀' => &SLOPE_BAR,
        _ => return None,
    })
}
