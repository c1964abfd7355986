//! Kernels that rest on the shuffles of AVX2. Each gives `None` on a CPU without it, and its caller then has another
//! algorithm.

#[cfg(target_arch = "x86_64")]
mod compare;
#[cfg(target_arch = "x86_64")]
mod count;
#[cfg(target_arch = "x86_64")]
mod repeat;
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

/// Transposes a matrix that is too thin for [`transpose`]. Returns how far along its long axis it has come, which leaves
/// a few.
pub fn transpose_thin<T: bytemuck::Pod>(items: &[T], rows: usize, out: &mut [T]) -> Option<usize> {
    guarded!(Level::Avx2, size_of::<T>() <= 4, transpose::thin(items, rows, out))
}

/// Marks where the right one of each pair of floats is tolerantly above the left, or if `EITHER_SIDE` unequal to it.
/// Says whether all were finite.
#[inline]
pub fn apart<const EITHER_SIDE: bool>(sides: [&[f64]; 2], tolerance: f64, flip: u64, out: &mut [u64]) -> Option<bool> {
    guarded!(Level::Avx2, sides[0].len() >= 64, compare::apart::<EITHER_SIDE>(sides, tolerance, flip, out))
}

/// The parity of each prefix of the bits. Returns how many words it has done, which leaves a few.
#[inline]
pub fn parities(words: &[u64], out: &mut [u64]) -> Option<usize> {
    guarded!(Level::Avx2, true, scan::parities(words, out))
}

#[inline]
pub fn count_ones(words: &[u64]) -> Option<usize> {
    guarded!(Level::Avx2, true, count::ones(words))
}

#[inline]
pub fn sum_bytes(items: &[i8]) -> Option<i64> {
    guarded!(Level::Avx2, items.len() >= 32, count::sum_bytes(items))
}

/// How often each key occurs among integers of at most 32 bits.
pub fn count<T: Real>(items: &[T], keys: [i8; 8]) -> Option<[i64; 8]> {
    let saturates = size_of::<T>() > 1 && (keys.contains(&i8::MIN) || keys.contains(&i8::MAX));
    guarded!(Level::Avx2, size_of::<T>() <= 4 && !saturates, count::keys(items, keys))
}

/// Fills `out` with up to 16 bytes over and over, from the one at `start`.
#[inline]
pub fn tile(bytes: &[u8], start: usize, out: &mut [u8]) -> Option<()> {
    guarded!(Level::Avx2, start < bytes.len() && bytes.len() <= 16, repeat::tile(bytes, start, out))
}

/// Fills `out` with each cell of `size` bytes `times` over, if that makes at most 16 bytes.
#[inline]
pub fn stretch(bytes: &[u8], size: usize, times: usize, out: &mut [u8]) -> Option<()> {
    let suits = size.is_power_of_two() && (2..=16).contains(&times) && size * times <= 16 && !bytes.is_empty();
    guarded!(Level::Avx2, suits, repeat::stretch(bytes, size, times, out))
}
