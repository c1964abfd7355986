//! Puts the variables of a large program, or of a large function, in one table.
//!
//! A procedure takes each outer value that it or its callees read as an argument. Along a chain of calls that would
//! grow with the square of the program's length.

use crate::flow::{defined_in, readers};
use crate::ir::Argument::{self, Borrowed, Count};
use crate::ir::{Block, Callee, Exit, Instruction, Program, Routine, Type, Value};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Up to this many stay arguments, which the optimiser sees through.
const MOST_PASSED: usize = 48;

/// For each gathered value, its table and its place there.
type Slots = HashMap<Value, (Value, usize)>;

fn rename(block: &mut Block, names: &BTreeMap<Value, Value>) {
    let exit = match &mut block.exit {
        Exit::Return(value) => Some(value),
        _ => None,
    };
    let arguments = block.instructions.iter_mut().flat_map(|instruction| &mut instruction.arguments);
    for value in arguments.flat_map(Argument::values_mut).chain(exit) {
        *value = names.get(value).copied().unwrap_or(*value);
    }
}

pub fn gather(program: &mut Program) {
    let readers = readers(program);
    let mut slots = Slots::new();
    let mut owner = 0;
    program.rewrite_bodies(|program, body| {
        let is_read_elsewhere =
            |value: &Value| readers.get(value).is_some_and(|readers| readers.iter().any(|&reader| reader != owner));
        body.walk_mut(&mut |block| store(program, block, &is_read_elsewhere, &mut slots));
        owner += 1;
    });
    if !slots.is_empty() {
        program.rewrite_bodies(|program, body| load(program, body, &slots));
    }
}

/// If the block has many variables for other procedures, stores each as soon as it exists.
fn store(program: &mut Program, block: &mut Block, is_read_elsewhere: &dyn Fn(&Value) -> bool, slots: &mut Slots) {
    let is_variable = |value: &Value| matches!(program.type_of(*value), Type::Array | Type::Shared);
    let defined = block.instructions.iter().map(|instruction| instruction.result);
    let gathered: Vec<Value> = defined.filter(is_variable).filter(is_read_elsewhere).collect();
    if gathered.len() <= MOST_PASSED {
        return;
    }
    let table = program.value(Type::Globals);
    let mut all = vec![Instruction::new(table, Callee::Pure(Routine::GlobalsNew), vec![Count(gathered.len())], 0)];
    slots.extend(gathered.into_iter().enumerate().map(|(slot, value)| (value, (table, slot))));
    for instruction in std::mem::take(&mut block.instructions) {
        let value = instruction.result;
        all.push(instruction);
        if let Some(&(_, slot)) = slots.get(&value) {
            let is_array = program.type_of(value) == Type::Array;
            let put = Callee::Effect(if is_array { Routine::GlobalsPutArray } else { Routine::GlobalsPutShared });
            let arguments = vec![Borrowed(table), Count(slot), Borrowed(value)];
            all.push(Instruction::new(program.value(Type::Unit), put, arguments, 0));
        }
    }
    block.instructions = all;
}

/// Makes a body start by fetching what it reads of other bodies' variables.
fn load(program: &mut Program, body: &mut Block, slots: &Slots) {
    let own = defined_in(body);
    let mut read = BTreeSet::new();
    body.walk(&mut |block| {
        read.extend(block.own_uses().filter(|value| slots.contains_key(value) && !own.contains(value)))
    });
    let mut names = BTreeMap::new();
    let mut loads = Vec::new();
    for value in read {
        let ty = program.type_of(value);
        let local = program.value(ty);
        program.values[local.0].name = program.values[value.0].name.clone();
        let (table, slot) = slots[&value];
        let fetch = Callee::Pure(if ty == Type::Array { Routine::GlobalsArray } else { Routine::GlobalsShared });
        loads.push(Instruction::new(local, fetch, vec![Borrowed(table), Count(slot)], 0));
        names.insert(value, local);
    }
    body.walk_mut(&mut |block| rename(block, &names));
    body.instructions.splice(0..0, loads);
}
