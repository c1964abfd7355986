//! Finds the dfns that can run on unboxed numbers, and makes their callers try that first.
//!
//! Such a dfn has only scalar functions, guards, `⍣`, calls of its own kind, single items of outer arrays, and
//! short vectors that unroll.
//! Whether its arguments are in fact numbers shows at run time. The facts rule out the attempts that would be in vain.

use super::nests::for_numbers;
use crate::constant::{Constant, Number};
use crate::facts::{Class, Fact, Facts};
use crate::flow::{Cycles, calls_in, defined_in, reachable, reversed};
use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed, Indices, Optional};
use crate::ir::{
    Adverb, Block, Callee, Exit, Instruction, Lambda, Procedure, Program, Routine, ScalarCode, Shortcut, Type, Value,
};
use std::collections::{BTreeSet, HashSet};

struct Analysis<'a> {
    certain: &'a Facts,
    likely: &'a Facts,
    /// For each procedure, whether it qualifies. If so, the scalar code of that number is its copy.
    capable: Vec<bool>,
    /// The procedures that meet a float, perhaps in one that they call.
    floating: BTreeSet<usize>,
    recursions: Cycles,
}

pub fn add_shortcuts(program: &mut Program, certain: &Facts, likely: &Facts) {
    let originals = program.procedures.clone();
    let calls: Vec<BTreeSet<usize>> = originals.iter().map(|procedure| calls_in(&procedure.body)).collect();
    let callers = reversed(&calls);
    let floating = (0..calls.len()).filter(|&index| meets_floats(program, likely, &originals[index].body)).collect();
    // Each starts as capable, so that recursion is no obstacle. One that is ruled out takes its callers along.
    let mut analysis = Analysis {
        certain,
        likely,
        capable: vec![true; calls.len()],
        floating: reachable(&callers, &floating),
        recursions: Cycles::of(&calls),
    };
    let copy = |procedure: Procedure| Procedure { body: for_numbers(program, certain, &procedure.body), ..procedure };
    let copies: Vec<Procedure> = originals.into_iter().map(copy).collect();
    let unfit = (0..copies.len()).filter(|&index| !analysis.qualifies(program, &copies[index])).collect();
    for index in reachable(&callers, &unfit) {
        analysis.capable[index] = false;
    }
    for (index, copy) in copies.into_iter().enumerate() {
        let procedure = if analysis.capable[index] { copy } else { Procedure::default() };
        program.scalar_code.push(ScalarCode { procedure, may_stay_exact: !analysis.floating.contains(&index) });
    }
    let mut caller = 0;
    program.rewrite_bodies(|program, body| {
        body.walk_mut(&mut |block| {
            for instruction in &mut block.instructions {
                instruction.shortcut = analysis.shortcut(program, instruction, caller);
            }
        });
        caller += 1;
    });
}

/// `array[i;j]`, `i⊃array` or `i⌷array`: the array, then the indices.
pub fn as_item(instruction: &Instruction) -> Option<(Value, Vec<Value>)> {
    match (&instruction.callee, &instruction.arguments[..], instruction.as_op()) {
        (Callee::Runtime(Routine::Index), [Borrowed(array), Indices(indices)], _) => {
            Some((*array, indices.iter().copied().collect::<Option<_>>()?))
        }
        (_, _, Some((Op::Pick | Op::Squad, Some(index), array))) => Some((array, vec![index])),
        _ => None,
    }
}

/// Whether code for integers alone would give up somewhere in the body.
fn meets_floats(program: &Program, likely: &Facts, body: &Block) -> bool {
    let fact = |value: Value| likely.of(program, value);
    // Of an outer array, it may read only the length.
    let is_loaded = |value: &Value| program.constant(*value).is_some() || fact(*value).rank() == Some(0);
    let mut numbers = Vec::new();
    body.walk(&mut |block| {
        numbers.extend(block.own_uses().filter(is_loaded));
        numbers.extend(block.instructions.iter().map(|instruction| instruction.result));
    });
    numbers.into_iter().any(|number| matches!(fact(number).class, Class::Inexact | Class::Complex))
}

/// Whether a register can hold it.
fn is_real(program: &Program, value: Value) -> bool {
    match program.constant(value) {
        Some(constant) => matches!(constant, Constant::Number(Number::Int(_) | Number::Float(_))),
        None => program.type_of(value) == Type::Array,
    }
}

/// Whether scalar code can call an operand of `⍣`, if that is a primitive.
fn operand_fits(position: usize, operand: &Argument) -> bool {
    match operand {
        // On numbers, `⍣≡` is `⍣=`.
        Argument::Glyph(glyph) if glyph.symbol == "≡" => position == 1,
        Argument::Glyph(glyph) => [&glyph.monadic, &glyph.dyadic].into_iter().flatten().all(|meaning| meaning.scalar),
        _ => true,
    }
}

impl Analysis<'_> {
    fn qualifies(&self, program: &Program, Procedure { parameters, body, .. }: &Procedure) -> bool {
        let own: HashSet<Value> = defined_in(body).into_iter().chain(parameters.iter().copied()).collect();
        let is_outer = |array: Value| !own.contains(&array) && program.constant(array).is_none();
        let fits = |instruction: &Instruction| match (&instruction.callee, as_item(instruction), instruction.as_op()) {
            (_, Some((array, _)), _) | (_, _, Some((Op::Tally, None, array))) => is_outer(array),
            (Callee::Guard(_) | Callee::Runtime(Routine::Choose), ..) => true,
            (Callee::Procedure(callee), ..) => self.capable[*callee],
            (Callee::Operator(Adverb::Power | Adverb::PowerUntil), ..) => {
                instruction.arguments.iter().enumerate().all(|(position, operand)| operand_fits(position, operand))
            }
            _ => instruction.is_scalar_function(),
        };
        let mut all = (1..=2).contains(&parameters.len()) && parameters.iter().all(|&value| is_real(program, value));
        body.walk(&mut |block| {
            all &= matches!(block.exit, Exit::Return(_));
            all &= block.own_uses().all(|value| is_real(program, value));
            all &= block.instructions.iter().all(fits);
        });
        all
    }

    /// The number of the operand's scalar code, if it qualifies.
    fn add_operand(&self, program: &mut Program, Lambda { parameters, body }: &Lambda) -> Option<usize> {
        let mut copy = for_numbers(program, self.certain, body);
        copy.walk_mut(&mut |block| block.instructions.iter_mut().for_each(|instruction| instruction.shortcut = None));
        let procedure =
            Procedure { name: "operand".into(), parameters: parameters.clone(), body: copy, ..Procedure::default() };
        if !self.qualifies(program, &procedure) {
            return None;
        }
        let may_stay_exact = !meets_floats(program, self.likely, body) && calls_in(body).is_disjoint(&self.floating);
        program.scalar_code.push(ScalarCode { procedure, may_stay_exact });
        Some(program.scalar_code.len() - 1)
    }

    fn facts_of(&self, program: &Program, arguments: &[Argument]) -> Vec<Fact> {
        arguments.iter().flat_map(Argument::values).map(|&value| self.likely.of(program, value)).collect()
    }

    fn shortcut(&self, program: &mut Program, instruction: &Instruction, caller: usize) -> Option<Shortcut> {
        // Within a recursion the code has fallen back already, and would try again at each level.
        let mut callees = instruction.blocks().flat_map(calls_in).chain(instruction.procedure());
        if callees.any(|callee| self.recursions.through(callee).binary_search(&caller).is_ok()) {
            return None;
        }
        match instruction.callee {
            Callee::Operator(Adverb::Each) => self.over_items(program, instruction, "each"),
            Callee::Operator(Adverb::OuterProduct) => self.over_items(program, instruction, "outer_product"),
            Callee::Operator(Adverb::Reduce | Adverb::ReduceFirst) => self.over_items(program, instruction, "reduce"),
            Callee::Operator(Adverb::Power | Adverb::PowerUntil) => self.power(program, instruction),
            Callee::Procedure(callee) => self.call(program, instruction, callee),
            _ => None,
        }
    }

    fn over_items(&self, program: &mut Program, instruction: &Instruction, runner: &'static str) -> Option<Shortcut> {
        let [Argument::Lambda(operand), arrays @ ..] = &instruction.arguments[..] else { return None };
        if !self.facts_of(program, arrays).iter().all(|array| array.class.item().may_be_number()) {
            return None;
        }
        Some(Shortcut { runner, arguments: arrays.to_vec(), code: self.add_operand(program, operand)? })
    }

    /// The whole loop is one call of scalar code.
    fn power(&self, program: &mut Program, instruction: &Instruction) -> Option<Shortcut> {
        let [operands @ .., Optional(left), Borrowed(right)] = &instruction.arguments[..] else { return None };
        let arguments = self.as_numbers(program, *left, *right)?;
        let alpha = left.map(|_| program.value(Type::Array));
        let omega = program.value(Type::Array);
        let inner = operands.iter().cloned().chain([Optional(alpha), Borrowed(omega)]).collect();
        let body = Block {
            instructions: vec![Instruction { arguments: inner, ..instruction.clone() }],
            exit: Exit::Return(instruction.result),
        };
        let code =
            self.add_operand(program, &Lambda { parameters: alpha.into_iter().chain([omega]).collect(), body })?;
        Some(Shortcut { runner: "call", arguments, code })
    }

    /// Only a call into a recursion gains.
    fn call(&self, program: &Program, instruction: &Instruction, callee: usize) -> Option<Shortcut> {
        if !self.capable[callee] || self.recursions.through(callee).is_empty() {
            return None;
        }
        let values: Vec<Value> = instruction.own_uses().collect();
        let (&right, left) = values.split_last()?;
        let arguments = self.as_numbers(program, left.last().copied(), right)?;
        Some(Shortcut { runner: "call", arguments, code: callee })
    }

    /// The arguments of one call, if they may be single numbers.
    fn as_numbers(&self, program: &Program, left: Option<Value>, right: Value) -> Option<Vec<Argument>> {
        let arguments = vec![Optional(left), Borrowed(right)];
        self.facts_of(program, &arguments).iter().all(Fact::may_be_number).then_some(arguments)
    }
}
