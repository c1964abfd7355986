//! Vectors that lie end to end in one buffer, against the same vectors with a block each.

use crate::arrays::*;
use crate::check;
use crate::kernels::same;
use apl_runtime::__private::apl_plain;
use apl_runtime::{Array, Result, apl};
use proptest::prelude::*;

/// An item that no list can hold keeps the others apart.
fn apart(list: &Array) -> Result<Array> {
    apl_plain!("{0=≢⍵:⍵ ⋄ 1↓(⊂2 2⍴1),⍵}list")
}

#[test]
fn a_list_acts_as_its_vectors_do() {
    check(150, (recipe(&EXACT[..10], vector_shape()), any::<u64>()), |(recipe, seed)| {
        let (a, mask) = (recipe.make(), Recipe { kind: Kind::Bits, shape: recipe.shape, seed }.make());
        for list in [apl_plain!("mask⊆a")?, apl_plain!("mask⊂a")?, apl_plain!("↓((⌊3÷⍨≢a),3)⍴a")?] {
            let boxed = apart(&list)?;
            macro_rules! alike {
                ($($text:literal)*) => {$(
                    same($text, apl!($text).monadic(&list), apl_plain!($text).monadic(&boxed))?;
                    same($text, apl!($text).monadic(&boxed), apl_plain!($text).monadic(&boxed))?;
                )*};
            }
            alike! {
                "≢¨⍵" "⊃¨⍵" "⌽¨⍵" "⌽⍵" "1⌽⍵" "∊⍵" "↑⍵" "⊃,/⍵" "∪⍵" "⍵⍳⌽⍵" "⍋⍵" "⍵≡¨⌽⍵" "⍵=⍵" "-⍵" "⍵×2" "⌈/¨⍵" "⍵,⍵" "⍵,¨⌽⍵" "1↓⍵"
                "{⍵[⍋⍵]}¨⍵" "{⍺(≢⍵)}⌸⍵" "⍵,⊂'ab'" "(⊂1 2)@1⊢⍵" "⍵+⍳≢⍵" "(3|⍳≢⍵)/⍵"
            }
        }
        Ok(())
    });
}

/// Short vectors, of the first kind up to some place and then of any of the kinds.
fn vectors(kinds: &'static [Kind]) -> impl Strategy<Value = Vec<Array>> {
    let some =
        |kinds: &'static [Kind]| prop::collection::vec(recipe(kinds, (0..4usize).prop_map(|len| vec![len])), 0..30);
    (some(&kinds[..1]), some(kinds)).prop_map(|(alike, any)| alike.iter().chain(&any).map(Recipe::make).collect())
}

#[test]
fn results_keep_their_types_as_they_are_gathered() {
    for kinds in [&EXACT[..7], &EXACT[7..], &EXACT[8..10], ALL] {
        check(100, vectors(kinds), |items| {
            let at = |at: Array| Ok(items[at.to::<usize>()?].clone());
            let gathered = Array::from_iter(0..items.len() as i32).map(at)?;
            for (got, wanted) in gathered.iter().zip(&items) {
                prop_assert_eq!(format!("{got:?}"), format!("{wanted:?}"));
            }
            Ok(())
        });
    }
}

#[test]
fn an_empty_vector_of_floats_does_not_round_the_integers_after_it() {
    let all = apl_plain!("{⍵=1:0 0/0.5 1.5 ⋄ ,⍵+2*60}¨⍳20").unwrap();
    assert_eq!(apl_plain!("2|⊃3⊃all").unwrap().to::<i64>().unwrap(), 1);
}

#[test]
fn vectors_of_several_types_are_found_and_ordered_by_value() {
    const SMALL: &[Kind] = &[Kind::Bits, Kind::Steps, Kind::Int(16)];
    for kinds in [SMALL, &EXACT[8..10], ALL] {
        check(60, (vectors(kinds), vectors(kinds)), |(known, queries)| {
            prop_assume!(!known.is_empty() && !queries.is_empty());
            let (a, b) = (Array::from_iter(known), Array::from_iter(queries));
            same("positions", apl_plain!("a⍳b"), apl_plain!("1++/∧\\~b∘.≡a"))?;
            same("classes", apl_plain!("{⊃⍵}⌸a"), apl_plain!("⍸1=+/(a∘.≡a)∧∘.≥⍨⍳≢a"))?;
            same("one", apl_plain!("a⍳⊂⊃b"), apl_plain!("⊃a⍳b"))?;
            same("few", apl_plain!("a∊2↑b"), apl_plain!("∨/a∘.≡2↑b"))?;
            same("joined", apl_plain!("⊃,/a(⌽¨b)a"), apl_plain!("a,(⌽¨b),a"))?;
            same("groups", apl!("(3|⍳≢a){⊂⍵}⌸a"), apl_plain!("(3|⍳≢a){⊂⍵}⌸a"))?;
            same("pairs", apl_plain!("(2↑¨a)⍳2↑¨b"), apl_plain!("1++/∧\\~(2↑¨b)∘.≡2↑¨a"))?;
            same("grade", apl_plain!("⍋a"), apl_plain!("⍋a,⍪⍳≢a"))
        });
    }
}

#[test]
fn an_outer_product_of_vectors_acts_as_its_pairs_do() {
    for kinds in [&EXACT[..3], &EXACT[..7], ALL] {
        check(25, (vectors(kinds), vectors(kinds), 1..200), |(left, right, rows)| {
            prop_assume!(!left.is_empty() && !right.is_empty());
            let (a, b) = (Array::from_iter(left), Array::from_iter(right));
            let (a, b) = (apl_plain!("rows⍴a")?, apl_plain!("((≢b)⌈2×rows-100)⍴b")?);
            let (lefts, rights) = (apl_plain!("(≢b)/⍪a")?, apl_plain!("((≢a),≢b)⍴b")?);
            same("joined", apl!("a∘.,b"), apl_plain!("lefts{⍺,⍵}¨rights"))?;
            same("equal", apl!("(2↑¨a)∘.=2↑¨b"), apl_plain!("lefts{(2↑⍺)=2↑⍵}¨rights"))?;
            same("counts", apl!("a∘.{(≢⍺)-≢⍺∩⍵}b"), apl_plain!("lefts{(≢⍺)-≢⍺∩⍵}¨rights"))?;
            same("vectors", apl!("a∘.{⍵,⌽⍺}b"), apl_plain!("lefts{⍵,⌽⍺}¨rights"))
        });
    }
}
