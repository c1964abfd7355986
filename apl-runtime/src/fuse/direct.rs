//! Arrays of at most one block go straight to the kernels, one primitive at a time. A graph would take longer to
//! set up than to run.

use super::apply::{Bench, Lane};
use super::graph::BLOCK;
use super::lazy::NOTHING;
use super::lists;
use super::plan::{Plan, Step};
use crate::array::{Items, Kind};
use crate::kernel::memory::{Aligned, freeze};
use crate::scalar::{Binary, Num, Unary};
use crate::{Array, Result, Settings};

use std::mem::MaybeUninit;

/// The array, if it is flat and real or text, with one item standing for all.
#[inline(always)]
fn lane(array: &Array) -> Option<Lane<'_>> {
    if let Some(number) = array.as_number() {
        return Some(Lane::One(number));
    }
    match array.items() {
        Items::Complex(_) | Items::Nested(_) => None,
        items => Some(Lane::of(items)),
    }
}

/// `otherwise` runs if the shape is too large or the kernels decline. Passing it in spares a copy of the result,
/// which takes as long as a short kernel.
#[inline(always)]
fn on_bench(
    shape: &[usize],
    work: impl FnOnce(&mut Bench<'_>) -> Option<Kind>,
    otherwise: impl FnOnce() -> Result<Array>,
) -> Result<Array> {
    let len @ 1..=BLOCK = (if let [len] = *shape { len } else { shape.iter().product() }) else { return otherwise() };
    let (mut registers, stride) = (Aligned([MaybeUninit::<u64>::uninit(); 3 * BLOCK]), len.next_multiple_of(8));
    let (out, spares) = freeze(&mut registers.0[..3 * stride]).split_at_mut(stride);
    let (settings, mut narrowest, spares) = (Settings::current(), Kind::Bits, spares.split_at_mut(stride).into());
    match work(&mut Bench { len, out, spares, narrowest: &mut narrowest, settings: &settings }) {
        Some(kind) => Array::from_words(shape, kind, len, out),
        None => otherwise(),
    }
}

/// Out of line, as the registers need a large frame.
#[inline(never)]
pub fn binary(
    op: Binary,
    sides: [&Array; 2],
    shape: &[usize],
    otherwise: impl FnOnce() -> Result<Array>,
) -> Result<Array> {
    on_bench(shape, |bench| bench.binary(op, lane(sides[0])?, lane(sides[1])?), otherwise)
}

#[inline(never)]
pub fn unary(op: Unary, right: &Array, otherwise: impl FnOnce() -> Result<Array>) -> Result<Array> {
    on_bench(right.shape(), |bench| bench.unary(op, lane(right)?), otherwise)
}

/// `op` [`Binary::scans`], and the items are real.
#[inline(never)]
pub fn scan(op: Binary, items: Items<'_>, otherwise: impl FnOnce() -> Result<Array>) -> Result<Array> {
    on_bench(&[items.len()], |bench| bench.scan(op, None, items), otherwise)
}

/// A step's result where the call left it, and those of the steps before.
pub struct Made<'a> {
    step: usize,
    value: &'a Array,
    earlier: Option<&'a Made<'a>>,
}

/// One step after another, with none of the bookkeeping that large arrays need.
pub struct Stepwise<'a> {
    pub plan: &'a Plan,
    pub inputs: &'a [&'a Array],
}

impl Stepwise<'_> {
    /// It hands over to fusion before it would make a large array.
    pub fn run_from(&self, mut at: usize, made: Option<&Made<'_>>) -> Result<Array> {
        let steps = self.plan.steps;
        while let Step::Input(_) = steps[at].0 {
            at += 1;
        }
        let value = |step: u8| match steps[usize::from(step)].0 {
            Step::Input(input) => self.inputs[input],
            _ => std::iter::successors(made, |made| made.earlier)
                .find(|made| made.step == usize::from(step))
                .map_or(&NOTHING, |made| made.value),
        };
        let exceeds = |count: u8, most: usize| match value(count).as_number() {
            Some(Num::Int(count)) => count.unsigned_abs() > most as u64,
            _ => true,
        };
        let (step, offset) = &steps[at];
        let grows = || match *step {
            Step::Monadic(f, count) => f.glyph() == '⍳' && exceeds(count, BLOCK),
            Step::Dyadic(f, count, _) => matches!(f.glyph(), '⍴' | '↑') && exceeds(count, BLOCK),
            Step::Outer(_, left, right) => value(left).len().saturating_mul(value(right).len()) > BLOCK,
            _ => false,
        };
        if let Step::Monadic(f, count) = *step
            && f.glyph() == '⍳'
            && exceeds(count, lists::FEW)
            && let Some(result) = lists::run(steps, self.inputs)
        {
            return Ok(result);
        }
        if at + 1 < steps.len() && grows() {
            return self.plan.run_fused(self.inputs, None);
        }
        let result = step.run(self.inputs, value);
        match &result {
            Ok(_) if at + 1 == steps.len() => result,
            Ok(value) => self.run_from(at + 1, Some(&Made { step: at, value, earlier: made })),
            Err(error) => Err(error.clone().at(self.plan.source, step.place_of_error(*offset, value))),
        }
    }
}
