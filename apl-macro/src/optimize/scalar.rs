//! Finds the dfns that can run on unboxed numbers, and makes their callers try that first.
//!
//! Such a dfn has only scalar functions, guards, `⍣`, calls of its own kind, single items of outer arrays, and
//! short vectors that unroll.
//! Whether its arguments are in fact numbers shows at run time.

use super::nests::for_numbers;
use crate::constant::{Constant, Number};
use crate::flow::{Cycles, calls_in, defined_in, reachable, reversed};
use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed, Indices, Optional};
use crate::ir::{
    Adverb, Block, Callee, Exit, Instruction, Lambda, Procedure, Program, Routine, ScalarCode, Shortcut, Type, Value,
};
use std::collections::{BTreeSet, HashSet};

struct Analysis {
    /// For each procedure, whether it qualifies. If so, the scalar code of that number is its copy.
    capable: Vec<bool>,
    /// The procedures that are sure to meet a float, perhaps in one that they call.
    floating: BTreeSet<usize>,
    recursions: Cycles,
}

pub fn add_shortcuts(program: &mut Program) {
    let calls: Vec<BTreeSet<usize>> = program.procedures.iter().map(|procedure| calls_in(&procedure.body)).collect();
    let copies: Vec<Procedure> = program
        .procedures
        .clone()
        .into_iter()
        .map(|procedure| Procedure { body: for_numbers(program, &procedure.body), ..procedure })
        .collect();
    let callers = reversed(&calls);
    let floating = (0..copies.len()).filter(|&index| surely_has_floats(program, &copies[index].body)).collect();
    // Each starts as capable, so that recursion is no obstacle. One that is ruled out takes its callers along.
    let mut analysis = Analysis {
        capable: vec![true; calls.len()],
        floating: reachable(&callers, &floating),
        recursions: Cycles::of(&calls),
    };
    let unfit = (0..copies.len()).filter(|&index| !analysis.qualifies(program, &copies[index])).collect();
    for index in reachable(&callers, &unfit) {
        analysis.capable[index] = false;
    }
    for (copy, &capable) in copies.into_iter().zip(&analysis.capable) {
        analysis.register(program, if capable { copy } else { Procedure::default() });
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

impl Analysis {
    fn qualifies(&self, program: &Program, procedure: &Procedure) -> bool {
        let numbers: HashSet<Value> =
            defined_in(&procedure.body).into_iter().chain(procedure.parameters.iter().copied()).collect();
        let is_real = |value: Value| match program.constant(value) {
            Some(constant) => matches!(constant, Constant::Number(Number::Int(_) | Number::Float(_))),
            None => program.type_of(value) == Type::Array,
        };
        let mut all =
            (1..=2).contains(&procedure.parameters.len()) && procedure.parameters.iter().all(|&value| is_real(value));
        procedure.body.walk(&mut |block| {
            all &= matches!(block.exit, Exit::Return(_)) && block.own_uses().all(is_real);
            all &= block.instructions.iter().all(|instruction| {
                let is_outer = |array: Value| !numbers.contains(&array) && program.constant(array).is_none();
                let operand_fits = |argument: &Argument| match argument {
                    // On numbers, `⍣≡` is `⍣=`.
                    Argument::Glyph(glyph) if glyph.symbol == "≡" => {
                        std::ptr::eq(argument, &instruction.arguments[1])
                    }
                    Argument::Glyph(glyph) => {
                        [&glyph.monadic, &glyph.dyadic].into_iter().flatten().all(|meaning| meaning.scalar)
                    }
                    _ => true,
                };
                match (&instruction.callee, as_item(instruction), instruction.as_op()) {
                    (_, Some((array, _)), _) | (_, _, Some((Op::Tally, None, array))) => is_outer(array),
                    (Callee::Guard(_) | Callee::Runtime(Routine::Choose), ..) => true,
                    (Callee::Procedure(callee), ..) => self.capable[*callee],
                    (Callee::Operator(Adverb::Power | Adverb::PowerUntil), ..) => {
                        instruction.arguments.iter().all(operand_fits)
                    }
                    _ => instruction.is_scalar_function(),
                }
            });
        });
        all
    }

    fn register(&self, program: &mut Program, mut procedure: Procedure) -> usize {
        procedure
            .body
            .walk_mut(&mut |block| block.instructions.iter_mut().for_each(|instruction| instruction.shortcut = None));
        let may_stay_exact =
            !surely_has_floats(program, &procedure.body) && calls_in(&procedure.body).is_disjoint(&self.floating);
        program.scalar_code.push(ScalarCode { procedure, may_stay_exact });
        program.scalar_code.len() - 1
    }

    fn register_lambda(&self, program: &mut Program, Lambda { parameters, body }: Lambda) -> Option<usize> {
        let body = for_numbers(program, &body);
        let procedure = Procedure { name: "operand".into(), parameters, body, ..Procedure::default() };
        self.qualifies(program, &procedure).then(|| self.register(program, procedure))
    }

    fn shortcut(&self, program: &mut Program, instruction: &Instruction, caller: usize) -> Option<Shortcut> {
        let (runner, arguments, code) = match (&instruction.callee, &instruction.arguments[..]) {
            (
                Callee::Operator(name @ (Adverb::Each | Adverb::OuterProduct | Adverb::Reduce | Adverb::ReduceFirst)),
                [Argument::Lambda(lambda), arrays @ ..],
            ) => (runner(*name), arrays.to_vec(), self.register_lambda(program, lambda.clone())?),
            (
                Callee::Operator(Adverb::Power | Adverb::PowerUntil),
                [operands @ .., Optional(left), Borrowed(right)],
            ) => {
                let [alpha, omega] = [(); 2].map(|()| program.value(Type::Array));
                let alpha = left.map(|_| alpha);
                let arguments = operands.iter().cloned().chain([Optional(alpha), Borrowed(omega)]).collect();
                let body = Block {
                    instructions: vec![Instruction { arguments, ..instruction.clone() }],
                    exit: Exit::Return(instruction.result),
                };
                let code = self.register_lambda(
                    program,
                    Lambda { parameters: alpha.into_iter().chain([omega]).collect(), body },
                )?;
                ("call", vec![Optional(*left), Borrowed(*right)], code)
            }
            // Only a call into a recursion gains. One within it has fallen back already, and would try again at each level.
            _ => {
                let callee = instruction.procedure().filter(|&callee| self.capable[callee])?;
                let recursion = self.recursions.through(callee);
                let mut values: Vec<Value> = instruction.own_uses().collect();
                let right =
                    values.pop().filter(|_| !recursion.is_empty() && recursion.binary_search(&caller).is_err())?;
                ("call", vec![Optional(values.pop()), Borrowed(right)], callee)
            }
        };
        Some(Shortcut { runner, arguments, code })
    }
}

fn surely_has_floats(program: &Program, body: &Block) -> bool {
    let mut found = false;
    body.walk(&mut |block| {
        found |=
            block.own_uses().any(|value| matches!(program.constant(value), Some(Constant::Number(Number::Float(_)))));
        found |= block.instructions.iter().filter_map(Instruction::as_op).any(|(function, ..)| {
            matches!(function, Op::Exponential | Op::NaturalLogarithm | Op::PiTimes | Op::Circular | Op::Logarithm)
        });
    });
    found
}

fn runner(adverb: Adverb) -> &'static str {
    match adverb {
        Adverb::Each => "each",
        Adverb::OuterProduct => "outer_product",
        _ => "reduce",
    }
}
