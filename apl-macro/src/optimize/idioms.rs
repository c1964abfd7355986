//! Pairs of calls that one runtime function does better, because the array between them need not exist.
//!
//! The two may stand anywhere in one block. The merged call takes the first one's place if the second cannot fail, and
//! otherwise the second one's, unless that would reorder errors.

mod broadcast;
mod history;

pub use broadcast::Broadcast;

use crate::diagnostic::Offset;
use crate::facts::{Class, Fact, Facts};
use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed, Flag, Indices};
use crate::ir::{Adverb, Callee, Exit, Instruction, Program, Routine, Type, Value};
use broadcast::{with_ranks_stacked, without_idle_each};
use history::History;

pub fn replace(program: &mut Program, certain: &Facts) {
    let uses = program.use_counts();
    program.rewrite_blocks(|program, block| {
        let mut merger = Merger { program, certain, earlier: History::new(&uses) };
        for instruction in std::mem::take(&mut block.instructions) {
            let instruction = with_ranks_stacked(without_idle_each(instruction));
            if merger.merge(&instruction).is_none() {
                merger.earlier.push(instruction);
            }
        }
        block.instructions = merger.earlier.into_instructions();
    });
}

/// Each of its rules gives `None`, and changes nothing, if it does not apply.
struct Merger<'a> {
    program: &'a mut Program,
    certain: &'a Facts,
    earlier: History<'a>,
}

/// A grade that only the current instruction needs.
struct Grade {
    descending: Argument,
    graded: Value,
    at: Offset,
}

/// Whether it is `f/array` with a scalar function.
fn is_scalar_reduction(call: &Instruction, array: Value) -> bool {
    match (&call.callee, &call.arguments[..]) {
        (Callee::Operator(Adverb::Reduce), &[Argument::Glyph(f), Borrowed(right)]) => {
            right == array && f.is_scalar(true)
        }
        _ => false,
    }
}

impl Merger<'_> {
    fn merge(&mut self, last: &Instruction) -> Option<()> {
        match (&last.callee, &last.arguments[..], last.as_op()) {
            (_, _, Some((Op::First, _, array))) => self.first(last, array),
            (_, _, Some((Op::Equal | Op::NotEqual, Some(left), right))) => {
                self.shallow_depth(last, left, right).or_else(|| self.shallow_depth(last, right, left))
            }
            (_, _, Some((Op::Take, Some(count), order))) => self.start_of_grade(last, count, order),
            (_, _, Some((Op::Squad, Some(enclosed), array))) => self.sort_cells(last, enclosed, array),
            (Callee::Runtime(Routine::Index), [Borrowed(array), Indices(indices)], _) => match indices[..] {
                [Some(order)] => self.sort(last, *array, order),
                _ => None,
            },
            (Callee::Operator(Adverb::At), &[_, Borrowed(places), ..], _) => self.at_where(last, places),
            (Callee::Operator(Adverb::Reduce), &[Argument::Lambda(_), Borrowed(all)], _) => self.onto_seed(last, all),
            (Callee::Operator(Adverb::Reduce), &[_, Borrowed(windows)], _) => self.reduce_inside(last, windows),
            _ => None,
        }
    }

    fn fact(&self, value: Value) -> Fact {
        self.certain.of(self.program, value)
    }

    fn grade(&self, order: Value) -> Option<Grade> {
        let grade = self.earlier.definition(order)?;
        let (op @ (Op::GradeUp | Op::GradeDown), None, graded) = grade.as_op()? else { return None };
        Some(Grade { descending: Flag(op == Op::GradeDown), graded, at: grade.at })
    }

    /// The `x` of `⊂x`.
    fn enclosed_item(&self, enclosed: Value) -> Option<Value> {
        let enclosure = self.earlier.definition(enclosed)?;
        match (&enclosure.callee, &enclosure.arguments[..]) {
            (Callee::Pure(Routine::Arrange), [Argument::Shape(shape), Argument::List(items)]) if shape.is_empty() => {
                items.first().copied()
            }
            _ => None,
        }
    }

    /// `⊃⍋x`, `⊃⌽x` and `⊃f/x`.
    fn first(&mut self, last: &Instruction, array: Value) -> Option<()> {
        let source = self.earlier.definition(array)?;
        let (callee, arguments, at) = match (&source.callee, &source.arguments[..], source.as_op()) {
            _ if let Some(Grade { descending, graded, at }) = self.grade(array) => {
                (Callee::Runtime(Routine::FirstOfGrade), vec![descending, Borrowed(graded)], at)
            }
            (_, _, Some((Op::Reverse, _, items))) => (Callee::Runtime(Routine::Last), vec![Borrowed(items)], last.at),
            (Callee::Operator(Adverb::Reduce), [Argument::Glyph(f), _], _) if !f.is_scalar(true) => {
                (Callee::Operator(Adverb::FirstOfReduce), source.arguments.clone(), source.at)
            }
            _ => return None,
        };
        self.earlier.replace(array, Instruction::new(last.result, callee, arguments, at));
        Some(())
    }

    /// `0=≡x` and `1=≡x`, which need no look at the deeper levels.
    fn shallow_depth(&mut self, last: &Instruction, level: Value, depth: Value) -> Option<()> {
        self.program.constant(level)?.integer().filter(|level| matches!(level, 0 | 1))?;
        let source = self.earlier.definition(depth)?;
        let (Op::Depth | Op::UnsignedDepth, _, array) = source.as_op()? else { return None };
        let shallow = Instruction::new(depth, Callee::Pure(Routine::ShallowDepth), vec![Borrowed(array)], source.at);
        self.earlier.replace(depth, shallow);
        self.earlier.push(last.clone());
        Some(())
    }

    /// `3↑⍋x`
    fn start_of_grade(&mut self, last: &Instruction, count: Value, order: Value) -> Option<()> {
        let Grade { descending, graded, at } = self.grade(order)?;
        let count = u16::try_from(self.program.constant(count)?.integer()?).ok()?;
        let arguments = vec![descending, Argument::Count(count.into()), Borrowed(graded)];
        self.earlier
            .replace(order, Instruction::new(last.result, Callee::Runtime(Routine::StartOfGrade), arguments, at));
        Some(())
    }

    /// `(⊂⍋x)⌷x`
    fn sort_cells(&mut self, last: &Instruction, enclosed: Value, array: Value) -> Option<()> {
        let order = self.enclosed_item(enclosed).filter(|&order| self.earlier.has_settings_of(order))?;
        let Grade { descending, at, .. } = self.grade(order).filter(|grade| grade.graded == array)?;
        let arguments = vec![descending, Borrowed(array)];
        self.earlier.remove(enclosed);
        self.earlier.replace(order, Instruction::new(last.result, Callee::Runtime(Routine::SortCells), arguments, at));
        Some(())
    }

    /// `x[⍋x]`, whose index fails unless `x` is a vector.
    fn sort(&mut self, last: &Instruction, array: Value, order: Value) -> Option<()> {
        let Grade { descending, at, .. } = self.grade(order).filter(|grade| grade.graded == array)?;
        let is_vector = self.fact(array).rank() == Some(1);
        if !self.earlier.has_settings_of(order) || !is_vector && !self.earlier.is_quiet_since(order) {
            return None;
        }
        let arguments = vec![descending, Borrowed(array), Argument::Site(at)];
        self.earlier.replace(order, Instruction::new(last.result, Callee::Runtime(Routine::Sort), arguments, last.at));
        Some(())
    }

    /// `f@(⍸marks)`, whose `⍸` cannot fail on booleans.
    fn at_where(&mut self, last: &Instruction, places: Value) -> Option<()> {
        let source = self.earlier.definition(places)?;
        let (Op::WhereIndices, _, marks) = source.as_op()? else { return None };
        let is_boolean = self.fact(marks).class == Class::Boolean;
        if !self.earlier.has_settings_of(places) || !is_boolean && !self.earlier.is_quiet_since(places) {
            return None;
        }
        let mut arguments = last.arguments.clone();
        arguments.splice(1..2, [Borrowed(marks), Argument::Site(source.at)]);
        self.earlier.remove(places);
        self.earlier.push(Instruction::new(last.result, Callee::Operator(Adverb::AtWhere), arguments, last.at));
        Some(())
    }

    /// `f/items,⊂seed`, whose join cannot fail.
    fn onto_seed(&mut self, last: &Instruction, all: Value) -> Option<()> {
        let (Op::Catenate, Some(items), enclosed) = self.earlier.definition(all)?.as_op()? else { return None };
        let seed = self.enclosed_item(enclosed)?;
        let arguments = vec![last.arguments[0].clone(), Borrowed(items), Borrowed(seed)];
        self.earlier.remove(enclosed);
        self.earlier.remove(all);
        self.earlier.push(Instruction::new(last.result, Callee::Operator(Adverb::ReduceOnto), arguments, last.at));
        Some(())
    }

    /// Makes `f/{⍵}⌺sizes` into `{f/⍵}⌺sizes`, for as many reductions as the window is sure to have axes.
    fn reduce_inside(&mut self, last: &Instruction, windows: Value) -> Option<()> {
        if !is_scalar_reduction(last, windows) || !self.earlier.is_quiet_since(windows) {
            return None;
        }
        let source = self.earlier.definition(windows)?;
        let mut stencil = matches!(source.callee, Callee::Operator(Adverb::Stencil)).then(|| source.clone())?;
        let [Argument::Lambda(f), Borrowed(sizes), _] = &mut stencil.arguments[..] else { return None };
        // An even size can leave no windows, and the operand then runs on fill items.
        let sizes = self.program.constant(*sizes)?.integers().filter(|sizes| sizes.iter().all(|size| size % 2 == 1))?;
        let mut window = *f.parameters.last()?;
        for call in &f.body.instructions {
            window = is_scalar_reduction(call, window).then_some(call.result)?;
        }
        let gives_window = matches!(f.body.exit, Exit::Return(result) if result == window);
        if !gives_window || f.body.instructions.len() >= sizes.len() {
            return None;
        }
        let result = self.program.value(Type::Array);
        let arguments = vec![last.arguments[0].clone(), Borrowed(window)];
        f.body.instructions.push(Instruction { result, arguments, ..last.clone() });
        f.body.exit = Exit::Return(result);
        stencil.result = last.result;
        self.earlier.replace(windows, stencil);
        Some(())
    }
}
