//! Matrix transposition in tiles that fit the cache.

use super::bits::{BitWriter, Bits, GLIMPSE, starts};
use super::cpu::vectorized;
use super::cpu::{Level, has};
use super::memory::{self, Allocated};
use super::strips::{BitStrip, MOST_NARROW, weave_bits};
use super::{avx2, avx512, parallel};
use bytemuck::{Pod, cast_slice, cast_slice_mut};

/// With no more rows or columns than this, they are read or written side by side.
const NARROW: usize = 4;

/// Transposes each matrix of `plane` items of `size` bytes, which has `rows` rows.
#[inline]
pub fn planes(bytes: &[u8], size: usize, plane: usize, rows: usize, out: &mut [u8]) {
    fn typed<T: Pod + Send + Sync>(bytes: &[u8], plane: usize, rows: usize, out: &mut [u8]) {
        let (items, out): (&[T], &mut [T]) = (cast_slice(bytes), cast_slice_mut(out));
        if items.len() == plane {
            return transpose(items, rows, out);
        }
        let (job, nanoseconds) =
            (plane * ((1 << 14) / plane + 1), if items.len() < 8 * plane { 0 } else { bytes.len() / 16 });
        parallel::each(nanoseconds, items.chunks(job).zip(out.chunks_mut(job)), |(items, out)| {
            items.chunks(plane).zip(out.chunks_mut(plane)).for_each(|(items, out)| transpose(items, rows, out));
        });
    }
    match size {
        1 => typed::<u8>(bytes, plane, rows, out),
        2 => typed::<u16>(bytes, plane, rows, out),
        4 => typed::<u32>(bytes, plane, rows, out),
        8 => typed::<u64>(bytes, plane, rows, out),
        _ => typed::<[u64; 2]>(bytes, plane, rows, out),
    }
}

/// `items` has `rows` rows, and `out` gets that many columns.
#[inline]
fn transpose<T: Pod + Send + Sync>(items: &[T], rows: usize, out: &mut [T]) {
    match (rows, items.len() / rows) {
        _ if items.len() < 64 => band(items, rows, 0, out),
        // No vector holds enough of these to be worth a loop of their own.
        (_, columns) if const { size_of::<T>() > 8 } => in_bands(items, rows, columns, out),
        (2, _) => interleave::<T, 2>(items, out),
        (3, _) => interleave::<T, 3>(items, out),
        (NARROW, _) => interleave::<T, NARROW>(items, out),
        (_, 2) => separate::<T, 2>(items, out),
        (_, 3) => separate::<T, 3>(items, out),
        (_, NARROW) => separate::<T, NARROW>(items, out),
        (_, columns) if rows * size_of::<T>() < 32 || columns * size_of::<T>() < 16 => thin(items, rows, columns, out),
        (_, columns) => in_bands(items, rows, columns, out),
    }
}

fn thin<T: Pod>(items: &[T], rows: usize, columns: usize, out: &mut [T]) {
    let done = avx2::transpose_thin(items, rows, out).unwrap_or(0);
    if rows <= columns || done == 0 {
        return band(items, rows, done, &mut out[done * rows..]);
    }
    for (column, line) in out.chunks_exact_mut(rows).enumerate() {
        (done..rows).for_each(|row| line[row] = items[row * columns + column]);
    }
}

fn in_bands<T: Pod + Send + Sync>(items: &[T], rows: usize, columns: usize, mut out: &mut [T]) {
    let nanoseconds = size_of_val(items) / 16;
    let bands = (2 * parallel::threads_for(nanoseconds) - 1).next_power_of_two().min(columns / 64).max(1);
    let jobs = (0..bands).map(|band| {
        let (left, right) = (band * columns / bands, (band + 1) * columns / bands);
        (left, out.split_off_mut(..(right - left) * rows).unwrap_or_default())
    });
    parallel::each(nanoseconds, jobs, |(left, out)| {
        let by_vectors = avx512::transpose(items, rows, left, out).or_else(|| avx2::transpose(items, rows, left, out));
        by_vectors.unwrap_or_else(|| band(items, rows, left, out));
    });
}

/// Fills `out` with as many columns as it has room for, from the one numbered `left`.
#[inline]
fn band<T: Pod>(items: &[T], rows: usize, left: usize, out: &mut [T]) {
    /// Rows that are read together, so that their cache lines serve the next columns too.
    const HEIGHT: usize = 64;
    let columns = items.len() / rows;
    for top in (0..rows).step_by(HEIGHT) {
        let (mut rest, mut start) = (&mut *out, top * columns + left);
        while let Some(line) = rest.split_off_mut(..rows) {
            line[top..rows.min(top + HEIGHT)]
                .iter_mut()
                .enumerate()
                .for_each(|(row, slot)| *slot = items[start + row * columns]);
            start += 1;
        }
    }
}

const JOB: usize = 1 << 13;

/// From `N` rows.
fn interleave<T: Pod + Send + Sync, const N: usize>(items: &[T], out: &mut [T]) {
    let columns = items.len() / N;
    parallel::over(size_of_val(items) / 24, out, N * JOB, &|start, out| {
        let (items, len) = (&items[start / N..], out.len() / N);
        assert!((N - 1) * columns + len <= items.len());
        vectorized!(|_| for at in 0..len {
            for row in 0..N {
                // SAFETY: by the assertion each row has `len` items, and `out` has `N` for each.
                unsafe { *out.get_unchecked_mut(N * at + row) = *items.get_unchecked(row * columns + at) };
            }
        });
    });
}

/// From `N` columns.
fn separate<T: Pod + Send + Sync, const N: usize>(items: &[T], mut out: &mut [T]) {
    let rows = items.as_chunks::<N>().0;
    let mut lines: [&mut [T]; N] = std::array::from_fn(|_| out.split_off_mut(..rows.len()).unwrap_or_default());
    let jobs = rows
        .chunks(JOB)
        .map(|rows| (rows, lines.each_mut().map(|line| line.split_off_mut(..rows.len()).unwrap_or_default())));
    parallel::each(size_of_val(items) / 24, jobs, |(rows, mut lines)| {
        assert!(lines.iter().all(|line| line.len() == rows.len()));
        vectorized!(|_| for (at, row) in rows.iter().enumerate() {
            // SAFETY: each line is as long as `rows`.
            (0..N).for_each(|column| unsafe { *lines[column].get_unchecked_mut(at) = row[column] });
        });
    });
}

/// As [`planes`], for bits.
pub fn bit_planes(bits: Bits<'_>, plane: usize, rows: usize, mut out: BitWriter<'_>) -> Allocated<()> {
    let columns = plane / rows;
    let (mut one, mut many) = ([std::mem::MaybeUninit::uninit()], Vec::new());
    let tiles = if rows <= 64 {
        memory::freeze(&mut one)
    } else {
        memory::aligned(&mut many, rows.next_multiple_of(64))?.as_chunks_mut().0
    };
    for start in starts(bits.len(), plane) {
        if plane <= 64 {
            let word = bits.window(start);
            (0..columns).for_each(|column| {
                out.push((0..rows).fold(0, |line, row| line | (word >> (row * columns + column) & 1) << row), rows)
            });
        } else {
            transpose_bits(bits.slice(start..start + plane), rows, tiles, &mut out);
        }
    }
    out.finish();
    Ok(())
}

fn transpose_bits(bits: Bits<'_>, rows: usize, tiles: &mut [[u64; 64]], out: &mut BitWriter<'_>) {
    let columns = bits.len() / rows;
    let strip = |start: usize, stride: usize| BitStrip { source: Ok(bits.slice(start..bits.len())), stride, width: 1 };
    // A tile would be mostly empty.
    if has(Level::Avx2) && rows.max(columns) >= 128 {
        if rows <= MOST_NARROW {
            let strips: [BitStrip<'_>; MOST_NARROW] = std::array::from_fn(|row| strip(row.min(rows - 1) * columns, 1));
            return weave_bits(&strips[..rows], columns, out);
        }
        if columns <= MOST_NARROW {
            return (0..columns).for_each(|column| weave_bits(&[strip(column, columns)], rows, out));
        }
    }
    // A glimpse is quicker than a whole word, so the tiles are that narrow.
    vectorized!(|_| out.in_registers(
        #[inline(always)]
        |out| for left in starts(columns, GLIMPSE) {
            for (at, tile) in tiles.iter_mut().enumerate() {
                for (word, row) in tile.iter_mut().zip(at * 64..rows) {
                    *word = bits.glimpse(row * columns + left);
                }
                flip_square(tile);
            }
            let Some((last, whole)) = tiles.split_last() else { return };
            for column in 0..GLIMPSE.min(columns - left) {
                whole.iter().for_each(|tile| out.push(tile[column], 64));
                out.push(last[column], rows - 64 * whole.len());
            }
        }
    ));
}

/// Transposes 64 by 64 bits: swaps the off-diagonal quarters, then those of each quarter, and so on.
#[cfg_attr(not(debug_assertions), inline(always))]
fn flip_square(tile: &mut [u64; 64]) {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn swap<const HALF: usize>(tile: &mut [u64; 64]) {
        let mask = u64::MAX / ((1 << HALF) + 1);
        for block in tile.as_chunks_mut::<HALF>().0.as_chunks_mut::<2>().0 {
            let [upper, lower] = block;
            for at in 0..HALF {
                let moved = (upper[at] >> HALF ^ lower[at]) & mask;
                upper[at] ^= moved << HALF;
                lower[at] ^= moved;
            }
        }
    }
    swap::<32>(tile);
    swap::<16>(tile);
    swap::<8>(tile);
    swap::<4>(tile);
    swap::<2>(tile);
    swap::<1>(tile);
}
