//! Running totals. Each kernel starts from a carry, so a long scan can go block by block.

use super::bits::{BitWriter, Bits, GLIMPSE, low_bits, starts};
use super::compare::Table;
use super::cpu::vectorized;
use super::fold::{Fold, by_fold};
use super::number::Real;
use super::simd::{prefetch, read_ahead};
use super::{avx2, avx512};

/// Integers wrap, so the caller picks a type that holds the totals. Floats are summed in order.
#[inline]
pub fn running<T: Real>(fold: Fold, carry: T, items: &[T], out: &mut [T]) {
    if items.len() > 16 {
        return running_many(fold, carry, items, out);
    }
    by_fold!(fold, T, |op| one_by_one(carry, items, out, op));
}

/// [`running`] from the identity. `None` unless all the items and totals are finite.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn few_floats(fold: Fold, items: &[f64], out: &mut [f64]) -> Option<()> {
    let (mut sum, mut best) = (0.0, *items.first()?);
    match fold {
        Fold::Sum => sum = one_by_one(0.0, items, out, |total, item| total + item),
        Fold::Greatest => out.iter_mut().zip(items).for_each(|(slot, &item)| {
            (sum, best) = (sum + item, if item > best { item } else { best });
            *slot = best;
        }),
        Fold::Least => out.iter_mut().zip(items).for_each(|(slot, &item)| {
            (sum, best) = (sum + item, if item < best { item } else { best });
            *slot = best;
        }),
    }
    sum.is_finite().then_some(())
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
    if fold == Fold::Sum || T::IS_INTEGER && size_of_val(items) <= 4096 {
        return every_item(fold, carry, items, out);
    }
    if const { !T::IS_INTEGER }
        && finite_extremes(fold, carry.to_f64(), bytemuck::cast_slice(items), bytemuck::cast_slice_mut(out))
    {
        return;
    }
    // A running extreme seldom changes, so most stretches are one comparison a vector and a fill. After a change, the
    // stretches that are scanned in full grow for as long as there are more.
    let (mut best, mut done, mut stretch) = (carry, 0, 0);
    while done < items.len() {
        let unchanged = fill_while_best(fold, best, &items[done..], &mut out[done..]);
        stretch = if unchanged > 0 || stretch == 0 { 64 / size_of::<T>() } else { 2 * stretch };
        let (start, end) = (done + unchanged, items.len().min(done + unchanged + stretch));
        if start < end {
            every_item(fold, best, &items[start..end], &mut out[start..end]);
            best = out[end - 1];
        }
        done = end;
    }
}

#[inline]
fn every_item<T: Real>(fold: Fold, carry: T, items: &[T], out: &mut [T]) {
    if const { T::IS_INTEGER } && avx512::scan(fold, carry, items, out).is_some() {
        return;
    }
    let done = if const { T::IS_INTEGER && size_of::<T>() <= 4 } {
        avx2::scan(fold, carry, items, out).unwrap_or(0)
    } else {
        0
    };
    let carry = done.checked_sub(1).map_or(carry, |last| out[last]);
    by_fold!(fold, T, |op| one_by_one(carry, &items[done..], &mut out[done..], op));
}

/// Most chunks change nothing. Returns false on NaN, which the one instruction for an extreme would miss.
fn finite_extremes(fold: Fold, carry: f64, items: &[f64], out: &mut [f64]) -> bool {
    #[inline(always)]
    fn run(mut best: f64, items: &[f64], out: &mut [f64], beats: impl Fn(f64, f64) -> bool + Copy) -> bool {
        let pick = |best: f64, item: f64| if beats(item, best) { item } else { best };
        let ((whole, rest), (slots, last)) = (items.as_chunks::<16>(), out[..items.len()].as_chunks_mut::<16>());
        for (chunk, slots) in whole.iter().zip(slots) {
            read_ahead(chunk);
            let chunk = *chunk;
            if chunk.iter().fold(true, |all, &item| all & (beats(best, item) | (best == item))) {
                *slots = [best; 16];
                continue;
            }
            if chunk.iter().fold(false, |any, item| any | item.is_nan()) {
                return false;
            }
            best = one_by_one(best, &chunk, slots, pick);
        }
        one_by_one(best, rest, last, pick);
        !rest.iter().any(|item| item.is_nan())
    }
    vectorized!(|_| match fold {
        // NaN is the identity here.
        Fold::Least => run(
            carry.min(f64::INFINITY),
            items,
            out,
            #[inline(always)]
            |a, b| a < b
        ),
        _ =>
            !carry.is_nan()
                && run(
                    carry,
                    items,
                    out,
                    #[inline(always)]
                    |a, b| a > b
                ),
    })
}

/// Fills in `best` for as many whole chunks as have nothing to replace it, and returns how many items those are.
fn fill_while_best<T: Real>(fold: Fold, best: T, items: &[T], out: &mut [T]) -> usize {
    #[inline(always)]
    fn run<T: Real>(best: T, items: &[T], out: &mut [T], is_beaten: impl Fn(T) -> bool) -> usize {
        let (lanes, mut done) = (64 / size_of::<T>(), 0);
        while let (Some(chunk), Some(slots)) = (items.get(done..done + lanes), out.get_mut(done..done + lanes)) {
            prefetch(chunk.as_ptr().wrapping_byte_add(4096));
            if !chunk.iter().fold(true, |all, &item| all & is_beaten(item)) {
                break;
            }
            slots.fill(best);
            done += lanes;
        }
        done
    }
    vectorized!(|_| match fold {
        Fold::Least => run(
            best,
            items,
            out,
            #[inline(always)]
            |item| item >= best
        ),
        _ => run(
            best,
            items,
            out,
            #[inline(always)]
            |item| item <= best
        ),
    })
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
    for at in 0..out.len() {
        let (results, later) = logic_within(op, bits.window(64 * at), negated);
        out[at] = results;
        match later {
            Later::Settled(value) => return bytemuck::cast_slice_mut(&mut out[at + 1..]).fill(value as u8),
            Later::Open(flips) => negated = flips,
        }
    }
}

/// What a word means for the results after it. Each value has all its bits alike.
enum Later {
    Settled(u64),
    /// Whether they are negated.
    Open(u64),
}

#[inline(always)]
fn logic_within(op: impl Fn(u64, u64) -> u64, word: u64, negated: u64) -> (u64, Later) {
    let (on_zero, on_one) = (op(word, 0), op(word, u64::MAX));
    let flips = parities_within(on_zero);
    let constant = !(on_zero ^ on_one);
    let first = constant & constant.wrapping_neg();
    let value = u64::from((flips ^ negated) & first != 0).wrapping_neg();
    let later = first.wrapping_neg() << 1;
    let results = (word ^ flips << 1 ^ negated) & !later | value & later;
    (results, if constant == 0 { Later::Open(negated ^ (flips >> 63).wrapping_neg()) } else { Later::Settled(value) })
}

/// [`logic`] on each row of up to [`GLIMPSE`] bits, as many rows at a time as a glimpse holds.
///
/// Each bit has the function that those before it make, as its results for 0 and for 1. A step doubles their reach.
pub fn logic_rows(table: Table, bits: Bits<'_>, width: usize, out: &mut BitWriter<'_>) {
    let (op, span) = (table.on_words(), GLIMPSE / width * width);
    let comb = low_bits(span) / low_bits(width);
    let earlier = move |[on_zero, on_one]: [u64; 2], distance: usize| {
        let outside = low_bits(distance) * comb;
        [on_zero << distance & !outside, on_one << distance | outside]
    };
    let apply = |[on_zero, on_one]: [u64; 2], word: u64| word & on_one | !word & on_zero;
    vectorized!(|_| out.in_registers(
        #[inline(always)]
        |out| for start in starts(bits.len(), span) {
            let word = bits.glimpse(start);
            let (mut before, mut reach) = (earlier([op(word, 0), op(word, u64::MAX)], 1), 1);
            while reach + 1 < width {
                let outer = earlier(before, reach);
                (before, reach) = ([apply(outer, before[0]), apply(outer, before[1])], 2 * reach);
            }
            out.push(apply(before, word), span.min(bits.len() - start));
        }
    ));
}

/// The parity of each prefix of a word.
#[inline(always)]
pub const fn parities_within(mut word: u64) -> u64 {
    let mut step = 1;
    while step < 64 {
        (word, step) = (word ^ word << step, 2 * step);
    }
    word
}

fn parities(bits: Bits<'_>, out: &mut [u64]) {
    let words = bits.in_place().filter(|words| words.len() >= 8);
    let done = words.and_then(|words| avx512::parities(words, out).or_else(|| avx2::parities(words, out))).unwrap_or(0);
    let mut negated = done.checked_sub(1).map_or(0, |last| (out[last] as i64 >> 63) as u64);
    for (at, slot) in out.iter_mut().enumerate().skip(done) {
        let within = parities_within(bits.window(64 * at));
        (*slot, negated) = (within ^ negated, negated ^ (within as i64 >> 63) as u64);
    }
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
