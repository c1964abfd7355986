//! Counts a few small keys in one pass. Wider items are packed to bytes with saturation, in whatever order.

use super::lanes::{Vector, lanes, load};
use crate::kernel::number::Real;
use crate::kernel::simd::read_ahead;
use std::arch::x86_64::*;

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
pub fn count<T: Real>(items: &[T], keys: [i8; 8]) -> [i64; 8] {
    let ((whole, rest), wanted) = (items.as_chunks::<64>(), keys.map(|key| _mm512_set1_epi8(key)));
    let mut counts = keys.map(|key| rest.iter().filter(|item| item.to_i64() == i64::from(key)).count() as i64);
    // A byte can count this many.
    for chunks in whole.chunks(255) {
        let mut tallies = [_mm512_setzero_si512(); 8];
        for chunk in chunks {
            read_ahead(chunk);
            let bytes = saturated(chunk);
            for (tally, &key) in tallies.iter_mut().zip(&wanted) {
                *tally = _mm512_mask_sub_epi8(*tally, _mm512_cmpeq_epi8_mask(bytes, key), *tally, _mm512_set1_epi8(-1));
            }
        }
        for (count, tally) in counts.iter_mut().zip(tallies) {
            *count += _mm512_reduce_add_epi64(_mm512_sad_epu8(tally, _mm512_setzero_si512()));
        }
    }
    counts
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn saturated<T: Real>(items: &[T; 64]) -> Vector {
    let part = |at: usize| load(&items[at * lanes::<T>()..]);
    match const { size_of::<T>() } {
        1 => part(0),
        2 => _mm512_packs_epi16(part(0), part(1)),
        _ => _mm512_packs_epi16(_mm512_packs_epi32(part(0), part(1)), _mm512_packs_epi32(part(2), part(3))),
    }
}
