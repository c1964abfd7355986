//! Steps on the windows of a stencil.
//!
//! In the padded array, one place of every window (a tap) is one run of items. Reducing the windows
//! combines those runs, and the positions that belong to no window are cut away at the end.

use super::Lifted;
use crate::Array;
use crate::array::{Odometer, Shape, strides};
use crate::fuse::{Along, Graph, Lane, Node, Step};
use crate::primitives::{select::offset_of, take::window};
use crate::scalar::Binary;

/// Taps in one graph. Each takes up to four nodes.
const BATCH: usize = 15;

#[derive(Clone)]
pub struct Window<'a> {
    padded: Array,
    sizes: &'a [usize],
    frame: &'a [usize],
    /// The shape that the steps so far have given the window.
    shape: Shape,
    /// A function of each item and its own weight, and whether the weight is the right argument.
    weights: Option<(Binary, Array, bool)>,
    /// The function that has reduced some axes away. Their work waits for the last.
    reducing: Option<Binary>,
}

impl<'a> Window<'a> {
    pub fn new(array: &Array, sizes: &'a [usize], frame: &'a [usize]) -> Option<Self> {
        let corner: Vec<isize> = sizes.iter().map(|&size| -((size as isize - 1) / 2)).collect();
        let shape: Shape = frame.iter().zip(sizes).map(|(places, size)| places + size - 1).collect();
        let padded =
            window(Some(array).filter(|array| Node::accepts(array) && array.rank() > 0)?, &corner, &shape).ok()?;
        Some(Window { padded, sizes, frame, shape: sizes.into(), weights: None, reducing: None })
    }

    fn is_plain(&self) -> bool {
        self.weights.is_none() && self.reducing.is_none()
    }

    pub fn map(&self, change: impl FnOnce(&Array) -> Option<Array>) -> Option<Self> {
        Some(Window { padded: change(Some(&self.padded).filter(|_| self.is_plain())?)?, ..self.clone() })
    }

    pub fn weighted(&self, op: Binary, weights: &Array, on_right: bool) -> Option<Self> {
        let fits = self.is_plain() && weights.shape() == &self.shape[..];
        fits.then(|| Window { weights: Some((op, weights.clone(), on_right)), ..self.clone() })
    }

    pub(super) fn lift(&self, step: Step, values: &[Lifted<'_>]) -> Option<Lifted<'a>> {
        let one_tap = |index: u8, shape: &[usize]| {
            let Lifted::Uniform(index) = &values[index as usize] else { return None };
            let tap = offset_of(index, shape).ok().filter(|_| self.is_plain())?;
            self.combine(Binary::Add, tap..tap + 1).map(Lifted::Scalars)
        };
        match step {
            Step::Monadic(f, _) if f.glyph() == ',' || std::ptr::eq(f, &crate::glyphs::EPSILON) => {
                Some(Lifted::Windows(Window { shape: [self.shape.iter().product()][..].into(), ..self.clone() }))
            }
            Step::Monadic(f, _) if f.glyph() == '≢' => Some(Lifted::Uniform(Array::int(self.shape[0] as i64))),
            Step::Reduce(f, along, _) => {
                let op = f.binary().filter(|&op| op.regroups() && self.reducing.is_none_or(|earlier| earlier == op))?;
                let mut rest = Window { reducing: Some(op), ..self.clone() };
                rest.shape.remove(if along == Along::First { 0 } else { self.shape.len() - 1 });
                match rest.shape[..] {
                    [] => self.combine(op, 0..self.sizes.iter().product()).map(Lifted::Scalars),
                    _ => Some(Lifted::Windows(rest)),
                }
            }
            Step::Dyadic(f, index, _) if f.glyph() == '⌷' => one_tap(index, &self.shape),
            Step::Dyadic(f, index, _) if f.glyph() == '⊃' && self.shape.len() == 1 => one_tap(index, &self.shape),
            Step::Index(_, index) if matches!(&values[index as usize], Lifted::Uniform(one) if one.rank() == 0) => {
                one_tap(index, &self.shape)
            }
            _ => None,
        }
    }

    /// `op` between those taps of each window.
    fn combine(&self, op: Binary, taps: std::ops::Range<usize>) -> Option<Array> {
        let (steps, mut places, mut offsets) = (strides(self.padded.shape()), Odometer::new(self.sizes), Vec::new());
        while let Some(place) = places.advance() {
            offsets.push(place.iter().zip(&steps).map(|(index, step)| index * step).sum::<usize>());
        }
        let (items, len) = (self.padded.items(), self.padded.len() - offsets.last()?);
        let mut total: Option<Array> = None;
        for first in taps.clone().step_by(BATCH) {
            let mut graph = Graph::new();
            let mut sum = total.as_ref().map(|total| graph.push(Node::Leaf(Lane::Many(total.items()))));
            for (tap, &offset) in offsets.iter().enumerate().take(taps.end).skip(first).take(BATCH) {
                let mut term = graph.push(Node::Leaf(Lane::Many(items.slice(offset..offset + len))));
                if let Some((op, weights, on_right)) = &self.weights {
                    let weight = graph.push(Node::Leaf(Lane::item(weights.items(), tap)));
                    term = graph.push(if *on_right {
                        Node::Binary(*op, term, weight)
                    } else {
                        Node::Binary(*op, weight, term)
                    });
                }
                sum = Some(sum.map_or(term, |sum| graph.push(Node::Binary(op, sum, term))));
            }
            let next = graph.collect(&[len])?;
            drop(graph);
            total = Some(next);
        }
        let (total, (&width, rows)) = (total?, self.frame.split_last()?);
        let (mut out, mut rows) =
            (crate::array::Copier::new(&total, &[self.frame.iter().product()]).ok()?, Odometer::new(rows));
        while let Some(row) = rows.advance() {
            out.copy(row.iter().zip(&steps).map(|(index, step)| index * step).sum(), width);
        }
        out.finish().ok()
    }
}
