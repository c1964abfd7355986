//! Changes variables and items where they lie, when a new value is one edit of the old.

use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed, Glyph, Owned, Place};
use crate::ir::{Block, Callee, Instruction, Lambda, Program, Routine, Type, Value};

pub fn in_place(program: &mut Program) {
    let uses = program.use_counts();
    program.rewrite_blocks(|program, block| {
        let mut pass = Pass { program, uses: &uses, out: Vec::new() };
        for mut instruction in std::mem::take(&mut block.instructions) {
            pass.edit_items(&mut instruction);
            if pass.modify_variable(&instruction).or_else(|| pass.assign_variable(&instruction)).is_none() {
                pass.out.push(instruction);
            }
        }
        block.instructions = pass.out;
        peek(block, &uses);
    });
}

/// Reads an item or a length of a shared variable with no copy of the reference.
fn peek(block: &mut Block, uses: &[usize]) {
    let mut out = Vec::<Instruction>::new();
    for mut instruction in std::mem::take(&mut block.instructions) {
        let position = match (&instruction.callee, instruction.as_op()) {
            (Callee::Runtime(Routine::Index), _) => Some(0),
            (_, Some((Op::Pick | Op::Squad | Op::First | Op::Tally | Op::Shape, ..))) => {
                Some(instruction.arguments.len() - 1)
            }
            _ => None,
        };
        if let Some(argument) = position.map(|position| &mut instruction.arguments[position])
            && let Some(read) = out.last().filter(|read| uses[read.result.0] == 1)
            && let (Callee::Effect(Routine::SharedGet), &[Borrowed(variable)]) = (&read.callee, &read.arguments[..])
            && matches!(*argument, Borrowed(array) if array == read.result)
        {
            *argument = Argument::Peek(variable);
            out.pop();
        }
        out.push(instruction);
    }
    block.instructions = out;
}

struct Pass<'a> {
    program: &'a Program,
    uses: &'a [usize],
    out: Vec<Instruction>,
}

impl Pass<'_> {
    /// The instruction as an edit of `target`, if that stands for `array` and nothing else reads the array.
    fn retargeted(&self, instruction: &Instruction, array: Value, target: Argument) -> Option<Instruction> {
        let update = |f: Argument, side: &'static str, other: Value| {
            (Routine::Update, vec![f, Argument::Path(side), Borrowed(other)])
        };
        let (function, rest) = match (&instruction.callee, &instruction.arguments[..]) {
            _ if self.uses[array.0] != 1 => return None,
            (Callee::Edit(function), [Owned(own), rest @ ..]) if *own == array => (*function, rest.to_vec()),
            (Callee::Primitive(f), &[Borrowed(left), Borrowed(right)]) if left == array => {
                update(Glyph(f), "Given::Left", right)
            }
            (Callee::Primitive(f), &[Borrowed(left), Borrowed(right)]) if right == array => {
                update(Glyph(f), "Given::Right", left)
            }
            _ => return None,
        };
        let arguments = [target].into_iter().chain(rest).collect();
        Some(Instruction::new(instruction.result, Callee::Edit(function), arguments, instruction.at))
    }

    /// Whether it can neither look at a shared variable nor leave its block.
    fn is_sealed(&self, instruction: &Instruction) -> bool {
        let is_sealed_block = |block: &Block| {
            block.exit.blocks().is_empty() && block.instructions.iter().all(|inner| self.is_sealed(inner))
        };
        !matches!(instruction.callee, Callee::Procedure(_) | Callee::Guard(_))
            && instruction.own_uses().all(|value| self.program.type_of(value) == Type::Array)
            && instruction.blocks().all(is_sealed_block)
    }

    /// Lets the function of `(path⊃x) f←y` or `x[i] f←y` change the item in place.
    fn edit_items(&self, instruction: &mut Instruction) {
        if let (Callee::Edit(_), [.., Argument::Lambda(Lambda { parameters, body }), _]) =
            (&instruction.callee, &mut instruction.arguments[..])
            && !body.instructions.iter().any(|inner| matches!(inner.callee, Callee::Guard(_)))
            && let Some(edit) = body.tail().and_then(|tail| self.retargeted(tail, parameters[0], Place(parameters[0])))
        {
            body.instructions.pop();
            body.instructions.push(edit);
        }
    }

    /// `x f←y`, and assignments to a part of `x`.
    fn modify_variable(&mut self, instruction: &Instruction) -> Option<()> {
        let (Callee::Runtime(Routine::SharedModify), [variable, Argument::Lambda(Lambda { parameters, body })]) =
            (&instruction.callee, &instruction.arguments[..])
        else {
            return None;
        };
        if !body.instructions.iter().all(|inner| self.is_sealed(inner)) {
            return None;
        }
        if self.uses[parameters[0].0] == 0 && body.exit.blocks().is_empty() {
            let arguments = vec![variable.clone(), Owned(body.exit.value()?)];
            self.out.extend(body.instructions.iter().cloned());
            self.out.push(Instruction::new(
                instruction.result,
                Callee::Effect(Routine::SharedSet),
                arguments,
                instruction.at,
            ));
            return Some(());
        }
        let edit = self.retargeted(body.tail()?, parameters[0], variable.clone())?;
        self.out.extend(body.instructions[..body.instructions.len() - 1].iter().cloned());
        self.out.push(Instruction { result: instruction.result, ..edit });
        Some(())
    }

    /// `x←x f y` and `x←y f x`.
    fn assign_variable(&mut self, instruction: &Instruction) -> Option<()> {
        let (Callee::Effect(Routine::SharedSet), &[Borrowed(variable), Owned(value)]) =
            (&instruction.callee, &instruction.arguments[..])
        else {
            return None;
        };
        let (last, earlier) =
            self.out.split_last().filter(|(last, _)| last.result == value && self.uses[value.0] == 1)?;
        let is_read = |instruction: &Instruction| matches!(instruction.callee, Callee::Effect(Routine::SharedGet));
        let quiet =
            earlier.iter().enumerate().rev().take_while(|(_, between)| is_read(between) || self.is_sealed(between));
        let (position, edit) = quiet
            .filter(|(_, read)| is_read(read) && read.own_uses().eq([variable]) && self.is_sealed(last))
            .find_map(|(position, read)| Some((position, self.retargeted(last, read.result, Borrowed(variable))?)))?;
        self.out.pop();
        self.out.remove(position);
        self.out.push(Instruction { result: instruction.result, ..edit });
        Some(())
    }
}
