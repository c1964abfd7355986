//! Search among a few cells, with nothing allocated.

use super::Cells;
use super::runs::Runs;
use crate::array::{Array, Element, Kind};
use crate::context::settings;
use crate::kernel::bits::pack_flags;
use crate::kernel::buffer::Room;
use crate::kernel::copy::few_bytes;
use crate::kernel::few::{self, FEW, Few, Places};
use crate::kernel::memory::freeze;
use crate::kernel::number::Real;
use crate::kernel::short::{self, Format, Found, SHORT, Side};
use crate::primitives::matching::same_items;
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
    if let Some([known, queries]) = Runs::pair(known, queries) {
        if let (Some(own), Some(others)) = (known.as_words::<i32>(), queries.as_words::<i32>()) {
            return Some(places(own.len(), others.len(), |cell, query| own[cell] == others[query]));
        }
        return Some(places(known.len(), queries.len(), |cell, query| known.is_equal(cell, &queries, query)));
    }
    let tolerance = settings::tolerance();
    let is_match = |cell: usize, query: usize| same_items(known.get(cell), queries.get(query), tolerance);
    (known.count * queries.count <= 64).then(|| places(known.count, queries.count, is_match))
}

#[inline]
fn places(known: usize, queries: usize, is_match: impl Fn(usize, usize) -> bool) -> Places {
    let mut places = [0; FEW];
    for (query, place) in places[..queries].iter_mut().enumerate() {
        *place = (0..known).find(|&cell| is_match(cell, query)).unwrap_or(known) as u8;
    }
    places
}
