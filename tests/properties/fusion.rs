//! Each optimisation against the same text compiled with none: the same result, or the same error at the same glyph.

use crate::arrays::*;
use crate::{check, close, shown};
use apl_runtime::__private::apl_plain;
use apl_runtime::{Function, apl};
use proptest::prelude::*;

macro_rules! both_ways {
    ($($text:literal)*) => { [$(($text, apl!($text), apl_plain!($text))),*] };
}

#[track_caller]
fn agree(cases: u32, pairs: impl Strategy<Value = (Recipe, Recipe)>, programs: &[(&str, Function, Function)]) {
    check(cases, pairs, |(left, right)| {
        let (left, right) = (left.make(), right.make());
        for (text, optimized, plain) in programs {
            let (got, wanted) = (optimized.dyadic(&left, &right), plain.dyadic(&left, &right));
            let same = match (&got, &wanted) {
                (Ok(got), Ok(wanted)) => close(got, wanted),
                (Err(got), Err(wanted)) => got.to_string() == wanted.to_string(),
                _ => false,
            };
            prop_assert!(same, "{text} gave {} for {}", shown(&got), shown(&wanted));
        }
        Ok(())
    });
}

#[test]
fn scalar_chains() {
    let programs = both_ways! {
        "1+⍵×2+⍺×3+⍵" "(⍺-⍵)×⍺+⍵" "⌊0.5+⍺÷⍵" "(⍺⌈⍵)-|⍺⌊-⍵" "(⍺<⍵)∨(⍺=⍵)∧~⍵>0" "3|⍺+⍵*2" "(×⍺)×(|⍵)*0.5" "(⍺∧⍵)+⍺≠⍵"
        "⍺(+×-)⍵" "t←⍺+⍵ ⋄ t×t-1" "sq←{⍵×⍵} ⋄ (sq ⍺)+sq ⍵" "(⍵='a')∨⍺≠⍵" "(⍺+⍵+⍺+⍵)=2" "⌈⍺×⍵÷4" "⎕CT←0 ⋄ (⍺+0)≤⌊⍵" "⎕DIV←1 ⋄ 1+⍺÷⍵"
        "⍺+⍵×⍺" "(⍵×⍵)+⍺×0.5" "0.5+⍺×⍵-⍺" "(⍵>0)/⍵" "(⍺≠⍵)/⍺+1" "⍸(⍺<⍵)∧⍵≠3" "(0=2|⍵)⌿⍺×⍵" "≢(⍺≥⍵)/⍵" "(1↓⍵)-¯1↓⍵" "⍵+(1⌽⍵)+¯1⊖⍺"
        "⌈/⍺-⍵" "⌊⌿|⍺×⍵" "∧/⍺≤⍵" "∨⌿⍺=⍵" "≠/⍺>⍵" "+/⍺=⍵" "+/,⍺<⍵" "⌈/(⌈\\⍵)-⍵" "1+⌊\\⍺+⍵" "≠\\⍺<⍵" "2-/⍺+⍵" "|¯2-/⍵" "+/2</⍵" "1+3⌈/⍵"
    };
    agree(120, pair(ALL, any_shape()), &programs);
    agree(2, pair(TAME, long_shape()), &programs);
}

/// Sums near the limits of a type round differently when regrouped, so these get tamer numbers.
#[test]
fn sums() {
    let programs = both_ways! {
        "+/⍺×⍵÷1024" "+/(⍵-(+/⍵)÷≢⍵)*2" "+⌿⍺+⍵" "+/(⍵>0)/⍵" "(+/÷≢)⍺-⍵" "⌈/+\\⍺-⍵" "(3+/⍵)÷3" "+/|2-/⍵" "⍺+.=⍵" "×/1+⍺<⍵" "(+/⍵×⍵)-+/|⍺"
        "+/⍵×⍳≢⍵" "-/⍺+⍵" "⍺{⌈/⍺ ⍵×2 3}¨⍵"
    };
    agree(120, pair(TAME, any_shape()), &programs);
    agree(1, pair(TAME, long_shape()), &programs);
}

#[test]
fn outer_products() {
    let programs = both_ways! {
        "+/(⍳6)∘.=⍵" "+⌿0=(9↑⍺)∘.|⍵" "∨/⍵∘.=5↑⍺" "⌊/|⍵∘.-7↑⍺" "1+(3↑⍺)∘.×⍵" "+/,(70↑⍵)∘.<⍺" "⌈⌿⍵∘.+⍳3" "+⌿⍵∘.<⍳6"
        "+⌿⍵∘.=20↑⍺" "+/(¯128,127,⍳3)∘.=⍵" "+/(4 10⍴¯9+⍳40)∘.=⍵" "+/'fa'∘.=⍵"
    };
    agree(80, pair(ALL, vector_shape()), &programs);
}

#[test]
fn small_nests_and_idioms() {
    let programs = both_ways! {
        "↑1 ⍵∨.∧3 4=+/,¯1 0 1∘.⊖¯1 0 1∘.⌽⊂⍵" "⊃+/¯1 1⌽¨⊂⍵" "⊃⌈/⍺ ⍵(⌽⍵)" "1 2+⊂⍵" "⊃∨/2 3=⊂⍺+⍵" "a b←⍺ ⍵×2 ⋄ a-b"
        "(~⍺∨1⊖⍵)⍲(⍵>⍺)∧⍵⍱¯1⊖⍺" "(⍺∧~⍵)∨(⍺≤1⊖⍵)∧⍵∧~⍵" "2≠⍺+⍵+1⊖⍵" "⍵[⍋⍵]" "⍵[⍒⍵]" "(⊂⍋⍵)⌷⍵" "⊃⌽⍵" "⊃⍋⍵" "⊃⍒⍵"
    };
    agree(120, pair(ALL, any_shape()), &programs);
    agree(30, pair(&[Kind::Bits, Kind::Sparse], prop::collection::vec(1..140usize, 2)), &programs);
    agree(1, pair(&[Kind::Bits], long_shape()), &programs);
}

#[test]
fn operands_on_all_cells_at_once() {
    let programs = both_ways! {
        "⍺{+/⍵}⌸⍵" "{⍺,≢⍵}⌸⍵" "⍺{⍺(⌈/⍵)}⌸⍵" "⍺{(+/⍵)÷≢⍵}⌸⍵" "⍺{⊃⍵}⌸⍵" "⍺{⊂⍵}⌸⍵" "{≢⍵}⌸⍵" "≢¨(⍺≠⍵)⊆⍵" "+/¨(⍺=⍵)⊂⍵" "{⌊/⍵×2}¨(⍺≠⍵)⊆⍵"
        "{⍵-⌊/⍵}⍤1⊢⍵" "⍺{+/⍺×⍵÷8}⍤1⊢⍵" "{⍵[⍋⍵]}⍤1⊢⍵" "(⌽+\\)⍤1⊢⍵" "{2↑1⌽⍵}⍤1⊢⍵" "⍺(⊣,⊢)⍤1⊢⍵" "{⍵÷≢⍵}⍤¯1⊢⍵"
        "{+/,⍵}⌺3 3⊢⍵" "{⌈/,⍵}⌺2 3⊢⍵" "{+/⍵×1 2 1}⌺3⊢⍵" "{⍵[2;2]-+/,⍵}⌺3 3⊢⍵" "{+/,⍵}⌺(2 2⍴3 3 2 2)⊢⍵" "{∨/⍵}⌺5⊢⍵"
        "⍺(+.×⍤1)⍵÷8" "⍵(⌈.+⍤1 2)⍉⍵" "⍴¨(⍺≠⍵)⊆⍵" "{+/⍵∊1 2}¨(⍺≠⍵)⊆⍵" "⌈/{⍵}⌺3⊢⍵" "{∧/⍵}⌺5⊢4|⍵"
        "{⍵}⌺3 2⊢⍵" "{,1+⍵}⌺(2 2⍴2 3 2 1)⊢⍵" "{⌈/⍵}⌺(⍪3 2)⊢⍵" "{1 2 1+.×⍵}⌺3⊢⍵" "{(,⍵)⌈.-⍳9}⌺3 3⊢⍵" "{⍵[2;2]+.×⍵}⌺3 3⊢⍵" "{v←,⍵ ⋄ 2⊃v[⍋v]}⌺3 3⊢⍵" "{-/⍵}⌺3⊢⍵"
        "⍺{⍵⌈.-⍵}⌸⍵" "{⊃⍒⍵}⍤1⊢⍵" "{⊃⍋⍵}⍤1⊢⍵" "⍒⍤1⊢⍵" "{⍵⍳⊃⌽⍵}⍤1⊢⍵" "(⌈/,)⍤2⊢3 2 2 3⍴⍵" "⍺,¨⍵" "⍵⊥¨⊂2 0 1" "{⌽⍵,1 2}¨⍵" "(⊂1 2 3)⌈.-¨⍵" "{⍵}¨⍵" "{⍵∊1 2}¨⍵" "(3|⍺)↑¨⍵" "{⍵⌈.×⍵}¨⍵" "{+/⍵}⌺10⊢⍵" "+/¨↓⍵" "{⌽1+⍵}¨↓⍵" "⍺{⍺⊥2 0 1}⍤0⊢⍵" "{(≢⍵),⊃⍵}⌸⍵" "2-⍨/⍵" "1+2<⍨⌿⍵"
    };
    agree(100, pair(EXACT, any_shape()), &programs);
}

#[test]
fn scalar_code() {
    let programs = both_ways! {
        "⍺{⍺<⍵:⍺×⍵ ⋄ ⍺-⍵}¨⍵" "{⌊⍵÷3}¨⍵" "⍺{⍺|⍵}¨⍵" "{⍺⌈⍵-1}/⍵" "{⍵×⍵}⍣3⊢⊃⍵" "⍺∘.{⍺=⍵}3↑,⍵" "{(⍵≠0)∧⍵≤1}¨⍵" "{⍵:1 ⋄ 2}¨⍵"
        "{0{⍵<1:⍺ ⋄ (⍺+1)∇⌊⍵÷2}1E6⌊|⍵}¨⍵" "{⍵<2:⍵ ⋄ (∇⍵-1)+∇⍵-2}¨5⌊9↑,⍵" "t←,⍺ ⋄ {t[⍵]+1}¨⍵" "⍺{⍺*⍵}¨⍵" "⍺{(⍺∨⍵)+-⍵}¨⍵" "⍺{⍺+⍵}⍵"
        "{⍵≤1:⍵ ⋄ +/∇¨⍵-1 2}¨5⌊9↑,⍵" "{⍵∊0 1 2.5}¨⍵" "⍺{(1+⍺<⍵)⊃⍺(⍵÷2)}¨⍵" "{3 5 7[⍵]}¨⍵" "{⊃⍵+1 2}¨⍵" "{⍵ 1}¨⍵"
        "t←⍺ ⋄ {+/t×⍵ 1}¨3↑,⍵" "{⍵:⍵-1 2 ⋄ 0}¨⍵" "{+/{⍵×1 2}¨⍵ 3}¨⍵" "{⊃⊂⍵ 2}¨⍵"
        "⍺{(⍺×⍵)-⍵*2}¨⍵" "{7|⍵÷1}¨⍵" "{⌊⍵÷2}⍣≡¨⍵" "⍺{|⍺÷⍵}¨⍵" "k←⊃⍺ ⋄ {⍵⌈k×0.5}¨⍵" "(9↑,⍺)∘.(|⍨)20↑,⍵"
    };
    agree(120, pair(ALL, any_shape()), &programs);
}

#[test]
fn circuits() {
    let programs = both_ways! {
        "v←⍵+(1⊖⍵)+¯1⊖⍵ ⋄ n←v+(1⌽v)+¯1⌽v ⋄ (n=3)∨⍵∧n=4" "n←(⊃+/,¯1 0 1∘.⊖¯1 0 1∘.⌽⊂⍵)-⍵ ⋄ (n∊3 6)∨⍺∧n∊2 3" "(¯1⌽⍵)≠⍺∨1⌽⍵"
        "(70⌽⍺)<¯3⊖65⌽⍵∧2⌽⍺" "+/,2<⍺+(1⌽⍵)+¯2⊖⍵" "⍺×2.5×1=⍵+1⊖⍵" "5≤⊃+/,¯1 0 1∘.{⍺⊖⍵⌽w}¯1 0 1⊣w←⍵" "3=s-⍵∧4=s←{+/,⍵}⌺3 3⊢⍵"
        "~{(3=s)∨⍵[2;2]∧4=s←+/+⌿⍵}⌺3 3⊢⍵" "⍺∧{((+/∊⍵)-2 2⌷⍵)∊2 3}⌺3 3⊢⍵" "⎕IO←0 ⋄ ⍺≠{(4⊃,⍵)<∨/,⍵}⌺3 3⊢⍵" "⍺∨{∧/,⍵}⌺1 5⊢⍵" "7<+/+/{⍵}⌺5 3⊢⍵"
        "⍺∧1⌽2={+/,⍵}⌺3 3⊢⍵" "0<{⍵[4;1]}⌺3 3⊢⍵" "⍺=1<{+/⍵}⌺3⊢⍵" "3<(1⌽⍵)+(2⌽⍵)+(3⌽⍵)+(4⌽⍺)+(5⌽⍵)+⍺+1⊖⍺"
        "⍺∧⍵∨(1↓⍵⍪0)∨(¯1↓0⍪⍵)∨(0 1↓⍵,0)∨0 ¯1↓0,⍵" "⍺≠⍵∧((0 1↓⍵),0)∨0⍪0⍪¯2↓⍵" "⍺∨~⍵∧0⍪1↓⍵" "⍺∧~⍵∨1 ¯1↓0,⍵⍪0" "⍺∧~⍵∨1↓⍵,0" "⍺∨⍵∧0 1↓(~⍵),0"
    };
    const BITS: &[Kind] = &[Kind::Bits, Kind::Bits, Kind::Sparse];
    agree(60, pair(TAME, any_shape()), &programs);
    agree(60, pair(BITS, any_shape()), &programs);
    agree(10, pair(BITS, prop::collection::vec(prop_oneof![1..140usize, Just(128)], 2)), &programs);
    agree(1, pair(BITS, Just(vec![300, 320])), &programs[..8]);
}

/// Most are past one block, so that the steps are put off and not run one by one.
#[test]
fn joins_turns_and_selections() {
    let programs = both_ways! {
        "(0,⍵)-⍵,⊃⍺" "s←⍺,⍵ ⋄ (7↓s)=¯7↓s" "⌈/1+¯1100↑⍺,⍵" "⍺≠3↓⍵,'abc'" "(3⌽⍵)⌈¯40⌽⍺" "1⌽⍺⌊⍵" "⍺[⍸⍵>1]" "⍺[⍸⍵]" "≢⍸⍺=⍵" "≢(⍵≠0)/⍺" "(⍺+⍵)∊0 2 2.5"
        "∨/(,⍵)∊'ab'" "(⍺<⍵)+.=⍵>0" "(⍺⌈⍵)⌊.-⍵" "⌈/(⍵∘.×1 2 3)-1" "(⍵∘.<1 2 3)+.×4 5 6" "(⍵∘.=⍳20)∨.∧20⍴0 1" "1 2 3⌈.+1 0 2∘.×⍵" "0↑⍋⍵" "2↑⍋⍵" "3↑⍒⍵"
        "w←⍵ ⋄ ⊃{⍺⌈w-⍵}/1 2 3" "w←⍵ ⋄ {⍵=w}¨1 2" "{⍺-⍵}/⍺ ⍵ 1" "≢⍺÷⍵" "⍺⌈0,¯1↓⍵" "⍵=(60↓⍵),60↑⍵" "(⍵≠⍵)/⍺" "⍺-⍳≢⍵" "⎕IO←0 ⋄ ⌈/⍵|⍳≢⍵" "(⌈/,≢)⍺÷⍵" "1⊥⍺<⍵" "0+.=⍺|⍵" "(⍺-⍵)⌊.⌈3" "⌈/⍉(40↑,⍺)∘.-,⍵" "⌈/⍺×¨-¨⍵" "⍺⌈.{⍺-2×⍵}⍵"
    };
    let shape = || prop_oneof![3 => (1025..6000usize).prop_map(|length| vec![length]), 1 => prop::collection::vec(32..70usize, 2)];
    agree(60, pair(ALL, shape()), &programs);
    agree(30, pair(ALL, any_shape()), &programs);
    agree(60, pair(ALL, (60..300usize).prop_map(|length| vec![length])), &programs);
}

#[test]
fn scans_in_threads() {
    let programs = both_ways! { "⌈/(⌈\\⍵)-⍵" "⌊/+\\⍺-⍵" "1+⌊\\⍺+⍵" "(⍵>0)/+\\⍵<⍺" "⌈/s-⌊\\s←+\\⍵" };
    agree(3, pair(TAME, (262_144..300_000usize).prop_map(|length| vec![length])), &programs);
}

#[test]
fn an_item_does_not_depend_on_its_neighbours() {
    let programs = both_ways! {
        "{2|1+⌊⍵}¨⍵" "⍺{2|⍺+⌈⍵}¨⍵" "2|1+⌊⍵" "{⌊⍵}¨⍵" "{(⌊⍵)=1+⌊⍵}¨⍵" "{3|1+⌊⍵}⍤1⊢⍵" "{2|1+⌊⍵}¨↓⍵" "(3↑,⍺)∘.{2|⍺×⌊⍵}⍵" "+/,0=2|1+⌊⍵" "{2|(⌊⍵)×3}¨⍵"
    };
    agree(120, pair(&[Kind::Vast, Kind::Vast, Kind::Int(64)], any_shape()), &programs);
    agree(2, pair(&[Kind::Vast], long_shape()), &programs);
}

#[test]
fn changes_in_place() {
    let programs = both_ways! {
        "a←⌽⍵ ⋄ _←{a,←⍵}¨⍺ ⍺ ⋄ a" "a←⌽⍵ ⋄ _←{a⍪⍨←⍵}¨⍺ ⍺ ⋄ a" "a←⌽⍵ ⋄ _←{a↓⍨←⍵}¨1 ¯2 ⋄ a" "a←0(⌽⍵) ⋄ _←{(2⊃a),←⍵}¨⍺ ⍺ ⋄ a"
        "a←0(,⍵) ⋄ _←{(1⊃2⊃a)←⍵}¨⍺ 1 ⋄ a" "a←⌽⍵ ⋄ _←{a∘←⍵+a}¨⍺ 1 ⋄ a" "a←,⍵ ⋄ b←⊃⍺ ⋄ {a[⍵]←b ⋄ a[1],≢a}¨2 1"
        "⊃{⍺,1↓⍵}/(3↑,⍺),⊂⍵" "{⍵⌈⍺}/⍺,⊂1 2" "⊃,/⍵" "⊃⍪/↓⍵" "(⊃⍺)@(⍸⍵=⊃⍵)⊢⍵" "⌽@(⍸⍺≠⍵)⊢⍵" "0@(⍸⍺)⊢⍵"
    };
    agree(120, pair(ALL, any_shape()), &programs);
}

#[test]
fn stacked_ranks() {
    let programs = both_ways! { "⍺-⍤1⍤1 2⊢⍵" "⍺×⍤0⍤0 1⊢⍵" "⍺=⍤1 0⍤2 1⊢⍵" "⍺⌈⍤0 1⍤1⍤1 2⊢⍵" };
    agree(150, pair(EXACT, small_shape()), &programs);
}
