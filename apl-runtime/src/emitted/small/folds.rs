//! Reductions and scans by a scalar function.

use super::desk::{Chunk, Desk, LANES, lanes, tightened};
use super::scalar::on_any;
use super::store::{dyadic, monadic};
use super::structure::{along_axis, axis_of};
use super::value::{Class, Shape, Small, int};
use crate::Function;
use crate::array::Along;
use crate::kernel::number::{greater, lesser};
use crate::kernel::reduce::sum_floats;
use crate::kernel::wide::wide;
use crate::operate::{Known, reduce_along, scan_along, windows_along};
use crate::scalar::Binary;

/// Calls a generic function with the identity and the step of a function that is associative on that value. Else `None`.
macro_rules! with_step {
    ($op:expr, $value:expr, $function:ident($($argument:expr),*)) => {{
        let is_boolean = $value.class() == Class::BOOLEAN;
        match $op {
            _ if !$value.class().is_number() => None,
            Binary::Add => Some($function($($argument,)* 0.0, |a, b| a + b)),
            Binary::Maximum | Binary::Or if is_boolean || $op == Binary::Maximum => {
                Some($function($($argument,)* f64::NEG_INFINITY, greater))
            }
            Binary::Minimum | Binary::And if is_boolean || $op == Binary::Minimum => {
                Some($function($($argument,)* f64::INFINITY, lesser))
            }
            _ => None,
        }
    }};
}

/// What [`with_step`] passes.
trait Step: Fn(f64, f64) -> f64 + Copy {}

impl<F: Fn(f64, f64) -> f64 + Copy> Step for F {}

/// The class and the bound of totals of so many items, if no total on the way can be too large.
#[inline(always)]
fn totals(desk: &Desk<'_>, op: Binary, value: Small, count: usize) -> Option<(Class, f64)> {
    if op != Binary::Add {
        return Some((value.class(), value.bound()));
    }
    let class = value.class().join(Class::WHOLE);
    let bound = |value: Small| Some(value.bound() * f64::from(count as i32)).filter(|&bound| class.holds(bound));
    Some((class, first_of!(bound(value), bound(tightened(desk, value)?))?))
}

#[inline(never)]
pub fn reduce(desk: &mut Desk<'_>, f: &Function<'_>, along: Along, right: Small) -> Option<Small> {
    monadic(desk, &|right| reduce_along(f, along.axis(), right), right)
}

/// The same for a scalar function, which is given twice.
#[inline(always)]
pub fn reduce_numbers(desk: &mut Desk<'_>, op: Binary, f: &Function<'_>, along: Along, right: Small) -> Option<Small> {
    macro_rules! by_function {
        ($($op:ident)*) => {
            match op {
                $(Binary::$op if right.rank() == 1 => {
                    wide!(
                        fn run(desk: &mut Desk<'_>, vector: Small) -> Option<Small> {
                            reduce_vector(desk, Binary::$op, vector)
                        }
                    );
                    run(desk, right)
                })*
                _ => reduce_axis(desk, op, axis_of(along, right), right),
            }
        };
    }
    first_of!(by_function!(Add Maximum Minimum And Or), reduce(desk, f, along, right))
}

#[inline(always)]
fn reduce_vector(desk: &mut Desk<'_>, op: Binary, vector: Small) -> Option<Small> {
    match (vector.len(), op) {
        _ if !vector.class().is_number() => return None,
        (0, Binary::Add | Binary::Or) => return Some(int(0)),
        (0, Binary::Multiply | Binary::And) => return Some(int(1)),
        (0, _) => return None,
        _ => {}
    }
    let (class, _) = totals(desk, op, vector, vector.len())?;
    let total = with_step!(op, vector, fold_run(desk, class, vector.start(), vector.len()));
    first_of!(total.map(|total| Small::scalar(class, total)), fold_any(desk, op, vector))
}

wide!(
    pub(super) fn reduce_axis(desk: &mut Desk<'_>, op: Binary, axis: usize, right: Small) -> Option<Small> {
        match right.rank() {
            0 => return Some(right),
            1 => return reduce_vector(desk, op, right),
            _ if right.len() == 0 => return None,
            _ => {}
        }
        if matches!(op, Binary::Subtract | Binary::Multiply) || op.comparison().is_some() {
            return fold_slabs(desk, op, axis, right);
        }
        let (class, bound) = totals(desk, op, right, right.shape().length(axis))?;
        let shape = right.shape().without(axis)?;
        let start = desk.reserve(shape.len())?;
        with_step!(op, right, fold_cells(desk, right, axis, start))?;
        Some(Small::array(class, shape, start, bound))
    }
);

/// A sum of floats has the grouping of plain code.
#[inline(always)]
fn fold_run(desk: &Desk<'_>, class: Class, from: usize, len: usize, identity: f64, step: impl Step) -> f64 {
    match len {
        _ if class != Class::FLOAT || identity != 0.0 => desk.fold(len, identity, |at| desk.chunk(from + at), step),
        ..=3 => (1..len).fold(desk.get(from), |total, at| total + desk.get(from + at)),
        _ => sum_floats(desk.slice(from, len)),
    }
}

/// Any function on a vector. Products go from the left, as in plain code.
#[inline(never)]
fn fold_any(desk: &mut Desk<'_>, op: Binary, vector: Small) -> Option<Small> {
    let last = vector.len() - 1;
    let position = |turn: usize| if op == Binary::Multiply { turn } else { last - turn };
    let mut total = desk.item(vector, position(0));
    for turn in 1..=last {
        let item = desk.item(vector, position(turn));
        total = match op {
            Binary::Multiply => super::binary(desk, Binary::Multiply, item, total)?,
            _ => on_any(desk, op, item, total)?,
        };
    }
    Some(total)
}

/// A function that may not be regrouped, from the last cell along a short axis to the first.
#[inline(never)]
fn fold_slabs(desk: &mut Desk<'_>, op: Binary, axis: usize, value: Small) -> Option<Small> {
    let shape = value.shape().without(axis).filter(|shape| shape.len() > 1)?;
    let last = Some(value.shape().length(axis) - 1).filter(|&last| last < 2 * LANES)?;
    let slab = |desk: &mut Desk<'_>, cell: usize| {
        let slab = along_axis(desk, value, axis, 1, |_, _| cell)?;
        Some(desk.like(slab, shape, slab.start()))
    };
    let mut total = slab(desk, last)?;
    for cell in (0..last).rev() {
        let items = slab(desk, cell)?;
        total = on_any(desk, op, items, total)?;
    }
    Some(total)
}

#[inline(always)]
fn fold_cells(desk: &mut Desk<'_>, value: Small, axis: usize, to: usize, identity: f64, step: impl Step) {
    let join = |totals: Chunk, items: Chunk| lanes(|lane| step(totals[lane], items[lane]));
    let [before, length, after] = value.shape().around(axis);
    if after == 1 && length > 2 * LANES {
        for row in 0..before {
            desk.set(to + row, fold_run(desk, value.class(), value.start() + row * length, length, identity, step));
        }
        return;
    }
    if after == 1 {
        return desk.write(
            to,
            before,
            #[inline(always)]
            |desk, row| {
                let column = |at: usize| lanes(|lane| desk.get(value.start() + (row + lane) * length + at));
                let mut totals = column(0);
                for at in 1..length {
                    totals = join(totals, column(at));
                }
                totals
            },
        );
    }
    for row in 0..before {
        let from = value.start() + row * length * after;
        desk.write(
            to + row * after,
            after,
            #[inline(always)]
            |desk, at| {
                let mut totals = desk.chunk(from + at);
                for cell in 1..length {
                    totals = join(totals, desk.chunk(from + cell * after + at));
                }
                totals
            },
        );
    }
}

wide!(
    pub fn scan(desk: &mut Desk<'_>, f: &Function<'_>, along: Along, right: Small) -> Option<Small> {
        let quick = f.binary().filter(|_| right.rank() == 1).and_then(
            #[inline(always)]
            |op| scan_vector(desk, op, right),
        );
        quick.or_else(|| monadic(desk, &|right| scan_along(f, along.axis(), right), right))
    }
);

#[inline(always)]
fn scan_vector(desk: &mut Desk<'_>, op: Binary, vector: Small) -> Option<Small> {
    #[inline(always)]
    fn running(desk: &mut Desk<'_>, vector: Small, to: usize, identity: f64, step: impl Step) {
        let mut total = identity;
        if vector.class() == Class::FLOAT && identity == 0.0 {
            // Sums of floats go in order, as in plain code.
            for at in 0..vector.len() {
                total += desk.get(vector.start() + at);
                desk.set(to + at, total);
            }
            return;
        }
        desk.write(
            to,
            vector.len(),
            #[inline(always)]
            |desk, at| {
                let join = |earlier: Chunk, own: Chunk| lanes(|lane| step(earlier[lane], own[lane]));
                let items = desk.chunk(vector.start() + at);
                let pairs = join([identity, items[0], identity, items[2]], items);
                let own = join([identity, identity, pairs[1], pairs[1]], pairs);
                let totals = join([total; LANES], own);
                total = step(total, own[3]);
                totals
            },
        );
    }
    let (class, bound) = totals(desk, op, vector, vector.len())?;
    let start = desk.reserve(vector.len())?;
    with_step!(op, vector, running(desk, vector, start))?;
    Some(Small::array(class, vector.shape(), start, bound))
}

/// `left f/right`
#[inline(never)]
pub fn windows(desk: &mut Desk<'_>, f: &Function<'_>, along: Along, left: Small, right: Small) -> Option<Small> {
    let quick = f.binary().zip(left.integer()).and_then(|(op, width)| few_windows(desk, op, width, right));
    quick.or_else(|| dyadic(desk, &|left, right| windows_along(f, along.axis(), left, right), left, right))
}

/// A narrow window's items come from as many shifted views of the vector.
fn few_windows(desk: &mut Desk<'_>, op: Binary, width: i64, vector: Small) -> Option<Small> {
    let is_exact = op.regroups() && vector.class().is_whole() || matches!(op, Binary::Maximum | Binary::Minimum);
    let size = width.unsigned_abs() as usize;
    if vector.rank() != 1 || !(2..=vector.len().min(if is_exact { 5 } else { 2 })).contains(&size) {
        return None;
    }
    let shape = Shape::vector(vector.len() + 1 - size)?;
    let view = |place: usize| {
        let skipped = if width < 0 { size - 1 - place } else { place };
        Small::array(vector.class(), shape, vector.start() + skipped, vector.number)
    };
    (0..size - 1).try_rfold(view(size - 1), |total, place| on_any(desk, op, view(place), total))
}
