//! The sinks that make arrays of a graph's items: all of them, or those that a mask picks.

use super::graph::{BLOCK, Graph, Id, JOB};
use super::machine::{Machine, Sink, Stop};
use crate::Array;
use crate::array::{Element, Items, Kind, Store, count, typed};
use crate::kernel::bits::Bits;
use crate::kernel::scratch::Scratch;
use crate::kernel::simd::Stream;
use crate::kernel::{cast, compress, parallel};
use crate::scalar::slots;
use smallvec::SmallVec;
use std::ops::Range;

/// One for each result of a pass.
pub type Several<T> = SmallVec<[T; 4]>;

/// Makes a block's output from the machine and a buffer with a word for each position.
pub type Stage<'s> = &'s (dyn for<'m> Fn(&'m mut Machine, Range<usize>, &'m mut [u64]) -> Option<Items<'m>> + Sync);

/// How positions go through a [`Stage`].
pub struct Flow<'s> {
    pub positions: usize,
    pub block: usize,
    /// The positions of the graph that stand behind each of these.
    pub depth: usize,
    /// The positions that give an item, if not all do.
    pub mask: Option<Bits<'s>>,
    pub stage: Stage<'s>,
}

pub fn blocks(range: Range<usize>, block: usize) -> impl Iterator<Item = Range<usize>> + Send {
    range.clone().step_by(block).map(move |start| start..range.end.min(start + block))
}

impl Graph<'_> {
    /// The last node's items, as an array of this shape.
    pub fn collect(&self, shape: &[usize]) -> Option<Array> {
        Some(Array::new(shape, self.collect_all(&[self.last()], count(shape).ok()?)?.pop()?))
    }

    /// The `len` items of each of these nodes, from one pass. They are in order, and end with the last.
    pub fn collect_all(&self, nodes: &[Id], len: usize) -> Option<Several<Store>> {
        if let Some(shared) = self.with_carries(len) {
            return shared.collect_all(nodes, len);
        }
        let block = self.block().min(len);
        let nanoseconds = self.nanoseconds(len);
        let mut machine = Machine::new(self, Some(block).filter(|&block| block > 0)?)?;
        let mut kinds: Several<Kind> = nodes.iter().map(|&node| self.kind(node)).collect();
        // A first look finds the types. A wrong guess costs a short result little, so a few items will do for it, and none
        // for integers that are foreseen.
        let is_short = (BLOCK + 1..=2 * JOB).contains(&len);
        if !is_short || !kinds.iter().all(|kind| (Kind::I8..=Kind::I64).contains(kind)) {
            let first = machine.run(0..if is_short { 64 } else { block })?;
            match nodes {
                [_] if first.len() == len => return Some(Several::from_iter([Store::copy_of(first).ok()?])),
                [_] if first.kind().bytes(len) >= Stream::WORTHWHILE => {
                    let flow = Flow {
                        positions: len,
                        block,
                        depth: 1,
                        mask: None,
                        stage: &|machine, range, _| machine.run(range),
                    };
                    return Some(Several::from_iter([self.gather(&flow)?]));
                }
                _ => kinds.iter_mut().zip(nodes).for_each(|(kind, &node)| *kind = machine.lane(node).kind()),
            }
        }
        loop {
            let mut stores = Several::new();
            for &kind in &kinds {
                stores.push(Store::dirty(kind, len).ok()?);
            }
            let mut sinks: Several<Sink<'_>> = (nodes.iter().zip(&mut stores))
                .map(|(&node, store)| Sink { node, kind: store.kind(), out: store.slots() })
                .collect();
            let outcome = match parallel::threads_for(nanoseconds) {
                1 => self.write(&mut machine, 0..len, block, &mut sinks),
                _ => self.write_in_threads(len, block, &mut sinks),
            };
            drop(sinks);
            match outcome {
                Ok(()) => return Some(stores),
                Err(Stop::Widen(node, wider)) => kinds[nodes.iter().position(|&own| own == node)?] = wider,
                Err(Stop::Unfit) => return None,
            }
        }
    }

    fn write(
        &self,
        machine: &mut Machine,
        job: Range<usize>,
        block: usize,
        sinks: &mut [Sink<'_>],
    ) -> Result<(), Stop> {
        // Each block of bits must start on a word.
        match sinks.iter().any(|sink| sink.kind == Kind::Bits) {
            true => blocks(job, block).try_for_each(|range| machine.run_into(range, sinks)),
            false => self.blocks_between_joins(job, block).try_for_each(|range| machine.run_into(range, sinks)),
        }
    }

    fn write_in_threads(&self, len: usize, block: usize, sinks: &mut [Sink<'_>]) -> Result<(), Stop> {
        // A scan has a carry for each whole job. Other graphs are shared more evenly in smaller ones.
        let size = if self.carries.is_empty() { (len / 16).min(JOB).next_multiple_of(block).max(block) } else { JOB };
        let jobs = blocks(0..len, size).map(|job| {
            let mut parts = Several::new();
            for Sink { node, kind, out } in sinks.iter_mut() {
                let out = out.split_off_mut(..kind.bytes(job.len())).unwrap_or_default();
                parts.push(Sink { node: *node, kind: *kind, out });
            }
            (job, parts)
        });
        parallel::try_each(
            self.nanoseconds(len),
            jobs,
            || Machine::new(self, block),
            |machine, (job, mut sinks)| {
                let machine = machine.as_mut().ok_or(Stop::Unfit)?;
                self.write(machine, job, block, &mut sinks)
            },
        )
    }

    /// The last node's items where `mask` is set.
    pub fn collect_where(&self, mask: Bits<'_>) -> Option<Array> {
        let stage: Stage<'_> = &|machine, range, out| keep(mask.slice(range.clone()), machine.run(range)?, out);
        let flow = Flow { positions: mask.len(), block: self.block(), depth: 1, mask: Some(mask), stage };
        self.gather(&flow).map(Array::vector)
    }

    pub(super) fn gather(&self, flow: &Flow<'_>) -> Option<Store> {
        if flow.depth == 1
            && let Some(shared) = self.with_carries(flow.positions)
        {
            return shared.gather(flow);
        }
        let stage = flow.stage;
        let block = flow.block.min(flow.positions);
        let start = || Some((Machine::new(self, block * flow.depth)?, Scratch::dirty(2 * block).ok()?));
        let outputs = |range: Range<usize>| flow.mask.map_or(range.len(), |mask| mask.slice(range).count_ones());
        let mut kind =
            start().and_then(|(mut machine, mut out)| Some(stage(&mut machine, 0..block, &mut out)?.kind()))?;
        // Compressed bits would not start on words.
        kind = if flow.mask.is_some() { kind.max(Kind::I8) } else { kind };
        let len = outputs(0..flow.positions);
        let job = (JOB / flow.depth).next_multiple_of(block);
        loop {
            let bytes = |items: usize| kind.bytes(items);
            let mut store = Store::dirty(kind, len).ok()?;
            let outcome = {
                let mut rest = store.slots::<u8>();
                let jobs =
                    blocks(0..flow.positions, job).map(|job| (rest.split_off_mut(..bytes(outputs(job.clone()))), job));
                let nanoseconds = self.nanoseconds(flow.positions * flow.depth);
                parallel::try_each(nanoseconds, jobs, start, |state, (out, job)| {
                    let (Some((machine, buffer)), Some(out)) = (state, out) else { return Err(Stop::Unfit) };
                    let mut out = Stream::new(out);
                    for range in blocks(job, block) {
                        let items = stage(machine, range, buffer).ok_or(Stop::Unfit)?;
                        if items.kind() > kind {
                            return Err(Stop::Widen(self.last(), items.kind()));
                        }
                        let written =
                            match items.bytes().filter(|_| items.kind() == kind && bytes(len) >= Stream::WORTHWHILE) {
                                Some(bytes) => out.write(bytes),
                                None => out.take(bytes(items.len())).map(|out| items.write_as(kind, out)),
                            };
                        written.ok_or(Stop::Unfit)?;
                    }
                    Ok(())
                })
            };
            match outcome {
                Ok(()) => return Some(store),
                Err(Stop::Widen(_, wider)) => kind = wider,
                Err(Stop::Unfit) => return None,
            }
        }
    }
}

/// The items where `mask` is set. `buffer` has two words for each item.
pub fn keep<'b>(mask: Bits<'_>, items: Items<'_>, buffer: &'b mut [u64]) -> Option<Items<'b>> {
    fn flat<'b, T: Element>(mask: Bits<'_>, items: &[T], out: &'b mut [u64]) -> Items<'b> {
        // Slots to spare let the kernel use whole vectors to the end.
        let out = slots::<T>(out, items.len());
        compress::compress_bytes(mask, bytemuck::cast_slice(items), size_of::<T>(), bytemuck::cast_slice_mut(out));
        T::view(&out[..mask.count_ones()])
    }
    typed!(Items, items,
        elements(items) => Some(flat(mask, items, buffer)),
        Items::Bits(bits) => {
            let (out, spare) = buffer.split_at_mut(bits.len());
            let bytes = slots::<i8>(spare, bits.len());
            cast::unpack(bits, bytes);
            Some(flat(mask, bytes, out))
        }
        Items::Nested(_) => None,
    )
}
