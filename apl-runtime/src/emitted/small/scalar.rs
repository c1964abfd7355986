//! Single scalar functions. The case of two numbers is inlined.

use super::chain::{Item, Summary, chain, common_shape, map, refine};
use super::desk::{Chunk, Desk, LANES};
use super::load::number;
use super::select::integers;
use super::store::{dyadic, monadic};
use super::value::{Class, Small, WHOLE_LIMIT, to_integer};
use crate::Settings;
use crate::array::{Items, Kind, Num};
use crate::kernel::number::{ROUNDER, lesser, remainder};
use crate::kernel::wide::wide;
use crate::scalar::{Binary, EXACT, Lane, Task, Unary};

/// Up to this many items, a function with no loop here goes number by number, and not to its primitive.
const FEW: usize = 12;

/// A guard's condition.
#[inline(always)]
pub fn truth(desk: &Desk<'_>, condition: Small) -> Option<bool> {
    if condition.is_scalar() && condition.class() == Class::BOOLEAN {
        return Some(condition.number != 0.0);
    }
    truth_of_any(desk, condition)
}

fn truth_of_any(desk: &Desk<'_>, condition: Small) -> Option<bool> {
    let is_single = condition.len() == 1 && condition.class().is_number();
    let number = desk.item(condition, 0).number;
    (is_single && (number == 0.0 || number == 1.0)).then_some(number != 0.0)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn binary(desk: &mut Desk<'_>, op: Binary, left: Small, right: Small) -> Option<Small> {
    if left.is_number()
        && right.is_number()
        && let Some(result) = on_numbers(desk.tolerance, op, left, right)
    {
        return Some(result);
    }
    if matches!(op, Binary::Equal | Binary::NotEqual) && left.is_character() && right.is_character() {
        return Some(Small::scalar(Class::BOOLEAN, Item::exactly(op, left.number, right.number)));
    }
    on_arrays(desk, op, left, right)
}

/// `None` leaves it to [`on_arrays`].
#[inline(always)]
fn on_numbers(tolerance: f64, op: Binary, left: Small, right: Small) -> Option<Small> {
    let class = left.class().join(right.class());
    let item = |tolerance: f64| Item { number: left.number, tolerance }.binary(op, Item::of(right)).number;
    let moderate = |class: Class, number: f64| (number.abs() < WHOLE_LIMIT).then_some(Small::scalar(class, number));
    match op {
        Binary::Add | Binary::Subtract => moderate(class.join(Class::WHOLE), item(0.0)),
        Binary::Multiply | Binary::Maximum | Binary::Minimum => moderate(class, item(0.0)),
        Binary::Divide if class == Class::FLOAT => moderate(class, left.number / right.number),
        Binary::Divide => {
            let quotient = left.number / right.number;
            let is_exact = nearest(quotient) * right.number == left.number;
            moderate(if is_exact { Class::WHOLE } else { Class::FLOAT }, quotient)
        }
        Binary::Power if right.number == 2.0 && right.class().is_whole() => moderate(class, left.number * left.number),
        Binary::Residue if class.is_whole() => {
            let rest = remainder(to_integer(left.number), to_integer(right.number));
            Some(Small::scalar(Class::WHOLE, rest as f64))
        }
        Binary::And | Binary::Or if class == Class::BOOLEAN => Some(Small::scalar(class, item(0.0))),
        _ if op.comparison().is_some() && class == Class::FLOAT => Some(Small::scalar(Class::BOOLEAN, item(tolerance))),
        _ if op.comparison().is_some() => {
            Some(Small::scalar(Class::BOOLEAN, Item::exactly(op, left.number, right.number)))
        }
        _ => None,
    }
}

fn as_num(value: Small) -> Num {
    value.integer().map_or(Num::Float(value.number), Num::Int)
}

/// Each function has a loop of its own, so that a call which names one goes straight there.
#[inline(always)]
fn on_arrays(desk: &mut Desk<'_>, op: Binary, left: Small, right: Small) -> Option<Small> {
    macro_rules! by_function {
        ($($op:ident)*) => {
            match op {
                $(Binary::$op => {
                    wide!(
                        fn run(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
                            first_of!(pairwise(desk, Binary::$op, left, right), refined(desk, Binary::$op, left, right))
                        }
                    );
                    run(desk, left, right)
                })*
                _ => other(desk, op, left, right),
            }
        };
    }
    by_function!(Add Subtract Multiply Maximum Minimum And Or Equal NotEqual Less LessOrEqual GreaterOrEqual Greater)
}

/// A function that can be in a chain, on its own.
#[inline(always)]
fn pairwise(desk: &mut Desk<'_>, op: Binary, left: Small, right: Small) -> Option<Small> {
    let summary = Some(Summary::of(left).binary(op, Summary::of(right))).filter(|summary| summary.is_sound())?;
    let shape = common_shape(&[left, right])?;
    let start = desk.reserve(shape.len())?;
    if op.comparison().is_some() && left.class().join(right.class()) == Class::FLOAT {
        let tolerance = desk.tolerance;
        let item = |number: f64| Item { number, tolerance };
        zip(
            desk,
            [left, right],
            start,
            #[inline(always)]
            move |a, b| item(a).binary(op, item(b)).number,
        );
    } else {
        zip(
            desk,
            [left, right],
            start,
            #[inline(always)]
            move |a, b| Item::exactly(op, a, b),
        );
    }
    Some(desk.value(summary.class, shape, start, summary.bound))
}

/// The values have one shape, apart from a scalar.
#[inline(always)]
fn zip(desk: &mut Desk<'_>, [left, right]: [Small; 2], to: usize, f: impl Fn(f64, f64) -> f64) {
    macro_rules! each_chunk {
        ($len:expr, |$at:ident| $own:expr, $others:expr) => {
            let (mut $at, len) = (0, $len);
            while $at < len {
                let (own, others): (Chunk, Chunk) = ($own, $others);
                desk.put(
                    to + $at,
                    [f(own[0], others[0]), f(own[1], others[1]), f(own[2], others[2]), f(own[3], others[3])],
                );
                $at += LANES;
            }
        };
    }
    if left.is_scalar() {
        if right.is_scalar() {
            return desk.set(to, f(left.number, right.number));
        }
        each_chunk!(right.len(), |at| [left.number; LANES], desk.chunk(right.start() + at));
    } else if right.is_scalar() {
        each_chunk!(left.len(), |at| desk.chunk(left.start() + at), [right.number; LANES]);
    } else {
        each_chunk!(left.len(), |at| desk.chunk(left.start() + at), desk.chunk(right.start() + at));
    }
}

wide!(
    /// [`binary`], for a function that is known only now.
    pub(super) fn on_any(desk: &mut Desk<'_>, op: Binary, left: Small, right: Small) -> Option<Small> {
        binary(desk, op, left, right)
    }
);

/// Tries again with more knowledge of the arguments, if that can help.
#[cold]
#[inline(never)]
fn refined(desk: &mut Desk<'_>, op: Binary, left: Small, right: Small) -> Option<Small> {
    let mut values = [left, right];
    refine(desk, &mut values)?;
    let is_sound = Summary::of(values[0]).binary(op, Summary::of(values[1])).is_sound();
    match common_shape(&values) {
        Some(_) if is_sound && desk.has_room() => on_any(desk, op, values[0], values[1]),
        _ => other(desk, op, left, right),
    }
}

#[inline(never)]
fn other(desk: &mut Desk<'_>, op: Binary, left: Small, right: Small) -> Option<Small> {
    let on_numbers = |left: Small, right: Small| op.on_numbers(as_num(left), as_num(right), &Settings::current());
    let quick = match op {
        Binary::Residue if let Some(rests) = residues(desk, left, right) => return Some(rests),
        _ if left.is_number() && right.is_number() => return number(on_numbers(left, right)?),
        _ if !left.class().join(right.class()).is_number() => None,
        Binary::Divide => quotients(desk, left, right),
        Binary::Power if right.integer() == Some(2) => on_any(desk, Binary::Multiply, left, left),
        Binary::Power | Binary::Circular | Binary::Logarithm => {
            by_kernel(desk, [left, right], &|left, right| Task::binary(op, left, right))
        }
        _ => None,
    };
    quick
        .or_else(|| by_numbers(desk, [left, right], &on_numbers))
        .or_else(|| dyadic(desk, &|left, right| op.apply(left, right), left, right))
}

wide!(
    /// A zero divisor gives no finite quotient, and so goes to the primitive.
    fn quotients(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
        let class = left.class().join(right.class());
        let is_inexact = class == Class::FLOAT || class.is_whole() && left.bound() + right.bound() < EXACT;
        let shape = common_shape(&[left, right]).filter(|_| is_inexact)?;
        let start = desk.reserve(shape.len())?;
        zip(desk, [left, right], start, |left, right| left / right);
        match right.is_scalar() {
            true => desk.checked(desk.value(Class::FLOAT, shape, start, left.bound() / right.bound())),
            false => desk.measured(Class::FLOAT, shape, start),
        }
    }
);

#[inline(always)]
fn nearest(number: f64) -> f64 {
    number + ROUNDER - ROUNDER
}

wide!(
    /// Of whole numbers, by positive ones. Floats among them leave floats.
    fn residues(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
        let class = left.class().join(right.class()).join(Class::WHOLE);
        let shape = common_shape(&[left, right])?;
        let (left, right) = (integers(desk, left)?, integers(desk, right)?);
        let least = if left.is_scalar() {
            left.number
        } else {
            desk.fold(left.len(), 1.0, |at| desk.chunk(left.start() + at), lesser)
        };
        let start = desk.reserve(shape.len()).filter(|_| least > 0.0)?;
        let rest = |modulus: f64, item: f64, quotient: f64| {
            let rest = item - modulus * nearest(quotient);
            let rest = if rest < 0.0 { rest + modulus } else { rest };
            if rest < modulus { rest } else { 0.0 }
        };
        if left.is_scalar() {
            let reciprocal = 1.0 / least;
            zip(desk, [left, right], start, |modulus, item| rest(modulus, item, item * reciprocal));
        } else {
            zip(desk, [left, right], start, |modulus, item| rest(modulus, item, item / modulus));
        }
        let is_boolean = class.is_whole() && left.bound() <= 2.0;
        Some(desk.value(if is_boolean { Class::BOOLEAN } else { class }, shape, start, left.bound()))
    }
);

type TaskOf<'t> = &'t dyn for<'l> Fn(Lane<'l>, Lane<'l>) -> Task<'l>;

/// Runs the primitive's own kernel on floats where they lie.
#[inline(never)]
fn by_kernel(desk: &mut Desk<'_>, values: [Small; 2], task: TaskOf<'_>) -> Option<Small> {
    let are_floats = values.iter().all(|value| value.is_number() || value.class() == Class::FLOAT);
    let shape = common_shape(&values).filter(|shape| are_floats && shape.len() > 1)?;
    let start = desk.reserve(shape.len())?;
    let (below, out) = desk.split(start, shape.len());
    let lane = |value: Small| match value.is_scalar() {
        true => Lane::one(as_num(value)),
        false => Lane::many(Items::F64(&below[value.start()..][..value.len()])),
    };
    let task = task(lane(values[0]), lane(values[1]));
    let method = task.method().filter(|method| method.result == Kind::F64)?;
    let has_run = task.run(method, shape.len(), bytemuck::cast_slice_mut(out), &Settings::current());
    desk.measured(Class::FLOAT, shape, has_run.then_some(start)?)
}

#[inline(never)]
fn by_numbers(desk: &mut Desk<'_>, values: [Small; 2], f: &dyn Fn(Small, Small) -> Option<Num>) -> Option<Small> {
    let are_numbers = values[0].class().join(values[1].class()).is_number();
    let shape = common_shape(&values).filter(|shape| are_numbers && (1..=FEW).contains(&shape.len()))?;
    let start = desk.reserve(shape.len())?;
    let (mut class, mut bound) = (Class::BOOLEAN, 0.0f64);
    for at in 0..shape.len() {
        let result = number(f(desk.item(values[0], at), desk.item(values[1], at))?)?;
        desk.set(start + at, result.number);
        class = class.join(result.class());
        bound = bound.max(result.bound());
    }
    Some(desk.value(class, shape, start, bound))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn unary(desk: &mut Desk<'_>, op: Unary, right: Small) -> Option<Small> {
    let scalar = |class: Class| Some(Small::scalar(class, Item::of(right).unary(op).number));
    match op {
        Unary::Negate if right.is_number() => scalar(right.class().join(Class::WHOLE)),
        Unary::Magnitude if right.is_number() => scalar(right.class()),
        Unary::Not if right.is_number() && right.class() == Class::BOOLEAN => scalar(Class::BOOLEAN),
        Unary::Floor | Unary::Ceiling if right.class().is_whole() => Some(right),
        Unary::Floor | Unary::Ceiling if right.is_number() && right.bound() < EXACT => {
            Some(Small::scalar(Class::WHOLE, rounded(op, right.number, desk.tolerance)))
        }
        _ => unary_on_any(desk, op, right),
    }
}

wide!(
    fn unary_on_any(desk: &mut Desk<'_>, op: Unary, right: Small) -> Option<Small> {
        macro_rules! chained {
            ($op:ident) => {
                chain(desk, [right], |[right]| right.unary(Unary::$op), |[right]| right.unary(Unary::$op))
            };
        }
        let on_number = |_: Small, right: Small| op.on_number(as_num(right), &Settings::current());
        let result = match op {
            _ if right.is_number() => return number(on_number(right, right)?),
            Unary::Floor | Unary::Ceiling => floors(desk, op, right),
            Unary::Negate => chained!(Negate),
            Unary::Magnitude => chained!(Magnitude),
            Unary::Not => chained!(Not),
            Unary::Reciprocal => quotients(desk, Small::count(1), right),
            _ => by_kernel(desk, [right, right], &|_, right| Task::unary(op, right)),
        };
        result
            .or_else(|| by_numbers(desk, [right, right], &on_number))
            .or_else(|| monadic(desk, &|right| op.apply(right), right))
    }
);

/// The floor or the ceiling of a number whose size is below [`EXACT`].
#[inline(always)]
fn rounded(op: Unary, item: f64, tolerance: f64) -> f64 {
    let sign = if op == Unary::Floor { 1.0 } else { -1.0 };
    let item = sign * item;
    let scale = if item.abs() > 1.0 { item.abs() } else { 1.0 };
    sign * if nearest(item) - item > tolerance * scale { nearest(item) - 1.0 } else { nearest(item) }
}

#[inline(always)]
fn floors(desk: &mut Desk<'_>, op: Unary, right: Small) -> Option<Small> {
    if !right.class().is_number() || right.bound() >= EXACT {
        return None;
    }
    let tolerance = desk.tolerance;
    let start = map(desk, [right], right.len(), |[item]| rounded(op, item, tolerance))?;
    Some(Small::array(Class::WHOLE, right.shape(), start, right.bound() + 1.0))
}
