//! Reverses the cells of each row.

use super::bits::{BitWriter, Bits, starts};
use super::copy::{JOB_BYTES, few_bytes};
use super::cpu::vectorized;
use super::{parallel, shuffle};

/// Each row has `length` cells of `cell` bytes.
#[inline]
pub fn cells(bytes: &[u8], cell: usize, length: usize, out: &mut [u8]) {
    if out.len() <= 2 * JOB_BYTES {
        return rows(bytes, cell, length, out);
    }
    in_threads(bytes, cell, length, out);
}

#[inline(never)]
fn in_threads(bytes: &[u8], cell: usize, length: usize, out: &mut [u8]) {
    let (row, nanoseconds) = (cell * length, out.len() / 24);
    if row < out.len() {
        let job = row * JOB_BYTES.div_ceil(row);
        let jobs = bytes.chunks(job).zip(out.chunks_mut(job));
        return parallel::each(nanoseconds, jobs, |(bytes, out)| rows(bytes, cell, length, out));
    }
    let job = cell * JOB_BYTES.div_ceil(cell);
    let jobs = bytes.rchunks(job).zip(out.chunks_mut(job));
    parallel::each(nanoseconds, jobs, |(bytes, out)| rows(bytes, cell, bytes.len() / cell, out));
}

fn rows(bytes: &[u8], cell: usize, length: usize, out: &mut [u8]) {
    let (row, mut done) = (cell * length, 0);
    if row <= 32 && out.len() >= 256 {
        let pattern: [u8; 32] = std::array::from_fn(|at| ((length - 1 - at % row / cell) * cell + at % cell) as u8);
        done = row * shuffle::rows(bytes, row, &pattern[..row], out);
    }
    let (bytes, out) = (&bytes[done..], &mut out[done..]);
    match cell {
        1 => items::<u8>(bytes, length, out),
        2 if is_aligned::<u16>(bytes, out) => items::<u16>(bytes, length, out),
        4 if is_aligned::<u32>(bytes, out) => items::<u32>(bytes, length, out),
        8 if is_aligned::<u64>(bytes, out) => items::<u64>(bytes, length, out),
        _ => {
            for (source, out) in bytes.chunks_exact(row).zip(out.chunks_exact_mut(row)) {
                source
                    .rchunks_exact(cell)
                    .zip(out.chunks_exact_mut(cell))
                    .for_each(|(source, out)| few_bytes(source, out));
            }
        }
    }
}

#[inline]
fn is_aligned<T>(bytes: &[u8], out: &[u8]) -> bool {
    (bytes.as_ptr().addr() | out.as_ptr().addr()).is_multiple_of(align_of::<T>())
}

fn items<T: bytemuck::Pod>(bytes: &[u8], length: usize, out: &mut [u8]) {
    let (mut items, mut out): (&[T], &mut [T]) = (bytemuck::cast_slice(bytes), bytemuck::cast_slice_mut(out));
    if let (Some(&(mut first)), Some(&(mut last))) = (items.first_chunk::<8>(), items.last_chunk::<8>())
        && items.len() == length
        && length <= 16
    {
        first.reverse();
        last.reverse();
        out[..8].copy_from_slice(&last);
        return out[length - 8..].copy_from_slice(&first);
    }
    vectorized!(|_| while let (Some(row), Some(slots)) = (items.split_off(..length), out.split_off_mut(..length)) {
        slots.iter_mut().zip(row.iter().rev()).for_each(|(slot, &item)| *slot = item);
    });
}

/// The same for cells of bits.
pub fn bit_cells(bits: Bits<'_>, cell: usize, length: usize, mut out: BitWriter<'_>) {
    for row in starts(bits.len(), cell * length) {
        match cell {
            1 => out.extend_reversed(bits.slice(row..row + length)),
            _ => (0..length).rev().for_each(|at| out.extend(bits.slice(row + at * cell..row + (at + 1) * cell))),
        }
    }
    out.finish();
}
