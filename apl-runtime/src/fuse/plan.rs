//! A run of primitives that the compiler found worth fusing.

use super::cells::Planned;
use super::compiled::Loop;
use super::lazy::Evaluator;
use super::logic;
use crate::array::{Along, Array, Kind};
use crate::error::Result;
use crate::kernel::simd::ones;
use crate::operate::{
    Callable, at_ranks, each, inner_product, outer_product, reduce_along, scan_along, stencil, windows_along,
};
use crate::primitives;
use smallvec::SmallVec;

type Primitive = &'static (dyn Callable + Sync);

/// One operation. Each `u8` is the number of an earlier step.
#[derive(Clone, Copy)]
pub enum Step {
    /// One of the arrays that the plan is run on.
    Input(usize),
    /// A literal integer.
    Int(i64),
    /// A literal vector of integers.
    Ints(&'static [i64]),
    /// A literal float.
    Float(f64),
    /// A literal character.
    Char(char),
    /// `f ⍵`
    Monadic(Primitive, u8),
    /// `⍺ f ⍵`
    Dyadic(Primitive, u8, u8),
    /// `f/⍵`
    Reduce(Primitive, Along, u8),
    /// `f\⍵`
    Scan(Primitive, Along, u8),
    /// `⍺ f/⍵`
    Windows(Primitive, Along, u8, u8),
    /// `⍺∘.f ⍵`
    Outer(Primitive, u8, u8),
    /// `⍺ ⍵`
    Pair(u8, u8),
    /// Three or more side by side.
    Strand(&'static [u8]),
    /// A scalar function under a stack of `⍤`, from `⍺`, `⍵` and then the ranks from the outermost in.
    Rank(Primitive, &'static [u8]),
    /// `f¨`, with a left argument if true. The steps are the inputs of the operand's plan.
    Each(&'static Plan, bool, &'static [u8]),
    /// `⊃⌽⍵`
    Last(u8),
    /// `⍺[⍵]`
    Index(u8, u8),
    /// `array[row;column]`
    Cell(u8, u8, u8),
    /// `⍺ f.g ⍵`
    Inner(Primitive, Primitive, u8, u8),
    /// `f⌺sizes⊢⍵`, where `f` reads nothing from outside.
    Stencil(&'static Plan, &'static [usize], u8),
    /// `⍵[⍋⍵]`, or `⍵[⍒⍵]` if true.
    Sort(bool, u8),
    /// `(⊂⍋⍵)⌷⍵`, or `(⊂⍒⍵)⌷⍵` if true.
    SortCells(bool, u8),
    /// `⊃⍋⍵`, or `⊃⍒⍵` if true.
    FirstOfGrade(bool, u8),
}

impl Step {
    /// The steps that this one reads, as a set.
    #[inline]
    pub(crate) fn operands(self) -> u64 {
        match self {
            Step::Input(_) | Step::Int(_) | Step::Ints(_) | Step::Float(_) | Step::Char(_) => 0,
            Step::Cell(array, row, column) => 1 << array | 1 << row | 1 << column,
            Step::Strand(steps) | Step::Rank(_, steps) | Step::Each(_, _, steps) => {
                steps.iter().fold(0, |set, step| set | 1 << step)
            }
            Step::Monadic(_, right)
            | Step::Last(right)
            | Step::Reduce(_, _, right)
            | Step::Scan(_, _, right)
            | Step::Stencil(_, _, right)
            | Step::Sort(_, right)
            | Step::FirstOfGrade(_, right)
            | Step::SortCells(_, right) => 1 << right,
            Step::Dyadic(_, left, right)
            | Step::Windows(_, _, left, right)
            | Step::Outer(_, left, right)
            | Step::Inner(_, _, left, right)
            | Step::Pair(left, right)
            | Step::Index(left, right) => 1 << left | 1 << right,
        }
    }

    /// Calls the primitive, as emitted code would without a plan.
    #[inline]
    pub(crate) fn run<'a>(self, inputs: &[&Array], value: impl Fn(u8) -> &'a Array) -> Result<Array> {
        let values = |steps: &[u8]| steps.iter().map(|&step| value(step)).collect::<SmallVec<[&Array; 4]>>();
        match self {
            Step::Input(input) => inputs[input].shared(),
            Step::Int(literal) => Ok(Array::int(literal)),
            Step::Ints(literal) => Ok(Array::of_integers(literal.iter().copied())),
            Step::Float(literal) => Ok(Array::float(literal)),
            Step::Char(literal) => Ok(Array::character(literal)),
            Step::Monadic(f, right) => f.call(None, value(right)),
            Step::Dyadic(f, left, right) => f.call(Some(value(left)), value(right)),
            Step::Reduce(f, along, right) => reduce_along(f, along.axis(), value(right)),
            Step::Scan(f, along, right) => scan_along(f, along.axis(), value(right)),
            Step::Windows(f, along, left, right) => windows_along(f, along.axis(), value(left), value(right)),
            Step::Outer(f, left, right) => outer_product(f, value(left), value(right)),
            Step::Pair(left, right) => Ok(Array::of_items(&[2], [value(left).shared()?, value(right).shared()?])),
            Step::Strand(items) => Array::from_fn(&[items.len()], |at| value(items[at]).shared()),
            Step::Rank(f, arrays) => {
                let arrays = values(arrays);
                at_ranks(f, &arrays[2..], arrays[0], arrays[1])
            }
            Step::Each(f, is_dyadic, inputs) => {
                let inputs = values(inputs);
                f.each(is_dyadic.then_some(inputs[1]), inputs[0], &inputs[2..])
            }
            Step::Last(right) => primitives::nest::last(value(right)),
            Step::Index(left, right) => primitives::index(value(left), &[Some(value(right))]),
            Step::Cell(array, row, column) => primitives::index(value(array), &[Some(value(row)), Some(value(column))]),
            Step::Inner(f, g, left, right) => inner_product(f, g, value(left), value(right)),
            Step::Stencil(f, sizes, right) => stencil(
                &Planned { plan: f, captured: &[], plain: &ByPlan(f, &[]) },
                &Array::of_lengths(sizes),
                value(right),
            ),
            Step::Sort(descending, right) => primitives::sort::sort_vector(value(right), descending),
            Step::FirstOfGrade(descending, right) => primitives::sort::first_of_grade(value(right), descending),
            Step::SortCells(descending, right) => primitives::sort::sort_cells(value(right), descending),
        }
    }
}

/// An operand inside a plan, where there is no plain code for it, with what it reads from outside.
struct ByPlan<'a>(&'a Plan, &'a [&'a Array]);

impl Callable for ByPlan<'_> {
    fn call(&self, left: Option<&Array>, right: &Array) -> Result<Array> {
        let mut inputs = SmallVec::<[&Array; 6]>::from_slice(&[right, left.unwrap_or(right)]);
        inputs.extend_from_slice(self.1);
        let mut values = SmallVec::<[Array; 16]>::new();
        for step in self.0.steps {
            values.push(step.run(&inputs, |operand| &values[usize::from(operand)])?);
        }
        Ok(values.pop().unwrap_or_default())
    }
}

/// With arrays of this many bytes, temporaries leave the first cache, and fusing gains more than it costs to set up.
const FUSED_BYTES: usize = 32 << 10;

/// At most 64 steps in the order that APL evaluates them.
pub struct Plan {
    /// The last gives the result.
    pub steps: &'static [Step],
    /// The inputs whose items all flow through some step, as a set.
    pub bulk: u64,
    /// Those that may give `⍳` its length, and the largest literal that may.
    pub counts: u64,
    #[allow(missing_docs)]
    pub literal_count: usize,
    /// Whether a step pairs each item with each.
    pub has_outer: bool,
    /// Whether it has enough steps that gates can do to be worth a circuit.
    pub has_logic: bool,
    /// Its last scalar steps, as one loop on floats.
    pub compiled: Option<Loop>,
}

impl Plan {
    /// The result, if the inputs suit gates or fusion and nothing unusual turns up.
    #[inline(always)]
    pub fn run(&self, inputs: &[&Array]) -> Option<Array> {
        let has_bits = self.has_logic && inputs.iter().any(|input| input.rank() > 0 && input.kind() == Kind::Bits);
        if has_bits || self.may_be_large(inputs) { self.attempt(inputs) } else { None }
    }

    /// The most items that an input or a literal stands for.
    #[inline(always)]
    fn longest(&self, inputs: &[&Array]) -> usize {
        let inputs = inputs.iter().enumerate().filter(|&(at, _)| (self.bulk | self.counts) >> at & 1 == 1);
        inputs.fold(self.literal_count, |longest, (at, input)| longest.max(self.stands_for(at, input)))
    }

    /// The items of the input at a position, or as many as it may count.
    #[inline(always)]
    fn stands_for(&self, at: usize, input: &Array) -> usize {
        let count = input.as_number().filter(|_| self.counts >> at & 1 == 1);
        count.map_or(input.len(), |number| number.float().abs() as usize)
    }

    #[inline(always)]
    fn may_be_large(&self, inputs: &[&Array]) -> bool {
        self.longest(inputs) >= if self.has_outer { (FUSED_BYTES / 16).isqrt() } else { FUSED_BYTES / 16 }
    }

    /// `¨` with the operand that this plan is.
    pub(super) fn each(&self, left: Option<&Array>, right: &Array, captured: &[&Array]) -> Result<Array> {
        each(&Planned { plan: self, captured, plain: &ByPlan(self, captured) }, left, right)
    }

    #[inline(never)]
    fn attempt(&self, inputs: &[&Array]) -> Option<Array> {
        let is_bits = |input: &&Array| input.kind() == Kind::Bits;
        let suits_gates = inputs.iter().any(|input| is_bits(input) && input.len() >= 1024)
            || inputs.iter().all(|input| is_bits(input) || input.len() <= 16);
        let known = if self.has_logic && suits_gates { logic::run(self.steps, inputs) } else { None };
        match known {
            Some((step, result)) if usize::from(step) + 1 == self.steps.len() => Some(result),
            None if !self.is_large(inputs) => None,
            known => Evaluator::new(self, inputs).run(known),
        }
    }

    /// The most items that a step is likely to have, where outer products multiply them.
    fn largest_product(&self, inputs: &[&Array]) -> usize {
        let mut lens = [0usize; 64];
        for (at, &step) in self.steps.iter().enumerate() {
            lens[at] = match step {
                Step::Input(input) => self.stands_for(input, inputs[input]),
                Step::Int(literal) => self.literal_count.min(literal.unsigned_abs() as usize),
                Step::Ints(literal) => literal.len().max(self.literal_count),
                Step::Outer(_, left, right) => lens[usize::from(left)].saturating_mul(lens[usize::from(right)]),
                _ => ones(step.operands()).fold(1, |most, operand| most.max(lens[operand])),
            };
        }
        lens[..self.steps.len()].iter().fold(self.literal_count, |most, &len| most.max(len))
    }

    /// Whether some step is likely to have many bytes that a graph takes.
    fn is_large(&self, inputs: &[&Array]) -> bool {
        let bulk = || ones(self.bulk).map(|input| inputs[input]);
        // Unoptimised, narrow items take as long as wide ones.
        let narrowest = if cfg!(debug_assertions) { 8 } else { 2 };
        let size = bulk().map(|input| input.kind().width() / 8).fold(narrowest, usize::max);
        let items = if self.has_outer { self.largest_product(inputs) } else { self.longest(inputs) };
        items.saturating_mul(size) >= FUSED_BYTES && !bulk().any(Array::is_nested)
    }
}
