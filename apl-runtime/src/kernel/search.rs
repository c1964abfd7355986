//! Search among exact integer keys. There are fewer than 2³¹ of them.
//!
//! - A handful of known keys: vector comparisons, or for bytes a shuffle.
//! - A range not much wider than the input is long: a table indexed by key.
//! - Otherwise: a hash table.

use super::arithmetic::Side;
use super::bits::BitVec;
use super::cast::range;
use super::compare::{self, mark};
use super::cpu::{self, Level, vectorized};
use super::hash::{HashTable, mix};
use super::memory::{self, Allocated};
use super::number::Real;
use super::parallel;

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

    #[inline(always)]
    fn slot<T: Real>(self, key: T) -> usize {
        (key.to_i64().wrapping_sub(self.least) as u64).min(self.len as u64 - 1) as usize
    }
}

/// The hash of the key at `at`. Meanwhile the slot of a later key starts to load.
#[inline(always)]
fn hashed<T: Real>(keys: &[T], at: usize, table: &HashTable) -> u64 {
    if let Some(later) = keys.get(at + AHEAD) {
        table.prefetch(mix(later.to_i64() as u64));
    }
    mix(keys[at].to_i64() as u64)
}

fn hash_all<T: Real>(keys: &[T]) -> Allocated<HashTable> {
    let mut table = HashTable::new(keys.len())?;
    for at in 0..keys.len() {
        table.find_or_insert(hashed(keys, at, &table), at as u32, |_| true)?;
    }
    Ok(table)
}

/// A bit for each slot. Threads fill a table each, if there are keys enough to pay for merging them.
fn presence<T: Real>(keys: &[T], span: Span) -> Allocated<Vec<u32>> {
    let words = span.len.div_ceil(32);
    let parts = parallel::threads_for(keys.len()).min(keys.len() / words + 1).min(8);
    let mut tables = memory::filled(words * parts, 0u32)?;
    parallel::each(
        keys.len(),
        keys.chunks(keys.len().div_ceil(parts).max(1)).zip(tables.chunks_mut(words)),
        |(keys, table)| {
            keys.iter().map(|&key| span.slot(key)).for_each(|slot| table[slot / 32] |= 1 << (slot % 32));
        },
    );
    let (all, others) = tables.split_at_mut(words);
    others.chunks(words).for_each(|other| all.iter_mut().zip(other).for_each(|(all, more)| *all |= more));
    Ok(tables)
}

/// The top bit of each byte's entry.
fn mark_bytes(table: &[u8; 256], bytes: &[u8], out: &mut [u64]) {
    let (whole, rest) = bytes.as_chunks::<64>();
    if let Some(last) = out.get_mut(whole.len()) {
        *last = rest.iter().rfold(0, |word, &byte| word << 1 | u64::from(table[usize::from(byte)] >> 7));
    }
    vectorized!(|cpu| for (word, bytes) in out.iter_mut().zip(whole) {
        *word = cpu.pack(&cpu.translate(table, bytes));
    });
}

/// For each query, whether it is among `known`.
pub fn contains<T: Real + Ord>(known: &[T], queries: &[T]) -> Allocated<BitVec> {
    let mut words = memory::filled(queries.len().div_ceil(64), 0u64)?;
    let jobs = words.chunks_mut(JOB / 64).zip(queries.chunks(JOB));
    if size_of::<T>() == 1 && queries.len() >= 256 && (known.len() > 32 || cpu::level() == Level::Avx512) {
        let mut table = [0; 256];
        known.iter().for_each(|key| table[usize::from(key.to_i64() as u8)] = 0xFF);
        parallel::each(queries.len() / 48, jobs, |(out, queries)| {
            mark_bytes(&table, bytemuck::cast_slice(queries), out)
        });
    } else if known.len() <= 32 / size_of::<T>() {
        parallel::each(queries.len() * known.len() * size_of::<T>() / 128, jobs, |(out, queries)| {
            let mut equal = [std::mem::MaybeUninit::uninit(); JOB / 64];
            let equal = memory::freeze(&mut equal[..out.len()]);
            for &key in known {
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
        let present = &presence(known, span)?[..];
        parallel::each(queries.len() / 2, jobs, |(out, queries)| {
            mark(
                queries,
                0,
                out,
                #[inline(always)]
                move |key| {
                    let slot = span.slot(key);
                    // SAFETY: `slot` is below `span.len`, and `present` has that many bits.
                    unsafe { present.get_unchecked(slot / 32) >> (slot % 32) & 1 == 1 }
                },
            );
        });
    } else {
        let table = hash_all(known)?;
        parallel::each(queries.len() * 4, jobs, |(out, queries)| {
            for at in 0..queries.len() {
                out[at / 64] |= u64::from(table.find(hashed(queries, at, &table), |_| true).is_some()) << (at % 64);
            }
        });
    }
    Ok(BitVec::from_words(words, queries.len()))
}

/// For each query, its first position in `known`, counted from `first`, or the position past the end.
pub fn positions<T: Real + Ord>(known: &[T], queries: &[T], first: i32) -> Allocated<Vec<i32>> {
    let mut found = memory::dirty(queries.len())?;
    let (jobs, missing) = (found.chunks_mut(JOB).zip(queries.chunks(JOB)), known.len() as i32);
    if queries.len() <= 8 {
        for (slot, &key) in found.iter_mut().zip(queries) {
            let skipped = 64 * known.chunks(64).take_while(|chunk| !chunk.contains(&key)).count();
            let at = known.iter().enumerate().skip(skipped).find(|(_, item)| **item == key);
            *slot = first + at.map_or(missing, |(at, _)| at as i32);
        }
    } else if let Some(span) = Span::of(known, 4 * (known.len() + queries.len())) {
        let mut table = memory::filled(span.len, first + missing)?;
        known.iter().enumerate().rev().for_each(|(at, &key)| table[span.slot(key)] = first + at as i32);
        parallel::each(queries.len(), jobs, |(out, queries)| {
            out.iter_mut().zip(queries).for_each(|(slot, &key)| *slot = table[span.slot(key)]);
        });
    } else if std::ptr::eq(known, queries) {
        let mut table = HashTable::new(known.len())?;
        for (at, slot) in found.iter_mut().enumerate() {
            *slot = first + table.find_or_insert(hashed(known, at, &table), at as u32, |_| true)? as i32;
        }
    } else {
        let table = hash_all(known)?;
        parallel::each(queries.len() * 4, jobs, |(out, queries)| {
            for (at, slot) in out.iter_mut().enumerate() {
                *slot = first + table.find(hashed(queries, at, &table), |_| true).map_or(missing, |at| at as i32);
            }
        });
    }
    Ok(found)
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
        let (mut table, mut settled) = (memory::filled(span.len, u32::MAX)?, keys.len());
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
        let mut table = HashTable::new(keys.len())?;
        for (at, number) in numbers.iter_mut().enumerate() {
            *number = table.find_or_insert(hashed(keys, at, &table), firsts.len() as u32, |_| true)?;
            if *number as usize == firsts.len() {
                memory::push(&mut firsts, at as u32)?;
            }
        }
    }
    Ok(Classes { numbers, firsts })
}

/// For each key, whether no earlier one equals it.
pub fn first_appearances<T: Real + Ord>(keys: &[T]) -> Allocated<BitVec> {
    if let Some(span) = Span::of(keys, 16 * keys.len()) {
        let (mut unseen, mut words) = (memory::filled(span.len, true)?, memory::filled(keys.len().div_ceil(64), 0u64)?);
        let mut left = span.len - 1;
        for (word, keys) in words.iter_mut().zip(keys.chunks(64)) {
            for (bit, &key) in keys.iter().enumerate() {
                *word |= u64::from(std::mem::take(&mut unseen[span.slot(key)])) << bit;
            }
            left -= word.count_ones() as usize;
            if left == 0 {
                break;
            }
        }
        return Ok(BitVec::from_words(words, keys.len()));
    }
    let (mut table, mut marks) = (HashTable::new(keys.len())?, BitVec::filled(keys.len(), false)?);
    for at in 0..keys.len() {
        marks.set(at, table.find_or_insert(hashed(keys, at, &table), at as u32, |_| true)? == at as u32);
    }
    Ok(marks)
}

/// For each query, `first` plus the number of `sorted` keys that are at most the query. `U` holds those.
#[inline]
pub fn ranks<T: Real, U: Real>(sorted: &[T], queries: &[T], first: i32, out: &mut [U]) {
    const BLOCK: usize = 512;
    let nanoseconds = queries.len() * (sorted.len() + 2).ilog2() as usize / 4;
    parallel::each(nanoseconds, out.chunks_mut(JOB).zip(queries.chunks(JOB)), |(out, queries)| {
        let mut found = [std::mem::MaybeUninit::uninit(); BLOCK];
        for (out, queries) in out.chunks_mut(BLOCK).zip(queries.chunks(BLOCK)) {
            let found = memory::freeze(&mut found[..out.len()]);
            some_ranks(sorted, queries, first, found);
            super::cast::cast(found, out);
        }
    });
}

fn some_ranks<T: Real>(sorted: &[T], queries: &[T], first: i32, out: &mut [i32]) {
    if sorted.len() <= 24 {
        return vectorized!(|_| {
            out.fill(first + sorted.len() as i32);
            for &bound in sorted {
                out.iter_mut().zip(queries).for_each(|(rank, key)| *rank -= i32::from(key.below(bound)));
            }
        });
    }
    // Several searches in step overlap their loads.
    for (out, queries) in out.chunks_mut(16).zip(queries.chunks(16)) {
        let (mut below, mut len) = ([0; 16], sorted.len() + 1);
        while len > 1 {
            let half = len / 2;
            for (below, key) in below.iter_mut().zip(queries) {
                *below = std::hint::select_unpredictable(key.below(sorted[*below + half - 1]), *below, *below + half);
            }
            len -= half;
        }
        out.iter_mut().zip(below).for_each(|(slot, below)| *slot = first + below as i32);
    }
}
