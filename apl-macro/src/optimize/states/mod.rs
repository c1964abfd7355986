//! Keeps the items of a strand side by side, where the strand only travels to be taken apart again.
//!
//! Any choice of which parameters and results are states is right, as conversions are put wherever the two ends differ.

mod choice;

use crate::facts::Facts;
use crate::flow::Flow;
use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed, Count, List, Owned, OwnedList, Shape};
use crate::ir::{Adverb, Block, Callee, Exit, Instruction, Lambda, Program, Routine, Type, Value};
use choice::Choice;
use std::collections::{HashMap, HashSet};

/// The most items of a state.
const MOST_PARTS: usize = 16;

pub fn keep_apart(program: &mut Program, facts: &mut Facts) {
    program.rewrite_blocks(|_, block| gather_shares(block));
    let choice = Choice::of(program, facts);
    let flow = Flow::new(program, &program.procedures.iter().collect::<Vec<_>>());
    let uses = program.use_counts();
    let expected =
        |index: usize| program.procedures[index].parameters.iter().map(|value| choice.parts(*value)).collect();
    let parameters: Vec<Vec<Option<usize>>> = (0..program.procedures.len()).map(expected).collect();
    let mut body = 0;
    program.rewrite_bodies(|program, block| {
        let mut rewriter =
            Rewriter { program, facts, choice: &choice, flow: &flow, uses: &uses, parameters: &parameters };
        let mut scope = Scope { gives: choice.result(body), ..Scope::default() };
        if let Some(procedure) = rewriter.program.procedures.get_mut(body) {
            procedure.state = scope.gives;
            let mut own = std::mem::take(&mut procedure.parameters);
            own.iter_mut().for_each(|parameter| rewriter.receive(parameter, choice.parts(*parameter), &mut scope));
            rewriter.program.procedures[body].parameters = own;
        }
        rewriter.block(block, scope);
        body += 1;
    });
}

/// Makes one instruction of those that share an array out among names. Only the first of them can fail.
fn gather_shares(block: &mut Block) {
    let share = |instruction: &Instruction| match (&instruction.callee, &instruction.arguments[..]) {
        (Callee::Runtime(Routine::Share), &[Borrowed(values), Count(position), Count(count)]) => {
            Some((values, position, count))
        }
        _ => None,
    };
    let mut at = 0;
    while at < block.instructions.len() {
        if let Some((values, 0, count @ 2..=MOST_PARTS)) = share(&block.instructions[at]) {
            let find = |position: usize| {
                let mut later = block.instructions.iter().skip(at);
                later.find(|other| share(other) == Some((values, position, count))).map(|other| other.result)
            };
            if let Some(further) = (1..count).map(find).collect::<Option<Vec<Value>>>() {
                block.instructions.retain(|instruction| !further.contains(&instruction.result));
                let first = &mut block.instructions[at];
                first.callee = Callee::Runtime(Routine::Unpack);
                first.arguments = vec![Borrowed(values)];
                first.further = further;
            }
        }
        at += 1;
    }
}

fn strand_items(instruction: &Instruction) -> Option<&Vec<Value>> {
    match (&instruction.callee, &instruction.arguments[..]) {
        (Callee::Pure(Routine::Strand), [List(items)]) => Some(items),
        (Callee::Pure(Routine::Arrange), [Shape(shape), List(items)]) if shape.len() == 1 => Some(items),
        _ => None,
    }
}

/// What one way through a body has.
#[derive(Clone, Default)]
struct Scope {
    /// The state that stands for an array.
    states: HashMap<Value, Value>,
    /// The arrays that exist only as their states so far.
    unmade: HashSet<Value>,
    strands: HashMap<Value, Vec<Value>>,
    /// The parts of the state that the body gives.
    gives: Option<usize>,
}

struct Rewriter<'a> {
    program: &'a mut Program,
    facts: &'a mut Facts,
    choice: &'a Choice,
    flow: &'a Flow,
    uses: &'a [usize],
    /// The parts of each parameter of each procedure.
    parameters: &'a [Vec<Option<usize>>],
}

impl Rewriter<'_> {
    fn state_for(&mut self, value: Value, parts: usize) -> Value {
        let state = self.program.value(Type::State(parts));
        self.program.values[state.0].name = self.program.values[value.0].name.clone();
        self.facts.inherit(self.program, state, value);
        state
    }

    /// Puts a state in the place of a parameter or a result.
    fn receive(&mut self, value: &mut Value, parts: Option<usize>, scope: &mut Scope) {
        let Some(parts) = parts else { return };
        let state = self.state_for(*value, parts);
        scope.states.insert(*value, state);
        scope.unmade.insert(*value);
        *value = state;
    }

    fn make(&self, value: Value, scope: &mut Scope, out: &mut Vec<Instruction>) {
        if scope.unmade.remove(&value) {
            out.push(Instruction::new(value, Callee::Pure(Routine::StatePack), vec![Owned(scope.states[&value])], 0));
        }
    }

    fn existing_state(&self, value: Value, parts: usize, scope: &Scope) -> Option<Value> {
        scope.states.get(&value).copied().filter(|&state| self.program.type_of(state) == Type::State(parts))
    }

    fn as_state(&mut self, value: Value, parts: usize, scope: &mut Scope, out: &mut Vec<Instruction>) -> Value {
        if let Some(state) = self.existing_state(value, parts, scope) {
            return state;
        }
        let state = self.state_for(value, parts);
        // A plan may end in the strand.
        if let Some(plan) = out.iter_mut().rfind(|earlier| earlier.result == value).filter(|_| self.uses[value.0] == 1)
            && let Callee::Plan(_, plain) = &mut plan.callee
            && let Some(items) = plain.tail().and_then(strand_items).filter(|items| items.len() == parts).cloned()
        {
            plain.instructions.pop();
            plain.instructions.push(Instruction::new(
                state,
                Callee::Pure(Routine::StateApart),
                vec![OwnedList(items)],
                0,
            ));
            plain.exit = Exit::Return(state);
            plan.result = state;
            return state;
        }
        self.make(value, scope, out);
        let (routine, argument) = match scope.strands.get(&value).filter(|items| items.len() == parts) {
            Some(items) => (Routine::StateApart, OwnedList(items.clone())),
            None => (Routine::StateWhole, Owned(value)),
        };
        out.push(Instruction::new(state, Callee::Pure(routine), vec![argument], 0));
        state
    }

    fn block(&mut self, block: &mut Block, mut scope: Scope) {
        let mut out = Vec::new();
        for mut instruction in std::mem::take(&mut block.instructions) {
            self.take_states(&mut instruction, &mut scope, &mut out);
            let mut reads: Vec<Value> = instruction.own_uses().collect();
            match &mut instruction.callee {
                Callee::Guard(guarded) => self.block(guarded, scope.clone()),
                _ if scope.unmade.is_empty() => {}
                _ => reads.extend(self.flow.indirect_reads(self.program, &instruction)),
            }
            reads.into_iter().for_each(|value| self.make(value, &mut scope, &mut out));
            let gives = self.operands(&mut instruction);
            self.receive(&mut instruction.result, gives, &mut scope);
            if let Some(items) = strand_items(&instruction).filter(|_| self.uses[instruction.result.0] == 1) {
                scope.strands.insert(instruction.result, items.clone());
            }
            out.push(instruction);
        }
        match (&mut block.exit, scope.gives) {
            (Exit::Return(value), Some(parts)) => *value = self.as_state(*value, parts, &mut scope, &mut out),
            (Exit::Return(value), None) => self.make(*value, &mut scope, &mut out),
            (exit, _) => {
                for inner in exit.blocks_mut() {
                    self.block(inner, scope.clone());
                }
            }
        }
        block.instructions = out;
    }

    /// Gives the instruction states for the arguments that it takes so.
    fn take_states(&mut self, instruction: &mut Instruction, scope: &mut Scope, out: &mut Vec<Instruction>) {
        let loop_parts = self.choice.carried_by(instruction);
        let item_of = instruction.as_op().and_then(|(op, left, right)| Some((op, left, *scope.states.get(&right)?)));
        let (routine, arguments) = match (&instruction.callee, &mut instruction.arguments[..], item_of) {
            (&Callee::Procedure(callee), arguments, _) => {
                for (argument, parts) in arguments.iter_mut().zip(&self.parameters[callee]) {
                    if let (Owned(value), Some(parts)) = (argument, parts) {
                        *value = self.as_state(*value, *parts, scope, out);
                    }
                }
                return;
            }
            (Callee::Operator(_), [.., Borrowed(start)], _) if let Some(parts) = loop_parts => {
                *start = self.as_state(*start, parts, scope, out);
                return;
            }
            (Callee::Runtime(Routine::Unpack), &mut [Borrowed(values)], _) => {
                let parts = 1 + instruction.further.len();
                let is_strand = scope.strands.get(&values).is_some_and(|items| items.len() == parts);
                if !is_strand && self.existing_state(values, parts, scope).is_none() {
                    return;
                }
                (Routine::StateUnpack, vec![Owned(self.as_state(values, parts, scope, out))])
            }
            (.., Some((Op::First, _, state))) => (Routine::StateFirst, vec![Borrowed(state)]),
            (.., Some((Op::Pick, Some(index), state))) => (Routine::StatePick, vec![Borrowed(index), Borrowed(state)]),
            _ => return,
        };
        instruction.callee = Callee::Runtime(routine);
        instruction.arguments = arguments;
    }

    /// Rewrites the instruction's operands. Gives the parts of its result, if that is a state.
    fn operands(&mut self, instruction: &mut Instruction) -> Option<usize> {
        let carried = self.choice.carried_by(instruction);
        let adverb = if let Callee::Operator(adverb) = instruction.callee { Some(adverb) } else { None };
        let lambdas = instruction.arguments.iter_mut().flat_map(Argument::lambdas_mut);
        for (position, Lambda { parameters, body }) in lambdas.enumerate() {
            let mut scope = Scope { gives: carried.filter(|_| position == 0), ..Scope::default() };
            let last = parameters.len().saturating_sub(1);
            for (at, parameter) in parameters.iter_mut().enumerate() {
                let parts = match adverb {
                    Some(Adverb::EachLoop) => self.choice.parts(*parameter),
                    Some(Adverb::FoldLoop) if at < last => self.choice.parts(*parameter),
                    _ => carried.filter(|_| position == 1 || at == last),
                };
                self.receive(parameter, parts, &mut scope);
            }
            self.block(body, scope);
        }
        carried.or_else(|| self.choice.result(instruction.procedure()?))
    }
}
