//! Plans on vectors of a few thousand items at most. Each step writes to the stack, and only the result is allocated.

use super::apply::{Bench, Lane, slots};
use super::collect::keep;
use super::plan::Step;
use super::reduce_items;
use crate::array::{Items, Kind, by_kind};
use crate::kernel::memory::{Aligned, freeze};
use crate::kernel::{bits::Bits, cast};
use crate::scalar::{Binary, Num};
use crate::{Array, Settings};
use std::mem::MaybeUninit;

/// Up to this many items, one primitive after another is quicker.
pub const FEW: usize = 64;
/// The most items in a vector.
pub const LONGEST: usize = 2048;
const STEPS: usize = 24;

pub fn run(steps: &[(Step, u32)], inputs: &[&Array]) -> Option<Array> {
    let is_known = |(step, _): &(Step, u32)| match *step {
        Step::Input(input) => inputs[input].rank() <= 1,
        Step::Int(_) | Step::Float(_) | Step::Char(_) => true,
        Step::Monadic(f, _) => f.unary().is_some() || matches!(f.glyph(), '≢' | '⍳'),
        Step::Dyadic(f, ..) => f.binary().is_some() || matches!(f.glyph(), ',' | '↑' | '↓' | '⌽' | '/'),
        Step::Reduce(f, ..) => f.binary().is_some_and(|op| op.regroups()),
        Step::Scan(f, ..) => f.binary().is_some_and(|op| op.scans()),
        _ => false,
    };
    (steps.len() <= STEPS && steps.iter().all(is_known)).then(|| run_on_stack(steps, inputs))?
}

#[inline(never)]
fn run_on_stack(steps: &[(Step, u32)], inputs: &[&Array]) -> Option<Array> {
    let mut words = Aligned([MaybeUninit::uninit(); 5 * LONGEST]);
    evaluate(steps, inputs, &mut Stack { free: freeze(&mut words.0), settings: Settings::current() })
}

/// A scalar is `One` or `Char`, and a vector is `Many`.
fn evaluate<'a>(steps: &[(Step, u32)], inputs: &[&'a Array], stack: &mut Stack<'a>) -> Option<Array> {
    let mut values = [Lane::Char(0); STEPS];
    for (at, &(step, _)) in steps.iter().enumerate() {
        let value = |step: u8| values[usize::from(step)];
        let list = |step: u8| {
            if let Lane::Many(items) = value(step) { Some(items).filter(|items| items.len() > 0) } else { None }
        };
        let count = |step: u8| if let Lane::One(Num::Int(count)) = value(step) { Some(count) } else { None };
        values[at] = match step {
            Step::Input(input) => match (inputs[input].rank(), inputs[input].items()) {
                (_, Items::Complex(_) | Items::Nested(_)) => return None,
                (0, item) => Lane::item(item, 0),
                (_, items) => Lane::Many(items),
            },
            Step::Int(literal) => Lane::One(Num::Int(literal)),
            Step::Float(literal) => Lane::One(Num::Float(literal)),
            Step::Char(literal) => Lane::Char(literal.into()),
            Step::Monadic(f, right) => match (f.unary(), value(right)) {
                (Some(op), Lane::One(number)) => Lane::One(op.on_number(number, &stack.settings)?),
                (Some(op), lane) => stack.on_bench(list(right)?.len(), |bench| bench.unary(op, lane))?,
                (None, _) if f.glyph() == '≢' => Lane::One(Num::Int(list(right)?.len() as i64)),
                (None, _) => stack.counting(count(right)?.try_into().ok()?)?,
            },
            Step::Dyadic(f, left, right) => match (f.binary(), value(left), value(right)) {
                (Some(op), Lane::One(a), Lane::One(b)) => Lane::One(op.on_numbers(a, b, &stack.settings)?),
                (Some(_), Lane::Many(a), Lane::Many(b)) if a.len() != b.len() => return None,
                (Some(op), a, b) => {
                    stack.on_bench(list(left).or(list(right))?.len(), |bench| bench.binary(op, a, b))?
                }
                (None, a, b) if f.glyph() == ',' => stack.joined(a, b)?,
                (None, Lane::Many(Items::Bits(mask)), _) if f.glyph() == '/' => stack.compressed(mask, list(right)?)?,
                (None, ..) => stack.moved(f.glyph(), count(left)?, list(right)?)?,
            },
            Step::Reduce(f, _, right) => {
                let items = list(right).filter(|items| items.len() > 1 && items.kind().is_real())?;
                Lane::One(reduce_items(f.binary()?, items, &stack.settings)?)
            }
            Step::Scan(f, _, right) => {
                let (op, items) = (f.binary()?, list(right).filter(|items| items.len() > 1 && items.kind().is_real())?);
                (op == Binary::Add || items.kind() != Kind::Bits).then_some(())?;
                stack.on_bench(items.len(), |bench| bench.scan(op, None, items))?
            }
            _ => return None,
        };
    }
    match values[steps.len() - 1] {
        Lane::One(number) => Some(Array::number(number)),
        Lane::Many(items) => Array::copied(&[items.len()], items).ok(),
        Lane::Char(_) => None,
    }
}

struct Stack<'a> {
    free: &'a mut [u64],
    settings: Settings,
}

impl<'a> Stack<'a> {
    #[inline(always)]
    fn take(&mut self, words: usize) -> Option<&'a mut [u64]> {
        (words.next_multiple_of(8) <= self.free.len()).then(|| self.free.split_off_mut(..words.next_multiple_of(8)))?
    }

    /// The words that `len` items of this kind have just been written to.
    #[inline(always)]
    fn written(&mut self, kind: Kind, len: usize) -> Option<Lane<'a>> {
        Some(Lane::Many(Items::in_words(kind, self.take((len * kind.width()).div_ceil(64))?, len)))
    }

    #[inline(always)]
    fn on_bench(&mut self, len: usize, work: impl FnOnce(&mut Bench<'_>) -> Option<Kind>) -> Option<Lane<'a>> {
        let stride = len.next_multiple_of(8);
        let ((out, spares), mut narrowest) = (self.free.get_mut(..3 * stride)?.split_at_mut(stride), Kind::Bits);
        let spares = spares.split_at_mut(stride).into();
        let kind = work(&mut Bench { len, out, spares, narrowest: &mut narrowest, settings: &self.settings })?;
        self.written(kind, len)
    }

    fn counting(&mut self, len: usize) -> Option<Lane<'a>> {
        let (kind, out) =
            (Kind::of_integer(len as i64).max(Kind::I8), self.free.get_mut(..len).filter(|_| len <= LONGEST)?);
        by_kind!(kind, integers(T) => cast::count_from::<T>(self.settings.origin(), slots(out, len)), _ => {});
        self.written(kind, len)
    }

    fn compressed(&mut self, mask: Bits<'_>, items: Items<'_>) -> Option<Lane<'a>> {
        // Bits would come out as bytes.
        (mask.len() == items.len() && items.kind() != Kind::Bits).then_some(())?;
        keep(mask, items, self.take((items.len() * items.kind().width()).div_ceil(64))?).map(Lane::Many)
    }

    /// `↑`, `↓` or `⌽` by an amount that stays inside the vector.
    fn moved(&mut self, glyph: char, amount: i64, items: Items<'a>) -> Option<Lane<'a>> {
        let size = usize::try_from(amount.unsigned_abs()).ok().filter(|&size| size <= items.len())?;
        let cut = if amount < 0 { items.len() - size } else { size };
        let (front, back) = (Lane::Many(items.slice(0..cut)), Lane::Many(items.slice(cut..items.len())));
        match (glyph, amount < 0) {
            ('↑', false) | ('↓', true) => Some(front),
            ('↑', true) | ('↓', false) => Some(back),
            ('⌽', _) => self.joined(back, front),
            _ => None,
        }
    }

    fn joined(&mut self, front: Lane<'_>, back: Lane<'_>) -> Option<Lane<'a>> {
        let len = |lane: Lane<'_>| if let Lane::Many(items) = lane { items.len() } else { 1 };
        let (kind, total) = (front.kind().join(back.kind()), len(front) + len(back));
        // An empty side would lend its type, which the primitive does not let it do.
        (kind != Kind::Nested && len(front).min(len(back)) > 0).then_some(())?;
        let bytes = bytemuck::cast_slice_mut(self.free.get_mut(..total)?);
        for (lane, at) in [(front, 0), (back, len(front))] {
            match lane {
                Lane::Many(items) => items.write_at(kind, at, bytes),
                Lane::One(number) => Array::number(number).items().write_at(kind, at, bytes),
                Lane::Char(code) => Items::Chars(&[code]).write_at(kind, at, bytes),
            };
        }
        self.written(kind, total)
    }
}
