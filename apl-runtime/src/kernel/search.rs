//! Search among exact integer keys. There are fewer than 2³¹ of them.
//!
//! - A handful of known keys: vector comparisons.
//! - Bytes: a set that shuffles can test.
//! - A range not much wider than the input is long: a table indexed by key.
//! - Otherwise: a hash table.

use super::arithmetic::Side;
use super::bits::{Bits, starts};
use super::bytes;
use super::cast::range;
use super::compare;
use super::cpu::vectorized;
use super::gather;
use super::hash::{BLOCK, HashTable, mix, mix_half};
use super::memory::{self, Allocated};
use super::number::{Real, near};
use super::parallel;
use super::scratch::Scratch;

/// Queries in one job.
pub const JOB: usize = 1 << 14;
/// How many keys ahead a hash slot is prefetched.
pub const AHEAD: usize = 16;

/// A table's place among the keys. Its last slot serves every key outside.
#[derive(Clone, Copy)]
struct Span {
    least: i64,
    len: usize,
}

impl Span {
    fn of<T: Real + Ord>(keys: &[T], longest: usize) -> Option<Self> {
        let (least, greatest) = if keys.is_empty() { (0, 0) } else { range(keys) };
        let width = usize::try_from(greatest.abs_diff(least)).ok().filter(|&width| width < longest + 256)?;
        Some(Span { least, len: width + 2 })
    }

    /// The entry of one of the keys that the span is of.
    #[inline(always)]
    fn entry<T: Real, Entry>(self, table: &mut [Entry], key: T) -> &mut Entry {
        &mut table[key.to_i64().wrapping_sub(self.least) as usize]
    }

    #[inline(always)]
    fn slot<T: Real>(self, key: T) -> usize {
        (key.to_i64().wrapping_sub(self.least) as u64).min(self.len as u64 - 1) as usize
    }
}

/// The hashes of a block of keys.
#[inline(never)]
fn hash_block<T: Real>(table: &HashTable, keys: &[T], hashes: &mut [u64; BLOCK]) {
    table.hash_block(
        keys,
        hashes,
        #[inline(always)]
        |key| if size_of::<T>() <= 4 { mix_half(key.to_i64() as u32) } else { mix(key.to_i64() as u64) },
    );
}

/// Tells whether a position with the key's hash holds that key. A narrow key is the only one with its hash.
#[inline(always)]
fn holds<T: Real>(keys: &[T], key: T) -> impl Fn(u32) -> bool {
    move |at| size_of::<T>() <= 4 || keys[at as usize] == key
}

/// A table of the keys. `found` hears, for each block, where it starts and where each of its keys first stands.
#[inline(never)]
fn hash_all<T: Real>(keys: &[T], found: &mut dyn FnMut(usize, &[u32])) -> Allocated<HashTable> {
    let (mut table, mut hashes, mut firsts) = (HashTable::new(keys.len())?, [0; BLOCK], [0; BLOCK]);
    for (start, block) in (0..).step_by(BLOCK).zip(keys.chunks(BLOCK)) {
        table.reserve(block.len())?;
        hash_block(&table, block, &mut hashes);
        let is_match = |at: usize, earlier: u32| holds(keys, block[at])(earlier);
        table.insert_block(&hashes[..block.len()], start as u32, is_match, &mut firsts);
        found(start, &firsts[..block.len()]);
    }
    Ok(table)
}

/// Where each of a block of queries first stands among the known keys, or their number.
#[inline(never)]
fn find_block<T: Real>(table: &HashTable, known: &[T], queries: &[T]) -> [u32; BLOCK] {
    let (mut hashes, mut found) = ([0; BLOCK], [0; BLOCK]);
    hash_block(table, queries, &mut hashes);
    for ((slot, &hash), &key) in found.iter_mut().zip(&hashes).zip(queries) {
        *slot = table.find(hash, holds(known, key)).unwrap_or(known.len() as u32);
    }
    found
}

/// A bit for each slot. Threads fill a table each, if there are keys enough to pay for merging them.
fn presence<T: Real>(keys: &[T], span: Span) -> Allocated<Scratch<u64>> {
    let words = span.len.div_ceil(64);
    // Bytes that stay in the first cache are quicker to set, as none is read.
    if span.len <= (16 * keys.len()).min(1 << 15) {
        let (mut flags, mut table) = (Scratch::<i8>::of_byte(span.len, 0)?, Scratch::dirty(words)?);
        let flags = &mut flags[..];
        keys.iter().for_each(|&key| *span.entry(flags, key) = 1);
        compare::equal(Side::Each(flags), Side::All(1), 0, &mut table);
        return Ok(table);
    }
    let parts = parallel::threads_for(keys.len()).min(keys.len() / words + 1).min(8);
    let mut tables = Scratch::of_byte(words * parts, 0)?;
    parallel::each(
        keys.len(),
        keys.chunks(keys.len().div_ceil(parts).max(1)).zip(tables.chunks_mut(words)),
        |(keys, table)| {
            keys.iter().map(|&key| span.slot(key)).for_each(|slot| table[slot / 64] |= 1 << (slot % 64));
        },
    );
    let (all, others) = tables.split_at_mut(words);
    others.chunks(words).for_each(|other| all.iter_mut().zip(other).for_each(|(all, more)| *all |= more));
    Ok(tables)
}

/// For each query, whether it is among `known`.
pub fn contains<T: Real + Ord>(known: &[T], queries: &[T], words: &mut [u64]) -> Allocated<()> {
    let jobs = words.chunks_mut(JOB / 64).zip(queries.chunks(JOB));
    if size_of::<T>() == 1 && known.len() > 1 && queries.len() > 4 {
        let set = bytes::ByteSet::of(bytemuck::cast_slice(known));
        parallel::each(queries.len() / 48, jobs, |(out, queries)| set.mark(bytemuck::cast_slice(queries), out));
    } else if known.len() <= 32 / size_of::<T>() {
        parallel::each(queries.len() * known.len() * size_of::<T>() / 128, jobs, |(out, queries)| {
            let mut equal = [std::mem::MaybeUninit::uninit(); JOB / 64];
            let equal = memory::freeze(&mut equal[..out.len()]);
            match known.first() {
                Some(&key) => compare::equal(Side::Each(queries), Side::All(key), 0, out),
                None => out.fill(0),
            }
            for &key in known.iter().skip(1) {
                compare::equal(Side::Each(queries), Side::All(key), 0, equal);
                out.iter_mut().zip(&*equal).for_each(|(word, equal)| *word |= equal);
            }
        });
    } else if queries.len() <= 4 || queries.len() <= 64 && known.len() <= 64 {
        words
            .iter_mut()
            .for_each(|word| *word = queries.iter().rfold(0, |word, key| word << 1 | u64::from(known.contains(key))));
    } else if let Some(span) = Span::of(known, 64 * (known.len() + queries.len())) {
        // One bit a key keeps a million of them in the second-level cache.
        let present = presence(known, span)?;
        let present: &[u32] = bytemuck::cast_slice(&present);
        parallel::each(queries.len() / 2, jobs, |(out, queries)| {
            // SAFETY: a slot is below `span.len`, and `present` has that many bits.
            unsafe { gather::bits_unchecked(present, queries, move |key| span.slot(key), out) };
        });
    } else {
        let table = hash_all(known, &mut |_, _| {})?;
        parallel::each(queries.len() * 4, jobs, |(out, queries)| {
            for (word, queries) in out.chunks_mut(1).zip(queries.chunks(BLOCK)) {
                let found = find_block(&table, known, queries);
                compare::less::<i32>(Side::Each(bytemuck::cast_slice(&found)), Side::All(known.len() as i32), 0, word);
            }
        });
    }
    Ok(())
}

/// For each query, its first position in `known`, counted from `first`, or the position past the end.
pub fn positions<T: Real + Ord>(known: &[T], queries: &[T], first: i32) -> Allocated<Vec<i32>> {
    let mut found = memory::dirty(queries.len())?;
    let (jobs, missing) = (found.chunks_mut(JOB).zip(queries.chunks(JOB)), known.len() as i32);
    if queries.len() <= 8 {
        for (slot, &key) in found.iter_mut().zip(queries) {
            *slot = first + position(known, key) as i32;
        }
    } else if let Some(span) = Span::of(known, 4 * (known.len() + queries.len())) {
        let mut table = Scratch::dirty(span.len)?;
        let table = &mut table[..];
        super::copy::fill(first + missing, table);
        known.iter().enumerate().rev().for_each(|(at, &key)| *span.entry(table, key) = first + at as i32);
        let table = &table[..span.len];
        parallel::each(queries.len(), jobs, |(out, queries)| {
            // Plain loads beat a vector's gather on most CPUs.
            let (span, table) = (span, table);
            for (slot, &key) in out.iter_mut().zip(queries) {
                // SAFETY: a slot is below `span.len`.
                *slot = unsafe { *table.get_unchecked(span.slot(key)) };
            }
        });
    } else if std::ptr::eq(known, queries) {
        hash_all(known, &mut |start, firsts| {
            found[start..].iter_mut().zip(firsts).for_each(|(slot, &at)| *slot = first + at as i32)
        })?;
    } else {
        let table = hash_all(known, &mut |_, _| {})?;
        parallel::each(queries.len() * 4, jobs, |(out, queries)| {
            for (out, queries) in out.chunks_mut(BLOCK).zip(queries.chunks(BLOCK)) {
                out.iter_mut().zip(find_block(&table, known, queries)).for_each(|(slot, at)| *slot = first + at as i32);
            }
        });
    }
    Ok(found)
}

/// Where a key first stands, or the position past the end.
#[inline(never)]
pub fn position<T: Real>(known: &[T], key: T) -> usize {
    first_of(known, |item| item == key, |stretch, marks| compare::equal(Side::Each(stretch), Side::All(key), 0, marks))
}

/// The same for a float that is [`near`] the key.
#[inline(never)]
pub fn position_near(known: &[f64], key: f64, tolerance: f64) -> usize {
    let mark = |stretch: &[f64], marks: &mut [u64]| {
        compare::tolerant_equal(Side::Each(stretch), Side::All(key), tolerance, 0, marks);
    };
    first_of(known, |item| near(item, key, tolerance), mark)
}

/// The first item that passes. `mark` is the same test for many.
#[inline(always)]
fn first_of<T: Copy>(items: &[T], passes: impl Fn(T) -> bool, mark: impl Fn(&[T], &mut [u64])) -> usize {
    if items.len() <= 16 {
        let earlier = |found: usize, at: usize| std::hint::select_unpredictable(passes(items[at]), at, found);
        return (0..items.len()).rfold(items.len(), earlier);
    }
    let (mut start, mut marks) = (0, [0; 16]);
    while start < items.len() {
        // The stretches grow, as the item is often near the start.
        let len = start.clamp(256, 64 * marks.len()).min(items.len() - start);
        let marks = &mut marks[..len.div_ceil(64)];
        mark(&items[start..start + len], marks);
        if let Some(at) = Bits::new(marks, len).position(true) {
            return start + at;
        }
        start += len;
    }
    start
}

/// Equal keys, numbered in the order of their first appearance.
pub struct Classes {
    /// Each key's class.
    pub numbers: Vec<u32>,
    /// Each class's first position.
    pub firsts: Vec<u32>,
}

pub fn classify<T: Real + Ord>(keys: &[T]) -> Allocated<Classes> {
    let (mut numbers, mut firsts) = (memory::dirty::<u32>(keys.len())?, Vec::new());
    if let Some(span) = Span::of(keys, 4 * keys.len()) {
        let (mut table, mut settled) = (Scratch::<u32>::of_byte(span.len, 0xFF)?, keys.len());
        for (at, (number, &key)) in numbers.iter_mut().zip(keys).enumerate() {
            let class = &mut table[span.slot(key)];
            if *class == u32::MAX {
                *class = firsts.len() as u32;
                memory::push(&mut firsts, at as u32)?;
                if firsts.len() == span.len - 1 {
                    settled = at;
                    break;
                }
            }
            *number = *class;
        }
        // Once every key of the span has its class, the rest is a plain look-up.
        let jobs = numbers[settled..].chunks_mut(JOB).zip(keys[settled..].chunks(JOB));
        parallel::each((keys.len() - settled) / 3, jobs, |(out, keys)| {
            out.iter_mut().zip(keys).for_each(|(slot, &key)| *slot = table[span.slot(key)]);
        });
    } else {
        // The hashes are all that the table holds of a key, so each class keeps its own close by.
        let (mut table, mut hashes, mut distinct) = (HashTable::new(keys.len())?, [0; BLOCK], Vec::new());
        for (start, (numbers, block)) in (0..).step_by(BLOCK).zip(numbers.chunks_mut(BLOCK).zip(keys.chunks(BLOCK))) {
            table.reserve(block.len())?;
            hash_block(&table, block, &mut hashes);
            for (at, ((number, &hash), &key)) in numbers.iter_mut().zip(&hashes).zip(block).enumerate() {
                *number = table.find_or_insert(hash, firsts.len() as u32, holds(&distinct, key));
                if *number as usize == firsts.len() {
                    memory::push(&mut distinct, key)?;
                    memory::push(&mut firsts, (start + at) as u32)?;
                }
            }
        }
    }
    Ok(Classes { numbers, firsts })
}

/// For each key, whether no earlier one equals it.
pub fn first_appearances<T: Real + Ord>(keys: &[T], words: &mut [u64]) -> Allocated<()> {
    words.fill(0);
    if size_of::<T>() == 1 {
        bytes::firsts(bytemuck::cast_slice(keys), &mut |start, marks| words[start / 64] = marks);
    } else if let Some(span) = Span::of(keys, 16 * keys.len()) {
        let (mut unseen, mut left) = (Scratch::<u8>::of_byte(span.len, 0xFF)?, span.len - 1);
        let unseen = &mut unseen[..];
        vectorized!(|cpu| for (word, keys) in words.iter_mut().zip(keys.chunks(64)) {
            let mut flags = [0; 64];
            flags.iter_mut().zip(keys).for_each(|(flag, &key)| *flag = std::mem::take(span.entry(unseen, key)));
            *word = cpu.pack(&flags);
            left -= word.count_ones() as usize;
            if left == 0 {
                break;
            }
        });
    } else {
        hash_all(keys, &mut |start, firsts| words[start / BLOCK] = own_places(start, bytemuck::cast_slice(firsts)))?;
    }
    Ok(())
}

pub fn is_ascending<T: Real>(keys: &[T]) -> bool {
    let later = keys.get(1..).unwrap_or_default();
    vectorized!(|_| keys.iter().zip(later).fold(true, |all, (&key, &next)| all & !next.below(key)))
}

/// For each query, `first` plus the number of `sorted` keys that are at most the query. `U` holds those.
#[inline]
pub fn ranks<T: Real, U: Real>(sorted: &[T], queries: &[T], first: i32, out: &mut [U]) {
    const STRETCH: usize = 512;
    let nanoseconds = queries.len() * (sorted.len() + 2).ilog2() as usize / 4;
    parallel::over(nanoseconds, out, JOB, &|start, out| {
        let queries = &queries[start..start + out.len()];
        if size_of::<U>() == 1 && sorted.len() <= 24 {
            return count_ranks(sorted, queries, first as i8, bytemuck::cast_slice_mut(out));
        }
        let mut found = [std::mem::MaybeUninit::uninit(); STRETCH];
        for start in starts(out.len(), STRETCH) {
            let found = memory::freeze(&mut found[..STRETCH.min(out.len() - start)]);
            some_ranks(sorted, &queries[start..start + found.len()], first, found);
            super::cast::cast(found, &mut out[start..start + found.len()]);
        }
    });
}

/// Among a few keys, each query is compared with all. The counts are as wide as the keys, so they take no shuffles.
fn count_ranks<T: Real>(sorted: &[T], queries: &[T], first: i8, out: &mut [i8]) {
    let mut counts = [std::mem::MaybeUninit::<T>::uninit(); 512];
    for (out, queries) in out.chunks_mut(512).zip(queries.chunks(512)) {
        let counts = memory::freeze(&mut counts[..out.len()]);
        let (all, tallies) =
            (i64::from(first) + sorted.len() as i64, bytemuck::cast_slice_mut::<T, T::Witness>(counts));
        let each = &mut *tallies;
        vectorized!(|_| {
            each.fill(T::Witness::from_i64(all));
            for &bound in sorted {
                for (count, key) in each.iter_mut().zip(queries) {
                    *count = count.subtract(T::Witness::from_i64(key.below(bound).into())).0;
                }
            }
        });
        super::cast::cast(tallies, out);
    }
}

fn some_ranks<T: Real>(sorted: &[T], queries: &[T], first: i32, out: &mut [i32]) {
    /// Searches that go in step, so that their loads overlap.
    const LANES: usize = 8;
    for (out, queries) in out.chunks_mut(LANES).zip(queries.chunks(LANES)) {
        let mut keys = [queries[0]; LANES];
        keys[..queries.len()].copy_from_slice(queries);
        let (mut below, mut len) = ([0; LANES], sorted.len() + 1);
        while len > 1 {
            let half = len / 2;
            for lane in 0..LANES {
                // SAFETY: `below[lane] + len` never passes `sorted.len() + 1`, and `half` is from 1 to `len - 1`.
                let bound = unsafe { *sorted.get_unchecked(below[lane] + half - 1) };
                below[lane] = std::hint::select_unpredictable(keys[lane].below(bound), below[lane], below[lane] + half);
            }
            len -= half;
        }
        out.iter_mut().zip(below).for_each(|(slot, below)| *slot = first + below as i32);
    }
}

/// [`ranks`] by a table, if the keys lie close enough together for that.
pub fn ranks_by_table(sorted: &[i32], queries: &[i32], first: i32) -> Allocated<Option<Vec<i32>>> {
    let (Some(&least), Some(&greatest)) = (sorted.first(), sorted.last()) else { return Ok(None) };
    // The first slot serves every query below the keys, and the last every one above.
    let len = greatest.abs_diff(least) as usize + 2;
    if len + sorted.len() > 4 * queries.len() {
        return Ok(None);
    }
    let slot = |key: i32| (i64::from(key) - i64::from(least) + 1).clamp(0, len as i64 - 1) as usize;
    let mut table = Scratch::<i32>::of_byte(len, 0)?;
    for (count, &key) in (1..).zip(sorted) {
        table[slot(key)] = count;
    }
    let mut count = 0;
    for entry in table.iter_mut() {
        count = count.max(*entry);
        *entry = first + count;
    }
    Ok(Some(memory::collect(queries.iter().map(|&key| table[slot(key)]))?))
}

/// For up to 64 positions from `start` on, whether each is the place that `firsts` has for it.
pub fn own_places(start: usize, firsts: &[i32]) -> u64 {
    let (mut word, places) = ([0], std::array::from_fn::<i32, BLOCK, _>(|at| (start + at) as i32));
    compare::equal(Side::Each(firsts), Side::Each(&places[..firsts.len()]), 0, &mut word);
    word[0]
}
