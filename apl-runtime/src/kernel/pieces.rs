//! Many short vectors that lie end to end, each between two offsets. The first offset is 0.

use super::bits::{Bits, low_bits};
use super::cpu::vectorized;
use super::fold::{Fold, by_fold};
use super::memory::{self, Allocated};
use super::number::Real;
use super::parallel;

/// Vectors that a thread takes at a time.
const JOB: usize = 1 << 13;

/// The words of the bits, and one of zeros.
fn padded_words(bits: Bits<'_>) -> Allocated<Vec<u64>> {
    let mut words = memory::filled(bits.len() / 64 + 1, 0)?;
    bits.write_to(&mut words, 0);
    Ok(words)
}

/// How many ones lie before each offset.
pub fn ones_before(bits: Bits<'_>, offsets: &[i32]) -> Allocated<Vec<i32>> {
    let words = padded_words(bits)?;
    let (mut totals, mut counts) = (memory::dirty::<u32>(words.len())?, memory::dirty::<i32>(offsets.len())?);
    let (words, totals, out) = (&words[..], &mut totals[..], &mut counts[..]);
    vectorized!(|_| {
        let mut total = 0;
        for (slot, word) in totals.iter_mut().zip(words) {
            *slot = total;
            total += word.count_ones();
        }
        for (slot, &offset) in out.iter_mut().zip(offsets) {
            let (word, bit) = (offset as usize / 64, offset as usize % 64);
            *slot = (totals[word] + (words[word] & low_bits(bit)).count_ones()) as i32;
        }
    });
    Ok(counts)
}

/// The words that mark the ones which start a run of ones within their vector.
pub fn run_starts(bits: Bits<'_>, offsets: &[i32]) -> Allocated<Vec<u64>> {
    let words = padded_words(bits)?;
    let mut starts = memory::dirty::<u64>(words.len())?;
    starts[0] = words[0] & !(words[0] << 1);
    for (slot, pair) in starts[1..].iter_mut().zip(words.windows(2)) {
        *slot = pair[1] & !(pair[1] << 1 | pair[0] >> 63);
    }
    for offset in offsets.iter().map(|&offset| offset as usize) {
        starts[offset / 64] |= words[offset / 64] & 1 << (offset % 64);
    }
    Ok(starts)
}

/// Writes a number for each vector, and says whether each has one.
#[inline(always)]
fn each(items: &[i32], offsets: &[i32], out: &mut [i64], number: impl Fn(&[i32]) -> Option<i64> + Sync) -> bool {
    parallel::all(items.len() + 2 * out.len(), out.chunks_mut(JOB).enumerate(), |(job, out)| {
        for (slot, ends) in out.iter_mut().zip(offsets[job * JOB..].windows(2)) {
            let Some(number) = number(&items[ends[0] as usize..ends[1] as usize]) else { return false };
            *slot = number;
        }
        true
    })
}

/// The value of each vector as digits. Returns false on overflow.
pub fn decode(radix: i64, digits: &[i32], offsets: &[i32], out: &mut [i64]) -> bool {
    let shift_in = |value: i64, &digit: &i32| value.checked_mul(radix)?.checked_add(digit.into());
    each(digits, offsets, out, |digits| digits.iter().try_fold(0, shift_in))
}

/// The total of each vector. Returns false if an empty one has none.
pub fn totals(fold: Fold, items: &[i32], offsets: &[i32], out: &mut [i64]) -> bool {
    each(items, offsets, out, |items| match fold {
        Fold::Sum => Some(items.iter().map(|&item| i64::from(item)).sum()),
        Fold::Greatest => items.iter().max().map(|&item| item.into()),
        Fold::Least => items.iter().min().map(|&item| item.into()),
    })
}

/// The running totals of each vector.
pub fn running(fold: Fold, items: &[i32], offsets: &[i32], out: &mut [i64]) {
    by_fold!(fold, i64, |op| for ends in offsets.windows(2) {
        let (range, mut total) = (ends[0] as usize..ends[1] as usize, fold.identity());
        for (slot, &item) in out[range.clone()].iter_mut().zip(&items[range]) {
            total = op(total, item.into());
            *slot = total;
        }
    });
}

/// For each query, its first position in the known vector of the same number, or that one's length.
pub fn positions(known: &[i32], bounds: &[i32], queries: &[i32], offsets: &[i32]) -> Allocated<Vec<i32>> {
    /// Known items that are compared at once.
    const LANES: usize = 16;
    let (mut padded, mut found) = (memory::filled(known.len() + LANES, 0)?, memory::dirty(queries.len())?);
    padded[..known.len()].copy_from_slice(known);
    let (padded, out) = (&padded[..], &mut found[..]);
    vectorized!(|cpu| for (own, asked) in bounds.windows(2).zip(offsets.windows(2)) {
        let (start, len) = (own[0] as usize, (own[1] - own[0]) as usize);
        let asked = asked[0] as usize..asked[1] as usize;
        let (queries, out) = (&queries[asked.clone()], &mut out[asked]);
        // From the last stretch to the first, so that the earliest match stays.
        let mut skipped = len.saturating_sub(1) / LANES * LANES;
        let mut is_last = true;
        while let Some(items) = padded[start + skipped..].first_chunk::<LANES>() {
            let end = 1 << (len - skipped).min(LANES);
            for (slot, &query) in out.iter_mut().zip(queries) {
                let marks = cpu.equal_16(items, query);
                let position = (skipped as u32 + (marks | end).trailing_zeros()) as i32;
                *slot = std::hint::select_unpredictable(is_last || marks != 0, position, *slot);
            }
            let Some(earlier) = skipped.checked_sub(LANES) else { break };
            skipped = earlier;
            is_last = false;
        }
    });
    Ok(found)
}

/// For each vector, numbers that count up from its `first`.
pub fn count_from_each(firsts: &[i32], offsets: &[i32]) -> Allocated<Vec<i32>> {
    /// Writing so many whatever the length takes no branch that depends on it.
    const LANES: usize = 8;
    let len = offsets.last().map_or(0, |&len| len as usize);
    let mut numbers = memory::dirty::<i32>(len + LANES)?;
    let out = &mut numbers[..];
    vectorized!(|_| for (&first, ends) in firsts.iter().zip(offsets.windows(2)) {
        let (mut at, mut next) = (ends[0] as usize, first);
        loop {
            for (lane, slot) in (0..).zip(&mut out[at..][..LANES]) {
                *slot = next.wrapping_add(lane);
            }
            at += LANES;
            next = next.wrapping_add(LANES as i32);
            if at >= ends[1] as usize {
                break;
            }
        }
    });
    numbers.truncate(len);
    Ok(numbers)
}
