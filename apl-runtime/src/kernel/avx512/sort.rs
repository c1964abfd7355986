//! Quicksort of 32-bit and 64-bit integers in place. It partitions by compressing vectors, and finishes with
//! bitonic networks.

use super::lanes::{Vector, lanes, load, load_some, max, min, splat, store, store_some};
use crate::kernel::bits::low_bits;
use crate::kernel::number::Real;
use std::arch::x86_64::*;

/// Vectors that a partition reads at a time.
const UNROLLED: usize = 4;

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
    // The keys on each side, packed, and how many are below. Only the first `count` lanes hold keys.
    let divide = |vector: Vector, count: usize| {
        let real = low_bits(count) as u16;
        if size_of::<T>() == 4 {
            let below = _mm512_mask_cmplt_epi32_mask(real, vector, pivot);
            ([below, !below].map(|side| _mm512_mask_compress_epi32(vector, side, vector)), below.count_ones() as usize)
        } else {
            let below = _mm512_mask_cmplt_epi64_mask(real as u8, vector, pivot);
            ([below, !below].map(|side| _mm512_mask_compress_epi64(vector, side, vector)), below.count_ones() as usize)
        }
    };
    // Holding both ends in registers leaves a gap at each to write into.
    let (held, mut unread) = ([read(keys), read(&keys[keys.len() - stretch..])], stretch..keys.len() - stretch);
    while unread.len() >= stretch {
        let from_front = unread.start - written[0] <= written[1] - unread.end;
        let start = std::hint::select_unpredictable(from_front, unread.start, unread.end - stretch);
        unread = unread.start + stretch * usize::from(from_front)..unread.end - stretch * usize::from(!from_front);
        for vector in read(&keys[start..]) {
            let ([low, high], below) = divide(vector, lanes);
            store(low, &mut keys[written[0]..]);
            store_some(high, &mut keys[written[1] + below - lanes..written[1]]);
            written = [written[0] + below, written[1] + below - lanes];
        }
    }
    let rest: [(Vector, usize); UNROLLED] = std::array::from_fn(|at| {
        let keys = &keys[unread.end.min(unread.start + at * lanes)..unread.end];
        (load_some(keys, pivot), keys.len().min(lanes))
    });
    for (vector, count) in rest.into_iter().chain(held.as_flattened().iter().map(|&vector| (vector, lanes))) {
        let ([low, high], below) = divide(vector, count);
        store_some(low, &mut keys[written[0]..][..below]);
        store_some(high, &mut keys[written[1] + below - count..written[1]]);
        written = [written[0] + below, written[1] + below - count];
    }
    written[0]
}

/// Each lane's item from the lane whose number differs by the bits of `flip`.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn partners<T: Real>(vector: Vector, flip: usize) -> Vector {
    let positions = _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    _mm512_permutexvar_epi32(_mm512_xor_si512(positions, _mm512_set1_epi32((flip * size_of::<T>() / 4) as i32)), vector)
}

/// Orders each such pair of lanes, unless partners would lie outside the vector.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn exchange<T: Real, const FLIP: usize>(vector: Vector) -> Vector {
    if FLIP >= lanes::<T>() {
        return vector;
    }
    let (other, upper) = (partners::<T>(vector, FLIP), [0xAAAA_u16, 0xCCCC, 0xF0F0, 0xFF00][FLIP.ilog2() as usize]);
    match size_of::<T>() {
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
