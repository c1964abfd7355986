//! Running totals within a vector: each step takes in the lanes from twice as far back.

use crate::kernel::fold::Fold;
use crate::kernel::number::Real;
use std::arch::x86_64::*;

/// Picks the instruction for the size of `T`.
macro_rules! by_size {
    ($T:ty, $bytes:ident, $words:ident, $doubles:ident) => {
        |a, b| match const { size_of::<$T>() } {
            1 => $bytes(a, b),
            2 => $words(a, b),
            _ => $doubles(a, b),
        }
    };
}

#[target_feature(enable = "avx2")]
pub fn scan<T: Real>(fold: Fold, carry: T, items: &[T], out: &mut [T]) -> usize {
    let ends = [fold.identity(), carry];
    match fold {
        Fold::Sum => scan_by(ends, items, out, by_size!(T, _mm256_add_epi8, _mm256_add_epi16, _mm256_add_epi32)),
        Fold::Greatest => scan_by(ends, items, out, by_size!(T, _mm256_max_epi8, _mm256_max_epi16, _mm256_max_epi32)),
        Fold::Least => scan_by(ends, items, out, by_size!(T, _mm256_min_epi8, _mm256_min_epi16, _mm256_min_epi32)),
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn scan_by<T: Real>(ends: [T; 2], items: &[T], out: &mut [T], op: impl Fn(__m256i, __m256i) -> __m256i) -> usize {
    let splat = |item: T| bytemuck::pod_read_unaligned::<__m256i>(&bytemuck::cast_slice(&[item; 32])[..32]);
    let (identity, mut carry) = (splat(ends[0]), splat(ends[1]));
    let last: [u8; 32] = std::array::from_fn(|byte| (16 - size_of::<T>() + byte % size_of::<T>()) as u8);
    let sources = bytemuck::cast_slice::<T, u8>(items).as_chunks::<32>().0;
    for (slots, source) in bytemuck::cast_slice_mut::<T, u8>(out).as_chunks_mut::<32>().0.iter_mut().zip(sources) {
        let mut totals: __m256i = bytemuck::cast(*source);
        if size_of::<T>() == 1 {
            totals = op(totals, _mm256_alignr_epi8::<15>(totals, identity));
        }
        if size_of::<T>() <= 2 {
            totals = op(totals, _mm256_alignr_epi8::<14>(totals, identity));
        }
        totals = op(totals, _mm256_alignr_epi8::<12>(totals, identity));
        totals = op(totals, _mm256_alignr_epi8::<8>(totals, identity));
        // So far each half has been scanned by itself.
        let halves = _mm256_shuffle_epi8(totals, bytemuck::cast(last));
        totals = op(totals, _mm256_permute2x128_si256::<0x02>(halves, identity));
        *slots = bytemuck::cast(op(totals, carry));
        carry = op(carry, op(halves, _mm256_permute2x128_si256::<0x01>(halves, halves)));
    }
    sources.len() * 32 / size_of::<T>()
}

#[target_feature(enable = "avx2")]
pub fn parities(words: &[u64], out: &mut [u64]) -> usize {
    /// For the parities of four words, all ones for each word that those before it negate. Then the same for all four.
    static FLIPS: [[[i64; 4]; 2]; 16] = {
        let (mut all, mut at) = ([[[0; 4]; 2]; 16], 0usize);
        while at < 64 {
            let (tops, lane) = (at / 4, at % 4);
            all[tops][0][lane] = -((tops & ((1 << lane) - 1) as usize).count_ones() as i64 & 1);
            all[tops][1][lane] = -(tops.count_ones() as i64 & 1);
            at += 1;
        }
        all
    };
    let (fours, mut negated) = (words.as_chunks::<4>().0, _mm256_setzero_si256());
    for (slots, &four) in out.as_chunks_mut::<4>().0.iter_mut().zip(fours) {
        let mut all: __m256i = bytemuck::cast(four);
        for step in [1, 2, 4, 8, 16, 32] {
            all = _mm256_xor_si256(all, _mm256_sll_epi64(all, _mm_cvtsi32_si128(step)));
        }
        let [before, total]: [__m256i; 2] =
            bytemuck::cast(FLIPS[_mm256_movemask_pd(_mm256_castsi256_pd(all)) as usize % 16]);
        *slots = bytemuck::cast(_mm256_xor_si256(_mm256_xor_si256(all, before), negated));
        negated = _mm256_xor_si256(negated, total);
    }
    4 * fours.len()
}
