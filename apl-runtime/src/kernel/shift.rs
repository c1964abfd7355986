//! Shifts and rotations of rows of packed bits: two shifts of the whole array, blended by a mask.

use super::bits::low_bits;
use super::cpu::vectorized;
use super::memory::{self, Allocated};

/// Rotates each row of `width` bits towards its start by `by`, which is below `width`.
/// `keep` says whether the bits that move towards the start stay, and those that wrap round.
/// Bits past the last row are arbitrary.
#[inline]
pub fn shift_rows(words: &[u64], width: usize, by: usize, keep: [bool; 2], out: &mut [u64]) -> Allocated<()> {
    // A row's first `back` bits come from `by` further on, and the rest from `back` further back.
    let (back, [keep_ahead, keep_behind]) = (width - by, keep.map(|keep| u64::from(keep).wrapping_neg()));
    let (skip_ahead, skip_back, up, down, masks) =
        (by / 64, back / 64 + 1, by % 64, back % 64, RowStarts::new(width, back));
    let blend = move |mask: u64, ahead: (u64, u64), behind: (u64, u64)| {
        (ahead.0 >> up | ahead.1 << 1 << (63 - up)) & mask & keep_ahead
            | (behind.1 << down | behind.0 >> 1 >> (63 - down)) & !mask & keep_behind
    };
    let inside = skip_back..words.len().saturating_sub(skip_ahead + 1);
    let inside = if inside.len() < 32 { 0..0 } else { inside };
    let pair = |at: usize| [at, at.wrapping_add(1)].map(|at| words.get(at).copied().unwrap_or(0)).into();
    for edge in [0..inside.start, inside.end..words.len()] {
        for (at, mask) in edge.clone().zip(masks.words_from(edge.start)) {
            out[at] = blend(mask, pair(at + skip_ahead), pair(at.wrapping_sub(skip_back)));
        }
    }
    if inside.is_empty() {
        return Ok(());
    }
    // A longer stretch of masks keeps the inner loop worth vectorising.
    let period = period(width).min(inside.len());
    let mut stretch = memory::with_capacity(period.max(512))?;
    stretch.extend(masks.words_from(inside.start).take(period));
    while stretch.len() < inside.len().min(256) {
        stretch.extend_from_within(..);
    }
    let (out, masks) = (&mut out[inside], &stretch[..]);
    vectorized!(|_| for (start, out) in (0..).step_by(masks.len()).zip(out.chunks_mut(masks.len())) {
        let run = |from: usize| words[start + from..].iter().copied().zip(words[start + from + 1..].iter().copied());
        for (((word, &mask), ahead), behind) in out.iter_mut().zip(masks).zip(run(skip_back + skip_ahead)).zip(run(0)) {
            *word = blend(mask, ahead, behind);
        }
    });
    Ok(())
}

/// The words that mark the columns which a shift of each row by `by` towards its start does not leave empty: as many as
/// it takes for them to repeat, and then `more`.
pub fn kept_columns(width: usize, by: isize, more: usize) -> impl Iterator<Item = u64> {
    let (count, flip) = if by < 0 { (by.unsigned_abs(), u64::MAX) } else { (width - by as usize, 0) };
    RowStarts::new(width, count).words_from(0).take(period(width) + more).map(move |word| word ^ flip)
}

/// After how many words rows of this width start at the same bits again.
#[inline]
pub fn period(width: usize) -> usize {
    width >> width.trailing_zeros().min(6)
}

/// The endless pattern that sets the first `count` of every `width` bits.
#[derive(Clone, Copy)]
struct RowStarts {
    width: usize,
    count: usize,
    first_word: u64,
}

impl RowStarts {
    #[inline]
    fn new(width: usize, count: usize) -> Self {
        let (mut first_word, mut done) = (low_bits(count), width);
        while done < 64 {
            (first_word, done) = (first_word | first_word << done, 2 * done);
        }
        RowStarts { width, count, first_word }
    }

    #[inline]
    fn words_from(self, word: usize) -> impl Iterator<Item = u64> {
        let RowStarts { width, count, first_word } = self;
        let next = move |&phase: &usize| {
            Some(phase + 64 % width).map(|phase| if phase < width { phase } else { phase - width })
        };
        std::iter::successors(Some(word * 64 % width), next).map(move |phase| {
            low_bits(count.saturating_sub(phase)) | first_word.unbounded_shl((width - phase).min(64) as u32)
        })
    }
}
