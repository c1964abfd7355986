//! Reverses the cells of each row.

use super::bits::{BitWriter, Bits, starts};
use super::copy::{JOB_BYTES, few_bytes};
use super::cpu::{Level, vectorized};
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
        let mut pattern = [0; 32];
        for (places, from) in pattern[..row].rchunks_exact_mut(cell).zip(starts(row, cell)) {
            places.iter_mut().zip(from..).for_each(|(place, at)| *place = at as u8);
        }
        done = row * shuffle::rows(bytes, row, &pattern[..row], out);
    }
    let (bytes, out) = (&bytes[done..], &mut out[done..]);
    match cell {
        1 => items::<u8, 32, 64>(bytes, length, out),
        2 => items::<u16, 16, 32>(bytes, length, out),
        4 => items::<u32, 8, 16>(bytes, length, out),
        8 => items::<u64, 4, 8>(bytes, length, out),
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

/// `N` items make a vector, and `WIDE` one of AVX-512. The last one of a row overlaps the one before it.
fn items<T: bytemuck::Pod, const N: usize, const WIDE: usize>(bytes: &[u8], length: usize, out: &mut [u8]) {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn by_vectors<T: bytemuck::Pod, const N: usize>(bytes: &[u8], row: usize, out: &mut [u8]) {
        let (step, mut start) = (size_of::<[T; N]>(), 0);
        assert!(step <= row && out.len() <= bytes.len());
        while start + row <= out.len() {
            let mut flip = |at: usize| {
                // SAFETY: the vectors at `at` from each end of the row lie inside it, and any bytes are a valid `Pod`.
                unsafe {
                    let mut vector = bytes.as_ptr().add(start + row - step - at).cast::<[T; N]>().read_unaligned();
                    for lane in 0..N / 2 {
                        (vector[lane], vector[N - 1 - lane]) = (vector[N - 1 - lane], vector[lane]);
                    }
                    out.as_mut_ptr().add(start + at).cast::<[T; N]>().write_unaligned(vector);
                }
            };
            let mut at = 0;
            while at + step < row {
                flip(at);
                at += step;
            }
            flip(row - step);
            start += row;
        }
    }
    let row = length * size_of::<T>();
    if length < N {
        return by_vectors::<T, 1>(bytes, row, out);
    }
    vectorized!(|cpu| match cpu.level() {
        Level::Avx512 if length >= WIDE => by_vectors::<T, WIDE>(bytes, row, out),
        _ => by_vectors::<T, N>(bytes, row, out),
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
