//! Packed booleans: item `n` is bit `n % 64` of word `n / 64`.

use super::avx2;
use super::cpu::{Level, vectorized};
use super::memory::{self, Allocated};
use super::simd::ones;
use std::marker::PhantomData;
use std::ops::Range;
use std::ptr::NonNull;

/// A word with its lowest `count` bits set, for `count` up to 64.
#[inline(always)]
pub fn low_bits(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// The bits that [`Bits::glimpse`] is sure to give.
pub const GLIMPSE: usize = 57;

/// A run of bits that may start and end inside a word.
#[derive(Clone, Copy)]
pub struct Bits<'a> {
    /// Enough words follow to cover the bits.
    start: NonNull<u64>,
    /// The length, above six bits for the offset. With only two fields, the whole travels in registers.
    extent: u64,
    words: PhantomData<&'a [u64]>,
}

// SAFETY: it stands for a shared slice of words.
unsafe impl Send for Bits<'_> {}
// SAFETY: as above.
unsafe impl Sync for Bits<'_> {}

impl<'a> Bits<'a> {
    #[inline]
    pub fn new(words: &'a [u64], len: usize) -> Self {
        Bits::within(words, 0, len)
    }

    /// `len` bits from bit `offset` of the first word. `words` has none to spare.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn within(words: &'a [u64], offset: usize, len: usize) -> Self {
        let extent = (len as u64) << 6 | offset as u64;
        assert!(
            offset < 64 && (extent >> 6) + offset as u64 <= words.len() as u64 * 64,
            "the words do not cover the bits"
        );
        Bits { start: NonNull::from(words).cast(), extent, words: PhantomData }
    }

    /// The words that hold the bits.
    #[inline(always)]
    fn covering(self) -> &'a [u64] {
        // SAFETY: `within` was given a slice of at least this many, which is still borrowed.
        unsafe { NonNull::slice_from_raw_parts(self.start, (self.offset() + self.len()).div_ceil(64)).as_ref() }
    }

    #[inline(always)]
    fn offset(self) -> usize {
        (self.extent & 63) as usize
    }

    #[inline]
    pub fn len(self) -> usize {
        (self.extent >> 6) as usize
    }

    #[inline]
    pub fn get(self, index: usize) -> bool {
        let at = index + self.offset();
        self.covering()[at / 64] >> (at % 64) & 1 == 1
    }

    #[inline]
    pub fn slice(self, range: Range<usize>) -> Self {
        debug_assert!(range.end <= self.len());
        let (start, end) = (range.start + self.offset(), range.end + self.offset());
        Bits::within(&self.covering()[start / 64..], start % 64, end - start)
    }

    /// The 64 bits from `start`, which is below the length. Bits past the end are arbitrary.
    #[inline(always)]
    pub fn window(self, start: usize) -> u64 {
        let (at, words) = (start + self.offset(), self.covering());
        let high = words.get(at / 64 + 1).copied().unwrap_or(0);
        words[at / 64] >> (at % 64) | high << 1 << (63 - at % 64)
    }

    /// At least the [`GLIMPSE`] bits from `start`, or all that are left, and then arbitrary ones. It takes one load.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn glimpse(self, start: usize) -> u64 {
        let (at, bytes) = (start + self.offset(), bytemuck::cast_slice::<u64, u8>(self.covering()));
        let Some(last) = bytes.len().checked_sub(8) else { return 0 };
        let first = last.min(at / 8);
        // SAFETY: the eight bytes from `first` on end no later than `bytes`.
        let word = unsafe { bytes.as_ptr().add(first).cast::<u64>().read_unaligned() };
        word.wrapping_shr((at - 8 * first) as u32)
    }

    /// Words of 64 bits each, the last padded with zeros.
    #[inline(always)]
    pub fn words(self) -> impl ExactSizeIterator<Item = u64> + DoubleEndedIterator + 'a {
        (0..self.len().div_ceil(64)).map(move |at| self.window(at * 64) & low_bits(self.len() - at * 64))
    }

    /// Calls `visit` with the position and the bits of each word, the last padded with zeros.
    #[inline(always)]
    pub fn for_words(self, mut visit: impl FnMut(usize, u64)) {
        for start in (0..self.len()).step_by(64) {
            let word = if self.offset() == 0 { self.covering()[start / 64] } else { self.window(start) };
            visit(start, if self.len() - start >= 64 { word } else { word & low_bits(self.len() - start) });
        }
    }

    /// Calls `visit` with the position and the bits of each whole word, of which there is at least one. If some bits
    /// are left over, it is then given the last 64, and how many of those it has seen already.
    #[inline(always)]
    pub fn for_chunks(self, mut visit: impl FnMut(usize, u64, usize)) {
        assert!(self.len() >= 64);
        let (last, mut start, mut seen) = (self.len() - 64, 0, 0);
        loop {
            let (mut place, shift) = ((start + self.offset()) / 64, (start + self.offset()) % 64);
            while start <= last {
                // SAFETY: the 64 bits from `start` are inside the run. They reach the next word only with a shift.
                let (low, high) =
                    unsafe { (self.start.add(place).read(), self.start.add(place + usize::from(shift > 0)).read()) };
                visit(start, low >> shift | high.wrapping_shl(64 - shift as u32), seen);
                (start, place) = (start + 64, place + 1);
            }
            if start == self.len() {
                return;
            }
            (start, seen) = (last, start - last);
        }
    }

    /// The memory in 32-bit pieces, and where in the first the run starts.
    #[inline]
    pub fn halves(self) -> (&'a [u32], usize) {
        const { assert!(cfg!(target_endian = "little")) };
        (bytemuck::cast_slice(self.covering()), self.offset())
    }

    /// The words as they lie, if the run starts on a word. Bits past the end are arbitrary.
    #[inline]
    pub fn in_place(self) -> Option<&'a [u64]> {
        (self.offset() == 0).then_some(self.covering())
    }

    /// Copies the run to bit `at` of `out`. Earlier bits stay, and the rest of the last word becomes zero.
    #[inline]
    pub fn write_to(self, out: &mut [u64], at: usize) {
        match self.len() {
            0 => {}
            len if len + at % 64 <= GLIMPSE => {
                let (word, used) = (&mut out[at / 64], at % 64);
                *word = *word & low_bits(used) | (self.glimpse(0) & low_bits(len)) << used;
            }
            _ => self.write_many_to(out, at),
        }
    }

    #[inline(never)]
    fn write_many_to(self, out: &mut [u64], at: usize) {
        let (out, used) = (&mut out[at / 64..(at + self.len()).div_ceil(64)], at % 64);
        let head = (64 - used).min(self.len());
        out[0] = out[0] & low_bits(used) | (self.window(0) & low_bits(head)) << used;
        if let [_, middle @ .., last] = out {
            let done = head + middle.len() * 64;
            if !middle.is_empty() {
                self.slice(head..done).copy_whole_words(middle);
            }
            *last = self.window(done) & low_bits(self.len() - done);
        }
    }

    fn copy_whole_words(self, out: &mut [u64]) {
        if self.offset() == 0 {
            return out.copy_from_slice(self.covering());
        }
        vectorized!(|_| self.shift_into(out));
    }

    /// The run has 64 bits for each word of `out`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shift_into(self, out: &mut [u64]) {
        if let (2..8, Some(words)) = (out.len(), self.covering().get(..=out.len())) {
            // A vector loop would take longer to set up.
            for at in 0..out.len() {
                out[at] = words[at] >> self.offset() | words[at + 1] << 1 << (63 - self.offset());
            }
            return;
        }
        // Without an offset the next word does not count, and may not exist.
        let next = self.covering().get(usize::from(self.offset() > 0)..).unwrap_or_default();
        for ((slot, low), high) in out.iter_mut().zip(self.covering()).zip(next) {
            *slot = low >> self.offset() | high << 1 << (63 - self.offset());
        }
    }

    fn reverse_into(self, out: &mut [u64]) {
        let next = self.covering().get(usize::from(self.offset() > 0)..).unwrap_or_default();
        vectorized!(|_| for ((slot, low), high) in out.iter_mut().rev().zip(self.covering()).zip(next) {
            *slot = (low >> self.offset() | high << 1 << (63 - self.offset())).reverse_bits();
        });
    }

    #[inline]
    pub fn count_ones(self) -> usize {
        match self.len() {
            0 => 0,
            1..=GLIMPSE => (self.glimpse(0) & low_bits(self.len())).count_ones() as usize,
            _ => self.count_many(),
        }
    }

    #[inline(never)]
    fn count_many(self) -> usize {
        vectorized!(|cpu| {
            // Only AVX-512 has an instruction that counts in vectors, and a few words are not worth its loop.
            let suits = cpu.level() == Level::Avx2 || cpu.level() == Level::Avx512 && self.len() < 4096;
            let all = if suits { avx2::count_ones(self.covering()) } else { None };
            all.unwrap_or_else(
                #[inline(always)]
                || ones_in(self.covering()),
            ) - self.ones_outside()
        })
    }

    /// For a loop that has picked its instruction set.
    #[inline(always)]
    pub fn count_inline(self) -> usize {
        ones_in(self.covering()) - self.ones_outside()
    }

    /// Of the first and the last word, before and after the run.
    #[inline(always)]
    fn ones_outside(self) -> usize {
        let (Some(first), Some(last)) = (self.covering().first(), self.covering().last()) else { return 0 };
        let before = first & low_bits(self.offset());
        let after = last & !low_bits((self.offset() + self.len() - 1) % 64 + 1);
        (before.count_ones() + after.count_ones()) as usize
    }

    /// Whether the ones are odd in number.
    #[inline]
    pub fn parity(self) -> bool {
        let words = self.covering();
        match self.len() {
            ..=GLIMPSE => self.count_ones() % 2 == 1,
            _ => {
                (vectorized!(|_| words.iter().fold(0, |all, word| all ^ word)).count_ones() as usize
                    + self.ones_outside())
                    % 2
                    == 1
            }
        }
    }

    /// The runs have one length.
    pub fn is_same(self, other: Bits<'_>) -> bool {
        let whole = if self.offset() == 0 && other.offset() == 0 && self.len() > 128 { self.len() / 64 } else { 0 };
        let rest = 64 * whole..self.len();
        (whole == 0 || self.covering()[..whole] == other.covering()[..whole])
            && self.slice(rest.clone()).words().eq(other.slice(rest).words())
    }

    /// The position of the first bit that equals `wanted`.
    #[inline]
    pub fn position(self, wanted: bool) -> Option<usize> {
        let flip = if wanted { 0 } else { u64::MAX };
        let first = (self.covering().first()? ^ flip) & !low_bits(self.offset());
        let (at, word) = match first {
            0 => Some(self.first_word_unlike(flip)?).map(|at| (at, self.covering()[at] ^ flip))?,
            _ => (0, first),
        };
        Some(at * 64 + word.trailing_zeros() as usize - self.offset()).filter(|&found| found < self.len())
    }

    /// The first word after the first that is not `usual`.
    fn first_word_unlike(self, usual: u64) -> Option<usize> {
        let is_usual = |chunk: &&[u64; 16]| chunk.iter().fold(0, |any, word| any | word ^ usual) == 0;
        let start = 1 + 16 * self.covering()[1..].as_chunks().0.iter().take_while(is_usual).count();
        self.covering()[start..].iter().position(|&word| word != usual).map(|at| start + at)
    }

    pub fn iter(self) -> impl ExactSizeIterator<Item = bool> + DoubleEndedIterator + Clone + 'a {
        (0..self.len()).map(move |index| self.get(index))
    }

    /// The positions of the set bits.
    #[inline(always)]
    pub fn ones(self) -> impl Iterator<Item = usize> + 'a {
        self.words().enumerate().flat_map(|(at, word)| ones(word).map(move |bit| at * 64 + bit))
    }
}

#[inline(always)]
fn ones_in(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// Owned bits. Those past the length in the last word are zero.
#[derive(Clone, Default)]
pub struct BitVec {
    words: Vec<u64>,
    len: usize,
}

impl BitVec {
    pub fn with_capacity(len: usize) -> Allocated<Self> {
        Ok(BitVec { words: memory::with_capacity(len.div_ceil(64))?, len: 0 })
    }

    pub fn filled(len: usize, bit: bool) -> Allocated<Self> {
        Ok(Self::from_words(memory::filled(len.div_ceil(64), if bit { u64::MAX } else { 0 })?, len))
    }

    pub fn from_words(mut words: Vec<u64>, len: usize) -> Self {
        words.truncate(len.div_ceil(64));
        if let Some(last) = words.last_mut() {
            *last &= low_bits((len - 1) % 64 + 1);
        }
        BitVec { words, len }
    }

    #[inline]
    pub fn from_fn(len: usize, mut bit: impl FnMut(usize) -> bool) -> Allocated<Self> {
        let word = |at: usize| (0..64.min(len - at * 64)).fold(0, |word, n| word | u64::from(bit(at * 64 + n)) << n);
        Ok(BitVec { words: memory::collect((0..len.div_ceil(64)).map(word))?, len })
    }

    #[inline]
    pub fn as_bits(&self) -> Bits<'_> {
        Bits::new(&self.words, self.len)
    }

    pub fn into_words(self) -> Vec<u64> {
        self.words
    }

    #[inline]
    pub fn set(&mut self, index: usize, bit: bool) {
        let word = &mut self.words[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(bit) << (index % 64);
    }

    pub fn reserve(&mut self, more: usize) -> Allocated<()> {
        let words = self.len.saturating_add(more).div_ceil(64) - self.words.len();
        memory::reserve(&mut self.words, words)
    }

    /// Appends the lowest `count` bits of `word`, 1 to 64 of them. Room must have been reserved.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_word(&mut self, word: u64, count: usize) {
        let (word, used) = (word & low_bits(count), self.len % 64);
        match self.words.last_mut() {
            Some(last) if used > 0 => {
                *last |= word << used;
                if used + count > 64 {
                    self.words.push(word >> (64 - used));
                }
            }
            _ => self.words.push(word),
        }
        self.len += count;
    }

    /// Room must have been reserved.
    #[inline]
    pub fn extend(&mut self, bits: Bits<'_>) {
        match bits.len() {
            0 => {}
            1..=64 => self.push_word(bits.window(0), bits.len()),
            _ => {
                self.words.resize((self.len + bits.len()).div_ceil(64), 0);
                bits.write_to(&mut self.words, self.len);
                self.len += bits.len();
            }
        }
    }

    /// Room must have been reserved.
    #[inline]
    pub fn repeat(&mut self, bit: bool, count: usize) {
        for start in (0..count).step_by(64) {
            self.push_word(if bit { u64::MAX } else { 0 }, 64.min(count - start));
        }
    }
}

impl FromIterator<bool> for BitVec {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let bits = bits.into_iter();
        let mut packed = BitVec { words: Vec::with_capacity(bits.size_hint().0.div_ceil(64)), len: 0 };
        bits.for_each(|bit| packed.push_word(bit.into(), 1));
        packed
    }
}

/// Writes bits one run after another. Those before its start stay, and the rest of its last word is arbitrary.
pub struct BitWriter<'a> {
    out: &'a mut [u64],
    /// The word in the making, its place, and how many of its bits are written.
    word: u64,
    at: usize,
    used: usize,
}

impl<'a> BitWriter<'a> {
    #[inline(always)]
    pub fn new(out: &'a mut [u64], start: usize) -> Self {
        let (at, used) = (start / 64, start % 64);
        let word = if used == 0 { 0 } else { out[at] & low_bits(used) };
        BitWriter { out, word, at, used }
    }

    /// The lowest `count` bits of `bits`, up to 64 of them.
    #[inline(always)]
    pub fn push(&mut self, bits: u64, count: usize) {
        self.push_clean(bits & low_bits(count), count);
    }

    /// The same if no higher bit is set.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_clean(&mut self, bits: u64, count: usize) {
        let (word, is_full) = (self.word | bits << self.used, self.used + count >= 64);
        // Whether a word fills up is hard to predict, so it is stored either way.
        if let Some(slot) = self.out.get_mut(self.at) {
            *slot = word;
        }
        self.word = std::hint::select_unpredictable(is_full, bits >> 1 >> (63 - self.used), word);
        self.at += usize::from(is_full);
        self.used = (self.used + count) % 64;
    }

    /// Lets `work` write through a local copy, which a loop can keep in registers.
    #[inline(always)]
    pub fn in_registers(&mut self, work: impl FnOnce(&mut BitWriter<'_>)) {
        let mut local = BitWriter { out: &mut *self.out, word: self.word, at: self.at, used: self.used };
        work(&mut local);
        (self.word, self.at, self.used) = (local.word, local.at, local.used);
    }

    /// Fills the word in the making from `head`, lets `whole` write whole words, and returns how many bits are done.
    #[inline(always)]
    fn in_words(&mut self, len: usize, head: u64, whole: impl FnOnce(usize, &mut [u64])) -> usize {
        let done = 64 - self.used;
        self.push(head, done);
        let words = (len - done) / 64;
        whole(done, &mut self.out[self.at..self.at + words]);
        self.at += words;
        done + 64 * words
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn extend(&mut self, bits: Bits<'_>) {
        let mut done = 0;
        if bits.len() > 64 {
            done = self.in_words(
                bits.len(),
                bits.window(0),
                #[inline(always)]
                |start, out| {
                    bits.slice(start..start + 64 * out.len()).shift_into(out);
                },
            );
        }
        if done < bits.len() {
            self.push(bits.window(done), bits.len() - done);
        }
    }

    #[inline(always)]
    pub fn repeat(&mut self, bit: bool, count: usize) {
        let word = u64::from(bit).wrapping_neg();
        let done = if count > 64 { self.in_words(count, word, |_, out| out.fill(word)) } else { 0 };
        self.push(word, count - done);
    }

    /// Writes `bits` back to front.
    pub fn extend_reversed(&mut self, bits: Bits<'_>) {
        let mut done = 0;
        if bits.len() > 64 {
            done = self.in_words(bits.len(), bits.window(bits.len() - 64).reverse_bits(), |start, out| {
                bits.slice(bits.len() - start - 64 * out.len()..bits.len() - start).reverse_into(out);
            });
        }
        if let rest @ 1.. = bits.len() - done {
            self.push(bits.window(0).reverse_bits() >> (64 - rest), rest);
        }
    }

    /// Appends `count` words, each a copy of the one that lies `period` before it.
    pub fn repeat_words(&mut self, period: usize, count: usize) {
        let (done, rest) = self.out.split_at_mut(self.at);
        let pattern = &done[done.len() - period..];
        super::repeat::tile(bytemuck::cast_slice(pattern), 0, bytemuck::cast_slice_mut(&mut rest[..count]));
        self.at += count;
        self.word = pattern[count % period] & low_bits(self.used);
    }

    #[inline(always)]
    pub fn finish(self) {
        if self.used > 0 {
            self.out[self.at] = self.word;
        }
    }
}

/// Eight flags as the low bits of a word.
#[inline(always)]
pub fn pack_flags(flags: [bool; 8]) -> u64 {
    u64::from_le_bytes(flags.map(u8::from)).wrapping_mul(0x0102_0408_1020_4080) >> 56
}

/// Where each row of `width` starts among `len` items. Unlike `step_by`, it takes no division to set up.
#[inline(always)]
pub fn starts(len: usize, width: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), move |start| Some(start + width)).take_while(move |&start| start < len)
}
