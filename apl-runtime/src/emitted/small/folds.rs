//! Reductions and scans by a scalar function.

use super::chain::Item;
use super::desk::{Desk, each_of, lanes};
use super::scalar::on_any;
use super::structure::axis_of;
use super::transfer::{dyadic, monadic};
use super::value::{Class, Shape, Small, int};
use crate::array::Along;
use crate::kernel::reduce::sum_floats;
use crate::operate::{Known, reduce_along, scan_along, windows_along};
use crate::scalar::Binary;
use crate::{Function, primitives};

/// Calls a generic function with the step of a function that is associative on that value. Else `None`.
macro_rules! with_step {
    ($op:expr, $value:expr, $function:ident($($argument:expr),*)) => {{
        let step = |op: Binary, a: f64, b: f64| {
            Item { number: a, tolerance: 0.0 }.binary(op, Item { number: b, tolerance: 0.0 }).number
        };
        let is_boolean = $value.class() == Class::BOOLEAN;
        match $op {
            _ if !$value.class().is_number() => None,
            Binary::Add => $function($($argument,)* |a, b| a + b),
            Binary::Maximum | Binary::Or if is_boolean || $op == Binary::Maximum => {
                $function($($argument,)* |a, b| step(Binary::Maximum, a, b))
            }
            Binary::Minimum | Binary::And if is_boolean || $op == Binary::Minimum => {
                $function($($argument,)* |a, b| step(Binary::Minimum, a, b))
            }
            _ => None,
        }
    }};
}

/// The class and the bound of totals of so many items, if no total on the way can be too large.
#[inline(always)]
pub(super) fn totals(desk: &Desk<'_>, op: Binary, value: Small, count: usize) -> Option<(Class, f64)> {
    if op != Binary::Add {
        return Some((value.class(), value.bound()));
    }
    let class = value.class().join(Class::WHOLE);
    let bound = |value: Small| Some(value.bound() * f64::from(count as u32)).filter(|&bound| class.holds(bound));
    Some((class, bound(value).or_else(|| bound(desk.tightened(value)?))?))
}

#[inline(never)]
pub fn reduce(desk: &mut Desk<'_>, f: &Function<'_>, along: Along, right: Small) -> Option<Small> {
    let quick = f.binary().and_then(|op| reduce_axis(desk, op, axis_of(along, right), right));
    quick.or_else(|| monadic(desk, &|right| reduce_along(f, along.axis(), right), right))
}

#[inline(always)]
pub(super) fn reduce_axis(desk: &mut Desk<'_>, op: Binary, axis: usize, right: Small) -> Option<Small> {
    let length = right.shape().length(axis);
    match (right.rank(), length, op) {
        (0, ..) => return Some(right),
        _ if !right.class().is_number() => return None,
        (1, 0, Binary::Add | Binary::Or) => return Some(int(0)),
        (1, 0, Binary::Multiply | Binary::And) => return Some(int(1)),
        _ if right.len() == 0 => return None,
        _ => {}
    }
    let (class, bound) = totals(desk, op, right, length)?;
    if right.rank() == 1 {
        let items = desk.slice(right.start(), length);
        let total = match op {
            // The grouping of a longer sum is that of plain code.
            Binary::Add if length > 3 && class == Class::FLOAT => Some(sum_floats(items)),
            _ if length > 16 => with_step!(op, right, fold_in_lanes(items)),
            _ => with_step!(op, right, fold_run(items)),
        };
        return total.map(|total| Small::scalar(class, total)).or_else(|| fold_any(desk, op, right));
    }
    let shape = right.shape().without(axis)?;
    let start = desk.reserve(shape.len())?;
    with_step!(op, right, fold_cells(desk, right, axis, start))?;
    Some(Small::array(class, shape, start, bound))
}

#[inline(always)]
fn fold_run(items: &[f64], step: impl Fn(f64, f64) -> f64) -> Option<f64> {
    items.iter().copied().reduce(step)
}

/// The same with several totals, so that no step waits for the one before.
#[inline(never)]
fn fold_in_lanes(items: &[f64], step: impl Fn(f64, f64) -> f64) -> Option<f64> {
    let (chunks, rest) = items.as_chunks::<8>();
    let mut totals = *chunks.first()?;
    for chunk in &chunks[1..] {
        totals = each_of(0.0, |lane| step(totals[lane], chunk[lane]));
    }
    totals.iter().chain(rest).copied().reduce(step)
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

#[inline(always)]
fn fold_cells(desk: &mut Desk<'_>, value: Small, axis: usize, to: usize, step: impl Fn(f64, f64) -> f64) -> Option<()> {
    let [before, length, after] = value.shape().around(axis);
    for row in 0..before {
        let from = value.start() + row * length * after;
        if after == 1 {
            desk.set(to + row, (1..length).fold(desk.get(from), |total, at| step(total, desk.get(from + at))));
            continue;
        }
        desk.write(to + row * after, after, |desk, at| {
            (1..length).fold(desk.chunk(from + at), |totals, cell| {
                let items = desk.chunk(from + cell * after + at);
                lanes(|lane| step(totals[lane], items[lane]))
            })
        });
    }
    Some(())
}

#[inline(never)]
pub fn scan(desk: &mut Desk<'_>, f: &Function<'_>, along: Along, right: Small) -> Option<Small> {
    let quick = f.binary().filter(|_| right.rank() == 1).and_then(|op| scan_vector(desk, op, right));
    quick.or_else(|| monadic(desk, &|right| scan_along(f, along.axis(), right), right))
}

#[inline(always)]
fn scan_vector(desk: &mut Desk<'_>, op: Binary, vector: Small) -> Option<Small> {
    #[inline(always)]
    fn running(desk: &mut Desk<'_>, vector: Small, to: usize, step: impl Fn(f64, f64) -> f64) -> Option<()> {
        let mut total = desk.get(vector.start());
        desk.set(to, total);
        for at in 1..vector.len() {
            total = step(total, desk.get(vector.start() + at));
            desk.set(to + at, total);
        }
        Some(())
    }
    let (class, bound) = totals(desk, op, vector, vector.len())?;
    let start = desk.reserve(vector.len())?;
    with_step!(op, vector, running(desk, vector, start))?;
    Some(Small::array(class, vector.shape(), start, bound))
}

/// `left f/right`
#[inline(never)]
pub fn windows(desk: &mut Desk<'_>, f: &Function<'_>, along: Along, left: Small, right: Small) -> Option<Small> {
    if let (Some(op), Some(width @ (2 | -2)), 1, 2..) = (f.binary(), left.integer(), right.rank(), right.len()) {
        let shape = Shape::vector(right.len() - 1)?;
        let [earlier, later] = [0, 1].map(|skipped| desk.like(right, shape, right.start() + skipped));
        return if width > 0 { on_any(desk, op, earlier, later) } else { on_any(desk, op, later, earlier) };
    }
    dyadic(desk, &|left, right| windows_along(f, along.axis(), left, right), left, right)
}

#[inline(never)]
pub fn decode(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
    let suits = right.rank() == 1 && right.len() > 1 && (left.is_scalar() || left.shape() == right.shape());
    if !suits || !left.class().join(right.class()).is_number() {
        return dyadic(desk, &primitives::decode, left, right);
    }
    let mut value = desk.item(right, 0);
    for at in 1..right.len() {
        let (radix, digit) = (desk.item(left, at), desk.item(right, at));
        let scaled = super::binary(desk, Binary::Multiply, value, radix)?;
        value = super::binary(desk, Binary::Add, scaled, digit)?;
    }
    Some(value)
}
