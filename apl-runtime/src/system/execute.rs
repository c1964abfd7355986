//! `⍎` at run time: literal data and the primitive functions. It can reach no name and no file.

use crate::error::error;
use crate::operate::Callable;
use crate::primitives::{self, execute::evaluate};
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

fn function(migration_level: u8, glyph: char) -> Option<Function<'static>> {
    let ambivalent = |monadic: fn(&Array) -> Result<Array>, dyadic: fn(&Array, &Array) -> Result<Array>| {
        Some(Function::new(move |left, right| left.map_or_else(|| monadic(right), |left| dyadic(left, right))))
    };
    let function = match (glyph, migration_level) {
        ('∊' | '∈', 0) => return ambivalent(primitives::type_of, primitives::member_of),
        ('↑', 2..) => return ambivalent(primitives::first, primitives::take),
        ('⊃', 2..) => return ambivalent(primitives::mix, primitives::pick),
        ('≡', 2..) => {
            return ambivalent(|right| primitives::magnitude(&primitives::depth(right)?), primitives::matches);
        }
        ('⊂', 3..) => return ambivalent(primitives::enclose, primitives::partition),
        _ => plain_function(glyph)?,
    };
    Some(function.clone())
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
