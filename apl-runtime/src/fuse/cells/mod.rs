//! Runs an operand's plan on all the cells at once, for rank, key, stencil and each.
//!
//! Each step's value is held for every cell in one array. A step with no such form, an error or an integer
//! overflow gives `None`, and the operator then calls the operand cell by cell.

mod groups;
mod itemwise;
mod lifted;
mod pieces;
mod ragged;
mod rows;
mod taps;

use super::graph::Node;
use super::lazy::NOTHING;
use super::{Plan, Step};
use crate::array::{Along, Array, Items, Kind, joined};
use crate::context::limits::Budget;
use crate::context::settings;
use crate::error::Result;
use crate::kernel::memory;
use crate::kernel::reduce::{greatest, least};
use crate::kernel::simd::ones;
use crate::operate::Known;
use crate::operate::{Callable, Cells, Classes, Framed, Operand, reduce_along, scan_along};
use crate::primitives::{self, iota::counting};
use crate::scalar::{EXACT, Neighbours, conformed_item};
use apl_glyphs::Op;
use lifted::{Lifted, pair};
use smallvec::SmallVec;
use taps::Window;

/// An operand with a plan of its steps. The plan's inputs are `⍵`, `⍺` and then the captured arrays.
pub struct Planned<'a> {
    /// The steps.
    pub plan: &'a Plan,
    /// What it reads from outside.
    pub captured: &'a [&'a Array],
    /// The same function, for one cell at a time.
    pub plain: Operand<'a>,
}

impl Callable for Planned<'_> {
    fn call(&self, left: Option<&Array>, right: &Array) -> Result<Array> {
        self.plain.call(left, right)
    }

    fn consume(&self, left: Option<Array>, right: Array) -> Result<Array> {
        self.plain.consume(left, right)
    }

    fn primitive(&self) -> Option<&'static crate::operate::Primitive> {
        self.plain.primitive()
    }

    fn on_cells(&self, cells: Cells<'_>) -> Option<Array> {
        match cells {
            Cells::Items { shape: &[..8], .. } => None,
            Cells::Items { shape, left, right } => {
                itemwise::each(self, shape, left, right).or_else(|| on_items(self, shape, left, right))
            }
            Cells::Pairs { left, right } => itemwise::outer_product(self, left, right),
            Cells::Frames { count, left, right } => {
                along_axis(self, count, right).or_else(|| on_rows(self, count, left, right))
            }
            Cells::Groups { classes, keys, values } => on_groups(self, classes, keys, values),
            Cells::Windows { spec, array } => on_windows(self, spec, array),
        }
    }
}

/// Fewer cells than this are not worth the attempt.
const FEWEST: usize = 3;
/// The bytes that the steps may hold for each item of the arguments. Operands that make much more gain nothing.
const ROOM: usize = 256;

fn on_rows(f: &Planned<'_>, cells: usize, left: Option<&Framed<'_>>, right: &Framed<'_>) -> Option<Array> {
    let lift = |side: &Framed<'_>| match (side.frame, side.cell) {
        ([], _) => side.array.shared().ok().map(Lifted::Uniform),
        _ if !Node::accepts(side.array) => None,
        (_, []) => side.array.reshaped(&[cells]).ok().map(Lifted::Scalars),
        (_, cell) if cell.len() == 1 || std::ptr::eq(side, right) && reads_only_by(f, ',') => {
            side.array.reshaped(&[cells, cell.iter().product()]).ok().map(Lifted::Rows)
        }
        _ => None,
    };
    run(f, cells, || Some([lift(right)?, left.map_or(Some(Lifted::Opaque), lift)?]))?.into_cells()
}

/// A reduction or a scan of each cell is one along an axis of the whole.
fn along_axis(f: &Planned<'_>, cells: usize, right: &Framed<'_>) -> Option<Array> {
    let [Step::Input(0), step @ (Step::Reduce(g, along, 0) | Step::Scan(g, along, 0))] = f.plan.steps else {
        return None;
    };
    let has_cells = !right.frame.is_empty() && !right.cell.is_empty() && Node::accepts(right.array);
    g.binary().filter(|_| has_cells)?;
    let all = right.array.reshaped(&joined(&[cells], right.cell)).ok()?;
    let axis = Array::int(settings::origin() + if *along == Along::First { 1 } else { right.cell.len() as i64 });
    let apply = if matches!(step, Step::Reduce(..)) { reduce_along } else { scan_along };
    apply(*g, crate::array::Axis::Given(&axis), &all).ok()
}

fn on_groups<'a>(f: &Planned<'_>, classes: &'a Classes<'a>, keys: &Array, values: Option<&Array>) -> Option<Array> {
    let flat = |array: &&Array| array.rank() == 1 && Node::accepts(array);
    if let [Step::Input(0), Step::Monadic(g, 0)] = f.plan.steps
        && g.monadic_op() == Some(Op::Enclose)
        && values.is_none_or(|values| flat(&values))
    {
        return groups::enclosed(classes, values);
    }
    let values = || match values {
        // Any array serves a function that only counts.
        _ if reads_only_by(f, '≢') => Some(Array::int(0)),
        Some(values) => Some(values).filter(flat)?.shared().ok(),
        None => counting(settings::origin(), classes.len()).ok(),
    };
    let keys = || if keys.rank() == 1 { Lifted::Scalars(keys.clone()) } else { Lifted::Opaque };
    run(f, classes.firsts.len(), || Some([Lifted::Grouped(classes, values()?), keys()]))?.into_cells()
}

/// `f¨` on flat arrays and on lists. One side may be a single enclosed array.
fn on_items(f: &Planned<'_>, shape: &[usize], left: Option<&Array>, right: &Array) -> Option<Array> {
    let lift = |side: &Array| match side.len() {
        1 => Some(Lifted::Uniform(side.item(0))),
        _ => Lifted::of_items(side),
    };
    let (cells, lists) = (shape.iter().product(), [left, Some(right)].map(|side| side?.as_list()));
    // Trying costs as much as some calls on vectors, or some dozens on numbers.
    if cells < if lists.iter().any(Option::is_some) { 8 } else { 32 } {
        return None;
    }
    let arguments = || Some([lift(right)?, left.map_or(Some(Lifted::Opaque), lift)?]);
    let Outcome { value, doubted } = run(f, cells, arguments)?;
    let all = match value {
        Lifted::Scalars(all) => all.into_shape(shape).ok()?,
        Lifted::Rows(all) => {
            let width = all.shape()[1];
            all.into_even_list(shape, width).ok()?
        }
        Lifted::Ragged(pieces) => pieces.to_array(shape)?,
        _ => return None,
    };
    if doubted.is_empty() {
        return Some(all);
    }
    let result = |at: usize| match doubted[at] {
        true => f.consume(left.map(|left| conformed_item(left, at)), conformed_item(right, at)),
        false => Ok(all.item(at)),
    };
    Array::from_fn(shape, result).ok()
}

/// Whether nothing but that monadic primitive reads `f`'s right argument.
fn reads_only_by(f: &Planned<'_>, glyph: char) -> bool {
    let plan = f.plan;
    let right = plan.steps.iter().position(|step| matches!(step, Step::Input(0))).map_or(0, |at| 1 << at);
    let is_that = |step: &Step| matches!(step, Step::Monadic(f, _) if f.glyph() == glyph);
    plan.steps.iter().all(|step| step.operands() & right == 0 || is_that(step))
}

/// `spec` has the windows' sizes, their movements and their frame.
fn on_windows(f: &Planned<'_>, spec: [&[usize]; 3], array: &Array) -> Option<Array> {
    let frame = spec[2];
    let all = run(f, frame.iter().product(), || Some([Lifted::Windows(Window::new(array, spec)?), Lifted::Opaque]))?
        .into_cells()?;
    all.reshaped(&joined(frame, all.cell_shape())).ok()
}

struct Outcome<'a> {
    value: Lifted<'a>,
    /// Nothing, or for each cell whether it needs a call of its own: it had an empty vector, whose fill item was lost.
    doubted: Vec<bool>,
}

impl Outcome<'_> {
    /// A major cell for each cell.
    fn into_cells(self) -> Option<Array> {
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
fn run<'a>(f: &Planned<'_>, cells: usize, arguments: impl FnOnce() -> Option<[Lifted<'a>; 2]>) -> Option<Outcome<'a>> {
    let (Planned { plan, captured, .. }, FEWEST..) = (f, cells) else { return None };
    let (arguments, mut values) = (arguments()?, SmallVec::<[Lifted<'a>; 8]>::new());
    let spread = |argument: &Lifted<'_>| argument.items().filter(|_| argument.extent() > 0).map_or(0, Array::len);
    let (_budget, mut rounded) =
        (Budget::new(ROOM.saturating_mul(arguments.iter().map(spread).sum::<usize>() + (1 << 14))), false);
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
fn rounds(step: Step, values: &[Lifted<'_>], result: &Array) -> bool {
    let is_integer = |operand: usize| values[operand].items().is_some_and(|items| items.kind().is_integer());
    matches!(result.kind(), Kind::F64 | Kind::Complex) && ones(step.operands()).all(is_integer)
}
