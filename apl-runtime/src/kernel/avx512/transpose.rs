//! Transposition in square tiles of one vector a row.

use super::lanes::{Vector, lanes, load, shuffle_order, store};
use crate::kernel::simd::Stream;
use bytemuck::Pod;
use std::arch::x86_64::*;

/// There are at least as many rows, and columns for `out`, as a vector has lanes.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
pub fn band<T: Pod>(items: &[T], rows: usize, left: usize, out: &mut [T]) {
    match const { size_of::<T>() } {
        1 => band_of::<u8, 64>(bytemuck::cast_slice(items), rows, left, bytemuck::cast_slice_mut(out)),
        2 => band_of::<u16, 32>(bytemuck::cast_slice(items), rows, left, bytemuck::cast_slice_mut(out)),
        4 => band_of::<u32, 16>(bytemuck::cast_slice(items), rows, left, bytemuck::cast_slice_mut(out)),
        _ => band_of::<u64, 8>(bytemuck::cast_slice(items), rows, left, bytemuck::cast_slice_mut(out)),
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn band_of<T: Pod, const N: usize>(items: &[T], rows: usize, left: usize, out: &mut [T]) {
    let (columns, width) = (items.len() / rows, out.len() / rows);
    // Whole cache lines can go past the caches, if the rows of the result are all aligned alike.
    let aligned = rows.is_multiple_of(N);
    let streams = aligned && size_of_val(items) >= Stream::WORTHWHILE;
    let (lead, height) =
        (if aligned { (N - out.as_ptr().align_offset(64) % N) % N } else { 0 }, if streams { 2 * N } else { 128 });
    // Tiles at the edges overlap their neighbours.
    for first in (0..rows + lead).step_by(height) {
        for column in (0..width).step_by(N).map(|column| column.min(width - N)) {
            for top in (first..(first + height).min(rows + lead)).step_by(N) {
                let top = top.saturating_sub(lead).min(rows - N);
                let tile = flip::<T, N>(&items[top * columns + left + column..], columns);
                for (at, vector) in tile.into_iter().enumerate() {
                    let line = &mut out[(column + at) * rows + top..][..N];
                    if streams && line.as_ptr().addr().is_multiple_of(64) {
                        // SAFETY: `line` is one aligned vector long, and the fence below comes before any read.
                        unsafe { _mm512_stream_si512(line.as_mut_ptr().cast(), vector) };
                    } else {
                        store(vector, line);
                    }
                }
            }
        }
    }
    _mm_sfence();
}

/// Interleaving the upper half of the rows with the lower, once for each bit of a row's number, transposes them.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn flip<T: Pod, const N: usize>(items: &[T], stride: usize) -> [Vector; N] {
    let [low, high] = [0, N / 2].map(|half| shuffle_order::<T>(|lane| half + lane / 2 + lane % 2 * lanes::<T>()));
    let mut tile: [Vector; N] = std::array::from_fn(|row| load(&items[row * stride..]));
    for _ in 0..N.ilog2() {
        let before = tile;
        for (at, [first, second]) in tile.as_chunks_mut().0.iter_mut().enumerate() {
            *first = _mm512_permutex2var_epi8(before[at], low, before[at + N / 2]);
            *second = _mm512_permutex2var_epi8(before[at], high, before[at + N / 2]);
        }
    }
    tile
}
