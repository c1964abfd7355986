//! Transposition in tiles that are half a vector wide and a whole one high. Each half of a vector is a square of its own.

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use std::arch::x86_64::*;

/// There are at least as many rows, and columns for `out`, as a tile has.
#[target_feature(enable = "avx2")]
pub fn band<T: Pod>(items: &[T], rows: usize, left: usize, out: &mut [T]) {
    let (bytes, out) = (cast_slice(items), cast_slice_mut(out));
    match const { size_of::<T>() } {
        1 => band_of::<16>(bytes, rows, left, out),
        2 => band_of::<8>(bytes, rows, left, out),
        4 => band_of::<4>(bytes, rows, left, out),
        _ => band_of::<2>(bytes, rows, left, out),
    }
}

/// Half a vector has `N` items.
#[target_feature(enable = "avx2")]
fn band_of<const N: usize>(bytes: &[u8], rows: usize, left: usize, out: &mut [u8]) {
    /// Rows that are read together, so that their cache lines serve the next tiles too.
    const HEIGHT: usize = 32;
    let size = 16 / N;
    let (stride, width) = (bytes.len() / rows, out.len() / rows / size);
    assert!(rows >= 2 * N && width >= N && (left + width) * size <= stride);
    // Tiles at the edges overlap their neighbours.
    for first in (0..rows).step_by(HEIGHT) {
        for column in (0..width).step_by(N).map(|column| column.min(width - N)) {
            for top in (first..rows.min(first + HEIGHT)).step_by(2 * N).map(|top| top.min(rows - 2 * N)) {
                // SAFETY: the tile's `2 * N` rows of `N` items lie inside the band, by the assertion and the bounds above.
                unsafe {
                    let from = bytes.as_ptr().add(top * stride + (left + column) * size);
                    let to = out.as_mut_ptr().add((column * rows + top) * size);
                    let halves = |row: usize| {
                        _mm256_loadu2_m128i(from.add((row + N) * stride).cast(), from.add(row * stride).cast())
                    };
                    for (at, vector) in flip::<N>(std::array::from_fn(halves)).into_iter().enumerate() {
                        _mm256_storeu_si256(to.add(at * rows * size).cast(), vector);
                    }
                }
            }
        }
    }
}

/// A tile reaches past the short axis, into the next line of what it reads or writes.
#[target_feature(enable = "avx2")]
pub fn thin<T: Pod>(items: &[T], rows: usize, out: &mut [T]) -> usize {
    let is_tall = rows > items.len() / rows;
    let (bytes, out) = (cast_slice(items), cast_slice_mut(out));
    match (const { size_of::<T>() }, is_tall) {
        (1, true) => tall::<16>(bytes, rows, out),
        (2, true) => tall::<8>(bytes, rows, out),
        (_, true) => tall::<4>(bytes, rows, out),
        (1, false) => flat::<16>(bytes, rows, out),
        (2, false) => flat::<8>(bytes, rows, out),
        (_, false) => flat::<4>(bytes, rows, out),
    }
}

/// Returns how many rows it has done, which is none if there are more than `N` columns.
#[target_feature(enable = "avx2")]
fn tall<const N: usize>(bytes: &[u8], rows: usize, out: &mut [u8]) -> usize {
    let (size, stride, mut top) = (16 / N, bytes.len() / rows, 0);
    assert!(out.len() == bytes.len());
    while stride <= 16 && (top + 2 * N - 1) * stride + 16 <= bytes.len() {
        // SAFETY: the condition has 16 bytes from each of the tile's rows on inside `bytes`, so those rows exist, and
        // `out` has a place for each in every column.
        unsafe {
            let from = bytes.as_ptr().add(top * stride);
            let halves =
                |row: usize| _mm256_loadu2_m128i(from.add((row + N) * stride).cast(), from.add(row * stride).cast());
            for (column, vector) in flip::<N>(std::array::from_fn(halves)).into_iter().enumerate() {
                if column * size < stride {
                    _mm256_storeu_si256(out.as_mut_ptr().add((column * rows + top) * size).cast(), vector);
                }
            }
        }
        top += 2 * N;
    }
    top
}

/// Returns how many columns it has done, which is none if there are more than `2 * N` rows.
#[target_feature(enable = "avx2")]
fn flat<const N: usize>(bytes: &[u8], rows: usize, out: &mut [u8]) -> usize {
    let (size, stride, mut left) = (16 / N, bytes.len() / rows, 0);
    let line = rows * size;
    assert!(out.len() == bytes.len());
    while rows <= 2 * N && (left + 2 * N - 1) * line + line.max(16) <= out.len() {
        for top in [0, rows.saturating_sub(N)].into_iter().take(rows.div_ceil(N)) {
            // SAFETY: the condition has each of the tile's lines, and 16 bytes from its start on, inside `out`. So those
            // columns exist in every row. Lines are written in order, so each mends what the one before it spilt.
            unsafe {
                let from = bytes.as_ptr().add(left * size);
                let row = |row: usize| _mm256_loadu_si256(from.add((top + row).min(rows - 1) * stride).cast());
                let (tile, to) = (flip::<N>(std::array::from_fn(row)), out.as_mut_ptr().add(left * line + top * size));
                for (at, &vector) in tile.iter().enumerate() {
                    _mm_storeu_si128(to.add(at * line).cast(), _mm256_castsi256_si128(vector));
                }
                for (at, &vector) in tile.iter().enumerate() {
                    _mm_storeu_si128(to.add((N + at) * line).cast(), _mm256_extracti128_si256::<1>(vector));
                }
            }
        }
        left += 2 * N;
    }
    left
}

/// Interleaving the upper half of the rows with the lower, once for each bit of a row's number, transposes them.
#[inline]
#[target_feature(enable = "avx2")]
fn flip<const N: usize>(mut tile: [__m256i; N]) -> [__m256i; N] {
    for _ in 0..N.ilog2() {
        let before = tile;
        for (at, pair) in tile.as_chunks_mut().0.iter_mut().enumerate() {
            let (a, b) = (before[at], before[at + N / 2]);
            *pair = match N {
                16 => [_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)],
                8 => [_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b)],
                4 => [_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)],
                _ => [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)],
            };
        }
    }
    tile
}
