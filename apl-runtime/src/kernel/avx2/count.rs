//! Counts of ones and of a few keys, and sums of bytes.

use crate::kernel::number::Real;
use crate::kernel::simd::read_ahead;
use std::arch::x86_64::*;

/// The scalar and the vector units each take a share, as neither is the quicker on every CPU.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn ones(words: &[u64]) -> usize {
    let in_nibble = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    let by_bytes = |four: __m256i| {
        let count = |nibbles: __m256i| _mm256_shuffle_epi8(in_nibble, _mm256_and_si256(nibbles, _mm256_set1_epi8(15)));
        _mm256_add_epi8(count(four), count(_mm256_srli_epi16::<4>(four)))
    };
    let scalar = |mut word: u64| {
        // SAFETY: the instruction is enabled, and touches only its register. The compiler would vectorise it.
        unsafe { std::arch::asm!("popcnt {0}, {0}", inout(reg) word, options(pure, nomem, nostack)) };
        word
    };
    let ((whole, rest), mut sums, mut total) = (words.as_chunks::<16>(), _mm256_setzero_si256(), 0);
    for &sixteen in whole {
        let [a, b, ..]: [__m256i; 4] = bytemuck::cast(sixteen);
        sums =
            _mm256_add_epi64(sums, _mm256_sad_epu8(_mm256_add_epi8(by_bytes(a), by_bytes(b)), _mm256_setzero_si256()));
        total += sixteen[8..].iter().map(|&word| scalar(word)).sum::<u64>();
    }
    total += rest.iter().map(|&word| scalar(word)).sum::<u64>();
    (total + bytemuck::cast::<_, [u64; 4]>(sums).iter().sum::<u64>()) as usize
}

/// There are at least 32.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn sum_bytes(items: &[i8]) -> i64 {
    // Each item counts 128 too many.
    let unsigned = |chunk: &[i8; 32]| _mm256_xor_si256(bytemuck::cast(*chunk), _mm256_set1_epi8(i8::MIN));
    let add = |sums: __m256i, bytes: __m256i| _mm256_add_epi64(sums, _mm256_sad_epu8(bytes, _mm256_setzero_si256()));
    let (whole, rest) = items.as_chunks::<32>();
    let places: __m256i = bytemuck::cast::<[i8; 32], _>(std::array::from_fn(|at| 31 - at as i8));
    let is_left_over = _mm256_cmpgt_epi8(_mm256_set1_epi8(rest.len() as i8), places);
    let last = _mm256_and_si256(unsigned(items.last_chunk().unwrap_or(&[0; 32])), is_left_over);
    let ((pairs, odd), mut sums) =
        (whole.as_chunks::<2>(), [add(_mm256_setzero_si256(), last), _mm256_setzero_si256()]);
    for [a, b] in pairs {
        sums = [add(sums[0], unsigned(a)), add(sums[1], unsigned(b))];
    }
    for chunk in odd {
        sums[0] = add(sums[0], unsigned(chunk));
    }
    bytemuck::cast::<_, [i64; 4]>(_mm256_add_epi64(sums[0], sums[1])).iter().sum::<i64>() - 128 * items.len() as i64
}

/// Wider items are packed to bytes with saturation, in whatever order.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn keys<T: Real>(items: &[T], keys: [i8; 8]) -> [i64; 8] {
    let (whole, rest) = items.as_chunks::<32>();
    let mut counts = keys.map(|key| rest.iter().filter(|item| item.to_i64() == i64::from(key)).count() as i64);
    let wanted = keys.map(|key| [key; 32]);
    // A byte can count this many.
    for chunks in whole.chunks(255) {
        let mut tallies = [_mm256_setzero_si256(); 8];
        for chunk in chunks {
            read_ahead(chunk);
            let part =
                |at: usize| -> __m256i { bytemuck::pod_read_unaligned(&bytemuck::cast_slice(chunk)[32 * at..][..32]) };
            let bytes = match const { size_of::<T>() } {
                1 => part(0),
                2 => _mm256_packs_epi16(part(0), part(1)),
                _ => _mm256_packs_epi16(_mm256_packs_epi32(part(0), part(1)), _mm256_packs_epi32(part(2), part(3))),
            };
            for (tally, &key) in tallies.iter_mut().zip(&wanted) {
                *tally = _mm256_sub_epi8(*tally, _mm256_cmpeq_epi8(bytes, bytemuck::cast(key)));
            }
        }
        for (count, tally) in counts.iter_mut().zip(tallies) {
            *count += bytemuck::cast::<_, [i64; 4]>(_mm256_sad_epu8(tally, _mm256_setzero_si256())).iter().sum::<i64>();
        }
    }
    counts
}
