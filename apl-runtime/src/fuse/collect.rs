//! The sinks that make an array of a graph's items: all of them, or those that a mask picks.

use super::graph::{Graph, Id, JOB};
use super::machine::Machine;
use crate::Array;
use crate::array::{Element, Items, Kind, Store, count, typed};
use crate::kernel::bits::Bits;
use crate::kernel::memory;
use crate::kernel::simd::Stream;
use crate::kernel::{cast, compress, parallel};
use crate::scalar::slots;
use std::ops::Range;

enum Stop {
    /// A block needs this wider type, so the result starts again.
    Widen(Kind),
    Unfit,
}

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
    /// Without one, the last node's items are the output.
    pub stage: Option<Stage<'s>>,
}

pub fn blocks(range: Range<usize>, block: usize) -> impl Iterator<Item = Range<usize>> + Send {
    range.clone().step_by(block).map(move |start| start..range.end.min(start + block))
}

impl Graph<'_> {
    /// The last node's items, as an array of this shape.
    pub fn collect(&self, shape: &[usize]) -> Option<Array> {
        let len = count(shape).ok().filter(|&len| len > 0)?;
        if len <= super::graph::BLOCK {
            return Some(Array::new(shape, Store::copy_of(Machine::new(self, len)?.run(0..len)?).ok()?));
        }
        Some(Array::new(
            shape,
            self.gather(&Flow { positions: len, block: self.block(), depth: 1, mask: None, stage: None })?,
        ))
    }

    /// The last node's items where `mask` is set.
    pub fn collect_where(&self, mask: Bits<'_>) -> Option<Array> {
        let stage: Stage<'_> = &|machine, range, out| keep(mask.slice(range.clone()), machine.run(range)?, out);
        let flow = Flow { positions: mask.len(), block: self.block(), depth: 1, mask: Some(mask), stage: Some(stage) };
        self.gather(&flow).map(Array::vector)
    }

    pub(super) fn gather(&self, flow: &Flow<'_>) -> Option<Store> {
        if flow.depth == 1
            && let Some(shared) = self.with_carries(flow.positions)
        {
            return shared.gather(flow);
        }
        let stage = flow.stage.unwrap_or(&|machine, range, _| machine.run(range));
        let block = flow.block.min(flow.positions);
        let start = || Some((Machine::new(self, block * flow.depth)?, memory::scratch(2 * block)?));
        let outputs = |range: Range<usize>| flow.mask.map_or(range.len(), |mask| mask.slice(range).count_ones());
        let mut kind =
            start().and_then(|(mut machine, mut out)| Some(stage(&mut machine, 0..block, &mut out)?.kind()))?;
        // Compressed bits would not start on words.
        kind = if flow.mask.is_some() { kind.max(Kind::I8) } else { kind };
        let (len, job) = (outputs(0..flow.positions), (JOB / flow.depth).next_multiple_of(block));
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
                    if flow.stage.is_none() && bytes(len) < Stream::WORTHWHILE {
                        return write_in_place(machine, blocks(job, block), kind, out, self.last());
                    }
                    let mut out = Stream::new(out);
                    for range in blocks(job, block) {
                        let items = stage(machine, range, buffer).ok_or(Stop::Unfit)?;
                        if items.kind() > kind {
                            return Err(Stop::Widen(items.kind()));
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
                Err(Stop::Widen(wider)) => kind = wider,
                Err(Stop::Unfit) => return None,
            }
        }
    }
}

/// Writes the blocks of the last node with no copy, as far as they have the type of the whole.
fn write_in_place(
    machine: &mut Machine,
    blocks: impl Iterator<Item = Range<usize>>,
    kind: Kind,
    mut out: &mut [u8],
    last: Id,
) -> Result<(), Stop> {
    for range in blocks {
        let slots = out.split_off_mut(..kind.bytes(range.len())).ok_or(Stop::Unfit)?;
        if !machine.run_into(range, kind, slots).ok_or(Stop::Unfit)? {
            match machine.items(last).ok_or(Stop::Unfit)? {
                items if items.kind() > kind => return Err(Stop::Widen(items.kind())),
                items => items.write_as(kind, slots),
            }
        }
    }
    Ok(())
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
