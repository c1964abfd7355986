//! Search among a few cells, with nothing allocated.

use super::Cells;
use super::runs::Runs;
use crate::array::{Items, Kind};
use crate::context::settings;
use crate::kernel::few::{self, FEW, Few, Places};
use crate::kernel::number::Real;
use crate::primitives::matching::same_items;

/// Real numbers or code points as keys.
#[inline]
pub fn keys<T: Real>(items: Items<'_>) -> Few<T> {
    let mut few = Few { keys: [T::default(); FEW], len: items.len() };
    items.cast_to(&mut few.keys[..items.len()]);
    few
}

/// For each query, the first known cell that matches it, or their number. `None` if the cells are many.
pub fn first_matches(known: Cells<'_>, queries: Cells<'_>) -> Option<Places> {
    if known.count > FEW || queries.count > FEW {
        return None;
    }
    let (own, others) = (known.array.items(), queries.array.items());
    match known.array.kind().join(queries.array.kind()) {
        _ if known.size != 1 => {}
        Kind::I64 => return Some(few::first_equal::<i64>(&keys(own), &keys(others))),
        Kind::F64 => return Some(few::first_near(&keys(own), &keys(others), settings::tolerance())),
        Kind::Complex | Kind::Nested => {}
        _ => return Some(few::first_equal::<i32>(&keys(own), &keys(others))),
    }
    if let Some([known, queries]) = Runs::pair(known, queries) {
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
