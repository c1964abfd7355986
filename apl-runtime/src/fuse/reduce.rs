//! The sinks that reduce a graph's items as they are made.
//!
//! - Along the last axis, with long rows: a kernel for each block, and the partial results in order.
//! - With short rows: a block of whole rows gives a block of results.
//! - Along another axis: rows are folded into a running row.

use super::collect::{Flow, Stage, blocks, keep};
use super::fold::Fold;
use super::graph::{BLOCK, Graph, Id, JOB, Node};
use super::machine::Machine;
use crate::array::{Around, Array, Items, Kind, Num, Store, without_axis};
use crate::kernel::scratch::Scratch;
use crate::kernel::{matrix, memory, parallel, reduce};
use crate::scalar::Binary;
use std::ops::Range;

/// A shorter row does not make up for a run of the machine, so several share a block.
const SHARED_ROW: usize = 256;

/// Reduces each row of `width` items into `out`. Bits become bytes, as a block of them would not start on a word.
fn reduce_short_rows<'o>(op: Binary, items: Items<'_>, width: usize, out: &'o mut [u64]) -> Option<Items<'o>> {
    let totals = op.reduce_axis(items, Around { before: items.len() / width, length: width, after: 1 }).ok()??;
    let kind = totals.kind().max(Kind::I8);
    totals.items().write_as(kind, bytemuck::cast_slice_mut(out));
    Some(Items::in_words(kind, out, totals.len()))
}

impl Graph<'_> {
    /// Reduces the last node's items, seen in `shape`, along an axis. `op` [`Binary::regroups`].
    /// For a vector, `mask` may name a node whose bits pick the items.
    pub fn reduce(&self, op: Binary, shape: &[usize], axis: usize, mask: Option<Id>) -> Option<Array> {
        if !self.kind(self.last()).is_real() {
            return None;
        }
        if let (&[len @ 2..=BLOCK], None) = (shape, mask) {
            return op.reduce_items(Machine::new(self, len)?.run(0..len)?).map(Array::number);
        }
        if let (Binary::Add, [_], None, Some((left, right))) = (op, shape, mask, self.as_float_terms()) {
            return Some(reduce::long_sum(left, right)).filter(|sum| sum.is_finite()).map(Array::float);
        }
        if let [len] = *shape
            && let Some(shared) = self.with_carries(len)
        {
            return shared.reduce(op, shape, axis, mask);
        }
        let around = Around::new(shape, axis);
        let result = without_axis(shape, axis);
        let store = match around {
            _ if around.length < 2 || shape.contains(&0) => return None,
            Around { after: 1, length: width, before: rows } if width < SHARED_ROW && mask.is_none() => {
                let stage: Stage<'_> = &|machine, range, out| {
                    reduce_short_rows(op, machine.run(range.start * width..range.end * width)?, width, out)
                };
                self.gather(&Flow { positions: rows, block: 2 * BLOCK / width, depth: width, mask: None, stage })?
            }
            Around { after: 1, .. } => self.reduce_long_rows(op, around, mask)?,
            _ => self.reduce_columns(op, around)?,
        };
        let result = Array::new(&result, store);
        if matches!(op, Binary::And | Binary::Or)
            && result.rank() > 0
            && let Ok(Some(bits)) = result.as_bits()
        {
            return Some(bits.into_owned());
        }
        Some(result)
    }

    fn reduce_long_rows(&self, op: Binary, around: Around, mask: Option<Id>) -> Option<Store> {
        let Around { before: rows, length: width, .. } = around;
        let block = self.block().min(width);
        let stretches = width.div_ceil(JOB);
        let join = |total: Option<Num>, part: Num| total.map_or(Some(part), |total| op.combine(total, part));
        // Several rows share a job, so that what they all read is still in the cache.
        let group = (JOB / width).max(8).min(rows);
        // What short rows share stays there anyway, so they are read straight through.
        let turn = if width <= 4 * BLOCK { width } else { block };
        let mut parts = memory::filled(rows.checked_mul(stretches)?, None).ok()?;
        let jobs = parts.chunks_mut(rows).zip(blocks(0..width, JOB)).flat_map(|(parts, stretch)| {
            parts.chunks_mut(group).enumerate().map(move |(at, parts)| (at * group, stretch.clone(), parts))
        });
        let start =
            || Some((Machine::new(self, block)?, Scratch::dirty(if mask.is_some() { 2 * block } else { 0 }).ok()?));
        let work = |state: &mut Option<(Machine, Scratch<u64>)>,
                    (first, stretch, parts): (usize, Range<usize>, &mut [Option<Num>])| {
            let (machine, buffer) = state.as_mut()?;
            machine.revisits_tiles = parts.len() >= 4 && turn == block;
            for turn in blocks(stretch, turn) {
                for (row, part) in (first..).zip(parts.iter_mut()) {
                    for columns in blocks(turn.clone(), block) {
                        let range = row * width + columns.start..row * width + columns.end;
                        if op == Binary::Add && mask.is_none() {
                            *part = Some(join(*part, machine.sum(range)?)?);
                            continue;
                        }
                        machine.run(range)?;
                        let items = match (machine.items(self.last())?, mask.map(|mask| machine.items(mask))) {
                            (items, None) => items,
                            (items, Some(Some(Items::Bits(mask)))) => keep(mask, items, buffer)?,
                            _ => return None,
                        };
                        if items.len() > 0 {
                            *part = Some(join(*part, op.reduce_items(items)?)?);
                        }
                    }
                }
            }
            Some(())
        };
        parallel::try_each(self.nanoseconds(rows * width), jobs, start, |state, job| work(state, job).ok_or(()))
            .ok()?;
        let mut totals = Store::with_capacity(Kind::Bits, rows).ok()?;
        for row in 0..rows {
            let total =
                parts[row..].iter().step_by(rows).flatten().try_fold(None, |total, &part| join(total, part).map(Some));
            totals.push(Array::number(total??)).ok()?;
        }
        Some(totals)
    }

    /// If the graph is the product of floats as they lie. Those need no blocks, which cost a little.
    fn as_float_terms(&self) -> Option<(&[f64], &[f64])> {
        let floats = |id: Id| self.nodes[usize::from(id)].floats();
        match self.nodes[..] {
            [_, Node::Binary(Binary::Multiply, left, right)] | [_, _, Node::Binary(Binary::Multiply, left, right)] => {
                Some((floats(left)?, floats(right)?))
            }
            _ => None,
        }
    }

    /// If the graph is rows of floats as they lie, perhaps each times a float: those weights, and the rows.
    fn as_weighted_rows(&self, width: usize) -> Option<(Option<&[f64]>, &[f64])> {
        match self.nodes[..] {
            [leaf] => Some((None, leaf.floats()?)),
            [Node::Repeated(Items::F64(weights), run), leaf, Node::Binary(Binary::Multiply, 0, 1)] if run == width => {
                Some((Some(weights), leaf.floats()?))
            }
            _ => None,
        }
    }

    fn reduce_columns(&self, op: Binary, around: Around) -> Option<Store> {
        if op == Binary::Add
            && around.before == 1
            && around.after >= 64
            && let Some((weights, items)) = self.as_weighted_rows(around.after)
        {
            return matrix::sum_rows(weights, items, around.after).map(Store::from);
        }
        let Around { before: planes, length: rows, after: width } = around;
        let strip = self.block().min(width);
        // Whole rows lie side by side, so a block can take several.
        // A long row on its own makes one number of a repeated item.
        let repeats = width >= 512 && self.nodes.iter().any(|node| matches!(node, Node::Repeated(..)));
        let rows_at_once = if strip == width && !repeats { (self.block() / width).min(rows) } else { 1 };
        let band = (4 * JOB / strip).max(rows / 64).next_multiple_of(rows_at_once);
        let strips = width.div_ceil(strip);
        let bands = rows.div_ceil(band);
        let mut parts = memory::collect((0..planes * strips * bands).map(|_| None::<Store>)).ok()?;
        let capacity = rows_at_once * strip;
        let start = || Some((Machine::new(self, capacity)?, Fold::new(op, capacity, self.settings)?));
        let work = |state: &mut Option<(Machine, Fold)>, (at, part): (usize, &mut Option<Store>)| {
            let (machine, fold) = state.as_mut()?;
            let plane = at / bands / strips;
            let left = at / bands % strips * strip;
            let top = at % bands * band;
            let columns = strip.min(width - left);
            fold.restart(op);
            for run in blocks(top..rows.min(top + band), rows_at_once) {
                let first = (plane * rows + run.start) * width + left;
                fold.absorb_rows(machine.run(first..first + run.len() * columns)?, columns)?;
            }
            *part = Some(Store::copy_of(fold.total()).ok()?);
            Some(())
        };
        let nanoseconds = self.nanoseconds(planes * rows * width);
        let jobs = parts.iter_mut().enumerate();
        parallel::try_each(nanoseconds, jobs, start, |state, job| work(state, job).ok_or(())).ok()?;
        let mut totals = Store::with_capacity(parts[0].as_ref()?.kind(), planes * width).ok()?;
        let mut fold = Fold::new(op, strip, self.settings)?;
        for bands in parts.chunks(bands) {
            fold.restart(op);
            bands.iter().flatten().try_for_each(|band| fold.absorb_rows(band.items(), band.len()))?;
            totals.extend(fold.total()).ok()?;
        }
        Some(totals)
    }
}
