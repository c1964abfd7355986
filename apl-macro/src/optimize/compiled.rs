//! Compiles the last scalar steps of a hot plan into one loop, where they are likely to work on floats.
//!
//! The facts only choose the steps and their types. The runtime tests what the loop is given.

use super::heat::Heat;
use crate::constant::Constant;
use crate::facts::{Class, Fact, Facts};
use crate::glyphs::{ClassRule, Op};
use crate::ir::{Callee, Instruction, Link, Loop, Plan, Program, Step, Value, Variant};
use std::collections::{BTreeMap, BTreeSet};

/// The passes that a loop replaces. With fewer the runtime's own kernels do as well, and with more the loop runs out of registers.
const PASSES: std::ops::RangeInclusive<usize> = 3..=24;
/// The loops that one macro call may add, as users pay for each in build time.
const BUDGET: usize = 12;

pub fn add_loops(program: &mut Program, facts: &Facts, heat: &Heat) {
    let mut budget = BUDGET;
    heat.rewrite_blocks(program, &mut |program, block, is_hot| {
        for instruction in &mut block.instructions {
            let inputs: Vec<Value> = instruction.own_uses().collect();
            if let (Callee::Plan(plan, plain), true, 1..) = (&mut instruction.callee, is_hot, budget) {
                plan.compiled = compile(plan, &facts_of_steps(program, facts, plan, &inputs, &plain.instructions));
                budget -= usize::from(plan.compiled.is_some());
            }
        }
    });
}

fn operands(step: &Step) -> &[usize] {
    match step {
        // The others are the ranks.
        Step::Operation { variant: Variant::Rank, operands, .. } => &operands[..2],
        Step::Operation { operands, .. } => operands,
        _ => &[],
    }
}

/// The literal that a step is, if that is one real number.
pub fn literal(step: &Step) -> Option<f64> {
    match step {
        Step::Literal(Constant::Number(number)) => Some(number.real_part()),
        _ => None,
    }
}

/// The step's function, if a loop has it.
fn function(steps: &[Step], at: usize) -> Option<Op> {
    use Op::*;
    let Step::Operation { variant, glyph, operands, .. } = &steps[at] else { return None };
    let is_scalar = matches!(variant, Variant::Monadic | Variant::Dyadic) || is_spread(&steps[at]);
    let op = glyph.filter(|_| is_scalar)?.meaning(operands.len() > 1)?.op;
    let has_it = match op {
        Power => !is_spread(&steps[at]) && matches!(literal(&steps[operands[1]]), Some(0.5 | 2.0)),
        Add | Subtract | Multiply | Divide | Maximum | Minimum | Negate | Magnitude | Not => true,
        _ => matches!(op, Less | LessOrEqual | Equal | GreaterOrEqual | Greater | NotEqual),
    };
    has_it.then_some(op)
}

fn is_test(op: Op) -> bool {
    op.rules().1 == ClassRule::Boolean
}

fn is_spread(step: &Step) -> bool {
    matches!(step, Step::Operation { variant: Variant::Outer | Variant::Rank, .. })
}

fn facts_of_steps(program: &Program, facts: &Facts, plan: &Plan, inputs: &[Value], plain: &[Instruction]) -> Vec<Fact> {
    let mut results = plain.iter().map(|instruction| instruction.result);
    let fact = |step: &Step| match step {
        Step::Input(input) => facts.of(program, inputs[*input]),
        Step::Literal(literal) => Fact::of_constant(literal),
        Step::Operation { .. } => results.next().map_or(Fact::ANY, |result| facts.of(program, result)),
    };
    plan.steps.iter().map(fact).collect()
}

fn compile(plan: &Plan, facts: &[Fact]) -> Option<Loop> {
    let steps = &plan.steps[..];
    let last = steps.len() - 1;
    let is_strand = matches!(steps[last], Step::Operation { variant: Variant::Pair | Variant::Strand, .. });
    let readers = |at: usize| (at..steps.len()).filter(move |&reader| operands(&steps[reader]).contains(&at));
    let is_exact = |at: usize| matches!(facts[at].class, Class::Boolean | Class::Whole | Class::Character);
    let mut members = BTreeMap::<usize, Op>::new();
    for at in (0..steps.len()).rev() {
        let Some(op) = function(steps, at) else { continue };
        let is_large = facts[at].rank() != Some(0) && facts[at].count().is_none_or(|count| count >= 2048);
        let is_inexact =
            op == Op::Not || op == Op::Divide || !operands(&steps[at]).iter().all(|&operand| is_exact(operand));
        let is_member = |reader: usize| members.contains_key(&reader) && !is_spread(&steps[reader]);
        // Booleans take little room, so others may read them too.
        let is_needed = match is_test(op) {
            true => readers(at).any(is_member),
            false => readers(at).all(|reader| is_member(reader) || is_strand && reader == last),
        };
        if is_large && is_inexact && is_needed {
            members.insert(at, op);
        }
    }
    let read = members
        .keys()
        .filter(|&&member| !is_spread(&steps[member]))
        .flat_map(|&member| operands(&steps[member]))
        .copied();
    let inputs: BTreeSet<usize> =
        read.filter(|at| !members.contains_key(at) && literal(&steps[*at]).is_none()).collect();
    let is_output = |&at: &usize| {
        at == last || readers(at).any(|reader| !members.contains_key(&reader) || is_spread(&steps[reader]))
    };
    let outputs: Vec<usize> = members.keys().copied().filter(is_output).collect();
    let mut complex: BTreeSet<usize> = inputs.iter().copied().filter(|&at| facts[at].class == Class::Complex).collect();
    for (&at, &op) in &members {
        let own = if is_spread(&steps[at]) { &[] } else { operands(&steps[at]) };
        let keeps_complex = matches!(op, Op::Add | Op::Subtract | Op::Multiply | Op::Negate)
            || op == Op::Power && literal(&steps[own[1]]) == Some(2.0);
        match own.iter().any(|operand| complex.contains(operand)) {
            true if keeps_complex => _ = complex.insert(at),
            true if op != Op::Magnitude => return None,
            _ => {}
        }
    }
    let link = |(step, op): (usize, Op)| Link {
        step,
        op,
        operands: operands(&steps[step]).to_vec(),
        is_spread: is_spread(&steps[step]),
    };
    let links: Vec<Link> = members.into_iter().map(link).collect();
    // A graph would write out the arguments of a spread step.
    let passes: usize = links.iter().map(|link| if link.is_spread { 2 } else { 1 }).sum();
    PASSES.contains(&passes).then(|| Loop { links, inputs: inputs.into_iter().collect(), outputs, complex })
}
