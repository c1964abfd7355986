//! An operand of `¨` or `∘.` that has only scalar functions, run on whole flat arrays as one graph.

use super::Planned;
use crate::array::{Array, Num, joined};
use crate::fuse::Step;
use crate::fuse::graph::{Graph, NODES, Node};
use crate::operate::Known;
use crate::scalar::{Binary, Lane, Unary};

/// Fewer items are not worth a graph.
const FEWEST: usize = 64;

/// `f¨`
pub fn each(f: &Planned<'_>, shape: &[usize], left: Option<&Array>, right: &Array) -> Option<Array> {
    run(f, [Node::leaf(right)?, Node::leaf(left.unwrap_or(right))?], shape)
}

/// `∘.f`
pub fn outer_product(f: &Planned<'_>, left: &Array, right: &Array) -> Option<Array> {
    if !Node::accepts(left) || !Node::accepts(right) {
        return None;
    }
    run(
        f,
        [Node::Tiled(right.items()), Node::Repeated(left.items(), right.len())],
        &joined(left.shape(), right.shape()),
    )
}

fn run<'a>(f: &'a Planned<'_>, arguments: [Node<'a>; 2], shape: &[usize]) -> Option<Array> {
    let Planned { plan, captured, .. } = f;
    crate::array::count(shape).ok().filter(|&len| len >= FEWEST && plan.steps.len() < NODES)?;
    // Sets of steps: those that are sure to give floats, and those that may have floats where one call has integers.
    let mut graph = Graph::new();
    let mut floats = 0u64;
    let mut rounded = 0u64;
    for (at, &step) in plan.steps.iter().enumerate() {
        let node = match step {
            Step::Input(input @ ..2) => arguments[input],
            Step::Input(input) => Node::leaf(Some(captured[input - 2]).filter(|one| one.is_simple_scalar())?)?,
            Step::Int(literal) => Node::Leaf(Lane::one(Num::Int(literal))),
            Step::Float(literal) => Node::Leaf(Lane::one(Num::Float(literal))),
            Step::Char(literal) => Node::Leaf(Lane::character(literal.into())),
            Step::Monadic(f, right) => Node::Unary(f.unary()?, right),
            Step::Dyadic(f, left, right) => Node::Binary(f.binary()?, left, right),
            _ => return None,
        };
        let has_float = step.operands() & floats != 0;
        let (is_float, rounds) = match node {
            Node::Binary(op, ..) if op.comparison().is_some() => (false, false),
            Node::Unary(Unary::Floor | Unary::Ceiling | Unary::Direction | Unary::Not, _) => (false, false),
            Node::Unary(Unary::Exponential | Unary::NaturalLogarithm | Unary::PiTimes, _)
            | Node::Binary(Binary::Circular, ..) => (true, false),
            Node::Binary(Binary::Power, _, two) if matches!(plan.steps[usize::from(two)], Step::Int(2)) => {
                (has_float, false)
            }
            Node::Unary(Unary::Reciprocal, _) | Node::Binary(Binary::Divide | Binary::Power, ..) => {
                (has_float, !has_float)
            }
            Node::Unary(Unary::Factorial, _)
            | Node::Binary(Binary::And | Binary::Or | Binary::Binomial | Binary::Logarithm, ..) => {
                (false, has_float || !matches!(node, Node::Binary(Binary::And | Binary::Or, ..)))
            }
            Node::Unary(..) | Node::Binary(..) => (has_float, false),
            _ => (node.reads_floats(), false),
        };
        // Only rounding to an integer makes such a value exact again.
        if step.operands() & rounded != 0 && !is_float && !matches!(node, Node::Unary(Unary::Floor | Unary::Ceiling, _))
        {
            return None;
        }
        floats |= u64::from(is_float) << at;
        rounded |= u64::from(rounds) << at;
        graph.push(node);
    }
    graph.collect(shape)
}
