//! Steps on the windows of a stencil.
//!
//! In the padded array, one place of every window (a tap) is one run of items. Reducing the windows
//! combines those runs, and the positions that belong to no window are cut away at the end.

use super::Lifted;
use crate::Array;
use crate::array::{Along, Copier, Kind, Odometer, Shape, by_kind, joined, strides};
use crate::fuse::Step;
use crate::fuse::graph::{Graph, NODES, Node};
use crate::fuse::machine::WIDEST_WINDOW;
use crate::kernel::{memory, stencil::Stencil};
use crate::operate::Known;
use crate::primitives::{select::offset_of, take::padded_window};
use crate::scalar::{Binary, Lane};
use apl_glyphs::Op;
use std::ops::Range;

/// The item at one place of every window.
enum Tap<'a> {
    InPlace(Lane<'a>),
    /// Two vectors end to end, from that position on.
    Joined([&'a Array; 2], usize),
}

#[derive(Clone)]
pub struct Window<'a> {
    items: Array,
    /// What the steps so far have made of the fill item.
    padding: Array,
    sizes: &'a [usize],
    moves: &'a [usize],
    frame: &'a [usize],
    /// The shape that the steps so far have given the window.
    shape: Shape,
    /// A function of each item and its own weight, and whether the weight is the right argument.
    weights: Option<(Binary, Array, bool)>,
    /// The function that has reduced some axes away. Their work waits for the last.
    reducing: Option<Binary>,
}

impl<'a> Window<'a> {
    pub fn new(array: &Array, [sizes, moves, frame]: [&'a [usize]; 3]) -> Option<Self> {
        let items = Some(array).filter(|array| Node::accepts(array) && array.rank() > 0)?.shared().ok()?;
        let padding = array.fill().ok()?;
        Some(Window { items, padding, sizes, moves, frame, shape: sizes.into(), weights: None, reducing: None })
    }

    fn is_plain(&self) -> bool {
        self.weights.is_none() && self.reducing.is_none()
    }

    pub fn map(&self, change: impl Fn(&Array) -> Option<Array>) -> Option<Self> {
        let padding =
            change(&Array::repeated(&[2], Some(&self.padding).filter(|_| self.is_plain())?).ok()?)?.items().get(0);
        Some(Window { items: change(&self.items)?, padding, ..self.clone() })
    }

    fn padded(&self) -> Option<Array> {
        let corner: Vec<isize> = self.sizes.iter().map(|&size| -((size as isize - 1) / 2)).collect();
        let shape: Shape =
            (0..self.frame.len()).map(|axis| (self.frame[axis] - 1) * self.moves[axis] + self.sizes[axis]).collect();
        padded_window(&self.items, Some(&self.padding), &corner, &shape).ok()
    }

    /// All the taps of a matrix with long rows, by the kernel that needs no padded copy.
    fn combine_rows(&self, op: Binary) -> Option<Array> {
        let (&[height, width], &[_, columns]) = (self.sizes, self.items.shape()) else { return None };
        let is_long = columns * self.items.kind().size() >= 512 && columns >= 64;
        if !is_long || height % 2 == 0 || width % 2 == 0 || self.moves != [1, 1] {
            return None;
        }
        let weights = match &self.weights {
            Some((Binary::Multiply, weights, _)) => Some(weights),
            Some(_) => return None,
            None => None,
        };
        let widest = [&self.items, &self.padding].into_iter().chain(weights).map(Array::kind).max()?;
        let kinds = [Kind::I8, Kind::I16, Kind::I32, Kind::I64, Kind::F64].into_iter();
        // Integers are tried in ever wider types until nothing overflows.
        kinds.filter(|&kind| kind >= widest && kind.is_integer() == widest.is_integer()).find_map(|kind| by_kind!(kind,
            reals(T) => {
                let combine = op.kernel::<T>()?;
                let weights = weights.map(Array::cast::<T>).transpose().ok()?;
                let mut out = memory::dirty::<T>(self.items.len()).ok()?;
                let stencil = Stencil { height, width, padding: self.padding.cast::<T>().ok()?[0], weights: weights.as_deref(), combine };
                stencil.run(&self.items.cast().ok()?, self.items.shape()[1], &mut out).then(|| Array::vector(out))
            },
            _ => None,
        ))
    }

    pub fn weighted(&self, op: Binary, weights: &Array, on_right: bool) -> Option<Self> {
        let fits = self.is_plain() && weights.shape() == &self.shape[..];
        fits.then(|| Window { weights: Some((op, weights.clone(), on_right)), ..self.clone() })
    }

    pub(super) fn lift(&self, step: Step, values: &[Lifted<'_>]) -> Option<Lifted<'a>> {
        let uniform = |step: u8| if let Lifted::Uniform(one) = &values[step as usize] { Some(one) } else { None };
        let scalar = |step: u8| uniform(step).filter(|one| one.is_simple_scalar());
        let one_tap = |index: &Array| {
            let tap = offset_of(index, &self.shape).ok().filter(|_| self.is_plain())?;
            self.combine(Binary::Add, tap..tap + 1).map(Lifted::Scalars)
        };
        match step {
            Step::Monadic(f, _) if f.glyph() == ',' || f.monadic_op() == Some(Op::Enlist) => {
                Some(Lifted::Windows(Window { shape: [self.shape.iter().product()][..].into(), ..self.clone() }))
            }
            Step::Monadic(f, _) if f.glyph() == '≢' => Some(Lifted::Uniform(Array::int(self.shape[0] as i64))),
            Step::Reduce(f, along, _) => {
                let op = f.binary().filter(|&op| op.regroups() && self.reducing.is_none_or(|earlier| earlier == op))?;
                let mut rest = Window { reducing: Some(op), ..self.clone() };
                rest.shape.remove(if along == Along::First { 0 } else { self.shape.len() - 1 });
                match rest.shape[..] {
                    [] => self
                        .combine_rows(op)
                        .or_else(|| self.combine(op, 0..self.sizes.iter().product()))
                        .filter(|totals| op.regroups_into(totals.kind()))
                        .map(Lifted::Scalars),
                    _ => Some(Lifted::Windows(rest)),
                }
            }
            Step::Dyadic(f, index, _) if f.glyph() == '⌷' => one_tap(uniform(index)?),
            Step::Dyadic(f, index, _) if f.glyph() == '⊃' && self.shape.len() == 1 => one_tap(uniform(index)?),
            Step::Index(_, index) => one_tap(scalar(index)?),
            Step::Cell(_, row, column) => {
                one_tap(&Array::of_items(&[2], [scalar(row)?.clone(), scalar(column)?.clone()]))
            }
            _ => None,
        }
    }

    /// `op` between those taps of each window.
    fn combine(&self, op: Binary, taps: Range<usize>) -> Option<Array> {
        let is_vector = self.moves == [1];
        if is_vector && (self.weights.is_some() || taps.len() < 8) {
            // A tap is the vector with a little padding joined on, so nothing is copied.
            let size = self.sizes[0];
            let before = (self.sizes[0] - 1) / 2;
            let padding = Array::repeated(&[size], &self.padding).ok()?;
            return self.fold(op, taps, self.frame[0], &|tap| match tap.checked_sub(before) {
                Some(skipped) => Tap::Joined([&self.items, &padding], skipped),
                None => Tap::Joined([&padding, &self.items], size + tap - before),
            });
        }
        let padded = self.padded()?;
        let items = padded.items();
        let offsets = self.offsets(&padded);
        let len = padded.len() - offsets.last()?;
        if is_vector && taps.len() <= WIDEST_WINDOW && items.kind().is_real() {
            return Graph::of(Node::Windows(op, items, taps.len())).collect(&[len]);
        }
        let total =
            self.fold(op, taps, len, &|tap| Tap::InPlace(Lane::many(items.slice(offsets[tap]..offsets[tap] + len))))?;
        self.at_windows(&total, &padded, &[0])
    }

    /// `op` between the `len` items of each tap, after their weights.
    fn fold<'n>(&self, op: Binary, taps: Range<usize>, len: usize, tap_of: &dyn Fn(usize) -> Tap<'n>) -> Option<Array> {
        let mut total: Option<Array> = None;
        // A tap takes up to four nodes, or six as a join.
        let batch = (NODES - 2) / if matches!(tap_of(taps.start), Tap::Joined(..)) { 6 } else { 4 };
        for first in taps.clone().step_by(batch) {
            let mut graph = Graph::new();
            let mut sum = total.as_ref().map(|total| graph.push(Node::Leaf(Lane::many(total.items()))));
            for tap in (first..taps.end).take(batch) {
                let factor = self.factor(tap);
                if factor == Some(0) && op == Binary::Add && sum.is_some() && self.items.kind().is_integer() {
                    continue;
                }
                let mut term = match tap_of(tap) {
                    Tap::InPlace(lane) => graph.push(Node::Leaf(lane)),
                    Tap::Joined(vectors, start) => graph.push_join(vectors, start, len),
                };
                if let Some((op, weights, on_right)) = self.weights.as_ref().filter(|_| factor != Some(1)) {
                    let weight = graph.push(Node::Leaf(Lane::item(weights.items(), tap)));
                    term = graph.push(if *on_right {
                        Node::Binary(*op, term, weight)
                    } else {
                        Node::Binary(*op, weight, term)
                    });
                }
                if let Some(earlier) = sum {
                    term = graph.push(Node::Binary(op, earlier, term));
                }
                sum = Some(term);
            }
            let next = graph.collect(&[len])?;
            drop(graph);
            total = Some(next);
        }
        total
    }

    /// The integer that multiplies a tap of numbers, if it has one.
    fn factor(&self, tap: usize) -> Option<i64> {
        let (op, weights, _) = self.weights.as_ref()?;
        weights.item(tap).as_integer().filter(|_| *op == Binary::Multiply && self.items.kind().is_real())
    }

    /// Where each tap lies in the padded array, from a window's corner.
    fn offsets(&self, padded: &Array) -> Vec<usize> {
        let steps = strides(padded.shape());
        let mut places = Odometer::new(self.sizes);
        let mut offsets = Vec::new();
        while let Some(place) = places.advance() {
            offsets.push(place.iter().zip(&steps).map(|(index, step)| index * step).sum::<usize>());
        }
        offsets
    }

    /// For each offset, the item that far from each window's corner, in a source that lies as the padded array does.
    fn at_windows(&self, source: &Array, padded: &Array, offsets: &[usize]) -> Option<Array> {
        let (&width, rows) = self.frame.split_last()?;
        let steps = strides(padded.shape());
        let mut out = Copier::new(source, &[self.frame.iter().product::<usize>().checked_mul(offsets.len())?]).ok()?;
        for offset in offsets {
            let mut rows = Odometer::new(rows);
            while let Some(row) = rows.advance() {
                let corner: usize = (0..row.len()).map(|axis| row[axis] * self.moves[axis] * steps[axis]).sum();
                out.copy_strided(offset + corner, width, self.moves[row.len()]);
            }
        }
        out.finish().ok()
    }

    /// Every window, as a major cell.
    pub fn made(&self) -> Option<Array> {
        let padded = self.padded().filter(|_| self.is_plain())?;
        let cells = self.frame.iter().product();
        let offsets = self.offsets(&padded);
        let by_tap = self.at_windows(&padded, &padded, &offsets)?.reshaped(&[offsets.len(), cells]).ok()?;
        crate::primitives::transpose(&by_tap).ok()?.reshaped(&joined(&[cells], &self.shape)).ok()
    }

    pub fn items(&self) -> &Array {
        &self.items
    }

    pub fn rank(&self) -> usize {
        self.shape.len()
    }
}
