//! Steps that several others read. They are computed once: in a pass that has several results, or into an array.

use super::{Evaluator, Recipe, Slot};
use crate::array::{Array, Shape};
use crate::fuse::Step;
use crate::fuse::collect::Several;
use crate::fuse::graph::Id;
use crate::kernel::simd::ones;
use crate::operate::Known;
use crate::scalar::{Binary, Unary};

/// An array of up to this many items is read back from the cache, faster than it is divided again.
const CACHED: usize = 1 << 18;

impl Evaluator<'_> {
    /// Whether several passes would each compute a step that takes longer than reading its array would.
    #[inline]
    pub(super) fn is_worth_keeping(&self, step: u8) -> bool {
        let is_slow = match self.slots[usize::from(step)] {
            Slot::Lazy(Recipe::Unary(op, _), _) => {
                matches!(op, Unary::Exponential | Unary::NaturalLogarithm | Unary::Factorial)
            }
            Slot::Lazy(Recipe::Binary(Binary::Power, _, exponent), _) => self.integer(exponent) != Some(2),
            Slot::Lazy(Recipe::Binary(Binary::Divide | Binary::Residue, ..), ref shape) => {
                shape.iter().product::<usize>() <= CACHED
            }
            Slot::Lazy(Recipe::Binary(op, ..), _) => {
                matches!(op, Binary::Logarithm | Binary::Circular | Binary::Binomial)
            }
            _ => false,
        };
        is_slow && self.passes_over(step) > 1
    }

    /// How many steps take in the items of this one, or of scalar functions of it, and make an array.
    fn passes_over(&self, step: u8) -> usize {
        let mut chain = 1u64 << step;
        let mut passes = 0;
        for (at, &reader) in self.steps.iter().enumerate() {
            let is_scalar = match reader {
                _ if reader.operands() & chain == 0 => continue,
                Step::Monadic(f, _) if f.glyph() == '≢' => continue,
                Step::Monadic(f, _) => f.unary().is_some(),
                Step::Dyadic(f, ..) | Step::Rank(f, ..) => f.binary().is_some(),
                _ => false,
            };
            match is_scalar && at + 1 < self.steps.len() {
                true => chain |= 1 << at,
                false => passes += 1,
            }
        }
        passes
    }

    /// Makes the arrays of those in a set of steps that are computed item by item, with one pass for each shape.
    pub(super) fn force_together(&mut self, steps: u64) -> Option<()> {
        let computed_shape = |evaluator: &Self, step: usize| match &evaluator.slots[step] {
            Slot::Lazy(Recipe::Unary(..) | Recipe::Binary(..) | Recipe::Broadcast(..), shape) => Some(shape.clone()),
            _ => None,
        };
        for step in ones(steps) {
            let Some(shape) = computed_shape(self, step) else { continue };
            let alike = ones(steps).filter(|&other| computed_shape(self, other).as_ref() == Some(&shape));
            self.force_alike(alike.map(|step| step as u8).collect(), &shape)?;
        }
        Some(())
    }

    fn force_alike(&mut self, steps: Several<u8>, shape: &Shape) -> Option<()> {
        let mut lowering = self.lowering();
        // If they are too many for one graph, each is left to make its own.
        let nodes: Option<Several<Id>> = steps.iter().map(|&step| lowering.step(step)).collect();
        let Some(nodes) = nodes.filter(|nodes| nodes.is_sorted_by(|own, next| own < next)) else { return Some(()) };
        let stores = lowering.graph.collect_all(&nodes, shape.iter().product())?;
        drop(lowering);
        for (step, store) in steps.into_iter().zip(stores) {
            self.slots[usize::from(step)] = Slot::Ready(Array::new(shape, store));
        }
        Some(())
    }
}
