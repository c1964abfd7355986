//! A scalar function on whole flat arrays: one look at the types, one result, and threads if it is long.

use super::method::{Method, Op, Task, Way};
use super::{Binary, Lane, Unary};
use crate::array::{Array, Items, Kind, Store};
use crate::context::settings::Settings;
use crate::error::Result;
use crate::kernel::memory::{Aligned, freeze};
use crate::kernel::short::SHORT;
use crate::kernel::simd::ones;
use crate::kernel::{bytes, copy, parallel};
use std::mem::MaybeUninit;
use std::ops::Range;

/// Items that a thread takes at a time. A method that fails also stops within so many.
pub const JOB: usize = 1 << 13;

/// Whether the items of a result belong to one array, so that one of them may make floats of all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Neighbours {
    ShareType,
    StandApart,
}

/// Writes one stretch of a result, and says whether the method has worked.
type Job<'a> = &'a (dyn Fn(Method, Range<usize>, &mut [u8]) -> bool + Sync);

impl Neighbours {
    #[inline]
    fn allow(self, method: Method) -> bool {
        self == Neighbours::ShareType || !method.rounds_neighbours()
    }
}

impl<'a> Task<'a> {
    /// The `len` results. `None` leaves the work, and any error, to each item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn collect(&self, len: usize, neighbours: Neighbours) -> Result<Option<Store>> {
        if len <= SHORT
            && let Some(store) = self.on_few(len)
        {
            return Ok(Some(store));
        }
        let Some(method) = self.method() else { return Ok(None) };
        if len > JOB || len > 512 && !matches!(method.way, Way::Kernel(_)) {
            return self.collect_in_jobs(method, len, neighbours);
        }
        let mut store = Store::dirty(method.result, len)?;
        if self.run(method, len, store.slots(), &Settings::current()) {
            return Ok(Some(store));
        }
        drop(store);
        self.collect_after(method, len, neighbours)
    }

    /// [`Self::collect`], compiled once for all its other callers.
    #[inline(never)]
    pub fn results(&self, len: usize, neighbours: Neighbours) -> Result<Option<Store>> {
        self.collect(len, neighbours)
    }

    #[inline(never)]
    fn collect_after(&self, mut method: Method, len: usize, neighbours: Neighbours) -> Result<Option<Store>> {
        while let Some(next) = self.retry(method).filter(|&next| neighbours.allow(next)) {
            let mut store = Store::dirty(next.result, len)?;
            if self.run(next, len, store.slots(), &Settings::current()) {
                return Ok(Some(store));
            }
            method = next;
        }
        Ok(None)
    }

    /// A slow function of bytes runs once for each different one.
    fn by_table(&self, len: usize, neighbours: Neighbours) -> Result<Option<Store>> {
        let many = if self.left.is_one() { &self.right } else { &self.left };
        let mut distinct = Vec::<i8>::with_capacity(256);
        bytes::firsts(many.bytes(), &mut |start, marks| {
            distinct.extend(ones(marks).map(|at| many.bytes()[start + at] as i8))
        });
        let side = |lane: &Lane<'a>| if lane.is_one() { *lane } else { Lane::many(Items::I8(&distinct)) };
        let few = Task { op: self.op, left: side(&self.left), right: side(&self.right) };
        let Some(mut results) = few.results(distinct.len(), neighbours)? else { return Ok(None) };
        let mut table = [0u64; 256];
        distinct.iter().zip(results.slots::<u64>()).for_each(|(&key, result)| table[usize::from(key as u8)] = *result);
        let mut store = Store::dirty(results.kind(), len)?;
        copy::convert(many.bytes(), store.slots::<u64>(), |_, key| table[usize::from(key)]);
        Ok(Some(store))
    }

    /// The integers on the one side that has many, if they fit in bytes.
    fn as_bytes(&self) -> Result<Option<Store>> {
        let ((Some(many), None) | (None, Some(many))) = (self.left.items(), self.right.items()) else {
            return Ok(None);
        };
        let fits = many.range().is_some_and(|(least, greatest)| Kind::of_range(least, greatest) <= Kind::I8);
        Ok(fits.then(|| Store::converted(many, Kind::I8)).transpose()?)
    }

    #[inline(never)]
    fn collect_in_jobs(&self, first: Method, len: usize, neighbours: Neighbours) -> Result<Option<Store>> {
        let has_bytes = |many: &Lane<'_>, one: &Lane<'_>| !many.is_one() && many.kind() == Kind::I8 && one.is_one();
        if first.way == Way::Alike && (has_bytes(&self.left, &self.right) || has_bytes(&self.right, &self.left)) {
            return self.by_table(len, neighbours);
        }
        if first.way == Way::Alike
            && let Some(bytes) = self.as_bytes()?
        {
            let side = |lane: Lane<'a>| if lane.is_one() { lane } else { Lane::many(bytes.items()) };
            return Task { op: self.op, left: side(self.left), right: side(self.right) }.by_table(len, neighbours);
        }
        let settings = Settings::current();
        self.try_methods(Some(first), len, neighbours, &|method, range, out| {
            self.slice(range.clone()).run(method, range.len(), out, &settings)
        })
    }

    /// Tries one method after another, until `job` has written every stretch of a result.
    pub(super) fn try_methods(
        &self,
        first: Option<Method>,
        len: usize,
        neighbours: Neighbours,
        job: Job<'_>,
    ) -> Result<Option<Store>> {
        let mut next = first;
        while let Some(method) = next.filter(|&method| neighbours.allow(method)) {
            let mut store = Store::dirty(method.result, len)?;
            let size = job_size(method);
            let jobs = store.slots::<u8>().chunks_mut(method.result.bytes(size)).enumerate();
            let work = |(at, out): (usize, &mut [u8])| job(method, at * size..len.min((at + 1) * size), out);
            if parallel::all(self.nanoseconds(method, len), jobs, work) {
                return Ok(Some(store));
            }
            next = self.retry(method);
        }
        Ok(None)
    }

    /// Roughly the time for `len` items.
    fn nanoseconds(&self, method: Method, len: usize) -> usize {
        let read = |lane: Lane<'_>| if lane.is_one() { 0 } else { lane.kind().width() };
        let computed = match (method.way, self.op) {
            (Way::Alike | Way::Mixed, _) => 3000,
            (_, Op::Unary(Unary::Exponential | Unary::NaturalLogarithm)) => 600,
            (_, Op::Binary(Binary::Power | Binary::Circular | Binary::Logarithm)) => 1000,
            (_, Op::Binary(Binary::Divide | Binary::Residue) | Op::Unary(Unary::Floor | Unary::Ceiling)) => 100,
            _ => 0,
        };
        (len / 1000).saturating_mul(2 * (read(self.left) + read(self.right) + method.result.width()) + computed)
    }
}

/// Narrow items make for longer jobs.
fn job_size(method: Method) -> usize {
    match method.way {
        Way::Kernel(work) if work.width() < 32 => JOB * 32 / work.width(),
        _ => JOB,
    }
}

/// Which argument of a scalar function is given up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Given {
    Left,
    Right,
}

impl Binary {
    /// Writes the result over `given`, which has its shape, if nothing shares that and it has the result's type.
    /// Returns the stretches that are left as they were, or `None` if it did not start.
    pub(super) fn in_place(self, given: &mut Array, side: Given, other: &Array) -> Option<Vec<Range<usize>>> {
        /// Words of the argument that are set aside at a time, as the kernel overwrites them.
        const SAVED: usize = 1024;
        fn task<'a>(op: Binary, side: Given, given: Items<'a>, other: Lane<'a>) -> Task<'a> {
            let given = Lane::many(given);
            if side == Given::Left { Task::binary(op, given, other) } else { Task::binary(op, other, given) }
        }
        let (kind, len, other) = (given.kind(), given.len(), Lane::of_array(other));
        let whole = task(self, side, given.items(), other);
        let suits = |method: &Method| method.way == Way::Kernel(kind) && method.result == kind && kind != Kind::Bits;
        let method = whole.method().filter(suits)?;
        let (nanoseconds, size, settings) = (whole.nanoseconds(method, len), job_size(method), Settings::current());
        let mut undone: Vec<Range<usize>> = (0..len).step_by(size).map(|start| start..len.min(start + size)).collect();
        let jobs = given.sole_store()?.slots::<u8>().chunks_mut(kind.bytes(size)).zip(&mut undone);
        parallel::all(nanoseconds, jobs, |(bytes, undone)| {
            let mut saved = Aligned([MaybeUninit::<u64>::uninit(); SAVED]);
            let saved = freeze(&mut saved.0);
            for out in bytes.chunks_mut(8 * SAVED) {
                let count = out.len() / kind.bytes(1);
                bytemuck::cast_slice_mut(saved)[..out.len()].copy_from_slice(out);
                let items = Items::in_words(kind, saved, count);
                let part = task(self, side, items, other.slice(undone.start..undone.start + count));
                if !part.run(method, count, out, &settings) {
                    items.write_same(out);
                    return false;
                }
                undone.start += count;
            }
            true
        });
        undone.retain(|range| !range.is_empty());
        Some(undone)
    }
}
