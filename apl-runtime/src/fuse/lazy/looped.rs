//! Tests what a plan's compiled loop is given, and finds where each of its inputs comes from.

use super::broadcast::Argument;
use super::lower::Lowering;
use super::{Evaluator, Recipe, Slot};
use crate::array::{Array, Kind, Shape, Store};
use crate::fuse::Step;
use crate::fuse::collect::Several;
use crate::fuse::compiled::{Input, Loop};
use crate::fuse::graph::Node;
use crate::fuse::pass::{Pass, Supply};
use crate::kernel::simd::ones;
use crate::kernel::wide::Wide;
use crate::scalar::{Binary, Unary};
use smallvec::SmallVec;

impl Evaluator<'_> {
    /// Makes the loop's outputs. `None` leaves them to a graph.
    pub(super) fn run_loop(&mut self, compiled: Loop) -> Option<()> {
        let shape = Shape::from_slice(self.shape(compiled.outputs.first()?.0)?);
        let len = shape.iter().product();
        let mut lowering = self.lowering();
        let mut supplies = SmallVec::<[Supply<'_>; 8]>::new();
        let mut kinds = [Kind::Nested; 64];
        for &input in compiled.inputs {
            let (step, supply) = self.supply(input, &shape, &mut lowering)?;
            let kind = match supply {
                Supply::Node(node) => lowering.graph.kind(node),
                _ => self.ready(step)?.kind(),
            };
            let is_suited = kind.is_number() && (kind == Kind::Complex) == matches!(input, Input::Complex(_));
            kinds[usize::from(step)] = is_suited.then_some(kind)?;
            supplies.push(supply);
        }
        for step in ones(compiled.steps) {
            // The loop has its literals built in.
            for operand in ones(self.steps[step].operands()) {
                if matches!(self.steps[operand], Step::Int(_) | Step::Float(_)) {
                    kinds[operand] = self.ready(operand as u8)?.kind();
                }
            }
            self.shape(step as u8).filter(|&own| own == &shape[..])?;
            kinds[step] = kind_in_loop(self.recipe(step as u8)?, &kinds)?;
        }
        let mut stores = Several::new();
        for &(step, is_complex) in compiled.outputs {
            let kind = Some(kinds[usize::from(step)]).filter(|&kind| (kind == Kind::Complex) == is_complex)?;
            stores.push(Store::dirty(kind, len).ok()?);
        }
        // A register that a node reads may be used again within the block.
        let graph = &lowering.graph;
        let is_reused = |node: u8| {
            !matches!(graph.nodes[usize::from(node)], Node::Leaf(_))
                && graph.nodes.iter().any(|other| other.operands().contains(&Some(node)))
        };
        if supplies.iter().any(|supply| matches!(*supply, Supply::Node(node) if is_reused(node))) {
            return None;
        }
        Pass { compiled, wide: Wide::get()?, graph, supplies: &supplies }.run(len, &mut stores)?;
        drop((supplies, lowering));
        for (&(step, _), store) in compiled.outputs.iter().zip(stores) {
            self.slots[usize::from(step)] = Slot::Ready(Array::new(&shape, store));
        }
        Some(())
    }

    /// The step that an input stands for, and how its items reach the loop.
    fn supply(&self, input: Input, shape: &[usize], lowering: &mut Lowering<'_, '_>) -> Option<(u8, Supply<'_>)> {
        let argument = match input {
            Input::Real(step) | Input::Complex(step) => Argument::Whole(step),
            Input::Side(reader, side) => match self.recipe(reader)? {
                Recipe::Outer(_, left, right) => {
                    let width = self.ready(right)?.len();
                    let (step, cell, times) = if side == 0 { (left, 1, width) } else { (right, width, 1) };
                    Argument::Spread { step, cell, times }
                }
                Recipe::Broadcast(_, arguments) => arguments[side],
                _ => return None,
            },
        };
        match argument {
            Argument::Whole(step) => {
                self.shape(step).filter(|&own| own.is_empty() || own == shape)?;
                Some((step, Supply::Node(lowering.step(step)?)))
            }
            Argument::Spread { step, cell, times } => {
                let array = self.ready(step).filter(|array| array.kind().is_real())?;
                let floats = array.cast().ok()?;
                match cell {
                    1 if array.len() * times == shape.iter().product::<usize>() => {
                        Some((step, Supply::Column(floats, times)))
                    }
                    _ if cell == array.len() => Some((step, Supply::Row(floats))),
                    _ => None,
                }
            }
        }
    }
}

/// The type of a step's items, if plain code would work on floats too.
fn kind_in_loop(recipe: Recipe, kinds: &[Kind; 64]) -> Option<Kind> {
    let kind = |step: u8| kinds[usize::from(step)];
    let inexact = |kind: Kind| Some(kind).filter(|kind| matches!(kind, Kind::F64 | Kind::Complex));
    let step_of = |(Argument::Whole(step) | Argument::Spread { step, .. }): Argument| step;
    let (op, left, right) = match recipe {
        Recipe::Unary(Unary::Not, right) => return Some(kind(right)).filter(|&kind| kind == Kind::Bits),
        Recipe::Unary(Unary::Magnitude, right) => return inexact(kind(right)).map(|_| Kind::F64),
        Recipe::Unary(_, right) => return inexact(kind(right)),
        Recipe::Binary(op, left, right) | Recipe::Outer(op, left, right) => (op, left, right),
        Recipe::Broadcast(op, [left, right]) => (op, step_of(left), step_of(right)),
        _ => return None,
    };
    match kind(left).max(kind(right)) {
        both if op.comparison().is_some() => inexact(both).map(|_| Kind::Bits),
        both if op == Binary::Divide && both < Kind::I64 => Some(Kind::F64),
        both => inexact(both),
    }
}
