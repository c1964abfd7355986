//! Finds cells among cells, for all the search functions and for key.
//!
//! - Integers, characters, short rows of them, and floats that no tolerance can confuse: exact keys, for the search
//!   kernels.
//! - First appearances among many other floats: a grade.
//! - Anything else: a hash of each cell, confirmed by match. Floats are hashed by coarse bucket, and one
//!   whose tolerance reaches into the next bucket is looked for in both.

use super::matching::same_items;
use crate::array::{Items, Kind, by_kind, typed};
use crate::error::ensure;
use crate::kernel::bits::BitVec;
use crate::kernel::hash::{HashTable, mix};
use crate::kernel::number::{Real, near, sort_key};
use crate::kernel::search::{self, AHEAD, Classes, JOB};
use crate::kernel::{cast, copy, gather, memory, parallel, sort};
use crate::limits::descend;
use crate::scalar::Binary;
use crate::{Array, Result, settings};
use std::borrow::Cow;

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

/// The integer type in which both sides are exact keys, as they are or through [`float_keys`].
fn key_kind(known: Cells<'_>, queries: Cells<'_>) -> Option<Kind> {
    match known.array.kind().join(queries.array.kind()) {
        _ if known.size != 1 => None,
        Kind::Latin => Some(Kind::I8),
        Kind::Chars => Some(Kind::I32),
        kind => kind.is_integer().then_some(kind.max(Kind::I8)),
    }
}

/// Keys for real numbers, if tolerance cannot make two different ones equal.
fn float_keys(known: Cells<'_>, queries: Cells<'_>) -> Result<Option<[Vec<i64>; 2]>> {
    if known.size != 1 || !known.array.kind().join(queries.array.kind()).is_real() {
        return Ok(None);
    }
    let (sides, tolerance) = ([known.array.cast::<f64>()?, queries.array.cast::<f64>()?], settings::tolerance());
    let largest = (0.25 / tolerance).min(1e15);
    let whole = sides.iter().all(|side| side.iter().all(|&item| item as i64 as f64 == item && item.abs() < largest));
    let keys = |side: &[f64]| copy::converted(side, move |_, item| if whole { item as i64 } else { sort_key(item) });
    let distinct_sides = &sides[..if known.array.is_same_object(queries.array) { 1 } else { 2 }];
    let exact = whole
        || tolerance == 0.0
        || known.count.min(queries.count) > 4
            && known.count + queries.count >= SORTING_WINS
            && lie_apart(distinct_sides, tolerance)?;
    Ok(if exact { Some([keys(&sides[0])?, keys(&sides[1])?]) } else { None })
}

/// Whether no two different floats are within the tolerance of each other.
fn lie_apart(sides: &[Cow<'_, [f64]>], tolerance: f64) -> Result<bool> {
    let mut keys = memory::with_capacity(sides.iter().map(|side| side.len()).sum())?;
    sides
        .iter()
        .for_each(|side| copy::convert(side, memory::lengthen(&mut keys, side.len()), |_, item| sort_key(item)));
    sort::sort(&mut keys)?;
    // Keys count floats, and a tolerance spans at most this many.
    let reach = (2.0 * tolerance / f64::EPSILON) as u64 + 2;
    Ok(keys.windows(2).fold(true, |apart, pair| apart & (pair[1].abs_diff(pair[0]).wrapping_sub(1) >= reach)))
}

/// One integer for each cell, in their order, if the cells are small enough to be the digits of one.
pub fn packed_cells<const N: usize>(sides: [Cells<'_>; N]) -> Result<Option<[Array; N]>> {
    let (size, kind) = (sides[0].size, sides.iter().map(|side| side.array.kind()).reduce(Kind::join));
    if !(2..=62).contains(&size) || !kind.is_some_and(|kind| kind <= Kind::I32 || kind.is_char()) {
        return Ok(None);
    }
    let items: Vec<Cow<'_, [i32]>> = sides.iter().map(|side| side.array.cast()).collect::<Result<_>>()?;
    let (least, greatest) =
        items.iter().map(|items| cast::range(items)).fold((i64::MAX, i64::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)));
    let radix = greatest.saturating_sub(least).saturating_add(1);
    if radix < 1 || radix.checked_pow(size as u32).is_none() {
        return Ok(None);
    }
    let pack = |cell: &[i32]| cell.iter().fold(0, |key, &item| key * radix + (i64::from(item) - least));
    let keys = items.iter().map(|items| Ok(Array::vector(memory::collect(items.chunks_exact(size).map(pack))?)));
    Ok(keys.collect::<Result<Vec<Array>>>()?.try_into().ok())
}

fn packed_pair(known: Cells<'_>, queries: Cells<'_>) -> Result<Option<[Array; 2]>> {
    if known.count + queries.count < 64 {
        return Ok(None);
    }
    match known.array.is_same_object(queries.array) {
        true => Ok(packed_cells([known])?.map(|[keys]| [keys.clone(), keys])),
        false => packed_cells([known, queries]),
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

/// The widest sort of number at any depth.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Leaves {
    Exact,
    Floats,
    Complex,
}

fn leaves(array: &Array) -> Leaves {
    match array.items() {
        Items::F64(_) => Leaves::Floats,
        Items::Complex(_) => Leaves::Complex,
        Items::Nested(items) => descend(|| items.iter().map(leaves).max().unwrap_or(Leaves::Exact)),
        _ => Leaves::Exact,
    }
}

struct Hasher {
    leaves: Leaves,
    tolerance: f64,
    /// How many neighbouring floats a tolerance can span.
    reach: i64,
    /// A bucket has 2 to this power floats.
    bucket: u32,
}

/// A hash in the making.
struct Digest {
    hash: u64,
    /// Floats so far that lie near the edge of their bucket.
    near_edges: u32,
    /// For each of those, whether to take the bucket across the edge.
    sides: u32,
}

impl Hasher {
    fn new(known: Cells<'_>, queries: Cells<'_>) -> Self {
        let (leaves, tolerance) = (leaves(known.array).max(leaves(queries.array)), settings::tolerance());
        let reach = (tolerance / f64::EPSILON * if leaves == Leaves::Complex { 12.0 } else { 2.0 }) as i64 + 4;
        // Wider buckets for more numbers in a cell keep those near an edge few.
        let numbers = known.size.max(1) << if known.array.kind() == Kind::Nested { 8 } else { 0 };
        Hasher { leaves, tolerance, reach, bucket: (reach.ilog2() + 6 + numbers.ilog2()).min(48) }
    }

    fn hash_all(&self, cells: Cells<'_>) -> Result<Vec<(u64, u32)>> {
        let mut hashes = memory::filled(cells.count, (0, 0))?;
        parallel::each(cells.array.len() * 8, hashes.chunks_mut(JOB).enumerate(), |(job, slots)| {
            (job * JOB..).zip(slots).for_each(|(cell, slot)| *slot = self.hash(cells.get(cell), 0));
        });
        Ok(hashes)
    }

    /// The hash, and how many of its floats lie near an edge.
    fn hash(&self, items: Items<'_>, sides: u32) -> (u64, u32) {
        let mut digest = Digest { hash: 0, near_edges: 0, sides };
        self.absorb(items, &mut digest);
        (mix(digest.hash), digest.near_edges)
    }

    /// The hash depends on the items' values, not on how they are stored.
    fn absorb(&self, items: Items<'_>, digest: &mut Digest) {
        match items {
            Items::Latin(codes) => codes.iter().for_each(|&code| digest.add(!u64::from(code))),
            Items::Chars(codes) => codes.iter().for_each(|&code| digest.add(!u64::from(code))),
            Items::Nested(items) => descend(|| {
                for item in items {
                    item.shape().iter().for_each(|&length| digest.add(length as u64));
                    self.absorb(item.items(), digest);
                }
            }),
            _ if self.leaves == Leaves::Exact => typed!(Items, items,
                integers(items) => items.iter().for_each(|item| digest.add(item.to_i64() as u64)),
                Items::Bits(bits) => bits.iter().for_each(|bit| digest.add(bit.into())),
                _ => {}
            ),
            Items::F64(floats) if self.leaves == Leaves::Floats => {
                floats.iter().for_each(|&item| self.absorb_float(item, digest))
            }
            _ => items.iter().filter_map(|item| item.as_complex()).for_each(|z| {
                // One real number that is never small beside `z`, so it moves little when `z` does.
                let real = if self.leaves == Leaves::Complex { z.norm() / 2.0 + z.re / 4.0 + z.im / 6.0 } else { z.re };
                self.absorb_float(real, digest);
            }),
        }
    }

    fn absorb_float(&self, value: f64, digest: &mut Digest) {
        // Round numbers are common, so the edges lie away from them.
        let key = sort_key(value).wrapping_add((1 << self.bucket) / 7 * 3);
        let [below, own, above] = [-self.reach, 0, self.reach].map(|step| key.wrapping_add(step) >> self.bucket);
        let crosses = below != above && digest.sides.unbounded_shr(digest.near_edges) & 1 == 1;
        digest.near_edges += u32::from(below != above);
        digest.add(if crosses { below ^ above ^ own } else { own } as u64);
    }
}

impl Digest {
    #[inline]
    fn add(&mut self, word: u64) {
        self.hash = (self.hash.rotate_left(23) ^ word).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }
}
