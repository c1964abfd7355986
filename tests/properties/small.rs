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
fn reductions_that_keep_their_order() {
    let programs = both_ways! {
        "⍺{-/⌽⍵}⍣(≢0)⊢⍵" "⍺{×⌿⌽⍵}⍣(≢0)⊢⍵" "⍺{×/⌽⍵}⍣(≢0)⊢⍵" "⍺{</⌽⍵}⍣(≢0)⊢⍵" "⍺{≠⌿⌽⍵}⍣(≢0)⊢⍵"
    };
    agree(600, pair(ALL, tiny_shape()), &programs);
}

#[test]
fn pairs_that_feed_a_loop() {
    let programs = both_ways! {
        "⊃{a b←⍺ ⋄ (a>b)+a⌈⍵-b}/(⍺,¨⍵),⊂0" "⊃{⍵,⌽⍺}/(⌽⍺,¨⍵),⊂⍬" "⊃{(⊂⍺),⍵}/(⌽⌽⍺,¨⍵),⊂⍬" "{a b←⍵ ⋄ a≡b:0 ⋄ b,a}¨⍺,¨⍵"
        "{2≠≢⍵:⍵ ⋄ 1+⌽⍵}¨⌽⍺,¨⍵" "{a b c←⍵ ⋄ a≡c:b ⋄ c,a}¨⍺,¨⍵,¨⍺" "⍺{{⍵≡⌽⍵:0 ⋄ ⊃1↓⍵}¨⍺,¨⍵}⍣2⊢⍵"
    };
    agree(500, pair(ALL, tiny_shape()), &programs);
    agree(300, unrelated(SIMPLE, SIMPLE), &programs);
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
        "⍺{¯2-/⍵}⍣(≢0)⊢⍵" "⍺{⍺⊥⍵}⍣(≢0)⊢⍵" "⍺{⍺⊤⍵}⍣(≢0)⊢⍵" "⍺{(|,⍺)⊤⍵}⍣(≢0)⊢⍵" "⍺{0 2 3 4⊤⍵-⊃⍺}⍣(≢0)⊢⍵" "⍺{⍺∘.-⍵}⍣(≢0)⊢⍵" "⍺{⍺+.×⍵}⍣(≢0)⊢⍵" "⍺{⍺⌈.+⍵}⍣(≢0)⊢⍵" "⍺{⍺∧.=⍵}⍣(≢0)⊢⍵"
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

/// Most of these loops give up or fail part of the way, and the plain code must then find each variable as it was.
#[test]
fn changes_to_variables() {
    let programs = both_ways! {
        "v←⌽⍵ ⋄ _←{v[⍵]←v[⍵]×v[1] ⋄ v[1]+←1 ⋄ ⌈/v[⍵,1]}¨⍺ ⋄ v"
        "v←⌽⍵ ⋄ 0::v ⋄ _←{v[⍵]←⊃v[1,⍵]×300 ⋄ v[1,1]-←⍵ ⋄ +/⍳⍵}¨⍺ ⋄ ⌽v"
        "v←⍵ ⋄ n←0 ⋄ r←{n+←⍵ ⋄ v,←n ⋄ v[1]←0.5×n ⋄ +/⍳4|⍵}¨⍺ ⋄ r v n"
        "v←⍵ ⋄ 0::v ⋄ r←{v,←⍵,1 ⋄ +/(⍳3)÷⍵}¨⍺ ⋄ r v"
        "v←1000⍴⍵ ⋄ 0::v ⋄ f←{⍵>≢⍺:0 ⋄ v[⍵×1 2]←v[⍵×2 1]+⍺[⍵] ⋄ v[⍵]⌈←⊃(⍳2)÷⍺[⍵]+2 ⋄ ⍺ ∇ ⍵+1} ⋄ _←(,⍺)f 1 ⋄ ⌽v"
        "v←1000⍴⍵ ⋄ old←v ⋄ _←{v[⍵]←⊃⌽v[⍵,9] ⋄ v[⍵+1]←v[1] ⋄ +/⍳2}¨⍺ ⋄ v old"
        "v←⍵ ⋄ r←{v⊢←1⌽v ⋄ v↓⍨←⍵=3 ⋄ +/v=⍵}¨⍺ ⋄ r v"
        "v←⍵ ⋄ r←{old←v ⋄ v[1]←⍵ ⋄ old[1],v[1],⍳2}¨⍺ ⋄ r v"
        "m←4 4⍴⍵ ⋄ 0::m ⋄ _←{p←⍵,2 ⋄ m[⊂p]←m[⊂⌽p] ⋄ m[;⍵]←⌽m[1;] ⋄ m[⍵;1]×←2 ⋄ 0}¨⍺ ⋄ ⍉m"
        "n←0 ⋄ r←⍺{{n+←⍵ ⋄ +/n,1}¨{n×←2 ⋄ +/n,⍵}¨⍺}⍣(≢0)⊢⍵ ⋄ r n"
        "n←⍬ ⋄ f←{⍵≤0:0 ⋄ n,←⍵ ⋄ ⍵=7:≢⊂⍳⍵ ⋄ +/∇¨⍵-1 3} ⋄ r←f¨⍺+5 ⋄ r n"
        "v←⍵ ⋄ r←{v[1]←⍵ ⋄ v⍳⍵,⊃⌽v}¨⍺ ⋄ r v"
    };
    let lists = |kinds, most: usize| recipe(kinds, (0..most).prop_map(|length| vec![length]));
    agree(600, unrelated(COUNTS, SIMPLE), &programs);
    agree(400, (lists(&[Kind::Steps, Kind::Digits, Kind::Bits], 12), lists(ALL, 12)), &programs);
    agree(60, (lists(&[Kind::Digits], 90), lists(SIMPLE, 400)), &programs);
}

#[test]
fn nested_arrays_that_are_never_made() {
    let programs = both_ways! {
        "⍺{∊{⍵↑⍵,2}¨⍺}⍣(≢0)⊢⍵" "⍺{⊃,/⍺{⍺/⍵}¨⊂⍵}⍣(≢0)⊢⍵" "⍺{⊃,/{⍵=1:⍬ ⋄ ⍵=2:'' ⋄ ⍵=3:⍵ ⋄ 2↑⍵}¨⍺}⍣(≢0)⊢⍵"
        "⍺{{≢∪⍵}¨⍺,¨⊂⍵}⍣(≢0)⊢⍵" "⍺{{+/⍺=⊃⍵}∘⌽¨⍺}⍣(≢0)⊢⍵" "⍺{(≢⍵){⍺-≢∪⍵}¨(⊂⍵),¨⍺}⍣(≢0)⊢⍵" "⍺{⌽1,⍵[⊂⍺]}⍣(≢0)⊢⍵"
        "⍺{a←⌽⍵ ⋄ a[⊂⍺]←7 ⋄ ⌽a}⍣(≢0)⊢⍵" "⍺{(0=≡⍵),(1≠≡⍺),≡⍵}⍣(≢0)⊢⍵" "⍺{a b←⍵ ⋄ ⌽⍺,a,b}¨⍺,¨⊂1↑⍵"
        "⍺{⌽⍺⍸⍵}⍣(≢0)⊢⍵" "⍺{(⊃⍋⍵),⊃⍒⍵}⍣(≢0)⊢⍵" "⍺{(⍵⍳⊃⍺),(⊃⍺)∊⌽⍵}⍣(≢0)⊢⍵" "⍺{(3⌊/⍵),¯3+/⍵}⍣(≢0)⊢⍵"
        "⍺{(0 2⍴⍺)⍪1 2⍴⍵}⍣(≢0)⊢⍵" "∊{⌽⍺,⍵}/(↓2 3⍴⍺),⊂⍵"
    };
    agree(1200, unrelated(COUNTS, SIMPLE), &programs);
    // The first two make as many items as a number says.
    agree(600, unrelated(ALL, ALL), &programs[2..]);
}

#[test]
fn hundreds_of_items() {
    let programs = both_ways! {
        "⍺{(⍺×⍵)+1⌽⍵}⍣(≢0)⊢⍵" "⍺{(⌈/⍵),(⌊⌿⍺),+/⍺=⍵}⍣(≢0)⊢⍵" "⍺{(⌈\\⍵)-+\\⍺}⍣(≢0)⊢⍵" "⍺{⍵+.×⍉⍺}⍣(≢0)⊢⍵" "⍺{⍵+.×⌈⌿⍺}⍣(≢0)⊢⍵"
        "⍺{(⍺<⍵)/⍵}⍣(≢0)⊢⍵" "⍺{⌽⍵[⍸⍺>⍵]}⍣(≢0)⊢⍵" "⍺{(⍵⍳⌈/⍵),⍺≡⍵}⍣(≢0)⊢⍵" "⍺{1○*⍵÷¯128}⍣(≢0)⊢⍵" "⍺{(|⍺)*⍵÷64}⍣(≢0)⊢⍵"
        "⍺{1000|⍺-⍵}⍣(≢0)⊢⍵" "⍺{⌽⍵⍪⍺}⍣(≢0)⊢⍵" "{a b←⍵ ⋄ (b-1)(⌽a⌈b)}⍣12⊢⍺ ⍵" "⍺{⍺⍳⍵}⍣(≢0)⊢⍵" "⍺{⌊⍺+⍵÷3}⍣(≢0)⊢⍵"
        "⍺{(1+|⍺)|⍵}⍣(≢0)⊢⍵" "⍺{(1+|4×⍺)|4×⍵}⍣(≢0)⊢⍵" "⍺{⌽⍵[1+(≢⍵)|4×⍺]}⍣(≢0)⊢⍵"
    };
    let shape = prop_oneof![(2..1030usize).prop_map(|length| vec![length]), prop::collection::vec(1..34usize, 2)];
    agree(250, pair(&[Kind::Quarters, Kind::Quarters, Kind::Bits, Kind::Int(8), Kind::Int(32)], shape), &programs);
}

#[test]
fn a_recursion_whose_results_outgrow_small_code() {
    let programs = both_ways! {
        "{⍺=0:0 2⍴0 ⋄ a b c←⍵ ⋄ ((⍺-1)∇ a c b)⍪(a,b)⍪(⍺-1)∇ c b a}" "{⍺=0:⍵ ⋄ (⌽(⍺-1)∇ ⍵),(⍺-1)∇ 1+⍵}"
    };
    for (text, optimized, plain) in &programs {
        assert_eq!(optimized.dyadic(11, [1, 3, 2]).unwrap(), plain.dyadic(11, [1, 3, 2]).unwrap(), "{text}");
    }
}
