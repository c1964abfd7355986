//! Tolerant search among floats. Each is hashed by a bucket of neighbours, and one whose tolerance reaches into the next
//! bucket is looked for in both.

use super::hash::{BLOCK, HashTable, mix};
use super::memory::{self, Allocated};
use super::number::{near, sort_key};
use super::parallel;
use super::search::JOB;

struct Index<'a> {
    known: &'a [f64],
    table: HashTable,
    tolerance: f64,
    /// How many neighbouring floats a tolerance can span.
    reach: i64,
    /// A bucket has 2 to this power floats.
    bucket: u32,
}

impl Index<'_> {
    #[inline(always)]
    fn key(&self, value: f64) -> i64 {
        // Round numbers are common, so the edges lie away from them.
        sort_key(value).wrapping_add(3 << self.bucket >> 3)
    }

    /// The hashes of the floats' buckets. The lowest bit says whether the next bucket is within reach.
    #[inline(never)]
    fn hash_block(&self, floats: &[f64], hashes: &mut [u64; BLOCK]) {
        self.table.hash_block(
            floats,
            hashes,
            #[inline(always)]
            |value| {
                let key = self.key(value);
                let is_near_edge = (key.wrapping_sub(self.reach) ^ key.wrapping_add(self.reach)) >> self.bucket != 0;
                mix((key >> self.bucket) as u64) & !1 | u64::from(is_near_edge)
            },
        );
    }

    /// The earlier of `own` and a match in the next bucket.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn or_beside(&self, own: u32, hash: u64, value: f64) -> u32 {
        if hash & 1 == 0 {
            return own;
        }
        let [below, bucket, above] =
            [-self.reach, 0, self.reach].map(|step| self.key(value).wrapping_add(step) >> self.bucket);
        own.min(self.find(mix((below ^ above ^ bucket) as u64), value))
    }

    #[inline(always)]
    fn find(&self, hash: u64, value: f64) -> u32 {
        self.table
            .find(hash, |at| near(self.known[at as usize], value, self.tolerance))
            .unwrap_or(self.known.len() as u32)
    }
}

/// For each query, its first match in `known`, counted from `first`, or the position past the end.
/// `None` if the known floats crowd into a few buckets.
pub fn positions(known: &[f64], queries: &[f64], tolerance: f64, first: i32) -> Allocated<Option<Vec<i32>>> {
    let reach = (2.0 * tolerance / f64::EPSILON) as i64 + 4;
    let mut index = Index { known, table: HashTable::new(known.len())?, tolerance, reach, bucket: reach.ilog2() + 8 };
    let (mut found, is_own) = (memory::dirty(queries.len())?, std::ptr::eq(known, queries));
    let (mut hashes, mut misses) = ([0; BLOCK], 0);
    for (start, block) in (0..).step_by(BLOCK).zip(known.chunks(BLOCK)) {
        index.table.reserve(block.len())?;
        index.hash_block(block, &mut hashes);
        for (at, (&value, &hash)) in (start..).zip(block.iter().zip(&hashes)) {
            let mut earliest = at as u32;
            index.table.find_or_insert(hash, at as u32, |earlier| {
                let other = known[earlier as usize];
                earliest = earliest.min(if near(other, value, tolerance) { earlier } else { u32::MAX });
                let is_repeat = near(other, value, 0.0);
                misses += usize::from(!is_repeat);
                is_repeat
            });
            // A float's first match among its own is in the table by the time that it is.
            if is_own {
                found[at] = first + index.or_beside(earliest, hash, value) as i32;
            }
        }
        if misses > 8 * start + 4096 {
            return Ok(None);
        }
    }
    if !is_own {
        parallel::each(queries.len() * 6, found.chunks_mut(JOB).zip(queries.chunks(JOB)), |(out, queries)| {
            let mut hashes = [0; BLOCK];
            for (out, block) in out.chunks_mut(BLOCK).zip(queries.chunks(BLOCK)) {
                index.hash_block(block, &mut hashes);
                for ((slot, &value), &hash) in out.iter_mut().zip(block).zip(&hashes) {
                    *slot = first + index.or_beside(index.find(hash, value), hash, value) as i32;
                }
            }
        });
    }
    Ok(Some(found))
}
