//! Arrays off the desk, also for a call of plain code.

use super::desk::{Desk, LANES, live_lanes};
use super::load::load;
use super::value::{Class, Small, to_integer};
use crate::array::{Kind, Store};
use crate::emitted::State;
use crate::kernel::number::{Real, greater};
use crate::kernel::wide::wide;
use crate::{Array, Result};

#[inline(always)]
pub fn store(desk: &Desk<'_>, value: Small) -> Array {
    match value.integer() {
        Some(integer) => Array::int(integer),
        None if value.is_number() => Array::float(value.number),
        None if value.is_scalar() => Array::code_point(to_integer(value.number) as u32),
        None => store_array(desk, value),
    }
}

#[inline]
pub fn store_state<const N: usize>(desk: &Desk<'_>, parts: [Small; N]) -> State<N> {
    State::Apart(parts.map(|part| store(desk, part)))
}

wide!(
    fn store_array(desk: &Desk<'_>, value: Small) -> Array {
        #[inline(always)]
        fn narrow<T: Real>(desk: &Desk<'_>, from: usize, store: &mut Store, item: impl Fn(f64) -> T) {
            let len = store.len();
            // A room has slots to spare, so a last chunk need not be written item by item.
            let slots: &mut [T] = store.slots_and_spare();
            let whole = (slots.len() / LANES).min(len.div_ceil(LANES));
            for (at, slots) in slots.as_chunks_mut::<LANES>().0[..whole].iter_mut().enumerate() {
                let chunk = desk.chunk(from + at * LANES);
                *slots = [item(chunk[0]), item(chunk[1]), item(chunk[2]), item(chunk[3])];
            }
            for at in (whole * LANES..len).take(LANES - 1) {
                slots[at] = item(desk.get(from + at));
            }
        }
        let (kind, from, len) = (kind_for(desk, value), value.start(), value.len());
        let mut store = Store::small(kind, len);
        match kind {
            Kind::Bits => {
                for (word, first) in store.slots::<u64>().iter_mut().zip((0..).step_by(64)) {
                    *word = (first..len.min(first + 64)).step_by(LANES).fold(0, |word, at| {
                        let ones = desk.wide.equal(desk.chunk(from + at), [1.0; LANES]) & live_lanes(at, len);
                        word | (ones as u64) << (at % 64)
                    });
                }
            }
            Kind::I8 | Kind::Latin => narrow(desk, from, &mut store, |item| to_integer(item) as i8),
            Kind::I16 => narrow(desk, from, &mut store, |item| to_integer(item) as i16),
            Kind::I32 | Kind::Chars => narrow(desk, from, &mut store, |item| to_integer(item) as i32),
            Kind::I64 => narrow(desk, from, &mut store, to_integer),
            _ => narrow(desk, from, &mut store, |item| item),
        }
        match value.rank() {
            1 => store.into_vector(),
            rank => Array::new(&value.shape().lengths()[..rank], store),
        }
    }
);

/// The narrowest type for an array's items.
#[inline(always)]
pub(super) fn kind_for(desk: &Desk<'_>, value: Small) -> Kind {
    let size = |item: f64| greater(item, -1.0 - item);
    let largest = || {
        desk.fold(
            value.len(),
            0.0,
            #[inline(always)]
            |at| desk.mapped(value.start() + at, size),
            greater,
        )
    };
    match value.class() {
        Class::BOOLEAN => Kind::Bits,
        Class::FLOAT => Kind::F64,
        Class::CHARACTER if value.number < 256.0 || largest() < 256.0 => Kind::Latin,
        Class::CHARACTER => Kind::Chars,
        _ if value.number < 128.0 => Kind::I8,
        _ => Kind::of_integer(to_integer(largest())).max(Kind::I8),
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
