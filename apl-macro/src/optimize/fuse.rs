//! Gathers runs of primitives into plans, which the runtime evaluates a block at a time.
//!
//! A plan takes consecutive instructions that have no effects and one result between them, which may be a strand of
//! several. It keeps their order, so whichever would fail first still does.

mod sizes;

use super::idioms::Broadcast;
use crate::constant::{Constant, Number};
use crate::diagnostic::Offset;
use crate::glyphs::{Op, Primitive, primitive};
use crate::ir::Argument::{self, Borrowed, Glyph, Indices, Optional};
use crate::ir::{Adverb, Block, Callee, Exit, Instruction, Lambda, Plan, Program, Routine, Step, Type, Value, Variant};
use std::collections::{HashMap, HashSet};

/// The runtime's limit is 64, and a plan for an operand has two inputs more.
const MOST_STEPS: usize = 60;

/// With fewer passes to save, finding the circuit costs more than it gains on a small array.
const FEWEST_GATES: usize = 4;

const LONGEST_STRAND: usize = 8;

/// An instruction as a step, with values for operands.
struct Operation {
    variant: Variant,
    glyph: Option<&'static Primitive>,
    options: Vec<Argument>,
    operands: Vec<Value>,
}

fn operation(program: &Program, instruction: &Instruction) -> Option<Operation> {
    let (variant, glyph, options) = match (&instruction.callee, &instruction.arguments[..]) {
        _ if instruction.own_uses().any(|value| program.type_of(value) != Type::Array) => return None,
        (Callee::Pure(Routine::Arrange), [Argument::Shape(shape), _]) if shape.is_empty() => {
            (Variant::Monadic, primitive("⊂"), vec![])
        }
        _ if let Some(Broadcast { glyph, ranks, arguments, .. }) = Broadcast::of(instruction) => {
            let operands = arguments.into_iter().chain(ranks).collect();
            return Some(Operation { variant: Variant::Rank, glyph: Some(glyph), options: vec![], operands });
        }
        (Callee::Operator(Adverb::Each), [Argument::Planned(f, captured, _), Optional(left), Borrowed(right)]) => {
            let options = vec![Argument::Plan(f.clone()), Argument::Flag(left.is_some())];
            let operands = [*right, left.unwrap_or(*right)].into_iter().chain(captured.iter().copied()).collect();
            return Some(Operation { variant: Variant::Each, glyph: None, options, operands });
        }
        (Callee::Primitive(glyph), [_]) => (Variant::Monadic, Some(*glyph), vec![]),
        (Callee::Primitive(glyph), _) => (Variant::Dyadic, Some(*glyph), vec![]),
        (Callee::Operator(Adverb::InnerProduct), [Glyph(f), Glyph(g), ..]) if g.is_pure() => {
            (Variant::Inner, Some(*f), vec![Glyph(g)])
        }
        (Callee::Operator(Adverb::Stencil), [Argument::Planned(f, captured, _), Borrowed(sizes), Borrowed(right)])
            if captured.is_empty() =>
        {
            let sizes =
                program.constant(*sizes)?.integers()?.into_iter().map(|size| u16::try_from(size).ok().map(usize::from));
            let options = vec![Argument::Plan(f.clone()), Argument::Shape(sizes.collect::<Option<_>>()?)];
            return Some(Operation { variant: Variant::Stencil, glyph: None, options, operands: vec![*right] });
        }
        (Callee::Operator(name), [Glyph(glyph), ..]) => {
            let is_first = matches!(name, Adverb::ReduceFirst | Adverb::ScanFirst | Adverb::WindowsFirst);
            let along = vec![Argument::Path(if is_first { "Along::First" } else { "Along::Last" })];
            match name {
                Adverb::Reduce | Adverb::ReduceFirst => (Variant::Reduce, Some(*glyph), along),
                Adverb::Scan | Adverb::ScanFirst => (Variant::Scan, Some(*glyph), along),
                Adverb::Windows | Adverb::WindowsFirst => (Variant::Windows, Some(*glyph), along),
                Adverb::OuterProduct => (Variant::Outer, Some(*glyph), vec![]),
                _ => return None,
            }
        }
        (Callee::Pure(Routine::Arrange), [Argument::Shape(shape), _]) if shape[..] == [2] => {
            (Variant::Pair, None, vec![])
        }
        (Callee::Pure(Routine::Arrange), [Argument::Shape(shape), _]) if matches!(shape[..], [3..=LONGEST_STRAND]) => {
            (Variant::Strand, None, vec![])
        }
        (Callee::Pure(Routine::Strand), [Argument::List(items)]) if (2..=LONGEST_STRAND).contains(&items.len()) => {
            (if items.len() == 2 { Variant::Pair } else { Variant::Strand }, None, vec![])
        }
        (Callee::Runtime(Routine::Last), _) => (Variant::Last, None, vec![]),
        (Callee::Runtime(Routine::Index), [_, Indices(indices)]) if matches!(indices[..], [Some(_)]) => {
            (Variant::Index, None, vec![])
        }
        (Callee::Runtime(Routine::Index), [_, Indices(indices)]) if matches!(indices[..], [Some(_), Some(_)]) => {
            (Variant::Cell, None, vec![])
        }
        (Callee::Runtime(Routine::Sort), [descending, ..]) => (Variant::Sort, None, vec![descending.clone()]),
        (Callee::Runtime(Routine::FirstOfGrade), [descending, _]) => {
            (Variant::FirstOfGrade, None, vec![descending.clone()])
        }
        (Callee::Runtime(Routine::SortCells), [descending, _]) => (Variant::SortCells, None, vec![descending.clone()]),
        _ => return None,
    };
    glyph.is_none_or(Primitive::is_pure).then(|| Operation {
        variant,
        glyph,
        options,
        operands: instruction.own_uses().collect(),
    })
}

impl Operation {
    fn is_scalar(&self) -> bool {
        self.glyph.is_some_and(|glyph| glyph.is_scalar(self.variant != Variant::Monadic))
    }

    /// What it does, if it is one call of a primitive.
    fn op(&self) -> Option<Op> {
        let glyph = self.glyph.filter(|_| matches!(self.variant, Variant::Monadic | Variant::Dyadic))?;
        Some(glyph.meaning(self.variant == Variant::Dyadic)?.op)
    }

    /// Roughly how many passes over booleans a circuit would save.
    fn logic(&self) -> usize {
        use Op::*;
        match self.op() {
            _ if self.variant == Variant::Stencil => FEWEST_GATES,
            Some(Rotate | RotateFirst | MemberOf | Add | Subtract | Multiply | Maximum | Minimum) => 1,
            Some(Not | And | Or | Nand | Nor | Less | LessOrEqual | Equal | GreaterOrEqual | Greater | NotEqual) => 1,
            _ => self.relays_blocks().into(),
        }
    }

    /// Whether it gains from an argument that comes a block at a time.
    fn consumes_blocks(&self) -> bool {
        use Op::*;
        match self.op() {
            Some(Ravel | Replicate | ReplicateFirst | Rotate | RotateFirst | MemberOf | Decode) => true,
            _ => self.is_scalar() && !matches!(self.variant, Variant::Windows | Variant::Outer),
        }
    }

    /// Whether it can give its result a block at a time.
    fn produces_blocks(&self) -> bool {
        match self.variant {
            Variant::Monadic => self.consumes_blocks() || matches!(self.op(), Some(Op::Iota | Op::Transpose)),
            Variant::Dyadic => self.consumes_blocks() || self.relays_blocks(),
            Variant::Scan | Variant::Windows | Variant::Outer | Variant::Rank => self.is_scalar(),
            variant => variant == Variant::Stencil,
        }
    }

    fn is_strand(&self) -> bool {
        matches!(self.variant, Variant::Pair | Variant::Strand)
    }

    /// Whether it hands on the blocks of an argument, if its own result is taken a block at a time.
    fn relays_blocks(&self) -> bool {
        matches!(self.op(), Some(Op::Catenate | Op::CatenateFirst | Op::Take | Op::Drop))
    }

    /// Whether the runtime can do without this operation's result when `reader` reads it.
    fn feeds(&self, reader: &Operation) -> bool {
        match (self.op(), reader.op()) {
            (Some(Op::WhereIndices | Op::Replicate | Op::ReplicateFirst), Some(Op::Tally)) => true,
            (Some(Op::WhereIndices), _) => reader.variant == Variant::Index,
            (_, Some(Op::Transpose)) => self.variant == Variant::Outer,
            _ => self.produces_blocks() && reader.consumes_blocks(),
        }
    }
}

pub fn make_plans(program: &mut Program) {
    let uses = program.use_counts();
    // Operands first, while their bodies are still single calls.
    program.rewrite_blocks(|program, block| {
        block.instructions.iter_mut().for_each(|instruction| plan_operand(program, instruction))
    });
    program.rewrite_blocks(|program, block| fuse_block(program, block, &uses));
}

fn fuse_block(program: &Program, block: &mut Block, uses: &[usize]) {
    let (mut rest, mut done) = (std::mem::take(&mut block.instructions), Vec::new());
    while !rest.is_empty() {
        let run = rest.split_off(start_of_run(program, &rest, uses));
        match (&run[..], build(program, &run, Vec::new())) {
            // A stencil of booleans is a circuit even on its own.
            ([earlier @ .., last], Some((plan, inputs)))
                if !earlier.is_empty() || matches!(last.callee, Callee::Operator(Adverb::Stencil)) =>
            {
                let (result, at) = (last.result, last.at);
                let plain = Block { instructions: run, exit: Exit::Return(result) };
                done.push(Instruction::new(result, Callee::Plan(plan, plain), vec![Argument::List(inputs)], at));
            }
            _ => done.extend(run.into_iter().rev()),
        }
    }
    done.reverse();
    block.instructions = done;
}

/// An operation of a run, as it is read backwards.
struct Reader {
    operation: Operation,
    /// Whether a later one takes its result a block at a time.
    gives_blocks: bool,
    /// The items of a closing strand that need it, as a set.
    results: u32,
}

/// Where the plan that ends with the last instruction starts: at the earliest one that hands blocks to a later one.
fn start_of_run(program: &Program, instructions: &[Instruction], uses: &[usize]) -> usize {
    let last = instructions.len() - 1;
    let (mut start, mut read_inside, mut run) = (last, HashMap::<Value, usize>::new(), Vec::<Reader>::new());
    let mut shares_work = false;
    for (position, instruction) in instructions.iter().enumerate().rev() {
        // Compiled code does `¨` faster than steps can.
        let Some(operation) = operation(program, instruction).filter(|operation| operation.variant != Variant::Each)
        else {
            break;
        };
        let result = instruction.result;
        let stays_inside = position == last || read_inside.get(&result).is_some_and(|&count| count == uses[result.0]);
        operation.operands.iter().for_each(|&operand| *read_inside.entry(operand).or_default() += 1);
        let strand = run.first().map(|reader| &reader.operation).filter(|last| last.is_strand());
        let item = strand.and_then(|strand| strand.operands.iter().position(|&item| item == result));
        // Any other call may be able to reuse its argument, which a plan only borrows.
        let may_end =
            operation.consumes_blocks() || operation.variant == Variant::Index || operation.op() == Some(Op::Tally);
        let ends = position == last && !operation.is_strand() || item.is_some();
        if !stays_inside || read_inside.len() >= MOST_STEPS || ends && !may_end {
            break;
        }
        let readers = || run.iter().filter(|reader| reader.operation.operands.contains(&result));
        let gives_blocks = readers().any(|reader| {
            operation.feeds(&reader.operation)
                || operation.produces_blocks() && reader.gives_blocks && reader.operation.relays_blocks()
        });
        let results = readers().fold(item.map_or(0, |item| 1 << item), |results, reader| results | reader.results);
        if gives_blocks {
            start = position;
            shares_work |= results.count_ones() > 1;
        }
        run.push(Reader { operation, gives_blocks, results });
    }
    // Items that share no work do as well with a plan each.
    if !shares_work && run.first().is_some_and(|reader| reader.operation.is_strand()) { last } else { start }
}

/// The plan for these instructions, and all its inputs. It starts with those given.
fn build(program: &Program, instructions: &[Instruction], mut inputs: Vec<Value>) -> Option<(Plan, Vec<Value>)> {
    let (mut plan, mut steps) = (Plan::default(), HashMap::<Value, usize>::new());
    let mut logic = 0;
    for instruction in instructions {
        let operation = operation(program, instruction)?;
        logic += operation.logic();
        let Operation { variant, glyph, options, operands } = operation;
        let mut step_for = |value: Value| {
            *steps.entry(value).or_insert_with(|| {
                let step = match program.constant(value) {
                    Some(literal @ (Constant::Number(Number::Int(_) | Number::Float(_)) | Constant::Char(_))) => {
                        Step::Literal(literal.clone())
                    }
                    Some(literal @ Constant::Numbers(numbers))
                        if (2..=32).contains(&numbers.len()) && literal.integers().is_some() =>
                    {
                        Step::Literal(literal.clone())
                    }
                    _ => Step::Input(inputs.iter().position(|&input| input == value).unwrap_or_else(|| {
                        inputs.push(value);
                        inputs.len() - 1
                    })),
                };
                plan.steps.iter().position(|known| known.is_same_leaf(&step)).unwrap_or_else(|| {
                    plan.steps.push(step);
                    plan.steps.len() - 1
                })
            })
        };
        let operands = operands.into_iter().map(&mut step_for).collect();
        steps.insert(instruction.result, plan.steps.len());
        plan.steps.push(Step::Operation { variant, glyph, options, operands });
    }
    if plan.steps.len() > MOST_STEPS + 2 {
        return None;
    }
    plan.has_logic = logic >= FEWEST_GATES;
    plan.sizes = sizes::of(&plan.steps);
    Some((plan, inputs))
}

/// Gives an operator that works on cells an operand whose steps it can see.
fn plan_operand(program: &mut Program, instruction: &mut Instruction) {
    // Scalar functions alone run on whole arrays, which beats scalar code.
    if let (Callee::Operator(Adverb::Each | Adverb::OuterProduct), Some(f @ Argument::Lambda(lambda))) =
        (&instruction.callee, instruction.arguments.first())
        && lambda.body.instructions.iter().all(Instruction::is_scalar_function)
        && let Some(planned) = planned(program, lambda, f)
    {
        instruction.arguments[0] = planned;
        instruction.shortcut = None;
        return;
    }
    if let (Callee::Operator(Adverb::InnerProduct), [_, g, ..]) = (&instruction.callee, &mut instruction.arguments[..])
        && let Argument::Lambda(lambda) = g
        && let Some(planned) = planned(program, lambda, &Argument::Lambda(lambda.clone()))
    {
        *g = planned;
    }
    let dyadic = match (&instruction.callee, &instruction.arguments[..]) {
        _ if Broadcast::of(instruction).is_some() => return,
        (Callee::Operator(Adverb::Each), [_, Optional(left), _]) => left.is_some(),
        (Callee::Operator(Adverb::Rank), [_, _, Optional(left), _]) => left.is_some(),
        (Callee::Operator(Adverb::Key | Adverb::Stencil), _) => true,
        (
            Callee::Operator(Adverb::OuterProduct | Adverb::Windows | Adverb::WindowsFirst | Adverb::WindowsAxis),
            [Argument::Lambda(_), ..],
        ) => true,
        _ => return,
    };
    let lambda = match &instruction.arguments[0] {
        Argument::Lambda(Lambda { parameters, body })
            if body.instructions.is_empty() && body.exit.value().as_ref() == parameters.last() =>
        {
            let Some(same) = primitive("⊢") else { return };
            call_of(program, same, false, instruction.at)
        }
        Argument::Lambda(lambda) => lambda.clone(),
        Glyph(glyph) => call_of(program, glyph, dyadic, instruction.at),
        _ => return,
    };
    if let Some(planned) = planned(program, &lambda, &instruction.arguments[0]) {
        instruction.arguments[0] = planned;
    }
}

pub(super) fn call_of(program: &mut Program, glyph: &'static Primitive, dyadic: bool, at: Offset) -> Lambda {
    let [left, right, result] = [(); 3].map(|()| program.value(Type::Array));
    let parameters = if dyadic { vec![left, right] } else { vec![right] };
    let call =
        Instruction::new(result, Callee::Primitive(glyph), parameters.iter().copied().map(Borrowed).collect(), at);
    Lambda { parameters, body: Block { instructions: vec![call], exit: Exit::Return(result) } }
}

fn planned(program: &Program, Lambda { parameters, body }: &Lambda, plain: &Argument) -> Option<Argument> {
    // The runtime does only the steps that lead to the result, so there may be no others.
    let read: HashSet<Value> = body.own_uses().collect();
    body.tail().filter(|_| body.instructions.iter().all(|instruction| read.contains(&instruction.result)))?;
    if !body.instructions.iter().all(|instruction| Broadcast::of(instruction).is_none()) {
        return None;
    }
    let (plan, mut inputs) = build(program, &body.instructions, vec![*parameters.last()?, *parameters.first()?])?;
    Some(Argument::Planned(plan, inputs.split_off(2), Box::new(plain.clone())))
}
