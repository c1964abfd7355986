//! Scalar functions on short arrays, straight on the kernels with registers on the stack.
//! A graph would take longer to set up than to run.

use super::apply::{Bench, Lane};
use super::plan::Step;
use crate::array::{Element, Items, Kind, Store, typed};
use crate::kernel::arithmetic::zip_inline;
use crate::kernel::memory::freeze;
use crate::kernel::number::Real;
use crate::scalar::Binary;
use crate::{Array, Settings};
use smallvec::SmallVec;
use std::mem::MaybeUninit;

/// The most items in a short array.
const SHORT: usize = 48;
/// The most steps in a plan that is tried here.
const STEPS: usize = 16;
/// Words for all the registers. Staying under a page spares the stack probes.
const WORDS: usize = 384;

/// The array, if it is flat and real or text, with one item standing for all.
#[inline(always)]
fn lane(array: &Array) -> Option<Lane<'_>> {
    match (array.as_number(), array.items()) {
        (Some(number), _) => Some(Lane::One(number)),
        (_, Items::Complex(_) | Items::Nested(_)) => None,
        (_, items) => Some(Lane::of(items)),
    }
}

pub fn short_binary(op: Binary, left: &Array, right: &Array, shape: &[usize]) -> Option<Array> {
    let len = left.len().max(right.len());
    if len > SHORT || shape.contains(&0) {
        return None;
    }
    let mut words = [[MaybeUninit::uninit(); SHORT]; 3];
    let [out, left_spare, right_spare] = words.each_mut().map(|words| freeze(words));
    let (settings, mut narrowest) = (Settings::current(), Kind::Bits);
    let mut bench =
        Bench { len, out, spares: [left_spare, right_spare], narrowest: &mut narrowest, settings: &settings };
    let kind = bench.binary(op, lane(left)?, lane(right)?)?;
    Some(Array::new(shape, Store::copy_of(Items::in_words(kind, out, len)).ok()?))
}

/// Arithmetic and reductions, where every array is a scalar or a vector of one short length.
#[inline]
pub fn run(steps: &[(Step, u32)], inputs: &[&Array]) -> Option<Array> {
    let len = match inputs.iter().map(|input| input.shape()).find(|shape| !shape.is_empty()) {
        Some(&[len @ 2..=SHORT]) if steps.len() <= STEPS => len,
        _ => return None,
    };
    if matches!(steps.last(), Some((Step::Dyadic(f, ..), _)) if !matches!(f.glyph(), '+' | '-' | '×' | '÷' | '⌈' | '⌊'))
    {
        return None;
    }
    let exact = inputs.iter().all(|input| input.items().kind().is_integer());
    exact.then(|| run_as::<i64>(steps, inputs, len)).flatten().or_else(|| run_as::<f64>(steps, inputs, len))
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
    Some(if vectors >> (steps.len() - 1) == 1 { Array::vector(Store::copy_of(result).ok()?) } else { result.get(0) })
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

/// Whether the plan's arrays are all so short that one primitive after another is quickest.
#[inline]
pub fn is_all_short(steps: &[(Step, u32)], inputs: &[&Array]) -> bool {
    let may_grow = |(step, _): &(Step, u32)| match step {
        Step::Monadic(f, _) => f.glyph() == '⍳',
        Step::Dyadic(f, ..) => matches!(f.glyph(), '⍴' | '↑'),
        _ => matches!(step, Step::Outer(..)),
    };
    steps.len() <= STEPS && inputs.iter().all(|input| input.len() <= SHORT) && !steps.iter().any(may_grow)
}

/// One primitive after another, with none of the bookkeeping that large arrays need. There are at most [`STEPS`].
pub fn run_plainly(steps: &[(Step, u32)], inputs: &[&Array]) -> Option<Array> {
    let mut made = SmallVec::<[Array; STEPS]>::new();
    for &(step, _) in steps {
        let value = |step: u8| {
            if let Step::Input(input) = steps[step as usize].0 { inputs[input] } else { &made[step as usize] }
        };
        let next = if let Step::Input(_) = step { Array::int(0) } else { step.run(inputs, value).ok()? };
        made.push(next);
    }
    made.pop()
}
