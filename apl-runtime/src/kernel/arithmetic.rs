//! Item-by-item arithmetic. Each kernel says whether every result is right; if not, `out` is garbage.

use super::chunks;
use super::cpu::vectorized;
use super::number::{ROUNDER, Real, remainder, tolerant_floor, tolerant_remainder, witnessed};
use super::simd::read_ahead;

/// One side of a kernel: a value for each item, or one for all.
#[derive(Clone, Copy)]
pub enum Side<'a, T> {
    Each(&'a [T]),
    All(T),
}

impl<T: Copy> Side<'_, T> {
    #[inline(always)]
    pub fn at(self, index: usize) -> T {
        match self {
            Side::Each(items) => items[index],
            Side::All(item) => item,
        }
    }
}

impl<'a, T: Real> Side<'a, T> {
    /// For generic code that has found `T` to be `U`.
    #[inline(always)]
    pub fn cast<U: Real>(self) -> Side<'a, U> {
        match self {
            Side::Each(items) => Side::Each(bytemuck::cast_slice(items)),
            Side::All(item) => Side::All(U::cast(item)),
        }
    }
}

pub type Kernel<T> = fn(Side<T>, Side<T>, &mut [T]) -> bool;

/// The bytes of one side of [`by_rows`].
#[derive(Clone, Copy)]
pub enum Rows<'a> {
    /// An item for each row.
    Items(&'a [u8]),
    /// A run for each row.
    Runs(&'a [u8]),
    /// One run for all.
    Same(&'a [u8]),
}

/// Runs a kernel on each row of `width` items.
pub fn by_rows<T: Real>(kernel: Kernel<T>, left: Rows<'_>, right: Rows<'_>, width: usize, out: &mut [T]) -> bool {
    #[inline(always)]
    fn side<T: Real>(rows: Rows<'_>, row: usize, width: usize) -> Side<'_, T> {
        match rows {
            Rows::Items(bytes) => Side::All(bytemuck::cast_slice(bytes)[row]),
            Rows::Runs(bytes) => Side::Each(&bytemuck::cast_slice(bytes)[row * width..][..width]),
            Rows::Same(bytes) => Side::Each(bytemuck::cast_slice(bytes)),
        }
    }
    out.chunks_mut(width).enumerate().all(|(row, out)| kernel(side(left, row, width), side(right, row, width), out))
}

#[inline(always)]
fn map_inline<A: Copy, T: Real>(items: &[A], out: &mut [T], op: impl Fn(A) -> (T, T::Witness)) -> bool {
    let mut faults = T::Witness::default();
    for (slot, &item) in out.iter_mut().zip(items) {
        let (result, witness) = op(item);
        *slot = result;
        faults = faults | witness;
    }
    faults >= T::Witness::default()
}

/// Items between two rounds of reading ahead.
const CHUNK: usize = 16;

/// Wide items are the ones that wait for memory. Runs `op` on whole chunks of those, and returns how many
/// items it did and whether they are right.
#[inline(always)]
fn wide_chunks<T: Real>(
    out: &mut [T],
    ahead: impl Fn(usize),
    op: impl Fn(usize, usize) -> (T, T::Witness),
) -> (usize, bool) {
    if size_of::<T>() < 8 || out.len() < CHUNK {
        return (0, true);
    }
    let (chunks, mut faults) = (out.as_chunks_mut::<CHUNK>().0, [T::Witness::default(); CHUNK]);
    for (chunk, slots) in chunks.iter_mut().enumerate() {
        ahead(chunk);
        let mut results = [T::default(); CHUNK];
        for lane in 0..CHUNK {
            let (result, witness) = op(chunk, lane);
            (results[lane], faults[lane]) = (result, faults[lane] | witness);
        }
        *slots = results;
    }
    let all = std::hint::black_box(faults).into_iter().fold(T::Witness::default(), |all, witness| all | witness);
    (chunks.len() * CHUNK, all >= T::Witness::default())
}

/// `op` must be inlined to be vectorised.
#[inline(always)]
pub fn map<A: Copy, T: Real>(items: &[A], out: &mut [T], op: impl Fn(A) -> (T, T::Witness)) -> bool {
    vectorized!(|_| map_inline(items, out, op))
}

/// [`map`] for results of the items' own type.
#[inline(always)]
fn map_light<T: Real>(items: &[T], out: &mut [T], op: impl Fn(T) -> (T, T::Witness) + Copy) -> bool {
    chunks::zip::<T, false>(
        items,
        items,
        out,
        #[inline(always)]
        move |item, _| op(item),
    )
}

/// With no choice of instruction set, for a few items.
#[inline(always)]
pub fn zip_inline<T: Real>(left: &[T], right: &[T], out: &mut [T], op: impl Fn(T, T) -> (T, T::Witness)) -> bool {
    let mut faults = T::Witness::default();
    for ((slot, &left), &right) in out.iter_mut().zip(left).zip(right) {
        let (result, witness) = op(left, right);
        *slot = result;
        faults = faults | witness;
    }
    faults >= T::Witness::default()
}

/// Expands to the loops for each pairing of sides. A `commutative` operation needs one loop fewer.
macro_rules! zip {
    (commutative $left:ident, $right:ident, $out:ident, |$a:ident, $b:ident| $op:expr) => {
        match ($left, $right) {
            (Side::Each(left), Side::Each(right)) => chunks::zip::<_, true>(
                left,
                right,
                $out,
                #[inline(always)]
                move |$a, $b| $op,
            ),
            (Side::Each(left), Side::All($b)) | (Side::All($b), Side::Each(left)) => map_light(
                left,
                $out,
                #[inline(always)]
                move |$a| $op,
            ),
            (Side::All($a), Side::All($b)) => fill($out, $op),
        }
    };
    ($left:ident, $right:ident, $out:ident, |$a:ident, $b:ident| $op:expr) => {
        match ($left, $right) {
            (Side::Each(left), Side::Each(right)) => chunks::zip::<_, true>(
                left,
                right,
                $out,
                #[inline(always)]
                move |$a, $b| $op,
            ),
            (Side::Each(left), Side::All($b)) => map_light(
                left,
                $out,
                #[inline(always)]
                move |$a| $op,
            ),
            (Side::All($a), Side::Each(right)) => map_light(
                right,
                $out,
                #[inline(always)]
                move |$b| $op,
            ),
            (Side::All($a), Side::All($b)) => fill($out, $op),
        }
    };
}

fn fill<T: Real>(out: &mut [T], (result, witness): (T, T::Witness)) -> bool {
    out.fill(result);
    witness >= T::Witness::default()
}

#[inline(always)]
fn sound<T: Real>(result: T) -> (T, T::Witness) {
    (result, T::Witness::default())
}

pub fn add<T: Real>(left: Side<T>, right: Side<T>, out: &mut [T]) -> bool {
    zip!(commutative left, right, out, |a, b| T::add(a, b))
}

pub fn subtract<T: Real>(left: Side<T>, right: Side<T>, out: &mut [T]) -> bool {
    zip!(left, right, out, |a, b| T::subtract(a, b))
}

pub fn multiply<T: Real>(left: Side<T>, right: Side<T>, out: &mut [T]) -> bool {
    if const { T::IS_INTEGER && size_of::<T>() == 8 }
        && moderate_products(left.cast(), right.cast(), bytemuck::cast_slice_mut(out))
    {
        return true;
    }
    zip!(commutative left, right, out, |a, b| product(a, b))
}

/// Vector units cannot check a 64-bit product, but they can check that its factors are small enough.
fn moderate_products(left: Side<i64>, right: Side<i64>, out: &mut [i64]) -> bool {
    match (left, right) {
        (Side::Each(left), Side::Each(right)) => chunks::zip::<_, true>(
            left,
            right,
            out,
            #[inline(always)]
            |a, b| {
                let beyond = (a.wrapping_add(1 << 31) | b.wrapping_add(1 << 31)) as u64 >> 32;
                (i64::from(a as i32) * i64::from(b as i32), -(beyond as i64))
            },
        ),
        (Side::Each(items), Side::All(factor)) | (Side::All(factor), Side::Each(items)) => {
            let limit = (i64::MAX as u64 / factor.unsigned_abs().max(2)) as i64;
            map_light(
                items,
                out,
                #[inline(always)]
                move |item| (item.wrapping_mul(factor), limit.wrapping_sub(item) | limit.wrapping_add(item)),
            )
        }
        _ => false,
    }
}

/// [`Real::multiply`] in steps that suit vectors. Of 32-bit integers, it also doubts a product that only just fits.
#[cfg_attr(not(debug_assertions), inline(always))]
fn product<T: Real>(a: T, b: T) -> (T, T::Witness) {
    let witness = match const { size_of::<T>() } {
        2 => {
            let (a, b) = (a.to_i64() as i16, b.to_i64() as i16);
            -i64::from(((i32::from(a) * i32::from(b)) >> 16) as i16 != a.wrapping_mul(b) >> 15)
        }
        4 => i64::from((2.147e9 - (a.to_i64() as i32 as f32 * b.to_i64() as i32 as f32).abs()).to_bits() as i32),
        _ => return a.multiply(b),
    };
    (T::from_i64(a.to_i64().wrapping_mul(b.to_i64())), T::witness(witness))
}

/// `op` on integers as a type of twice the width, in which it cannot overflow.
#[inline(always)]
pub fn widening<A: Real, B: Real>(left: &[A], right: &[A], out: &mut [B], op: impl Fn(B, B) -> (B, B::Witness)) {
    vectorized!(|_| for ((slot, &left), &right) in out.iter_mut().zip(left).zip(right) {
        *slot = op(B::cast(left), B::cast(right)).0;
    });
}

pub fn maximum<T: Real>(left: Side<T>, right: Side<T>, out: &mut [T]) -> bool {
    match (left, right) {
        (Side::Each(left), Side::Each(right)) => chunks::zip::<_, true>(
            left,
            right,
            out,
            #[inline(always)]
            |a, b| sound(a.greater(b)),
        ),
        (Side::All(a), Side::All(b)) => fill(out, sound(a.greater(b))),
        (Side::All(one), _) | (_, Side::All(one)) if one.to_f64().is_nan() => fill(out, sound(one)),
        // With NaN on one side at most, this is one instruction.
        (Side::Each(items), Side::All(one)) | (Side::All(one), Side::Each(items)) => map_light(
            items,
            out,
            #[inline(always)]
            move |item| sound(if one > item { one } else { item }),
        ),
    }
}

pub fn minimum<T: Real>(left: Side<T>, right: Side<T>, out: &mut [T]) -> bool {
    match (left, right) {
        (Side::Each(left), Side::Each(right)) => chunks::zip::<_, true>(
            left,
            right,
            out,
            #[inline(always)]
            |a, b| sound(a.lesser(b)),
        ),
        (Side::All(a), Side::All(b)) => fill(out, sound(a.lesser(b))),
        (Side::Each(items), Side::All(one)) | (Side::All(one), Side::Each(items)) if one.to_f64().is_nan() => {
            out.copy_from_slice(&items[..out.len()]);
            true
        }
        (Side::Each(items), Side::All(one)) | (Side::All(one), Side::Each(items)) => map_light(
            items,
            out,
            #[inline(always)]
            move |item| sound(if item < one { item } else { one }),
        ),
    }
}

/// The greater or the lesser of `left` and `right + addend`.
pub fn extreme_of_sum<T: Real>(greatest: bool, left: &[T], right: &[T], addend: T, out: &mut [T]) -> bool {
    #[inline(always)]
    fn run<T: Real>(left: &[T], right: &[T], addend: T, out: &mut [T], pick: impl Fn(T, T) -> T + Copy) -> bool {
        chunks::zip::<T, true>(
            left,
            right,
            out,
            #[inline(always)]
            move |a, b| {
                let (sum, witness) = b.add(addend);
                (pick(a, sum), witness)
            },
        )
    }
    if greatest { run(left, right, addend, out, T::greater) } else { run(left, right, addend, out, T::lesser) }
}

pub fn divide(left: Side<f64>, right: Side<f64>, out: &mut [f64]) -> bool {
    zip!(left, right, out, |a, b| witnessed(a / b))
}

pub fn float_remainder(modulus: Side<f64>, value: Side<f64>, tolerance: f64, out: &mut [f64]) -> bool {
    zip!(modulus, value, out, |a, b| witnessed(tolerant_remainder(a, b, tolerance)))
}

/// Vector units cannot divide integers, but a float with twice their bits gives an exact floored quotient.
/// Adding 1.5 times the float's integer range then leaves the result in its low bits.
macro_rules! remainder_through_floats {
    ($($name:ident: $int:ty => $float:ty, $unsigned:ty => $double:ty),*) => {$(
        pub fn $name(modulus: Side<$int>, value: Side<$int>, out: &mut [$int]) -> bool {
            #[inline(always)]
            fn one(modulus: $int, value: $int) -> $int {
                let (m, v) = (<$float>::from(modulus), <$float>::from(value));
                let rest = (v - m * (v / m).floor() + 1.5 / <$float>::EPSILON).to_bits() as $int;
                if modulus == 0 { value } else { rest }
            }
            match (modulus, value) {
                (Side::All(power @ 1..), Side::Each(items)) if power & (power - 1) == 0 => {
                    map_light(items, out, #[inline(always)] move |item| sound(item & (power - 1)))
                }
                // For values that are not negative, the high half of a product is the quotient or one less.
                (Side::All(divisor @ 3..), Side::Each(items)) if {
                    let (divisor, reciprocal) = (divisor as $unsigned, <$unsigned>::MAX / divisor as $unsigned);
                    map_light(items, out, #[inline(always)] move |item| {
                        let quotient = (<$double>::from(item as $unsigned) * <$double>::from(reciprocal)) >> <$int>::BITS;
                        let rest = (item as $unsigned).wrapping_sub((quotient as $unsigned).wrapping_mul(divisor));
                        (rest.min(rest.wrapping_sub(divisor)) as $int, item)
                    })
                } => true,
                _ => zip!(modulus, value, out, |a, b| sound(one(a, b))),
            }
        }
    )*};
}
remainder_through_floats!(remainder_i16: i16 => f32, u16 => u32, remainder_i32: i32 => f64, u32 => u64);

/// Only by one power of two.
pub fn remainder_i8(modulus: Side<i8>, value: Side<i8>, out: &mut [i8]) -> bool {
    match (modulus, value) {
        (Side::All(power @ 1..), Side::Each(items)) if power & (power - 1) == 0 => map_light(
            items,
            out,
            #[inline(always)]
            move |item| sound(item & (power - 1)),
        ),
        _ => false,
    }
}

pub fn remainder_i64(modulus: Side<i64>, value: Side<i64>, out: &mut [i64]) -> bool {
    for (index, slot) in out.iter_mut().enumerate() {
        *slot = remainder(modulus.at(index), value.at(index));
    }
    true
}

pub fn magnitude<T: Real>(items: &[T], out: &mut [T]) -> bool {
    map_light(
        items,
        out,
        #[inline(always)]
        |item| {
            let (negated, witness) = T::default().subtract(item);
            (if item < T::default() { negated } else { item }, witness)
        },
    )
}

pub fn sign<T: Real>(items: &[T], out: &mut [i8]) -> bool {
    map(
        items,
        out,
        #[inline(always)]
        |item| {
            let order = item.partial_cmp(&T::default());
            (i8::from(item > T::default()) - i8::from(item < T::default()), -i8::from(order.is_none()))
        },
    )
}

pub fn square_root(items: &[f64], out: &mut [f64]) -> bool {
    map(
        items,
        out,
        #[inline(always)]
        |item| witnessed(item.sqrt()),
    )
}

/// Rounds down if `direction` is 1 and up if it is -1. Fails unless every result fits `T`, and 51 bits.
pub fn round<T: Real>(items: &[f64], direction: f64, tolerance: f64, out: &mut [T]) -> bool {
    let limit = T::GREATEST.to_f64().min(ROUNDER / 4.0);
    vectorized!(|_| {
        let mut misfits = 0;
        for (slot, &item) in out.iter_mut().zip(items) {
            let whole = direction * tolerant_floor(direction * item, tolerance);
            *slot = T::from_i64((whole + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64);
            misfits |= limit.to_bits().wrapping_sub(whole.abs().to_bits()) as i64;
        }
        misfits >= 0
    })
}

/// `left × right + addend`, rounded twice as the two operations would be.
pub fn multiply_add(left: &[f64], right: Side<f64>, addend: Side<f64>, out: &mut [f64]) -> bool {
    #[inline(always)]
    fn chunks<'a>(side: Side<'a, f64>, constant: &'a [f64; CHUNK]) -> (&'a [f64], usize) {
        if let Side::Each(items) = side { (items, 1) } else { (constant, 0) }
    }
    let filled = |side: Side<f64>| [if let Side::All(value) = side { value } else { 0.0 }; CHUNK];
    let constants = [filled(right), filled(addend)];
    // A constant is a chunk that does not advance, so one loop serves every pairing of sides.
    let ((b, b_step), (c, c_step)) = (chunks(right, &constants[0]), chunks(addend, &constants[1]));
    vectorized!(|_| {
        let (a, b_chunks, c_chunks) = (left.as_chunks::<CHUNK>().0, b.as_chunks::<CHUNK>().0, c.as_chunks::<CHUNK>().0);
        let (done, mut sound) = wide_chunks(
            out,
            #[inline(always)]
            |at| {
                read_ahead(&a[at]);
                read_ahead(&b_chunks[at * b_step]);
            },
            #[inline(always)]
            |at, lane| witnessed(a[at][lane] * b_chunks[at * b_step][lane] + c_chunks[at * c_step][lane]),
        );
        for at in done..out.len() {
            out[at] = left[at] * b[at * b_step] + c[at * c_step];
            sound &= out[at].is_finite();
        }
        sound
    })
}
