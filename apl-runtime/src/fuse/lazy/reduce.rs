//! Reductions and inner products of steps that were put off.

use super::{Evaluator, LARGE, Recipe, Slot};
use crate::Array;
use crate::array::{Along, Kind};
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
        let (mask, values) = (lowering.step(mask)?, lowering.step(values)?);
        let mask = lowering.push(Node::Unary(Unary::Conjugate, mask))?;
        lowering.push(Node::Unary(Unary::Conjugate, values))?;
        lowering.graph.reduce(op, shape, 0, Some(mask))
    }

    /// Reduces a few long columns by combining them whole from the right, perhaps each after a function with its item of a vector.
    fn by_columns(&self, op: Binary, matrix: u8, weights: Option<(Binary, &Array)>) -> Option<Array> {
        let &[height @ LARGE..=usize::MAX, width @ 2..=16] = self.shape(matrix)? else { return None };
        let (mut lowering, mut total) = (self.lowering(), None);
        for column in (0..width).rev() {
            lowering.turn_to_column(column, width);
            let mut term = lowering.step(matrix)?;
            if let Some((g, weights)) = weights {
                let weight = lowering.push(Node::Leaf(Lane::item(weights.items(), column)))?;
                term = lowering.push(Node::Binary(g, term, weight))?;
            }
            total = Some(total.map_or(Some(term), |total| lowering.push(Node::Binary(op, term, total)))?);
        }
        lowering.graph.collect(&[height])
    }

    /// `f.g` where at least one side is a vector or a scalar.
    pub(super) fn inner_product(&mut self, f: Binary, g: Binary, left: u8, right: u8) -> Option<Array> {
        match (self.shape(left)?, self.shape(right)?) {
            (own, other) if own.is_empty() || other.is_empty() || own.len() == 1 && own == other => {
                let (shape, axis) = if other.is_empty() { (own, own.len().checked_sub(1)?) } else { (other, 0) };
                let mut lowering = self.lowering();
                let product = Node::Binary(g, lowering.step(left)?, lowering.step(right)?);
                lowering.push(product)?;
                lowering.graph.reduce(f, shape, axis, None)
            }
            (&[height, width], &[len]) if width == len && len > 1 => {
                self.force(right)?;
                let weights = self.ready(right)?;
                self.by_columns(f, left, Some((g, weights))).or_else(|| {
                    let mut lowering = self.lowering();
                    let product = Node::Binary(g, lowering.step(left)?, lowering.push(Node::Tiled(weights.items()))?);
                    lowering.push(product)?;
                    lowering.graph.reduce(f, &[height, width], 1, None)
                })
            }
            (&[len], &[height, width]) if height == len && len > 1 => {
                self.force(left)?;
                let (mut lowering, weights) = (self.lowering(), Node::Repeated(self.ready(left)?.items(), width));
                let product = Node::Binary(g, lowering.push(weights)?, lowering.step(right)?);
                lowering.push(product)?;
                lowering.graph.reduce(f, &[height, width], 0, None)
            }
            _ => None,
        }
    }
}
