//! Computes once what does not change in a loop.
//!
//! The computation stays where it is, so it fails where it would have, and not at all if the loop never gets there.
//! Its value is kept in a place that belongs to the body which defines its arguments.

use super::heat::{Heat, repeats_operands};
use crate::facts::Facts;
use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed};
use crate::ir::{Block, Callee, Exit, Instruction, Program, Routine, Type, Value};
use std::collections::HashMap;

/// Each place is an argument of every procedure on the way to its use.
const MOST_PLACES: usize = 48;

/// A procedure's body or the main one by its number, or an operand by its `⍵`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Body {
    Numbered(usize),
    Operand(Value),
}

struct Hoister<'a> {
    facts: &'a Facts,
    uses: Vec<usize>,
    /// The body in one run of which each value stays the same.
    homes: HashMap<Value, Body>,
    places: HashMap<Body, Vec<Value>>,
    count: usize,
    main: Body,
    /// Whether function values may outlive the main body. They would keep its places for good.
    has_closures: bool,
}

fn each_operand(instruction: &mut Instruction, mut visit: impl FnMut(Body, &mut Block)) {
    for lambda in instruction.arguments.iter_mut().flat_map(Argument::lambdas_mut) {
        lambda.parameters.last().into_iter().for_each(|&omega| visit(Body::Operand(omega), &mut lambda.body));
    }
}

fn own_block(instruction: &mut Instruction) -> Option<&mut Block> {
    if let Callee::Guard(block) | Callee::Region(_, block) = &mut instruction.callee { Some(block) } else { None }
}

/// Whether it gives the same on the same arguments, and does nothing else.
fn is_pure(instruction: &Instruction) -> bool {
    let is_pure_argument = |argument: &Argument| {
        !argument.names_impure_glyph() && !matches!(argument, Argument::Peek(_)) && argument.lambdas().is_empty()
    };
    let is_pure_callee = match instruction.callee {
        Callee::Primitive(glyph) => glyph.is_pure(),
        Callee::Operator(_) | Callee::Plan(..) => true,
        Callee::Runtime(routine) | Callee::Pure(routine) => {
            use Routine::*;
            matches!(routine, Index | Strand | Arrange | Block | Sort | SortCells | FirstOfGrade | StartOfGrade)
        }
        _ => false,
    };
    is_pure_callee && instruction.arguments.iter().all(is_pure_argument)
}

pub fn hoist(program: &mut Program, facts: &Facts, heat: &Heat) {
    let main = program.procedures.len();
    let mut hoister = Hoister {
        facts,
        uses: program.use_counts(),
        homes: program.inputs.iter().map(|input| (input.value, Body::Numbered(main))).collect(),
        places: HashMap::new(),
        count: 0,
        main: Body::Numbered(main),
        has_closures: program.values.iter().any(|value| matches!(value.ty, Type::Function | Type::Items)),
    };
    for index in 0..=main {
        let parameters = program.procedures.get(index).into_iter().flat_map(|procedure| &procedure.parameters);
        hoister.homes.extend(parameters.map(|&parameter| (parameter, Body::Numbered(index))));
        hoister.find_homes(program.body_mut(index), Body::Numbered(index));
    }
    let mut index = 0;
    program.rewrite_bodies(|program, body| {
        hoister.block(program, body, Body::Numbered(index), heat.is_hot(index));
        index += 1;
    });
    let mut declare = |home: Body, block: &mut Block| {
        let places = hoister.places.remove(&home).unwrap_or_default();
        let new = |place: Value| Instruction::new(place, Callee::Pure(Routine::OnceNew), Vec::new(), 0);
        block.instructions.splice(0..0, places.into_iter().map(new));
    };
    for index in 0..=main {
        let body = program.body_mut(index);
        declare(Body::Numbered(index), body);
        body.walk_mut(&mut |block| block.instructions.iter_mut().for_each(|call| each_operand(call, &mut declare)));
    }
}

impl Hoister<'_> {
    fn find_homes(&mut self, block: &mut Block, home: Body) {
        for instruction in &mut block.instructions {
            self.homes.extend(instruction.results().map(|result| (result, home)));
            for lambda in instruction.arguments.iter().flat_map(Argument::lambdas) {
                let own = lambda.parameters.last().map(|&omega| Body::Operand(omega));
                self.homes.extend(lambda.parameters.iter().filter_map(|&parameter| Some((parameter, own?))));
            }
            each_operand(instruction, |own, body| self.find_homes(body, own));
            own_block(instruction).into_iter().for_each(|inner| self.find_homes(inner, home));
        }
        block.exit.blocks_mut().into_iter().for_each(|inner| self.find_homes(inner, home));
    }

    /// The body outside this one that all the instruction's arguments come from.
    fn outer_home(&self, program: &Program, instruction: &Instruction, here: Body) -> Option<Body> {
        let mut home = self.main;
        for value in instruction.own_uses().filter(|&value| program.constant(value).is_none()) {
            let own = *self.homes.get(&value).filter(|_| program.type_of(value) == Type::Array)?;
            if own != self.main && home != self.main && own != home {
                return None;
            }
            home = if own == self.main { home } else { own };
        }
        let gives_array = program.type_of(instruction.result) == Type::Array;
        (home != here && gives_array && is_pure(instruction) && !(home == self.main && self.has_closures))
            .then_some(home)
    }

    /// Whether it costs more than reading a place does.
    fn is_costly(&self, program: &Program, instruction: &Instruction) -> bool {
        let is_scalar = |value: Value| self.facts.of(program, value).is_simple_scalar();
        let reads_item = matches!(instruction.callee, Callee::Runtime(Routine::Index))
            || matches!(instruction.as_op(), Some((Op::Tally | Op::First | Op::Pick | Op::Squad, ..)));
        !is_scalar(instruction.result) || !reads_item && !instruction.own_uses().all(is_scalar)
    }

    fn block(&mut self, program: &mut Program, block: &mut Block, here: Body, is_hot: bool) {
        let mut out = Vec::<Instruction>::new();
        for mut instruction in std::mem::take(&mut block.instructions) {
            let repeats = repeats_operands(&instruction);
            each_operand(&mut instruction, |own, body| self.block(program, body, own, repeats));
            own_block(&mut instruction).into_iter().for_each(|inner| self.block(program, inner, here, is_hot));
            let home = self.outer_home(program, &instruction, here).filter(|_| is_hot && self.count < MOST_PLACES);
            self.homes.extend(home.map(|home| (instruction.result, home)));
            let Some(home) = home.filter(|_| self.is_costly(program, &instruction)) else {
                out.push(instruction);
                continue;
            };
            // An earlier value that only this one reads need not be kept.
            let (result, at) = (instruction.result, instruction.at);
            let mut instructions = vec![instruction];
            while let Some(Instruction { callee: Callee::Once(earlier), arguments, .. }) =
                out.last_mut().filter(|last| {
                    let reads =
                        instructions.iter().flat_map(Instruction::own_uses).filter(|&value| value == last.result);
                    reads.count() == self.uses[last.result.0] && self.homes[&last.result] == home
                })
            {
                instructions.splice(0..0, std::mem::take(&mut earlier.instructions));
                self.places.entry(home).or_default().retain(|place| !arguments[0].values().contains(&place));
                self.count -= 1;
                out.pop();
            }
            let place = program.value(Type::Once);
            self.places.entry(home).or_default().push(place);
            self.count += 1;
            let callee = Callee::Once(Block { instructions, exit: Exit::Return(result) });
            out.push(Instruction::new(result, callee, vec![Borrowed(place)], at));
        }
        block.instructions = out;
        block.exit.blocks_mut().into_iter().for_each(|inner| self.block(program, inner, here, is_hot));
    }
}
