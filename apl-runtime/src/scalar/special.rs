//! The longer real functions: circular, inverse factorial, binomial and greatest common divisor.

use super::lift_monadic;
use super::number::integral;
use crate::array::Num;
use crate::array::whole;
use crate::error::ensure;
use crate::kernel::elementary;
use crate::{Array, Result};
use std::f64::consts::PI;

/// `None` or NaN if the result is not real.
#[inline]
pub fn circular(which: i64, x: f64) -> Option<f64> {
    Some(match which {
        0 => ((1.0 - x) * (1.0 + x)).sqrt(),
        1 => elementary::sin(x),
        2 => elementary::cos(x),
        3 => x.tan(),
        4 => x.hypot(1.0),
        5 => x.sinh(),
        6 => x.cosh(),
        7 => elementary::tanh(x),
        9 | -9 | -10 => x,
        10 => x.abs(),
        11 => 0.0,
        12 => f64::from(x < 0.0) * PI,
        -1 => x.asin(),
        -2 => x.acos(),
        -3 => elementary::atan(x),
        -4 => ((x.abs() - 1.0).sqrt() * (x.abs() + 1.0).sqrt()).copysign(x),
        -5 => libm::asinh(x),
        -6 => libm::acosh(x),
        -7 => libm::atanh(x),
        _ => return None,
    })
}

/// `!⍣¯1`, on the branch where the factorial rises. It halves the range until no float lies inside.
pub fn factorial_inverse(right: &Array) -> Result<Array> {
    const LOWEST_POINT: f64 = 0.461_632_144_968_362_3;
    let factorial = |x: f64| libm::tgamma(x + 1.0);
    lift_monadic(right, &|item| {
        let (wanted, mut low, mut high) = (item.single_float("a factorial")?, LOWEST_POINT, 171.0);
        ensure!((factorial(low)..=f64::MAX).contains(&wanted), Domain, "{item} is the factorial of no positive number");
        for _ in 0..64 {
            let middle = low.midpoint(high);
            (low, high) = if factorial(middle) < wanted { (middle, high) } else { (low, middle) };
        }
        Ok(Array::number(whole(Num::Float(high)).map_or(Num::Float(high), Num::Int)))
    })
}

/// The limit of the gamma formula, which for negative integers is an ordinary binomial with a sign.
pub fn integer_binomial(chosen: i64, from: i64) -> Option<Num> {
    let (k, n) = (i128::from(chosen), i128::from(from));
    let (k, n, sign) = match (k < 0, n < 0) {
        (false, false) if k <= n => (k, n, 1),
        (false, true) => (k, k - n - 1, 1 - 2 * (k & 1)),
        (true, true) if k <= n => (-n - 1, -k - 1, 1 - 2 * ((n - k) & 1)),
        _ => return Some(Num::Int(0)),
    };
    let steps = || 1..=k.min(n - k);
    let exact = steps().try_fold(sign, |ways, step| Some(ways.checked_mul(n + 1 - step)? / step));
    if let Some(exact) = exact {
        return Some(i64::try_from(exact).map_or(Num::Float(exact as f64), Num::Int));
    }
    let next = |ways: f64, step: i128| Some(ways / step as f64 * (n + 1 - step) as f64).filter(|ways| ways.is_finite());
    steps().try_fold(sign as f64, next).map(Num::Float)
}

/// NaN where the formula has a pole.
pub fn binomial(chosen: f64, from: f64) -> f64 {
    let is_pole = |x: f64| x < 0.0 && x.fract() == 0.0;
    if is_pole(from) {
        return f64::NAN;
    }
    if is_pole(chosen) || is_pole(from - chosen) {
        return 0.0;
    }
    let [all, some, rest] = [from, chosen, from - chosen].map(|x| libm::tgamma(x + 1.0));
    if [all, some, rest].iter().all(|factorial| factorial.is_normal()) {
        return all / some / rest;
    }
    let [all, some, rest] = [from, chosen, from - chosen].map(|x| libm::lgamma_r(x + 1.0));
    f64::from(all.1 * some.1 * rest.1) * (all.0 - some.0 - rest.0).exp()
}

/// The binary algorithm, which needs no division.
fn whole_divisor(a: u64, b: u64) -> u64 {
    if a.min(b) <= 1 {
        return if a == 0 || b == 0 { a | b } else { 1 };
    }
    let (twos, mut a, mut b) = ((a | b).trailing_zeros(), a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a != b {
        let difference = a.abs_diff(b);
        (a, b) = (a.min(b), difference >> difference.trailing_zeros());
    }
    a << twos
}

pub fn common_divisor(left: Num, right: Num, tolerance: f64) -> Option<Num> {
    if let (Num::Int(a), Num::Int(b)) = (left, right) {
        let a = whole_divisor(a.unsigned_abs(), b.unsigned_abs());
        return Some(i64::try_from(a).map_or(Num::Float(a as f64), Num::Int));
    }
    let (mut a, mut b) = (left.float().abs(), right.float().abs());
    if !(a.is_finite() && b.is_finite()) {
        return None;
    }
    // Euclid's remainders are exact, but they keep the arguments' rounding errors. Counting how many
    // divisors make the larger argument gives a cleaner value.
    (a, b) = (a.max(b), a.min(b));
    let (larger, whole_numbers) = (a, a.fract() == 0.0 && b.fract() == 0.0);
    let (mut parts, mut earlier_parts) = (1.0, 0.0);
    while b > if whole_numbers { 0.0 } else { tolerance * larger * earlier_parts } {
        let rest = a % b;
        (parts, earlier_parts) = (((a - rest) / b).round() * parts + earlier_parts, parts);
        (a, b) = (b, rest);
    }
    if whole_numbers { integral(a) } else { Some(Num::Float(if parts.is_finite() { larger / parts } else { a })) }
}
