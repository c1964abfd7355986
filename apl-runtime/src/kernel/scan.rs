//! Running totals. Each kernel starts from a carry, so a long scan can go block by block.

use super::arithmetic::{Kernel, Side};
use super::avx512::{self, Running};
use super::bits::Bits;
use super::compare::Table;
use super::cpu::vectorized;
use super::number::Real;
use super::parallel;
use super::simd::read_ahead;

/// Returns false if a total overflows or is not finite.
#[inline(always)]
fn checked<T: Real>(mut total: T, items: &[T], out: &mut [T], op: impl Fn(T, T) -> (T, T::Witness)) -> bool {
    let mut faults = T::Witness::default();
    for (slot, &item) in out.iter_mut().zip(items) {
        let (next, witness) = op(total, item);
        (total, *slot, faults) = (next, next, faults | witness);
    }
    faults >= T::Witness::default()
}

pub fn sums<T: Real>(carry: T, items: &[T], out: &mut [T]) -> bool {
    // A float total that is not finite stays so, and integers cannot overflow if their magnitudes' sum fits.

    let bound = || {
        // Its high bits are those of the largest magnitude.
        let spread = vectorized!(|_| items
            .iter()
            .fold(T::default(), |spread, item| T::from_i64(spread.to_i64() | item.to_i64() ^ item.to_i64() >> 63)));
        1.01 * (carry.to_f64().abs() + (spread.to_f64() + 1.0) * items.len() as f64)
    };
    if T::IS_INTEGER && bound() > T::GREATEST.to_f64() {
        return checked(carry, items, out, T::add);
    }
    if avx512::scan(Running::Sum, carry, items, out).is_some() {
        return true;
    }
    let ((whole, rest), (slots, last_slots)) = (items.as_chunks::<16>(), out[..items.len()].as_chunks_mut::<16>());
    let mut total = carry;
    for (items, slots) in whole.iter().zip(slots) {
        read_ahead(items);
        for (slot, &item) in slots.iter_mut().zip(items) {
            total = total.add(item).0;
            *slot = total;
        }
    }
    total.to_f64().is_finite() && checked(total, rest, last_slots, T::add)
}

pub fn products<T: Real>(carry: T, items: &[T], out: &mut [T]) -> bool {
    checked(carry, items, out, T::multiply)
}

/// Scans each row of `width` items.
pub fn rows<T: Real>(items: &[T], width: usize, out: &mut [T], op: impl Fn(T, T) -> (T, T::Witness) + Sync) -> bool {
    let job = width * ((1 << 14) / width + 1);
    let work = |(): &mut (), (items, out): (&[T], &mut [T])| {
        let sound = items.chunks_exact(width).zip(out.chunks_exact_mut(width)).fold(true, |sound, (row, out)| {
            out[0] = row[0];
            sound & checked(row[0], &row[1..], &mut out[1..], &op)
        });
        sound.then_some(()).ok_or(())
    };
    parallel::try_each(items.len(), items.chunks(job).zip(out.chunks_mut(job)), || (), work).is_ok()
}
/// Scans down each plane of `rows` rows, into `out`.
pub fn columns<T: Real>(items: &[T], rows: usize, width: usize, out: &mut [T], op: Kernel<T>) -> bool {
    items.chunks_exact(rows * width).zip(out.chunks_exact_mut(rows * width)).all(|(plane, out)| {
        out[..width].copy_from_slice(&plane[..width]);
        (1..rows).all(|row| {
            let (above, below) = out[(row - 1) * width..].split_at_mut(width);
            op(Side::Each(above), Side::Each(&plane[row * width..][..width]), &mut below[..width])
        })
    })
}

/// A running extreme seldom changes, so most chunks are one vector comparison and a fill.
#[inline(always)]
fn extremes<T: Real>(mut best: T, items: &[T], out: &mut [T], beats: impl Fn(T, T) -> bool + Copy) -> bool {
    vectorized!(|_| {
        let one_by_one = |mut best: T, items: &[T], out: &mut [T]| {
            for (slot, &item) in out.iter_mut().zip(items) {
                best = if beats(item, best) { item } else { best };
                *slot = best;
            }
            best
        };
        let ((whole, rest), (slots, last_slots)) = (items.as_chunks::<64>(), out[..items.len()].as_chunks_mut::<64>());
        for (items, slots) in whole.iter().zip(slots) {
            read_ahead(items);
            if items.iter().fold(false, |any, &item| any | beats(item, best)) {
                best = one_by_one(best, items, slots);
            } else {
                *slots = [best; 64];
            }
        }
        one_by_one(best, rest, last_slots);
        true
    })
}

pub fn maxima<T: Real>(carry: T, items: &[T], out: &mut [T]) -> bool {
    avx512::scan(Running::Greatest, carry, items, out).is_some()
        || extremes(
            carry,
            items,
            out,
            #[inline(always)]
            |item, best| best.below(item),
        )
}

pub fn minima<T: Real>(carry: T, items: &[T], out: &mut [T]) -> bool {
    avx512::scan(Running::Least, carry, items, out).is_some()
        || extremes(
            carry,
            items,
            out,
            #[inline(always)]
            |item, best| item.below(best),
        )
}

/// For each prefix of `bits`, its fold from the right under `table`. Bits past the end are arbitrary.
///
/// Folding a prefix applies to its last bit a function of one bit, made of all earlier ones. That function
/// is the identity or a negation until some bit makes it constant.
pub fn logic(table: Table, bits: Bits<'_>, out: &mut [u64]) {
    if table == Table::XOR {
        return parities(bits, out);
    }
    let op = table.on_words();
    let mut negated = 0u64;
    for (at, word) in bits.words().enumerate() {
        let (on_zero, on_one) = (op(word, 0), op(word, u64::MAX));
        let flips = (0..6).fold(on_zero, |flips, step| flips ^ flips << (1 << step));
        out[at] = word ^ flips << 1 ^ negated;
        let constant = !(on_zero ^ on_one);
        if constant != 0 {
            let settled = constant.trailing_zeros();
            let value = ((flips ^ negated) >> settled & 1).wrapping_neg();
            let later = u64::MAX << settled << 1;
            out[at] = out[at] & !later | value & later;
            return out[at + 1..].fill(value);
        }
        negated ^= (flips >> 63).wrapping_neg();
    }
}

/// The parities within each word do not wait for each other.
fn parities(bits: Bits<'_>, out: &mut [u64]) {
    bits.write_to(out, 0);
    let mut negated = 0u64;
    for out in out.chunks_mut(512) {
        let words = &mut *out;
        vectorized!(|_| words
            .iter_mut()
            .for_each(|word| *word = (0..6).fold(*word, |word, step| word ^ word << (1 << step))));
        for word in out {
            (*word, negated) = (*word ^ negated, negated ^ (*word as i64 >> 63) as u64);
        }
    }
}
