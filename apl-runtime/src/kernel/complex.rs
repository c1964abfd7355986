//! Complex arithmetic. Each kernel says whether every result is finite and right; if not, `out` is garbage.

use super::arithmetic::{self, Side};
use super::cpu::vectorized;
use super::number::witnessed;
use num_complex::Complex64;

type Numbers<'a> = Side<'a, Complex64>;

/// Items in the run that stands for one number, so that one loop serves every pairing of sides.
const RUN: usize = 64;

#[inline(always)]
fn zip(
    left: Numbers,
    right: Numbers,
    out: &mut [Complex64],
    op: impl Fn(&[Complex64], &[Complex64], &mut [Complex64]) -> bool,
) -> bool {
    let (one, items, is_left) = match (left, right) {
        (Side::Each(left), Side::Each(right)) => return op(left, right, out),
        (Side::All(one), Side::Each(items)) => (one, items, true),
        (Side::Each(items), Side::All(one)) => (one, items, false),
        (Side::All(left), Side::All(right)) => return out.chunks_mut(1).all(|slot| op(&[left], &[right], slot)),
    };
    let run = [one; RUN];
    items
        .chunks(RUN)
        .zip(out.chunks_mut(RUN))
        .all(|(items, out)| if is_left { op(&run[..out.len()], items, out) } else { op(items, &run[..out.len()], out) })
}

fn by_parts(kernel: arithmetic::Kernel<f64>, left: Numbers, right: Numbers, out: &mut [Complex64]) -> bool {
    zip(left, right, out, |left, right, out| {
        kernel(
            Side::Each(bytemuck::cast_slice(left)),
            Side::Each(bytemuck::cast_slice(right)),
            bytemuck::cast_slice_mut(out),
        )
    })
}

pub fn add(left: Numbers, right: Numbers, out: &mut [Complex64]) -> bool {
    by_parts(arithmetic::add, left, right, out)
}

pub fn subtract(left: Numbers, right: Numbers, out: &mut [Complex64]) -> bool {
    by_parts(arithmetic::subtract, left, right, out)
}

/// `op` gives a result and a witness, whose top bit is set if that is wrong.
#[inline(always)]
fn each(
    left: &[Complex64],
    right: &[Complex64],
    out: &mut [Complex64],
    op: impl Fn(Complex64, Complex64) -> (Complex64, i64),
) -> bool {
    vectorized!(|_| {
        let mut faults = 0;
        for ((slot, &left), &right) in out.iter_mut().zip(left).zip(right) {
            let (result, witness) = op(left, right);
            *slot = result;
            faults |= witness | witnessed(result.re).1 | witnessed(result.im).1;
        }
        faults >= 0
    })
}

pub fn multiply(left: Numbers, right: Numbers, out: &mut [Complex64]) -> bool {
    zip(left, right, out, |left, right, out| {
        each(
            left,
            right,
            out,
            #[inline(always)]
            |a, b| (a * b, 0),
        )
    })
}

/// Each number times a real one.
pub fn scale(items: &[Complex64], factors: &[f64], out: &mut [Complex64]) -> bool {
    vectorized!(|_| {
        let mut faults = 0;
        for ((slot, item), factor) in out.iter_mut().zip(items).zip(factors) {
            *slot = item * factor;
            faults |= witnessed(slot.re).1 | witnessed(slot.im).1;
        }
        faults >= 0
    })
}

pub fn divide(left: Numbers, right: Numbers, out: &mut [Complex64]) -> bool {
    zip(left, right, out, |left, right, out| {
        each(
            left,
            right,
            out,
            #[inline(always)]
            |a, b| (a / b, i64::from(is_tame(b.norm_sqr())) - 1),
        )
    })
}

/// Whether a sum of squares has lost nothing to overflow or underflow.
#[inline(always)]
fn is_tame(square: f64) -> bool {
    (square > 1e-280) & (square < 1e280)
}

/// The distance from zero. Single numbers use this too, so an array and its items give the same bits.
#[inline]
pub fn magnitude(z: Complex64) -> f64 {
    if is_tame(z.norm_sqr()) { z.norm_sqr().sqrt() } else { z.norm() }
}

pub fn magnitudes(items: &[Complex64], out: &mut [f64]) -> bool {
    let all_tame = arithmetic::map(
        items,
        out,
        #[inline(always)]
        |z| {
            // As sign bits, since comparisons would keep the loop from being vectorised.
            let (square, size) =
                (z.norm_sqr().abs().to_bits() as i64, (z.re.abs().to_bits() | z.im.abs().to_bits()) as i64);
            let is_tiny = (square - 1e-279f64.to_bits() as i64) & -size;
            (z.norm_sqr().sqrt(), is_tiny | (1e279f64.to_bits() as i64 - square))
        },
    );
    if !all_tame {
        out.iter_mut().zip(items).for_each(|(slot, &z)| *slot = magnitude(z));
    }
    all_tame || super::reduce::all_finite(out)
}

pub fn parts(items: &[Complex64], imaginary: bool, out: &mut [f64]) -> bool {
    arithmetic::map(
        items,
        out,
        #[inline(always)]
        move |z| witnessed(if imaginary { z.im } else { z.re }),
    )
}

pub fn conjugates(items: &[Complex64], out: &mut [Complex64]) -> bool {
    each(
        items,
        items,
        out,
        #[inline(always)]
        |z, _| (z.conj(), 0),
    )
}
