//! Matrix transposition in tiles that fit the cache.

use super::bits::{BitVec, Bits};
use super::memory::{self, Allocated};
use super::simd::prefetch;
use super::{avx512, parallel};
use bytemuck::Pod;
use std::convert::Infallible;

const TILE: usize = 128;
const ROWS_AHEAD: usize = 4;
/// With no more rows or columns than this, they are read or written side by side.
const NARROW: usize = 8;

/// `items` has `rows` rows, and `out` gets that many columns.
pub fn transpose<T: Pod + Send + Sync>(items: &[T], rows: usize, out: &mut [T]) {
    let columns = items.len() / rows;
    if rows <= NARROW || columns <= NARROW {
        return transpose_narrow(items, rows, out);
    }
    let bands = if size_of_val(items) < 1 << 20 {
        1
    } else {
        (2 * parallel::threads_for(items.len())).min(columns / 64).max(1)
    };
    let mut rest = &mut *out;
    let jobs = (0..bands).map(|band| {
        let (left, right) = (band * columns / bands, (band + 1) * columns / bands);
        (left, rest.split_off_mut(..(right - left) * rows).unwrap_or_default())
    });
    let by_vectors = |(): &mut (), (left, out): (usize, &mut [T])| avx512::transpose(items, rows, left, out).ok_or(());
    if parallel::try_each(size_of_val(items) / 16, jobs, || (), by_vectors).is_err() {
        transpose_buffered(items, rows, out);
    }
}

fn transpose_buffered<T: Pod + Send + Sync>(items: &[T], rows: usize, out: &mut [T]) {
    let columns = items.len() / rows;
    // A band of output rows is one job. Narrow results need many rows in a band to be worth a job.
    let (band, height) = (TILE * (1024 / rows).max(1), TILE.min(rows));
    let buffer = || vec![[T::zeroed(); TILE + 8]; height];
    let Ok(()) = parallel::try_each::<_, _, Infallible>(
        items.len() / 2,
        out.chunks_mut(band * rows).enumerate(),
        buffer,
        |tile, (job, out)| {
            // A power-of-two stride maps a whole column to a few cache sets, so tiles go through a padded buffer.
            for (part, out) in out.chunks_mut(TILE * rows).enumerate() {
                let (left, width) = (job * band + part * TILE, out.len() / rows);
                for top in (0..rows).step_by(TILE) {
                    for (line, row) in tile.iter_mut().zip(items[top * columns..].chunks_exact(columns)) {
                        // The CPU does not foresee a jump to another row.
                        let later = row[left..].as_ptr().wrapping_add(ROWS_AHEAD * columns);
                        (0..width).step_by(64 / size_of::<T>()).for_each(|at| prefetch(later.wrapping_add(at)));
                        line[..width].copy_from_slice(&row[left..left + width]);
                    }
                    for (column, out) in out.chunks_exact_mut(rows).enumerate().take(TILE) {
                        out[top..].iter_mut().zip(&*tile).for_each(|(slot, line)| *slot = line[column]);
                    }
                }
            }
            Ok(())
        },
    );
}

fn transpose_narrow<T: Pod + Send + Sync>(items: &[T], rows: usize, out: &mut [T]) {
    const BLOCK: usize = 512;
    const JOB: usize = 16 * BLOCK;
    let (columns, nanoseconds) = (items.len() / rows, items.len() / 2);
    if rows <= columns {
        return parallel::each(nanoseconds, out.chunks_mut(JOB * rows).enumerate(), |(job, out)| {
            for (start, out) in (job * JOB..).step_by(BLOCK).zip(out.chunks_mut(BLOCK * rows)) {
                for line in 0..rows {
                    out.chunks_exact_mut(rows)
                        .zip(&items[line * columns + start..])
                        .for_each(|(slots, &item)| slots[line] = item);
                }
            }
        });
    }
    let mut lines: Vec<_> = out.chunks_mut(rows).map(|line| line.chunks_mut(JOB)).collect();
    let jobs = items
        .chunks(JOB * columns)
        .map(|items| (items, lines.iter_mut().filter_map(Iterator::next).collect::<Vec<_>>()));
    parallel::each(nanoseconds, jobs, |(items, mut lines)| {
        for (start, items) in (0..).step_by(BLOCK).zip(items.chunks(BLOCK * columns)) {
            for (line, out) in lines.iter_mut().enumerate() {
                out[start..].iter_mut().zip(items.chunks_exact(columns)).for_each(|(slot, row)| *slot = row[line]);
            }
        }
    });
}

pub fn transpose_bits(bits: Bits<'_>, rows: usize) -> Allocated<BitVec> {
    let columns = bits.len() / rows;
    let mut out = BitVec::with_capacity(bits.len())?;
    let mut tiles = memory::filled(rows.div_ceil(64), [0u64; 64])?;
    for left in (0..columns).step_by(64) {
        for (at, tile) in tiles.iter_mut().enumerate() {
            for (word, row) in tile.iter_mut().zip(at * 64..rows) {
                *word = bits.window(row * columns + left);
            }
            flip_square(tile);
        }
        for column in 0..64.min(columns - left) {
            for (at, tile) in tiles.iter().enumerate() {
                out.push_word(tile[column], 64.min(rows - at * 64));
            }
        }
    }
    Ok(out)
}

/// Transposes 64 by 64 bits: swaps the off-diagonal quarters, then those of each quarter, and so on.
fn flip_square(tile: &mut [u64; 64]) {
    let mut mask = u64::MAX;
    for half in [32, 16, 8, 4, 2, 1] {
        mask ^= mask << half;
        for block in tile.chunks_exact_mut(2 * half) {
            let (upper, lower) = block.split_at_mut(half);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let moved = (*upper >> half ^ *lower) & mask;
                *upper ^= moved << half;
                *lower ^= moved;
            }
        }
    }
}
