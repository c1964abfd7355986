//! Running totals. Each kernel starts from a carry, so a long scan can go block by block.

use super::arithmetic::Side;
use super::bits::Bits;
use super::compare::Table;
use super::cpu::vectorized;
use super::number::Real;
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
    // A float total that is not finite stays so, and integers cannot overflow if twice their magnitudes' sum fits.
    let is_float = T::cast(0.5) != T::default();
    let bound = || {
        let largest = super::reduce::greatest(items).to_f64().max(-super::reduce::least(items).to_f64());
        2.0 * (carry.to_f64().abs() + largest * items.len() as f64)
    };
    if !is_float && bound() > T::GREATEST.to_f64() {
        return checked(carry, items, out, T::add);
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

/// Scans each row of `width` items in place.
pub fn rows<T: Real>(items: &mut [T], width: usize, op: impl Fn(T, T) -> (T, T::Witness)) -> bool {
    let mut faults = T::Witness::default();
    for row in items.chunks_exact_mut(width) {
        let mut total = row[0];
        for slot in &mut row[1..] {
            let (next, witness) = op(total, *slot);
            (total, *slot, faults) = (next, next, faults | witness);
        }
    }
    faults >= T::Witness::default()
}

/// Scans down each plane of `rows` rows, into `out`.
pub fn columns<T: Real>(
    items: &[T],
    rows: usize,
    width: usize,
    out: &mut [T],
    op: fn(Side<T>, Side<T>, &mut [T]) -> bool,
) -> bool {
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
    extremes(
        carry,
        items,
        out,
        #[inline(always)]
        |item, best| best.below(item),
    )
}

pub fn minima<T: Real>(carry: T, items: &[T], out: &mut [T]) -> bool {
    extremes(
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
