//! Finds cells among cells, for all the search functions and for key.
//!
//! - Integers, characters, short rows of them, and floats that no tolerance can confuse: exact keys, for the search
//!   kernels.
//! - First appearances among many other floats: a grade.
//! - Anything else: a hash of each cell, confirmed by match. Floats are hashed by coarse bucket, and one
//!   whose tolerance reaches into the next bucket is looked for in both.

mod hasher;
mod keys;

pub use keys::packed_cells;

use super::matching::same_items;
use crate::array::{Items, Kind, by_kind};
use crate::error::ensure;
use crate::kernel::bits::BitVec;
use crate::kernel::hash::HashTable;
use crate::kernel::number::{near, sort_key};
use crate::kernel::search::{self, AHEAD, Classes, JOB};
use crate::kernel::{copy, gather, memory, parallel, sort};
use crate::scalar::Binary;
use crate::{Array, Result, settings};
use hasher::{Hasher, Leaves};
use keys::{float_keys, key_kind, packed_pair};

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
    pub fn items_of(array: &'a Array) -> Self {
        Cells { array, count: array.len(), size: 1 }
    }

    pub fn major(array: &'a Array) -> Self {
        Cells { array, count: array.tally(), size: array.cell_shape().iter().product() }
    }

    /// The cells of `array` that are shaped like the major cells of `model`, and their frame.
    pub fn like_those_of(model: &Array, array: &'a Array) -> Result<(Self, &'a [usize])> {
        let (own, cell) = (array.shape(), model.cell_shape());
        ensure!(model.rank() > 0, Rank, "a scalar has no cells to search");
        ensure!(own.len() >= cell.len(), Rank, "an array of shape {own:?} has no cells of shape {cell:?}");
        let frame = &own[..own.len() - cell.len()];
        ensure!(own.ends_with(cell), Length, "an array of shape {own:?} has no cells of shape {cell:?}");
        Ok((Cells { array, count: frame.iter().product(), size: cell.iter().product() }, frame))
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
        if let Some(kind) = key_kind($known, $queries) {
            by_kind!(kind, integers(T) => {
                let keys = ($known.array.cast::<T>()?, $queries.array.cast::<T>()?);
                let ($a, $b) = (&keys.0[..], &keys.1[..]);
                return Ok($kernel?);
            }, _ => {});
        }
        if let Some(keys) = packed_pair($known, $queries)? {
            let keys = (keys[0].cast::<i64>()?, keys[1].cast::<i64>()?);
            let ($a, $b) = (&keys.0[..], &keys.1[..]);
            return Ok($kernel?);
        }
if let Some(keys) = float_keys($known, $queries)? {
            let ($a, $b) = (&keys[0][..], &keys[1][..]);
            return Ok($kernel?);
        }
    };
}

/// Whether a vector comparison for each of `few` beats making keys of `many`.
fn is_few_among_floats(few: Cells<'_>, many: Cells<'_>) -> bool {
    many.size == 1 && many.count > 64 && few.count <= 8 && many.array.kind().join(few.array.kind()) == Kind::F64
}

/// For each query, the first known cell that matches it, counted from `first`, or the position past the end.
pub fn positions(known: Cells<'_>, queries: Cells<'_>, first: i32) -> Result<Vec<i32>> {
    if is_few_among_floats(queries, known) {
        ensure_positions_fit(known.count)?;
        let find = |query: Array| {
            let equal = Binary::Equal.apply(known.array, &query)?;
            let found = equal
                .as_bits()?
                .and_then(|bits| if let Items::Bits(bits) = bits.items() { bits.position(true) } else { None });
            Ok(first + found.unwrap_or(known.count) as i32)
        };
        return queries.array.iter().map(find).collect();
    }
    try_exact_keys!(known, queries, |known, queries| search::positions(known, queries, first));
    let hasher = Hasher::new(known, queries);
    let is_match = |cell: usize, query: usize| same_items(known.get(cell), queries.get(query), hasher.tolerance);
    let scan = |query: usize| (0..known.count).find(|&cell| is_match(cell, query));
    let answer = |found: Option<usize>| first + found.unwrap_or(known.count) as i32;
    if known.count.min(queries.count) <= 4 {
        return Ok(memory::collect((0..queries.count).map(scan).map(answer))?);
    }
    let (mut table, hashes) = (HashTable::new(known.count)?, hasher.hash_all(known)?);
    let look_up = |table: &HashTable, query: usize, (hash, near_edges): (u64, u32)| {
        let probe = |hash: u64| table.find(hash, |cell| is_match(cell as usize, query)).map(|cell| cell as usize);
        match near_edges {
            0 => probe(hash),
            1..=8 => (0..1 << near_edges).filter_map(|sides| probe(hasher.hash(queries.get(query), sides).0)).min(),
            _ => scan(query),
        }
    };
    let (itself, mut found) =
        (known.array.is_same_object(queries.array) && known.count == queries.count, memory::dirty(queries.count)?);
    for (cell, &hash) in hashes.iter().enumerate() {
        table.prefetch(hashes.get(cell + AHEAD).unwrap_or(&hash).0);
        let is_repeat = |earlier: u32| same_items(known.get(earlier as usize), known.get(cell), 0.0);
        let position = table.find_or_insert(hash.0, cell as u32, is_repeat)?;
        // A cell's first match among its own is in the table by now.
        if itself {
            found[cell] = answer(if hasher.leaves == Leaves::Exact {
                Some(position as usize)
            } else {
                look_up(&table, cell, hash)
            });
        }
    }
    if !itself {
        let hashes = hasher.hash_all(queries)?;
        parallel::each(queries.count * 16, found.chunks_mut(JOB).enumerate(), |(job, slots)| {
            for (query, slot) in (job * JOB..).zip(slots) {
                table.prefetch(hashes.get(query + AHEAD).map_or(0, |hash| hash.0));
                *slot = answer(look_up(&table, query, hashes[query]));
            }
        });
    }
    Ok(found)
}

/// For each query, whether a known cell matches it.
pub fn contains(known: Cells<'_>, queries: Cells<'_>) -> Result<BitVec> {
    if !is_few_among_floats(queries, known) {
        try_exact_keys!(known, queries, |known, queries| search::contains(known, queries));
    }
    let found = positions(known, queries, 0)?;
    Ok(BitVec::from_fn(found.len(), |at| (found[at] as usize) < known.count)?)
}

/// For each cell, whether no earlier one matches it.
pub fn first_appearances(cells: Cells<'_>) -> Result<BitVec> {
    let floats = match (cells.array.items(), cells.size, cells.count) {
        (Items::F64(floats), 1, SORTING_WINS..) => Some(floats),
        _ => None,
    };
    // Few repeats at the start promise a hash table too large for the cache.
    if let Some(floats) = floats
        && first_appearances_by_sorting(&floats[..SORTING_WINS])?.as_bits().count_ones() > SORTING_WINS - 64
    {
        return first_appearances_by_sorting(floats);
    }
    try_exact_keys!(cells, cells, |keys, _| search::first_appearances(keys));
    if let Some(floats) = floats {
        return first_appearances_by_sorting(floats);
    }
    let found = positions(cells, cells, 0)?;
    Ok(BitVec::from_fn(found.len(), |at| found[at] as usize == at)?)
}

/// From this many floats, a hash table misses the cache and a sort does not.
const SORTING_WINS: usize = 1 << 12;

/// In sorted order, only the floats close to one can match it.
fn first_appearances_by_sorting(floats: &[f64]) -> Result<BitVec> {
    let (order, tolerance) =
        (sort::grade(&copy::converted(floats, |_, item| sort_key(item))?, 0)?, settings::tolerance());
    let (mut sorted, mut marks) = (memory::dirty(floats.len())?, BitVec::filled(floats.len(), true)?);
    gather::gather(floats, &order, 0, &mut sorted);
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
    try_exact_keys!(cells, cells, |keys, _| search::classify(keys));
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
