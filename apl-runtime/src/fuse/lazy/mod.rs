//! Walks a plan and puts off each step that a graph can do, until a later step needs its items.

mod broadcast;
mod edges;
mod looped;
mod lower;
mod recipe;
mod reduce;
mod shared;

use super::compiled::Loop;
use super::plan::{Plan, Step};
use crate::array::{Along, Items, Kind, Shape};
use crate::kernel::simd::ones;
use crate::operate::Known;
use crate::primitives::take::Cut;
use crate::scalar::Binary;
use crate::{Array, primitives};
use recipe::Recipe;
use smallvec::SmallVec;

/// From this many items, an array is worth freeing before the plan ends.
const LARGE: usize = 1024;

enum Slot<'a> {
    Input(&'a Array),
    Ready(Array),
    Lazy(Recipe, Shape),
}

pub struct Evaluator<'a> {
    steps: &'a [Step],
    compiled: Option<Loop>,
    inputs: &'a [&'a Array],
    slots: SmallVec<[Slot<'a>; 32]>,
    /// Whether a step so far has made an array of complex numbers.
    has_complex: bool,
}

/// Stands where an array is no longer, or not yet, needed.
pub static NOTHING: Array = Array::int(0);

impl<'a> Evaluator<'a> {
    #[inline]
    pub fn new(plan: &'a Plan, inputs: &'a [&'a Array]) -> Self {
        Evaluator { steps: plan.steps, compiled: plan.compiled, inputs, slots: SmallVec::new(), has_complex: false }
    }

    #[inline]
    pub fn run(&mut self, mut known: Option<(u8, Array)>) -> Option<Array> {
        let needed = known.as_ref().map_or(u64::MAX, |&(known, _)| {
            let steps = self.steps.iter().enumerate().filter(|&(at, _)| at != usize::from(known));
            steps.rfold(1 << (self.steps.len() - 1), |set, (at, step)| set | (step.operands() * (set >> at & 1)))
        });
        for (at, &step) in self.steps.iter().enumerate() {
            let slot = match step {
                _ if needed >> at & 1 == 0 => Slot::Input(&NOTHING),
                _ if let Some((_, value)) = known.take_if(|(known, _)| usize::from(*known) == at) => Slot::Ready(value),
                Step::Input(input) => Slot::Input(self.inputs[input]),
                Step::Int(literal) => Slot::Ready(Array::int(literal)),
                _ => self.put_off(step)?,
            };
            self.keep(slot);
            if self.is_worth_keeping(at as u8) {
                self.force(at as u8)?;
            }
        }
        self.try_loop();
        self.force(self.slots.len() as u8 - 1)?;
        self.take_last()
    }

    fn try_loop(&mut self) {
        if let Some(compiled) = self.compiled.take() {
            self.run_loop(compiled);
        }
    }

    #[inline]
    fn take_last(&mut self) -> Option<Array> {
        Some(match self.slots.pop() {
            Some(Slot::Ready(result)) => result,
            Some(Slot::Input(result)) => result.shared().ok()?,
            _ => return None,
        })
    }

    #[inline]
    fn at_once(&self, step: Step) -> crate::Result<Slot<'a>> {
        Ok(match step {
            Step::Input(input) => Slot::Input(self.inputs[input]),
            _ => Slot::Ready(self.by_primitive(step)?),
        })
    }

    /// Its operands are ready.
    #[inline]
    fn by_primitive(&self, step: Step) -> crate::Result<Array> {
        step.run(self.inputs, |operand| self.ready(operand).unwrap_or(&NOTHING))
    }

    #[inline]
    fn keep(&mut self, slot: Slot<'a>) {
        let large = matches!(&slot, Slot::Ready(array) if array.rank() > 0 && array.len() >= LARGE);
        self.slots.push(slot);
        self.has_complex |= self.ready(self.slots.len() as u8 - 1).is_some_and(|array| array.kind() == Kind::Complex);
        if large {
            self.free_unneeded();
        }
    }

    fn free_unneeded(&mut self) {
        let newest = self.slots.len() - 1;
        let mut needed = self.steps[newest + 1..].iter().fold(1 << newest, |set, step| set | step.operands());
        for (at, slot) in self.slots.iter_mut().enumerate().rev() {
            match slot {
                _ if needed >> at & 1 == 0 => *slot = Slot::Input(&NOTHING),
                Slot::Lazy(recipe, _) => needed |= self.steps[at].operands() | recipe.borrowed(),
                _ => {}
            }
        }
    }

    #[inline]
    fn ready(&self, step: u8) -> Option<&Array> {
        match &self.slots[step as usize] {
            Slot::Input(array) => Some(array),
            Slot::Ready(array) => Some(array),
            Slot::Lazy(..) => None,
        }
    }

    /// The shape of a step's items, if a graph can take them.
    #[inline]
    fn shape(&self, step: u8) -> Option<&[usize]> {
        match &self.slots[step as usize] {
            Slot::Lazy(Recipe::Selected(..) | Recipe::Where(_), _) => None,
            Slot::Lazy(_, shape) => Some(shape),
            _ => self.ready(step).filter(|array| !array.is_empty() && !array.is_nested()).map(Array::shape),
        }
    }

    /// As [`Self::shape`], for more than one item.
    #[inline]
    fn long_shape(&self, step: u8) -> Option<&[usize]> {
        self.shape(step).filter(|shape| shape.iter().any(|&length| length > 1))
    }

    fn recipe(&self, step: u8) -> Option<Recipe> {
        if let Slot::Lazy(recipe, _) = self.slots[step as usize] { Some(recipe) } else { None }
    }

    fn integer(&self, step: u8) -> Option<i64> {
        self.ready(step)?.as_integer()
    }

    /// `None` abandons fusion.
    #[inline]
    fn put_off(&mut self, step: Step) -> Option<Slot<'a>> {
        let found = match step {
            Step::Dyadic(f, left, right) if let glyph @ (',' | '⍪') = f.glyph() => self.joined(glyph, [left, right]),
            Step::Dyadic(f, left, right) if f.glyph() == '↑' => self.cut(Cut::Take, left, right),
            Step::Dyadic(f, left, right) if f.glyph() == '↓' => self.cut(Cut::Drop, left, right),
            Step::Rank(f, &[left, right, ref ranks @ ..]) => self.broadcast(f.binary()?, [left, right], ranks),
            _ => self.chained(step),
        };
        if let Some((recipe, shape)) = found {
            return Some(Slot::Lazy(recipe, shape));
        }
        match step {
            Step::Reduce(f, along, right) if self.ready(right).is_none() => {
                if let Some(op) = f.binary().filter(|op| op.regroups())
                    && let Some(result) = self.reduce(op, along, right)
                {
                    return Some(Slot::Ready(result));
                }
            }
            Step::Inner(f, g, left, right) if self.ready(left).and(self.ready(right)).is_none() => {
                if let Some((f, g)) = f.binary().filter(|f| f.regroups()).zip(g.binary())
                    && let Some(result) = self.inner_product(f, g, left, right)
                {
                    return Some(Slot::Ready(result));
                }
            }
            Step::Monadic(f, right)
                if f.glyph() == '≢'
                    && let Some(count) = self.count_picked(right) =>
            {
                return Some(Slot::Ready(count));
            }
            // A reader that needs the items will find any error in them.
            Step::Monadic(f, right)
                if f.glyph() == '≢'
                    && self.ready(right).is_none()
                    && self.has_reader_of_items(right)
                    && let Some(shape) = self.shape(right) =>
            {
                return Some(Slot::Ready(Array::int(shape[0] as i64)));
            }
            Step::Dyadic(f, left, right) if f.glyph() == '⊥' && self.integer(left) == Some(1) => {
                if let Some(result) = self.reduce(Binary::Add, Along::First, right) {
                    return Some(Slot::Ready(result));
                }
            }
            Step::Pair(..) | Step::Strand(_) => {
                if self.slots.len() + 1 == self.steps.len() {
                    self.try_loop();
                }
                self.force_together(step.operands())?;
            }
            // Rotating by nothing is common among neighbours.
            Step::Dyadic(f, left, right) if matches!(f.glyph(), '⌽' | '⊖') && self.integer(left) == Some(0) => {
                if let Some(shape) = self.long_shape(right) {
                    return Some(Slot::Lazy(Recipe::Same(right), Shape::from_slice(shape)));
                }
            }
            _ => {}
        }
        ones(step.operands()).try_for_each(|operand| self.force(operand as u8))?;
        match self.sourced(step) {
            Some((recipe, shape)) => Some(Slot::Lazy(recipe, shape)),
            None => self.at_once(step).ok(),
        }
    }

    /// Makes a step's array, if it was put off.
    #[inline]
    fn force(&mut self, step: u8) -> Option<()> {
        if let Slot::Lazy(recipe, _) = self.slots[step as usize] {
            self.slots[step as usize] = Slot::Ready(self.make(step, recipe)?);
        }
        Some(())
    }

    fn has_reader_of_items(&self, step: u8) -> bool {
        let counts = |reader: Step| matches!(reader, Step::Monadic(f, _) if f.glyph() == '≢');
        self.steps.iter().any(|&reader| reader.operands() >> step & 1 == 1 && !counts(reader))
    }

    /// The length of `⍸mask` or `mask/values`, if nothing but the mask needs to be evaluated.
    fn count_picked(&mut self, step: u8) -> Option<Array> {
        let mask = match self.recipe(step)? {
            Recipe::Where(mask) => mask,
            Recipe::Selected(mask, values) if self.ready(values).is_some() => mask,
            _ => return None,
        };
        self.force(mask)?;
        let Items::Bits(mask) = self.ready(mask)?.items() else { return None };
        Some(Array::int(mask.count_ones() as i64))
    }

    fn make(&mut self, step: u8, recipe: Recipe) -> Option<Array> {
        let own = self.steps[usize::from(step)];
        match recipe {
            // One step alone has nothing to be fused with, and its primitive may share the items where a graph would copy.
            _ if ones(own.operands()).all(|operand| self.ready(operand as u8).is_some()) => self.by_primitive(own).ok(),
            Recipe::Selected(mask, values) => {
                self.force(mask)?;
                if self.ready(values).is_none()
                    && let Items::Bits(mask) = self.ready(mask)?.items()
                {
                    return self.with_graph(values, |graph| graph.collect_where(mask));
                }
                self.force(values)?;
                primitives::replicate(self.ready(mask)?, self.ready(values)?).ok()
            }
            Recipe::Joined { parts, start: 0, .. }
                if let [Some(left), Some(right)] = parts.map(|part| self.ready(part))
                    && self.shape(step)?.iter().product::<usize>() == left.len() + right.len()
                    && (self.shape(step)?.len() == 1 || left.rank().min(right.rank()) > 0) =>
            {
                primitives::catenate_first(left, right).ok()
            }
            _ => self.with_graph(step, |graph| graph.collect(self.shape(step)?)),
        }
    }
}
