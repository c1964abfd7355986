//! Kernels that exist only for AVX-512, as they rest on its shuffles. Each gives `None` on any other CPU, and its
//! caller then has another algorithm.

#[cfg(target_arch = "x86_64")]
mod compare;
#[cfg(target_arch = "x86_64")]
mod count;
#[cfg(target_arch = "x86_64")]
mod lanes;
#[cfg(target_arch = "x86_64")]
mod repeat;
#[cfg(target_arch = "x86_64")]
mod scan;
#[cfg(target_arch = "x86_64")]
mod sort;
#[cfg(target_arch = "x86_64")]
mod transpose;

use super::cpu::{Level, guarded};
use super::fold::Fold;
use super::number::Real;
use bytemuck::Pod;

/// The running totals of integers, from `carry` on.
#[inline]
pub fn scan<T: Real>(fold: Fold, carry: T, items: &[T], out: &mut [T]) -> Option<()> {
    guarded!(Level::Avx512, T::IS_INTEGER, scan::scan(fold, carry, items, out))
}

/// How often each key occurs among integers of at most 32 bits.
pub fn count<T: Real>(items: &[T], keys: [i8; 8]) -> Option<[i64; 8]> {
    let saturates = size_of::<T>() > 1 && (keys.contains(&i8::MIN) || keys.contains(&i8::MAX));
    guarded!(Level::Avx512, size_of::<T>() <= 4 && !saturates, count::count(items, keys))
}

/// Sorts 32-bit or 64-bit integers.
pub fn sort<T: Real + Ord>(keys: &mut [T]) -> Option<()> {
    guarded!(Level::Avx512, size_of::<T>() >= 4, sort::sort(keys))
}

/// Splits many such keys around one of them. Returns the places that are settled: the keys before and
/// after them remain to be sorted apart.
pub fn split<T: Real + Ord>(keys: &mut [T]) -> Option<std::ops::Range<usize>> {
    guarded!(Level::Avx512, size_of::<T>() >= 4 && keys.len() > 1024, sort::split(keys))
}

/// Fills `out` with as many columns of `items` as it has room for, from the one numbered `left`.
pub fn transpose<T: Pod>(items: &[T], rows: usize, left: usize, out: &mut [T]) -> Option<()> {
    let side = 64 / size_of::<T>();
    // A tile of narrow items spills from the registers, which only whole cache lines from memory make up for.
    let pays = size_of::<T>() >= 4 || size_of_val(items) >= 1 << 19;
    guarded!(
        Level::Avx512,
        pays && size_of::<T>() <= 8 && rows >= side && out.len() >= side * rows,
        transpose::band(items, rows, left, out)
    )
}

/// Marks where the right one of each pair of floats is tolerantly above the left, or if `EITHER_SIDE` unequal to it.
/// Says whether all were finite.
#[inline]
pub fn apart<const EITHER_SIDE: bool>(sides: [&[f64]; 2], tolerance: f64, flip: u64, out: &mut [u64]) -> Option<bool> {
    guarded!(Level::Avx512, sides[0].len() >= 64, compare::apart::<EITHER_SIDE>(sides, tolerance, flip, out))
}

/// See [`super::avx2::parities`].
#[inline]
pub fn parities(words: &[u64], out: &mut [u64]) -> Option<usize> {
    guarded!(Level::Avx512, true, scan::parities(words, out))
}

/// Fills `out` with each of many cells of `size` bytes a few `times` over.
#[inline]
pub fn stretch(bytes: &[u8], size: usize, times: usize, out: &mut [u8]) -> Option<()> {
    let suits = size.is_power_of_two() && size <= 8 && (2..=8).contains(&times) && bytes.len() >= 2048;
    guarded!(Level::Avx512, suits, repeat::stretch(bytes, size, times, out))
}
