//! Search among cells of any sort: a hash of each, confirmed by match.

use super::Cells;
use super::hasher::{Hasher, Leaves};
use crate::array::{Array, Compact, Items, Lesson, Nested};
use crate::context::settings;
use crate::error::Result;
use crate::kernel::bits::low_bits;
use crate::kernel::hash::HashTable;
use crate::kernel::search::{AHEAD, JOB};
use crate::kernel::{memory, parallel};
use crate::primitives::matching::{same_arrays, same_items};

/// The fewest flat items that are given an index to keep.
pub const WORTH_AN_INDEX: usize = 2048;

/// Where each known cell first stands.
struct Index {
    hasher: Hasher,
    table: HashTable,
    /// The items in a cell.
    size: usize,
}

impl Index {
    /// `inserted` hears of each cell, with its hash and the first that is exactly the same.
    fn new(
        hasher: Hasher,
        known: Cells<'_>,
        mut inserted: impl FnMut(&Index, usize, (u64, u32), usize),
    ) -> Result<Self> {
        let hashes = hasher.hash_all(known)?;
        let mut index = Index { hasher, table: HashTable::new(known.count)?, size: known.size };
        for (cell, &hash) in hashes.iter().enumerate() {
            index.table.prefetch(hashes.get(cell + AHEAD).unwrap_or(&hash).0);
            let is_repeat = |earlier: u32| same_items(known.get(earlier as usize), known.get(cell), 0.0);
            index.table.reserve(1)?;
            let position = index.table.find_or_insert(hash.0, cell as u32, is_repeat);
            inserted(&index, cell, hash, position as usize);
        }
        Ok(index)
    }

    fn find(
        &self,
        known: Cells<'_>,
        queries: Cells<'_>,
        query: usize,
        (hash, near_edges): (u64, u32),
    ) -> Option<usize> {
        let wanted = queries.get(query);
        let is_match = |cell: u32| same_items(known.get(cell as usize), wanted, self.hasher.tolerance);
        let probe = |hash: u64| self.table.find(hash, is_match).map(|cell| cell as usize);
        match near_edges {
            0 => probe(hash),
            1..=8 => (0..1 << near_edges).filter_map(|sides| probe(self.hasher.hash(wanted, sides).0)).min(),
            _ => scan(known, queries, query, self.hasher.tolerance),
        }
    }

    fn find_all(&self, known: Cells<'_>, queries: Cells<'_>, first: i32) -> Result<Vec<i32>> {
        let (hashes, mut found) = (self.hasher.hash_all(queries)?, memory::dirty(queries.count)?);
        parallel::each(queries.count * 16, found.chunks_mut(JOB).enumerate(), |(job, slots)| {
            for (query, slot) in (job * JOB..).zip(slots) {
                self.table.prefetch(hashes.get(query + AHEAD).map_or(0, |hash| hash.0));
                *slot = first + self.find(known, queries, query, hashes[query]).unwrap_or(known.count) as i32;
            }
        });
        Ok(found)
    }
}

fn scan(known: Cells<'_>, queries: Cells<'_>, query: usize, tolerance: f64) -> Option<usize> {
    let (Items::Nested(items), 1) = (known.array.items(), known.size) else {
        return (0..known.count).find(|&cell| same_items(known.get(cell), queries.get(query), tolerance));
    };
    let wanted = queries.array.item(query);
    let len = wanted.len();
    // Lengths agree too often for a branch on them to be predicted, so the first bytes are tested along with them.
    let is_exact = |own: &Compact<'_>| own.kind().is_char() || own.kind().is_integer();
    let head = wanted
        .compact()
        .filter(is_exact)
        .map(|own| (own.kind(), own.side().room[0], low_bits(len * own.kind().width())));
    let may_match = |item: &Array| match (head, item.compact()) {
        (Some((kind, word, mask)), Some(item)) => {
            (item.len() == len) & ((item.kind() != kind) | ((item.side().room[0] ^ word) & mask == 0))
        }
        _ => item.len() == len,
    };
    match items {
        Nested::Boxed(items) => items.iter().position(|item| may_match(item) && same_arrays(item, &wanted, tolerance)),
        Nested::List(list) => (0..list.len())
            .find(|&at| list.range(at).len() == len && same_items(known.get(at), queries.get(query), tolerance)),
    }
}

/// The positions of a few queries in a long array that has been searched before. The array keeps its index.
pub fn in_kept_index(known: Cells<'_>, queries: Cells<'_>, first: i32) -> Result<Option<Vec<i32>>> {
    // An index costs as much as many scans, and more still of flat items, which a kernel scans.
    let is_flat = known.size == 1 && !known.array.is_nested();
    let (shortest, patience) = if is_flat { (WORTH_AN_INDEX, 48) } else { (32, 16) };
    if known.count < shortest || queries.count > known.count / 8 {
        return Ok(None);
    }
    let build = || Index::new(Hasher::new(known, queries), known, |_, _, _, _| {}).ok();
    let suits = |index: &&Index| index.size == known.size && index.hasher.takes(queries);
    let index = known.array.learned(Lesson::Positions, patience, build).filter(suits);
    index.map(|index| index.find_all(known, queries, first)).transpose()
}

pub fn positions(known: Cells<'_>, queries: Cells<'_>, first: i32) -> Result<Vec<i32>> {
    let answer = |found: Option<usize>| first + found.unwrap_or(known.count) as i32;
    if known.count.min(queries.count) <= 4 {
        return Ok(memory::collect(
            (0..queries.count).map(|query| answer(scan(known, queries, query, settings::tolerance()))),
        )?);
    }
    let hasher = Hasher::new(known, queries);
    if !known.is_same(queries) {
        return Index::new(hasher, known, |_, _, _, _| {})?.find_all(known, queries, first);
    }
    let mut found = memory::dirty(known.count)?;
    // A cell's first match among its own is in the table by the time that it is.
    Index::new(hasher, known, |index, cell, hash, position| {
        let is_exact = index.hasher.leaves == Leaves::Exact;
        found[cell] = answer(if is_exact { Some(position) } else { index.find(known, known, cell, hash) });
    })?;
    Ok(found)
}
