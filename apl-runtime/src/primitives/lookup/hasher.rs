//! Hashes of cells, under which any two that match are found together.

use super::Cells;
use crate::array::{Items, Nested, typed};
use crate::context::limits::descend;
use crate::context::settings;
use crate::kernel::hash::mix;
use crate::kernel::number::{Real, sort_key};
use crate::kernel::search::JOB;
use crate::kernel::{memory, parallel};
use crate::{Array, Result};

/// The widest sort of number at any depth.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leaves {
    Exact,
    Floats,
    Complex,
}

/// With the number of numbers and characters in all.
fn leaves(array: &Array) -> (Leaves, usize) {
    match array.items() {
        Items::F64(_) => (Leaves::Floats, array.len()),
        Items::Complex(_) => (Leaves::Complex, array.len()),
        Items::Nested(Nested::List(list)) => leaves(list.values),
        Items::Nested(Nested::Boxed(items)) => descend(|| {
            items
                .iter()
                .map(leaves)
                .fold((Leaves::Exact, 0usize), |all, item| (all.0.max(item.0), all.1.saturating_add(item.1)))
        }),
        _ => (Leaves::Exact, array.len()),
    }
}

pub struct Hasher {
    pub leaves: Leaves,
    pub tolerance: f64,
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
    pub fn new(known: Cells<'_>, queries: Cells<'_>) -> Self {
        let (own, numbers) = leaves(known.array);
        let (leaves, tolerance) = (own.max(leaves(queries.array).0), settings::tolerance());
        let reach = (tolerance / f64::EPSILON * if leaves == Leaves::Complex { 12.0 } else { 2.0 }) as i64 + 4;
        // Wider buckets for more numbers in a cell keep those near an edge few.
        let numbers = (numbers / known.count.max(1)).max(1);
        Hasher { leaves, tolerance, reach, bucket: (reach.ilog2() + 6 + numbers.ilog2()).min(48) }
    }

    /// Whether it would find these cells, under the settings of this moment.
    pub fn takes(&self, queries: Cells<'_>) -> bool {
        self.tolerance == settings::tolerance() && leaves(queries.array).0 <= self.leaves
    }

    pub fn hash_all(&self, cells: Cells<'_>) -> Result<Vec<(u64, u32)>> {
        let mut hashes = memory::filled(cells.count, (0, 0))?;
        parallel::each(cells.array.len() * 8, hashes.chunks_mut(JOB).enumerate(), |(job, slots)| {
            (job * JOB..).zip(slots).for_each(|(cell, slot)| *slot = self.hash(cells.get(cell), 0));
        });
        Ok(hashes)
    }

    /// The hash, and how many of its floats lie near an edge.
    pub fn hash(&self, items: Items<'_>, sides: u32) -> (u64, u32) {
        let mut digest = Digest { hash: 0, near_edges: 0, sides };
        self.absorb(items, &mut digest);
        (mix(digest.hash), digest.near_edges)
    }

    /// The hash depends on the items' values, not on how they are stored.
    fn absorb(&self, items: Items<'_>, digest: &mut Digest) {
        match items {
            Items::Latin(codes) => codes.iter().for_each(|&code| digest.add(!u64::from(code))),
            Items::Chars(codes) => codes.iter().for_each(|&code| digest.add(!u64::from(code))),
            Items::Nested(Nested::List(list)) => {
                for run in (0..list.len()).map(|at| list.range(at)) {
                    digest.add(run.len() as u64);
                    self.absorb(list.values.items().slice(run), digest);
                }
            }
            Items::Nested(Nested::Boxed(items)) => descend(|| {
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
