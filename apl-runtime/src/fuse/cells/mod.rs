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
mod walk;

use super::graph::Node;
use super::{Plan, Step};
use crate::array::{Along, Array, joined};
use crate::context::settings;
use crate::error::Result;
use crate::operate::{Callable, Cells, Classes, Framed, Known, Operand, reduce_along, scan_along};
use crate::primitives::iota::counting;
use crate::scalar::conformed_item;
use apl_glyphs::Op;
use lifted::Lifted;
use taps::Window;
use walk::{Outcome, run};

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
            Cells::Sorted { keys, groups } => on_sorted(self, keys, groups),
            Cells::Windows { spec, array } => on_windows(self, spec, array),
        }
    }
}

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
        && values.is_none_or(|values| values.rank() == 1)
    {
        return groups::enclosed(classes, values);
    }
    let values = || match values {
        // Any array serves a function that only counts.
        _ if reads_only_by(f, '≢') => Some(Array::int(0)),
        Some(values) => Some(values).filter(flat)?.shared().ok(),
        None => counting(settings::origin(), classes.len()).ok(),
    };
    run(f, classes.firsts.len(), || Some([Lifted::Grouped(classes, values()?), lifted_keys(keys)]))?.into_cells()
}

fn lifted_keys<'a>(keys: &Array) -> Lifted<'a> {
    match keys.rank() {
        1 => Lifted::Scalars(keys.clone()),
        2 if Node::accepts(keys) => Lifted::Rows(keys.clone()),
        _ => Lifted::Opaque,
    }
}

/// An operand that ends by enclosing a vector gives the list of those vectors.
fn on_sorted(f: &Planned<'_>, keys: &Array, groups: &Array) -> Option<Array> {
    let arguments = || Some([Lifted::of_items(groups)?, lifted_keys(keys)]);
    let (last, earlier) = f.plan.steps.split_last()?;
    let encloses =
        |g: Operand<'_>, item: u8| g.monadic_op() == Some(Op::Enclose) && usize::from(item) + 1 == earlier.len();
    if !matches!(*last, Step::Monadic(g, item) if encloses(g, item)) {
        return run(f, groups.len(), arguments)?.into_cells();
    }
    let unenclosed = Planned { plan: &Plan { steps: earlier, ..*f.plan }, ..*f };
    let Outcome { value, doubted } = run(&unenclosed, groups.len(), arguments)?;
    value.into_items(groups.shape()).filter(|_| doubted.is_empty())
}

/// `f¨` on flat arrays and on lists. One side may be a single enclosed array.
fn on_items(f: &Planned<'_>, shape: &[usize], left: Option<&Array>, right: &Array) -> Option<Array> {
    let lift = |side: &Array| match side.len() {
        1 => Some(Lifted::Uniform(side.item(0))),
        _ => Lifted::of_items(side),
    };
    let cells = shape.iter().product();
    let has_vectors = right.is_nested() || left.is_some_and(Array::is_nested);
    // Trying costs as much as some calls on vectors, or some dozens on numbers.
    let fewest = if has_vectors { 8 } else { 32 };
    if cells < fewest {
        return None;
    }
    let arguments = || Some([lift(right)?, left.map_or(Some(Lifted::Opaque), lift)?]);
    let Outcome { value, doubted } = run(f, cells, arguments)?;
    let all = value.into_items(shape)?;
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
