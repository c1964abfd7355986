//! Each job three ways: through `apl!`, as the plain Rust loop, and with ndarray where that has a form for it.
//! Before it is timed, each APL result is checked against the loop's.

mod support;

use apl_runtime::{Array, apl};
use ndarray::{Array1, Array2, Axis, s};
use std::collections::HashSet;
use std::sync::LazyLock;
use support::assert_close;

const SIDE: usize = 1000;

/// The inputs, as Rust has them. APL and ndarray read the same memory where they can.
struct Data {
    /// 2,000,000 floats in (0, 1].
    x: Array1<f64>,
    y: Array1<f64>,
    /// `SIDE` by `SIDE` floats.
    m: Array2<f64>,
    apl_m: Array,
    /// 1,000,000 integers below 1000.
    k: Vec<i32>,
    /// `SIDE` by `SIDE` cells.
    board: Vec<u8>,
    apl_board: Array,
    /// 2,000,000 letters and spaces.
    text: String,
    apl_text: Array,
}

static DATA: LazyLock<Data> = LazyLock::new(|| {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut floats = |len: usize| (0..len).map(|_| 1.0 - rng.f64()).collect::<Array1<f64>>();
    let (x, y, m) = (floats(2_000_000), floats(2_000_000), floats(SIDE * SIDE));
    let cells: Vec<bool> = m.iter().map(|&chance| chance < 0.3).collect();
    let text: String = x.iter().map(|&chance| if chance < 0.2 { ' ' } else { rng.lowercase() }).collect();
    Data {
        apl_m: Array::from_shape(&[SIDE, SIDE], m.to_vec()).expect("the items fill the shape"),
        m: m.into_shape_with_order((SIDE, SIDE)).expect("the items fill the shape"),
        k: (0..1_000_000).map(|_| rng.i32(0..1000)).collect(),
        board: cells.iter().map(|&alive| alive.into()).collect(),
        apl_board: Array::from_shape(&[SIDE, SIDE], cells).expect("the items fill the shape"),
        apl_text: Array::from(&text[..]),
        text,
        x,
        y,
    }
});

fn slice(items: &Array1<f64>) -> &[f64] {
    items.as_slice().expect("the vectors are dense")
}

macro_rules! workloads {
    ($($name:ident |$data:ident| { apl: ($($apl:tt)*), rust: $rust:expr, $(ndarray: $ndarray:expr,)? })*) => {$(
        mod $name {
            use super::*;

            #[divan::bench]
            fn apl(bencher: divan::Bencher<'_, '_>) {
                let $data = &*DATA;
                let run = || apl!($($apl)*).expect("the workload runs");
                assert_close(run(), $rust);
                bencher.bench(run);
            }

            #[divan::bench]
            fn rust(bencher: divan::Bencher<'_, '_>) {
                bencher.bench(|| { let $data = divan::black_box(&*DATA); $rust });
            }

            $(#[divan::bench]
            fn ndarray(bencher: divan::Bencher<'_, '_>) {
                bencher.bench(|| { let $data = divan::black_box(&*DATA); $ndarray });
            })?
        }
    )*};
}

workloads! {
    distance |d| {
        apl: ("(+/×⍨x-y)*0.5", x = slice(&d.x), y = slice(&d.y)),
        rust: d.x.iter().zip(&d.y).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt(),
        ndarray: (&d.x - &d.y).pow2().sum().sqrt(),
    }
    entropy |d| {
        apl: ("-+/x×⍟x", x = slice(&d.x)),
        rust: -d.x.iter().map(|p| p * p.ln()).sum::<f64>(),
        ndarray: -(d.x.ln() * &d.x).sum(),
    }
    circle_hits |d| {
        apl: ("square←×⍨ ⋄ +/1>(square x)+square y", x = slice(&d.x), y = slice(&d.y)),
        rust: d.x.iter().zip(&d.y).filter(|&(a, b)| a * a + b * b < 1.0).count(),
        ndarray: (d.x.pow2() + d.y.pow2()).iter().filter(|&&square| square < 1.0).count(),
    }
    masked_sum |d| {
        apl: ("+/y/⍨x>0.5", x = slice(&d.x), y = slice(&d.y)),
        rust: d.x.iter().zip(&d.y).filter(|(a, _)| **a > 0.5).map(|(_, b)| b).sum::<f64>(),
    }
    running_total |d| {
        apl: (r"+\x", x = slice(&d.x)),
        rust: { let mut total = 0.0; slice(&d.x).iter().map(|a| { total += a; total }).collect::<Vec<f64>>() },
    }
    moving_maximum |d| {
        apl: ("30⌈/x", x = slice(&d.x)),
        rust: slice(&d.x).windows(30).map(|run| run.iter().copied().fold(0.0, f64::max)).collect::<Vec<f64>>(),
    }
    row_shares |d| {
        apl: ("(⊢÷+/)⍤1⊢m", m = d.apl_m),
        rust: d.m.rows().into_iter().flat_map(|row| { let sum = row.sum(); row.into_iter().map(move |a| a / sum) }).collect::<Vec<f64>>(),
        ndarray: &d.m / &d.m.sum_axis(Axis(1)).insert_axis(Axis(1)),
    }
    nearest |d| {
        apl: ("⌊/|x∘.-y", x = &slice(&d.x)[..2000], y = &slice(&d.y)[..2000]),
        rust: slice(&d.x)[..2000].iter().map(|a| slice(&d.y)[..2000].iter().fold(1.0, |least, b| (a - b).abs().min(least))).collect::<Vec<f64>>(),
        ndarray: (&d.x.slice(s![..2000]).insert_axis(Axis(1)) - &d.y.slice(s![..2000])).abs().fold_axis(Axis(1), 1.0, |a, b| b.min(*a)),
    }
    grade |d| {
        apl: ("⍒k", k = d.k),
        rust: { let mut order: Vec<usize> = (1..=d.k.len()).collect(); order.sort_by_key(|&at| -d.k[at - 1]); order },
    }
    sorted |d| {
        apl: ("x[⍋x]", x = slice(&d.x)),
        rust: { let mut items = d.x.to_vec(); items.sort_unstable_by(f64::total_cmp); items },
    }
    turned |d| {
        apl: ("⍉m", m = d.apl_m),
        rust: (0..SIDE * SIDE).map(|at| d.m[[at % SIDE, at / SIDE]]).collect::<Vec<f64>>(),
        ndarray: d.m.t().as_standard_layout().into_owned(),
    }
    shortest_hops |d| {
        apl: ("⌊.+⍨200 200⍴x", x = slice(&d.x)),
        rust: shortest_hops(&slice(&d.x)[..200 * 200], 200),
    }
    distinct |d| {
        apl: ("∪k", k = d.k),
        rust: { let mut seen = HashSet::new(); d.k.iter().copied().filter(|&key| seen.insert(key)).collect::<Vec<i32>>() },
    }
    commonest |d| {
        apl: ("⌈/{≢⍵}⌸k", k = d.k),
        rust: { let mut counts = [0; 1000]; d.k.iter().for_each(|&key| counts[key as usize] += 1); counts.into_iter().fold(0, i32::max) },
    }
    longest_word |d| {
        apl: ("⌈/≢¨' '(≠⊆⊢)t", t = d.apl_text),
        rust: d.text.split(' ').map(str::len).fold(0, usize::max),
    }
    life_by_each |d| {
        apl: ("{⊃1 ⍵∨.∧3 4=+/+⌿¯1 0 1∘.⊖¯1 0 1⌽¨⊂⍵}⍣4⊢board", board = d.apl_board),
        rust: (0..4).fold(d.board.clone(), |board, _| life(&board)),
    }
    life_by_stencil |d| {
        apl: ("{s←1 1↓¯1 ¯1↓{+/,⍵}⌺3 3⊢{(¯1↑⍵)⍪⍵⍪1↑⍵}⍵[;≢⍵],⍵,⍵[;1] ⋄ (s=3)∨⍵∧s=4}⍣4⊢board", board = d.apl_board),
        rust: (0..4).fold(d.board.clone(), |board, _| life(&board)),
    }
    digit_sums |d| {
        apl: ("+/{⍵=0:0 ⋄ (10|⍵)+∇⌊⍵÷10}¨k", k = d.k),
        rust: d.k.iter().map(|&n| digit_sum(n)).sum::<i32>(),
    }
    quicksort |d| {
        apl: ("{1≥≢⍵:⍵ ⋄ p←⊃⍵ ⋄ (∇(⍵<p)/⍵),p,∇(⍵>p)/⍵}x", x = &slice(&d.x)[..20_000]),
        rust: quicksort(&slice(&d.x)[..20_000]),
    }
    small_call |d| {
        apl: ("+/x×y", x = &slice(&d.x)[..8], y = &slice(&d.y)[..8]),
        rust: slice(&d.x)[..8].iter().zip(slice(&d.y)).map(|(a, b)| a * b).sum::<f64>(),
        ndarray: d.x.slice(s![..8]).dot(&d.y.slice(s![..8])),
    }
}

fn life(board: &[u8]) -> Vec<u8> {
    let row = |at: usize| &board[at % SIDE * SIDE..][..SIDE];
    let mut next = Vec::with_capacity(board.len());
    for at in 0..SIDE {
        let (above, own, below) = (row(at + SIDE - 1), row(at), row(at + 1));
        let mut sums: Vec<u8> = (0..SIDE).map(|column| above[column] + own[column] + below[column]).collect();
        sums.insert(0, sums[SIDE - 1]);
        sums.push(sums[1]);
        let counts = sums.windows(3).map(|three| three[0] + three[1] + three[2]);
        next.extend(counts.zip(own).map(|(count, &alive)| u8::from((count == 3) | (count == 4) & (alive == 1))));
    }
    next
}

fn shortest_hops(lengths: &[f64], side: usize) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; lengths.len()];
    for (from, best) in lengths.chunks(side).zip(best.chunks_mut(side)) {
        for (first, onwards) in from.iter().zip(lengths.chunks(side)) {
            best.iter_mut().zip(onwards).for_each(|(best, second)| *best = best.min(first + second));
        }
    }
    best
}

fn digit_sum(n: i32) -> i32 {
    if n == 0 { 0 } else { n % 10 + digit_sum(n / 10) }
}

fn quicksort(items: &[f64]) -> Vec<f64> {
    let &[pivot, _, ..] = items else { return items.to_vec() };
    let side =
        |keep: fn(&f64, &f64) -> bool| items.iter().copied().filter(|item| keep(item, &pivot)).collect::<Vec<f64>>();
    [quicksort(&side(f64::lt)), vec![pivot], quicksort(&side(f64::gt))].concat()
}

fn main() {
    divan::Divan::default().sample_count(30).config_with_args().main();
}
