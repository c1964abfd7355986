//! Running totals. Each kernel starts from a carry, so a long scan can go block by block.

use super::bits::{BitWriter, Bits};
use super::compare::Table;
use super::cpu::vectorized;
use super::fold::{Fold, by_fold};
use super::number::Real;
use super::simd::read_ahead;
use super::{avx2, avx512};

/// Integers wrap, so the caller picks a type that holds the totals. Floats are summed in order.
#[inline]
pub fn running<T: Real>(fold: Fold, carry: T, items: &[T], out: &mut [T]) {
    if items.len() > 16 {
        return running_many(fold, carry, items, out);
    }
    by_fold!(fold, T, |op| one_by_one(carry, items, out, op));
}

/// [`running`] from the identity, which stops and returns false if a sum overflows.
#[inline(always)]
pub fn checked<T: Real>(fold: Fold, items: impl Iterator<Item = T>, out: &mut [T]) -> bool {
    let (mut total, pairs) = (fold.identity::<T>(), out.iter_mut().zip(items));
    if fold != Fold::Sum {
        pairs.for_each(|(slot, item)| {
            total = if fold == Fold::Greatest { total.greater(item) } else { total.lesser(item) };
            *slot = total;
        });
        return true;
    }
    for (slot, item) in pairs {
        let (sum, witness) = total.add(item);
        if witness < T::Witness::default() {
            return false;
        }
        (total, *slot) = (sum, sum);
    }
    true
}

#[inline(always)]
fn one_by_one<T: Real>(mut total: T, items: &[T], out: &mut [T], op: impl Fn(T, T) -> T) -> T {
    for (slot, &item) in out.iter_mut().zip(items) {
        total = op(total, item);
        *slot = total;
    }
    total
}

fn running_many<T: Real>(fold: Fold, carry: T, items: &[T], out: &mut [T]) {
    if avx512::scan(fold, carry, items, out).is_some() {
        return;
    }
    let done = avx2::scan(fold, carry, items, out).unwrap_or(0);
    let carry = done.checked_sub(1).map_or(carry, |last| out[last]);
    let (items, out) = (&items[done..], &mut out[done..]);
    match fold {
        Fold::Sum => _ = one_by_one(carry, items, out, |total, item| total.add(item).0),
        Fold::Greatest => extremes(
            carry,
            items,
            out,
            #[inline(always)]
            |item, best| best.below(item),
        ),
        Fold::Least => extremes(
            carry,
            items,
            out,
            #[inline(always)]
            |item, best| item.below(best),
        ),
    }
}

/// Scans each row of `width` items in place.
pub fn short_rows<T: Real>(fold: Fold, width: usize, items: &mut [T]) {
    by_fold!(fold, T, |op| for row in items.chunks_exact_mut(width) {
        let mut total = row[0];
        for item in &mut row[1..] {
            total = op(total, *item);
            *item = total;
        }
    });
}

/// Scans down the rows of `width` items in place.
pub fn columns<T: Real>(fold: Fold, width: usize, items: &mut [T]) {
    if width < 8 {
        return by_fold!(fold, T, |op| (width..items.len())
            .for_each(|at| items[at] = op(items[at - width], items[at])));
    }
    vectorized!(|_| by_fold!(fold, T, |op| {
        let mut rows = items.chunks_exact_mut(width);
        let mut above = rows.next().unwrap_or_default();
        for row in rows {
            row.iter_mut().zip(&*above).for_each(|(item, &total)| *item = op(total, *item));
            above = row;
        }
    }));
}

/// Scans down each plane of that many rows and columns in place. Returns false if a product overflows or is not finite.
pub fn products<T: Real>((rows, width): (usize, usize), items: &mut [T]) -> bool {
    let mut faults = T::Witness::default();
    for plane in items.chunks_exact_mut(rows * width) {
        for at in width..plane.len() {
            let (product, witness) = plane[at - width].multiply(plane[at]);
            plane[at] = product;
            faults = faults | witness;
        }
    }
    faults >= T::Witness::default()
}

/// A running extreme seldom changes, so most chunks are one vector comparison and a fill.
#[inline(always)]
fn extremes<T: Real>(mut best: T, items: &[T], out: &mut [T], beats: impl Fn(T, T) -> bool + Copy) {
    vectorized!(|_| {
        let ((whole, rest), (slots, last_slots)) = (items.as_chunks::<64>(), out[..items.len()].as_chunks_mut::<64>());
        for (items, slots) in whole.iter().zip(slots) {
            read_ahead(items);
            if items.iter().fold(false, |any, &item| any | beats(item, best)) {
                best = by_eights(best, items, slots, beats);
            } else {
                *slots = [best; 64];
            }
        }
        by_eights(best, rest, last_slots, beats);
    })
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
    let within = |word: u64| (0..6).fold(word, |word, step| word ^ word << (1 << step));
    if let [word] = out {
        *word = within(bits.window(0));
        return;
    }
    bits.write_to(out, 0);
    vectorized!(|cpu| {
        let ((whole, rest), mut negated) = (out.as_chunks_mut::<64>(), 0u64);
        for words in whole {
            *words = std::array::from_fn(|at| within(words[at]));
            // The words' own parities are bits to scan in their turn.
            let (mut tops, mut flips) = (0, [0; 64]);
            cpu.test_all::<u64>(
                &mut tops,
                0,
                #[inline(always)]
                |at| words[at] >> 63 == 1,
            );
            let totals = within(tops) ^ negated;
            cpu.spread(totals ^ tops, u64::MAX, &mut flips);
            *words = std::array::from_fn(|at| words[at] ^ flips[at]);
            negated = (totals as i64 >> 63) as u64;
        }
        rest.iter_mut().for_each(|word| *word = within(*word));
        for word in rest {
            (*word, negated) = (*word ^ negated, negated ^ (*word as i64 >> 63) as u64);
        }
    });
}

/// The same down the rows of `width` bits. `state` has two words for each word of a row.
pub fn logic_columns(table: Table, bits: Bits<'_>, width: usize, state: &mut [[u64; 2]], out: &mut BitWriter<'_>) {
    let op = table.on_words();
    // For each column, what the rows so far make of a 0 and of a 1 below them.
    state.fill([0, u64::MAX]);
    for row in (0..bits.len()).step_by(width) {
        for (left, outcomes) in (0..width).step_by(64).zip(&mut *state) {
            let (word, [on_zero, on_one]) = (bits.window(row + left), *outcomes);
            let apply = |below: u64| below & on_one | !below & on_zero;
            out.push(apply(word), (width - left).min(64));
            *outcomes = [apply(op(word, 0)), apply(op(word, u64::MAX))];
        }
    }
}

#[inline(always)]
fn by_eights<T: Real>(mut best: T, items: &[T], out: &mut [T], beats: impl Fn(T, T) -> bool + Copy) -> T {
    let pick = |best: T, item: T| if beats(item, best) { item } else { best };
    let ((whole, rest), (slots, last_slots)) = (items.as_chunks::<8>(), out.as_chunks_mut::<8>());
    for (items, slots) in whole.iter().zip(slots) {
        if items.iter().fold(false, |any, &item| any | beats(item, best)) {
            best = one_by_one(best, items, slots, pick);
        } else {
            *slots = [best; 8];
        }
    }
    one_by_one(best, rest, last_slots, pick)
}
