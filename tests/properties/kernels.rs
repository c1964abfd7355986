//! Each vector kernel against a definition that takes one item at a time.

use crate::arrays::*;
use crate::{check, close, shown};
use apl_runtime::__private::apl_plain;
use apl_runtime::glyphs::*;
use apl_runtime::operators::{
    inner_product, outer_product, reduce, reduce_first, scan, scan_first, windows, windows_first,
};
use apl_runtime::primitives::*;
use apl_runtime::{Array, Function, Result};
use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;

/// The same function, hidden from every fast path.
pub fn opaque(f: &'static Function<'static>) -> Function<'static> {
    Function::new(|left, right| left.map_or_else(|| f.monadic(right), |left| f.dyadic(left, right)))
}

pub fn same(what: impl std::fmt::Debug, got: Result<Array>, wanted: Result<Array>) -> TestCaseResult {
    let agree = match (&got, &wanted) {
        (Ok(got), Ok(wanted)) => close(got, wanted),
        (got, wanted) => got.is_err() && wanted.is_err(),
    };
    prop_assert!(agree, "{what:?} gave {} for {}", shown(&got), shown(&wanted));
    Ok(())
}

pub fn picked(items: &[Array], positions: impl IntoIterator<Item = usize>) -> Result<Array> {
    Ok(positions.into_iter().map(|at| &items[at]).collect())
}

/// Each scalar function on a whole pair of arrays, against the same on each of their items.
pub fn scalar_functions_agree((left, right): (Recipe, Recipe)) -> TestCaseResult {
    let dyadic = [
        &PLUS,
        &MINUS,
        &TIMES,
        &DIVIDE,
        &STILE,
        &UPSTILE,
        &DOWNSTILE,
        &STAR,
        &LOG,
        &CIRCLE,
        &AND,
        &OR,
        &NAND,
        &NOR,
        &LESS,
        &LESS_OR_EQUAL,
        &EQUAL,
        &GREATER_OR_EQUAL,
        &GREATER,
        &NOT_EQUAL,
    ];
    let monadic = [&MINUS, &TIMES, &DIVIDE, &STILE, &UPSTILE, &DOWNSTILE, &STAR, &LOG, &TILDE, &CIRCLE];
    let (a, b) = (left.make(), right.make());
    prop_assume!(!b.is_empty());
    for f in dyadic {
        same(f, f.dyadic(&a, &b), a.zip(&b, |x, y| f.dyadic(x, y)))?;
        same(f, f.dyadic(&b, &a), b.zip(&a, |x, y| f.dyadic(x, y)))?;
    }
    same("parity", STILE.dyadic(2, &b), b.map(|x| STILE.dyadic(2, x)))?;
    monadic.into_iter().try_for_each(|f| same(f, f.monadic(&b), b.map(|x| f.monadic(x))))
}

#[test]
fn scalar_functions() {
    check(300, pair(ALL, vector_shape()), scalar_functions_agree);
}

#[test]
fn reductions_and_products() {
    check(150, recipe(TAME, any_shape()), |recipe| {
        let (a, width) = (recipe.make(), [3, 7, 8, 20, 30][recipe.seed as usize % 5]);
        prop_assume!(!a.is_empty());
        for f in [&PLUS, &MINUS, &UPSTILE, &DOWNSTILE, &NOT_EQUAL, &EQUAL, &LESS] {
            same(f, reduce(f, &a), reduce(&opaque(f), &a))?;
            same(f, reduce_first(f, &a), reduce_first(&opaque(f), &a))?;
            if a.shape().last() >= Some(&width) {
                let width = Array::try_new(width)?;
                same(f, windows(f, &width, &a), windows(&opaque(f), &width, &a))?;
                let (flipped, backwards) = (transpose(&a)?, negate(&width)?);
                same(f, windows_first(f, &backwards, &flipped), windows_first(&opaque(f), &backwards, &flipped))?;
            }
            if a.len() < 140 {
                same(f, scan(f, &a), scan(&opaque(f), &a))?;
                same(f, scan_first(f, &a), scan_first(&opaque(f), &a))?;
                same(f, outer_product(f, &a, &a), outer_product(&opaque(f), &a, &a))?;
            }
        }
        Ok(())
    });
    check(80, pair(&TAME[..5], prop::collection::vec(1..40usize, 2)), |(left, right)| {
        let (a, b) = (left.make(), (transpose(&right.make())? / [1, 4][left.seed as usize / 7 % 2])?);
        for (f, g) in [
            (&PLUS, &TIMES),
            (&DOWNSTILE, &PLUS),
            (&UPSTILE, &TIMES),
            (&UPSTILE, &DOWNSTILE),
            (&OR, &LESS),
            (&AND, &EQUAL),
            (&PLUS, &NOT_EQUAL),
        ] {
            same((f, g), inner_product(f, g, &a, &b), inner_product(&opaque(f), &opaque(g), &a, &b))?;
        }
        Ok(())
    });
}

#[test]
fn logic_along_narrow_rows() {
    check(
        200,
        recipe(&[Kind::Bits, Kind::Sparse], (1..70usize, 2..62usize).prop_map(|(rows, width)| vec![rows, width])),
        |bits| {
            for a in [bits.make(), not(&bits.make())?] {
                for f in [&OR, &AND, &NAND, &NOR, &LESS, &LESS_OR_EQUAL, &GREATER, &EQUAL, &NOT_EQUAL] {
                    same(f, reduce(f, &a), reduce(&opaque(f), &a))?;
                    same(f, scan(f, &a), apl_plain!("↑g¨↓a", fn g = Function::new(|_, row| scan(f, row))))?;
                }
                same("columns", apl_plain!("a[;⌽⍳⊃⌽⍴a]"), reverse(&a))?;
            }
            Ok(())
        },
    );
}

#[test]
fn sums_and_products_of_complex_numbers() {
    check(100, pair(&TAME[..4], prop::collection::vec(1..12usize, 1..4)), |(left, right)| {
        let (a, b) = (left.make(), right.make());
        let z = apl_plain!("a+0J1×b")?;
        same("rows", reduce(&PLUS, &z), reduce(&opaque(&PLUS), &z))?;
        same("columns", reduce_first(&PLUS, &z), reduce_first(&opaque(&PLUS), &z))?;
        same("scan", scan(&PLUS, &z), scan(&opaque(&PLUS), &z))?;
        same("scan down", scan_first(&PLUS, &z), scan_first(&opaque(&PLUS), &z))?;
        for (left, right) in [(&z, transpose(&z)?), (&a, transpose(&z)?), (&z, transpose(&b)?)] {
            let wanted = inner_product(&opaque(&PLUS), &opaque(&TIMES), left, &right);
            same("product", inner_product(&PLUS, &TIMES, left, &right), wanted)?;
        }
        Ok(())
    });
}

#[test]
fn joins_of_windows_and_of_all_pairs() {
    check(200, pair(ALL, small_shape()), |(left, right)| {
        let (a, b) = (left.make(), right.make());
        let rows = split(&b)?;
        for (a, b) in [(&a, &b), (&a, &rows), (&rows, &rows)] {
            for f in [&COMMA, &PLUS, &STAR, &CIRCLE] {
                same(f, outer_product(f, a, b), outer_product(&opaque(f), a, b))?;
            }
            for (f, width) in [(&COMMA, 2), (&COMMA, 3), (&COMMA, -3), (&EQUAL_UNDERBAR, 2), (&NOT_EQUAL_UNDERBAR, -2)]
            {
                let width = Array::from(width);
                same(f, windows(f, &width, b), windows(&opaque(f), &width, b))?;
                same(f, windows_first(f, &width, b), windows_first(&opaque(f), &width, b))?;
            }
        }
        Ok(())
    });
}

#[test]
fn intervals_and_counts_among_many() {
    check(100, pair(&TAME[..6], (25..600usize).prop_map(|length| vec![length])), |(left, right)| {
        let (a, b) = (left.make(), right.make());
        let (bounds, counts) = (apl_plain!("a←¯70+150|(≢b)⍴a ⋄ a[⍋a]")?, apl_plain!("3|(≢b)⍴a")?);
        same("intervals", interval_index(&bounds, &b), apl_plain!("+⌿bounds∘.≤b"))?;
        same("classes", apl_runtime::apl!("{⍺,(⊃⍵),≢⍵}⌸b"), apl_plain!("(∪b),(b⍳∪b),⍪+/(∪b)∘.=b"))?;
        same("rows", apl_plain!("counts⌿b,⍪⌽b"), apl_plain!("(counts/b),⍪counts/⌽b"))?;
        same("bits", apl_plain!("0 1 1[1+counts]"), apl_plain!("counts>0"))?;
        same("letters", apl_plain!("'abc'[3|b]"), apl_plain!("⊃¨'a' 'b' (,'c')[3|b]"))?;
        same("letters", apl_plain!("'abc'[1+3|b]"), apl_plain!("⎕UCS 97+3|b"))?;
        same("one inner item", apl_plain!("(⍪b)+.×⍉⍪3↑b"), apl_plain!("b∘.×3↑b"))?;
        same("row", apl_plain!("m←0.5+↑b b ⋄ m[2;]÷←1+counts ⋄ m"), apl_plain!("↑(0.5+b)((0.5+b)÷1+counts)"))?;
        same("column", apl_plain!("m←0.5+b,⍪b ⋄ m[;2]|←3 ⋄ m"), apl_plain!("(0.5+b),⍪(0.5+b)|3"))?;
        same("mask", apl_plain!("300×counts=1"), apl_plain!("0 300[1+counts=1]"))
    });
}

#[test]
fn long_scans() {
    check(100, recipe(TAME, vector_shape()), |recipe| {
        let a = recipe.make();
        let booleans =
            [&AND, &OR, &NOT_EQUAL].into_iter().filter(|_| [Kind::Bits, Kind::Sparse].contains(&recipe.kind));
        for f in [&PLUS, &UPSTILE, &DOWNSTILE].into_iter().chain(booleans) {
            let mut total: Option<Array> = None;
            let step = |item: Array| {
                let next = match &total {
                    Some(total) => f.dyadic(total, &item)?,
                    None => item,
                };
                total = Some(next.clone());
                Ok(next)
            };
            same(f, scan(f, &a), a.map(step))?;
        }
        Ok(())
    });
}

#[test]
fn moving_items() {
    check(250, (recipe(EXACT, vector_shape()), any::<u64>()), |(recipe, seed)| {
        let (a, len) = (recipe.make(), recipe.shape[0]);
        prop_assume!(len > 0);
        let (items, turn): (Vec<Array>, usize) = (a.iter().collect(), seed as usize % len);
        same("reverse", reverse(&a), picked(&items, (0..len).rev()))?;
        same("rotate", rotate(&Array::try_new(turn)?, &a), picked(&items, (turn..len).chain(0..turn)))?;
        same("catenate", catenate(&a.slice(turn..)?, &a), picked(&items, (turn..len).chain(0..len)))?;
        same(
            "reshape",
            reshape(&Array::try_new(2 * len + turn)?, &a),
            picked(&items, (0..len).cycle().take(2 * len + turn)),
        )?;
        for kind in [Kind::Bits, Kind::Sparse, Kind::Digits] {
            let counts = Recipe { kind, shape: vec![len], seed }.make();
            let chosen: Vec<usize> =
                counts.to::<Vec<usize>>()?.into_iter().enumerate().flat_map(|(at, n)| vec![at; n]).collect();
            prop_assert_eq!((where_indices(&counts)? - 1)?.to::<Vec<usize>>()?, &chosen[..]);
            let wanted = if chosen.is_empty() { a.slice(..0) } else { picked(&items, chosen.clone()) }?;
            prop_assert_eq!(&replicate(&counts, &a)?, &wanted);
            prop_assert_eq!(apl_plain!("a[1+chosen]")?, wanted);
        }
        Ok(())
    });
    check(200, (recipe(EXACT, matrix_shape()), 0..200usize), |(recipe, turn)| {
        let (a, rows, columns) = (recipe.make(), recipe.shape[0], recipe.shape[1]);
        prop_assume!(!a.is_empty());
        let (items, all): (Vec<Array>, _) = (a.iter().collect(), 0..a.len());
        same(
            "transpose",
            ravel(&transpose(&a)?),
            picked(&items, all.clone().map(|at| at % rows * columns + at / rows)),
        )?;
        let turned = all.map(|at| at / columns * columns + (at + turn) % columns);
        same("rotate", ravel(&rotate(&Array::try_new(turn)?, &a)?), picked(&items, turned))
    });
}

#[test]
fn sorting() {
    let numbers = &[
        Kind::Bits,
        Kind::Digits,
        Kind::Int(8),
        Kind::Int(16),
        Kind::Int(32),
        Kind::Int(64),
        Kind::Quarters,
        Kind::Fuzzy,
    ];
    let sorts = |recipe: Recipe| {
        let a = ravel(&recipe.make())?;
        let key = |x: Array| (crate::float(&x).unwrap() + 0.0, x.to::<i64>().ok());
        let (keys, items): (Vec<_>, Vec<Array>) = (a.iter().map(key).collect(), a.iter().collect());
        let (mut up, mut down): (Vec<usize>, Vec<usize>) = ((0..a.len()).collect(), (0..a.len()).collect());
        up.sort_by(|&i, &j| keys[i].partial_cmp(&keys[j]).unwrap());
        down.sort_by(|&i, &j| keys[j].partial_cmp(&keys[i]).unwrap());
        prop_assert!(
            (grade_up(&a)? - 1)?.to::<Vec<usize>>()? == up && (grade_down(&a)? - 1)?.to::<Vec<usize>>()? == down
        );
        prop_assert!(apl_plain!("r←⍋⍋a ⋄ (r[⍋a]≡⍳≢a)∧(⍒r)≡⌽⍋a")? == Array::from(1));
        prop_assert!(apl_runtime::apl!("a[⍋a]")? == picked(&items, up)?);
        Ok(())
    };
    check(200, recipe(numbers, vector_shape()), sorts);
    check(4, recipe(numbers, long_shape()), sorts);
}

#[test]
fn searching() {
    check(250, pair(ALL, prop_oneof![0..40usize, 200..270usize].prop_map(|length| vec![length])), |(left, right)| {
        let (a, b) = (ravel(&left.make())?, right.make());
        let position =
            |within: &Array, item: &Array| within.iter().position(|own| matches(&own, item).unwrap() == Array::from(1));
        let found: Vec<Option<usize>> = b.iter().map(|item| position(&a, &item)).collect();
        prop_assert_eq!(
            index_of(&a, &b)?.to::<Vec<usize>>()?,
            found.iter().map(|at| 1 + at.unwrap_or(a.len())).collect::<Vec<_>>()
        );
        prop_assert_eq!(member_of(&b, &a)?.to::<Vec<bool>>()?, found.iter().map(Option::is_some).collect::<Vec<_>>());
        let firsts: Vec<bool> = b.iter().enumerate().map(|(at, item)| position(&b, &item) == Some(at)).collect();
        prop_assert_eq!(unique_mask(&b)?.to::<Vec<bool>>()?, firsts);
        Ok(())
    });
    check(4, pair(&EXACT[3..7], long_shape()), |(left, right)| {
        let (a, b) = (ravel(&left.make())?, ravel(&right.make())?);
        let first: std::collections::HashMap<i64, usize> =
            a.to::<Vec<i64>>()?.into_iter().zip(1..a.len() + 1).rev().collect();
        let wanted: Vec<usize> = b.to::<Vec<i64>>()?.iter().map(|n| *first.get(n).unwrap_or(&(a.len() + 1))).collect();
        prop_assert!(index_of(&a, &b)?.to::<Vec<usize>>()? == wanted);
        prop_assert!(member_of(&b, &a)?.to::<Vec<bool>>()?.into_iter().eq(wanted.iter().map(|&at| at <= a.len())));
        Ok(())
    });
}

#[test]
fn digits() {
    let radix = prop_oneof![1..12i64, 126..130i64, 1..1i64 << 31];
    check(200, (recipe(&TAME[..6], vector_shape()), prop::collection::vec(radix, 1..5)), |(recipe, radices)| {
        let numbers = recipe.make();
        let (mut rest, mut rows) = (numbers.to::<Vec<i64>>()?, Vec::new());
        for &radix in radices.iter().rev() {
            rows.insert(0, rest.iter().map(|n| n.rem_euclid(radix)).collect::<Vec<_>>());
            rest.iter_mut().for_each(|n| *n = n.div_euclid(radix));
        }
        prop_assert_eq!(encode(&Array::from(radices), &numbers)?.to::<Vec<Vec<i64>>>()?, rows);
        Ok(())
    });
}

#[test]
fn polynomials_scattered_sums_and_few_queries() {
    check(100, pair(&[Kind::Digits, Kind::Int(32), Kind::Quarters, Kind::Fuzzy], vector_shape()), |(left, right)| {
        let (a, b) = (left.make(), right.make());
        prop_assume!(!b.is_empty());
        same("decode", apl_plain!("(⍪b)⊥2 0 ¯1"), apl_plain!("¯1+b×0+b×2"))?;
        same("pairs", apl_plain!("2-⍨/b"), apl_plain!("(1↓b)-¯1↓b"))?;
        same("at", apl_plain!("(⊃a)@(<∘3)b"), apl_plain!("{⊃a}@(<∘3)b"))?;
        same("sum", apl_plain!("1⊥b"), apl_plain!("{⍺+⍵}/b"))?;
        same("add at", apl_plain!("s←7⍴1 ⋄ s[1+7|⍳≢b]+←a ⋄ s"), apl_plain!("s←7⍴1 ⋄ s[1+7|⍳≢b]{⍺+⍵}←a ⋄ s"))?;
        same("few", apl_plain!("(b⍳3↑,a),(3↑,a)∊b"), apl_plain!("(3↑b⍳9↑,a),3↑(9↑,a)∊b"))
    });
}

#[test]
fn first_appearances_among_many_floats() {
    check(
        20,
        recipe(&[Kind::Fuzzy, Kind::Wild, Kind::Quarters], (4100..9000usize).prop_map(|length| vec![length])),
        |recipe| {
            let a = recipe.make();
            // A single query is compared with each item.
            let found = apl_plain!("{⊃a⍳⍵}¨300↑a")?;
            prop_assert!(unique_mask(&a)? == apl_plain!("(a⍳a)=⍳≢a")? && found == apl_plain!("300↑a⍳⌽⌽a")?);
            Ok(())
        },
    );
}

#[test]
fn large_copies_and_transpositions() {
    let shapes = prop_oneof![3 => prop::collection::vec(60..200usize, 2), 1 => Just(vec![128, 192]), 1 => long_shape()];
    check(25, recipe(&EXACT[2..10], shapes), |recipe| {
        let a = recipe.make();
        let (rows, items): (usize, Vec<Array>) = (recipe.shape[0], a.iter().collect());
        let (len, columns) = (items.len(), items.len() / rows);
        prop_assert!(ravel(&transpose(&a)?)? == picked(&items, (0..len).map(|at| at % rows * columns + at / rows))?);
        prop_assert!(apl_plain!(",⌽⊖a")? == picked(&items, (0..len).rev())? || a.rank() == 1);
        prop_assert!(apl_plain!("(⌽,a),77⌽,a")? == picked(&items, (0..len).rev().chain(77..len).chain(0..77))?);
        Ok(())
    });
    // Large enough to go past the caches.
    let numbers: Vec<f64> = (0..1032 * 1100).map(f64::from).collect();
    let wanted: Vec<f64> = (0..numbers.len()).map(|at| numbers[at % 1032 * 1100 + at / 1032]).collect();
    assert!(apl_plain!(",⍉1032 1100⍴numbers").unwrap().to::<Vec<f64>>().unwrap() == wanted);
}

#[test]
fn keys_in_a_table() {
    let shape = prop_oneof![9 => (1024..5000usize).prop_map(|length| vec![length]), 1 => Just(vec![140_000])];
    check(30, (pair(&EXACT[..9], shape), 1..300), |((keys, values), span)| {
        let (k, v) = (ravel(&values.make())?, keys.make());
        let v = apl_plain!("(≢k)⍴v")?;
        let k = apl_plain!("¯5+span|k").unwrap_or(k);
        same("count", apl_runtime::apl!("{⍺,≢⍵}⌸k"), apl_plain!("(∪k),⍪+/(∪k)∘.=k"))?;
        same("sum", apl_runtime::apl!("k{+/⍵}⌸v"), apl_plain!("{+/(k=⍵)/v}¨∪k"))?;
        same("least", apl_runtime::apl!("k{⌊/⍵-⊃⍵}⌸v"), apl_plain!("{⌊/w-⊃w←(k=⍵)/v}¨∪k"))
    });
}

#[test]
fn small_tables_and_weighted_rows() {
    check(
        60,
        pair(&[Kind::Digits, Kind::Int(8), Kind::Int(16), Kind::Int(32), Kind::Quarters], vector_shape()),
        |(left, right)| {
            let (a, b) = (ravel(&left.make())?, right.make());
            prop_assume!(!b.is_empty());
            same("residue", apl_plain!("(⊃a)||b"), apl_plain!("{(⊃a)|⍵}¨|b"))?;
            same("bytes", apl_plain!("(200⍴⎕A)[1+200|⌊b]"), apl_plain!("{(1+200|⌊⍵)⊃200⍴⎕A}¨b"))?;
            same("member", apl_plain!("b∊40↑a"), apl_plain!("∨/b∘.=40↑a"))?;
            same("bins", apl_plain!("¯3 0 0 5⍸b"), apl_plain!("+/b∘.≥¯3 0 0 5"))?;
            same("codes", apl_plain!("⎕UCS 1 ⎕C ⎕UCS 128|⌊b"), apl_plain!("{⍵-32×(⍵≥97)∧⍵≤122}128|⌊b"))?;
            same("rows", apl_plain!("(7⍴a÷4)+.×7 70⍴b÷4"), apl_plain!("+/(70 7⍴7⍴a÷4)×⍉7 70⍴b÷4"))
        },
    );
}

#[test]
fn sorting_patterns() {
    check(12, (300..70_000usize, 1..9i64), |(len, period)| {
        for keys in
            apl_plain!("i←⍳len ⋄ (⌽i)(i⌊⌽i)(period|i)(1E9×period|i)(2147483647-0=997|i)(1E12×(-period)⌽i)")?.iter()
        {
            let mut wanted = keys.to::<Vec<i64>>()?;
            wanted.sort_unstable();
            prop_assert!(apl_runtime::apl!("keys[⍋keys]")?.to::<Vec<i64>>()? == wanted);
            prop_assert!(apl_plain!("keys[⍋keys]")?.to::<Vec<i64>>()? == wanted);
        }
        Ok(())
    });
}

#[test]
fn elementary_functions() {
    check(60, pair(&[Kind::Digits, Kind::Quarters, Kind::Fuzzy, Kind::Wild], vector_shape()), |(left, right)| {
        let (a, b) = (left.make(), right.make());
        prop_assume!(!b.is_empty());
        for (f, which) in [(&CIRCLE, 1), (&CIRCLE, 7), (&CIRCLE, -3), (&LOG, 2), (&LOG, 10), (&STAR, 2)] {
            same(f, f.dyadic(which, &b), b.map(|item| f.dyadic(which, item)))?;
        }
        let (Ok(a), Ok(b)) = (apl_plain!("0.1+|a"), b + 0.01) else { return Ok(()) };
        let some_whole = apl_plain!("(⍴b)⍴¯1 0 1 0.5 2.5 7 ¯3 1.25 3")?;
        same("whole powers", power(&a, &some_whole), a.zip(&some_whole, |x, y| power(&x, &y)))?;
        same("power", power(&a, &b), a.zip(&b, |x, y| power(&x, &y)))
    });
}

#[test]
fn rows_and_scattered_items() {
    check(120, (pair(EXACT, vector_shape()), any::<u64>()), |((left, right), seed)| {
        let (a, b) = (left.make(), right.make());
        prop_assume!(!b.is_empty());
        let mask = Recipe { kind: Kind::Bits, shape: right.shape, seed }.make();
        same("expand", apl_plain!("mask\\mask/b"), apl_plain!("(2-2-mask)\\mask/b"))?;
        same("rows", apl_plain!("↓mask⌿b,⍪⌽b"), apl_plain!("mask/↓b,⍪⌽b"))?;
        same("bits", apl_plain!("(9⍴mask)[1+9|⍳≢b]"), apl_plain!("(≢b)⍴1⌽9⍴mask"))?;
        same("scatter", apl_plain!("c←b ⋄ c[⍸mask]←mask/a ⋄ c"), apl_plain!("c←b ⋄ c[⍸mask]⊢←mask/a ⋄ c"))?;
        same("unique rows", apl_plain!("≠b,⍪⌽b"), apl_plain!("≠↓b,⍪⌽b"))?;
        same("row search", apl_plain!("(b,⍪a)⍳(⌽b),⍪a"), apl_plain!("(↓b,⍪a)⍳↓(⌽b),⍪a"))?;
        same("planes", apl_plain!("1 3 2⍉9 33 40⍴b"), apl_plain!("↑⍉¨⊂[2 3]9 33 40⍴b"))
    });
}

#[test]
fn booleans_have_as_many_digits_as_their_greatest() {
    let shapes = apl_plain!("(⍴2⊥⍣¯1⊢0 0 0),⍴2⊥⍣¯1⊢0 1 0").unwrap();
    assert_eq!(shapes.to::<Vec<i64>>().unwrap(), [0, 3, 1, 3]);
}

#[test]
fn digits_of_one_number() {
    check(100, (any::<i64>(), 0..63u32, 2..40i64), |(bits, shift, radix)| {
        let n = bits >> shift;
        same("encode", apl_plain!("(radix,0 1 7,radix)⊤n"), apl_plain!("((radix,0 1 7,radix)⊤n n)[;1]"))?;
        same("all digits", apl_plain!("radix⊥⍣¯1⊢0⌈n"), apl_plain!("(radix⊥⍣¯1⊢0⌈n n)[;1]"))?;
        same("of each", apl_runtime::apl!("{0 7 2 8⊤⍵}¨n-⍳40"), apl_plain!("↓⍉0 7 2 8⊤n-⍳40"))?;
        same("decode", apl_plain!("radix⊥radix⊥⍣¯1⊢0⌈n"), Ok(n.max(0).into()))
    });
}

#[test]
fn grades_of_rows() {
    check(
        40,
        (recipe(&[Kind::Digits, Kind::Int(64), Kind::Quarters, Kind::Fuzzy], Just(vec![700, 11])), 1..12),
        |(recipe, width)| {
            let a = apl_plain!("700 width↑a", a = recipe.make())?;
            same("up", grade_up(&a), apl_plain!("⍋↓a"))?;
            same("down", grade_down(&a), apl_plain!("⍒↓a"))?;
            same("products", apl_plain!("-/a÷8"), apl_plain!("{⍺-⍵}/a÷8"))?;
            same("counts", apl_plain!("⍸⍣¯1⍸1⌈⌊5|,a"), apl_plain!("1⌈⌊5|,a"))
        },
    );
}

#[test]
fn repeated_items() {
    check(200, (recipe(EXACT, any_shape()), 2..40usize), |(recipe, times)| {
        let a = recipe.make();
        prop_assume!(!a.is_empty() && a.rank() > 0);
        let (items, len, width): (Vec<Array>, _, _) = (a.iter().collect(), a.len(), recipe.shape[a.rank() - 1]);
        same("replicate", apl_plain!(",times/a"), picked(&items, (0..len * times).map(|at| at / times)))?;
        let (period, long) = (times.min(len), 300 * times);
        same("tile", apl_plain!("long⍴period↑,a"), picked(&items, (0..long).map(|at| at % period)))?;
        let kept = (0..len).filter(|at| at % width % times == 0);
        same("columns", apl_plain!(",(width⍴times↑1)/a"), picked(&items, kept))?;
        same("reverse", apl_plain!(",⌽a"), picked(&items, (0..len).map(|at| at - at % width + width - 1 - at % width)))
    });
}

#[test]
fn slow_functions_of_bytes() {
    check(30, recipe(&[Kind::Digits, Kind::Int(8)], (500..700usize).prop_map(|length| vec![length])), |recipe| {
        let a = recipe.make();
        for (f, other) in [(&STAR, 2), (&STAR, -1), (&BANG, 3), (&OR, 12), (&LOG, 3)] {
            same(f, f.dyadic(other, &a), a.map(|item| f.dyadic(other, item)))?;
            same(f, f.dyadic(&a, other), a.map(|item| f.dyadic(item, other)))?;
        }
        Ok(())
    });
}

#[test]
fn floats_that_crowd_together() {
    let a = apl_plain!("1+1E¯15×7|⍳9000").unwrap();
    assert_eq!(apl_plain!("⍸≠a").unwrap(), Array::from([1]));
    let apart = apl_plain!("1.7E9+1E¯4×⍳9000").unwrap();
    assert_eq!(apl_plain!("(∧/≠apart),(apart⍳⌽apart)≡⌽⍳9000").unwrap(), Array::from([1, 1]));
}
