//! The kernels for a few items, and the lengths at which others take over, against definitions that take one item at a
//! time.

use crate::arrays::*;
use crate::check;
use crate::kernels::{opaque, picked, same, scalar_functions_agree};
use apl_runtime::__private::apl_plain;
use apl_runtime::glyphs::*;
use apl_runtime::operators::{inner_product, reduce, scan};
use apl_runtime::primitives::*;
use apl_runtime::{Array, Result};
use proptest::prelude::*;

fn short_shape() -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![6 => 1..19usize, 1 => 31..34usize, 1 => 62..67usize].prop_map(|length| vec![length])
}

#[test]
fn scalar_functions() {
    check(1500, pair(ALL, short_shape()), scalar_functions_agree);
}

#[test]
fn totals() {
    check(400, recipe(TAME, short_shape()), |recipe| {
        let a = recipe.make();
        for f in [&PLUS, &UPSTILE, &DOWNSTILE, &NOT_EQUAL] {
            same(f, reduce(f, &a), reduce(&opaque(f), &a))?;
            same(f, scan(f, &a), scan(&opaque(f), &a))?;
        }
        Ok(())
    });
}

#[test]
fn extremes_put_nan_last() {
    check(60, (1..600usize, 0..700usize, any::<u64>()), |(len, place, seed)| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let floats: Vec<f64> = (0..len).map(|at| if at == place % 300 { f64::NAN } else { rng.f64() }).collect();
        let running = |pick: fn(f64, f64) -> f64| -> Vec<u64> {
            let totals = floats.iter().scan(floats[0], |best, &item| {
                *best = pick(*best, item);
                Some(best.to_bits())
            });
            totals.collect()
        };
        let bits =
            |array: Array| -> Result<Vec<u64>> { Ok(array.to::<Vec<f64>>()?.into_iter().map(f64::to_bits).collect()) };
        let greatest = running(|a, b| if a.total_cmp(&b).is_lt() { b } else { a });
        prop_assert_eq!(apl_plain!("⌈/floats")?.to::<f64>()?.to_bits(), greatest[len - 1]);
        prop_assert_eq!(apl_plain!("⌊/floats")?.to::<f64>()?.to_bits(), running(f64::min)[len - 1]);
        prop_assert_eq!(bits(apl_plain!("⌈\\floats")?)?, greatest);
        prop_assert_eq!(bits(apl_plain!("⌊\\floats")?)?, running(f64::min));
        Ok(())
    });
}

#[test]
fn walks_over_a_matrix() {
    check(600, (recipe(EXACT, prop::collection::vec(1..6usize, 2)), 0..30usize), |(recipe, turn)| {
        let (a, rows, columns) = (recipe.make(), recipe.shape[0], recipe.shape[1]);
        let (items, top, left): (Vec<Array>, _, _) = (a.iter().collect(), turn % rows, turn % columns);
        let expect = |what: &str, got: Result<Array>, shape: [usize; 2], place: &dyn Fn(usize, usize) -> usize| {
            let wanted = picked(&items, (0..shape[0] * shape[1]).map(|at| place(at / shape[1], at % shape[1])))?;
            same(what, got, apl_plain!("shape⍴wanted"))
        };
        let own = [rows, columns];
        expect("reverse", reverse(&a), own, &|row, column| row * columns + columns - 1 - column)?;
        expect("reverse first", reverse_first(&a), own, &|row, column| (rows - 1 - row) * columns + column)?;
        expect("rotate", apl_plain!("turn⌽a"), own, &|row, column| row * columns + (column + turn) % columns)?;
        expect("rotate first", apl_plain!("turn⊖a"), own, &|row, column| (row + turn) % rows * columns + column)?;
        expect("transpose", transpose(&a), [columns, rows], &|row, column| column * columns + row)?;
        let inside = [rows - top, columns - left];
        expect("drop", apl_plain!("top left↓a"), inside, &|row, column| (row + top) * columns + column + left)?;
        expect("take", apl_plain!("inside↑a"), inside, &|row, column| row * columns + column)?;
        expect("column", apl_plain!("⍪a[;1+left]"), [rows, 1], &|row, _| row * columns + left)?;
        expect("diagonal", apl_plain!("⍪1 1⍉a"), [rows.min(columns), 1], &|row, _| row * columns + row)?;
        expect("reshape", apl_plain!("3 5⍴a"), [3, 5], &|row, column| (5 * row + column) % items.len())?;
        expect("join", catenate(&a, &a), [rows, 2 * columns], &|row, column| row * columns + column % columns)?;
        same("squad", apl_plain!("⊃(1+top left)⌷a"), Ok(items[top * columns + left].clone()))
    });
}

#[test]
fn selections_and_repeats() {
    let shape = prop_oneof![short_shape(), (100..700usize).prop_map(|length| vec![length])];
    check(600, (recipe(EXACT, shape), 2..18usize), |(recipe, times)| {
        let (a, len) = (recipe.make(), recipe.shape[0]);
        let (items, mut rng): (Vec<Array>, _) = (a.iter().collect(), fastrand::Rng::with_seed(recipe.seed));
        let mask: Vec<bool> = (0..len).map(|at| at == 0 || rng.bool()).collect();
        let kept: Vec<usize> = (0..len).filter(|&at| mask[at]).collect();
        same("compress", apl_plain!("mask/a"), picked(&items, kept.clone()))?;
        prop_assert_eq!(apl_plain!("¯1+⍸mask")?.to::<Vec<usize>>()?, kept);
        same("repeat", apl_plain!("times/a"), picked(&items, (0..len * times).map(|at| at / times)))?;
        same("tile", apl_plain!("(7+len×times)⍴a"), picked(&items, (0..7 + len * times).map(|at| at % len)))?;
        same(
            "at",
            apl_plain!("a[len]@(⍸mask)⊢a"),
            picked(&items, (0..len).map(|at| if mask[at] { len - 1 } else { at })),
        )?;
        let places: Vec<usize> = (0..times).map(|_| rng.usize(..len)).collect();
        same("index", apl_plain!("a[1+places]"), picked(&items, places.clone()))?;
        prop_assert!(apl_plain!("a[(1+places),len+1]").is_err() && apl_plain!("a[0,1+places]").is_err());
        let swapped = (0..len).map(|at| {
            if at == places[1] {
                places[0]
            } else if at == places[0] {
                places[1]
            } else {
                at
            }
        });
        same("swap", apl_plain!("b←⌽⌽a ⋄ p←1+2↑places ⋄ b[p]←b[⌽p] ⋄ b"), picked(&items, swapped))
    });
}

#[test]
fn order_and_search() {
    check(1200, pair(ALL, short_shape()), |(left, right)| {
        let (a, b) = (ravel(&left.make())?, right.make());
        // Boxed items take none of the short kernels.
        same("grade", apl_plain!("(⍋b),⍒b"), apl_plain!("c←(⊂¨b),¨⊂⊂'xy' ⋄ (⍋c),⍒c"))?;
        same("sort", apl_runtime::apl!("b[⍒b]"), apl_plain!("b[⍒b]"))?;
        same("index of", index_of(&a, &b), apl_plain!("1++/∧\\b∘.{~⍺≡⍵}a"))?;
        same("one", apl_plain!("(b⍳⊂⊃a),(⊂⊃a)∊b"), apl_plain!("m←{⍵≡⊃a}¨b ⋄ (1++/∧\\~m),∨/m"))?;
        same("firsts", unique_mask(&b), apl_plain!("(⍳≢b)=1++/∧\\b∘.{~⍺≡⍵}b"))
    });
}

#[test]
fn intervals_and_bytes() {
    check(100, pair(&[Kind::Digits, Kind::Int(16), Kind::Quarters], short_shape()), |(left, right)| {
        let (a, b) = (left.make(), right.make());
        same("bins", apl_plain!("s←3⍴a ⋄ s[⍋s]⍸b"), apl_plain!("+/b∘.≥3⍴a"))
    });
    check(40, pair(&[Kind::Int(8), Kind::Letters], vector_shape()), |(left, right)| {
        let (a, b) = (left.make(), right.make());
        same("member", apl_plain!("b∊5⍴a"), apl_plain!("∨/b∘.=5⍴a"))
    });
}

#[test]
fn matrix_products() {
    let kinds = &[Kind::Bits, Kind::Digits, Kind::Int(16), Kind::Quarters];
    let side = || prop_oneof![4 => 1..9usize, 1 => 30..50usize];
    let inner = prop_oneof![4 => 1..9usize, 1 => 250..270usize];
    check(100, (pair(kinds, Just(vec![97])), side(), inner, side()), |((left, right), rows, inner, columns)| {
        let (a, b) = (left.make(), right.make());
        let (a, b) = (apl_plain!("rows inner⍴a")?, apl_plain!("inner columns⍴b")?);
        same("sum", inner_product(&PLUS, &TIMES, &a, &b), apl_plain!("(↓a)∘.{+/⍺×⍵}↓⍉b"))?;
        same("least", inner_product(&DOWNSTILE, &PLUS, &a, &b), apl_plain!("(↓a)∘.{⌊/⍺+⍵}↓⍉b"))
    });
}

#[test]
fn grades_by_digits() {
    check(10, (4096..9000usize, 13..33u32, any::<u64>()), |(len, bits, seed)| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let keys: Vec<i64> = (0..len).map(|_| rng.i64(0..1 << bits) - (1 << (bits - 1))).collect();
        let mut wanted: Vec<usize> = (1..=len).collect();
        wanted.sort_by_key(|&at| keys[at - 1]);
        prop_assert!(apl_plain!("⍋keys")?.to::<Vec<usize>>()? == wanted);
        Ok(())
    });
}
