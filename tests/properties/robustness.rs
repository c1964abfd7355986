//! No primitive or operator panics on any pair of arrays, and every result is well formed.

use crate::arrays::*;
use crate::check;
use apl_runtime::{Array, Function, Result, apl, with_memory_budget};
use proptest::prelude::*;

macro_rules! functions {
    ($($text:literal)*) => { &[$(($text, apl!($text))),*] };
}

#[track_caller]
fn survive(functions: &[(&str, Function)]) {
    let array = || recipe(ALL, prop_oneof![small_shape(), Just(vec![]), (0..5usize).prop_map(|length| vec![length])]);
    check(300, (array(), array()), |(left, right)| {
        let (left, right) = (left.make(), right.make());
        for (text, f) in functions {
            let well_formed = |result: Result<Array>| match result {
                Ok(array) if array.len() > 1000 => true,
                Ok(array) => array.iter().count() == array.len() && format!("{array:?}{array:#}{array}") != "",
                Err(error) => !error.to_string().is_empty(),
            };
            let both = || {
                with_memory_budget(1 << 18, || well_formed(f.monadic(&right)) && well_formed(f.dyadic(&left, &right)))
            };
            prop_assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(both)).unwrap_or(false), "{text}");
        }
        Ok(())
    });
}

#[test]
fn primitives() {
    survive(functions! {
        "+" "-" "×" "÷" "*" "⍟" "|" "⌈" "⌊" "○" "!" "?" "~" "∧" "∨" "⍲" "⍱" "<" "≤" "=" "≥" ">" "≠" "≡" "≢" "⍴" "," "⍪" "⌽" "⊖" "⍉"
        "↑" "↓" "⊂" "⊆" "⊃" "⌷" "⍳" "⍸" "∊" "⍷" "∪" "∩" "⍋" "⍒" "⊤" "⊥" "⌹" "⍕" "⍎" "⊣" "⊢" "⍺/⍵" "⍺⌿⍵" "⍺\\⍵" "⍺⍀⍵"
        "⎕UCS" "⎕C" "⎕VFI" "⎕SIGNAL"
    });
}

#[test]
fn operators() {
    survive(functions! {
        "+/" ",⌿" "×\\" "∨⍀" "⍴¨" "∘.," "∘.÷" "+.×" "∧.=" ",⌸" "{≢⍵}⌸" "↑⍤1" "⌽⍤0 1" ",⍤⍺⊢⍵" "{⊂⍵}⌺⍺⊢⍵" "{+/,⍵}⌺⍺⊢⍵" "0@⍺⊢⍵" "⍺@1⊢⍵"
        "⌽@{⍵=⊃⍵}" "⊥⍣¯1" "⌽⍣¯1" "+\\⍣¯1" "⍸⍣¯1" "⍉⍣¯1"
    });
}

#[test]
fn axes_indices_and_assignments() {
    survive(functions! {
        ",[⍺]⍵" "⍵,[⍺]⍵" "⌽[⍺]⍵" "⊂[⍺]⍵" "↑[⍺]⍵" "↓[⍺]⍵" "+/[⍺]⍵" "+[1]" "↑[1]" "↓[2]" "⌷[2]" "⊂[1]" "⊆[1]" ",[0.5]" "⍺/[1]⍵" "⍺\\[2]⍵"
        "⍵[⍺]" "⍵[⍺;]" "a←⍵ ⋄ a[⍺]←0 ⋄ a" "a←⍵ ⋄ a[;⍺]+←⍺ ⋄ a" "a←⍵ ⋄ (⍺↑a)←1 ⋄ a" "a←⍵ ⋄ (∊a)←⍺ ⋄ a" "a←⍵ ⋄ (⍺⊃a)←⍵ ⋄ a"
        "a←⍵ ⋄ a,←⍺ ⋄ a" "a b←⍵ ⋄ b" "[⍺ ⋄ ⍵]" "⎕PP←⍺ ⋄ ⍕⍵" "⎕CT←⍺ ⋄ ⍵⍳⍵" "⎕RL←⍵ ⋄ ?9"
    });
}
