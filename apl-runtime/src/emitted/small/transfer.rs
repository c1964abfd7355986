//! Arrays onto the desk and off it.

use super::desk::{Desk, lanes};
use super::value::{Class, Shape, Small, WHOLE_LIMIT, int, to_integer};
use crate::array::{Kind, Num, Store};
use crate::emitted::State;
use crate::kernel::number::Real;
use crate::{Array, Result};

/// With more items, the primitives' narrow types and wide registers win.
pub(super) const MOST_LOADED: usize = 128;

/// A quick test that spares an attempt on large or nested arrays.
#[inline]
pub fn fits(array: &Array) -> bool {
    array.len() <= MOST_LOADED && !array.is_nested()
}

/// The same where the plain code has gates, which do better on a matrix of bits.
#[inline]
pub fn fits_without_gates(array: &Array) -> bool {
    fits(array) && (array.rank() < 2 || array.kind() != Kind::Bits)
}

#[inline(always)]
fn number(number: Num) -> Option<Small> {
    match number {
        Num::Int(value) => (value.unsigned_abs() < WHOLE_LIMIT as u64).then(|| int(value)),
        Num::Float(value) => value.is_finite().then_some(Small::scalar(Class::FLOAT, value)),
    }
}

#[inline]
pub fn load(desk: &mut Desk<'_>, array: &Array) -> Option<Small> {
    match array.as_number() {
        Some(value) => number(value),
        None => load_any(desk, array),
    }
}

#[inline(never)]
fn load_any(desk: &mut Desk<'_>, array: &Array) -> Option<Small> {
    let shape = match *array.shape() {
        [] => return array.as_char().map(super::character),
        [len] => Shape::vector(len)?,
        ref lengths => Shape::of(lengths)?,
    };
    load_run(desk, array, 0, shape)
}

/// The items of an array that is no scalar, from `from` on.
#[inline(always)]
pub(super) fn load_run(desk: &mut Desk<'_>, array: &Array, from: usize, shape: Shape) -> Option<Small> {
    /// Gives the sum of the sizes, or more. That is a bound which no NaN escapes.
    #[inline(always)]
    fn widen<T: Copy + Into<f64>>(items: &[T], out: &mut [f64]) -> f64 {
        let (Some(last), Some(last_slots)) = (items.last_chunk::<4>(), out.last_chunk_mut::<4>()) else {
            let mut sum = 0.0;
            for (slot, &item) in out.iter_mut().zip(items).take(3) {
                *slot = item.into();
                sum += slot.abs();
            }
            return sum;
        };
        *last_slots = lanes(|lane| last[lane].into());
        let mut sums: [f64; 4] = lanes(|lane| last_slots[lane].abs());
        for (slots, chunk) in out.as_chunks_mut::<4>().0.iter_mut().zip(items.as_chunks::<4>().0) {
            *slots = lanes(|lane| chunk[lane].into());
            sums = lanes(|lane| sums[lane] + slots[lane].abs());
        }
        (sums[0] + sums[2]) + (sums[1] + sums[3])
    }
    let len = shape.len();
    let start = desk.reserve(len)?;
    let out = desk.slice_mut(start, len);
    let range = from..from + len;
    match array.kind() {
        Kind::Bits => {
            let bits = array.bits()?;
            out.iter_mut().zip(range).for_each(|(slot, at)| *slot = f64::from(u8::from(bits.get(at))));
        }
        Kind::I8 => _ = widen(&array.elements::<i8>()[range], out),
        Kind::I16 => _ = widen(&array.elements::<i16>()[range], out),
        Kind::I32 => {
            let bound = widen(&array.elements::<i32>()[range], out);
            return desk.checked(desk.value(Class::WHOLE, shape, start, bound));
        }
        Kind::I64 => out.iter_mut().zip(&array.elements::<i64>()[range]).for_each(|(slot, &item)| *slot = item as f64),
        Kind::F64 => {
            let bound = widen(&array.elements::<f64>()[range], out);
            return desk.checked(desk.value(Class::FLOAT, shape, start, bound));
        }
        Kind::Latin => _ = widen(&array.elements::<u8>()[range], out),
        Kind::Chars => _ = widen(&array.elements::<u32>()[range], out),
        Kind::Complex | Kind::Nested => return None,
    }
    loaded(desk, array.kind(), shape, start)
}

/// Replaces offsets into an array that is no scalar by its items there.
#[inline(always)]
pub(super) fn load_at(desk: &mut Desk<'_>, array: &Array, start: usize, shape: Shape) -> Option<Small> {
    #[inline(always)]
    fn gather<T: Copy>(items: &[T], slots: &mut [f64], widen: impl Fn(T) -> f64) {
        slots.iter_mut().for_each(|slot| *slot = widen(items[to_integer(*slot) as usize]));
    }
    let slots = desk.slice_mut(start, shape.len());
    match array.kind() {
        Kind::Bits => {
            let bits = array.bits()?;
            slots.iter_mut().for_each(|slot| *slot = f64::from(u8::from(bits.get(to_integer(*slot) as usize))));
        }
        Kind::I8 => gather::<i8>(array.elements(), slots, f64::from),
        Kind::I16 => gather::<i16>(array.elements(), slots, f64::from),
        Kind::I32 => gather::<i32>(array.elements(), slots, f64::from),
        Kind::I64 => gather::<i64>(array.elements(), slots, Real::to_f64),
        Kind::F64 => gather::<f64>(array.elements(), slots, f64::from),
        Kind::Latin => gather::<u8>(array.elements(), slots, f64::from),
        Kind::Chars => gather::<u32>(array.elements(), slots, f64::from),
        Kind::Complex | Kind::Nested => return None,
    }
    loaded(desk, array.kind(), shape, start)
}

/// Narrow types are a good enough bound.
#[inline(always)]
fn loaded(desk: &Desk<'_>, kind: Kind, shape: Shape, start: usize) -> Option<Small> {
    let (class, bound) = match kind {
        Kind::Bits => (Class::BOOLEAN, 1.0),
        Kind::I8 => (Class::WHOLE, 128.0),
        Kind::I16 => (Class::WHOLE, 32768.0),
        Kind::Latin => (Class::CHARACTER, 255.0),
        Kind::Chars => (Class::CHARACTER, f64::from(u32::from(char::MAX))),
        Kind::F64 => return desk.measured(Class::FLOAT, shape, start),
        _ => return desk.measured(Class::WHOLE, shape, start),
    };
    Some(desk.value(class, shape, start, bound))
}

/// An item of any array, disclosed.
#[inline(never)]
pub(super) fn load_item(desk: &mut Desk<'_>, array: &Array, at: usize) -> Option<Small> {
    match array.as_list() {
        Some(list) => {
            let range = list.range(at);
            let shape = Shape::vector(range.len()).filter(|_| range.len() <= MOST_LOADED)?;
            load_run(desk, list.values, range.start, shape)
        }
        None => array.with_item(at, |item| if fits(item) { load(desk, item) } else { None }),
    }
}

#[inline]
pub fn load_state<const N: usize>(desk: &mut Desk<'_>, state: &State<N>) -> Option<[Small; N]> {
    let mut parts = [int(0); N];
    for (at, part) in parts.iter_mut().enumerate() {
        *part = match state {
            State::Apart(items) if fits(&items[at]) => load(desk, &items[at])?,
            State::Whole(array) if array.shape() == [N] => load_item(desk, array, at)?,
            _ => return None,
        };
    }
    Some(parts)
}

#[inline]
pub fn store(desk: &Desk<'_>, value: Small) -> Array {
    match value.integer() {
        Some(integer) => Array::int(integer),
        None if value.is_number() => Array::float(value.number),
        None => store_any(desk, value),
    }
}

#[inline]
pub fn store_state<const N: usize>(desk: &Desk<'_>, parts: [Small; N]) -> State<N> {
    State::Apart(parts.map(|part| store(desk, part)))
}

#[inline(never)]
fn store_any(desk: &Desk<'_>, value: Small) -> Array {
    #[inline(always)]
    fn narrow<T: Real>(items: &[f64], store: &mut Store) {
        store.slots::<T>().iter_mut().zip(items).for_each(|(slot, &item)| *slot = T::from_i64(to_integer(item)));
    }
    if value.is_scalar() {
        return Array::code_point(to_integer(value.number) as u32);
    }
    let items = desk.slice(value.start(), value.len());
    let kind = kind_for(value, items);
    let mut store = Store::small(kind, items.len());
    match kind {
        Kind::Bits => {
            let word = |items: &[f64]| items.iter().rfold(0, |word, &item| word << 1 | to_integer(item) as u64);
            store.slots::<u64>().iter_mut().zip(items.chunks(64)).for_each(|(slot, items)| *slot = word(items));
        }
        Kind::I8 | Kind::Latin => narrow::<i8>(items, &mut store),
        Kind::I16 => narrow::<i16>(items, &mut store),
        Kind::I32 | Kind::Chars => narrow::<i32>(items, &mut store),
        Kind::I64 => narrow::<i64>(items, &mut store),
        _ => store.slots::<f64>().copy_from_slice(items),
    }
    Array::new(&value.shape().lengths()[..value.rank()], store)
}

#[inline(always)]
fn kind_for(value: Small, items: &[f64]) -> Kind {
    let size = || items.iter().map(|&item| to_integer(item)).fold(0, |size, item| size | (item ^ item >> 63));
    match value.class() {
        Class::BOOLEAN => Kind::Bits,
        Class::FLOAT => Kind::F64,
        Class::CHARACTER if value.number < 256.0 || size() < 256 => Kind::Latin,
        Class::CHARACTER => Kind::Chars,
        _ if value.number < 128.0 => Kind::I8,
        _ => Kind::of_integer(size()).max(Kind::I8),
    }
}

/// A call of plain code, whose result must be small too.
#[inline(never)]
pub fn monadic(desk: &mut Desk<'_>, f: &dyn Fn(&Array) -> Result<Array>, right: Small) -> Option<Small> {
    let result = f(&store(desk, right)).ok()?;
    load(desk, &result)
}

#[inline(never)]
pub fn dyadic(
    desk: &mut Desk<'_>,
    f: &dyn Fn(&Array, &Array) -> Result<Array>,
    left: Small,
    right: Small,
) -> Option<Small> {
    let result = f(&store(desk, left), &store(desk, right)).ok()?;
    load(desk, &result)
}
