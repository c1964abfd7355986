//! Scalar functions on numbers, and arithmetic on very short vectors, with every step in a register on the stack and nothing allocated between.

use super::plan::Step;
use crate::array::{Element, Kind, typed};
use crate::kernel::arithmetic::zip_inline;
use crate::kernel::memory::freeze;
use crate::kernel::number::Real;
use crate::scalar::{Binary, Num};
use crate::{Array, Function, Settings};

use std::mem::MaybeUninit;

/// The most items in a short array.
const SHORT: usize = 48;
/// The most steps in a plan that is tried here.
const STEPS: usize = 16;
/// Words for all the registers. Staying under a page spares the stack probes.
const WORDS: usize = 384;

/// A first look, which spares most other plans the attempt.
#[inline]
pub fn may_suit(steps: &[(Step, u32)], inputs: &[&Array]) -> bool {
    steps.len() <= STEPS
        && inputs.first().is_none_or(|first| first.rank() <= 1)
        && !matches!(steps.last(), Some((Step::Dyadic(f, ..), _)) if f.binary().is_none())
}

/// Every array is a scalar or a vector of one short length.
/// [`may_suit`] has passed the steps.
pub fn run(steps: &[(Step, u32)], inputs: &[&Array]) -> Option<Array> {
    let len = match inputs.iter().map(|input| input.shape()).find(|shape| !shape.is_empty()) {
        Some(&[len @ 2..=SHORT]) => len,
        None => return on_numbers(steps, inputs),
        _ => return None,
    };
    let is_arithmetic = |f: &Function<'_>| matches!(f.glyph(), '+' | '-' | '×' | '÷' | '⌈' | '⌊');
    let is_known = |(step, _): &(Step, u32)| match step {
        Step::Input(_) | Step::Int(_) | Step::Float(_) => true,
        Step::Dyadic(f, ..) | Step::Reduce(f, ..) => is_arithmetic(f),
        _ => matches!(step, Step::Monadic(f, _) if f.glyph() == '≢'),
    };
    steps.iter().rev().all(is_known).then_some(())?;
    let exact = inputs.iter().all(|input| input.items().kind().is_integer());
    exact.then(|| run_as::<i64>(steps, inputs, len)).flatten().or_else(|| run_as::<f64>(steps, inputs, len))
}

fn on_numbers(steps: &[(Step, u32)], inputs: &[&Array]) -> Option<Array> {
    inputs.iter().all(|input| input.as_number().is_some()).then_some(())?;
    let (mut values, settings) = ([Num::Int(0); STEPS], Settings::current());
    for (at, &(step, _)) in steps.iter().enumerate() {
        values[at] = match step {
            Step::Input(input) => inputs[input].as_number()?,
            Step::Int(literal) => Num::Int(literal),
            Step::Float(literal) => Num::Float(literal),
            Step::Monadic(f, right) => f.unary()?.on_number(values[usize::from(right)], &settings)?,
            Step::Dyadic(f, left, right) => {
                f.binary()?.on_numbers(values[usize::from(left)], values[usize::from(right)], &settings)?
            }
            _ => return None,
        };
    }
    Some(Array::number(values[steps.len() - 1]))
}

/// Every step is held as `T`. In floats, it gives up on a step whose exact result would be an integer.
fn run_as<T: Real + Element>(steps: &[(Step, u32)], inputs: &[&Array], len: usize) -> Option<Array> {
    let mut words = [MaybeUninit::<T>::uninit(); WORDS];
    let words = freeze(words.get_mut(..steps.len() * len)?);
    // Sets of steps. A scalar fills its register.
    let (mut vectors, mut floats, in_floats) = (0u64, 0u64, T::KIND == Kind::F64);
    for (at, &(step, _)) in steps.iter().enumerate() {
        let (earlier, rest) = words.split_at_mut(at * len);
        let (out, register) = (&mut rest[..len], |step: u8| &earlier[step as usize * len..][..len]);
        let (is_vector, is_float) = match step {
            Step::Input(input) => load(inputs[input], out)?,
            Step::Int(literal) => load(&Array::int(literal), out)?,
            Step::Float(literal) => load(&Array::float(literal), out)?,
            Step::Dyadic(f, left, right) => {
                let (op, has_float) = (f.binary()?, floats & step.operands() != 0);
                (has_float == in_floats && zip(op, register(left), register(right), out)).then_some(())?;
                (vectors & step.operands() != 0, in_floats)
            }
            Step::Reduce(f, _, right) if vectors >> right & 1 == 1 && (floats >> right & 1 == 1) == in_floats => {
                let total = fold(f.binary()?, register(right))?;
                if at + 1 == steps.len() {
                    return Some(T::view(&[total]).get(0));
                }
                out.fill(total);
                (false, in_floats)
            }
            Step::Monadic(f, right) if f.glyph() == '≢' && vectors >> right & 1 == 1 => {
                load(&Array::int(len as i64), out)?
            }
            _ => return None,
        };
        (vectors, floats) = (vectors | u64::from(is_vector) << at, floats | u64::from(is_float) << at);
    }
    let result = T::view(&words[words.len() - len..]);
    Some(if vectors >> (steps.len() - 1) == 1 { Array::copied(&[len], result).ok()? } else { result.get(0) })
}

/// Whether the array is a vector, and whether it holds floats.
#[inline(always)]
fn load<T: Real + Element>(array: &Array, out: &mut [T]) -> Option<(bool, bool)> {
    let (items, is_vector) = (array.items(), array.rank() == 1 && array.len() == out.len());
    if !(is_vector || array.rank() == 0) || items.kind() > T::KIND {
        return None;
    }
    typed!(Items, items,
        reals(items) => match items {
            &[one] => out.fill(T::cast(one)),
            _ => out.iter_mut().zip(items).for_each(|(slot, &item)| *slot = T::cast(item)),
        },
        _ => items.cast_to(out),
    );
    Some((is_vector, items.kind() == Kind::F64))
}

#[inline(always)]
fn zip<T: Real + Element>(op: Binary, left: &[T], right: &[T], out: &mut [T]) -> bool {
    match op {
        Binary::Add => zip_inline(left, right, out, T::add),
        Binary::Subtract => zip_inline(left, right, out, T::subtract),
        Binary::Multiply => zip_inline(left, right, out, T::multiply),
        Binary::Maximum => zip_inline(left, right, out, |a, b| (a.greater(b), T::Witness::default())),
        Binary::Minimum => zip_inline(left, right, out, |a, b| (a.lesser(b), T::Witness::default())),
        Binary::Divide if T::KIND == Kind::F64 => {
            zip_inline(left, right, out, |a, b| T::cast(a.to_f64() / b.to_f64()).add(T::default()))
        }
        _ => false,
    }
}

#[inline(always)]
fn fold<T: Real>(op: Binary, items: &[T]) -> Option<T> {
    let checked = |(total, witness): (T, T::Witness)| (witness >= T::Witness::default()).then_some(total);
    match op {
        Binary::Add => items.iter().try_fold(T::default(), |total, &item| checked(total.add(item))),
        Binary::Maximum => items.iter().copied().reduce(T::greater),
        Binary::Minimum => items.iter().copied().reduce(T::lesser),
        _ => None,
    }
}
