//! Comparisons and logic that give packed bits. Bits past the end in the last word are arbitrary.

use super::arithmetic::Side;
use super::cpu::vectorized;
use super::memory::freeze;
use super::number::{Real, near, tolerantly_below};
use super::simd::read_ahead;
use super::{avx2, avx512, chunks};
use std::mem::MaybeUninit;

/// `test` must be inlined to be vectorised. `flip` is xored into each word.
#[inline(always)]
pub fn mark<T: Real>(items: &[T], flip: u64, out: &mut [u64], test: impl Fn(T) -> bool + Copy) {
    mark_all::<T, false>(
        items,
        items,
        flip,
        out,
        #[inline(always)]
        move |item, _| test(item),
    );
}

#[inline(always)]
fn mark_pairs<T: Real>(left: &[T], right: &[T], flip: u64, out: &mut [u64], test: impl Fn(T, T) -> bool + Copy) {
    mark_all::<T, true>(left, right, flip, out, test);
}

#[inline(always)]
fn mark_all<T: Real, const BOTH: bool>(
    left: &[T],
    right: &[T],
    flip: u64,
    out: &mut [u64],
    test: impl Fn(T, T) -> bool + Copy,
) {
    let kernel = move |left: &[T], right: &[T], out: &mut [u64]| {
        vectorized!(|cpu| by_words(
            [left, right],
            out,
            #[inline(always)]
            |[left, right], word| {
                // The CPU keeps up with bytes by itself.
                if size_of::<T>() > 1 {
                    read_ahead(left);
                }
                if size_of::<T>() > 1 && BOTH {
                    read_ahead(right);
                }
                cpu.test_all::<T>(
                    word,
                    flip,
                    #[inline(always)]
                    |at| test(left[at], right[at]),
                );
            }
        ))
    };
    if left.len() >= 64 { kernel(left, right, out) } else { padded(left, BOTH.then_some(right), out, &kernel) }
}

type Kernel<'a, T> = &'a dyn Fn(&[T], &[T], &mut [u64]);

#[inline(never)]
fn padded<T: Real>(left: &[T], right: Option<&[T]>, out: &mut [u64], kernel: Kernel<'_, T>) {
    let mut buffers = [MaybeUninit::<[u64; 64]>::uninit(); 2];
    let ([a, b], false) = (freeze(&mut buffers), left.is_empty()) else { return };
    let own = chunks::pad(left, &mut a[..8 * size_of::<T>()]);
    kernel(own, right.map_or(own, |right| chunks::pad(&right[..left.len()], &mut b[..8 * size_of::<T>()])), out);
}

/// Lets `test` write the word for each 64 pairs, of which there are at least as many. The last word tests the last 64,
/// although some have been tested already.
#[inline(always)]
pub(super) fn by_words<T>(sides: [&[T]; 2], out: &mut [u64], mut test: impl FnMut([&[T; 64]; 2], &mut u64)) {
    let len = sides[0].len();
    assert!(64 <= len && len <= sides[1].len());
    let (whole, last) = out[..len.div_ceil(64)].split_at_mut(len / 64);
    let (mut words, mut start, mut rest) = (whole, 0, Some(last));
    loop {
        for word in &mut *words {
            // SAFETY: by the assertion, both sides have 64 items for each whole word, and 64 at their ends.
            test(unsafe { [&*sides[0].as_ptr().add(start).cast(), &*sides[1].as_ptr().add(start).cast()] }, word);
            start += 64;
        }
        let Some(last) = rest.take() else { break };
        (words, start) = (last, len - 64);
    }
    words.iter_mut().for_each(|word| *word >>= len.wrapping_neg() % 64);
}

macro_rules! mark_sides {
    ($left:ident, $right:ident, $flip:ident, $out:ident, |$a:ident, $b:ident| $test:expr) => {
        match ($left, $right) {
            (Side::Each(left), Side::Each(right)) => mark_pairs(
                left,
                right,
                $flip,
                $out,
                #[inline(always)]
                move |$a, $b| $test,
            ),
            (Side::Each(left), Side::All($b)) => mark(
                left,
                $flip,
                $out,
                #[inline(always)]
                move |$a| $test,
            ),
            (Side::All($a), Side::Each(right)) => mark(
                right,
                $flip,
                $out,
                #[inline(always)]
                move |$b| $test,
            ),
            (Side::All($a), Side::All($b)) => $out.fill(if $test { !$flip } else { $flip }),
        }
    };
}

pub fn equal<T: Real>(left: Side<T>, right: Side<T>, flip: u64, out: &mut [u64]) {
    match (left, right) {
        (Side::Each(left), Side::Each(right)) => mark_pairs(
            left,
            right,
            flip,
            out,
            #[inline(always)]
            |a, b| a == b,
        ),
        (Side::Each(items), Side::All(one)) | (Side::All(one), Side::Each(items)) => {
            mark(
                items,
                flip,
                out,
                #[inline(always)]
                move |item| item == one,
            );
        }
        (Side::All(a), Side::All(b)) => out.fill(if a == b { !flip } else { flip }),
    }
}

pub fn less<T: Real>(left: Side<T>, right: Side<T>, flip: u64, out: &mut [u64]) {
    mark_sides!(left, right, flip, out, |a, b| T::below(a, b));
}

pub fn tolerant_equal(left: Side<f64>, right: Side<f64>, tolerance: f64, flip: u64, out: &mut [u64]) {
    if !of_finite::<true>(left, right, tolerance, !flip, out) {
        mark_sides!(left, right, flip, out, |a, b| near(a, b, tolerance));
    }
}

/// Marks where the right float lies beyond the left one's reach: above it, or if `EITHER_SIDE` also below it. Finite
/// floats take half the steps. Returns false for any others, and without a kernel.
fn of_finite<const EITHER_SIDE: bool>(
    left: Side<f64>,
    right: Side<f64>,
    tolerance: f64,
    flip: u64,
    out: &mut [u64],
) -> bool {
    let (Side::Each(left), Side::Each(right)) = (left, right) else { return false };
    let by_vectors = avx512::apart::<EITHER_SIDE>([left, right], tolerance, flip, out);
    by_vectors.or_else(|| avx2::apart::<EITHER_SIDE>([left, right], tolerance, flip, out)) == Some(true)
}

pub fn tolerant_less(left: Side<f64>, right: Side<f64>, tolerance: f64, flip: u64, out: &mut [u64]) {
    // Against one value, tolerance only moves the threshold. Finding that takes some twenty steps.
    let words = out.len();
    let moved = |bound: f64, direction: f64| (words >= 8).then(|| farthest_near(bound, direction, tolerance))?;
    match (left, right) {
        (Side::Each(items), Side::All(bound)) if let Some(edge) = moved(bound, -1.0) => mark(
            items,
            flip,
            out,
            #[inline(always)]
            move |item| item < edge,
        ),
        (Side::All(bound), Side::Each(items)) if let Some(edge) = moved(bound, 1.0) => mark(
            items,
            !flip,
            out,
            #[inline(always)]
            move |item| item <= edge,
        ),
        _ if of_finite::<false>(left, right, tolerance, flip, out) => {}
        _ => mark_sides!(left, right, flip, out, |a, b| tolerantly_below(a, b, tolerance)),
    }
}

pub fn all_near(left: &[f64], right: &[f64], tolerance: f64) -> bool {
    if left.first().zip(right.first()).is_some_and(|(&a, &b)| !near(a, b, tolerance)) {
        return false;
    }
    if left.len() <= 8 {
        return left.iter().zip(right).all(|(&a, &b)| near(a, b, tolerance));
    }
    vectorized!(|_| {
        for (left, right) in left.chunks(256).zip(right.chunks(256)) {
            if !left.iter().zip(right).fold(true, |all, (&a, &b)| all & near(a, b, tolerance)) {
                return false;
            }
        }
        true
    })
}

/// The last float that is near `value` on the side that `direction` gives.
fn farthest_near(value: f64, direction: f64, tolerance: f64) -> Option<f64> {
    let step = if direction > 0.0 { f64::next_up } else { f64::next_down };
    let back = if direction > 0.0 { f64::next_down } else { f64::next_up };
    let guess = value + direction * tolerance * value.abs();
    let start = if guess == value { value } else { back(guess) };
    let candidates = std::iter::successors(Some(start), |&edge| Some(step(edge))).take(4);
    let mut edges = candidates.filter(|&edge| near(edge, value, tolerance) && !near(step(edge), value, tolerance));
    edges.next().filter(|edge| edge.is_finite())
}

/// A boolean function of two bits. Bit `2 * left + right` holds its result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Table(pub u8);

impl Table {
    pub const AND: Table = Table(0b1000);
    pub const OR: Table = Table(0b1110);
    pub const XOR: Table = Table(0b0110);
    pub const RIGHT: Table = Table(0b1010);
    pub const NOT_RIGHT: Table = Table(0b0101);

    #[inline(always)]
    pub fn at(self, left: bool, right: bool) -> bool {
        self.0 >> (2 * u8::from(left) + u8::from(right)) & 1 == 1
    }

    /// The function on 64 pairs at once.
    #[inline(always)]
    pub fn on_words(self) -> impl Fn(u64, u64) -> u64 + Copy {
        let row = |row: u8| u64::from(self.0 >> row & 1).wrapping_neg();
        let (neither, right_only, left_only, both) = (row(0), row(1), row(2), row(3));
        #[inline(always)]
        move |left, right| {
            neither
                ^ left & (neither ^ left_only)
                ^ right & (neither ^ right_only ^ left & (neither ^ left_only ^ right_only ^ both))
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn logic(table: Table, left: Side<u64>, right: Side<u64>, out: &mut [u64]) {
    // One value for all is a function of the other side alone, which can then stand on both sides.
    let rows = |off: bool, on: bool| Table(u8::from(off) | u8::from(on) << 3);
    let (table, left, right) = match (left, right) {
        (Side::Each(left), Side::Each(right)) => (table, left, right),
        (Side::Each(items), Side::All(b)) => (rows(table.at(false, b != 0), table.at(true, b != 0)), items, items),
        (Side::All(a), Side::Each(items)) => (rows(table.at(a != 0, false), table.at(a != 0, true)), items, items),
        (Side::All(a), Side::All(b)) => return out.fill(u64::from(table.at(a != 0, b != 0)).wrapping_neg()),
    };
    let op = table.on_words();
    if let [word] = out {
        *word = op(left[0], right[0]);
        return;
    }
    vectorized!(|_| for ((word, &left), &right) in out.iter_mut().zip(left).zip(right) {
        *word = op(left, right);
    });
}
