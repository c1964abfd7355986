//! The instructions of a block so far, found by their results.

use crate::ir::{Argument, Callee, Instruction, Routine, Value};
use std::collections::HashMap;

pub struct History<'a> {
    uses: &'a [usize],
    /// One that was removed leaves a gap, so that positions last.
    instructions: Vec<Option<Instruction>>,
    positions: HashMap<Value, usize>,
    /// The position of the last instruction that may fail, leave the block or have an effect.
    last_event: usize,
    /// That of the last one that may assign a system variable.
    last_setting: usize,
}

fn is_quiet(instruction: &Instruction) -> bool {
    matches!(instruction.callee, Callee::Pure(_) | Callee::Effect(Routine::SharedGet))
}

fn keeps_settings(instruction: &Instruction) -> bool {
    match instruction.callee {
        // What a guard assigns is on the way out.
        Callee::Primitive(_) | Callee::Guard(_) | Callee::Runtime(Routine::Index | Routine::Share) => true,
        Callee::Operator(_) => matches!(instruction.arguments[..], [Argument::Glyph(_), Argument::Borrowed(_)]),
        _ => is_quiet(instruction),
    }
}

impl<'a> History<'a> {
    pub fn new(uses: &'a [usize]) -> Self {
        History { uses, instructions: Vec::new(), positions: HashMap::new(), last_event: 0, last_setting: 0 }
    }

    pub fn push(&mut self, instruction: Instruction) {
        let position = self.instructions.len();
        if !is_quiet(&instruction) {
            self.last_event = position;
        }
        if !keeps_settings(&instruction) {
            self.last_setting = position;
        }
        self.positions.insert(instruction.result, position);
        self.instructions.push(Some(instruction));
    }

    /// What makes a value, if that is in this block and the value has no second reader.
    pub fn definition(&self, value: Value) -> Option<&Instruction> {
        let position = *self.positions.get(&value)?;
        self.instructions[position].as_ref().filter(|_| self.uses[value.0] == 1)
    }

    /// Whether nothing can have failed, or had an effect, since the value was made.
    pub fn is_quiet_since(&self, value: Value) -> bool {
        self.positions.get(&value).is_some_and(|&position| position >= self.last_event)
    }

    /// Whether `⎕IO` and its kin are still as they were when the value was made.
    pub fn has_settings_of(&self, value: Value) -> bool {
        self.positions.get(&value).is_some_and(|&position| position >= self.last_setting)
    }

    /// Removes a value's definition.
    pub fn remove(&mut self, value: Value) {
        if let Some(position) = self.positions.remove(&value) {
            self.instructions[position] = None;
        }
    }

    /// Puts an instruction in the place of a value's definition.
    pub fn replace(&mut self, value: Value, instruction: Instruction) {
        if let Some(position) = self.positions.remove(&value) {
            self.positions.insert(instruction.result, position);
            self.instructions[position] = Some(instruction);
        }
    }

    pub fn into_instructions(self) -> Vec<Instruction> {
        self.instructions.into_iter().flatten().collect()
    }
}
