//! Running totals within a vector: each step takes in the lanes from twice as far back.

use super::lanes::{Vector, add, lanes, load, load_some, max, min, shuffle_order, splat, store, store_some};
use crate::kernel::fold::Fold;
use crate::kernel::number::Real;
use crate::kernel::simd::prefetch;
use std::arch::x86_64::*;

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
pub fn scan<T: Real>(fold: Fold, carry: T, items: &[T], out: &mut [T]) {
    match fold {
        Fold::Sum => scan_by(T::default(), carry, items, out, |a, b| add::<T>(a, b)),
        Fold::Greatest => scan_by(T::LEAST, carry, items, out, |a, b| max::<T>(a, b)),
        Fold::Least => scan_by(T::GREATEST, carry, items, out, |a, b| min::<T>(a, b)),
    }
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
fn scan_by<T: Real>(identity: T, carry: T, items: &[T], out: &mut [T], op: impl Fn(Vector, Vector) -> Vector) {
    let (identity, mut carry) = (splat::<T>(identity.to_i64()), splat::<T>(carry.to_i64()));
    let (positions, last) = (shuffle_order::<u8>(|byte| byte), shuffle_order::<T>(|_| lanes::<T>() - 1));
    let mut step = |mut totals: Vector| {
        for bytes in (size_of::<T>().ilog2()..6).map(|power| 1 << power) {
            let back = _mm512_sub_epi8(positions, _mm512_set1_epi8(bytes));
            totals = op(totals, _mm512_mask_permutexvar_epi8(identity, u64::MAX << bytes, back, totals));
        }
        let result = op(totals, carry);
        carry = op(carry, _mm512_permutexvar_epi8(last, totals));
        result
    };
    let whole = items.len() - items.len() % lanes::<T>();
    for (items, out) in items.chunks_exact(lanes::<T>()).zip(out.chunks_exact_mut(lanes::<T>())) {
        prefetch(items.as_ptr().wrapping_byte_add(4096));
        store(step(load(items)), out);
    }
    store_some(step(load_some(&items[whole..], identity)), &mut out[whole..items.len()]);
}

#[target_feature(enable = "avx512f,avx512bw,avx512dq")]
pub fn parities(words: &[u64], out: &mut [u64]) -> usize {
    /// For each byte, the parities of its prefixes.
    static PREFIXES: [u8; 256] = {
        let (mut all, mut byte) = ([0; 256], 0);
        while byte < 256 {
            all[byte] = crate::kernel::scan::parities_within(byte as u64) as u8;
            byte += 1;
        }
        all
    };
    let (eights, mut negated) = (words.as_chunks::<8>().0, 0u8);
    for (slots, &eight) in out.as_chunks_mut::<8>().0.iter_mut().zip(eights) {
        let mut all: Vector = bytemuck::cast(eight);
        for step in [1, 2, 4, 8, 16, 32] {
            all = _mm512_xor_si512(all, _mm512_sll_epi64(all, _mm_cvtsi32_si128(step)));
        }
        let tops = _mm512_movepi64_mask(all);
        let totals = PREFIXES[usize::from(tops)];
        *slots = bytemuck::cast(_mm512_mask_xor_epi64(all, totals ^ tops ^ negated, all, _mm512_set1_epi64(-1)));
        negated ^= (totals as i8 >> 7) as u8;
    }
    8 * eights.len()
}
