//! Search among a few cells, with nothing allocated.

use super::Cells;
use super::runs::Runs;
use crate::array::{Array, Element, Items, Kind, Nested};
use crate::context::settings;
use crate::kernel::bits::pack_flags;
use crate::kernel::buffer::Room;
use crate::kernel::copy::few_bytes;
use crate::kernel::few::{self, FEW, Few, Places};
use crate::kernel::memory::freeze;
use crate::kernel::number::Real;
use crate::kernel::short::{self, Format, Found, SHORT, Side};
use crate::primitives::matching::{same_arrays, same_items};
use std::mem::MaybeUninit;

/// Fills `few` with an array's real numbers or code points.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn load<T: Real + Element>(few: &mut Few<T>, array: &Array) {
    #[inline(never)]
    fn convert<T: Real>(array: &Array, out: &mut [T]) {
        array.items().cast_to(out);
    }
    few.len = array.len();
    let keys = &mut few.keys[..array.len()];
    match array.kind() {
        kind if array.rank() > 0 && (kind == T::KIND || (kind, T::KIND) == (Kind::Latin, Kind::I8)) => {
            few_bytes(array.memory().0, bytemuck::cast_slice_mut(keys));
        }
        _ => convert(array, keys),
    }
}

#[inline(always)]
fn search<T: Real + Element>(known: &Array, queries: &Array, kernel: impl Fn(&Few<T>, &Few<T>) -> Places) -> Places {
    let mut own = Few::default();
    load(&mut own, known);
    if std::ptr::eq(known, queries) {
        return kernel(&own, &own);
    }
    let mut others = Few::default();
    load(&mut others, queries);
    kernel(&own, &others)
}

/// For each query, the first known cell that matches it, or their number. `None` if the cells are many.
#[inline]
pub fn first_matches(known: Cells<'_>, queries: Cells<'_>) -> Option<Found> {
    if known.count > FEW || queries.count > FEW {
        return None;
    }
    among_short(known, queries).or_else(|| among_few(known, queries))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn among_short(known: Cells<'_>, queries: Cells<'_>) -> Option<Found> {
    let mut spare = [MaybeUninit::<Room>::uninit()];
    let spare = &mut freeze(&mut spare)[0];
    let (own, others) = match (known.array.compact(), queries.array.compact()) {
        _ if known.count > SHORT || queries.count > SHORT => return None,
        (Some(own), Some(others)) if known.size == 1 => (own.side(), others.side()),
        // Cells of four exact bytes are their own keys.
        (Some(own), Some(others))
            if own.kind() == others.kind() && known.size <= 32 && own.kind().width() * known.size == 32 =>
        {
            (Side { format: Format::I32, ..own.side() }, Side { format: Format::I32, ..others.side() })
        }
        (Some(own), None) if known.size == 1 => (own.side(), queries.array.single_side(spare)?),
        (None, Some(others)) if known.size == 1 => (known.array.single_side(spare)?, others.side()),
        _ => return None,
    };
    short::search(own, known.count, others, queries.count)
}

#[inline(never)]
fn among_few(known: Cells<'_>, queries: Cells<'_>) -> Option<Found> {
    let places = match known.array.kind().join(queries.array.kind()) {
        kind if known.size == 1 && !matches!(kind, Kind::Complex | Kind::Nested) => {
            among_scalars(kind, known.array, queries.array)
        }
        _ => among_cells(known, queries)?,
    };
    let (mut present, mut own) = (0, 0);
    for (start, places) in (0..queries.count).step_by(8).zip(places.as_chunks::<8>().0) {
        present |= pack_flags(std::array::from_fn(|at| places[at] < known.count as u8)) << start;
        own |= pack_flags(std::array::from_fn(|at| places[at] == (start + at) as u8)) << start;
    }
    Some(Found { places, present, own })
}

#[inline(never)]
fn among_scalars(kind: Kind, known: &Array, queries: &Array) -> Places {
    match kind {
        Kind::Bits | Kind::I8 | Kind::Latin => search(known, queries, few::first_equal::<i8>),
        Kind::I64 => search(known, queries, few::first_equal::<i64>),
        Kind::F64 => search(known, queries, |known, queries| few::first_near(known, queries, settings::tolerance())),
        _ => search(known, queries, few::first_equal::<i32>),
    }
}

#[inline(never)]
fn among_cells(known: Cells<'_>, queries: Cells<'_>) -> Option<Places> {
    if let (Items::Nested(Nested::Boxed(items)), 1, 1) = (known.array.items(), known.size, queries.count) {
        let tolerance = settings::tolerance();
        let find = |query: &Array| places(known.count, 1, |cell, _| same_arrays(&items[cell], query, tolerance));
        return Some(queries.array.with_item(0, find));
    }
    if let Some([known, queries]) = Runs::pair(known, queries) {
        let by_keys = (known.len() * queries.len() > 16).then(|| by_keys(&known, &queries)).flatten();
        let in_turn = || places(known.len(), queries.len(), |cell, query| known.is_equal(cell, &queries, query));
        return Some(by_keys.unwrap_or_else(in_turn));
    }
    let tolerance = settings::tolerance();
    let is_match = |cell: usize, query: usize| same_items(known.get(cell), queries.get(query), tolerance);
    (known.count * queries.count <= 64).then(|| places(known.count, queries.count, is_match))
}

/// `None` if two different cells have one key.
fn by_keys(known: &Runs<'_>, queries: &Runs<'_>) -> Option<Places> {
    let [own, others] = [known, queries].map(|side| {
        let mut few = Few { keys: [0; FEW], len: side.len() };
        side.write_keys(&mut few.keys[..side.len()]);
        few
    });
    let places = few::first_equal(&own, &others);
    let is_sound = |query: usize| {
        let cell = usize::from(places[query]);
        others.keys[query] >= 0 || cell == known.len() || known.is_equal(cell, queries, query)
    };
    (0..queries.len()).all(is_sound).then_some(places)
}

#[inline]
fn places(known: usize, queries: usize, is_match: impl Fn(usize, usize) -> bool) -> Places {
    let mut places = [0; FEW];
    for (query, place) in places[..queries].iter_mut().enumerate() {
        *place = (0..known).find(|&cell| is_match(cell, query)).unwrap_or(known) as u8;
    }
    places
}
