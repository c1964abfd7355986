//! Arithmetic, comparisons and rounding of short runs of floats. What is not finite is left to the caller.

use super::lanes::{read, store, write};
use super::{Format, Op, SHORT, Side, UnaryOp};
use crate::kernel::buffer::Room;
use std::arch::x86_64::*;

/// A window of this has ones in the first few lanes.
static ONES_THEN_ZEROS: [[i64; SHORT]; 2] = [[-1; SHORT], [0; SHORT]];

/// An array of what `$value` gives for each of `N` vectors.
macro_rules! each {
    (|$at:ident| $value:expr) => {{
        let mut all = [_mm256_setzero_pd(); N];
        for $at in 0..N {
            all[$at] = $value;
        }
        all
    }};
}

#[inline(always)]
fn first<const N: usize>(len: usize) -> [__m256d; N] {
    let window = &ONES_THEN_ZEROS.as_flattened()[SHORT - len.min(SHORT)..][..4 * N];
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(window))
}

/// Lanes past the items are cleared, as some processors are slow on the tiny floats that stale bytes look like.
///
/// # Safety
/// The CPU has AVX2.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn vectors<const N: usize>(side: Side<'_>, used: &[__m256d; N]) -> [__m256d; N] {
    // SAFETY: the caller has AVX2.
    unsafe {
        if side.format == Format::F64 {
            return each!(|at| _mm256_and_pd(read(side.room, at), used[at]));
        }
        if side.format == Format::OneFloat {
            return [_mm256_set1_pd(read(side.room, 0)); N];
        }
        let quarters: [__m128i; 4] = bytemuck::must_cast(super::lanes::load_inline(side));
        each!(|at| _mm256_cvtepi32_pd(quarters[at]))
    }
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn are_finite<const N: usize>(all: [__m256d; N], used: &[__m256d; N]) -> bool {
    let mut faults = _mm256_setzero_pd();
    for at in 0..N {
        faults = _mm256_or_pd(faults, _mm256_and_pd(_mm256_sub_pd(all[at], all[at]), used[at]));
    }
    _mm256_testz_si256(_mm256_castpd_si256(faults), _mm256_castpd_si256(faults)) == 1
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn magnitude(floats: __m256d) -> __m256d {
    _mm256_andnot_pd(_mm256_set1_pd(-0.0), floats)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn on_floats(
    op: Op,
    left: Side<'_>,
    right: Side<'_>,
    len: usize,
    tolerance: f64,
    out: &mut Room,
) -> Option<Format> {
    match len {
        ..=4 => on_vectors::<1>(op, left, right, len, tolerance, out),
        _ => on_vectors::<4>(op, left, right, len, tolerance, out),
    }
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn on_vectors<const N: usize>(
    op: Op,
    left: Side<'_>,
    right: Side<'_>,
    len: usize,
    tolerance: f64,
    out: &mut Room,
) -> Option<Format> {
    let used = first::<N>(len);
    // SAFETY: this function enables AVX2.
    let (a, b) = unsafe { (vectors(left, &used), vectors(right, &used)) };
    let differences = || each!(|at| _mm256_sub_pd(a[at], b[at]));
    let (results, witnesses) = match op {
        Op::Add => (each!(|at| _mm256_add_pd(a[at], b[at])), None),
        Op::Subtract => (differences(), None),
        Op::Multiply => (each!(|at| _mm256_mul_pd(a[at], b[at])), None),
        Op::Divide => (each!(|at| _mm256_div_pd(a[at], b[at])), None),
        Op::Maximum => (each!(|at| _mm256_max_pd(b[at], a[at])), Some(differences())),
        Op::Minimum => (each!(|at| _mm256_min_pd(b[at], a[at])), Some(differences())),
        Op::Residue => return None,
        _ => {
            let (differences, mut apart, mut below) = (differences(), 0, 0);
            for at in 0..N {
                let reach = _mm256_mul_pd(_mm256_set1_pd(tolerance), _mm256_max_pd(magnitude(a[at]), magnitude(b[at])));
                apart |= _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_GT_OQ>(magnitude(differences[at]), reach)) << (4 * at);
                below |= _mm256_movemask_pd(differences[at]) << (4 * at);
            }
            out[0] = match op {
                Op::Less => apart & below,
                Op::GreaterOrEqual => !(apart & below),
                Op::Greater => apart & !below,
                Op::LessOrEqual => !(apart & !below),
                Op::Equal => !apart,
                _ => apart,
            } as u64;
            return are_finite(differences, &used).then_some(Format::Bits);
        }
    };
    write(results, out, 0);
    are_finite(witnesses.unwrap_or(results), &used).then_some(Format::F64)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn of_floats(op: UnaryOp, side: Side<'_>, len: usize, tolerance: f64, out: &mut Room) -> Option<Format> {
    const N: usize = 4;
    let used = first::<N>(len);
    let items = each!(|at| _mm256_and_pd(read(side.room, at), used[at]));
    let (zero, one) = (_mm256_setzero_pd(), _mm256_set1_pd(1.0));
    let one_if_above = |a: __m256d, b: __m256d| _mm256_and_pd(_mm256_cmp_pd::<_CMP_GT_OQ>(a, b), one);
    if !are_finite(items, &used) {
        return None;
    }
    let wholes = match op {
        UnaryOp::Magnitude => {
            write(each!(|at| magnitude(items[at])), out, 0);
            return Some(Format::F64);
        }
        UnaryOp::Sign => each!(|at| _mm256_sub_pd(one_if_above(items[at], zero), one_if_above(zero, items[at]))),
        UnaryOp::Floor | UnaryOp::Ceiling => each!(|at| {
            // A ceiling is a floor between two changes of sign.
            let sign = _mm256_set1_pd(if op == UnaryOp::Floor { 0.0 } else { -0.0 });
            let item = _mm256_xor_pd(items[at], sign);
            let nearest = _mm256_round_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(item);
            let reach = _mm256_mul_pd(_mm256_set1_pd(tolerance), _mm256_max_pd(magnitude(item), one));
            _mm256_xor_pd(_mm256_sub_pd(nearest, one_if_above(_mm256_sub_pd(nearest, item), reach)), sign)
        }),
    };
    let eight = |at: usize| _mm256_set_m128i(_mm256_cvttpd_epi32(wholes[at + 1]), _mm256_cvttpd_epi32(wholes[at]));
    let lanes = [eight(0), eight(2)];
    // What does not fit becomes the least integer, the only one whose magnitude is negative.
    let sizes = _mm256_or_si256(_mm256_abs_epi32(lanes[0]), _mm256_abs_epi32(lanes[1]));
    (_mm256_movemask_ps(_mm256_castsi256_ps(sizes)) == 0).then(|| store(lanes, len, Format::I8, out))
}
