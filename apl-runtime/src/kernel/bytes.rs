//! Search among keys of one byte, 64 at a time.

#[cfg(target_arch = "x86_64")]
use super::cpu::Level;
use super::cpu::{Cpu, vectorized};
use super::number::Real;
use super::simd::ones;
use super::{copy, parallel};
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// A byte's top bit picks a half, its low four bits an entry, and the other three a bit. Shuffles can then test many.
#[derive(Clone, Copy, Default)]
pub struct ByteSet([[u8; 16]; 2]);

impl ByteSet {
    #[inline(always)]
    fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 7)][usize::from(byte & 15)] >> (byte >> 4 & 7) & 1 == 1
    }

    pub fn of(bytes: &[u8]) -> Self {
        if bytes.len() > 32 {
            return firsts(bytes, &mut |_, _| {});
        }
        let mut set = ByteSet::default();
        for &byte in bytes {
            set.0[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7);
        }
        set
    }

    /// From a table that has all ones for each byte that is not a member.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of_absent(absent: &[u8; 256]) -> Self {
        let mut set = ByteSet::default();
        for (at, row) in absent.as_chunks::<16>().0.iter().enumerate() {
            for (entry, &is_absent) in set.0[at / 8].iter_mut().zip(row) {
                *entry |= !is_absent & 1 << (at % 8);
            }
        }
        set
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn members(&self, cpu: Cpu, bytes: &[u8; 64]) -> u64 {
        #[cfg(target_arch = "x86_64")]
        let [low, high]: [__m128i; 2] = bytemuck::cast(self.0);
        #[cfg(target_arch = "x86_64")]
        const BITS: i64 = 0x8040_2010_0804_0201_u64 as i64;
        match cpu.level() {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the token proves AVX-512 BW.
            Level::Avx512 => unsafe {
                let bytes: __m512i = bytemuck::cast(*bytes);
                let flipped = _mm512_xor_si512(bytes, _mm512_set1_epi8(i8::MIN));
                let entries = _mm512_or_si512(
                    _mm512_shuffle_epi8(_mm512_broadcast_i32x4(low), bytes),
                    _mm512_shuffle_epi8(_mm512_broadcast_i32x4(high), flipped),
                );
                let places = _mm512_and_si512(_mm512_srli_epi16::<4>(bytes), _mm512_set1_epi8(7));
                _mm512_test_epi8_mask(entries, _mm512_shuffle_epi8(_mm512_set1_epi64(BITS), places))
            },
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => {
                let mut word = 0;
                for (half, bytes) in bytemuck::cast::<[u8; 64], [__m256i; 2]>(*bytes).into_iter().enumerate() {
                    // SAFETY: the token proves AVX2.
                    let found = unsafe {
                        let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
                        let entries = _mm256_or_si256(
                            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(low), bytes),
                            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(high), flipped),
                        );
                        let places = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(7));
                        let bits = _mm256_shuffle_epi8(_mm256_set1_epi64x(BITS), places);
                        _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(entries, bits), bits))
                    };
                    word |= u64::from(found as u32) << (32 * half);
                }
                word
            }
            _ => self.few_members(bytes),
        }
    }

    fn few_members(&self, bytes: &[u8]) -> u64 {
        bytes.iter().rfold(0, |word, &byte| word << 1 | u64::from(self.contains(byte)))
    }

    /// A bit for each byte.
    pub fn mark(&self, bytes: &[u8], out: &mut [u64]) {
        let (set, (whole, rest)) = (*self, bytes.as_chunks::<64>());
        vectorized!(|cpu| {
            for (word, bytes) in out.iter_mut().zip(whole) {
                *word = set.members(cpu, bytes);
            }
            if !rest.is_empty() {
                out[whole.len()] = match bytes.last_chunk() {
                    Some(last) => set.members(cpu, last) >> (64 - rest.len()),
                    None => set.few_members(rest),
                };
            }
        });
    }
}

/// Tells `visit` which of the 64 bytes from a position are the first of their kind, wherever some are. Returns them all.
pub fn firsts(bytes: &[u8], visit: &mut dyn FnMut(usize, u64)) -> ByteSet {
    /// The set is brought up to date once this many bytes have been looked up for want of it.
    const MANY: u32 = 12;
    vectorized!(|cpu| {
        let (mut absent, mut set, mut stale) = ([0xFF; 256], ByteSet::default(), 0);
        let (whole, rest) = bytes.as_chunks::<64>();
        for (at, chunk) in whole.iter().enumerate() {
            let candidates = !set.members(cpu, chunk);
            if candidates == 0 {
                continue;
            }
            let mut marks = 0;
            for place in ones(candidates) {
                marks |= u64::from(std::mem::take(&mut absent[usize::from(chunk[place % 64])]) & 1) << place;
            }
            visit(64 * at, marks);
            stale += candidates.count_ones();
            if stale > MANY {
                (set, stale) = (ByteSet::of_absent(&absent), 0);
            }
        }
        let mut marks = 0;
        for (place, &byte) in rest.iter().enumerate() {
            marks |= u64::from(std::mem::take(&mut absent[usize::from(byte)]) & 1) << place;
        }
        if marks != 0 {
            visit(64 * whole.len(), marks);
        }
        ByteSet::of_absent(&absent)
    })
}

/// For each query, its first position in `known`, counted from `first`, or the position past the end.
pub fn positions<T: Real>(known: &[u8], queries: &[u8], first: i64, out: &mut [T]) {
    const JOB: usize = 1 << 16;
    let mut table = [T::from_i64(first + known.len() as i64); 256];
    firsts(known, &mut |start, marks| {
        ones(marks).for_each(|at| table[usize::from(known[start + at])] = T::from_i64(first + (start + at) as i64));
    });
    let Some(entries) = bytemuck::cast_slice::<T, u8>(&table).first_chunk().filter(|_| size_of::<T>() == 1) else {
        let table = &table;
        return copy::convert(queries, out, move |_, key| table[usize::from(key)]);
    };
    parallel::each(out.len() / 24, queries.chunks(JOB).zip(out.chunks_mut(JOB)), |(queries, out)| {
        vectorized!(|cpu| {
            let used = 1 + usize::from(queries.iter().fold(0, |most, &key| key.max(most)));
            cpu.translate_all(entries, used, queries, bytemuck::cast_slice_mut(out));
        });
    });
}
