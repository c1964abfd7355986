//! The exponential, logarithms, fractional power and common circular functions as branch-free polynomials, which
//! vectorise.
//!
//! Single numbers go through the same functions, so an array and its items give the same bits.
//! Each is within three units in the last place. Outside its fast range, the standard library answers.

use super::arithmetic::{Side, map, zip_inline};
use super::cpu::vectorized;
use super::number::{ROUNDER, witnessed};
use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LOG2_E, LOG10_2, LOG10_E, SQRT_2};

/// The logarithm of 2 in two parts. The first is short, so that its multiples are exact.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
/// Half of pi in three such parts.
const HALF_PI: [f64; 3] = [1.570_796_326_734_125_6, 6.077_100_506_303_966e-11, 2.022_266_248_795_950_6e-21];

/// The reciprocals of the factorials of `first`, `first + step` and so on.
const fn taylor<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let (mut terms, mut factorial, mut n) = ([0.0; N], 1.0, 1);
    while n <= first + step * (N - 1) {
        factorial *= n as f64;
        if n >= first && (n - first).is_multiple_of(step) {
            terms[(n - first) / step] = 1.0 / factorial;
        }
        n += 1;
    }
    terms
}

/// A third, a fifth and so on.
const fn odd_reciprocals<const N: usize>() -> [f64; N] {
    let (mut terms, mut n) = ([0.0; N], 0);
    while n < N {
        terms[n] = 1.0 / (2 * n + 3) as f64;
        n += 1;
    }
    terms
}

/// The odd and the even powers are summed side by side, which halves the wait for a single number.
#[inline(always)]
fn polynomial<const N: usize>(terms: &[f64; N], x: f64) -> f64 {
    let square = x * x;
    let (mut lower, mut upper) = (terms[N - 2], terms[N - 1]);
    let mut done = N - 2;
    while done >= 2 {
        done -= 2;
        lower = lower * square + terms[done];
        upper = upper * square + terms[done + 1];
    }
    let sum = lower + x * upper;
    if done == 0 { sum } else { sum * x + terms[0] }
}

/// A function's value, and whether the argument was in the range where that value is right.
type Attempt = (f64, bool);

/// The exponential of a sum whose second part is small.
#[inline(always)]
fn try_exp(x: f64, extra: f64) -> Attempt {
    let shifted = (x + extra) * LOG2_E + ROUNDER;
    let twos = shifted - ROUNDER;
    let rest = (x - twos * LN_2[0]) + (extra - twos * LN_2[1]);
    let value = 1.0 + (rest + rest * rest * polynomial(&const { taylor::<12>(2, 1) }, rest));
    (f64::from_bits(value.to_bits().wrapping_add(shifted.to_bits() << 52)), x.abs() < 700.0)
}

/// `x` is `2^twos × (1 + f)`, with `1 + f` within a factor of √2 of 1. The logarithm of that is `2s + s × tail`.
struct Logarithm {
    twos: f64,
    f: f64,
    s: f64,
    tail: f64,
    in_range: bool,
}

#[inline(always)]
fn logarithm(x: f64) -> Logarithm {
    let biased = x.to_bits().wrapping_add(1f64.to_bits() - (SQRT_2 / 2.0).to_bits());
    let f = f64::from_bits((biased & ((1 << 52) - 1)) + (SQRT_2 / 2.0).to_bits()) - 1.0;
    let (twos, s) = (f64::from_bits(ROUNDER.to_bits() | biased >> 52) - (ROUNDER + 1023.0), f / (2.0 + f));
    let (tail, in_range) =
        (2.0 * s * s * polynomial(&const { odd_reciprocals::<10>() }, s * s), (biased >> 52).wrapping_sub(8) < 2000);
    Logarithm { twos, f, s, tail, in_range }
}

#[inline(always)]
fn try_ln(x: f64) -> Attempt {
    let Logarithm { twos, f, s, tail, in_range } = logarithm(x);
    (twos * LN_2[0] + (f - (s * (f - tail) - twos * LN_2[1])), in_range)
}

/// The logarithm to a base whose logarithms of 2 and of e are given. Those of its whole powers are whole.
#[inline(always)]
fn try_log(x: f64, of_2: f64, of_e: f64) -> Attempt {
    let Logarithm { twos, f, s, tail, in_range } = logarithm(x);
    let value = twos * of_2 + (f - s * (f - tail)) * of_e;
    let whole = value + ROUNDER - ROUNDER;
    (if (value - whole).abs() <= f64::EPSILON * whole.abs() { whole } else { value }, in_range)
}

/// The exponent magnifies the logarithm's error, so that is kept in two parts. Products of first parts are exact.
#[inline(always)]
fn try_power(base: f64, exponent: f64) -> Attempt {
    let first_part = |x: f64| f64::from_bits(x.to_bits() & u64::MAX << 27);
    let Logarithm { twos, f, s, tail, in_range } = logarithm(base);
    let (s_high, divisor) = (first_part(s), first_part(2.0 + f));
    let s_low = (f - s_high * divisor - s_high * (f - (divisor - 2.0))) / (2.0 + f);
    let small = 2.0 * s_low + s * tail + twos * LN_2[1];
    let high = first_part(twos * LN_2[0] + 2.0 * s_high + small);
    let low = small - (high - twos * LN_2[0] - 2.0 * s_high);
    let short = first_part(exponent);
    let (value, fits) = try_exp(short * high, (exponent - short) * high + exponent * low);
    // Only the standard library is sure to give an exact result: of a whole exponent, or as a whole base's root.
    let (is_whole, root) = (|x: f64| x + ROUNDER - ROUNDER == x, if exponent < 0.0 { 1.0 / value } else { value });
    let may_be_root = is_whole(base) & ((root - root.round_ties_even()).abs() <= 1e-13 * root);
    let fractional = !is_whole(exponent) & !may_be_root & (exponent.abs() < 1e9);
    (value, in_range & fits & fractional & ((exponent * s * tail).abs() < 0.1))
}

/// Whole powers are left to the platform, which gives them exactly where it can.
#[inline]
pub fn is_whole_exponent(exponent: f64) -> bool {
    exponent + ROUNDER - ROUNDER == exponent
}

#[inline]
pub fn power(base: f64, exponent: f64) -> f64 {
    match (!is_whole_exponent(exponent)).then(|| try_power(base, exponent)) {
        Some((value, true)) => value,
        _ => base.powf(exponent),
    }
}

/// Where an argument is outside the fast range, it writes NaN and then returns false.
#[expect(clippy::redundant_closure, reason = "a function that is passed by name is not inlined")]
pub fn power_all(bases: Side<f64>, exponents: Side<f64>, out: &mut [f64]) -> bool {
    #[inline(always)]
    fn attempt(base: f64, exponent: f64) -> (f64, i64) {
        let (value, in_range) = try_power(base, exponent);
        // As a choice of value the test vectorises, and as a flag it does not.
        witnessed(if in_range { value } else { f64::NAN })
    }
    match (bases, exponents) {
        (Side::Each(bases), Side::All(exponent)) => in_vectors(
            bases,
            out,
            #[inline(always)]
            move |base| attempt(base, exponent),
        ),
        (Side::All(base), Side::Each(exponents)) => map(
            exponents,
            out,
            #[inline(always)]
            move |exponent| attempt(base, exponent),
        ),
        (Side::Each(bases), Side::Each(exponents)) => vectorized!(|_| zip_inline(
            bases,
            exponents,
            out,
            #[inline(always)]
            |base, exponent| attempt(base, exponent)
        )),
        (Side::All(base), Side::All(exponent)) => {
            out.fill(attempt(base, exponent).0);
            out.iter().all(|result| result.is_finite())
        }
    }
}

/// The sine of `x` plus that many quarter turns.
#[inline(always)]
fn try_sine(x: f64, quarter_turns: u64) -> Attempt {
    let shifted = x * FRAC_2_PI + ROUNDER;
    let (turns, quadrant) = (shifted - ROUNDER, shifted.to_bits().wrapping_add(quarter_turns));
    let rest = x - turns * HALF_PI[0] - turns * HALF_PI[1] - turns * HALF_PI[2];
    let square = -rest * rest;
    let sine = rest + rest * square * polynomial(&const { taylor::<8>(3, 2) }, square);
    let cosine = 1.0 + square * polynomial(&const { taylor::<8>(2, 2) }, square);
    let value = if quadrant & 1 == 0 { sine } else { cosine };
    (f64::from_bits(value.to_bits() ^ (quadrant & 2) << 62), x.abs() < 1e6)
}

#[inline(always)]
fn try_tanh(x: f64) -> Attempt {
    let (size, square) = (if x.abs() < 20.0 { x.abs() } else { 20.0 }, x * x);
    // Near zero it is `x` less a small part, from the series of `x cosh x - sinh x` and of `cosh x`.
    let (even, odd) =
        (polynomial(&const { taylor::<9>(2, 2) }, square), polynomial(&const { taylor::<9>(3, 2) }, square));
    let (start, part, whole) = if size < 0.75 {
        (size, size * square * (even - odd), 1.0 + square * even)
    } else {
        (1.0, 2.0, try_exp(2.0 * size, 0.0).0 + 1.0)
    };
    ((start - part / whole).copysign(x), !x.is_nan())
}

/// A known angle, plus the series for the small one that remains.
#[inline(always)]
fn try_atan(x: f64) -> Attempt {
    let size = x.abs();
    let (angle, above, below) = match size {
        ..0.42 => (0.0, size, 1.0),
        ..2.4 => (FRAC_PI_4, size - 1.0, size + 1.0),
        _ => (FRAC_PI_2, -1.0, size),
    };
    let rest = above / below;
    let square = -rest * rest;
    ((angle + (rest + rest * square * polynomial(&const { odd_reciprocals::<19>() }, square))).copysign(x), !x.is_nan())
}

macro_rules! functions {
    ($($one:ident, $all:ident: |$x:ident| $attempt:expr;)*) => {$(
        #[inline]
        pub fn $one($x: f64) -> f64 {
            let (value, in_range) = $attempt;
            if in_range { value } else { $x.$one() }
        }

        /// Returns false if a result is not finite.
        pub fn $all(items: &[f64], out: &mut [f64]) -> bool {
            let in_range = in_vectors(items, out, #[inline(always)] |$x| {
                let (value, in_range) = $attempt;
                (value, i64::from(in_range) - 1)
            });
            in_range || out.iter_mut().zip(items).all(|(slot, &item)| {
                *slot = $one(item);
                slot.is_finite()
            })
        }
    )*};
}

functions! {
    exp, exp_all: |x| try_exp(x, 0.0);
    ln, ln_all: |x| try_ln(x);
    sin, sin_all: |x| try_sine(x, 0);
    cos, cos_all: |x| try_sine(x, 1);
    log2, log2_all: |x| try_log(x, 1.0, LOG2_E);
    log10, log10_all: |x| try_log(x, LOG10_2, LOG10_E);
    tanh, tanh_all: |x| try_tanh(x);
    atan, atan_all: |x| try_atan(x);
}

/// As [`map`], but a last few items are padded to a whole vector, as each would take as long on its own.
#[inline(always)]
fn in_vectors(items: &[f64], out: &mut [f64], op: impl Fn(f64) -> (f64, i64) + Copy) -> bool {
    let kernel = move |items: &[f64], out: &mut [f64]| {
        vectorized!(|_| {
            let mut faults = [0; LANES];
            for (slots, chunk) in out.as_chunks_mut::<LANES>().0.iter_mut().zip(items.as_chunks::<LANES>().0) {
                let mut results = *chunk;
                for lane in 0..LANES {
                    let (result, witness) = op(results[lane]);
                    results[lane] = result;
                    faults[lane] |= witness;
                }
                *slots = results;
            }
            faults.iter().all(|&fault| fault >= 0)
        })
    };
    with_padding(items, out, &kernel)
}

const LANES: usize = 8;

#[inline(never)]
fn with_padding(items: &[f64], out: &mut [f64], kernel: &dyn Fn(&[f64], &mut [f64]) -> bool) -> bool {
    let whole = out.len() - out.len() % LANES;
    let is_right = whole == 0 || kernel(items, out);
    let Some(last) = out.len().checked_sub(1).filter(|&last| last >= whole) else { return is_right };
    let padded: [f64; LANES] = std::array::from_fn(|lane| items[last.min(whole + lane)]);
    let mut results = [0.0; LANES];
    let is_rest_right = kernel(&padded, &mut results);
    super::copy::few_bytes(bytemuck::cast_slice(&results), bytemuck::cast_slice_mut(&mut out[whole..]));
    is_right && is_rest_right
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agree_with_the_standard_library() {
        let ulps = |a: f64, b: f64| (a.to_bits() as i64 - b.to_bits() as i64).abs();
        for n in 1..200_000 {
            let x = (n as f64 * 0.618_033_988_749).fract() * 10f64.powi(n % 13 - 5);
            assert!(ulps(ln(x), x.ln()) <= 2, "ln {x}");
            assert!(ulps(log2(x), x.log2()) <= 3 && ulps(log10(x), x.log10()) <= 3, "log {x}");
            assert!(ulps(power(3.0, x), 3f64.powf(x)) <= 2, "3 to the {x}");
            for exponent in [1.7, -0.3, 29.5, -400.25, x] {
                assert!(ulps(power(x, exponent), x.powf(exponent)) <= 2, "{x} to the {exponent}");
            }
            for x in [x, -x] {
                assert!(ulps(exp(x), x.exp()) <= 2, "exp {x}");
                assert!(ulps(sin(x), x.sin()) <= 2, "sin {x}");
                assert!(ulps(cos(x), x.cos()) <= 2, "cos {x}");
                assert!(ulps(tanh(x), x.tanh()) <= 3, "tanh {x}");
                assert!(ulps(atan(x), x.atan()) <= 3, "atan {x}");
            }
        }
        for n in -300..=300 {
            assert_eq!((log2(2f64.powi(n)), log10(format!("1e{n}").parse().unwrap())), (n.into(), n.into()));
        }
        assert_eq!((power(8.0, 1.0 / 3.0), power(16.0, -0.25), power(81.0, 0.75)), (2.0, 0.5, 27.0));
        assert_eq!((exp(0.0), ln(1.0), sin(0.0), cos(0.0)), (1.0, 0.0, 0.0, 1.0));
    }
}
