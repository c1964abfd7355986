//! The few operations that the compiler does not vectorise by itself. Each has a portable twin.

use super::cpu::Cpu;
#[cfg(target_arch = "x86_64")]
use super::cpu::Level;
use bytemuck::Pod;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

impl Cpu {
    /// The top bit of each byte.
    #[inline(always)]
    pub fn pack(self, bytes: &[u8; 64]) -> u64 {
        #[cfg(target_arch = "x86_64")]
        match self.level() {
            // SAFETY: the token proves AVX-512 BW, and the load covers exactly `bytes`.
            Level::Avx512 => return unsafe { _mm512_movepi8_mask(_mm512_loadu_si512(bytes.as_ptr().cast())) },
            Level::Avx2 => {
                let halves: *const __m256i = bytes.as_ptr().cast();
                // SAFETY: the token proves AVX2, and the two loads cover exactly `bytes`.
                let (low, high) = unsafe {
                    let low = _mm256_movemask_epi8(_mm256_loadu_si256(halves));
                    (low, _mm256_movemask_epi8(_mm256_loadu_si256(halves.add(1))))
                };
                return u64::from(low as u32) | u64::from(high as u32) << 32;
            }
            Level::Portable => {}
        }
        bytes.as_chunks::<8>().0.iter().enumerate().fold(0, |word, (at, eight)| {
            let tops = u64::from_le_bytes(*eight) & 0x8080_8080_8080_8080;
            word | (tops.wrapping_mul(0x0002_0408_1020_4081) >> 56) << (8 * at)
        })
    }

    /// Each bit as a byte, 0 or 1.
    #[inline(always)]
    pub fn unpack(self, word: u64) -> [u8; 64] {
        #[cfg(target_arch = "x86_64")]
        if self.level() == Level::Avx512 {
            // SAFETY: the token proves AVX-512 BW, and any 64 bytes are a valid `[u8; 64]`.
            return unsafe { std::mem::transmute::<__m512i, [u8; 64]>(_mm512_maskz_set1_epi8(word, 1)) };
        }
        let mut bytes = [0; 64];
        for (eight, byte) in bytes.as_chunks_mut::<8>().0.iter_mut().zip(word.to_le_bytes()) {
            let isolated = (u64::from(byte) * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201;
            *eight = ((isolated + 0x7F7F_7F7F_7F7F_7F7F) >> 7 & 0x0101_0101_0101_0101).to_le_bytes();
        }
        bytes
    }

    /// The bits of `word` where `mask` is set, packed at the low end.
    #[inline(always)]
    pub fn extract(self, word: u64, mask: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.level() >= Level::Avx2 {
            // SAFETY: both wide levels include BMI2.
            return unsafe { _pext_u64(word, mask) };
        }
        ones(mask).enumerate().fold(0, |packed, (to, from)| packed | (word >> from & 1) << to)
    }

    /// Moves the items where `mask` is set to the front of `out`. The rest of `out` is overwritten at will.
    #[inline(always)]
    pub fn compress<T: Pod>(self, mask: u64, items: &[T; 64], out: &mut [T; 64]) {
        #[cfg(target_arch = "x86_64")]
        if self.level() == Level::Avx512 && matches!(size_of::<T>(), 1 | 2 | 4 | 8) {
            let (lanes, mut kept) = (64 / size_of::<T>(), 0);
            for start in (0..64).step_by(lanes) {
                let part = mask >> start & u64::MAX >> (64 - lanes);
                // SAFETY: the token proves AVX-512 VBMI2. `kept <= start` and `start + lanes <= 64`, so the load
                // and the store of `lanes` items stay inside their arrays, and `T` takes any bits.
                unsafe {
                    let vector = _mm512_loadu_si512(items.as_ptr().add(start).cast());
                    let packed = match size_of::<T>() {
                        1 => _mm512_mask_compress_epi8(vector, part, vector),
                        2 => _mm512_mask_compress_epi16(vector, part as u32, vector),
                        4 => _mm512_mask_compress_epi32(vector, part as u16, vector),
                        _ => _mm512_mask_compress_epi64(vector, part as u8, vector),
                    };
                    _mm512_storeu_si512(out.as_mut_ptr().add(kept).cast(), packed);
                }
                kept += part.count_ones() as usize;
            }
            return;
        }
        for (slot, from) in out.iter_mut().zip(ones(mask)) {
            *slot = items[from & 63];
        }
    }
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let at = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        at
    })
}
