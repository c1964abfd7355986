//! Instructions as steps of small code.

use super::chains;
use super::changes::change_in_one_step;
use crate::constant::{Constant, Number};
use crate::facts::{Class, Fact, Facts};
use crate::glyphs::{Op, Primitive};
use crate::ir::Argument::{self, Borrowed, Flag, Glyph, Indices, List, Owned, OwnedList, Peek, Shape};
use crate::ir::small::{Action, Code, Link, Need, Operand, Step};
use crate::ir::{Adverb, Block, Callee, Exit, Instruction, Program, Routine, Type, Value, Way};

/// The most items that the runtime puts on its desk.
const MOST_ITEMS: usize = 1023;
/// A literal is written to the desk item by item.
const LONGEST_LITERAL: usize = 128;
/// The largest integer that it takes.
const WHOLE_LIMIT: u64 = 1 << 51;

pub struct Translator<'a> {
    pub program: &'a mut Program,
    /// What is likely.
    pub facts: &'a Facts,
    /// How often each value is read, by the plain code of plans and not by the plans.
    pub uses: &'a [usize],
    /// Whether changes to the program's variables can be undone, as no other thread sees them.
    pub has_journals: bool,
}

/// Whether the runtime has a function of the primitive's name for small arrays.
fn has_small_form(op: Op) -> bool {
    use Op::*;
    matches!(op, Iota | Reshape | Ravel | Table | Enclose | Catenate | CatenateFirst | Drop | Transpose | Decode)
        || matches!(op, Reverse | ReverseFirst | Rotate | RotateFirst | Replicate | ReplicateFirst | WhereIndices)
        || matches!(op, Without | Intersection | Unique | Match | NotMatch | GradeUp | GradeDown | IntervalIndex)
        || matches!(op, Enlist | Depth | Encode)
}

/// The same for one that reads only a part of `⍵`.
fn reads_part(op: Op) -> bool {
    matches!(op, Op::Tally | Op::Shape | Op::First | Op::Pick | Op::Squad | Op::Take | Op::MemberOf)
}

pub fn source(argument: &Argument) -> Option<Operand> {
    match *argument {
        Borrowed(array) => Some(Operand::Source(array)),
        Peek(variable) => Some(Operand::Variable(variable)),
        _ => None,
    }
}

fn is_small_literal(constant: &Constant) -> bool {
    let is_small = |number: &Number| match number {
        Number::Int(value) => value.unsigned_abs() < WHOLE_LIMIT,
        other => matches!(other, Number::Float(_)),
    };
    let is_simple = constant.numbers().map_or(constant.text().is_some(), |numbers| numbers.iter().all(is_small));
    is_simple && constant.length() <= Some(LONGEST_LITERAL)
}

/// Whether it leaves only by an error, which the plain code is there to raise.
fn raises(block: &Block) -> bool {
    let is_error = |call: &Instruction| {
        matches!(call.callee, Callee::Runtime(Routine::Fail))
            || matches!(call.as_op(), Some((Op::Signal | Op::SignalWith, ..)))
    };
    block.tail().is_some_and(is_error) && !block.instructions.iter().any(|call| matches!(call.callee, Callee::Guard(_)))
}

impl Translator<'_> {
    pub fn fact(&self, value: Value) -> Fact {
        self.facts.of(self.program, value)
    }

    pub fn is_scalar(&self, value: Value) -> bool {
        self.fact(value).rank() == Some(0)
    }

    /// Whether nothing speaks against its being on the desk.
    pub fn may_be_small(&self, value: Value) -> bool {
        let is_small = |fact: &Fact| {
            let least =
                fact.axes.iter().flatten().flatten().fold(1usize, |count, &length| count.saturating_mul(length));
            least <= MOST_ITEMS && fact.rank() <= Some(3) && fact.class.is_simple() && fact.class != Class::Complex
        };
        let fact = self.facts.get(self.program, value);
        match (self.program.constant(value), self.program.type_of(value)) {
            (Some(constant), _) => is_small_literal(constant),
            (_, Type::State(parts)) => fact.is_none_or(|fact| (0..parts).all(|part| is_small(&fact.part(part)))),
            (_, ty) => ty == Type::Array && fact.is_none_or(|fact| is_small(&fact)),
        }
    }

    /// Whether each value that the code needs on the desk may be small.
    pub fn is_sound(&self, code: &Code) -> bool {
        let made = code.all_steps().filter(|step| !matches!(step.action, Action::Read(_))).flat_map(Step::defined);
        let needed = code.all_steps().flat_map(Step::needs).filter(|&(_, need)| need == Need::Whole);
        let returned = code.all().into_iter().flat_map(|code| code.results.iter().copied());
        // A long nested literal would be read from its text at each use.
        let is_made_anew = |(value, _): (Value, Need)| matches!(self.program.constant(value), Some(Constant::List(items)) if items.len() > 20);
        !code.all_steps().flat_map(Step::needs).any(is_made_anew)
            && made.chain(needed.map(|(value, _)| value)).chain(returned).all(|value| self.may_be_small(value))
    }

    pub fn block(&mut self, block: &Block) -> Option<Code> {
        match block.exit {
            _ if raises(block) => Some(Code::default()),
            Exit::Return(result) => Some(Code { steps: self.steps(&block.instructions)?, results: vec![result] }),
            _ => None,
        }
    }

    pub fn steps(&mut self, instructions: &[Instruction]) -> Option<Vec<Step>> {
        let mut steps = Vec::new();
        instructions.iter().try_for_each(|instruction| self.instruction(instruction, &mut steps))?;
        Some(chains::joined(self, steps))
    }

    /// The same for a region, whose last step may change any variable.
    pub fn steps_of_region(&mut self, instructions: &[Instruction]) -> Option<Vec<Step>> {
        let (last, earlier) = instructions.split_last()?;
        let Some(action) = change_in_one_step(last, Operand::LastTarget) else { return self.steps(instructions) };
        let mut steps = self.steps(earlier)?;
        self.push(Step { results: Vec::new(), action }, &mut steps);
        Some(steps)
    }

    fn instruction(&mut self, instruction: &Instruction, steps: &mut Vec<Step>) -> Option<()> {
        let values: Vec<Value> = instruction.own_uses().collect();
        let action = match &instruction.callee {
            _ if instruction.is_statement => return None,
            Callee::Plan(_, plain) => {
                return plain.instructions.iter().try_for_each(|inner| self.instruction(inner, steps));
            }
            Callee::Guard(guarded) => {
                steps.push(Step { results: Vec::new(), action: Action::Guard(values[0], self.block(guarded)?) });
                return Some(());
            }
            _ if self.has_journals
                && let Some(action) = self.change(instruction, steps) =>
            {
                self.push(Step { results: Vec::new(), action }, steps);
                return Some(());
            }
            Callee::Procedure(callee) => Action::Procedure(*callee, values),
            Callee::Primitive(glyph) => primitive(glyph, &instruction.arguments, instruction.result)?,
            Callee::Operator(adverb) => self.operator(*adverb, instruction, steps)?,
            Callee::Runtime(Routine::PairsOf) => self.operator(Adverb::Each, instruction, steps)?,
            Callee::Runtime(routine) | Callee::Pure(routine) | Callee::Effect(routine) | Callee::Edit(routine) => {
                self.routine(*routine, &instruction.arguments, steps)?
            }
            Callee::Region(..) | Callee::Once(_) => return None,
        };
        self.push(Step { results: instruction.results().collect(), action }, steps);
        Some(())
    }

    /// A step of its own for a value that has none in the plain code.
    pub fn add(&mut self, action: Action, steps: &mut Vec<Step>) -> Value {
        let result = self.program.value(Type::Array);
        steps.push(Step { results: vec![result], action });
        result
    }

    fn routine(&mut self, routine: Routine, arguments: &[Argument], steps: &mut Vec<Step>) -> Option<Action> {
        use Operand::Value as Whole;
        let grade = |is_down: bool, array: Value| {
            Action::Primitive(if is_down { Op::GradeDown } else { Op::GradeUp }, vec![Whole(array)])
        };
        let (way, operands) = match (routine, arguments) {
            (Routine::SharedGet, &[Borrowed(variable)]) => return Some(Action::Read(variable)),
            (Routine::ArrayClone, &[Borrowed(value)]) => return Some(Action::Same(value)),
            (Routine::Arrange, [Shape(shape), List(items)]) if shape.is_empty() => {
                return Some(Action::Primitive(Op::Enclose, vec![Whole(items[0])]));
            }
            (Routine::Arrange, [Shape(shape), List(items)]) if shape.len() == 1 => {
                (Way::Strand, vec![Operand::List(items.clone())])
            }
            (Routine::Strand, [List(items)]) if !items.is_empty() => (Way::Strand, vec![Operand::List(items.clone())]),
            (Routine::Index, [array, Indices(indices)]) => {
                (Way::Index, vec![source(array)?, Operand::Indices(indices.clone())])
            }
            (Routine::Last, [array]) => (Way::Last, vec![source(array)?]),
            (Routine::RavelItem, [values, Borrowed(index)]) => (Way::RavelItem, vec![source(values)?, Whole(*index)]),
            (Routine::IotaRange, &[Borrowed(shape)]) => (Way::IotaRange, vec![Whole(shape)]),
            (Routine::IotaStart, &[Borrowed(range)]) => (Way::IotaStart, vec![Whole(range)]),
            (Routine::IotaCount, &[Borrowed(range)]) => (Way::IotaCount, vec![Whole(range)]),
            (Routine::IotaItem, &[Borrowed(range), Borrowed(counter)]) => {
                (Way::IotaItem, vec![Whole(range), Whole(counter)])
            }
            (Routine::Sort, &[Flag(is_down), Borrowed(vector), _]) => {
                let order = self.add(grade(is_down, vector), steps);
                (Way::Index, vec![Operand::Source(vector), Operand::Indices(vec![Some(order)])])
            }
            (Routine::FirstOfGrade, &[Flag(is_down), Borrowed(array)]) => {
                (Way::FirstOfGrade, vec![Operand::Plain(Flag(is_down)), Whole(array)])
            }
            (Routine::ShallowDepth, &[Borrowed(array)]) => {
                return Some(Action::Primitive(Op::Depth, vec![Whole(array)]));
            }
            (Routine::AssignIn, [Owned(array), Indices(indices), Borrowed(values)]) => {
                (Way::Assign, vec![Whole(*array), Operand::Indices(indices.clone()), Whole(*values)])
            }
            (Routine::AssignSquad, &[Owned(array), Borrowed(index), Borrowed(values)]) => {
                (Way::AssignSquad, vec![Whole(array), Whole(index), Whole(values)])
            }
            (Routine::Modify, [Owned(array), Indices(indices), Glyph(f), Borrowed(values)]) => {
                let op = Operand::Plain(Argument::ScalarFunction(f.meaning(true).filter(|meaning| meaning.scalar)?.op));
                (Way::Modify, vec![Whole(*array), Operand::Indices(indices.clone()), op, Whole(*values)])
            }
            (Routine::Unpack, &[Borrowed(values)]) => (Way::Unpack, vec![Whole(values)]),
            (Routine::StateApart, [OwnedList(items)]) => (Way::Together, vec![Operand::List(items.clone())]),
            (Routine::StateWhole, &[Owned(vector)]) => (Way::Parts, vec![Whole(vector)]),
            (Routine::StatePack, &[Owned(state)]) => (Way::Strand, vec![Whole(state)]),
            (Routine::StateUnpack, &[Owned(state)]) => (Way::Together, vec![Whole(state)]),
            (Routine::StateFirst, &[Borrowed(state)]) => (Way::FirstPart, vec![Whole(state)]),
            (Routine::StatePick, &[Borrowed(index), Borrowed(state)]) => {
                (Way::Choose, vec![Whole(index), Whole(state)])
            }
            _ => return None,
        };
        Some(Action::Call(way, operands))
    }
}

pub fn primitive(glyph: &'static Primitive, arguments: &[Argument], result: Value) -> Option<Action> {
    let meaning = glyph.meaning(arguments.len() == 2).filter(|_| glyph.is_pure())?;
    let values: Vec<Value> = arguments.iter().flat_map(Argument::values).copied().collect();
    let mut operands: Vec<Operand> = values.iter().copied().map(Operand::Value).collect();
    Some(match meaning.op {
        op if meaning.scalar => Action::Chain(vec![Link { result, op, arguments: values }]),
        Op::IndexOf => {
            operands[0] = source(&arguments[0])?;
            Action::Primitive(Op::IndexOf, operands)
        }
        op if has_small_form(op) => Action::Primitive(op, operands),
        op if reads_part(op) => {
            *operands.last_mut()? = source(arguments.last()?)?;
            Action::Primitive(op, operands)
        }
        Op::Execute | Op::VerifyInput | Op::VerifyInputBy => return None,
        op => {
            operands.insert(0, Operand::Plain(Argument::Function(op)));
            Action::Call(if values.len() == 1 { Way::Monadic } else { Way::Dyadic }, operands)
        }
    })
}
