//! Many short runs of bytes: their lengths, copies, comparisons and keys.

use super::cpu::vectorized;
use std::ops::Range;

/// The differences of neighbouring offsets.
pub fn lengths(offsets: &[i32], out: &mut [i32]) {
    vectorized!(|_| for ((slot, start), end) in out.iter_mut().zip(offsets).zip(&offsets[1..]) {
        *slot = end - start;
    });
}

/// The same as bytes. Returns false if one does not fit.
pub fn short_lengths(offsets: &[i32], out: &mut [i8]) -> bool {
    vectorized!(|_| {
        let mut all = 0;
        for ((slot, start), end) in out.iter_mut().zip(offsets).zip(&offsets[1..]) {
            *slot = (end - start) as i8;
            all |= end - start;
        }
        all < 128
    })
}

/// Copies the runs end to end.
#[inline]
pub fn copy(bytes: &[u8], runs: impl Iterator<Item = Range<usize>>, out: &mut [u8]) {
    let mut written = 0;
    for run in runs {
        // A fixed size takes no branch that depends on the length. What spills over is written again.
        match (bytes[run.start..].first_chunk::<16>(), out[written..].first_chunk_mut()) {
            (Some(chunk), Some(slots)) if run.len() <= 16 => *slots = *chunk,
            _ => out[written..written + run.len()].copy_from_slice(&bytes[run.clone()]),
        }
        written += run.len();
    }
}

/// Up to the first eight bytes of a run, with the first lowest and zeros after the last.
#[inline(always)]
pub fn head(bytes: &[u8], run: Range<usize>) -> u64 {
    let word = match bytes[run.start..].first_chunk() {
        Some(chunk) => u64::from_le_bytes(*chunk),
        None => bytes[run.start..].iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    word & !u64::MAX.unbounded_shl(8 * run.len().min(8) as u32)
}

#[inline(always)]
pub fn are_equal(left: &[u8], own: Range<usize>, right: &[u8], other: Range<usize>) -> bool {
    let starts_alike = (own.len() == other.len()) & (head(left, own.clone()) == head(right, other.clone()));
    starts_alike && (own.len() <= 8 || left[own] == right[other])
}

/// Runs up to this length are their own keys.
pub const EXACT_KEY: usize = 7;

#[inline(always)]
fn exact_key(bytes: &[u8], run: Range<usize>) -> u64 {
    (run.len() as u64) << 56 | head(bytes, run)
}

/// Equal runs have equal keys. Different ones can share one only if both are longer than [`EXACT_KEY`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn key(bytes: &[u8], run: Range<usize>) -> i64 {
    let absorb = |hash: u64, word: &[u8; 8]| {
        let product = u128::from(hash ^ u64::from_le_bytes(*word)) * 0x9E37_79B9_7F4A_7C15;
        (product as u64 ^ (product >> 64) as u64).wrapping_add(0x2545_F491_4F6C_DD1D)
    };
    let seed = run.len() as u64 * 0x01_0000_01B3;
    if run.len() <= 16 {
        // Both keys are made, as a branch on the length of words would often be mispredicted.
        let (first, rest) = (head(bytes, run.clone()), head(bytes, run.end.min(run.start + 8)..run.end));
        let hash = absorb(absorb(seed, &first.to_le_bytes()), &rest.to_le_bytes()) | 1 << 63;
        return std::hint::select_unpredictable(run.len() <= EXACT_KEY, exact_key(bytes, run), hash) as i64;
    }
    let run = &bytes[run];
    // The last word overlaps the one before it.
    let words = run[..run.len() - 1].as_chunks().0.iter().chain(run.last_chunk());
    (words.fold(seed, absorb) | 1 << 63) as i64
}

/// The [`key`] of each run of `width` bytes.
pub fn even_keys(bytes: &[u8], width: usize, out: &mut [i64]) {
    if width <= EXACT_KEY {
        out.iter_mut().enumerate().for_each(|(at, slot)| *slot = exact_key(bytes, at * width..(at + 1) * width) as i64);
    } else {
        out.iter_mut().enumerate().for_each(|(at, slot)| *slot = key(bytes, at * width..(at + 1) * width));
    }
}

/// The same between offsets, which count items of `size` bytes.
pub fn keys(bytes: &[u8], offsets: &[i32], size: usize, out: &mut [i64]) {
    let place = |offset: i32| (offset - offsets[0]) as usize * size;
    vectorized!(|_| for (slot, ends) in out.iter_mut().zip(offsets.windows(2)) {
        *slot = key(bytes, place(ends[0])..place(ends[1]));
    });
}
