//! Laws of APL that relate one primitive to another.

use crate::arrays::*;
use crate::{check, shown};
use apl_runtime::{Array, Function, apl};
use proptest::prelude::*;

macro_rules! laws {
    ($($text:literal)*) => { &[$(($text, apl!($text))),*] };
}

#[track_caller]
fn hold(arrays: impl Strategy<Value = Recipe>, laws: &[(&str, Function)]) {
    check(100, arrays, |recipe| {
        let array = recipe.make();
        for (text, law) in laws {
            let result = law.monadic(&array);
            prop_assert!(result.as_ref().is_ok_and(|holds| *holds == Array::from(1)), "{text} gave {}", shown(&result));
        }
        Ok(())
    });
}

#[test]
fn of_any_array() {
    let laws = laws! {
        "⍵≡(⍴⍵)⍴,⍵" "⍵≡⌽⌽⍵" "⍵≡⍉⍉⍵" "⍵≡⊃⊂⍵" "⍵≡¯5⊖5⊖⍵" "(⊖⍵)≡⍉⌽⍉⍵" "⍵≡⊢¨⍵" "⍵≡⊢⍤1⊢⍵" "⍵≡⍬⌷⍵" "⍵≡(⍴⍵)↑(1+⍴⍵)↑⍵"
        "(×/⍴⍵)≡≢,⍵" "∧/,⍵∊⍵" "(∊⍵)≡∊⊂⍵" "⍵≡(⍳≢⍴⍵)⍉⍵" "(,⍵)≡,⍪⍵" "(⍴⍵)≡⍴⍵=⍵"
    };
    hold(recipe(ALL, any_shape()), laws);
}

#[test]
fn of_vectors_and_matrices() {
    let laws = laws! {
        "⍵≡↑↓⍵" "n←⌊0.5×≢⍵ ⋄ ⍵≡(n↑⍵)⍪n↓⍵" "(∪⍵)≡(≠⍵)⌿⍵" "⍵≡(⊂⍵⍳⍵)⌷⍵" "(⍳≢⍵)≡⍋(⊂⍋⍵)⌷⍵" "(⍋⍵)≡⍋⍋⍋⍵" "(≢⍵)≡+/{≢⍵}⌸⍵"
        "m←2|⍳≢⍵ ⋄ (m⌿⍵)≡m⌿m⍀m⌿⍵" "⍵≡⊖@(⍳≢⍵)⊖⍵" "⍵≡(3∘⌽⍣¯1)3⌽⍵"
    };
    hold(recipe(EXACT, prop_oneof![vector_shape(), matrix_shape()]), laws);
}

#[test]
fn of_numbers() {
    let laws = laws! {
        "⍵≡--⍵" "⍵≡(×⍵)×|⍵" "(⌈⍵)≡-⌊-⍵" "⍵≡(7|⍵)+7×⌊⍵÷7" "(+/⍵)≡⊃⌽0,+\\⍵" "⍵≡2-⍨/0,+\\⍵" "⍵≡9 9⊥0 9⊤⍵" "(+/|⍵)≡⍵+.××⍵" "(⍵>0)≡~⍵≤0"
        "⎕PP←17 ⋄ ⍵≡2⊃⎕VFI⍕⍵"
    };
    hold(recipe(TAME, vector_shape()), laws);
}
