//! Finds cells among cells, for all the search functions and for key.
//!
//! - A few cells: each is compared with each.
//! - Integers, whole floats and characters: exact keys, for the search kernels. Other floats have a kernel of their own.
//! - Rows and vectors of integers or characters: their bytes, or a hash of those, as such keys.
//! - First appearances among floats that crowd together: a grade.
//! - Anything else: a hash of each cell, confirmed by match. Floats are hashed by coarse bucket, and one
//!   whose tolerance reaches into the next bucket is looked for in both.
//! - A long array that is searched again and again for a few cells keeps such hashes.

pub mod few;
mod hashed;
mod hasher;
mod keys;
mod runs;

pub use keys::{as_rows, packed_cells};

use crate::array::{Items, Kind, Store, by_kind};
use crate::context::settings;
use crate::error::ensure;
use crate::kernel::bits::BitVec;
use crate::kernel::bytes::ByteSet;
use crate::kernel::number::{near, sort_key};
use crate::kernel::search::{self, Classes};
use crate::kernel::{copy, gather, memory, search_floats, sort};
use crate::scalar::Binary;
use crate::{Array, Result};
use bytemuck::cast_slice;
use keys::{key_kind, packed_pair};
use runs::Runs;

/// Positions are 32-bit, which halves the memory that searching and sorting move.
pub fn ensure_positions_fit(len: usize) -> Result<()> {
    ensure!(len < i32::MAX as usize, Limit, "this function takes fewer than 2147483647 cells, not {len}");
    Ok(())
}

/// An array as a list of cells of `size` items.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub array: &'a Array,
    pub count: usize,
    pub size: usize,
}

impl<'a> Cells<'a> {
    #[inline]
    pub fn items_of(array: &'a Array) -> Self {
        Cells { array, count: array.len(), size: 1 }
    }

    #[inline]
    pub fn major(array: &'a Array) -> Self {
        let size = if array.rank() <= 1 { 1 } else { array.cell_shape().iter().product() };
        Cells { array, count: array.tally(), size }
    }

    /// The cells of `array` that are shaped like the major cells of `model`, and their frame.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn like_those_of(model: &Array, array: &'a Array) -> Result<(Self, &'a [usize])> {
        if model.rank() == 1 {
            return Ok((Cells::items_of(array), array.shape()));
        }
        let (own, cell) = (array.shape(), model.cell_shape());
        ensure!(model.rank() > 0, Rank, "a scalar has no cells to search");
        ensure!(own.len() >= cell.len(), Rank, "an array of shape {own:?} has no cells of shape {cell:?}");
        let frame = &own[..own.len() - cell.len()];
        ensure!(own[frame.len()..].iter().eq(cell), Length, "an array of shape {own:?} has no cells of shape {cell:?}");
        Ok((Cells { array, count: frame.iter().product(), size: cell.iter().product() }, frame))
    }

    #[inline]
    fn is_same(self, other: Cells<'_>) -> bool {
        self.array.is_same_object(other.array) && self.count == other.count
    }

    #[inline]
    pub fn get(self, cell: usize) -> Items<'a> {
        self.array.items().slice(cell * self.size..(cell + 1) * self.size)
    }
}

/// Returns what a kernel gives for the exact keys of both sides, if they have such keys.
macro_rules! try_exact_keys {
    ($known:ident, $queries:ident, |$a:pat_param, $b:pat_param| $kernel:expr) => {
        ensure_positions_fit($known.count)?;
        let wholes = keys::whole_pair($known, $queries)?;
        let (known, queries) = match &wholes {
            Some([own, others]) => (Cells { array: own, ..$known }, Cells { array: others, ..$queries }),
            None => ($known, $queries),
        };
        if let Some(kind) = key_kind(known, queries) {
            by_kind!(kind, integers(T) => {
                let keys = (known.array.cast::<T>()?, queries.array.cast::<T>()?);
                let ($a, $b) = (&keys.0[..], &keys.1[..]);
                return Ok($kernel?);
            }, _ => {});
        }
        let runs = Runs::pair(known, queries);
        // A few digits pack into a small range, which a table can hold.
        let has_few = keys::as_rows(known).unwrap_or(known).size <= 4;
        if (runs.is_none() || has_few) && let Some(keys) = packed_pair(known, queries)? {
            if keys[0].kind() == Kind::I32 {
                let ($a, $b) = (keys[0].elements::<i32>(), keys[1].elements::<i32>());
                return Ok($kernel?);
            }
            let ($a, $b) = (keys[0].elements::<i64>(), keys[1].elements::<i64>());
            return Ok($kernel?);
        }
        if let Some([Some($a), Some($b)]) = runs.map(|runs| runs.map(|side| side.as_words::<i32>())) {
            return Ok($kernel?);
        }
        if let Some([Some($a), Some($b)]) = runs.map(|runs| runs.map(|side| side.as_words::<i64>())) {
            return Ok($kernel?);
        }
    };
}

/// Whether a vector comparison for each of `few` beats making keys of `many`.
fn is_few_among_floats(few: Cells<'_>, many: Cells<'_>) -> bool {
    many.size == 1 && many.count > 64 && few.count <= 8 && many.array.kind().join(few.array.kind()) == Kind::F64
}

/// Where a number or a character first stands among flat items, or else their number. `None` if the two differ in type.
#[inline(never)]
pub fn position_of_scalar(known: &Array, query: &Array) -> Option<usize> {
    let kind = known.kind();
    if !query.is_simple_scalar() || known.rank() == 0 || kind.join(query.kind_as_item()) != kind {
        return None;
    }
    if known.len() >= hashed::WORTH_AN_INDEX
        && let Some(found) = hashed::in_kept_index(Cells::items_of(known), Cells::items_of(query), 0).ok()?
    {
        return Some(found[0] as usize);
    }
    let bytes = || known.memory().0;
    match kind {
        Kind::Bits => Some(known.bits()?.position(query.as_integer() == Some(1)).unwrap_or(known.len())),
        Kind::I8 | Kind::Latin => Some(search::position::<i8>(cast_slice(bytes()), query.to_element())),
        Kind::I16 => Some(search::position::<i16>(known.elements(), query.to_element())),
        Kind::I32 | Kind::Chars => Some(search::position::<i32>(cast_slice(bytes()), query.to_element())),
        Kind::I64 => Some(search::position::<i64>(known.elements(), query.to_element())),
        Kind::F64 => Some(search::position_near(known.elements(), query.to_element(), settings::tolerance())),
        Kind::Complex | Kind::Nested => None,
    }
}

/// For each query, the first known cell that matches it, counted from `first`, or the position past the end.
pub fn positions(known: Cells<'_>, queries: Cells<'_>, first: i32) -> Result<Vec<i32>> {
    ensure_positions_fit(known.count)?;
    if let Some(found) = hashed::in_kept_index(known, queries, first)? {
        return Ok(found);
    }
    if is_few_among_floats(queries, known) {
        let find = |query: Array| {
            let equal = Binary::Equal.apply(known.array, &query)?;
            let found = equal
                .as_bits()?
                .and_then(|bits| if let Items::Bits(bits) = bits.items() { bits.position(true) } else { None });
            Ok(first + found.unwrap_or(known.count) as i32)
        };
        return queries.array.iter().map(find).collect();
    }
    if queries.count <= 2 && known.array.is_nested() {
        return hashed::positions(known, queries, first);
    }
    if let Some([own, others]) = runs::alike(known, queries)? {
        return positions(Cells::items_of(&own), Cells::items_of(&others), first);
    }
    try_exact_keys!(known, queries, |known, queries| search::positions(known, queries, first));
    if let Some(found) = among_floats(known, queries, first)? {
        return Ok(found);
    }
    if let Some([own, others]) = Runs::pair(known, queries) {
        let keys = others.keys()?;
        let found = match known.is_same(queries) {
            true => search::positions(&keys, &keys, first)?,
            false => search::positions(&own.keys()?, &keys, first)?,
        };
        let cell = |query: usize| Some((found[query] - first) as usize).filter(|&cell| cell < known.count);
        let is_sound =
            |query: usize| keys[query] >= 0 || cell(query).is_none_or(|cell| own.is_equal(cell, &others, query));
        if (0..queries.count).all(is_sound) {
            return Ok(found);
        }
    }
    hashed::positions(known, queries, first)
}

fn among_floats(known: Cells<'_>, queries: Cells<'_>, first: i32) -> Result<Option<Vec<i32>>> {
    if known.size != 1 || known.array.kind().join(queries.array.kind()) != Kind::F64 {
        return Ok(None);
    }
    Ok(search_floats::positions(&known.array.cast()?, &queries.array.cast()?, settings::tolerance(), first)?)
}

/// The `len` bits that a kernel writes.
fn marks(len: usize, kernel: &dyn Fn(&mut [u64]) -> memory::Allocated<()>) -> Result<Store> {
    let mut store = Store::dirty(Kind::Bits, len)?;
    kernel(store.slots())?;
    Ok(store)
}

/// For each query, whether a known cell matches it.
pub fn contains(known: Cells<'_>, queries: Cells<'_>) -> Result<Store> {
    let kind = known.array.kind();
    let are_bytes = known.size == 1 && kind == queries.array.kind() && kind.width() == 8;
    if are_bytes && known.array.rank() > 0 && (64..=search::JOB).contains(&queries.count) && known.count <= search::JOB
    {
        let mut store = Store::dirty(Kind::Bits, queries.count)?;
        ByteSet::of(known.array.memory().0).mark(queries.array.memory().0, store.slots());
        return Ok(store);
    }
    // A few queries go where an index may have been kept.
    let is_scan = queries.count <= 2 && known.array.is_nested();
    if queries.count > known.count / 256 && !is_scan && !is_few_among_floats(queries, known) {
        try_exact_keys!(known, queries, |known, queries| marks(queries.len(), &|out| search::contains(
            known, queries, out
        )));
    }
    let found = positions(known, queries, 0)?;
    Ok(BitVec::from_fn(found.len(), |at| (found[at] as usize) < known.count)?.into())
}

/// For each cell, whether no earlier one matches it.
pub fn first_appearances(cells: Cells<'_>) -> Result<Store> {
    if let (Items::Bits(bits), 1) = (cells.array.items(), cells.size) {
        return marks(bits.len(), &|out| {
            out.fill(0);
            [false, true]
                .into_iter()
                .filter_map(|bit| bits.position(bit))
                .for_each(|at| out[at / 64] |= 1 << (at % 64));
            Ok(())
        });
    }
    try_exact_keys!(cells, cells, |keys, _| marks(keys.len(), &|out| search::first_appearances(keys, out)));
    let found = match (among_floats(cells, cells, 0)?, cells.array.items(), cells.size) {
        (Some(found), ..) => found,
        (None, Items::F64(floats), 1) => return Ok(first_appearances_by_sorting(floats)?.into()),
        _ => positions(cells, cells, 0)?,
    };
    let words = found.chunks(64).enumerate().map(|(word, firsts)| search::own_places(64 * word, firsts));
    Ok(BitVec::from_words(memory::collect(words)?, found.len()).into())
}

/// In sorted order, only the floats close to one can match it.
fn first_appearances_by_sorting(floats: &[f64]) -> Result<BitVec> {
    let (order, tolerance) =
        (sort::grade(&copy::converted(floats, |_, item| sort_key(item))?, 0)?, settings::tolerance());
    let (mut sorted, mut marks) = (memory::dirty(floats.len())?, BitVec::filled(floats.len(), true)?);
    gather::cells(bytemuck::cast_slice(floats), 8, &order, 0, bytemuck::cast_slice_mut::<f64, u8>(&mut sorted));
    let (mut positions, mut distinct) = (&order[..], Vec::<(f64, i32)>::new());
    for run in sorted.chunk_by(|&a, &b| near(a, b, tolerance)) {
        let own = positions.split_off(..run.len()).unwrap_or_default();
        if run.len() == 1 {
            continue;
        }
        // Of equal floats, the first in the order is the earliest, and the only one that can be a first appearance.
        distinct.clear();
        for (&value, &position) in run.iter().zip(own) {
            match distinct.last() {
                Some(&(last, _)) if sort_key(last) == sort_key(value) => marks.set(position as usize, false),
                _ => memory::push(&mut distinct, (value, position))?,
            }
        }
        for (rank, &(value, position)) in distinct.iter().enumerate() {
            let is_near = |other: &&(f64, i32)| near(other.0, value, tolerance);
            let mut matches = distinct[..rank]
                .iter()
                .rev()
                .take_while(is_near)
                .chain(distinct[rank + 1..].iter().take_while(is_near));
            marks.set(position as usize, !matches.any(|other| other.1 < position));
        }
    }
    Ok(marks)
}

pub fn classify(cells: Cells<'_>) -> Result<Classes> {
    if let Some([list, _]) = runs::alike(cells, cells)? {
        return classify(Cells::items_of(&list));
    }
    try_exact_keys!(cells, cells, |keys, _| search::classify(keys));
    if let Some([runs, _]) = Runs::pair(cells, cells) {
        let keys = runs.keys()?;
        let classes = search::classify(&keys)?;
        let first = |at: usize| classes.firsts[classes.numbers[at] as usize] as usize;
        if (0..cells.count).all(|at| keys[at] >= 0 || runs.is_equal(first(at), &runs, at)) {
            return Ok(classes);
        }
    }
    let (mut numbers, mut firsts) = (memory::with_capacity::<u32>(cells.count)?, Vec::new());
    for (at, earliest) in positions(cells, cells, 0)?.into_iter().enumerate() {
        let earlier = numbers.get(earliest as usize).copied();
        numbers.push(earlier.unwrap_or(firsts.len() as u32));
        if earlier.is_none() {
            memory::push(&mut firsts, at as u32)?;
        }
    }
    Ok(Classes { numbers, firsts })
}
