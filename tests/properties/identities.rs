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

#[test]
fn of_assignment_to_cells() {
    let laws = laws! {
        "c←⍵ ⋄ c[⌽⍳≢⍵;]←⍵ ⋄ c≡⊖⍵"
        "c←⍵ ⋄ m←2|⍳≢⍵ ⋄ (m⌿c)←m⌿⊖⍵ ⋄ (((~m)⌿c)≡(~m)⌿⍵)∧(m⌿c)≡m⌿⊖⍵"
        "c←⍵ ⋄ m←⍵>0 ⋄ ((,m)/,c)←0 ⋄ c≡⍵⌊0"
        "c←⍵ ⋄ c[(⍳≢⍵),⍳≢⍵;]+←⍵⍪⍵ ⋄ c≡⍵+⍵+⍵"
        "c←⍵>0 ⋄ c[⌽⍳≢⍵;]<←⍵<1 ⋄ c≡(⍵>0)<⊖⍵<1"
        "c←,⍵>0 ⋄ c[(⍳≢c),⍳≢c]≠←1 ⋄ c≡,⍵>0"
    };
    hold(recipe(TAME, matrix_shape()), laws);
}

#[test]
fn of_rows() {
    let laws = laws! {
        "b←⍵>0 ⋄ (,<\\b)≡∊<\\¨↓b" "b←⍵>0 ⋄ (,⍲\\b)≡∊⍲\\¨↓b" "b←⍵>0 ⋄ (,≠\\b)≡∊≠\\¨↓b"
        "n←⍵,1 ⋄ (-/n)≡{⍺-⍵}/n" "n←⍵⍪1 ⋄ (-⌿n)≡{⍺-⍵}⌿n" "n←1+((≢⍵),90)↑3|⌊⍵ ⋄ (×/n)≡{⍺×⍵}/n" "t←((≢⍵),3)↑⍵ ⋄ (⌊/t)≡{⍺⌊⍵}/t"
        "b←,⍵>0 ⋄ n←3|⍳≢b ⋄ (n/b)≡3=n/3×b" "b←⍵>0 ⋄ n←3|⍳≢b ⋄ (n⌿b)≡3=n⌿3×b" "b←,⍵>0 ⋄ (b∧⌽b)≡b\\b/⌽b"
        "b←⍵>0 ⋄ v←1=2|⍳≢b ⋄ (v∨.∧b)≡0<v+.×3×b" "(+⌿⍵>0)≡3÷⍨+⌿3×⍵>0"
        "b←⍵>0 ⋄ (⍋b)≡⍋3×b" "b←⍵>0 ⋄ (b⍳⊖b)≡(3×b)⍳⊖3×b" "b←⍵>0 ⋄ b[⌽⍳≢b;]≡⊖b"
        "a←⍵,[0.5]-⍵ ⋄ (2 1 3⍉a)≡⍵,[1.5]-⍵" "a←⍵,[0.5]-⍵ ⋄ (⍉a)≡(⍉⍵),[2.5]-⍉⍵" "a←⍵,[2.5]-⍵ ⋄ a[;;2]≡-⍵"
    };
    hold(recipe(TAME, matrix_shape()), laws);
}

#[test]
fn of_whole_floats() {
    let laws = laws! {
        "n←⌊⍵ ⋄ f←0.5+n-0.5 ⋄ (f⍳⌽f)≡n⍳⌽n" "n←⌊⍵ ⋄ f←0.5+n-0.5 ⋄ (≠f)≡≠n" "n←⌊⍵ ⋄ ∧/n∊0.5+n-0.5"
        "n←⌊⍵ ⋄ f←(0.5+n-0.5),0.5 ⋄ (≠f)≡(≠n),1" "⍵≡⍵[0.5+¯0.5+⍳≢⍵]"
        "f←(⍳99+0×≢⍵),2147483648 2147483647.0000001 ¯2147483648 2147483647 ⋄ (¯4↑f⍳f)≡100 101 102 101"
    };
    hold(recipe(TAME, vector_shape()), laws);
}

#[test]
fn of_thin_matrices() {
    let shapes = (1..34usize, 1..200usize).prop_map(|(rows, columns)| vec![rows, columns]);
    let laws = laws! { "(,⍉⍵)≡(,⍵)[,(⍳⊃⌽⍴⍵)∘.+(⊃⌽⍴⍵)×¯1+⍳≢⍵]" "⍵≡⍉⍉⍵" };
    hold(recipe(EXACT, shapes), laws);
}

#[test]
fn of_sparse_masks() {
    let shapes = (4000..300_000usize).prop_map(|len| vec![len]);
    let laws = laws! { "p←∪(997×⍳⌊997÷⍨≢⍵),≢⍵ ⋄ m←(≢⍵)⍴0 ⋄ m[p]←1 ⋄ (p≡⍸m)∧⍵[p]≡m/⍵" };
    hold(recipe(TAME, shapes), laws);
}

#[test]
fn of_changes_in_a_loop() {
    let laws = laws! {
        "n←40↑⌊⍵ ⋄ v←n ⋄ _←{v[⍵×⍳4]+←⍵ ⋄ 0}¨⍳10 ⋄ v≡n+(⍳10)+.×+/[2]((⍳10)∘.×⍳4)∘.=⍳40"
        "n←9↑⌊⍵ ⋄ v←n ⋄ _←{v[2 2 3 9]+←⍵ ⋄ 0}¨⍳10 ⋄ v≡n+55×0 2 1 0 0 0 0 0 1"
    };
    hold(recipe(TAME, vector_shape()), laws);
}

#[test]
fn of_reductions_along_middling_rows() {
    let shapes = (60..90usize, 60..300usize).prop_map(|(rows, columns)| vec![rows, columns]);
    let laws = laws! { "n←⌊⍵ ⋄ (+/1+n×2)≡+⌿⍉1+n×2" "(⌈/⍵-⌽⍵)≡⌈⌿⍉⍵-⌽⍵" "(∧/⍵<99+|⌽⍵)≡∧⌿⍉⍵<99+|⌽⍵" };
    hold(recipe(TAME, shapes), laws);
}
