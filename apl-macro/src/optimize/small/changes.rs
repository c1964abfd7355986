//! Changes to shared variables, as steps of small code.

use super::translate::{Translator, primitive};
use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed, Glyph, Indices, Owned, Path};
use crate::ir::small::{Action, Operand, Step};
use crate::ir::{Callee, Instruction, Routine, Type, Value, Way};

/// A change that is made whole or not at all.
pub fn change_in_one_step(instruction: &Instruction, target: fn(Value) -> Operand) -> Option<Action> {
    use Operand::Value as Whole;
    let (Callee::Edit(routine) | Callee::Effect(routine), [Borrowed(variable), rest @ ..]) =
        (&instruction.callee, &instruction.arguments[..])
    else {
        return None;
    };
    let (way, operands) = match (routine, rest) {
        (Routine::AssignIn, [Indices(indices), Borrowed(values)]) => {
            (Way::Write, vec![Operand::Indices(indices.clone()), Whole(*values)])
        }
        (Routine::AssignSquad, &[Borrowed(index), Borrowed(values)]) => {
            (Way::WriteSquad, vec![Whole(index), Whole(values)])
        }
        (Routine::SharedSet, &[Owned(value)]) => (Way::Set, vec![Whole(value)]),
        (Routine::Update, &[Glyph(f), Path("Given::Left"), Borrowed(more)]) if f.meaning(true)?.op == Op::Catenate => {
            (Way::Append, vec![Whole(more)])
        }
        _ => return None,
    };
    Some(Action::Call(way, [target(*variable)].into_iter().chain(operands).collect()))
}

impl Translator<'_> {
    /// A change to a variable that has a journal.
    pub fn change(&mut self, instruction: &Instruction, steps: &mut Vec<Step>) -> Option<Action> {
        match (&instruction.callee, &instruction.arguments[..]) {
            _ if let Some(action) = change_in_one_step(instruction, Operand::Target) => Some(action),
            (Callee::Edit(Routine::Modify), [Borrowed(variable), Indices(indices), Glyph(f), Borrowed(values)]) => {
                let op = Operand::Plain(Argument::ScalarFunction(f.meaning(true).filter(|meaning| meaning.scalar)?.op));
                let places = Operand::Indices(indices.clone());
                Some(Action::Call(Way::Change, vec![Operand::Target(*variable), places, op, Operand::Value(*values)]))
            }
            (Callee::Edit(Routine::Update), &[Borrowed(variable), Glyph(f), Path(side), Borrowed(other)])
                if self.fact(variable).class.is_simple() =>
            {
                let [old, new] = [(); 2].map(|()| self.program.value(Type::Array));
                let arguments = if side == "Given::Left" { [old, other] } else { [other, old] };
                let action = primitive(f, &arguments.map(Borrowed), new)?;
                steps.push(Step { results: vec![old], action: Action::Read(variable) });
                steps.push(Step { results: vec![new], action });
                Some(Action::Call(Way::Set, vec![Operand::Target(variable), Operand::Value(new)]))
            }
            _ => None,
        }
    }
}
