//! Arrays onto the desk.

use super::desk::{Chunk, Desk, LANES, across, lanes};
use super::value::{Class, MOST_ITEMS, MOST_NARROW, Shape, Small, WHOLE_LIMIT, character, int, to_integer};
use crate::Array;
use crate::array::{Kind, Num};
use crate::emitted::State;
use crate::kernel::number::{greater, lesser};
use crate::kernel::wide::wide;

/// A quick test that spares an attempt on large or nested arrays.
#[inline]
pub fn fits(array: &Array) -> bool {
    array.len() <= most_loaded(array.kind())
}

/// The same for code with no loop, which has only a few steps to make up for the load.
#[inline]
pub fn fits_briefly(array: &Array) -> bool {
    array.len() <= most_loaded(array.kind()) / 4
}

/// Where the plain code has gates, those do better on a matrix of bits.
#[inline]
pub fn lacks_gates(array: &Array) -> bool {
    array.rank() < 2 || array.kind() != Kind::Bits
}

#[inline(always)]
fn most_loaded(kind: Kind) -> usize {
    match kind {
        Kind::F64 => MOST_ITEMS,
        Kind::Complex | Kind::Nested => 0,
        _ => MOST_NARROW,
    }
}

#[inline(always)]
pub(super) fn number(number: Num) -> Option<Small> {
    match number {
        Num::Int(value) => (value.unsigned_abs() < WHOLE_LIMIT as u64).then(|| int(value)),
        Num::Float(value) => value.is_finite().then_some(Small::scalar(Class::FLOAT, value)),
    }
}

#[inline(always)]
pub fn load(desk: &mut Desk<'_>, array: &Array) -> Option<Small> {
    match array.as_number() {
        Some(value) => number(value),
        None => load_any(desk, array),
    }
}

#[inline(never)]
fn load_any(desk: &mut Desk<'_>, array: &Array) -> Option<Small> {
    let shape = match *array.shape() {
        [] => return array.as_char().map(character),
        [len] => Shape::vector(len)?,
        ref lengths => Shape::of(lengths)?,
    };
    load_run(desk, array, 0, shape)
}

/// Calls a generic function with what reads an item of the array as a float, and gives the class and the bound.
macro_rules! with_items {
    ($array:ident, $function:ident($($argument:expr),*)) => {
        match $array.kind() {
            Kind::I8 => (Class::WHOLE, $function($array.elements::<i8>(), f64::from, $($argument),*)?),
            Kind::I16 => (Class::WHOLE, $function($array.elements::<i16>(), f64::from, $($argument),*)?),
            Kind::I32 => (Class::WHOLE, $function($array.elements::<i32>(), f64::from, $($argument),*)?),
            Kind::I64 => (Class::WHOLE, $function($array.elements::<i64>(), |item| item as f64, $($argument),*)?),
            Kind::F64 => (Class::FLOAT, $function($array.elements::<f64>(), f64::from, $($argument),*)?),
            Kind::Latin => (Class::CHARACTER, $function($array.elements::<u8>(), f64::from, $($argument),*)?),
            Kind::Chars => {
                (Class::CHARACTER, $function($array.elements::<u32>(), |code| f64::from(code as i32), $($argument),*)?)
            }
            Kind::Bits | Kind::Complex | Kind::Nested => return None,
        }
    };
}

/// The larger sizes so far. A NaN counts as infinite.
#[inline(always)]
fn sizes_with(sizes: Chunk, chunk: Chunk) -> Chunk {
    lanes(|lane| greater(sizes[lane], lesser(chunk[lane].abs(), f64::INFINITY)))
}

#[inline(always)]
fn loaded(desk: &Desk<'_>, (class, bound): (Class, f64), shape: Shape, start: usize) -> Option<Small> {
    class.holds(bound).then(|| desk.value(class, shape, start, bound))
}

wide!(
    /// The items of an array that is no scalar, from `from` on.
    pub(super) fn load_run(desk: &mut Desk<'_>, array: &Array, from: usize, shape: Shape) -> Option<Small> {
        #[inline(always)]
        fn widen<T: Copy>(
            items: &[T],
            float: impl Fn(T) -> f64,
            desk: &mut Desk<'_>,
            run: std::ops::Range<usize>,
            start: usize,
        ) -> Option<f64> {
            let (chunks, rest) = items.get(run)?.as_chunks::<LANES>();
            let mut sizes = [0.0; LANES];
            let mut to = start;
            for chunk in chunks {
                let chunk = lanes(|lane| float(chunk[lane]));
                sizes = sizes_with(sizes, chunk);
                desk.put(to, chunk);
                to += LANES;
            }
            if let [first, .., last] | [first @ last] = *rest {
                let chunk = [float(first), float(rest[rest.len() / 2]), float(last), 0.0];
                sizes = sizes_with(sizes, chunk);
                desk.put(to, chunk);
            }
            Some(across(sizes, greater))
        }
        let len = Some(shape.len()).filter(|&len| len <= most_loaded(array.kind()))?;
        let start = desk.reserve(len)?;
        if let Some(bits) = array.bits() {
            static SPREAD: [Chunk; 16] = {
                let (mut table, mut at) = ([[0.0; LANES]; 16], 0);
                while at < 16 * LANES {
                    table[at / LANES][at % LANES] = ((at / LANES) >> (at % LANES) & 1) as f64;
                    at += 1;
                }
                table
            };
            for done in (0..len).step_by(32) {
                let word = bits.glimpse(from + done);
                desk.write(start + done, (len - done).min(32), |_, at| SPREAD[(word >> at) as usize % 16]);
            }
            return Some(desk.value(Class::BOOLEAN, shape, start, 1.0));
        }
        let found = with_items!(array, widen(desk, from..from + len, start));
        loaded(desk, found, shape, start)
    }
);

wide!(
    /// Replaces offsets into an array that is no scalar by its items there.
    pub(super) fn load_at(desk: &mut Desk<'_>, array: &Array, start: usize, shape: Shape) -> Option<Small> {
        #[inline(always)]
        fn gather<T: Copy>(
            items: &[T],
            float: impl Fn(T) -> f64,
            desk: &mut Desk<'_>,
            start: usize,
            len: usize,
        ) -> Option<f64> {
            let last = items.len().checked_sub(1)?;
            let mut sizes = [0.0; LANES];
            desk.write(start, len, |desk, at| {
                let chunk = desk.mapped(start + at, |offset| float(items[last.min(to_integer(offset) as usize)]));
                sizes = sizes_with(sizes, chunk);
                chunk
            });
            Some(across(sizes, greater))
        }
        if shape.len() == 0 {
            return load_run(desk, array, 0, shape);
        }
        if let Some(bits) = array.bits() {
            let bit = |offset: f64| f64::from(u8::from(bits.get((bits.len() - 1).min(to_integer(offset) as usize))));
            desk.write(start, shape.len(), |desk, at| desk.mapped(start + at, bit));
            return Some(desk.value(Class::BOOLEAN, shape, start, 1.0));
        }
        let found = with_items!(array, gather(desk, start, shape.len()));
        loaded(desk, found, shape, start)
    }
);

/// An item of any array, disclosed.
#[inline(never)]
pub(super) fn load_item(desk: &mut Desk<'_>, array: &Array, at: usize) -> Option<Small> {
    match array.kind() {
        _ if array.rank() == 0 => load_nested_item(desk, array, at),
        Kind::Bits => Some(Small::truth(array.bits()?.get(at))),
        Kind::I8 => Some(int(array.elements::<i8>()[at].into())),
        Kind::I16 => Some(int(array.elements::<i16>()[at].into())),
        Kind::I32 => Some(int(array.elements::<i32>()[at].into())),
        Kind::I64 => number(Num::Int(array.elements()[at])),
        Kind::F64 => number(Num::Float(array.elements()[at])),
        Kind::Latin => Some(character(array.elements::<u8>()[at].into())),
        _ => load_nested_item(desk, array, at),
    }
}

#[inline(never)]
fn load_nested_item(desk: &mut Desk<'_>, array: &Array, at: usize) -> Option<Small> {
    match array.as_list() {
        Some(list) => {
            let range = list.range(at);
            load_run(desk, list.values, range.start, Shape::vector(range.len())?)
        }
        None => array.with_item(at, |item| load(desk, item)),
    }
}

#[inline(always)]
pub fn load_state<const N: usize>(desk: &mut Desk<'_>, state: &State<N>) -> Option<[Small; N]> {
    let mut parts = [int(0); N];
    for (at, part) in parts.iter_mut().enumerate() {
        *part = match state {
            State::Apart(items) => load(desk, &items[at])?,
            State::Whole(array) if array.shape() == [N] => load_item(desk, array, at)?,
            _ => return None,
        };
    }
    Some(parts)
}
