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
    if width % 2 == 1 {
        return by_fold!(fold, T, |op| for (slot, row) in out.iter_mut().zip(items.chunks_exact(width)) {
            *slot = row[1..].iter().fold(row[0], |total, &item| op(total, item));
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

/// Takes each row of `items` into `totals`, which is as long as a row.
pub fn columns<T: Real>(fold: Fold, items: &[T], totals: &mut [T]) {
    /// The bytes that narrow rows are taken in, side by side.
    const RUN: usize = 1024;
    let width = totals.len();
    let side_by_side = (RUN / size_of_val(totals)) & !7;
    if side_by_side == 0 || items.len() < 4 * side_by_side * width {
        return wide_columns(fold, items, totals);
    }
    let mut run = Aligned([MaybeUninit::<T>::uninit(); RUN]);
    let run = freeze(&mut run.0[..side_by_side * width]);
    let (whole, rest) = items.split_at(items.len() / run.len() * run.len());
    run.fill(fold.identity());
    wide_columns(fold, whole, run);
    wide_columns(fold, run, totals);
    wide_columns(fold, rest, totals);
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
