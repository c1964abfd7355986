//! Quicksort of 32-bit and 64-bit integers in place. It partitions by compressing vectors, and finishes with
//! bitonic networks.

use super::lanes::{Vector, lanes, load, load_some, max, min, splat, store, store_some};

use crate::kernel::number::Real;
use crate::kernel::simd::{SET_FIRST, prefetch};
use std::arch::x86_64::*;
use std::hint::select_unpredictable;

/// Vectors that a partition reads at a time.
const UNROLLED: usize = 4;

const POSITIONS: Vector = bytemuck::must_cast([0i32, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
pub fn sort<T: Real + Ord>(keys: &mut [T]) {
    sort_within(keys, 2 * (keys.len() | 1).ilog2());
}

/// Past `depth` levels the pivots have been bad, and the standard sort bounds the time.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn sort_within<T: Real + Ord>(keys: &mut [T], depth: u32) {
    match keys.len().div_ceil(lanes::<T>()) {
        ..=1 => network::<T, 1>(keys),
        2 => network::<T, 2>(keys),
        3..=4 => network::<T, 4>(keys),
        5..=8 => network::<T, 8>(keys),
        9..=16 => network::<T, 16>(keys),
        _ if depth == 0 => keys.sort_unstable(),
        _ => {
            let settled = split(keys);
            sort_within(&mut keys[..settled.start], depth - 1);
            sort_within(&mut keys[settled.end..], depth - 1);
        }
    }
}

/// There are more keys than the largest network takes.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
pub fn split<T: Real + Ord>(keys: &mut [T]) -> std::ops::Range<usize> {
    let pivot = if keys.len() < 1 << 14 { median::<T, 8>(keys) } else { median::<T, 128>(keys) };
    match partition(keys, pivot) {
        // The pivot is the least key, so its equals are set apart.
        0 if pivot == T::GREATEST => 0..keys.len(),
        0 => 0..partition(keys, T::from_i64(pivot.to_i64() + 1)),
        below => below..below,
    }
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn median<T: Real + Ord, const N: usize>(keys: &[T]) -> T {
    let step = (keys.len() / N - 1) | 1;
    let mut sample: [T; N] = std::array::from_fn(|at| keys[at * step + step / 2]);
    sort_within(&mut sample, 1);
    sample[N / 2]
}

/// Moves the keys below `pivot` to the front, and returns how many they are.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn partition<T: Real>(keys: &mut [T], pivot: T) -> usize {
    let (lanes, pivot) = (lanes::<T>(), splat::<T>(pivot.to_i64()));
    let (stretch, mut written) = (UNROLLED * lanes, [0, keys.len()]);
    let read = |keys: &[T]| -> [Vector; UNROLLED] { std::array::from_fn(|at| load(&keys[..stretch][at * lanes..])) };
    let divide = |vector: Vector| divide::<T>(vector, pivot);
    // Holding both ends in registers leaves a gap at each to write into. The next stretch is chosen and read before
    // the one in hand is written, so that neither waits for the other.
    let (ends, mut in_hand) = ([read(keys), read(&keys[keys.len() - stretch..])], read(&keys[stretch..]));
    let mut unread = 2 * stretch..keys.len() - stretch;
    while unread.len() >= stretch {
        let from_front = unread.start - written[0] <= written[1] - unread.end;
        let start = select_unpredictable(from_front, unread.start, unread.end - stretch);
        unread = unread.start + stretch * usize::from(from_front)..unread.end - stretch * usize::from(!from_front);
        let later =
            keys.as_ptr().wrapping_add(start).wrapping_byte_offset(select_unpredictable(from_front, 2048, -2048));
        (0..UNROLLED).for_each(|line| prefetch(later.wrapping_add(line * lanes)));
        for vector in std::mem::replace(&mut in_hand, read(&keys[start..])) {
            let (vector, below) = divide(vector);
            store(vector, &mut keys[written[0]..]);
            store(vector, &mut keys[written[1] - lanes..]);
            written = [written[0] + below, written[1] + below - lanes];
        }
    }
    let rest: [Vector; UNROLLED] =
        std::array::from_fn(|at| load_some(&keys[unread.end.min(unread.start + at * lanes)..unread.end], pivot));
    // The padding of the rest stays behind its keys, and is left out.
    for (at, vector) in rest.into_iter().enumerate().take(unread.len().div_ceil(lanes)) {
        let ((vector, below), count) = (divide(vector), lanes.min(unread.len() - at * lanes));
        store(vector, &mut keys[written[0]..]);
        store(ending_with::<T>(vector, count), &mut keys[written[1] - lanes..]);
        written = [written[0] + below, written[1] + below - count];
    }
    // The last vector fills the gap exactly, so its two stores agree.
    for &vector in in_hand.iter().chain(ends.as_flattened()) {
        let (vector, below) = divide(vector);
        store(vector, &mut keys[written[0]..]);
        store(vector, &mut keys[written[1] - lanes..]);
        written = [written[0] + below, written[1] + below - lanes];
    }
    written[0]
}

/// The lanes that are below the pivot and then the others, each in their order, and how many are below.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn divide<T: Real>(vector: Vector, pivot: Vector) -> (Vector, usize) {
    if size_of::<T>() == 4 {
        let set = _mm512_cmplt_epi32_mask(vector, pivot);
        let (low, high) = (_mm512_maskz_compress_epi32(set, vector), _mm512_maskz_compress_epi32(!set, vector));
        (_mm512_mask_expand_epi32(low, (u32::MAX << set.count_ones()) as u16, high), set.count_ones() as usize)
    } else {
        let set = _mm512_cmplt_epi64_mask(vector, pivot);
        let order = _mm512_cvtepu8_epi64(_mm_cvtsi64_si128(i64::from_le_bytes(SET_FIRST[usize::from(set)])));
        (_mm512_permutexvar_epi64(order, vector), set.count_ones() as usize)
    }
}

/// Rotates the lanes so that the first `count` come last.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn ending_with<T: Real>(vector: Vector, count: usize) -> Vector {
    _mm512_permutexvar_epi32(
        _mm512_add_epi32(POSITIONS, _mm512_set1_epi32((count * size_of::<T>() / 4) as i32)),
        vector,
    )
}

/// Each lane's item from the lane whose number differs by the bits of `flip`.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn partners<T: Real>(vector: Vector, flip: usize) -> Vector {
    _mm512_permutexvar_epi32(_mm512_xor_si512(POSITIONS, _mm512_set1_epi32((flip * size_of::<T>() / 4) as i32)), vector)
}

/// Orders each such pair of lanes, unless partners would lie outside the vector.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn exchange<T: Real, const FLIP: usize>(vector: Vector) -> Vector {
    if FLIP >= lanes::<T>() {
        return vector;
    }
    let (other, upper) = (partners::<T>(vector, FLIP), [0xAAAA_u16, 0xCCCC, 0xF0F0, 0xFF00][FLIP.ilog2() as usize]);
    match const { size_of::<T>() } {
        4 => _mm512_mask_max_epi32(min::<T>(vector, other), upper, vector, other),
        _ => _mm512_mask_max_epi64(min::<T>(vector, other), upper as u8, vector, other),
    }
}

/// Sorts runs of eight lanes that each rise and then fall, or the other way round.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn merge_eights<T: Real>(vector: Vector) -> Vector {
    exchange::<T, 1>(exchange::<T, 2>(exchange::<T, 4>(vector)))
}

/// Sorts keys that fit `N` vectors.
#[inline(never)]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn network<T: Real, const N: usize>(keys: &mut [T]) {
    let (lanes, len, padding) = (lanes::<T>(), keys.len(), splat::<T>(T::GREATEST.to_i64()));
    let mut vectors = [padding; N];
    for (vector, keys) in vectors.iter_mut().zip(keys.chunks(lanes)) {
        let fours = exchange::<T, 1>(exchange::<T, 3>(exchange::<T, 1>(load_some(keys, padding))));
        let eights = exchange::<T, 1>(exchange::<T, 2>(exchange::<T, 7>(fours)));
        *vector = if lanes == 8 { eights } else { merge_eights::<T>(exchange::<T, 15>(eights)) };
    }
    // Vectors of nothing but padding stay where they are, at the end.
    let used = len.div_ceil(lanes);
    merge::<T, 2>(&mut vectors, used);
    merge::<T, 4>(&mut vectors, used);
    merge::<T, 8>(&mut vectors, used);
    merge::<T, 16>(&mut vectors, used);
    for (vector, keys) in vectors.into_iter().zip(keys.chunks_mut(lanes)) {
        store_some(vector, keys);
    }
}

/// Merges the two sorted halves of each group of `SIZE` vectors.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn merge<T: Real, const SIZE: usize>(vectors: &mut [Vector], used: usize) {
    let order = |a: Vector, b: Vector| (min::<T>(a, b), max::<T>(a, b));
    for group in vectors.as_chunks_mut::<SIZE>().0.iter_mut().take((used + SIZE / 2 - 1) / SIZE) {
        let mut next = *group;
        for at in 0..SIZE / 2 {
            (next[at], next[at + SIZE / 2]) = order(group[at], partners::<T>(group[SIZE - 1 - at], lanes::<T>() - 1));
        }
        for distance in [4, 2, 1] {
            for at in 0..SIZE {
                if distance < SIZE / 2 && at & distance == 0 {
                    (next[at], next[at + distance]) = order(next[at], next[at + distance]);
                }
            }
        }
        for (slot, vector) in group.iter_mut().zip(next) {
            *slot = merge_eights::<T>(exchange::<T, 8>(vector));
        }
    }
}
