//! Reductions of a slice to one value. The grouping is fixed, so every CPU gives the same float.

use super::avx2;
use super::cpu::vectorized;
use super::number::{Real, witnessed};
use super::parallel;
use super::simd::read_ahead;

/// Enough running totals to hide the latency of an addition at any vector width.
const LANES: usize = 32;

/// Sums a short slice from left to right, and a long one in [`LANES`] interleaved totals.
#[inline]
pub fn sum_floats(items: &[f64]) -> f64 {
    sum_terms(
        items,
        items,
        #[inline(always)]
        |item, _| item,
    )
}

/// [`sum_floats`] of the products.
pub fn sum_products(left: &[f64], right: &[f64]) -> f64 {
    sum_terms(
        left,
        right,
        #[inline(always)]
        |a, b| a * b,
    )
}

/// [`sum_products`] of any number of floats, in threads.
pub fn long_sum(left: &[f64], right: &[f64]) -> f64 {
    const JOB: usize = 1 << 15;
    if left.len() <= JOB {
        return sum_products(left, right);
    }
    let mut parts = vec![0.0; left.len().div_ceil(JOB)];
    let jobs = left.chunks(JOB).zip(right.chunks(JOB)).zip(&mut parts);
    parallel::each(left.len() / 4, jobs, |((left, right), part)| *part = sum_products(left, right));
    sum_floats(&parts)
}

#[inline(always)]
fn sum_terms(left: &[f64], right: &[f64], term: impl Fn(f64, f64) -> f64 + Copy) -> f64 {
    let in_order =
        move |sum: f64, left: &[f64], right: &[f64]| left.iter().zip(right).fold(sum, |sum, (&a, &b)| sum + term(a, b));
    if left.len() < 2 * LANES {
        return in_order(0.0, left, right);
    }
    vectorized!(|_| {
        let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<LANES>(), right.as_chunks::<LANES>());
        let mut totals = [0.0; LANES];
        for (left, right) in left.iter().zip(right) {
            read_ahead(left);
            read_ahead(right);
            for lane in 0..LANES {
                totals[lane] += term(left[lane], right[lane]);
            }
        }
        // Opaque, or the compiler shapes the loop above after the narrow additions below.
        let totals = std::hint::black_box(totals);
        let eight: [f64; 8] = std::array::from_fn(|n| (totals[n] + totals[n + 16]) + (totals[n + 8] + totals[n + 24]));
        in_order(
            ((eight[0] + eight[4]) + (eight[2] + eight[6])) + ((eight[1] + eight[5]) + (eight[3] + eight[7])),
            left_rest,
            right_rest,
        )
    })
}

/// The exact sum.
#[inline]
pub fn sum_integers<T: Real>(items: &[T]) -> i128 {
    if items.len() < 16 {
        return items.iter().map(|item| i128::from(item.to_i64())).sum();
    }
    if const { size_of::<T>() == 1 }
        && let Some(sum) = avx2::sum_bytes(bytemuck::cast_slice(items))
    {
        return sum.into();
    }
    // No running total of a chunk can overflow.
    let sum_chunk = |chunk: &[T]| {
        vectorized!(|_| match const { size_of::<T>() } {
            1 | 2 => i128::from(chunk.iter().map(|item| item.to_i64() as i32).sum::<i32>()),
            4 => i128::from(chunk.iter().map(|item| item.to_i64()).sum::<i64>()),
            _ => {
                let halves = chunk.iter().map(|item| (item.to_i64() >> 32, item.to_i64() & 0xFFFF_FFFF));
                let (high, low) = halves.fold((0, 0), |(high, low), item| (high + item.0, low + item.1));
                (i128::from(high) << 32) + i128::from(low)
            }
        })
    };
    items.chunks(1 << 15).map(sum_chunk).sum()
}

#[inline(always)]
fn extreme<T: Real>(items: &[T], identity: T, pick: impl Fn(T, T) -> T + Copy) -> T {
    if items.len() < 2 * LANES {
        return items.iter().fold(identity, |best, &item| pick(best, item));
    }
    vectorized!(|_| {
        if size_of::<T>() < 4 {
            return items.iter().fold(identity, |best, &item| pick(best, item));
        }
        let (whole, rest) = items.as_chunks::<LANES>();
        let mut best = [identity; LANES];
        for chunk in whole {
            read_ahead(chunk);
            for lane in 0..LANES {
                best[lane] = pick(best[lane], chunk[lane]);
            }
        }
        let best = std::hint::black_box(best);
        let eight: [T; 8] = std::array::from_fn(|n| pick(pick(best[n], best[n + 16]), pick(best[n + 8], best[n + 24])));
        eight.iter().chain(rest).fold(identity, |best, &item| pick(best, item))
    })
}

/// The extreme of finite floats, for which `pick` is one instruction. Their sum tells if some are not.
#[inline(always)]
fn finite_extreme(items: &[f64], pick: impl Fn(f64, f64) -> f64 + Copy) -> Option<f64> {
    const LANES: usize = 16;
    let in_order = move |start: (f64, f64), items: &[f64]| {
        items.iter().fold(start, |(best, sum), &item| (pick(item, best), sum + item))
    };
    let (best, sum) = match items.last_chunk::<LANES>().filter(|_| items.len() >= 2 * LANES) {
        None => in_order((*items.first()?, 0.0), items),
        Some(&last) => vectorized!(|_| {
            let (mut best, mut sums) = (last, last);
            for chunk in items.as_chunks::<LANES>().0 {
                read_ahead(chunk);
                for lane in 0..LANES {
                    (best[lane], sums[lane]) = (pick(chunk[lane], best[lane]), sums[lane] + chunk[lane]);
                }
            }
            let (best, sums) = std::hint::black_box((best, sums));
            (in_order((best[0], 0.0), &best).0, sums.iter().sum())
        }),
    };
    sum.is_finite().then_some(best)
}

pub fn greatest<T: Real>(items: &[T]) -> T {
    if const { !T::IS_INTEGER } {
        let best = finite_extreme(
            bytemuck::cast_slice(items),
            #[inline(always)]
            |a, b| if a > b { a } else { b },
        );
        return best.map_or_else(|| items.iter().fold(T::LEAST, |best, &item| best.greater(item)), T::cast);
    }
    extreme(
        items,
        T::LEAST,
        #[inline(always)]
        |a, b| T::greater(a, b),
    )
}

pub fn least<T: Real>(items: &[T]) -> T {
    if const { !T::IS_INTEGER } {
        let best = finite_extreme(
            bytemuck::cast_slice(items),
            #[inline(always)]
            |a, b| if a < b { a } else { b },
        );
        return best.map_or_else(|| items.iter().fold(T::GREATEST, |best, &item| best.lesser(item)), T::cast);
    }
    extreme(
        items,
        T::GREATEST,
        #[inline(always)]
        |a, b| T::lesser(a, b),
    )
}

#[inline]
pub fn all_finite(items: &[f64]) -> bool {
    if items.len() <= 4 {
        return items.iter().all(|item| item.is_finite());
    }
    vectorized!(|_| items.iter().fold(0, |faults, &item| faults | witnessed(item).1) >= 0)
}
