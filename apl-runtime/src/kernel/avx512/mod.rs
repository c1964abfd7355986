//! Kernels that exist only for AVX-512, as they rest on its shuffles. Each gives `None` on any other CPU, and its
//! caller then has another algorithm.

#[cfg(target_arch = "x86_64")]
mod count;
#[cfg(target_arch = "x86_64")]
mod lanes;
#[cfg(target_arch = "x86_64")]
mod scan;
#[cfg(target_arch = "x86_64")]
mod sort;
#[cfg(target_arch = "x86_64")]
mod transpose;

use super::cpu;
use super::number::Real;
use bytemuck::Pod;

/// Calls a function that needs AVX-512, if there is that and the condition holds.
macro_rules! guarded {
    ($condition:expr, $module:ident::$function:ident($($argument:expr),*)) => {{
        let runs = $condition && cpu::level() == cpu::Level::Avx512;
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the level proves every feature that the function enables.
        return runs.then(|| unsafe { $module::$function($($argument),*) });
        #[cfg(not(target_arch = "x86_64"))]
        {
            let _ = (runs, $($argument),*);
            None
        }
    }};
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Running {
    /// It wraps.
    Sum,
    Greatest,
    Least,
}

/// The running totals of integers, from `carry` on.
#[inline]
pub fn scan<T: Real>(running: Running, carry: T, items: &[T], out: &mut [T]) -> Option<()> {
    guarded!(T::IS_INTEGER, scan::scan(running, carry, items, out))
}

/// How often each key occurs among integers of at most 32 bits.
pub fn count<T: Real>(items: &[T], keys: [i8; 8]) -> Option<[i64; 8]> {
    let saturates = size_of::<T>() > 1 && (keys.contains(&i8::MIN) || keys.contains(&i8::MAX));
    guarded!(size_of::<T>() <= 4 && !saturates, count::count(items, keys))
}

/// Sorts 32-bit or 64-bit integers.
pub fn sort<T: Real + Ord>(keys: &mut [T]) -> Option<()> {
    guarded!(size_of::<T>() >= 4, sort::sort(keys))
}

/// Splits many such keys around one of them. Returns the places that are settled: the keys before and
/// after them remain to be sorted apart.
pub fn split<T: Real + Ord>(keys: &mut [T]) -> Option<std::ops::Range<usize>> {
    guarded!(size_of::<T>() >= 4 && keys.len() > 1024, sort::split(keys))
}

/// Fills `out` with as many columns of `items` as it has room for, from the one numbered `left`.
pub fn transpose<T: Pod>(items: &[T], rows: usize, left: usize, out: &mut [T]) -> Option<()> {
    let side = 64 / size_of::<T>();
    guarded!(size_of::<T>() <= 8 && rows >= side && out.len() >= side * rows, transpose::band(items, rows, left, out))
}
