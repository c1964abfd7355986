//! Sums and extremes along short rows and down columns. Integers wrap, so the caller picks a type that holds the totals.

use super::cpu::vectorized;
use super::memory::{Aligned, freeze};
use super::number::Real;
use std::mem::MaybeUninit;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    Sum,
    Greatest,
    Least,
}

impl Fold {
    #[inline(always)]
    pub fn identity<T: Real>(self) -> T {
        match self {
            Fold::Sum => T::default(),
            Fold::Greatest => T::LEAST,
            Fold::Least => T::GREATEST,
        }
    }
}

/// Expands `$body` once for each fold, with `$op` as its function of two items.
macro_rules! by_fold {
    ($fold:expr, $T:ty, |$op:ident| $body:expr) => {
        match $fold {
            Fold::Sum => {
                let $op = |a: $T, b: $T| a.add(b).0;
                $body
            }
            Fold::Greatest => {
                let $op = |a: $T, b: $T| a.greater(b);
                $body
            }
            Fold::Least => {
                let $op = |a: $T, b: $T| a.lesser(b);
                $body
            }
        }
    };
}
pub(super) use by_fold;

/// The most items that [`rows`] takes.
const MOST: usize = 2048;

/// The total of each row of `width` items. Pairs of neighbours are folded while the width is even, which vectorises.
pub fn rows<T: Real>(fold: Fold, items: &[T], width: usize, out: &mut [T]) {
    if width == 3 && out.len() >= 16 {
        return triples(fold, items, out);
    }
    if width % 2 == 1 {
        return by_fold!(fold, T, |op| for (slot, row) in out.iter_mut().zip(items.chunks_exact(width)) {
            *slot = row[1..].iter().fold(row[0], |total, &item| op(total, item));
        });
    }
    if width == 4 && out.len() < 8 {
        return by_fold!(fold, T, |op| for (slot, &[a, b, c, d]) in out.iter_mut().zip(items.as_chunks().0) {
            *slot = op(op(a, b), op(c, d));
        });
    }
    if width == 2 {
        return pairs(fold, items, out);
    }
    let mut halves = Aligned([MaybeUninit::<T>::uninit(); MOST / 2]);
    let halves = freeze(&mut halves.0[..items.len() / 2]);
    pairs(fold, items, halves);
    rows(fold, halves, width / 2, out);
}

fn pairs<T: Real>(fold: Fold, items: &[T], out: &mut [T]) {
    vectorized!(|_| by_fold!(fold, T, |op| for (slot, &[a, b]) in out.iter_mut().zip(items.as_chunks().0) {
        *slot = op(a, b);
    }));
}

fn triples<T: Real>(fold: Fold, items: &[T], out: &mut [T]) {
    vectorized!(|_| by_fold!(fold, T, |op| for (slot, &[a, b, c]) in out.iter_mut().zip(items.as_chunks().0) {
        *slot = op(op(a, b), c);
    }));
}

/// Takes each row of `items` into `totals`, which is as long as a row.
pub fn columns<T: Real>(fold: Fold, items: &[T], totals: &mut [T]) {
    let width = totals.len();
    if items.len() > 32 {
        return many_columns(fold, items, totals);
    }
    by_fold!(fold, T, |op| for at in 0..width {
        [totals[at]] = strip(&items[at..], width, [totals[at]], op);
    });
}

#[inline(never)]
fn many_columns<T: Real>(fold: Fold, items: &[T], totals: &mut [T]) {
    /// The bytes that narrow rows are taken in, side by side.
    const RUN: usize = 1024;
    let width = totals.len();
    let is_deep = items.len() >= 8 * width || width <= 32;
    if const { size_of::<T>() >= 4 } && width >= 8 && is_deep && size_of_val(items) <= 1 << 15 {
        return vectorized!(|_| by_fold!(fold, T, |op| {
            // The last strip may overlap the one before it, so it starts from the totals as they were.
            let eight = |totals: &[T], at: usize| totals[at..].first_chunk::<8>().copied().unwrap_or_default();
            let last = strip(&items[width - 8..], width, eight(totals, width - 8), op);
            for at in (0..width - 8).step_by(8) {
                let done = strip(&items[at..], width, eight(totals, at), op);
                totals[at..at + 8].copy_from_slice(&done);
            }
            totals[width - 8..].copy_from_slice(&last);
        }));
    }
    let side_by_side = (RUN / size_of_val(totals)) & !7;
    if side_by_side == 0 || items.len() < 4 * side_by_side * width {
        return wide_columns(fold, items, totals);
    }
    let mut run = Aligned([MaybeUninit::<T>::uninit(); RUN]);
    let run = freeze(&mut run.0[..side_by_side * width]);
    let (whole, rest) = items.split_at(items.len() / run.len() * run.len());
    run.copy_from_slice(&whole[..run.len()]);
    wide_columns(fold, &whole[run.len()..], run);
    if !rest.is_empty() {
        wide_columns(fold, rest, &mut run[..rest.len()]);
    }
    let (quarter, others) = run.split_at_mut(run.len() / 4);
    wide_columns(fold, others, quarter);
    wide_columns(fold, quarter, totals);
}

fn wide_columns<T: Real>(fold: Fold, items: &[T], totals: &mut [T]) {
    let width = totals.len();
    vectorized!(|_| by_fold!(fold, T, |op| {
        let mut rest = items;
        // Two rows at a time halve the traffic of the totals.
        while let Some((upper, after)) = rest.split_at_checked(width) {
            let Some((lower, after)) = after.split_at_checked(width) else {
                return totals.iter_mut().zip(upper).for_each(|(total, &item)| *total = op(*total, item));
            };
            for ((total, &upper), &lower) in totals.iter_mut().zip(upper).zip(lower) {
                *total = op(*total, op(upper, lower));
            }
            rest = after;
        }
    }));
}

/// Takes the first `N` items of each row into totals that stay in registers, in the grouping of [`wide_columns`].
#[inline(always)]
fn strip<T: Real, const N: usize>(mut items: &[T], width: usize, mut totals: [T; N], op: impl Fn(T, T) -> T) -> [T; N] {
    while let Some(upper) = items.first_chunk::<N>() {
        match items.get(width..).and_then(<[T]>::first_chunk::<N>) {
            Some(lower) => {
                for at in 0..N {
                    totals[at] = op(totals[at], op(upper[at], lower[at]));
                }
            }
            None => {
                for at in 0..N {
                    totals[at] = op(totals[at], upper[at]);
                }
            }
        }
        items = items.get(2 * width..).unwrap_or_default();
    }
    totals
}
