//! Takes a compiled loop over all positions, a block at a time.

use super::collect::Several;
use super::compiled::{Block, Loop};
use super::graph::{Graph, Id, Node};
use super::machine::Machine;
use crate::array::{Cast, Items, Kind, Store};
use crate::kernel::arithmetic::Side;
use crate::kernel::scratch::Scratch;
use crate::kernel::sweep::{Feed, Runs};
use crate::kernel::wide::Wide;
use crate::kernel::{compare, parallel};
use crate::scalar::Lane;
use bytemuck::{cast_slice, cast_slice_mut};
use smallvec::SmallVec;
use std::ops::{Range, RangeInclusive};

const BLOCK: usize = 512;
/// With shorter rows, a graph's copies of the repeated items cost less than starting each row does.
const WIDTHS: RangeInclusive<usize> = 8..=8192;

/// How an input's items reach the loop.
pub enum Supply<'a> {
    Node(Id),
    /// An item for each row of that width.
    Column(Cast<'a, f64>, usize),
    /// One row for all.
    Row(Cast<'a, f64>),
}

pub struct Pass<'g, 'a> {
    pub compiled: Loop,
    pub wide: Wide,
    pub graph: &'g Graph<'a>,
    pub supplies: &'g [Supply<'g>],
}

/// What one thread works with.
struct Worker<'g, 'a> {
    machine: Machine<'g, 'a>,
    /// A block of floats for each input, and then for each output.
    buffers: Scratch<f64>,
    stride: usize,
    is_fresh: bool,
}

type Outputs<'o> = Several<(Kind, &'o mut [u8])>;

/// Stretches of that size. A last few positions join the stretch before them.
fn stretches(range: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> + Send {
    let starts = (range.start..range.end - 3).step_by(size);
    starts.map(move |start| start..if start + size + 3 >= range.end { range.end } else { start + size })
}

/// The first `len` items of each output, which are taken off it.
fn split_off<'o>(outputs: &mut Outputs<'o>, len: usize) -> Outputs<'o> {
    outputs.iter_mut().map(|(kind, out)| (*kind, out.split_off_mut(..kind.bytes(len)).unwrap_or_default())).collect()
}

impl Pass<'_, '_> {
    /// The length of the rows, if any input has rows.
    fn width(&self) -> Option<Option<usize>> {
        let mut widths = self.supplies.iter().filter_map(|supply| match supply {
            Supply::Node(_) => None,
            Supply::Column(_, width) => Some(*width),
            Supply::Row(row) => Some(row.len()),
        });
        let first = widths.next();
        (first.is_none_or(|width| WIDTHS.contains(&width)) && widths.all(|width| Some(width) == first)).then_some(first)
    }

    pub fn run(&self, len: usize, stores: &mut [Store]) -> Option<()> {
        let width = self.width()?;
        // Each block of bits must start on a word.
        if len < 4 || width.is_some() && stores.iter().any(|store| store.kind() == Kind::Bits) {
            return None;
        }
        let is_copied =
            self.graph.nodes.iter().any(|node| !matches!(node, Node::Leaf(lane) if lane.kind() >= Kind::F64));
        let block = if is_copied { BLOCK } else { 4 * BLOCK }.next_multiple_of(width.unwrap_or(1));
        let is_ordered = self.graph.nodes.iter().any(|node| matches!(node, Node::Scan(..)));
        let own_time = len / 32 * self.compiled.steps.count_ones() as usize;
        let nanoseconds = if is_ordered { 0 } else { self.graph.nanoseconds(len) + own_time };
        let mut outputs: Outputs<'_> = stores.iter_mut().map(|store| (store.kind(), store.slots())).collect();
        let jobs = stretches(0..len, (len / 16).clamp(1, 32 * BLOCK).next_multiple_of(block));
        let jobs = jobs.map(|job| (split_off(&mut outputs, job.len()), job));
        let start = || {
            let stride = (block + 3).next_multiple_of(8) << u32::from(self.graph.has_complex());
            let buffers = Scratch::dirty(stride * (self.supplies.len() + self.compiled.outputs.len())).ok()?;
            Some(Worker { machine: Machine::new(self.graph, block + 3)?, buffers, stride, is_fresh: true })
        };
        let outcome = parallel::try_each(nanoseconds, jobs, start, |worker, (mut outputs, job)| {
            let worker = worker.as_mut().ok_or(())?;
            let each = |range: Range<usize>| self.block(worker, width, split_off(&mut outputs, range.len()), range);
            stretches(job, block).try_for_each(each).ok_or(())
        });
        outcome.ok()
    }

    fn block(
        &self,
        worker: &mut Worker<'_, '_>,
        width: Option<usize>,
        mut outputs: Outputs<'_>,
        range: Range<usize>,
    ) -> Option<()> {
        let (len, width) = (range.len(), width.unwrap_or(range.len()));
        worker.machine.advance(range.clone())?;
        let mut buffers = worker.buffers.chunks_mut(worker.stride);
        let mut inputs = SmallVec::<[Feed<'_>; 8]>::new();
        for (supply, buffer) in self.supplies.iter().zip(&mut buffers) {
            inputs.push(match supply {
                Supply::Column(items, _) => Feed::Column(&items[range.start / width..]),
                Supply::Row(row) => Feed::Row(row),
                &Supply::Node(node) => {
                    let lane = Some(worker.machine.lane(node))
                        .filter(|lane| is_as_foreseen(lane.kind(), self.graph.kind(node)))?;
                    let is_leaf = matches!(self.graph.nodes[usize::from(node)], Node::Leaf(_));
                    Feed::Rows(as_floats(lane, is_leaf && !worker.is_fresh, buffer))
                }
            });
        }
        worker.is_fresh = false;
        let mut buffers: Several<&mut [f64]> = buffers.collect();
        let mut targets: Several<&mut [f64]> = Several::new();
        for ((kind, out), buffer) in outputs.iter_mut().zip(&mut buffers) {
            targets.push(if *kind == Kind::Bits { buffer } else { cast_slice_mut(out) });
        }
        let runs = Runs { wide: self.wide, rows: len / width, width, inputs: &inputs, outputs: &mut targets };
        let is_right = (self.compiled.run)(Block { runs, tolerance: self.graph.settings.tolerance() });
        drop(targets);
        for ((_, out), buffer) in outputs.into_iter().zip(buffers).filter(|((kind, _), _)| *kind == Kind::Bits) {
            compare::equal::<i64>(Side::Each(cast_slice(&buffer[..len])), Side::All(0), u64::MAX, cast_slice_mut(out));
        }
        is_right.then_some(())
    }
}

/// Whether a block has the type that the loop was tested for. Among narrow integers, any will do.
fn is_as_foreseen(kind: Kind, foreseen: Kind) -> bool {
    kind == foreseen || kind < Kind::I64 && (Kind::I8..=Kind::I64).contains(&foreseen)
}

/// The floats of the items: where they lie, or in the buffer. `is_filled` says that one value is there already.
#[inline]
fn as_floats<'b>(lane: Lane<'b>, is_filled: bool, buffer: &'b mut [f64]) -> &'b [f64] {
    if !lane.is_one() && lane.kind() >= Kind::F64 && lane.bytes().len() > lane.kind().size() {
        return cast_slice(lane.bytes());
    }
    match lane.items() {
        None | Some(Items::Complex(_)) if is_filled => {}
        None => buffer.fill(lane.value()),
        Some(Items::Complex(one)) => cast_slice_mut(buffer).fill(one[0]),
        Some(items) => items.cast_to(&mut buffer[..items.len()]),
    }
    buffer
}
