//! Single scalar functions. The case of two numbers is inlined.

use super::chain::{Item, Summary, chain, common_shape, map, refine, summarised};
use super::desk::Desk;
use super::transfer::{dyadic, load, monadic, store};
use super::value::{Class, Shape, Small, WHOLE_LIMIT, to_integer};
use crate::array::Num;
use crate::kernel::number::{ROUNDER, remainder};
use crate::scalar::{Binary, EXACT, Unary};
use crate::{Array, Settings};

/// A guard's condition.
#[inline]
pub fn truth(desk: &Desk<'_>, condition: Small) -> Option<bool> {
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
        Binary::Equal => Some(Small::truth(left.number == right.number)),
        Binary::NotEqual => Some(Small::truth(left.number != right.number)),
        Binary::Less => Some(Small::truth(left.number < right.number)),
        Binary::LessOrEqual => Some(Small::truth(left.number <= right.number)),
        Binary::GreaterOrEqual => Some(Small::truth(left.number >= right.number)),
        Binary::Greater => Some(Small::truth(left.number > right.number)),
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
                    #[inline(never)]
                    fn run(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
                        let (summary, op) = (Summary::of(left), Binary::$op);
                        let item = |[left, right]: [Item; 2]| left.binary(op, right);
                        let quick = summarised(desk, [left, right], summary.binary(op, Summary::of(right)), item);
                        quick.or_else(|| refined(desk, op, left, right))
                    }
                    run(desk, left, right)
                })*
                _ => other(desk, op, left, right),
            }
        };
    }
    by_function!(Add Subtract Multiply Maximum Minimum And Or Equal NotEqual Less LessOrEqual GreaterOrEqual Greater)
}

/// [`binary`], for a function that is known only now.
#[inline(never)]
pub(super) fn on_any(desk: &mut Desk<'_>, op: Binary, left: Small, right: Small) -> Option<Small> {
    binary(desk, op, left, right)
}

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
    let quick = match op {
        _ if left.is_number() && right.is_number() => {
            let result = op.on_numbers(as_num(left), as_num(right), &Settings::current())?;
            return load(desk, &Array::number(result));
        }
        Binary::Divide => quotients(desk, left, right),
        Binary::Residue => residues(desk, left, right),
        Binary::Power => powers(desk, left, right),
        _ => None,
    };
    quick.or_else(|| dyadic(desk, &|left, right| op.apply(left, right), left, right))
}

/// A zero divisor gives no finite quotient, and so goes to the primitive.
#[inline(never)]
fn quotients(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
    let class = left.class().join(right.class());
    let is_inexact = class == Class::FLOAT || class.is_whole() && left.bound() + right.bound() < EXACT;
    let shape = common_shape(&[left, right]).filter(|_| is_inexact)?;
    let start = map(desk, [left, right], shape.len(), |[left, right]| left / right)?;
    desk.measured(Class::FLOAT, shape, start)
}

#[inline(always)]
fn nearest(number: f64) -> f64 {
    number + ROUNDER - ROUNDER
}

#[inline(never)]
fn residues(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
    let modulus = left.integer().filter(|&modulus| modulus > 0 && right.class().is_whole())? as f64;
    let start = map(desk, [right], right.len(), |[item]| {
        let rest = item - modulus * nearest(item / modulus);
        if rest < 0.0 { rest + modulus } else { rest }
    })?;
    Some(Small::array(if modulus == 2.0 { Class::BOOLEAN } else { Class::WHOLE }, right.shape(), start, modulus))
}

#[inline(never)]
fn powers(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
    match as_num(right) {
        _ if !right.is_number() || !left.class().is_number() => None,
        Num::Int(2) => on_any(desk, Binary::Multiply, left, left),
        Num::Float(0.5) => {
            let start = map(desk, [left], left.len(), |[item]| item.sqrt())?;
            desk.measured(Class::FLOAT, left.shape(), start)
        }
        _ => None,
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn unary(desk: &mut Desk<'_>, op: Unary, right: Small) -> Option<Small> {
    let scalar = |class: Class| Some(Small::scalar(class, Item::of(right).unary(op).number));
    match op {
        Unary::Negate if right.is_number() => scalar(right.class().join(Class::WHOLE)),
        Unary::Magnitude if right.is_number() => scalar(right.class()),
        Unary::Not if right.is_number() && right.class() == Class::BOOLEAN => scalar(Class::BOOLEAN),
        Unary::Floor | Unary::Ceiling if right.class().is_whole() => Some(right),
        _ => unary_on_any(desk, op, right),
    }
}

#[inline(never)]
fn unary_on_any(desk: &mut Desk<'_>, op: Unary, right: Small) -> Option<Small> {
    macro_rules! chained {
        ($op:ident) => {
            chain(desk, [right], |[right]| right.unary(Unary::$op), |[right]| right.unary(Unary::$op))
        };
    }
    let result = match op {
        Unary::Floor => floors(desk, right, 1.0),
        Unary::Ceiling => floors(desk, right, -1.0),
        _ if right.is_number() => {
            let result = op.on_number(store(desk, right).as_number()?, &Settings::current())?;
            return load(desk, &Array::number(result));
        }
        Unary::Negate => chained!(Negate),
        Unary::Magnitude => chained!(Magnitude),
        Unary::Not => chained!(Not),
        Unary::Reciprocal => quotients(desk, Small::count(1), right),
        _ => None,
    };
    result.or_else(|| monadic(desk, &|right| op.apply(right), right))
}

/// With a `sign` of ¯1, the ceilings.
fn floors(desk: &mut Desk<'_>, right: Small, sign: f64) -> Option<Small> {
    if !right.class().is_number() || right.bound() >= EXACT {
        return None;
    }
    let tolerance = desk.tolerance;
    let floor = |item: f64| {
        let item = sign * item;
        let scale = if item.abs() > 1.0 { item.abs() } else { 1.0 };
        sign * if nearest(item) - item > tolerance * scale { nearest(item) - 1.0 } else { nearest(item) }
    };
    if right.shape() == Shape::SCALAR {
        return Some(Small::scalar(Class::WHOLE, floor(right.number)));
    }
    let start = map(desk, [right], right.len(), |[item]| floor(item))?;
    Some(Small::array(Class::WHOLE, right.shape(), start, right.bound() + 1.0))
}
