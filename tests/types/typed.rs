//! `apl_fn!`
#![deny(warnings)]

use apl_runtime::prelude::*;
use apl_runtime::{ErrorKind, ToArray, with_memory_budget};

const RATE: f64 = 0.5;

struct Order {
    price: f64,
}

apl_fn! {
    /// The mean.
    #[inline]
    pub fn mean(x: &[f64]) -> Result<f64> = "(+/x)÷≢x";
    pub(crate) fn answer() -> Result<u8> = "6×7";
    fn clamp(low: i32, x: Vec<i32>, high: i32) -> Result<Vec<i32>> = "low⌈x⌊high";
    fn count<T>(items: &[T]) -> Result<usize, Box<dyn std::error::Error>> where T: ToArray = "≢items";
    fn taxed(orders: &[Order]) -> Result<f64> = "round+/orders.price×1+RATE", fn round = f64::round;
    fn ends(r#in: &str) -> Result<(char, char)> = "(⊃in),⊃⌽in";
    #[cfg(any())]
    fn absent(x: Missing) -> Result<()> = "x";

    fn shift(points: &mut [[f64; 2]], by: [f64; 2]) -> Result<()> = "points←points+⍤1⊢by";
    fn fill(out: &mut [u8], n: usize) -> Result<()> = "out←⍳n";
    fn log(history: &mut Vec<u8>, total: &mut u8, item: u8) -> Result<f64> = "history,←item ⋄ total+←item ⋄ ÷item";
}

macro_rules! reduction {
    ($visibility:vis $name:ident($argument:ident: $type:ty) = $body:literal) => {
        apl_fn!($visibility fn $name($argument: &[$type]) -> Result<$type> = $body);
    };
}
reduction!(pub greatest(x: i64) = "⌈/x");

impl Order {
    apl_fn! {
        fn times(&self, counts: &[u8]) -> Result<Vec<f64>> = "price×counts", price = self.price;
    }
}

include_mixed!("typed.aplrs");

#[test]
fn signatures() -> Result<()> {
    assert_eq!(mean(&[1.0, 2.0, 6.0])?, 3.0);
    assert_eq!(answer()?, 42);
    assert_eq!(clamp(0, vec![-5, 5, 50], 9)?, [0, 5, 9]);
    assert_eq!(count(&["a", "b"]).unwrap(), 2);
    assert_eq!(taxed(&[Order { price: 1.0 }, Order { price: 2.1 }])?, 5.0);
    assert_eq!(ends("apl")?, ('a', 'l'));
    assert_eq!(greatest(&[3, 9, 4])?, 9);
    assert_eq!(Order { price: 1.5 }.times(&[1, 2])?, [1.5, 3.0]);
    Ok(())
}

#[test]
fn a_slice_is_read_in_place() {
    let large = vec![2.0; 1_000_000];
    assert_eq!(with_memory_budget(1 << 20, || mean(&large)).unwrap(), 2.0);
}

#[test]
fn mutable_arguments_are_written_back() -> Result<()> {
    let mut points = [[0.0, 1.0], [2.0, 3.0]];
    shift(&mut points, [10.0, 20.0])?;
    assert_eq!(points, [[10.0, 21.0], [12.0, 23.0]]);
    shift(&mut [], [1.0, 1.0])?;
    let (mut history, mut total) = (vec![1], 1);
    assert_eq!(log(&mut history, &mut total, 4)?, 0.25);
    assert_eq!((history, total), (vec![1, 4], 5));
    Ok(())
}

#[test]
fn a_failure_writes_nothing_back() {
    let (mut history, mut total) = (vec![200], 200);
    assert_eq!(log(&mut history, &mut total, 0).unwrap_err().kind(), ErrorKind::Domain);
    assert_eq!(log(&mut history, &mut total, 100).unwrap_err().message(), "total: 300 does not fit u8");
    assert_eq!((history, total), (vec![200], 200));
    let mut out = [9; 2];
    assert_eq!(fill(&mut out, 3).unwrap_err().message(), "`out` is a slice of 2, and the body left 3 in it");
    assert_eq!(out, [9, 9]);
}

#[test]
fn in_a_mixed_file() -> Result<()> {
    assert_eq!(bare(&[1, -1, 2])?, 2);
    assert_eq!(braced(3)?, [1, 3, 6]);
    let error = quoted(0).unwrap_err().to_string();
    assert!(error.contains("typed.aplrs:4"), "{error}");
    Ok(())
}
