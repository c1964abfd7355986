//! Arrays of at most one block go straight to the kernels, one primitive at a time. A graph would take longer to
//! set up than to run.

use super::apply::{Bench, Lane};
use super::graph::BLOCK;
use super::plan::Step;
use crate::array::{Items, Kind};
use crate::kernel::memory::freeze;
use crate::scalar::{Binary, Num, Unary};
use crate::{Array, Settings};
use smallvec::SmallVec;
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

#[inline(always)]
fn on_bench(shape: &[usize], work: impl FnOnce(&mut Bench<'_>) -> Option<Kind>) -> Option<Array> {
    #[repr(align(64))]
    struct Registers([MaybeUninit<u64>; 3 * BLOCK]);
    let len = Some(shape.iter().product::<usize>()).filter(|len| (1..=BLOCK).contains(len))?;
    let (mut registers, stride) = (Registers([MaybeUninit::uninit(); 3 * BLOCK]), len.next_multiple_of(8));
    let (out, spares) = freeze(&mut registers.0[..3 * stride]).split_at_mut(stride);
    let (settings, mut narrowest) = (Settings::current(), Kind::Bits);
    let kind = work(&mut Bench {
        len,
        out,
        spares: spares.split_at_mut(stride).into(),
        narrowest: &mut narrowest,
        settings: &settings,
    })?;
    Array::from_words(shape, kind, len, out).ok()
}

pub fn binary(op: Binary, left: &Array, right: &Array, shape: &[usize]) -> Option<Array> {
    on_bench(shape, |bench| bench.binary(op, lane(left)?, lane(right)?))
}

pub fn unary(op: Unary, right: &Array) -> Option<Array> {
    on_bench(right.shape(), |bench| bench.unary(op, lane(right)?))
}

/// `op` is one of `+ × ⌈ ⌊`, and the items are real.
pub fn scan(op: Binary, items: Items<'_>) -> Option<Array> {
    on_bench(&[items.len()], |bench| bench.scan(op, None, items))
}

/// One step after another, with none of the bookkeeping that large arrays need. `None` before any would be made.
pub fn run(steps: &[(Step, u32)], inputs: &[&Array]) -> Option<Array> {
    inputs.iter().all(|input| input.len() <= BLOCK).then_some(())?;
    let mut made = SmallVec::<[Array; 16]>::new();
    for (at, &(step, _)) in steps.iter().enumerate() {
        let value = |step: u8| {
            if let Step::Input(input) = steps[step as usize].0 { inputs[input] } else { &made[step as usize] }
        };
        let is_small = |count: u8| matches!(value(count).as_number(), Some(Num::Int(count)) if count.unsigned_abs() <= BLOCK as u64);
        let next = match step {
            Step::Input(_) => Array::int(0),
            Step::Int(literal) => Array::int(literal),
            Step::Monadic(f, count) if f.glyph() == '⍳' && !is_small(count) => return None,
            Step::Dyadic(f, count, _) if matches!(f.glyph(), '⍴' | '↑') && !is_small(count) => return None,
            Step::Outer(_, left, right) if value(left).len().saturating_mul(value(right).len()) > BLOCK => return None,
            _ => step.run(inputs, value).ok()?,
        };
        if at + 1 == steps.len() {
            return Some(next);
        }
        made.push(next);
    }
    None
}
