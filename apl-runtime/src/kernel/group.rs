//! Totals for each key of a small range, in a table that the keys index, and counts of a few keys by vector.

use super::memory::{self, Allocated};
use super::number::Real;
use super::simd::ones;
use super::{avx2, avx512, bytes, parallel};
use std::mem::MaybeUninit;
use std::ops::Range;

/// Items that are converted at a time.
const BLOCK: usize = 1024;

/// Writes some of the keys, or some of the values, in the kernel's type.
pub type Loader<'a, T> = &'a (dyn Fn(Range<usize>, &mut [T]) + Sync);

/// `len` keys, from `least` up to `span` more.
#[derive(Clone, Copy)]
pub struct Keys<'a> {
    pub len: usize,
    pub least: i32,
    pub span: usize,
    pub load: Loader<'a, i32>,
}

impl Keys<'_> {
    /// Folds each value into its key's total. The grouping depends on the sizes alone.
    pub fn totals<T: Real>(
        self,
        values: Loader<'_, T>,
        identity: T,
        fold: impl Fn(T, T) -> T + Sync,
    ) -> Allocated<Vec<T>> {
        // With few keys, neighbours would wait for each other's total, so they take turns among copies of it.
        let copies: usize = if self.span <= 64 && self.len >= 16 * self.span { 4 } else { 1 };
        let (size, part) = (self.span * copies + 16, (32 * self.span).max(1 << 16).max(self.len.div_ceil(64)));
        let mut tables = memory::filled(size * self.len.div_ceil(part), identity)?;
        parallel::each(self.len / 2, tables.chunks_mut(size).enumerate(), |(job, table)| {
            let (mut keys, mut items) = ([MaybeUninit::uninit(); BLOCK], [MaybeUninit::uninit(); BLOCK]);
            let (keys, items) = (memory::freeze(&mut keys), memory::freeze(&mut items));
            let end = self.len.min((job + 1) * part);
            for start in (job * part..end).step_by(BLOCK) {
                let len = BLOCK.min(end - start);
                (self.load)(start..start + len, &mut keys[..len]);
                values(start..start + len, &mut items[..len]);
                let (least, shift) = (self.least, copies.ilog2());
                for (at, key) in keys[..len].iter_mut().enumerate() {
                    *key = key.wrapping_sub(least) << shift | at as i32 & (copies as i32 - 1);
                }
                for (&slot, &item) in keys[..len].iter().zip(&*items) {
                    let total = &mut table[slot as u32 as usize];
                    *total = fold(*total, item);
                }
            }
        });
        if copies == 1 && tables.len() == size {
            tables.truncate(self.span);
            return Ok(tables);
        }
        let mut totals = memory::filled(self.span, identity)?;
        for table in tables.chunks(size) {
            for (total, copies) in totals.iter_mut().zip(table.chunks(copies)) {
                *total = copies.iter().fold(*total, |total, &more| fold(total, more));
            }
        }
        Ok(totals)
    }

    pub fn counts(self) -> Allocated<Vec<i32>> {
        self.totals(&|_, ones| ones.fill(1), 0, |count, more| count + more)
    }

    /// Writes each key's position, counted from `first`, where the cursor of its slot points, and moves that on.
    pub fn distribute(self, cursors: &mut [i32], first: i32, out: &mut [i32]) {
        let mut keys = [MaybeUninit::uninit(); BLOCK];
        for start in (0..self.len).step_by(BLOCK) {
            let keys = memory::freeze(&mut keys[..BLOCK.min(self.len - start)]);
            (self.load)(start..start + keys.len(), keys);
            distribute(keys, self.least, cursors, first + start as i32, out);
        }
    }

    /// What [`Self::firsts`] and [`Self::counts`] give, in one pass with no branch. It suits keys that are not many.
    pub fn census(self) -> Allocated<[Vec<i32>; 3]> {
        let (mut keys, mut counts) = (memory::dirty(self.len)?, memory::filled(self.span, 0)?);
        (self.load)(0..self.len, &mut keys);
        let (mut positions, mut found) = (memory::dirty(self.span + 1)?, 0);
        for (at, key) in (0..).zip(&keys) {
            let count = &mut counts[key.wrapping_sub(self.least) as usize];
            positions[found] = at;
            found += usize::from(*count == 0);
            *count += 1;
        }
        positions.truncate(found);
        let slots = positions.iter().map(|&at| keys[at as usize].wrapping_sub(self.least)).collect();
        Ok([positions, slots, counts])
    }

    /// The first position and the slot of each key, in that order, until `enough` are found or `end` is reached.
    pub fn firsts(self, enough: usize, end: usize) -> Allocated<(Vec<i32>, Vec<i32>)> {
        let (mut unseen, mut keys) = (memory::filled(self.span, true)?, [MaybeUninit::uninit(); BLOCK]);
        let (mut positions, mut slots) = (memory::with_capacity(enough)?, memory::with_capacity(enough)?);
        for start in (0..end).step_by(BLOCK) {
            let keys = memory::freeze(&mut keys[..BLOCK.min(end - start)]);
            (self.load)(start..start + keys.len(), keys);
            for (at, slot) in (start as i32..).zip(keys.iter().map(|key| key.wrapping_sub(self.least))) {
                if std::mem::take(&mut unseen[slot as usize]) {
                    positions.push(at);
                    slots.push(slot);
                }
            }
            if slots.len() == enough {
                break;
            }
        }
        Ok((positions, slots))
    }
}

/// [`Keys::firsts`] of all the keys, which have one byte each.
pub fn first_bytes(keys: &[u8], least: i32) -> (Vec<i32>, Vec<i32>) {
    let mut positions = Vec::with_capacity(256);
    bytes::firsts(keys, &mut |start, marks| ones(marks).for_each(|at| positions.push((start + at) as i32)));
    let slots = positions.iter().map(|&at| keys[at as usize].wrapping_sub(least as u8).into()).collect();
    (positions, slots)
}

/// [`Keys::distribute`] for keys that are at hand.
pub fn distribute(keys: &[i32], least: i32, cursors: &mut [i32], first: i32, out: &mut [i32]) {
    for (position, key) in (first..).zip(keys) {
        let cursor = &mut cursors[key.wrapping_sub(least) as u32 as usize];
        out[*cursor as u32 as usize] = position;
        *cursor += 1;
    }
}

/// How often each of a few keys occurs among integers. `None` where no vector kernel takes them.
pub fn count_few<T: Real>(items: &[T], keys: &[i8]) -> Option<Vec<i32>> {
    const JOB: usize = 1 << 15;
    let groups = Some(keys.len().div_ceil(8)).filter(|groups| (1..=4).contains(groups))?;
    let mut parts = vec![[0; 8]; groups * items.len().div_ceil(JOB)];
    let work = |(): &mut (), (items, parts): (&[T], &mut [[i64; 8]])| {
        for (keys, part) in keys.chunks(8).zip(parts) {
            let keys = std::array::from_fn(|at| keys[at % keys.len()]);
            *part = avx512::count(items, keys).or_else(|| avx2::count(items, keys)).ok_or(())?;
        }
        Ok::<(), ()>(())
    };
    parallel::try_each(size_of_val(items) * groups / 64, items.chunks(JOB).zip(parts.chunks_mut(groups)), || (), work)
        .ok()?;
    Some(
        (0..keys.len())
            .map(|key| parts.iter().skip(key / 8).step_by(groups).map(|part| part[key % 8] as i32).sum())
            .collect(),
    )
}
