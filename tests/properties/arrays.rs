//! Generated arrays: every storage type, the values at its edges, and lengths around each block size.

use apl_runtime::{Array, apl};
use fastrand::Rng;
use proptest::prelude::*;
use proptest::sample::select;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Bits,
    Sparse,
    Digits,
    /// From ¯2 to 3, so often a count or an index that fits.
    Steps,
    /// Integers of that many bits, often the least or the greatest.
    Int(u32),
    /// Quarters, whose sums are exact in any order.
    Quarters,
    /// Floats within the comparison tolerance of whole numbers.
    Fuzzy,
    /// Huge, tiny and non-finite floats.
    Wild,
    /// Whole numbers from 1E13 to past 2⁶³, among fractions and small ones.
    Vast,
    Complex,
    Letters,
    Unicode,
    Mixed,
    Nested,
}

pub const TAME: &[Kind] =
    &[Kind::Bits, Kind::Sparse, Kind::Digits, Kind::Int(8), Kind::Int(16), Kind::Int(32), Kind::Quarters];
pub const EXACT: &[Kind] = &[
    Kind::Bits,
    Kind::Sparse,
    Kind::Digits,
    Kind::Int(8),
    Kind::Int(16),
    Kind::Int(32),
    Kind::Int(48),
    Kind::Quarters,
    Kind::Letters,
    Kind::Unicode,
    Kind::Mixed,
    Kind::Nested,
];
/// Kinds with no large numbers, for programs that make as many items as a number says.
pub const COUNTS: &[Kind] =
    &[Kind::Bits, Kind::Sparse, Kind::Digits, Kind::Steps, Kind::Fuzzy, Kind::Complex, Kind::Mixed, Kind::Nested];
pub const ALL: &[Kind] = &[
    Kind::Bits,
    Kind::Bits,
    Kind::Sparse,
    Kind::Digits,
    Kind::Int(8),
    Kind::Int(16),
    Kind::Int(32),
    Kind::Int(64),
    Kind::Quarters,
    Kind::Quarters,
    Kind::Fuzzy,
    Kind::Wild,
    Kind::Vast,
    Kind::Complex,
    Kind::Letters,
    Kind::Unicode,
    Kind::Mixed,
    Kind::Nested,
];

/// How to make an array. It is what a failure prints.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub kind: Kind,
    pub shape: Vec<usize>,
    pub seed: u64,
}

fn item(kind: Kind, rng: &mut Rng) -> Array {
    match kind {
        Kind::Bits => rng.bool().into(),
        Kind::Sparse => (rng.u8(..50) == 0).into(),
        Kind::Steps => [-2, -1, 0, 1, 1, 1, 2, 2, 3][rng.usize(..9)].into(),
        Kind::Digits => rng.i8(0..10).into(),
        Kind::Int(bits) => {
            let most = i64::MAX >> (64 - bits);
            [most, !most, rng.i64(-3..4), rng.i64(!most..=most), rng.i64(!most..=most)][rng.usize(..5)].into()
        }
        Kind::Quarters => (f64::from(rng.i16(-400..400)) / 4.0).into(),
        Kind::Fuzzy => (f64::from(rng.i8(-9..10)) * (1.0 + f64::from(rng.i8(-1..2)) * 2e-15)).into(),
        Kind::Wild => {
            [f64::MAX, -1e308, 5e-324, -0.0, 1e19, 0.1, f64::NAN, f64::INFINITY][rng.usize(..8) & rng.usize(..8)].into()
        }
        Kind::Vast => match rng.u8(..40) {
            0 => 1e30,
            1..4 => 2f64.powi(63) * f64::from(rng.i8(-2..3)),
            4..12 => f64::from(rng.i8(-9..10)) / 2.0,
            _ => 10f64.powi(rng.i32(13..19)) + f64::from(rng.i8(-2..3)),
        }
        .into(),
        Kind::Complex => apl!("a+0J1×b", a = rng.i8(-3..4), b = rng.i8(-3..4)).unwrap(),
        Kind::Letters => rng.char('a'..='f').into(),
        Kind::Unicode => ['a', ' ', 'ÿ', '⍴', '🦀'][rng.usize(..5)].into(),
        Kind::Mixed => item([Kind::Digits, Kind::Letters][rng.usize(..2)], rng),
        Kind::Nested => Recipe { kind: Kind::Digits, shape: vec![2; rng.usize(..2)], seed: rng.u64(..) }.make(),
    }
}

impl Recipe {
    pub fn make(&self) -> Array {
        let (mut rng, len) = (Rng::with_seed(self.seed), self.shape.iter().product::<usize>());
        // Some arrays start part of the way into their storage.
        let skipped = [0, 0, 3, 67][rng.usize(..4)];
        let items: Array = (0..skipped + len.max(1)).map(|_| item(self.kind, &mut rng)).collect();
        apl!("shape⍴skipped↓items", shape = self.shape).unwrap()
    }
}

fn length() -> impl Strategy<Value = usize> {
    prop_oneof![4 => 0..10usize, 8 => 10..200usize, 2 => 510..516usize, 1 => 2040..2060usize, 1 => 4090..4200usize]
}

pub fn vector_shape() -> impl Strategy<Value = Vec<usize>> {
    length().prop_map(|length| vec![length])
}

/// Long enough for several threads.
pub fn long_shape() -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![(130_000..140_000usize).prop_map(|length| vec![length]), prop::collection::vec(350..390usize, 2)]
}

pub fn matrix_shape() -> impl Strategy<Value = Vec<usize>> {
    let side = || prop_oneof![5 => 0..9usize, 2 => 9..40usize, 1 => 63..66usize];
    prop_oneof![4 => prop::collection::vec(side(), 2), 1 => (1..4usize, length()).prop_map(|(a, b)| vec![a, b]), 1 => (length(), 1..4usize).prop_map(|(a, b)| vec![a, b])]
}

pub fn small_shape() -> impl Strategy<Value = Vec<usize>> {
    prop::collection::vec(0..4usize, 0..4)
}

pub fn any_shape() -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![3 => vector_shape(), 2 => matrix_shape(), 1 => small_shape()]
}

pub fn recipe(kinds: &'static [Kind], shape: impl Strategy<Value = Vec<usize>>) -> impl Strategy<Value = Recipe> {
    (select(kinds), shape, any::<u64>()).prop_map(|(kind, shape, seed)| Recipe { kind, shape, seed })
}

/// Two arrays of one shape, or sometimes a scalar and an array.
pub fn pair(
    kinds: &'static [Kind],
    shape: impl Strategy<Value = Vec<usize>>,
) -> impl Strategy<Value = (Recipe, Recipe)> {
    (recipe(kinds, shape), select(kinds), any::<u64>()).prop_map(|(right, kind, seed)| {
        let kind = if seed % 3 == 0 { right.kind } else { kind };
        (Recipe { kind, shape: if seed % 5 == 0 { vec![] } else { right.shape.clone() }, seed }, right)
    })
}
