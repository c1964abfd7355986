//! Each optimisation against the same text compiled with none: the same result, or the same error at the same glyph.

use crate::arrays::*;
use crate::{check, close, shown};
use apl_runtime::__private::apl_plain;
use apl_runtime::{Array, Function, apl};
use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;

macro_rules! both_ways {
    ($($text:literal)*) => { [$(($text, apl!($text), apl_plain!($text))),*] };
}

pub(crate) use both_ways;

#[track_caller]
pub fn agree(cases: u32, pairs: impl Strategy<Value = (Recipe, Recipe)>, programs: &[(&str, Function, Function)]) {
    check(cases, pairs, |(left, right)| same_on(&left.make(), &right.make(), programs));
}

fn same_on(left: &Array, right: &Array, programs: &[(&str, Function, Function)]) -> TestCaseResult {
    for (text, optimized, plain) in programs {
        let (got, wanted) = (optimized.dyadic(left, right), plain.dyadic(left, right));
        let same = match (&got, &wanted) {
            (Ok(got), Ok(wanted)) => close(got, wanted) && fills(got) == fills(wanted),
            (Err(got), Err(wanted)) => got.to_string() == wanted.to_string(),
            _ => false,
        };
        prop_assert!(same, "{text} gave {} for {}", shown(&got), shown(&wanted));
    }
    Ok(())
}

/// The fill item of each empty array inside.
fn fills(array: &Array) -> Vec<Array> {
    match array.depth() {
        _ if array.is_empty() => vec![apl!("⊃array").unwrap()],
        0 | 1 => Vec::new(),
        _ => array.iter().flat_map(|item| fills(&item)).collect(),
    }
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
fn idioms_whose_halves_stand_apart() {
    let programs = both_ways! {
        "i←⍋⍵ ⋄ n←÷⍺ ⋄ n(⍵[i])" "v←,⍵ ⋄ i←⍒v ⋄ n←÷⍺ ⋄ n(v[i])" "v←,⍵ ⋄ i←⍋v ⋄ ⎕IO←0 ⋄ v[i]" "i←⊂⍋⍵ ⋄ n←÷⍺ ⋄ n(i⌷⍵)"
        "⍺{i←⍋⍵ ⋄ 0∊⍺:0 ⋄ ⊃i}⍵" "i←⍒⍵ ⋄ ⎕IO←0 ⋄ 2↑i" "r←⌽⍵ ⋄ n←÷⍺ ⋄ n(⊃r)" "r←,/⍵ ⋄ n←÷⍺ ⋄ n(⊃r)" "i←⍸2⌊⍵ ⋄ n←÷⊃⍺ ⋄ n@i⊢⍵"
        "i←⍸⍵∊⍺ ⋄ n←÷⊃⍺ ⋄ n@i⊢⍵" "i←⍸⍵∊⍺ ⋄ ⎕IO←0 ⋄ 7@i⊢⍵" "all←⍺,⊂⍵ ⋄ n←÷⊃⍺ ⋄ {⍺⌈n⌊⍵}/all" "w←{⍵}⌺3⊢⍵ ⋄ p←⍺ 1 ⋄ p(⌈/w)"
        "(≢⍵)⌽¨⍺ ⍵" "'a'=⍺ ⍵" "(⍺≡⍵)∘.+⍺ ⍵" "{⍵<0:0 ⋄ ⍵+1}¨0.5×⍵" "v←0.5+,⍺ ⋄ {⍵<1:0 ⋄ v[⍵]}¨⍵"
    };
    agree(120, pair(ALL, small_shape()), &programs);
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
fn operands_on_windows() {
    let programs = both_ways! {
        "2{⍵+1000×⍺}/⍵" "¯3{⍺-⍵×2}/⍵" "3{⍺<⍵}⌿⍵" "2{⍺÷⍵}/⍵" "2{⍺ ⍵}/⍵" "3{⍵,⍺}⌿⍵" "k←⊃⍺ ⋄ 2{k⌈⍺-⍵}/⍵" "{⍺,,⍵}⌺3 3⊢⍵"
        "{+/,⍵×3 3⍴0 1}⌺3 3⊢⍵" "{⌈/,⍵×3 3⍴2 0 1}⌺3 3⊢⍵" "{+/0 1 0×⍵}⌺3⊢⍵"
    };
    agree(300, pair(ALL, any_shape()), &programs);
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
        "⍺∧⍵∧(1⌽⍵)∧(2⌽⍺)∧(~3⌽⍵)∧(1⊖⍺)∧(2⊖⍵)∧~3⊖⍺" "⍺≠⍵∨(¯2 2↓0⍪0⍪⍵,0,0)∨~1 ¯1↓0,⍵⍪0" "⍺∧2<⍵+(0 1↓⍵,0)+(¯1 ¯1↓0,0⍪⍵)+1 1↓(⍵⍪0),0"
    };
    const BITS: &[Kind] = &[Kind::Bits, Kind::Bits, Kind::Sparse];
    agree(60, pair(TAME, any_shape()), &programs);
    agree(60, pair(BITS, any_shape()), &programs);
    agree(10, pair(BITS, prop::collection::vec(prop_oneof![1..140usize, Just(128)], 2)), &programs);
    agree(1, pair(BITS, Just(vec![300, 320])), &programs[..8]);
    agree(4, pair(BITS, prop::collection::vec(prop_oneof![200..300usize, Just(256), Just(515)], 2)), &programs[17..]);
}

/// Most are past one block, so that the steps are put off and not run one by one.
#[test]
fn joins_turns_and_selections() {
    let programs = both_ways! {
        "(0,⍵)-⍵,⊃⍺" "s←⍺,⍵ ⋄ (7↓s)=¯7↓s" "⌈/1+¯1100↑⍺,⍵" "⍺≠3↓⍵,'abc'" "(3⌽⍵)⌈¯40⌽⍺" "1⌽⍺⌊⍵" "⍺[⍸⍵>1]" "≢⍸⍺=⍵" "≢(⍵≠0)/⍺" "(⍺+⍵)∊0 2 2.5"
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
        "⊃{⍺,1↓⍵}/(3↑,⍺),⊂⍵" "{⍵⌈⍺}/⍺,⊂1 2" "⊃,/⍵" "⊃⍪/↓⍵" "(⊃⍺)@(⍸⍵=⊃⍵)⊢⍵" "⌽@(⍸⍺≠⍵)⊢⍵"
    };
    agree(120, pair(ALL, any_shape()), &programs);
}

#[test]
fn positions_of_counts() {
    let programs = both_ways! { "⍺[⍸⍵]" "0@(⍸⍺)⊢⍵" };
    agree(150, pair(COUNTS, any_shape()), &programs);
    agree(60, pair(COUNTS, (1025..6000usize).prop_map(|length| vec![length])), &programs);
}

#[test]
fn stacked_ranks() {
    let programs =
        both_ways! { "⍺-⍤1⍤1 2⊢⍵" "⍺×⍤0⍤0 1⊢⍵" "⍺=⍤1 0⍤2 1⊢⍵" "⍺⌈⍤0 1⍤1⍤1 2⊢⍵" "⍺÷⍤0⍤1⍤2⍤¯1 3⊢⍵" "⍺+⍤(⍴⍵)⍤1⍤2⊢⍵" };
    agree(150, pair(EXACT, small_shape()), &programs);
}

/// Lengths and matrices that a plan fuses, around the sizes of its blocks.
fn fused_shape() -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![
        2 => (4096..10_000usize).prop_map(|length| vec![length]),
        2 => prop::collection::vec(64..90usize, 2),
        1 => (3..6usize, 1400..2100usize).prop_map(|(height, width)| vec![height, width]),
        1 => prop::collection::vec(16..20usize, 3),
    ]
}

#[test]
fn joins_and_cuts_within_chains() {
    let programs = both_ways! {
        "⍵⌈(700⍴0),⍺+¯700↓⍵" "⍺-(⍵×2)⍪0.5" "1+(⍺÷⍵)⍪⍵⌈⍺" "⌈/(⍺<⍵)⍪1⍪⍵>0" "(⌊⍵)⌈¯1↓0⍪⍺+⍵" "|(⍺*⍵)⍪⍳3" "t←⍺+⍵ ⋄ (t⍪0)-0⍪t" "2×0⍪⌈\\⍺-⍵"
        "⍵='a'⍪1↓⍵" "⍺≠(1↓⍵)⍪' '" "1+1↓÷⍵" "⍺⌈(1↓⍵⍪0)⌈¯1↓0⍪⍵" "⌊⌿(⍵+1)⍪⌈⌿⍺" "(0 1↓⍵,0)-0 ¯1↓0,⍵" "(1 1↓¯1 ¯1↓⍵)+2 2↓⍵" "⍺⌈1 ¯2↓0,1,⍵⍪0"
        "-1,⍵,1" "⍵=0 1↓⍵,'a'" "⌈/0.5,⍵,⊃⍺" "(3 ¯50↑⍵)×¯3 50↑⍺" "1+2↓0,0 2↓⍵" "2|¯2↑⍵" "1+0 99↓⍵,0" "(⍵>0)/1↓⍺⍪0" "⍵∨~(333⍴0 1)⍪¯333↓⍺"
        "⍺⌈100+⍵" "(⍵+⊃⍺)⌊⍵" "⍵⌈(77⍴0),(⊃⍺)+¯77↓⍵" "⍺⌊(1+1↓⍵)⍪300" "⌈/⍵⌊0⍪0.5+¯1↓⍺×2" "⍺<⍵⌈(5⍴1E4),3E4+5↓⍵" "3⌈⍵+1"
    };
    agree(50, pair(ALL, fused_shape()), &programs);
    agree(2, pair(TAME, long_shape()), &programs);
}

#[test]
fn several_results_and_complex_numbers() {
    let programs = both_ways! {
        "in←2≥|⍵ ⋄ ((⍵×~in)+in×⍺+⍵×⍵)(⍺+in)" "t←⍺×⍵ ⋄ t(t+1)(t>⍺)" "t←⍺-⍵ ⋄ (⌈/t)(|t)⍺ 1" "t←⌊⍵ ⋄ (t=⍺)(t×t)(⊂⍺)((t>0)/⍵)" "t←⍵+1 ⋄ (⌈/,t)(⌊/,t)"
        "(⍺×⍵)÷⍵+4" "(9○⍵×⍺)-11○+⍵" "÷3+⍵×+⍵" "|0J1×⍵-⍺*2" "(1<|⍵)/⍺×⍵" "⌈/|⍵-1⌽⍺" "+/⍺×⍵÷1024" "1+0J1 2∘.×⍵" "⍺=⍵×0J1" "⍵+0J2,1↓⍺" "⌊⍺+⍵×0.5"
        "⍵-(⍵*3)÷9+⍵*2" "1+⍟9+*⍵×0J1" "|(⍵+4)*⍺÷2"
    };
    agree(50, pair(ALL, fused_shape()), &programs[..11]);
    agree(
        20,
        pair(&[Kind::Complex, Kind::Complex, Kind::Digits, Kind::Bits, Kind::Quarters], fused_shape()),
        &programs,
    );
    agree(30, pair(ALL, any_shape()), &programs[..5]);
    agree(2, pair(&[Kind::Complex, Kind::Int(16)], long_shape()), &programs[..5]);
}

#[test]
fn ranks_within_chains() {
    let programs = both_ways! {
        "|⍵-⍤1 0⌈/⍵" "e÷⍤1 0+/e←*1⌊⍵-⍤1 0⌈/⍵" "1+(⍺×⍵)⌊⍤1⌈⌿⍵" "⌈/|⍵-⍤1⍤1 2⊢2↑⍺" "⌊⌿(⌈/⍺)<⍤0 1⊢⍵+1" "2×⍺+⍤0⊢⍵" "-⍵×⍤0 1⊢1 2 3" "~⍵=⍤1 2⊢⍺"
        "1+(⌈/⍉⌈/⍵)-⍤¯1⍤0 2⊢⍵" "0⌈(⍳≢⍵)×⍤¯1⊢⍵" "1+(⌈\\⍵)⌊⍤1 0⊢1 2"
    };
    agree(40, pair(EXACT, fused_shape()), &programs[..7]);
    agree(20, pair(EXACT, fused_shape()), &programs[8..]);
    agree(60, pair(EXACT, any_shape()), &programs);
}

/// Each operand gets vectors of many lengths, some of them empty, and then vectors of one length.
#[test]
fn operands_on_lists() {
    let programs = both_ways! {
        "{10⊥¨¯1+0 1 2∘⍳¨(⊃⍵)(≠⊆⊢)⍵}¨⍵" "{≢¨(⍵∊1 2 'a')⊆⍵}¨⍵" "{(⍵≠⊃⍵)⊆⍵}¨⍵" "{∊⌽¨(⍵=⊃⌽⍵)⊂⍵}¨⍵" "{⊃(⍵≠0)⊆⍵}¨⍵" "{+/¨2↑1↓⌽(~⍵∊3 'b')⊆⍵}¨⍵"
        "{(⍵>1)/⍵}¨⍵" "⍺{⍺,⍵,⊃⍺}¨⍵" "{'<',⍵,'>'}¨⍵" "{0,⍵~1 2}¨⍵" "{⍵∩'abc'}¨⍵" "{3↑⍵}¨⍵" "{¯2↑1↓⍵}¨⍵" "⍺{(≢⍺)↓⍵}¨⍵" "{⍵↑⍨¯1+⍵⍳1}¨⍵" "⍺{(⊃⍺)∊⍵}¨⍵"
        "{⍵≡⌽⍵}¨⍵" "{⍵≢1 0}¨⍵" "{2⊥⍵}¨⍵" "{+\\⍵}¨⍵" "{⌈\\-⍵}¨⍵" "{(+/⍵)(∨/⍵=1)(∧/⍵≠2)}¨⍵" "{⌊/⍵}¨⍵" "{⍸⍵=⊃⍵}¨⍵" "{⎕IO←0 ⋄ {⍸⍵≠1}¨⍵}⍵" "{1⊃⍵,0}¨⍵" "{⍵[2]}¨⍵"
        "{'ab' 'c'[1+⍵=1]}¨⍵" "{⍳≢⍵}¨⍵" "{⍕⊃⍵}¨⍵" "{⎕UCS ⍵}¨⍵" "{⎕C ⍵}¨⍵" "⍺{⍺×⍵}¨⍵" "k←⊃⍺ ⋄ {{k,⍵}¨⍵}¨⍵" "{(⊃⍵),¨⍵}¨⍵" "{(⍵=1)/⍵}⍤1↑⍵" "{⊃⌽⍵[⍋⍵]}¨⍵"
        "{∪⍵}¨⍵" "{(≠⍵)/⍳≢⍵}¨⍵" "{¯2⌽⍵}¨⍵" "⍺{(≢⍺)⊖⍵}¨⍵" "{2≠/⍵}¨⍵" "{¯2-/0,⍵}¨⍵" "{(1 ⎕C 1↑⍵),1↓⍵}¨⍵"
        "⍺~¨⍵" "⍵∩¨⌽⍵" "⍺∊¨⍵" "⍵⍳¨⌽⍵" "(⊂⍳20)∊¨⍵" "{(⍳20)⍳⍵}¨⍵" "(≢¨⍺)⍴¨⊃¨⍵" "(≢¨⍵)/¨'x'" "1⌷¨⍵,¨0" "(1-≢¨⍺)↑¨⍵" "2{⍺,⌽⍵}/⍵" "a←⍺ ⋄ {⌽(1+3|≢⍵)⊃a}¨⍵"
    };
    let cut = apl!("((≢⍵)⍴1,⍺)⊂⍵");
    let cases = (pair(ALL, (40..200usize).prop_map(|length| vec![length])), any::<u64>(), 0..3u8);
    check(100, cases, |((left, right), seed, form)| {
        let mut rng = fastrand::Rng::with_seed(seed);
        // A mark of 2 starts an empty vector too.
        let marks: Vec<u8> = (0..200).map(|_| [1, 0, 0, 0, form][rng.usize(..5)]).collect();
        let list = |recipe: Recipe| {
            let items = apl!("shape⍴items", shape = right.shape.clone(), items = recipe.make()).unwrap();
            if seed % 4 == 0 { apl!("↓10 4⍴items") } else { cut.dyadic(&marks, &items) }.unwrap()
        };
        same_on(&list(left), &list(right.clone()), &programs)
    });
}

#[test]
fn compiled_loops() {
    let programs = both_ways! {
        "⍺{(⍺×⍵)+0.5×⍵-⍺}⍣(≢0)⊢⍵" "⍺{(⍺⌈⍵×0.5)÷1.5⌊|⍵-⍺}⍣(≢0)⊢⍵" "⍺{(0.5+⍵*2)*0.5}⍣(≢0)⊢⍵" "⍺{-(⍺×⍵+0.5)*0.5}⍣(≢0)⊢⍵"
        "⍺{m←⍺<⍵ ⋄ (m×⍵÷2)+⍺×~m}⍣(≢0)⊢⍵" "⍺{(⍵×⍺=⍵)-(⍺≥⍵)×⍵+0.5×⍺≠⍵}⍣(≢0)⊢⍵" "⍺{(⍺≤⍵)×(⍵÷4)×⍺>0}⍣(≢0)⊢⍵"
        "⍺{0.25×(1⌽⍵)+(¯1⌽⍵)+(1⊖⍺)+¯1⊖⍵}⍣(≢0)⊢⍵" "⍺{(⊃⍺)×0.5+⍵×⌈\\⍵-0.5}⍣(≢0)⊢⍵" "⍺{(0.5×⍵)-⍺×1↓⍵⍪2}⍣(≢0)⊢⍵"
        "⍺{t←⍺÷4 ⋄ in←1≥t ⋄ (t×⍵×in)(⍺+in)(1.5-t)}⍣(≢0)⊢⍵" "⍺{t←⍵×0.5 ⋄ (t+1)×t-|2|t}⍣(≢0)⊢⍵"
        "⍺{⍵-(0.5×⌈/⍺)∘.×⌊⌿⍵}⍣(≢0)⊢⍵" "⍺{⍺⌊(⌈/⍵)∘.÷⌈⌿⍺}⍣(≢0)⊢⍵" "⍺{0.5×(⍵÷2)-⍤1 0⌈/⍺}⍣(≢0)⊢⍵" "⍺{⍺+⍵×⍤1⊢0.5+⌊⌿⍺}⍣(≢0)⊢⍵"
    };
    let floats = &[Kind::Quarters, Kind::Quarters, Kind::Fuzzy, Kind::Bits, Kind::Digits];
    agree(40, pair(floats, fused_shape()), &programs);
    agree(30, pair(ALL, fused_shape()), &programs);
    agree(8, pair(&[Kind::Quarters], (4607..4613usize).prop_map(|length| vec![length])), &programs);
    agree(2, pair(&[Kind::Quarters], long_shape()), &programs);
    let complex = both_ways! {
        "c←⍺×0J1 ⋄ {z n←⍵ ⋄ in←2≥|z ⋄ ((z×~in)+in×c+z×z)(n+in)}⍣3⊢(c+⍵)0" "{(1-⍵*2)×-⍵-0.5}⍣2⊢⍺+⍵×0J1"
        "{(|⍵)×⍵+1}⍣2⊢⍺+⍵×0J1"
    };
    agree(30, pair(&[Kind::Complex, Kind::Quarters, Kind::Digits, Kind::Wild], fused_shape()), &complex);
}

#[test]
fn rounded_quotients() {
    let programs = both_ways! {
        "⌊⍵÷4" "⌈⍵÷4" "⌊⍵÷7" "⌈⍵÷1000" "⌊⍵÷128" "⌊⍵÷65536" "⌊⍵÷¯3" "⌈⍵÷0" "⌊⍺÷⍵" "⌈⍵÷⊃⍺" "⌊(⊃⍵)÷⊃⍺" "⌈(⊃⍵)÷⊃⍺"
        "⎕CT←2*¯32 ⋄ ⌊⍵÷⊃⍺"
    };
    agree(600, pair(ALL, any_shape()), &programs);
    agree(2, pair(TAME, long_shape()), &programs);
}

#[test]
fn key_on_rows_and_on_many_groups() {
    let programs = both_ways! {
        "(⍺,⍪⍵){⍺,≢⍵}⌸⍵" "(⍺,⍵,⍪⍺){⍺,⌈/⍵}⌸⍵" "(100|⍳≢⍵){⊂1↓⍵}⌸⍵" "(100|⍳≢⍵){⊂∪⍵}⌸⍺" "(100|⍳≢⍵){⊂(⍵=⊃⍵)/⍵}⌸⍵"
        "(200|⍳≢⍵){⍺,2↑⍵[⍋⍵]}⌸⍵" "{⊂⌽⍵}⌸⍺" "⍺{⊂⊃⍵}⌸⍵" "⍺{⊂⍺,⍵}⌸⍵"
    };
    agree(80, pair(EXACT, (30..700usize).prop_map(|length| vec![length])), &programs);
}

#[test]
fn a_loop_may_narrow_its_state() {
    let programs = both_ways! { "{3×⍵}⍣9⊢⍵+⍺-⍺" "⊃{a b←⍵ ⋄ b(a-b)}⍣4⊢(⍵⌈¯9⌊⍺)(9|⍵)" "⊃{⍺+⍵⌈1⌽⍵}/(⍳3),⊂1000|⍵" };
    agree(40, pair(EXACT, (1020..1100usize).prop_map(|length| vec![length])), &programs);
}
