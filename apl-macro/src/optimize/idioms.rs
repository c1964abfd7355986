//! Pairs of calls that one runtime function does better, because the array between them need not exist.

use crate::diagnostic::Offset;
use crate::glyphs::{Op, Primitive};
use crate::ir::Argument::{self, Borrowed, Flag, Indices, Optional};
use crate::ir::{Adverb, Callee, Exit, Instruction, Program, Routine, Type, Value};

pub fn replace(program: &mut Program) {
    let uses = program.use_counts();
    program.rewrite_blocks(|program, block| {
        let mut out: Vec<Instruction> = Vec::new();
        for instruction in
            std::mem::take(&mut block.instructions).into_iter().map(without_idle_each).map(with_ranks_stacked)
        {
            if out
                .last_mut()
                .is_some_and(|last| uses[last.result.0] == 1 && reduce_inside(program, last, &instruction).is_some())
            {
                continue;
            }
            if let Some(folding) = onto_seed(&mut out, &instruction, &uses) {
                out.push(folding);
                continue;
            }
            // An enclosure between the two is part of one idiom.
            let span = if out.last().is_some_and(|last| matches!(last.callee, Callee::Pure(Routine::Arrange))) {
                2
            } else {
                1
            };
            let before = &out[out.len().saturating_sub(span)..];
            match before
                .iter()
                .all(|earlier| uses[earlier.result.0] == 1)
                .then(|| merged(program, before, &instruction))
                .flatten()
            {
                Some((callee, arguments)) => {
                    // Of `(⊂⍋⍵)⌷⍵`, `⊃⍋⍵` and `3↑⍋⍵`, only the grade can fail.
                    let at = if matches!(
                        callee,
                        Callee::Runtime(Routine::SortCells | Routine::FirstOfGrade | Routine::StartOfGrade)
                            | Callee::Operator(Adverb::FirstOfReduce)
                    ) {
                        before[0].at
                    } else {
                        instruction.at
                    };
                    out.truncate(out.len() - span);
                    out.push(Instruction { callee, arguments, at, ..instruction });
                }
                None => out.push(instruction),
            }
        }
        block.instructions = out;
    });
}

/// `f/items,⊂seed` needs neither array of the two. The items may have been made after the enclosure.
fn onto_seed(before: &mut Vec<Instruction>, reduction: &Instruction, uses: &[usize]) -> Option<Instruction> {
    let (Callee::Operator(Adverb::Reduce), [f @ Argument::Lambda(_), Borrowed(all)]) =
        (&reduction.callee, &reduction.arguments[..])
    else {
        return None;
    };
    let join = before.last().filter(|join| join.result == *all && uses[all.0] == 1)?;
    let (Op::Catenate, Some(items), enclosed) = join.as_op().filter(|(.., enclosed)| uses[enclosed.0] == 1)? else {
        return None;
    };
    let position = before.iter().rposition(|earlier| earlier.result == enclosed)?;
    let (Callee::Pure(Routine::Arrange), [Argument::Shape(shape), Argument::List(seed)]) =
        (&before[position].callee, &before[position].arguments[..])
    else {
        return None;
    };
    let arguments = vec![f.clone(), Borrowed(items), Borrowed(*seed.first().filter(|_| shape.is_empty())?)];
    before.pop();
    before.remove(position);
    Some(Instruction { callee: Callee::Operator(Adverb::ReduceOnto), arguments, ..reduction.clone() })
}

/// A scalar function does `¨` by itself.
fn without_idle_each(instruction: Instruction) -> Instruction {
    match (&instruction.callee, &instruction.arguments[..]) {
        (Callee::Operator(Adverb::Each), &[Argument::Glyph(f), Optional(left), Borrowed(right)])
            if f.is_scalar(left.is_some()) =>
        {
            Instruction {
                callee: Callee::Primitive(f),
                arguments: left.into_iter().chain([right]).map(Borrowed).collect(),
                ..instruction
            }
        }
        _ => instruction,
    }
}

/// A scalar function between two arrays, under one `⍤` or a stack of them.
pub struct Broadcast {
    pub glyph: &'static Primitive,
    /// From the outermost in.
    pub ranks: Vec<Value>,
    places: Vec<Offset>,
    pub arguments: [Value; 2],
}

impl Broadcast {
    pub fn of(instruction: &Instruction) -> Option<Self> {
        let [Argument::Glyph(glyph), operands @ .., Optional(Some(left)), Borrowed(right)] = &instruction.arguments[..]
        else {
            return None;
        };
        let (ranks, places) = match (&instruction.callee, operands) {
            (Callee::Operator(Adverb::Rank), [Borrowed(ranks)]) => (vec![*ranks], vec![instruction.at]),
            (Callee::Operator(Adverb::RankStack), [Argument::List(ranks), Argument::Sites(places)]) => {
                (ranks.clone(), places.clone())
            }
            _ => return None,
        };
        glyph.meaning(true)?.scalar.then_some(Broadcast { glyph, ranks, places, arguments: [*left, *right] })
    }
}

/// A scalar function under any number of `⍤` is one broadcast. The inner ones have been stacked already.
fn with_ranks_stacked(instruction: Instruction) -> Instruction {
    if let (Callee::Operator(Adverb::Rank), [Argument::Lambda(f), Borrowed(outer), arrays @ ..]) =
        (&instruction.callee, &instruction.arguments[..])
        && let Some(mut inner) = f.body.tail().filter(|_| f.body.instructions.len() == 1).and_then(Broadcast::of)
        && f.parameters == inner.arguments
        && !inner.ranks.iter().any(|ranks| f.parameters.contains(ranks))
    {
        inner.ranks.insert(0, *outer);
        inner.places.insert(0, instruction.at);
        let operands = [Argument::Glyph(inner.glyph), Argument::List(inner.ranks), Argument::Sites(inner.places)];
        let arguments = operands.into_iter().chain(arrays.iter().cloned()).collect();
        return Instruction { callee: Callee::Operator(Adverb::RankStack), arguments, ..instruction };
    }
    instruction
}

/// Makes `f/{⍵}⌺sizes` into `{f/⍵}⌺sizes`, for as many reductions as the window is sure to have axes.
fn reduce_inside(program: &mut Program, stencil: &mut Instruction, reduction: &Instruction) -> Option<()> {
    let is_reduction = |call: &Instruction, of: Value| {
        matches!((&call.callee, &call.arguments[..]), (Callee::Operator(Adverb::Reduce), &[Argument::Glyph(f), Borrowed(right)])
            if right == of && f.is_scalar(true))
    };
    let (Callee::Operator(Adverb::Stencil), true, [Argument::Lambda(f), Borrowed(sizes), _]) =
        (&stencil.callee, is_reduction(reduction, stencil.result), &mut stencil.arguments[..])
    else {
        return None;
    };
    // An even size can leave no windows, and the operand then runs on fill items.
    let axes = program.constant(*sizes)?.integers().filter(|sizes| sizes.iter().all(|size| size % 2 == 1))?.len();
    let window = f
        .body
        .instructions
        .iter()
        .try_fold(*f.parameters.last()?, |window, call| is_reduction(call, window).then_some(call.result))?;
    (f.body.instructions.len() < axes && matches!(f.body.exit, Exit::Return(result) if result == window))
        .then_some(())?;
    let result = program.value(Type::Array);
    f.body.instructions.push(Instruction {
        result,
        arguments: vec![reduction.arguments[0].clone(), Borrowed(window)],
        ..reduction.clone()
    });
    (f.body.exit, stencil.result) = (Exit::Return(result), reduction.result);
    Some(())
}

/// Whether it grades down, and what it grades.
fn as_grade(instruction: &Instruction) -> Option<(bool, Value)> {
    let (function @ (Op::GradeUp | Op::GradeDown), None, graded) = instruction.as_op()? else { return None };
    Some((function == Op::GradeDown, graded))
}

fn merged(program: &Program, before: &[Instruction], last: &Instruction) -> Option<(Callee, Vec<Argument>)> {
    match (before, &last.callee, &last.arguments[..]) {
        ([grade], Callee::Runtime(Routine::Index), [Borrowed(array), Indices(indices)])
            if indices[..] == [Some(grade.result)] =>
        {
            let (descending, _) = as_grade(grade).filter(|(_, graded)| graded == array)?;
            Some((Callee::Runtime(Routine::Sort), vec![Flag(descending), Borrowed(*array), Argument::Site(grade.at)]))
        }
        ([grade, enclosed], ..) => {
            let (descending, array) = as_grade(grade)?;
            let encloses = matches!(&enclosed.arguments[..], [Argument::Shape(shape), Argument::List(items)] if shape.is_empty() && items[..] == [grade.result]);
            let selects = last.as_op() == Some((Op::Squad, Some(enclosed.result), array));
            (encloses && selects)
                .then(|| (Callee::Runtime(Routine::SortCells), vec![Flag(descending), Borrowed(array)]))
        }
        ([places], Callee::Operator(Adverb::At), [f, Borrowed(indices), arrays @ ..]) if *indices == places.result => {
            let (Op::WhereIndices, _, marks) = places.as_op()? else { return None };
            Some((
                Callee::Operator(Adverb::AtWhere),
                [f.clone(), Borrowed(marks), Argument::Site(places.at)]
                    .into_iter()
                    .chain(arrays.iter().cloned())
                    .collect(),
            ))
        }
        ([grade], _, &[Borrowed(count), Borrowed(order)]) if last.as_op()?.0 == Op::Take && order == grade.result => {
            let (descending, array) = as_grade(grade)?;
            let count = program.constant(count)?.integer().and_then(|count| u16::try_from(count).ok())?;
            Some((
                Callee::Runtime(Routine::StartOfGrade),
                vec![Flag(descending), Argument::Count(count.into()), Borrowed(array)],
            ))
        }
        ([earlier], ..) if last.as_op() == Some((Op::First, None, earlier.result)) => {
            if let Some((descending, array)) = as_grade(earlier) {
                return Some((Callee::Runtime(Routine::FirstOfGrade), vec![Flag(descending), Borrowed(array)]));
            }
            if let (Callee::Operator(Adverb::Reduce), [Argument::Glyph(f), _]) =
                (&earlier.callee, &earlier.arguments[..])
            {
                let is_scalar = f.meaning(true)?.scalar;
                return (!is_scalar).then(|| (Callee::Operator(Adverb::FirstOfReduce), earlier.arguments.clone()));
            }
            let (Op::Reverse, None, array) = earlier.as_op()? else { return None };
            Some((Callee::Runtime(Routine::Last), vec![Borrowed(array)]))
        }
        _ => None,
    }
}
