//! Kernels that rest on the shuffles of AVX2. Each gives `None` on a CPU without it, and its caller then has another
//! algorithm.

#[cfg(target_arch = "x86_64")]
mod scan;
#[cfg(target_arch = "x86_64")]
mod transpose;

use super::cpu::{Level, guarded};
use super::fold::Fold;
use super::number::Real;

/// The running totals of integers, from `carry` on. Returns how many it has done, which leaves a few.
#[inline]
pub fn scan<T: Real>(fold: Fold, carry: T, items: &[T], out: &mut [T]) -> Option<usize> {
    guarded!(Level::Avx2, T::IS_INTEGER && size_of::<T>() <= 4, scan::scan(fold, carry, items, out))
}

/// Fills `out` with as many columns of `items` as it has room for, from the one numbered `left`.
pub fn transpose<T: bytemuck::Pod>(items: &[T], rows: usize, left: usize, out: &mut [T]) -> Option<()> {
    let side = 16 / size_of::<T>();
    let fits = size_of::<T>() <= 8 && rows >= 2 * side && out.len() >= side * rows;
    guarded!(Level::Avx2, fits, transpose::band(items, rows, left, out))
}
