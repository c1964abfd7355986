//! Packed booleans that are read at an offset, a stretch of words at a time.

use super::bits::{Bits, low_bits};
use std::ops::Range;

/// The words of a cache line. A stretch is made of whole ones.
pub const LINE: usize = 8;
/// The most words in a stretch.
pub const STRETCH: usize = 512;

/// Bits that are read from `offset` places further on, which is less than their length either way.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub words: &'a [u64],
    pub len: usize,
    pub offset: isize,
    /// Whether they go round at the ends. If not, zeros lie beyond.
    pub wraps: bool,
    /// For bits that do not wrap, perhaps the only positions that are kept: words that repeat, and then [`STRETCH`] more.
    pub mask: &'a [u64],
}

impl<'a> Input<'a> {
    /// The whole lines of the result that need nothing from beyond an end, in words.
    #[inline(always)]
    pub fn interior(&self) -> Range<usize> {
        let (before, after) = ((-self.offset).max(0) as usize, self.offset.max(0) as usize);
        before.div_ceil(64 * LINE) * LINE..(self.len - after) / (64 * LINE) * LINE
    }

    /// All the bits, if one word holds them.
    #[inline(always)]
    pub fn only_word(&self) -> u64 {
        let (word, turn) = (self.words[0] & low_bits(self.len), self.turn());
        let wrapped = word.unbounded_shr((self.len - turn) as u32) * u64::from(self.wraps || self.offset >= 0);
        let rest = word.unbounded_shl(turn as u32) * u64::from(self.wraps || self.offset < 0);
        (wrapped | rest) & self.mask.first().unwrap_or(&u64::MAX)
    }

    /// So many words from word `first`, if they need no change.
    #[inline(always)]
    pub fn in_place(&self, first: usize, count: usize) -> Option<&'a [u64]> {
        let is_plain = self.offset % 64 == 0 && self.mask.is_empty();
        is_plain.then(|| self.inside(self.bit(first), count))?.map(|(words, _)| words)
    }

    /// Writes the stretch from word `first`.
    #[inline(always)]
    pub fn write(&self, first: usize, out: &mut [u64]) {
        let kept = match self.mask.len().saturating_sub(STRETCH) {
            0 => &const { [u64::MAX; STRETCH] },
            period if period.is_power_of_two() => &self.mask[first & (period - 1)..],
            period => &self.mask[first % period..],
        };
        match self.inside(self.bit(first), out.len()) {
            Some((low, high)) => funnel(low, high, (self.offset & 63) as usize, kept, out),
            None if self.wraps => self.write_wrapped(first * 64, out),
            None => self.write_padded(self.bit(first), kept, out),
        }
    }

    /// The bit that is read for the start of a word.
    #[inline(always)]
    fn bit(&self, word: usize) -> isize {
        (word * 64) as isize + self.offset
    }

    /// The words that hold a stretch from that bit, and those that hold its end, if all of it is inside.
    #[inline(always)]
    fn inside(&self, from: isize, count: usize) -> Option<(&'a [u64], &'a [u64])> {
        let from = usize::try_from(from).ok().filter(|from| from + count * 64 <= self.len)?;
        Some((&self.words[from / 64..][..count], &self.words[from.div_ceil(64)..][..count]))
    }

    /// A stretch that reaches past an end, where there are zeros.
    #[inline(always)]
    fn write_padded(&self, from: isize, kept: &[u64], out: &mut [u64]) {
        let shift = (from & 63) as usize;
        let lines = out.as_chunks_mut::<LINE>().0.iter_mut().zip(kept.as_chunks::<LINE>().0);
        for ((out, kept), from) in lines.zip((from..).step_by(64 * LINE)) {
            match self.inside(from, LINE) {
                Some((low, high)) => funnel(low, high, shift, kept, out),
                None => self.write_edge(from, kept, out),
            }
        }
    }

    #[inline(never)]
    fn write_edge(&self, from: isize, kept: &[u64; LINE], out: &mut [u64; LINE]) {
        let word = |at: isize| match at as usize {
            at if at < self.len / 64 => self.words[at],
            at if at < self.len.div_ceil(64) => self.words[at] & low_bits(self.len % 64),
            _ => 0,
        };
        let (shift, mut low) = (from & 63, word(from >> 6));
        for ((slot, kept), next) in out.iter_mut().zip(kept).zip((from >> 6) + 1..) {
            let high = word(next);
            *slot = (low >> shift | high << 1 << (63 - shift)) & kept;
            low = high;
        }
    }

    /// How many positions come from the end of the bits, before the others from their start.
    #[inline(always)]
    fn turn(&self) -> usize {
        if self.offset < 0 { self.offset.unsigned_abs() } else { self.len - self.offset as usize }
    }

    /// A stretch that goes round an end.
    #[inline(never)]
    fn write_wrapped(&self, start: usize, out: &mut [u64]) {
        let (len, turn) = (self.len, self.turn());
        let (bits, end) = (Bits::new(self.words, len), len.min(start + out.len() * 64));
        let wrapped = len - turn + start.min(turn)..len - turn + end.min(turn);
        bits.slice(wrapped.clone()).write_to(out, 0);
        bits.slice(start.max(turn) - turn..end.max(turn) - turn).write_to(out, wrapped.len());
    }
}

/// Without a shift, `low` and `high` are the same words.
#[inline(always)]
fn funnel(low: &[u64], high: &[u64], shift: usize, kept: &[u64], out: &mut [u64]) {
    for (((slot, low), high), kept) in out.iter_mut().zip(low).zip(high).zip(kept) {
        *slot = (low >> shift | high << ((64 - shift) % 64)) & kept;
    }
}
