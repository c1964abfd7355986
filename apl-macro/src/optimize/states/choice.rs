//! Which parameters and results are better off as states: those that end up being taken apart.

use super::MOST_PARTS;
use crate::facts::Facts;
use crate::flow::loops;
use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed};
use crate::ir::{Adverb, Block, Callee, Exit, Instruction, Program, Routine, Value};
use crate::silence::Silence;
use std::collections::{HashMap, HashSet};

/// A wish is passed back through so many calls at least. Beyond that, a strand is made.
const ROUNDS: usize = 8;

#[derive(Default)]
pub struct Choice {
    /// Into how many parts each value is taken.
    wanted: HashMap<Value, usize>,
    results: HashMap<usize, usize>,
    /// The `⍵` of each loop's operand that can give a state.
    carriers: HashSet<Value>,
}

/// The `⍵` of the operand of a loop that feeds its result back, and that operand's body.
fn carrier(instruction: &Instruction) -> Option<(Value, &Block)> {
    match (&instruction.callee, instruction.arguments.first()?) {
        (Callee::Operator(Adverb::EachLoop), _) => None,
        (Callee::Operator(adverb), Argument::Lambda(f)) if adverb.is_loop() && instruction.shortcut.is_none() => {
            Some((*f.parameters.last()?, &f.body))
        }
        _ => None,
    }
}

fn has_trap(body: &Block) -> bool {
    let mut found = false;
    body.walk(&mut |block| found |= matches!(block.exit, Exit::Trap { .. }));
    found
}

impl Choice {
    pub fn of(program: &Program, facts: &Facts) -> Choice {
        let mut choice = Choice::default();
        let (silence, cycles, uses) = (Silence::of(program), loops(program), program.use_counts());
        let bodies = || program.procedures.iter().chain([&program.main]).map(|procedure| &procedure.body);
        let mut item_reads = HashMap::<Value, usize>::new();
        for body in bodies() {
            body.walk(&mut |block| {
                for instruction in &block.instructions {
                    if let (Callee::Runtime(Routine::Unpack), &[Borrowed(values)]) =
                        (&instruction.callee, &instruction.arguments[..])
                    {
                        choice.want(values, 1 + instruction.further.len());
                    }
                    if let Some((Op::First | Op::Pick, _, vector)) = instruction.as_op() {
                        *item_reads.entry(vector).or_default() += 1;
                    }
                    let gives_result = |(_, body): &(Value, &Block)| !silence.may_end(program, body) && !has_trap(body);
                    choice.carriers.extend(carrier(instruction).filter(gives_result).map(|(omega, _)| omega));
                }
            });
        }
        for (&vector, _) in item_reads.iter().filter(|(vector, reads)| uses[vector.0] == **reads) {
            if let Some(&[Some(parts @ 2..=MOST_PARTS)]) = facts.of(program, vector).axes.as_deref() {
                choice.want(vector, parts);
            }
        }
        let can_give_state = |index: usize| {
            let body = &program.procedures[index].body;
            cycles.through(index).len() <= 1 && !silence.may_end(program, body) && !has_trap(body)
        };
        let can_give_state: Vec<bool> = (0..program.procedures.len()).map(can_give_state).collect();
        for _ in 0..ROUNDS {
            let known = choice.wanted.len() + choice.results.len();
            for (index, body) in bodies().enumerate() {
                if let Some(parts) = choice.result(index) {
                    choice.want_results(body, parts);
                }
                body.walk(&mut |block| {
                    block.instructions.iter().rev().for_each(|call| choice.pass_back(program, call, &can_give_state));
                });
            }
            if choice.wanted.len() + choice.results.len() == known {
                break;
            }
        }
        for (index, procedure) in program.procedures.iter().enumerate() {
            if has_scalar_code(program, index) {
                for parameter in &procedure.parameters {
                    choice.wanted.remove(parameter);
                }
            }
        }
        choice
    }

    fn want(&mut self, value: Value, parts: usize) {
        self.wanted.entry(value).or_insert(parts);
    }

    fn want_results(&mut self, block: &Block, parts: usize) {
        for instruction in &block.instructions {
            if let Callee::Guard(guarded) = &instruction.callee {
                self.want_results(guarded, parts);
            }
        }
        block.exit.value().into_iter().for_each(|value| self.want(value, parts));
    }

    fn pass_back(&mut self, program: &Program, call: &Instruction, can_give_state: &[bool]) {
        if let Some(callee) = call.procedure().filter(|_| call.shortcut.is_none()) {
            for (argument, parameter) in call.own_uses().zip(&program.procedures[callee].parameters) {
                self.parts(*parameter).into_iter().for_each(|parts| self.want(argument, parts));
            }
            if let Some(parts) =
                self.parts(call.result).filter(|_| can_give_state[callee] && !has_scalar_code(program, callee))
            {
                self.results.entry(callee).or_insert(parts);
            }
        }
        if let Some(((_, body), parts)) = carrier(call).zip(self.carried_by(call)) {
            self.want_results(body, parts);
            call.own_uses().last().into_iter().for_each(|start| self.want(start, parts));
        }
    }

    pub fn parts(&self, value: Value) -> Option<usize> {
        self.wanted.get(&value).copied()
    }

    pub fn result(&self, procedure: usize) -> Option<usize> {
        self.results.get(&procedure).copied()
    }

    /// The parts of the state that a loop carries.
    pub fn carried_by(&self, instruction: &Instruction) -> Option<usize> {
        self.parts(carrier(instruction).map(|(omega, _)| omega).filter(|omega| self.carriers.contains(omega))?)
    }
}

/// Its shortcuts take and give arrays.
fn has_scalar_code(program: &Program, procedure: usize) -> bool {
    !program.scalar_code[procedure].procedure.parameters.is_empty()
}
