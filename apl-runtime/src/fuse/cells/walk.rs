//! Takes a plan's steps in turn, each on the values of all the cells.

use super::lifted::{Lifted, pair};
use super::{Planned, groups, ragged, rows};
use crate::array::{Along, Array, Items, Kind};
use crate::context::limits::Budget;
use crate::context::settings;
use crate::fuse::Step;
use crate::fuse::graph::Node;
use crate::fuse::lazy::NOTHING;
use crate::kernel::memory;
use crate::kernel::reduce::{greatest, least};
use crate::kernel::simd::ones;
use crate::operate::Known;
use crate::primitives;
use crate::scalar::{EXACT, Neighbours};
use apl_glyphs::Op;
use smallvec::SmallVec;

/// Fewer cells than this are not worth the attempt.
const FEWEST: usize = 3;
/// The bytes that the steps may hold for each item of the arguments. Operands that make much more gain nothing.
const ROOM: usize = 256;

pub struct Outcome<'a> {
    pub value: Lifted<'a>,
    /// Nothing, or for each cell whether it needs a call of its own: it had an empty vector, whose fill item was lost.
    pub doubted: Vec<bool>,
}

impl Outcome<'_> {
    /// A major cell for each cell.
    pub fn into_cells(self) -> Option<Array> {
        match self.value {
            _ if !self.doubted.is_empty() => None,
            Lifted::Scalars(all) | Lifted::Rows(all) => Some(all),
            Lifted::Ragged(pieces) if Node::accepts(&pieces.items) => {
                primitives::mix(&pieces.to_array(&[pieces.len()])?).ok()
            }
            Lifted::Windows(window) => window.made(),
            _ => None,
        }
    }
}

/// `arguments` gives `⍵` and `⍺`.
pub fn run<'a>(
    f: &Planned<'_>,
    cells: usize,
    arguments: impl FnOnce() -> Option<[Lifted<'a>; 2]>,
) -> Option<Outcome<'a>> {
    if cells < FEWEST {
        return None;
    }
    let Planned { plan, captured, .. } = f;
    let arguments = arguments()?;
    let mut values = SmallVec::<[Lifted<'a>; 8]>::new();
    let spread = |argument: &Lifted<'_>| argument.items().filter(|_| argument.extent() > 0).map_or(0, Array::len);
    let items: usize = arguments.iter().map(spread).sum();
    let _budget = Budget::new(ROOM.saturating_mul(items + (1 << 12)));
    let mut rounded = false;
    let mut doubted = Vec::new();
    for &step in plan.steps {
        let uniform = |operand: usize| if let Lifted::Uniform(array) = &values[operand] { Some(array) } else { None };
        let value = match step {
            Step::Input(input @ ..2) => arguments[input].clone(),
            Step::Input(input) => Lifted::Uniform(captured[input - 2].shared().ok()?),
            _ if ones(step.operands()).all(|operand| uniform(operand).is_some()) => {
                Lifted::Uniform(step.run(&[], |operand| uniform(operand.into()).unwrap_or(&NOTHING)).ok()?)
            }
            _ if let Some(value) = lift(step, &values, cells) => value,
            // Some steps take only vectors of one length.
            _ if let Some((at, rows)) = ones(step.operands()).find_map(|at| Some((at, values[at].as_rows()?))) => {
                values[at] = rows;
                lift(step, &values, cells)?
            }
            _ => {
                let window =
                    |at: usize| if let Lifted::Windows(window) = &values[at] { Some((at, window)) } else { None };
                let (at, window) = ones(step.operands()).find_map(window)?;
                values[at] = Lifted::Rows((window.rank() == 1).then(|| window.made())??);
                lift(step, &values, cells)?
            }
        };
        if let (Some(all), 1..) = (value.items(), value.extent()) {
            // Single numbers divide exactly where they can, and arrays of them do not.
            rounded |= step.operands() != 0 && rounds(step, &values, all) || mixes_types(step, &value);
            if rounded
                && let Items::F64(floats) = all.items()
                && greatest(floats).max(-least(floats)) >= EXACT.min(0.1 / settings::tolerance())
            {
                return None;
            }
        }
        if let Lifted::Ragged(pieces) = &value
            && (pieces.items.is_nested() || matches!(step, Step::Each(..) | Step::Windows(..)))
            && pieces.ranges().any(|range| range.is_empty())
        {
            if doubted.is_empty() {
                doubted = memory::filled(cells, false).ok()?;
            }
            doubted.iter_mut().zip(pieces.ranges()).for_each(|(doubt, range)| *doubt |= range.is_empty());
        }
        values.push(value);
    }
    Some(Outcome { value: values.pop()?, doubted })
}

/// Whether one cell's floats may have made floats of another's integers.
fn mixes_types(step: Step, value: &Lifted<'_>) -> bool {
    let joins = matches!(step, Step::Dyadic(f, ..) if matches!(f.glyph(), ',' | '⍪'));
    matches!(value, Lifted::Ragged(_)) && (joins || matches!(step, Step::Each(..)))
}

fn lift<'a>(step: Step, values: &[Lifted<'a>], cells: usize) -> Option<Lifted<'a>> {
    let value = |step: u8| &values[step as usize];
    match step {
        Step::Monadic(f, right) if let Some(op) = f.unary() => {
            value(right).map(|array| op.on_flat(array, Neighbours::StandApart).ok()?)
        }
        Step::Dyadic(f, left, right) if let Some(op) = f.binary() => pair(op, value(left), value(right)),
        Step::Monadic(f, right) if matches!(f.monadic_op(), Some(Op::Unicode | Op::CaseFold)) => {
            value(right).map(|items| f.call(None, Some(items).filter(|items| Node::accepts(items))?).ok())
        }
        Step::Dyadic(f, case, right)
            if f.primitive()?.ops[1] == Some(Op::CaseConvert)
                && let Lifted::Uniform(case) = value(case) =>
        {
            value(right).map(|items| f.call(Some(case), Some(items).filter(|items| Node::accepts(items))?).ok())
        }
        Step::Monadic(f, right) if matches!(f.glyph(), '⊢' | '⊣') => Some(value(right).clone()),
        Step::Inner(f, g, left, right)
            if !matches!((value(left), value(right)), (Lifted::Rows(_), Lifted::Uniform(_))) =>
        {
            let products = pair(g.binary()?, value(left), value(right))?;
            let is_list = |side: &Lifted<'_>| match side {
                Lifted::Uniform(one) => one.rank() <= 1,
                Lifted::Windows(window) => window.rank() == 1,
                _ => true,
            };
            (is_list(value(left)) && is_list(value(right)))
                .then(|| lift(Step::Reduce(f, Along::Last, 0), &[products], cells))?
        }
        Step::Dyadic(f, left, right)
            if f.glyph() == '∊'
                && let Lifted::Uniform(set) = value(right) =>
        {
            value(left).map(|items| primitives::member_of(items, set).ok())
        }
        Step::Dyadic(f, left, right)
            if f.glyph() == '⍳'
                && let Lifted::Uniform(known) = value(left) =>
        {
            value(right).map(|items| primitives::index_of(Some(known).filter(|known| known.rank() == 1)?, items).ok())
        }
        Step::Monadic(_, right) | Step::Reduce(_, _, right) if let Lifted::Grouped(classes, items) = value(right) => {
            groups::lift(step, classes, items)
        }
        Step::Monadic(_, right)
        | Step::Reduce(_, _, right)
        | Step::Dyadic(_, _, right)
        | Step::Index(right, _)
        | Step::Cell(right, ..)
            if let Lifted::Windows(window) = value(right) =>
        {
            window.lift(step, values)
        }
        _ if ones(step.operands()).any(|operand| matches!(values[operand], Lifted::Ragged(_))) => {
            ragged::lift(step, values, cells)
        }
        _ => rows::lift(step, values, cells).or_else(|| ragged::lift(step, values, cells)),
    }
}

/// Whether a step has made floats or complex numbers of integers alone.
pub fn rounds(step: Step, values: &[Lifted<'_>], result: &Array) -> bool {
    let is_integer = |operand: usize| values[operand].items().is_some_and(|items| items.kind().is_integer());
    matches!(result.kind(), Kind::F64 | Kind::Complex) && ones(step.operands()).all(is_integer)
}
