//! Packed booleans: item `n` is bit `n % 64` of word `n / 64`.

use super::cpu::vectorized;
use super::memory::{self, Allocated};
use super::simd::ones;
use std::ops::Range;

/// A word with its lowest `count` bits set, for `count` up to 64.
#[inline(always)]
pub fn low_bits(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// A run of bits that may start and end inside a word.
#[derive(Clone, Copy)]
pub struct Bits<'a> {
    words: &'a [u64],
    len: usize,
    offset: usize,
}

impl<'a> Bits<'a> {
    #[inline]
    pub fn new(words: &'a [u64], len: usize) -> Self {
        Bits { words: &words[..len.div_ceil(64)], len, offset: 0 }
    }

    #[inline]
    pub fn len(self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(self, index: usize) -> bool {
        let at = index + self.offset;
        self.words[at / 64] >> (at % 64) & 1 == 1
    }

    #[inline]
    pub fn slice(self, range: Range<usize>) -> Self {
        debug_assert!(range.end <= self.len);
        let (start, end) = (range.start + self.offset, range.end + self.offset);
        Bits { words: &self.words[start / 64..end.div_ceil(64)], len: end - start, offset: start % 64 }
    }

    /// The 64 bits from `start`, which is below the length. Bits past the end are arbitrary.
    #[inline(always)]
    pub fn window(self, start: usize) -> u64 {
        let at = start + self.offset;
        let high = self.words.get(at / 64 + 1).copied().unwrap_or(0);
        ((u128::from(high) << 64 | u128::from(self.words[at / 64])) >> (at % 64)) as u64
    }

    /// Words of 64 bits each, the last padded with zeros.
    #[inline(always)]
    pub fn words(self) -> impl ExactSizeIterator<Item = u64> + DoubleEndedIterator + 'a {
        (0..self.len.div_ceil(64)).map(move |at| self.window(at * 64) & low_bits(self.len - at * 64))
    }

    /// The words as they lie, if the run starts on a word. Bits past the end are arbitrary.
    #[inline]
    pub fn in_place(self) -> Option<&'a [u64]> {
        (self.offset == 0).then_some(self.words)
    }

    /// Copies the run to bit `at` of `out`. Earlier bits stay, and the rest of the last word becomes zero.
    #[inline]
    pub fn write_to(self, out: &mut [u64], at: usize) {
        if self.len == 0 {
            return;
        }
        let (out, used) = (&mut out[at / 64..(at + self.len).div_ceil(64)], at % 64);
        let head = (64 - used).min(self.len);
        out[0] = out[0] & low_bits(used) | (self.window(0) & low_bits(head)) << used;
        if let [_, middle @ .., last] = out {
            let done = head + middle.len() * 64;
            if !middle.is_empty() {
                self.slice(head..done).copy_whole_words(middle);
            }
            *last = self.window(done) & low_bits(self.len - done);
        }
    }

    fn copy_whole_words(self, out: &mut [u64]) {
        if self.offset == 0 {
            return out.copy_from_slice(self.words);
        }
        let shift = self.offset;
        vectorized!(|_| for ((slot, low), high) in out.iter_mut().zip(self.words).zip(&self.words[1..]) {
            *slot = low >> shift | high << (64 - shift);
        });
    }

    #[inline]
    pub fn count_ones(self) -> usize {
        match self.len {
            0 => 0,
            1..=64 => (self.window(0) & low_bits(self.len)).count_ones() as usize,
            _ => self.count_many(),
        }
    }

    #[inline(never)]
    fn count_many(self) -> usize {
        let (offset, end) = (self.offset, self.offset + self.len);
        let (Some(first), Some(last)) = (self.words.first(), self.words.last()) else { return 0 };
        vectorized!(|_| {
            let all: u64 = self.words.iter().map(|word| u64::from(word.count_ones())).sum();
            let outside = (first & low_bits(offset)).count_ones() + (last & !low_bits((end - 1) % 64 + 1)).count_ones();
            all as usize - outside as usize
        })
    }

    /// The position of the first bit that equals `wanted`.
    pub fn position(self, wanted: bool) -> Option<usize> {
        let flip = if wanted { 0 } else { u64::MAX };
        let (at, word) = self.words().map(|word| word ^ flip).enumerate().find(|&(_, word)| word != 0)?;
        Some(at * 64 + word.trailing_zeros() as usize).filter(|&found| found < self.len)
    }

    pub fn iter(self) -> impl ExactSizeIterator<Item = bool> + DoubleEndedIterator + 'a {
        (0..self.len).map(move |index| self.get(index))
    }

    /// The positions of the set bits.
    #[inline(always)]
    pub fn ones(self) -> impl Iterator<Item = usize> + 'a {
        self.words().enumerate().flat_map(|(at, word)| ones(word).map(move |bit| at * 64 + bit))
    }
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
        Bits { words: &self.words, len: self.len, offset: 0 }
    }

    pub fn capacity(&self) -> usize {
        self.words.capacity().saturating_mul(64)
    }

    #[inline]
    pub fn set(&mut self, index: usize, bit: bool) {
        let word = &mut self.words[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(bit) << (index % 64);
    }

    pub fn inverted(mut self) -> Self {
        self.words.iter_mut().for_each(|word| *word = !*word);
        Self::from_words(self.words, self.len)
    }

    pub fn reserve(&mut self, more: usize) -> Allocated<()> {
        let words = self.len.saturating_add(more).div_ceil(64) - self.words.len();
        memory::reserve(&mut self.words, words)
    }

    /// Appends the lowest `count` bits of `word`, 1 to 64 of them. Room must have been reserved.
    #[inline(always)]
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
        match bits.len {
            0 => {}
            1..=64 => self.push_word(bits.window(0), bits.len),
            _ => {
                self.words.resize((self.len + bits.len).div_ceil(64), 0);
                bits.write_to(&mut self.words, self.len);
                self.len += bits.len;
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

    /// Appends `bits` back to front. Room must have been reserved.
    pub fn extend_reversed(&mut self, bits: Bits<'_>) {
        let mut end = bits.len;
        while end > 0 {
            let count = end.min(64);
            end -= count;
            self.push_word(bits.window(end).reverse_bits() >> (64 - count), count);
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
