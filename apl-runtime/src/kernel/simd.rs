//! The few operations that the compiler does not vectorise by itself. Each has a portable twin.

use super::cpu::Cpu;
#[cfg(target_arch = "x86_64")]
use super::cpu::Level;
use super::number::Real;
use bytemuck::Pod;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

impl Cpu {
    /// The top bit of each byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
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

    /// A bit for each item that is the key.
    #[inline(always)]
    pub fn equal_16(self, items: &[i32; 16], key: i32) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if self.level() >= Level::Avx2 {
            let [low, high]: [__m256i; 2] = bytemuck::cast(*items);
            // SAFETY: the token proves AVX2.
            return unsafe {
                let key = _mm256_set1_epi32(key);
                let low = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(low, key)));
                let high = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(high, key)));
                (low | high << 8) as u32
            };
        }
        items.iter().rfold(0, |bits, &item| bits << 1 | u32::from(item == key))
    }

    /// A bit for each of 64 tests on items of type `T`.
    #[inline(always)]
    pub fn test_all<T>(self, out: &mut u64, flip: u64, test: impl Fn(usize) -> bool) {
        /// Results as wide as the items need no shuffles on their way to the mask registers.
        #[cfg(target_arch = "x86_64")]
        macro_rules! by_lanes {
            ($lane:ty, $mask:ty, $to_mask:ident) => {{
                const LANES: usize = 64 / size_of::<$lane>();
                for (part, mask) in
                    bytemuck::cast_slice_mut::<u64, $mask>(std::slice::from_mut(out)).iter_mut().enumerate()
                {
                    let mut lanes: [$lane; LANES] = [0; LANES];
                    for lane in 0..LANES {
                        lanes[lane] = -<$lane>::from(test(part * LANES + lane));
                    }
                    // SAFETY: the token proves AVX-512 BW and DQ, and the load covers exactly `lanes`.
                    *mask = unsafe { $to_mask(_mm512_loadu_si512(lanes.as_ptr().cast())) } ^ flip as $mask;
                    // Left alone, the compiler would gather the masks in a vector again, which is slower.
                    std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
                }
                return;
            }};
        }
        #[cfg(target_arch = "x86_64")]
        match const { size_of::<T>() } {
            2 if self.level() == Level::Avx512 => by_lanes!(i16, u32, _mm512_movepi16_mask),
            4 if self.level() == Level::Avx512 => by_lanes!(i32, u16, _mm512_movepi32_mask),
            8 if self.level() == Level::Avx512 => by_lanes!(i64, u8, _mm512_movepi64_mask),
            8 if self.level() == Level::Avx2 => {
                let mut word = 0;
                for part in 0..16 {
                    let mut lanes = [0i64; 4];
                    for (at, lane) in lanes.iter_mut().enumerate() {
                        *lane = -i64::from(test(4 * part + at));
                    }
                    // SAFETY: the token proves AVX2.
                    word |= (unsafe { _mm256_movemask_pd(bytemuck::cast(lanes)) } as u64) << (4 * part);
                }
                *out = word ^ flip;
                return;
            }
            _ => {}
        }
        let mut bytes = [0; 64];
        for (at, byte) in bytes.iter_mut().enumerate() {
            *byte = if test(at) { 0xFF } else { 0 };
        }
        *out = self.pack(&bytes) ^ flip;
    }

    /// `one` where a bit is set, and zero elsewhere. `T` has 1, 2, 4 or 8 bytes.
    #[inline(always)]
    pub fn spread<T: Pod>(self, word: u64, one: T, out: &mut [T; 64]) {
        self.select::<T, true>(word, one, None, out);
    }

    /// The same with `others` elsewhere, or without any what is there.
    #[inline(always)]
    pub fn blend<T: Pod>(self, word: u64, one: T, others: Option<&[T; 64]>, out: &mut [T; 64]) {
        self.select::<T, false>(word, one, others, out);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn select<T: Pod, const CLEARS: bool>(self, word: u64, one: T, others: Option<&[T; 64]>, out: &mut [T; 64]) {
        #[cfg(target_arch = "x86_64")]
        if self.level() >= Level::Avx2 {
            let (ones, to) = ([one; 64], out.as_mut_ptr());
            let (ones, from) =
                (bytemuck::cast_slice::<T, u8>(&ones), others.map_or(to.cast_const(), |others| others.as_ptr()));
            if self.level() == Level::Avx512 {
                let ones: __m512i = bytemuck::pod_read_unaligned(&ones[..64]);
                for at in 0..size_of::<T>() {
                    let part = word >> (at * 64 / size_of::<T>());
                    // SAFETY: the token proves AVX-512 BW, and 64 items fill this many vectors.
                    unsafe {
                        let rest = if CLEARS {
                            _mm512_setzero_si512()
                        } else {
                            _mm512_loadu_si512(from.cast::<__m512i>().add(at))
                        };
                        let chosen = match const { size_of::<T>() } {
                            1 => _mm512_mask_mov_epi8(rest, part, ones),
                            2 => _mm512_mask_mov_epi16(rest, part as u32, ones),
                            4 => _mm512_mask_mov_epi32(rest, part as u16, ones),
                            _ => _mm512_mask_mov_epi64(rest, part as u8, ones),
                        };
                        _mm512_storeu_si512(to.cast::<__m512i>().add(at), chosen);
                    }
                }
                return;
            }
            let ones: __m256i = bytemuck::pod_read_unaligned(&ones[..32]);
            for at in 0..2 * size_of::<T>() {
                // Each lane takes the part of the word that has its bit, and tests that bit.
                let part = word >> (at * 32 / size_of::<T>());
                // SAFETY: the token proves AVX2, and 64 items fill this many vectors.
                unsafe {
                    let chosen = match const { size_of::<T>() } {
                        1 => {
                            let order = _mm256_setr_epi64x(
                                0,
                                0x0101_0101_0101_0101,
                                0x0202_0202_0202_0202,
                                0x0303_0303_0303_0303,
                            );
                            let bits = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
                            _mm256_cmpeq_epi8(
                                _mm256_and_si256(_mm256_shuffle_epi8(_mm256_set1_epi32(part as i32), order), bits),
                                bits,
                            )
                        }
                        2 => {
                            let bits = _mm256_setr_epi16(
                                1,
                                2,
                                4,
                                8,
                                16,
                                32,
                                64,
                                128,
                                256,
                                512,
                                1024,
                                2048,
                                4096,
                                8192,
                                16384,
                                i16::MIN,
                            );
                            _mm256_cmpeq_epi16(_mm256_and_si256(_mm256_set1_epi16(part as i16), bits), bits)
                        }
                        4 => {
                            let bits = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
                            _mm256_cmpeq_epi32(_mm256_and_si256(_mm256_set1_epi32(part as i32), bits), bits)
                        }
                        _ => {
                            let bits = _mm256_setr_epi64x(1 << (4 * at), 2 << (4 * at), 4 << (4 * at), 8 << (4 * at));
                            _mm256_cmpeq_epi64(_mm256_and_si256(_mm256_set1_epi64x(word as i64), bits), bits)
                        }
                    };
                    let result = match CLEARS {
                        true => _mm256_and_si256(chosen, ones),
                        false => _mm256_blendv_epi8(_mm256_loadu_si256(from.cast::<__m256i>().add(at)), ones, chosen),
                    };
                    _mm256_storeu_si256(to.cast::<__m256i>().add(at), result);
                }
            }
            return;
        }
        for (at, slot) in out.iter_mut().enumerate() {
            let other = if CLEARS { T::zeroed() } else { others.map_or(*slot, |others| others[at]) };
            *slot = if word >> at & 1 == 1 { one } else { other };
        }
    }

    /// Each byte's entry in the table.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn translate(self, table: &[u8; 256], bytes: &[u8; 64]) -> [u8; 64] {
        #[cfg(target_arch = "x86_64")]
        if self.level() == Level::Avx512 {
            let ([a, b, c, d], bytes): ([__m512i; 4], __m512i) = (bytemuck::cast(*table), bytemuck::cast(*bytes));
            // SAFETY: the token proves AVX-512 BW and VBMI.
            return bytemuck::cast(unsafe {
                let halves = (_mm512_permutex2var_epi8(a, bytes, b), _mm512_permutex2var_epi8(c, bytes, d));
                _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), halves.0, halves.1)
            });
        }
        bytes.map(|byte| table[usize::from(byte)])
    }

    /// The entry of each of many bytes, which are below `used` or else give anything.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn translate_all(self, table: &[u8; 256], used: usize, bytes: &[u8], out: &mut [u8]) {
        let ((whole, rest), (slots, last)) = (bytes.as_chunks::<64>(), out.as_chunks_mut::<64>());
        last.iter_mut().zip(rest).for_each(|(slot, &byte)| *slot = table[usize::from(byte)]);
        #[cfg(target_arch = "x86_64")]
        if self.level() == Level::Avx2 && used <= 128 {
            let rows = &table.as_chunks::<16>().0[..used.div_ceil(16)];
            for (slots, bytes) in
                slots.as_flattened_mut().as_chunks_mut::<32>().0.iter_mut().zip(bytes.as_chunks::<32>().0)
            {
                // SAFETY: the token proves AVX2.
                *slots = bytemuck::cast(unsafe {
                    let (mut places, mut found): (__m256i, __m256i) = (bytemuck::cast(*bytes), _mm256_setzero_si256());
                    for row in rows {
                        // A shuffle gives zero where the top bit is set, as it then is for any place outside this row.
                        let within = _mm256_adds_epu8(places, _mm256_set1_epi8(0x70));
                        let entries = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(bytemuck::cast(*row)), within);
                        found = _mm256_or_si256(found, entries);
                        places = _mm256_sub_epi8(places, _mm256_set1_epi8(16));
                    }
                    found
                });
            }
            return;
        }
        let _ = used;
        for (slots, bytes) in slots.iter_mut().zip(whole) {
            *slots = self.translate(table, bytes);
        }
    }

    /// The bytes at the places that `order` lists.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn permute(self, bytes: &[u8; 64], order: &[u8; 64]) -> [u8; 64] {
        #[cfg(target_arch = "x86_64")]
        if self.level() == Level::Avx512 {
            // SAFETY: the token proves AVX-512 VBMI.
            return bytemuck::cast(unsafe { _mm512_permutexvar_epi8(bytemuck::cast(*order), bytemuck::cast(*bytes)) });
        }
        order.map(|place| bytes[usize::from(place) % 64])
    }

    /// The same for 16 bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn permute_16(self, bytes: &[u8; 16], order: &[u8; 16]) -> [u8; 16] {
        #[cfg(target_arch = "x86_64")]
        if self.level() >= Level::Avx2 {
            // SAFETY: both wide levels include SSSE3.
            return bytemuck::cast(unsafe { _mm_shuffle_epi8(bytemuck::cast(*bytes), bytemuck::cast(*order)) });
        }
        order.map(|place| bytes[usize::from(place) % 16])
    }

    /// The bits of `word` where `mask` is set, packed at the low end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn extract(self, word: u64, mask: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.level() >= Level::Avx2 {
            // SAFETY: both wide levels include BMI2.
            return unsafe { _pext_u64(word, mask) };
        }
        ones(mask).enumerate().fold(0, |packed, (to, from)| packed | (word >> from & 1) << to)
    }

    /// Undoes [`Self::extract`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn deposit(self, word: u64, mask: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.level() >= Level::Avx2 {
            // SAFETY: both wide levels include BMI2.
            return unsafe { _pdep_u64(word, mask) };
        }
        ones(mask).enumerate().fold(0, |spread, (from, to)| spread | (word >> from & 1) << to)
    }

    /// [`Self::compress`] of the integers that count up from `base`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn positions<T: Real>(self, mask: u64, base: T, out: &mut [T; 64]) {
        #[cfg(target_arch = "x86_64")]
        if self.level() == Level::Avx2 && matches!(size_of::<T>(), 2 | 4) {
            let (mut kept, base) = (0, base.to_i64());
            // SAFETY: the token proves AVX2. `kept` is at most `8 * part`, so eight more items lie inside `out`.
            unsafe {
                let mut bases =
                    if size_of::<T>() == 2 { _mm256_set1_epi16(base as i16) } else { _mm256_set1_epi32(base as i32) };
                for part in 0..8 {
                    let set = usize::from((mask >> (8 * part)) as u8);
                    let (places, to) = (_mm_loadl_epi64(SET_FIRST[set].as_ptr().cast()), out.as_mut_ptr().add(kept));
                    if size_of::<T>() == 2 {
                        _mm_storeu_si128(
                            to.cast(),
                            _mm_add_epi16(_mm256_castsi256_si128(bases), _mm_cvtepu8_epi16(places)),
                        );
                        bases = _mm256_add_epi16(bases, _mm256_set1_epi16(8));
                    } else {
                        _mm256_storeu_si256(to.cast(), _mm256_add_epi32(bases, _mm256_cvtepu8_epi32(places)));
                        bases = _mm256_add_epi32(bases, _mm256_set1_epi32(8));
                    }
                    kept += set.count_ones() as usize;
                }
            }
            return;
        }
        let mut all = [base; 64];
        for (at, position) in all.iter_mut().enumerate() {
            *position = base.add(T::from_i64(at as i64)).0;
        }
        self.compress(mask, &all, out);
    }

    /// Moves the items where `mask` is set to the front of `out`. The rest of `out` is overwritten at will.
    #[cfg_attr(not(debug_assertions), inline(always))]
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
                    let packed = match const { size_of::<T>() } {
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
        #[cfg(target_arch = "x86_64")]
        if self.level() == Level::Avx2 && matches!(size_of::<T>(), 1 | 2 | 4 | 8) {
            let (lanes, mut kept) = (if size_of::<T>() == 8 { 4 } else { 8 }, 0);
            for start in (0..64).step_by(lanes) {
                let part = (mask >> start) as usize & ((1 << lanes) - 1);
                // SAFETY: the token proves AVX2. `kept <= start` and `start + lanes <= 64`, so the load and the store of
                // `lanes` items stay inside their arrays, and `T` takes any bits.
                unsafe {
                    let (from, to) = (items.as_ptr().add(start), out.as_mut_ptr().add(kept));
                    let order = |table: &[[u8; 8]; 256]| _mm_loadl_epi64(table[part].as_ptr().cast());
                    match const { size_of::<T>() } {
                        1 => _mm_storel_epi64(
                            to.cast(),
                            _mm_shuffle_epi8(_mm_loadl_epi64(from.cast()), order(&SET_FIRST)),
                        ),
                        2 => {
                            let order = _mm_loadu_si128(SET_PAIRS_FIRST[part].as_ptr().cast());
                            _mm_storeu_si128(to.cast(), _mm_shuffle_epi8(_mm_loadu_si128(from.cast()), order));
                        }
                        size => {
                            let pairs = || _mm_loadl_epi64(SET_PAIRS_FIRST[part].as_ptr().cast());
                            let order = _mm256_cvtepu8_epi32(if size == 4 { order(&SET_FIRST) } else { pairs() });
                            _mm256_storeu_si256(
                                to.cast(),
                                _mm256_permutevar8x32_epi32(_mm256_loadu_si256(from.cast()), order),
                            );
                        }
                    }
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

/// For each set of eight lanes, those lanes and then the others.
#[cfg(target_arch = "x86_64")]
pub static SET_FIRST: [[u8; 8]; 256] = {
    let (mut orders, mut at) = ([[0; 8]; 256], 0usize);
    while at < 256 * 8 {
        let (set, lane) = (at / 8, at % 8);
        let before = (set & ((1 << lane) - 1) as usize).count_ones() as usize;
        orders[set][if set >> lane & 1 == 1 { before } else { set.count_ones() as usize + lane - before }] = lane as u8;
        at += 1;
    }
    orders
};

/// The same for lanes that are two places wide.
#[cfg(target_arch = "x86_64")]
static SET_PAIRS_FIRST: [[u8; 16]; 256] = {
    let (mut orders, mut at) = ([[0; 16]; 256], 0usize);
    while at < 256 * 16 {
        orders[at / 16][at % 16] = 2 * SET_FIRST[at / 16][at % 16 / 2] + at as u8 % 2;
        at += 1;
    }
    orders
};

/// The positions of the set bits, lowest first.
#[inline(always)]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let at = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        at
    })
}

/// Starts loading the cache line at `address`, which need not be valid.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch accesses no memory as far as the program can tell.
    unsafe {
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Starts loading what a loop over `chunk` will reach a page later. The CPU's own prefetcher stops at each
/// page, and while a chain computes on one block, only this keeps memory busy with the next.
#[inline(always)]
pub fn read_ahead<T>(chunk: &T) {
    for line in 0..size_of::<T>() / 64 {
        prefetch(std::ptr::from_ref(chunk).cast::<u8>().wrapping_add(4096 + 64 * line));
    }
}

/// Copies to memory past the caches, which saves reading what is overwritten. Dropping it makes the
/// copies visible, and its borrow keeps them from being read before then.
pub struct Stream<'a>(&'a mut [u8]);

impl<'a> Stream<'a> {
    /// From this many bytes, a result would not stay in the cache anyway.
    pub const WORTHWHILE: usize = 8 << 20;

    pub fn new(out: &'a mut [u8]) -> Self {
        Stream(out)
    }

    /// The next bytes of the output, for an ordinary write.
    pub fn take(&mut self, len: usize) -> Option<&mut [u8]> {
        self.0.split_off_mut(..len)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Option<()> {
        let out = self.take(bytes.len())?;
        let head = out.as_ptr().align_offset(64).min(bytes.len());
        out[..head].copy_from_slice(&bytes[..head]);
        let ((lines, tail), (slots, last)) = (bytes[head..].as_chunks::<64>(), out[head..].as_chunks_mut::<64>());
        super::cpu::vectorized!(|cpu| slots.iter_mut().zip(lines).for_each(
            #[inline(always)]
            |(slot, line)| cpu.stream(line, slot)
        ));
        last.copy_from_slice(tail);
        Some(())
    }
}

impl Drop for Stream<'_> {
    fn drop(&mut self) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: SSE is part of x86-64.
        unsafe {
            _mm_sfence();
        }
    }
}

impl Cpu {
    /// `out` is aligned to its size.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stream(self, line: &[u8; 64], out: &mut [u8; 64]) {
        #[cfg(target_arch = "x86_64")]
        if self.level() >= Level::Avx2 {
            let (from, to): (*const __m256i, *mut __m256i) = (line.as_ptr().cast(), out.as_mut_ptr().cast());
            // SAFETY: the token proves the instructions, each access is inside its array, `Stream::write` has
            // aligned `out`, and dropping the `Stream` fences before anything can read it.
            return unsafe {
                if self.level() == Level::Avx512 {
                    _mm512_stream_si512(to.cast(), _mm512_loadu_si512(from.cast()));
                } else {
                    (0..2).for_each(|half| _mm256_stream_si256(to.add(half), _mm256_loadu_si256(from.add(half))));
                }
            };
        }
        *out = *line;
    }
}
