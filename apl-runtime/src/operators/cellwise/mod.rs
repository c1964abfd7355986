//! Runs an operand's plan on all the cells at once, for rank, key, stencil and each.
//!
//! Each step's value is held for every cell in one array. A step with no such form, an error or an integer
//! overflow gives `None`, and the operator then calls the operand cell by cell.

mod classes;
mod groups;
mod rows;
mod taps;

pub use classes::Classes;
pub use groups::Groups;

use super::rank::Framed;
use crate::array::{Items, Kind};
use crate::function::Repr;
use crate::fuse::{Along, Graph, Node, Step};
use crate::kernel::memory::Budget;
use crate::kernel::reduce::{greatest, least};
use crate::kernel::simd::ones;
use crate::scalar::{Binary, Unary};
use crate::{Array, Function};
use taps::Window;

/// Fewer cells than this are not worth the attempt.
const FEWEST: usize = 4;
/// The bytes that the steps may hold for each item of the arguments. Operands that make much more gain nothing.
const ROOM: usize = 256;
/// Below this size, a float that stands for an integer acts as that integer would.
const EXACT: f64 = 1e13;

/// A step's value for every cell.
#[derive(Clone)]
enum Lifted<'a> {
    /// The same for all.
    Uniform(Array),
    /// A simple scalar for each, as a vector.
    Scalars(Array),
    /// A simple vector for each, as a matrix.
    Rows(Array),
    /// A vector of its own length for each: all their items, where the groups lie.
    Ragged(Groups<'a>, Array),
    Windows(Window<'a>),
    /// An argument with no such form. It is fine unless a step reads it.
    Opaque,
}

pub fn on_rows(f: &Function<'_>, cells: usize, left: Option<&Framed<'_>>, right: &Framed<'_>) -> Option<Array> {
    let lift = |side: &Framed<'_>| match (side.frame, side.cell) {
        ([], _) => Some(Lifted::Uniform(side.array.clone())),
        _ if !Node::accepts(side.array) => None,
        (_, []) => side.array.reshaped(&[cells]).ok().map(Lifted::Scalars),
        (_, cell) if cell.len() == 1 || std::ptr::eq(side, right) && reads_only_by(f, ',') => {
            side.array.reshaped(&[cells, cell.iter().product()]).ok().map(Lifted::Rows)
        }
        _ => None,
    };
    run(f, cells, || Some([lift(right)?, left.map_or(Some(Lifted::Opaque), lift)?]))
}

pub fn on_groups(f: &Function<'_>, groups: Groups<'_>, keys: Option<&Array>, values: &Array) -> Option<Array> {
    let flat = |array: &&Array| array.rank() == 1 && Node::accepts(array);
    let keys = || keys.filter(flat).map_or(Lifted::Opaque, |keys| Lifted::Scalars(keys.clone()));
    let values = Some(values).filter(|values| flat(values) || values.rank() == 1 && reads_only_by(f, '≢'));
    run(f, groups.len(), || Some([Lifted::Ragged(groups, values?.clone()), keys()]))
}

/// `f¨` on flat arrays. One side may be a single enclosed array.
pub fn on_items(f: &Function<'_>, cells: usize, left: Option<&Array>, right: &Array) -> Option<Array> {
    let lift = |side: &Array| match side.len() {
        1 => Some(Lifted::Uniform(side.items().get(0))),
        _ => Some(side).filter(|side| Node::accepts(side))?.reshaped(&[cells]).ok().map(Lifted::Scalars),
    };
    run(f, cells, || Some([lift(right)?, left.map_or(Some(Lifted::Opaque), lift)?]))
}

/// Whether nothing but that monadic primitive reads `f`'s right argument.
pub fn reads_only_by(f: &Function<'_>, glyph: char) -> bool {
    let Repr::Planned(plan, _) = &f.0 else { return false };
    let right = plan.steps.iter().position(|(step, _)| matches!(step, Step::Input(0))).map_or(0, |at| 1 << at);
    let is_that = |step: &Step| matches!(step, Step::Monadic(f, _) if f.glyph() == glyph);
    plan.steps.iter().all(|(step, _)| step.operands() & right == 0 || is_that(step))
}

/// `spec` has the windows' sizes, their movements and their frame.
pub fn on_windows(f: &Function<'_>, spec: [&[usize]; 3], array: &Array) -> Option<Array> {
    let frame = spec[2];
    let all = run(f, frame.iter().product(), || Some([Lifted::Windows(Window::new(array, spec)?), Lifted::Opaque]))?;
    all.reshaped(&crate::array::joined(frame, all.cell_shape())).ok()
}

/// `arguments` gives `⍵` and `⍺`. The result has a major cell for each cell.
fn run<'a>(f: &Function<'_>, cells: usize, arguments: impl FnOnce() -> Option<[Lifted<'a>; 2]>) -> Option<Array> {
    let (Repr::Planned(plan, captured), FEWEST..) = (&f.0, cells) else { return None };
    let (arguments, mut values) = (arguments()?, Vec::<Lifted<'a>>::with_capacity(plan.steps.len()));
    let spread = |argument: &Lifted<'_>| argument.items().filter(|_| argument.extent() > 0).map_or(0, Array::len);
    let (_budget, mut rounded) =
        (Budget::new(ROOM.saturating_mul(arguments.iter().map(spread).sum::<usize>() + (1 << 14))), false);
    for &(step, _) in plan.steps {
        let uniform = |operand: usize| if let Lifted::Uniform(array) = &values[operand] { Some(array) } else { None };
        let value = match step {
            Step::Input(input) => {
                arguments.get(input).cloned().unwrap_or_else(|| Lifted::Uniform(captured[input - 2].clone()))
            }
            _ if ones(step.operands()).all(|operand| uniform(operand).is_some()) => {
                Lifted::Uniform(step.run(&[], |operand| uniform(operand.into()).unwrap_or(&crate::fuse::NOTHING)).ok()?)
            }
            _ if let Some(value) = lift(step, &values, cells) => value,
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
            rounded |= matches!(value, Lifted::Scalars(_)) && step.operands() != 0 && rounds(step, &values, all);
            if rounded
                && let Items::F64(floats) = all.items()
                && greatest(floats).max(-least(floats)) >= EXACT
            {
                return None;
            }
        }
        values.push(value);
    }
    match values.pop()? {
        Lifted::Scalars(all) | Lifted::Rows(all) => Some(all),
        Lifted::Windows(window) => window.made(),
        _ => None,
    }
}

fn lift<'a>(step: Step, values: &[Lifted<'a>], cells: usize) -> Option<Lifted<'a>> {
    let value = |step: u8| &values[step as usize];
    match step {
        Step::Monadic(f, right) if let Some(op) = f.unary() => value(right).map(|array| unary(op, array)),
        Step::Dyadic(f, left, right) if let Some(op) = f.binary() => pair(op, value(left), value(right)),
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
            value(left).map(|items| crate::primitives::member_of(items, set).ok())
        }
        Step::Monadic(_, right) | Step::Reduce(_, _, right) if let Lifted::Ragged(groups, items) = value(right) => {
            groups.lift(step, items)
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
        _ => rows::lift(step, values, cells),
    }
}

/// Whether a step has made floats or complex numbers of integers alone.
fn rounds(step: Step, values: &[Lifted<'_>], result: &Array) -> bool {
    let is_integer = |operand: usize| values[operand].items().is_some_and(|items| items.kind().is_integer());
    matches!(result.kind(), Kind::F64 | Kind::Complex) && ones(step.operands()).all(is_integer)
}

fn unary(op: Unary, array: &Array) -> Option<Array> {
    let mut graph = Graph::of(Node::leaf(array)?);
    graph.push(Node::Unary(op, 0));
    graph.collect(array.shape())
}

impl<'a> Lifted<'a> {
    fn items(&self) -> Option<&Array> {
        match self {
            Lifted::Uniform(all) | Lifted::Scalars(all) | Lifted::Rows(all) | Lifted::Ragged(_, all) => Some(all),
            Lifted::Windows(window) => Some(window.items()),
            Lifted::Opaque => None,
        }
    }

    /// The same form, with new items.
    fn map(&self, change: impl Fn(&Array) -> Option<Array>) -> Option<Lifted<'a>> {
        Some(match self {
            Lifted::Scalars(all) => Lifted::Scalars(change(all)?),
            Lifted::Rows(all) => Lifted::Rows(change(all)?),
            Lifted::Ragged(groups, all) => Lifted::Ragged(*groups, change(all)?),
            Lifted::Windows(window) => Lifted::Windows(window.map(change)?),
            Lifted::Uniform(_) | Lifted::Opaque => return None,
        })
    }

    /// Which of two arguments of a scalar function gives the result its form.
    fn extent(&self) -> u8 {
        match self {
            Lifted::Uniform(_) => 0,
            Lifted::Scalars(_) => 1,
            _ => 2,
        }
    }
}

/// A scalar function between two values.
fn pair<'a>(op: Binary, left: &Lifted<'a>, right: &Lifted<'a>) -> Option<Lifted<'a>> {
    let swapped = left.extent() > right.extent();
    let (small, large) = if swapped { (right, left) } else { (left, right) };
    let apply = |small: Node<'_>, large: Node<'_>, shape: &[usize]| {
        if swapped { Graph::pair(op, large, small) } else { Graph::pair(op, small, large) }.collect(shape)
    };
    let against = |small: Node<'_>| large.map(|all| apply(small, Node::leaf(all)?, all.shape()));
    match (small, large) {
        (Lifted::Uniform(one), _) if one.is_simple_scalar() => against(Node::leaf(one)?),
        (Lifted::Uniform(one), _) if !Node::accepts(one) => None,
        // A long row is worth a call for each cell.
        (Lifted::Uniform(row), Lifted::Scalars(all)) if row.rank() == 1 && row.len() <= 1024 => {
            apply(Node::Tiled(row.items()), Node::Repeated(all.items(), row.len()), &[all.len(), row.len()])
                .map(Lifted::Rows)
        }
        (Lifted::Uniform(row), Lifted::Rows(all)) if row.shape() == all.cell_shape() => {
            against(Node::Tiled(row.items()))
        }
        (Lifted::Uniform(weights), Lifted::Windows(window)) => {
            window.weighted(op, weights, swapped).map(Lifted::Windows)
        }
        (Lifted::Scalars(each), Lifted::Rows(all)) => against(Node::Repeated(each.items(), all.shape()[1])),
        (Lifted::Scalars(each), Lifted::Ragged(groups, _)) => against(Node::leaf(&groups.spread(each)?)?),
        (Lifted::Scalars(one), Lifted::Scalars(other))
        | (Lifted::Rows(one), Lifted::Rows(other))
        | (Lifted::Ragged(_, one), Lifted::Ragged(_, other))
            if one.shape() == other.shape() =>
        {
            against(Node::leaf(one)?)
        }
        _ => None,
    }
}
