//! Runs the part of a plan that makes booleans of booleans as a circuit, so that their sums stay packed.

mod circuit;
mod compile;
mod layout;
mod margins;

use super::Step;
use crate::Array;
use crate::context::settings;
use crate::operate::Known;
use crate::scalar::{Binary, Unary};
use compile::{Compiled, compile};
use layout::Layout;
use smallvec::SmallVec;
use std::cell::RefCell;

/// The place of a plan's steps, the set of its boolean inputs, and `⎕IO`.
type Key = (*const [Step], u64, i64);

struct Found {
    step: u8,
    compiled: Compiled,
    /// For the shape of the latest call.
    layout: Option<Layout>,
}

type Recent = RefCell<SmallVec<[(Key, Option<Found>); 4]>>;

/// The circuits that a thread keeps.
const MOST_KEPT: usize = 64;

thread_local! {
    /// Compiling takes longer than running on a small array, and loops meet the same few plans again.
    static RECENT: Recent = const { RefCell::new(SmallVec::new_const()) };
}

/// The latest step that a circuit can do, and its value.
pub fn run(steps: &'static [Step], inputs: &[&Array]) -> Option<(u8, Array)> {
    let model = inputs.iter().find(|input| input.bits().is_some_and(|bits| bits.len() > 1))?;
    run_in_shape(steps, inputs, model.shape())
}

fn run_in_shape(steps: &'static [Step], inputs: &[&Array], shape: &[usize]) -> Option<(u8, Array)> {
    let booleans = inputs
        .iter()
        .rfold(0, |set, input| set << 1 | u64::from(words(input).is_some() && input.shape().iter().eq(shape)));
    let key: Key = (steps, booleans, settings::origin());
    let attempt = |recent: &Recent| {
        let mut recent = recent.try_borrow_mut().ok()?;
        let known = recent.iter().position(|entry| entry.0 == key);
        if known.is_none() {
            recent.truncate(MOST_KEPT - 1);
            recent.insert(0, (key, find(steps, booleans)));
        }
        let Found { step, compiled, layout } = recent[known.unwrap_or(0)].1.as_mut()?;
        if !layout.as_ref().is_some_and(|layout| layout.shape.iter().eq(shape)) {
            *layout = Layout::new(compiled, shape);
        }
        Some((*step, layout.as_ref()?.evaluate(compiled, inputs)?))
    };
    RECENT.try_with(attempt).ok()?
}

#[inline]
fn words(array: &Array) -> Option<&[u64]> {
    array.bits()?.in_place()
}

fn find(steps: &'static [Step], booleans: u64) -> Option<Found> {
    // Sets of steps: those made of boolean inputs and literals alone, and those that need more than plain logic.
    let mut closed = 0u64;
    let mut gaining = 0u64;
    for (at, &step) in steps.iter().enumerate() {
        let (fits, gains) = match step {
            Step::Input(input) => (booleans >> input & 1 == 1, false),
            Step::Int(_) | Step::Ints(_) => (true, false),
            Step::Monadic(f, _) => (f.unary() == Some(Unary::Not), false),
            Step::Dyadic(f, ..) => (
                f.binary().is_some() || matches!(f.glyph(), '⌽' | '⊖' | '∊' | '↓' | ',' | '⍪'),
                f.binary().and_then(Binary::table).is_none(),
            ),
            _ => (matches!(step, Step::Stencil(..)), true),
        };
        closed |= u64::from(fits && step.operands() & !closed == 0) << at;
        gaining |= u64::from(gains || step.operands() & gaining != 0) << at;
    }
    // Plain logic within a longer chain goes by blocks, with no array of its own.
    let last = steps.len() - 1;
    let is_candidate = |&at: &usize| closed >> at & 1 == 1 && (at == last || gaining >> at & 1 == 1);
    let found = |at: usize| {
        let compiled = compile(steps, at as u8).filter(|compiled| compiled.gates.len() > 2)?;
        Some(Found { step: at as u8, compiled, layout: None })
    };
    (0..=last).rev().filter(is_candidate).take(3).find_map(found)
}
