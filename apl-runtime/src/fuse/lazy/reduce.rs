//! Reductions and inner products of steps that were put off.

use super::{Evaluator, LARGE, Recipe, Slot};
use crate::Array;
use crate::array::{Along, Kind, Shape};
use crate::fuse::graph::{Graph, Node};
use crate::primitives::occurrences::occurrences;
use crate::scalar::{Binary, Lane, Unary};

impl Evaluator<'_> {
    #[inline]
    pub(super) fn reduce(&self, op: Binary, along: Along, right: u8) -> Option<Array> {
        let Slot::Lazy(recipe, shape) = &self.slots[right as usize] else { return None };
        if let (Binary::Add, Recipe::Outer(Binary::Equal, rows, columns)) = (op, *recipe)
            && let (keys, items) = if along == Along::Last { (rows, columns) } else { (columns, rows) }
            && let (keys, items, &[LARGE..=usize::MAX]) =
                (self.ready(keys)?, self.ready(items)?.items(), self.shape(items)?)
            && let Some(counts) = occurrences(keys, items)
        {
            return Some(Array::new(keys.shape(), counts));
        }
        if along == Along::Last
            && let Some(result) = self.by_columns(op, right, None)
        {
            return Some(result);
        }
        // Short rows make poor blocks, so such an outer product is made transposed.
        if let (Recipe::Outer(f, rows, columns), &[height @ LARGE..=usize::MAX, width @ ..=63]) = (*recipe, &shape[..])
        {
            let mut graph = Graph::of(Node::Repeated(self.ready(columns)?.items(), height));
            graph.push(Node::Tiled(self.ready(rows)?.items()));
            graph.push(Node::Binary(f, 1, 0));
            return graph.reduce(op, &[width, height], usize::from(along == Along::First), None);
        }
        let Recipe::Selected(mask, values) = *recipe else {
            let axis = if along == Along::First { 0 } else { shape.len() - 1 };
            return self.with_graph(right, |graph| graph.reduce(op, shape, axis, None));
        };
        if self.ready(mask).is_some_and(|mask| mask.kind() != Kind::Bits) {
            return None;
        }
        // Each gets a node of its own that nothing else reads, so its register lasts to the end of the block.
        let mut lowering = self.lowering();
        let mask = lowering.step(mask)?;
        let values = lowering.step(values)?;
        let mask = lowering.push(Node::Unary(Unary::Conjugate, mask))?;
        lowering.push(Node::Unary(Unary::Conjugate, values))?;
        lowering.graph.reduce(op, shape, 0, Some(mask))
    }

    /// Reduces a few long columns by combining them whole from the right. With weights, each first meets its item of
    /// that vector.
    fn by_columns(&self, op: Binary, matrix: u8, weights: Option<(Binary, &Array)>) -> Option<Array> {
        let &[height @ LARGE..=usize::MAX, width @ 2..=16] = self.shape(matrix)? else { return None };
        let mut lowering = self.lowering();
        let mut total = None;
        for column in (0..width).rev() {
            lowering.turn_to_column(column, width);
            let mut term = lowering.step(matrix)?;
            if let Some((g, weights)) = weights {
                let weight = lowering.push(Node::Leaf(Lane::item(weights.items(), column)))?;
                term = lowering.push(Node::Binary(g, term, weight))?;
            }
            if let Some(later) = total {
                term = lowering.push(Node::Binary(op, term, later))?;
            }
            total = Some(term);
        }
        lowering.graph.collect(&[height])
    }

    /// `f.g` where at least one side is a vector or a scalar.
    pub(super) fn inner_product(&mut self, f: Binary, g: Binary, left: u8, right: u8) -> Option<Array> {
        let own = Shape::from_slice(self.shape(left)?);
        let other = Shape::from_slice(self.shape(right)?);
        // The primitive has kernels for a matrix of floats that exists.
        let is_made = |step: u8| self.ready(step).is_some_and(|array| array.rank() == 2 && array.kind() == Kind::F64);
        if (f, g) == (Binary::Add, Binary::Multiply) && (is_made(left) || is_made(right)) {
            return None;
        }
        // A vector beside a matrix gets a node that spreads it over that matrix.
        let (shape, axis, spread_left, spread_right) = match (&own[..], &other[..]) {
            (_, []) => (&own, own.len().checked_sub(1)?, None, None),
            ([], _) => (&other, 0, None, None),
            ([_], [_]) if own == other => (&other, 0, None, None),
            (&[_, width], &[len]) if width == len && len > 1 => {
                self.force(right)?;
                let weights = self.ready(right)?;
                if let Some(result) = self.by_columns(f, left, Some((g, weights))) {
                    return Some(result);
                }
                (&own, 1, None, Some(Node::Tiled(weights.items())))
            }
            (&[len], &[height, width]) if height == len && len > 1 => {
                self.force(left)?;
                (&other, 0, Some(Node::Repeated(self.ready(left)?.items(), width)), None)
            }
            _ => return None,
        };
        let mut lowering = self.lowering();
        let mut add_factor = |step: u8, spread| match spread {
            Some(node) => lowering.push(node),
            None => lowering.step(step),
        };
        let left = add_factor(left, spread_left)?;
        let right = add_factor(right, spread_right)?;
        lowering.push(Node::Binary(g, left, right))?;
        lowering.graph.reduce(f, shape, axis, None)
    }
}
