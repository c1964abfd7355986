//! The sinks that reduce a graph's items as they are made.
//!
//! - Along the last axis, with long rows: a kernel for each block, and the partial results in order.
//! - With short rows: a block of whole rows gives a block of results.
//! - Along another axis: rows are folded into a running row.

use super::apply::{Lane, slots};
use super::collect::{Flow, Stage, blocks, keep};
use super::fold::Fold;
use super::graph::{BLOCK, Graph, Id, JOB, Node};
use super::machine::Machine;
use crate::array::{Around, Element, Items, Store, typed, without_axis};
use crate::kernel::number::Real;
use crate::kernel::{matrix, memory, parallel, reduce};
use crate::scalar::{Binary, Num};
use crate::{Array, Settings};
use std::ops::Range;

/// Rows below this length are short.
const SHORT_ROW: usize = 64;

/// Reduces at least one real number with a function that [`Binary::regroups`].
#[inline]
pub fn reduce_items(op: Binary, items: Items<'_>, settings: &Settings) -> Option<Num> {
    fn extreme<T: Real>(op: Binary, items: &[T]) -> T {
        if op == Binary::Maximum { reduce::greatest(items) } else { reduce::least(items) }
    }
    match (op, items) {
        (Binary::Add, Items::F64(floats)) => {
            Some(reduce::sum_floats(floats)).filter(|sum| sum.is_finite()).map(Num::Float)
        }
        (Binary::Add, Items::Bits(bits)) => Some(Num::Int(bits.count_ones() as i64)),
        (Binary::Maximum | Binary::Or, Items::Bits(bits)) => Some(Num::Int(bits.position(true).is_some().into())),
        (_, Items::Bits(bits)) => Some(Num::Int(bits.position(false).is_none().into())),
        (Binary::Add, _) => {
            typed!(Items, items, integers(items) => reduce::sum_integers(items).try_into().ok().map(Num::Int), _ => None)
        }
        (Binary::Maximum | Binary::Minimum, Items::F64(floats)) => Some(Num::Float(extreme(op, floats))),
        (Binary::Maximum | Binary::Minimum, _) => {
            typed!(Items, items, integers(items) => Some(Num::Int(extreme(op, items).to_i64())), _ => None)
        }

        _ => match items.range()? {
            (least @ 0.., greatest @ ..=1) => Some(Num::Int(if op == Binary::And { least } else { greatest })),
            _ => {
                (1..items.len()).try_fold(items.number(0)?, |total, at| combine(op, total, items.number(at)?, settings))
            }
        },
    }
}

/// Joins two partial results, unless integers overflow.
pub fn combine(op: Binary, left: Num, right: Num, settings: &Settings) -> Option<Num> {
    match (left, right, op.on_numbers(left, right, settings)?) {
        (Num::Int(_), Num::Int(_), Num::Float(_)) => None,
        (_, _, result) => Some(result),
    }
}

/// Reduces each row of `width` items into `out`.
fn reduce_short_rows<'o>(
    op: Binary,
    items: Items<'_>,
    width: usize,
    out: &'o mut [u64],
    settings: &Settings,
) -> Option<Items<'o>> {
    #[inline(always)]
    fn rows<'o, T: Real, U: Real + Element>(
        items: &[T],
        width: usize,
        out: &'o mut [u64],
        op: impl Fn(U, U) -> U,
    ) -> &'o [U] {
        let out = slots::<U>(out, items.len() / width);
        for (slot, row) in out.iter_mut().zip(items.chunks_exact(width)) {
            *slot = row.iter().map(|&item| U::cast(item)).reduce(&op).unwrap_or_default();
        }
        out
    }
    let len = items.len() / width;
    match (op, items) {
        (Binary::Add, Items::F64(floats)) => {
            let sums = rows(floats, width, out, |sum: f64, item| item + sum);
            reduce::all_finite(sums).then_some(Items::F64(sums))
        }
        (Binary::Add, Items::I8(narrow)) => Some(Items::I16(rows(narrow, width, out, i16::wrapping_add))),
        (Binary::Add, Items::I16(narrow)) => Some(Items::I32(rows(narrow, width, out, i32::wrapping_add))),
        (Binary::Add, Items::I32(narrow)) => Some(Items::I64(rows(narrow, width, out, i64::wrapping_add))),
        (Binary::Maximum | Binary::Minimum, _) if !matches!(items, Items::Bits(_)) => typed!(Items, items,
            reals(items) => {
                fn extremes<'o, T: Real + Element>(op: Binary, items: &[T], width: usize, out: &'o mut [u64]) -> Items<'o> {
                    T::view(if op == Binary::Maximum { rows(items, width, out, T::greater) } else { rows(items, width, out, T::lesser) })
                }
                Some(extremes(op, items, width, out))
            },
            _ => None,
        ),
        (_, Items::Bits(bits)) => {
            let (out, row) = (slots::<i8>(out, len), crate::kernel::bits::low_bits(width));
            for (at, slot) in out.iter_mut().enumerate() {
                let ones = bits.window(at * width) & row;
                *slot = match op {
                    Binary::Add => ones.count_ones() as i8,
                    Binary::Maximum | Binary::Or => (ones != 0).into(),
                    _ => (ones == row).into(),
                };
            }
            Some(Items::I8(out))
        }
        _ => {
            let out = slots::<i64>(out, len);
            for (at, slot) in out.iter_mut().enumerate() {
                let Num::Int(total) = reduce_items(op, items.slice(at * width..(at + 1) * width), settings)? else {
                    return None;
                };
                *slot = total;
            }
            Some(Items::I64(out))
        }
    }
}

impl Graph<'_> {
    /// Reduces the last node's items, seen in `shape`, along an axis. `op` [`Binary::regroups`].
    /// For a vector, `mask` may name a node whose bits pick the items.
    pub fn reduce(&self, op: Binary, shape: &[usize], axis: usize, mask: Option<Id>) -> Option<Array> {
        if let (&[len @ 2..=BLOCK], None) = (shape, mask) {
            return reduce_items(op, Machine::new(self, len)?.run(0..len)?, &self.settings).map(Array::number);
        }
        if let (Binary::Add, [_], None, Some((left, right))) = (op, shape, mask, self.as_float_terms()) {
            return Some(reduce::long_sum(left, right)).filter(|sum| sum.is_finite()).map(Array::float);
        }
        if let [len] = *shape
            && let Some(shared) = self.with_carries(len)
        {
            return shared.reduce(op, shape, axis, mask);
        }
        let (around, result) = (Around::new(shape, axis), without_axis(shape, axis));
        let store = match around {
            _ if around.length < 2 || shape.contains(&0) => return None,
            Around { after: 1, length: width, before: rows } if width < SHORT_ROW && mask.is_none() => {
                let stage: Stage<'_> = &|machine, range, out| {
                    reduce_short_rows(
                        op,
                        machine.run(range.start * width..range.end * width)?,
                        width,
                        out,
                        &self.settings,
                    )
                };
                self.gather(&Flow { positions: rows, block: 2 * BLOCK / width, depth: width, mask: None, stage })?
            }
            Around { after: 1, .. } => self.reduce_long_rows(op, around, mask)?,
            _ => self.reduce_columns(op, around)?,
        };
        let boolean = matches!(op, Binary::And | Binary::Or);
        let result = Array::new(&result, store);
        Some(
            if boolean
                && result.rank() > 0
                && let Ok(Some(bits)) = result.as_bits()
            {
                bits.into_owned()
            } else {
                result
            },
        )
    }

    fn reduce_long_rows(&self, op: Binary, around: Around, mask: Option<Id>) -> Option<Store> {
        let Around { before: rows, length: width, .. } = around;
        let (block, stretches) = (self.block().min(width), width.div_ceil(JOB));
        let join =
            |total: Option<Num>, part: Num| total.map_or(Some(part), |total| combine(op, total, part, &self.settings));
        // Several rows share a job, so that what they all read is still in the cache.
        let group = (JOB / width).max(8).min(rows);
        // What short rows share stays there anyway, so they are read straight through.
        let turn = if width <= 4 * BLOCK { width } else { block };
        let mut parts = memory::filled(rows.checked_mul(stretches)?, None).ok()?;
        let jobs = parts.chunks_mut(rows).zip(blocks(0..width, JOB)).flat_map(|(parts, stretch)| {
            parts.chunks_mut(group).enumerate().map(move |(at, parts)| (at * group, stretch.clone(), parts))
        });
        let start = || Some((Machine::new(self, block)?, memory::scratch(if mask.is_some() { 2 * block } else { 0 })?));
        let work = |state: &mut Option<(Machine, Vec<u64>)>,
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
                            *part = Some(join(*part, reduce_items(op, items, &self.settings)?)?);
                        }
                    }
                }
            }
            Some(())
        };
        parallel::try_each(self.nanoseconds(rows * width), jobs, start, |state, job| work(state, job).ok_or(()))
            .ok()?;
        let mut totals = Store::with_capacity(crate::array::Kind::Bits, rows).ok()?;
        for row in 0..rows {
            let total =
                parts[row..].iter().step_by(rows).flatten().try_fold(None, |total, &part| join(total, part).map(Some));
            totals.push(Array::number(total??)).ok()?;
        }
        Some(totals)
    }

    /// If the graph is floats as they lie, or the product of two such. Those need no blocks, which cost a little.
    fn as_float_terms(&self) -> Option<(&[f64], Option<&[f64]>)> {
        let floats = |id: Id| {
            if let Node::Leaf(Lane::Many(Items::F64(items))) = self.nodes[usize::from(id)] { Some(items) } else { None }
        };
        match self.nodes[..] {
            [_] => Some((floats(0)?, None)),
            [_, Node::Binary(Binary::Multiply, left, right)] | [_, _, Node::Binary(Binary::Multiply, left, right)] => {
                Some((floats(left)?, Some(floats(right)?)))
            }
            _ => None,
        }
    }

    /// If the graph is rows of floats as they lie, perhaps each times a float: those weights, and the rows.
    fn as_weighted_rows(&self, width: usize) -> Option<(Option<&[f64]>, &[f64])> {
        match self.nodes[..] {
            [Node::Leaf(Lane::Many(Items::F64(items)))] => Some((None, items)),
            [
                Node::Repeated(Items::F64(weights), run),
                Node::Leaf(Lane::Many(Items::F64(items))),
                Node::Binary(Binary::Multiply, 0, 1),
            ] if run == width => Some((Some(weights), items)),
            _ => None,
        }
    }

    pub fn reduce_columns(&self, op: Binary, around: Around) -> Option<Store> {
        if op == Binary::Add
            && around.before == 1
            && around.after >= 64
            && let Some((weights, items)) = self.as_weighted_rows(around.after)
        {
            return matrix::sum_rows(weights, items, around.after).map(Store::F64);
        }
        let Around { before: planes, length: rows, after: width } = around;
        let strip = self.block().min(width);
        // Whole rows lie side by side, so a block can take several.
        // A long row on its own makes one number of a repeated item.
        let repeats = width >= 512 && self.nodes.iter().any(|node| matches!(node, Node::Repeated(..)));
        let rows_at_once = if strip == width && !repeats { (self.block() / width).min(rows) } else { 1 };
        let band = (4 * JOB / strip).max(rows / 64).next_multiple_of(rows_at_once);
        let (strips, bands) = (width.div_ceil(strip), rows.div_ceil(band));
        let mut parts = memory::collect((0..planes * strips * bands).map(|_| Store::default())).ok()?;
        let capacity = rows_at_once * strip;
        let start = || Some((Machine::new(self, capacity)?, Fold::new(op, capacity, self.settings)?));
        let work = |state: &mut Option<(Machine, Fold)>, (at, part): (usize, &mut Store)| {
            let (machine, fold) = state.as_mut()?;
            let (plane, left, top) = (at / bands / strips, at / bands % strips * strip, at % bands * band);
            let columns = strip.min(width - left);
            fold.restart(op);
            for run in blocks(top..rows.min(top + band), rows_at_once) {
                let first = (plane * rows + run.start) * width + left;
                fold.absorb_rows(machine.run(first..first + run.len() * columns)?, columns)?;
            }
            Store::copy_of(fold.total()).ok().map(|total| *part = total)
        };
        let (nanoseconds, jobs) = (self.nanoseconds(planes * rows * width), parts.iter_mut().enumerate());
        parallel::try_each(nanoseconds, jobs, start, |state, job| work(state, job).ok_or(())).ok()?;
        let (mut totals, mut fold) =
            (Store::with_capacity(parts[0].kind(), planes * width).ok()?, Fold::new(op, strip, self.settings)?);
        for bands in parts.chunks(bands) {
            fold.restart(op);
            bands.iter().try_for_each(|band| fold.absorb_rows(band.items(), band.len()))?;
            totals.extend(fold.total()).ok()?;
        }
        Some(totals)
    }
}
