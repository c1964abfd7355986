//! Puts a large program's outermost variables in one table.
//!
//! A procedure takes each outer value that it or its callees read as an argument. Along a chain of calls that would
//! grow with the square of the program's length.

use crate::ir::Argument::{self, Borrowed, Count};
use crate::ir::{Block, Callee, Exit, Instruction, Program, Type, Value};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

/// Up to this many stay arguments, which the optimiser sees through.
const MOST_PASSED: usize = 48;

/// Main's variables that procedures read, each with its place in the table.
fn slots(program: &Program) -> HashMap<Value, usize> {
    let mut read = HashSet::new();
    for procedure in &program.procedures {
        procedure.body.walk(&mut |block| read.extend(block.own_uses()));
    }
    let defined = program.main.body.instructions.iter().map(|instruction| instruction.result);
    let is_variable = |&value: &Value| matches!(program.type_of(value), Type::Array | Type::Shared);
    defined.filter(|value| read.contains(value)).filter(is_variable).zip(0..).collect()
}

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
    let slots = slots(program);
    if slots.len() <= MOST_PASSED {
        return;
    }
    let table = program.value(Type::Globals);
    for index in 0..program.procedures.len() {
        let mut body = std::mem::take(&mut program.procedures[index].body);
        load(program, &mut body, table, &slots);
        program.procedures[index].body = body;
    }
    let mut main = vec![Instruction::new(table, Callee::Pure("Globals::new"), vec![Count(slots.len())], 0)];
    for instruction in std::mem::take(&mut program.main.body.instructions) {
        let value = instruction.result;
        main.push(instruction);
        if let Some(&slot) = slots.get(&value) {
            let is_array = program.type_of(value) == Type::Array;
            let store = Callee::Effect(if is_array { "Globals::put_array" } else { "Globals::put_shared" });
            let arguments = vec![Borrowed(table), Count(slot), Borrowed(value)];
            main.push(Instruction::new(program.value(Type::Unit), store, arguments, 0));
        }
    }
    program.main.body.instructions = main;
}

/// Makes a procedure's body start by fetching what it reads.
fn load(program: &mut Program, body: &mut Block, table: Value, slots: &HashMap<Value, usize>) {
    let mut read = BTreeSet::new();
    body.walk(&mut |block| read.extend(block.own_uses().filter(|value| slots.contains_key(value))));
    let mut names = BTreeMap::new();
    let mut loads = Vec::new();
    for value in read {
        let ty = program.type_of(value);
        let local = program.value(ty);
        program.values[local.0].name = program.values[value.0].name.clone();
        let fetch = Callee::Pure(if ty == Type::Array { "Globals::array" } else { "Globals::shared" });
        loads.push(Instruction::new(local, fetch, vec![Borrowed(table), Count(slots[&value])], 0));
        names.insert(value, local);
    }
    body.walk_mut(&mut |block| rename(block, &names));
    body.instructions.splice(0..0, loads);
}
