//! Small code, states and hoisting against the same text with no optimisation. `⍣(≢0)` is a loop of one round.

use crate::arrays::*;
use crate::fusion::{agree, both_ways};
use apl_runtime::__private::apl_plain;
use apl_runtime::apl;
use proptest::prelude::*;

const COUNTS: &[Kind] = &[Kind::Bits, Kind::Digits, Kind::Steps, Kind::Steps];
const SIMPLE: &[Kind] = &[Kind::Bits, Kind::Digits, Kind::Steps, Kind::Int(16), Kind::Quarters, Kind::Letters];

fn tiny_shape() -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![
        2 => Just(vec![]),
        3 => prop::collection::vec(0..5usize, 1),
        2 => prop::collection::vec(5..140usize, 1),
        3 => prop::collection::vec(0..5usize, 2..4),
    ]
}

/// Two arrays whose shapes have nothing to do with each other.
fn unrelated(left: &'static [Kind], right: &'static [Kind]) -> impl Strategy<Value = (Recipe, Recipe)> {
    (recipe(left, tiny_shape()), recipe(right, tiny_shape()))
}

#[test]
fn scalar_functions() {
    let programs = both_ways! {
        "⍺{⍺+⍵}⍣(≢0)⊢⍵" "⍺{⍺-⍵}⍣(≢0)⊢⍵" "⍺{⍺×⍵}⍣(≢0)⊢⍵" "⍺{⍺÷⍵}⍣(≢0)⊢⍵" "⍺{⍺|⍵}⍣(≢0)⊢⍵" "⍺{⍺⌈⍵}⍣(≢0)⊢⍵"
        "⍺{⍺⌊⍵}⍣(≢0)⊢⍵" "⍺{⍺*⍵}⍣(≢0)⊢⍵" "⍺{⍺∧⍵}⍣(≢0)⊢⍵" "⍺{⍺∨⍵}⍣(≢0)⊢⍵" "⍺{⍺=⍵}⍣(≢0)⊢⍵" "⍺{⍺≠⍵}⍣(≢0)⊢⍵"
        "⍺{⍺<⍵}⍣(≢0)⊢⍵" "⍺{⍺≤⍵}⍣(≢0)⊢⍵" "⍺{⍺≥⍵}⍣(≢0)⊢⍵" "⍺{⍺>⍵}⍣(≢0)⊢⍵" "⍺{⍺⍲⍵}⍣(≢0)⊢⍵" "⍺{-⍵}⍣(≢0)⊢⍵" "⍺{|⍵}⍣(≢0)⊢⍵"
        "⍺{~⍵}⍣(≢0)⊢⍵" "⍺{⌊⍵}⍣(≢0)⊢⍵" "⍺{⌈⍵}⍣(≢0)⊢⍵" "⍺{×⍵}⍣(≢0)⊢⍵" "⍺{÷⍵}⍣(≢0)⊢⍵" "⍺{7|⍵}⍣(≢0)⊢⍵" "⍺{⍵*0.5}⍣(≢0)⊢⍵"
        "⍺{2|1+⍺×⍵×⍵}⍣(≢0)⊢⍵" "⍺{(⍺<⍵)∨~⍺=⍵*2}⍣(≢0)⊢⍵" "⍺{(|⍺)⌊-⍵+1}⍣(≢0)⊢⍵" "⍺{(⍺≥⍵)∧⍺≠⍵}⍣(≢0)⊢⍵"
        "⍺{2|(⍺÷⍵)×3*37}⍣(≢0)⊢⍵" "⎕CT←0 ⋄ ⍺{(⍺=⍵)+⌊⍵}⍣(≢0)⊢⍵" "⍺{2|⍵-⍺×⍵+⍵}⍣9⊢⍵" "⍺{⍵+⍺×⍵}⍣40⊢⍵"
    };
    agree(1500, pair(ALL, tiny_shape()), &programs);
}

#[test]
fn structure() {
    let programs = both_ways! {
        "⍺{⍺,⍵}⍣(≢0)⊢⍵" "⍺{⍺⍪⍵}⍣(≢0)⊢⍵" "⍺{⍺⍴⍵}⍣(≢0)⊢⍵" "⍺{⍺↑⍵}⍣(≢0)⊢⍵" "⍺{⍺↓⍵}⍣(≢0)⊢⍵" "⍺{⍺⌽⍵}⍣(≢0)⊢⍵"
        "⍺{⍺⊖⍵}⍣(≢0)⊢⍵" "⍺{⍺/⍵}⍣(≢0)⊢⍵" "⍺{⍺⌿⍵}⍣(≢0)⊢⍵" "⍺{⌽⍵}⍣(≢0)⊢⍵" "⍺{⊖⍵}⍣(≢0)⊢⍵" "⍺{⍉⍵}⍣(≢0)⊢⍵" "⍺{⍪⍵}⍣(≢0)⊢⍵"
        "⍺{∊⍵}⍣(≢0)⊢⍵" "⍺{(⍴⍵),≢⍺}⍣(≢0)⊢⍵" "⍺{⍳⍺}⍣(≢0)⊢⍵" "⍺{⍸⍺}⍣(≢0)⊢⍵" "⍺{1+⍺ ⍵}⍣(≢0)⊢⍵" "⍺{(⊃⍵),⊃⌽⍺}⍣(≢0)⊢⍵"
        "⍺{⌽⍺⌷⍵}⍣(≢0)⊢⍵" "⍺{⌽⍺⊃⍵}⍣(≢0)⊢⍵" "⍺{⌽⍵[⍺]}⍣(≢0)⊢⍵" "⍺{⌽⍵[⍺;]}⍣(≢0)⊢⍵" "⍺{⌽⍵[;⍺]}⍣(≢0)⊢⍵"
        "⍺{⌽⍵[⍺;1;⍺]}⍣(≢0)⊢⍵" "⍺{a←⌽⍵ ⋄ a[⍺]←⍺ ⋄ a}⍣(≢0)⊢⍵" "⍺{a←⌽⍵ ⋄ a[;⍺]←2.5 ⋄ a}⍣(≢0)⊢⍵"
        "⍺{a←⌽⍵ ⋄ a[⍺]+←⍺ ⋄ a}⍣(≢0)⊢⍵" "⍺{a←⌽⍵ ⋄ (⍺⌷a)←300 ⋄ a}⍣(≢0)⊢⍵" "⍺{⌽(9@⍺)⍵}⍣(≢0)⊢⍵" "⍺{(-@⍺)⍵}⍣(≢0)⊢⍵"
        "⍺{(0@(⍸⍺))⍵}⍣(≢0)⊢⍵" "⍺{a b←⍵ ⋄ b,a}⍣(≢0)⊢⍵" "⎕IO←0 ⋄ ⍺{⍵[⍺],⍳≢⍺}⍣(≢0)⊢⍵"
    };
    agree(2500, unrelated(COUNTS, SIMPLE), &programs);
    agree(500, pair(SIMPLE, tiny_shape()), &programs);
}

#[test]
fn searches() {
    let programs = both_ways! {
        "⍺{⍺⍳⍵}⍣(≢0)⊢⍵" "⍺{⍺∊⍵}⍣(≢0)⊢⍵" "⍺{⍺~⍵}⍣(≢0)⊢⍵" "⍺{⍺∩⍵}⍣(≢0)⊢⍵" "⍺{∪⍵}⍣(≢0)⊢⍵" "⍺{⍺≡⍵}⍣(≢0)⊢⍵"
        "⍺{⍵≢⌽⍵}⍣(≢0)⊢⍵" "⍺{⍋⍵}⍣(≢0)⊢⍵" "⍺{⍒⍵}⍣(≢0)⊢⍵" "⍺{⌽⍵[⍋⍵]}⍣(≢0)⊢⍵" "⎕IO←0 ⋄ ⍺{(⍺⍳⍵),⍸⍺∊⍵}⍣(≢0)⊢⍵"
    };
    agree(1500, unrelated(SIMPLE, SIMPLE), &programs);
    agree(1000, unrelated(ALL, ALL), &programs);
    agree(500, pair(ALL, tiny_shape()), &programs);
}

#[test]
fn operators() {
    let programs = both_ways! {
        "⍺{+/⍵}⍣(≢0)⊢⍵" "⍺{+⌿⍵}⍣(≢0)⊢⍵" "⍺{⌈/⍵}⍣(≢0)⊢⍵" "⍺{⌊⌿⍵}⍣(≢0)⊢⍵" "⍺{∧/⍵}⍣(≢0)⊢⍵" "⍺{∨⌿⍵}⍣(≢0)⊢⍵"
        "⍺{×/⍵}⍣(≢0)⊢⍵" "⍺{-/⍵}⍣(≢0)⊢⍵" "⍺{+\\⍵}⍣(≢0)⊢⍵" "⍺{⌊\\⍵}⍣(≢0)⊢⍵" "⍺{∨\\⍵}⍣(≢0)⊢⍵" "⍺{2-/⍵}⍣(≢0)⊢⍵"
        "⍺{¯2-/⍵}⍣(≢0)⊢⍵" "⍺{⍺⊥⍵}⍣(≢0)⊢⍵" "⍺{⍺∘.-⍵}⍣(≢0)⊢⍵" "⍺{⍺+.×⍵}⍣(≢0)⊢⍵" "⍺{⍺⌈.+⍵}⍣(≢0)⊢⍵" "⍺{⍺∧.=⍵}⍣(≢0)⊢⍵"
        "⍺{⍺-⍤1⊢⍵}⍣(≢0)⊢⍵" "⍺{⍺×⍤0 1⊢⍵}⍣(≢0)⊢⍵" "⍺{⍺-⍤1⍤1 2⊢⍵}⍣(≢0)⊢⍵" "⍺{⍺{⍺,+/⍵}⍤¯1⊢⍵}⍣(≢0)⊢⍵"
        "⍺{{⍵<2:⍵ ⋄ +/⍳3⌊⍵}¨⍵}⍣(≢0)⊢⍵" "⍺{⍺∘.{+/⍺,⍵}⍵}⍣(≢0)⊢⍵" "⍺{{⍺-+/⍵,1}/⍵}⍣(≢0)⊢⍵" "⍺{{+/⍵×⍵}¨⍺∘,¨⍵}⍣(≢0)⊢⍵"
        "⍺{↑⍺{⍵,⍺=⍵}¨⍵}⍣(≢0)⊢⍵" "⍺{{⌈/⍵,1}¨↓⍵}⍣(≢0)⊢⍵"
    };
    agree(1500, unrelated(SIMPLE, SIMPLE), &programs);
    agree(1000, pair(EXACT, tiny_shape()), &programs);
}

#[test]
fn states_and_calls() {
    let programs = both_ways! {
        "{a b←⍵ ⋄ (b,1)(1↓a)}⍣3⊢⍺ ⍵" "{a b←⍵ ⋄ b(a+b)}⍣(≢⍺)⊢⍵" "⊃{a b←⍺ ⋄ c d←⍵ ⋄ (c+a)(d,b)}/(⍺,¨⍵),⊂0 ⍬"
        "⊃{(⊃⍺)+(2⊃⍺)×⍵}/(⍺,¨⍵),⊂1 2" "{a n←⍵ ⋄ n=0:⍵ ⋄ ∇(⌽a+1)(n-1)}⍵(≢⍺)" "{a n←⍵ ⋄ (a,n)(n+1)}⍣{300≤2⊃⍺}⍵(≢⍺)"
        "⍺{a b←⍵ ⋄ a-b}¨↓⍵" "f←{1≥≢⍵:⍵ 0 ⋄ a n←∇1↓⍵ ⋄ (a,⊃⍵)(n+1)} ⋄ a n←f ⍵ ⋄ n,a"
        "{1≥≢⍵:⍵ ⋄ p←⊃⍵ ⋄ (∇(⍵<p)/⍵),((⍵=p)/⍵),∇(⍵>p)/⍵},⍵" "{1↓⍵⌈⌽⍵}⍣≡⍵" "v←⍺ ⋄ {a b←⍵ ⋄ m←2×v+1 ⋄ (m+1)(m-2)}⍣2⊢⍵" "{r←⍳≢⍵ ⋄ +/⍵×r}¨⍺ ⍵ ⍺"
        "v←⍵ ⋄ {⍵=3:+/v÷⌽v ⋄ ⍵}¨⍺" "v←⌽⍵ ⋄ _←{v[⍵,1]←v[1,⍵]×2 ⋄ 0}¨⍺ ⋄ v"
        "v←⌽⍵ ⋄ old←v ⋄ _←{(⍵ 1⌷v)←⊃⌽⍵,1.5 ⋄ 0}¨⍺ ⋄ v old"
    };
    agree(1000, unrelated(COUNTS, SIMPLE), &programs);
    agree(500, pair(EXACT, tiny_shape()), &programs);
}
