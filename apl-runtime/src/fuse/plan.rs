//! A run of primitives that the compiler found worth fusing, and the plain way to run it.

use super::direct::Stepwise;
use super::graph::BLOCK;
use super::lazy::{Evaluator, NOTHING};
use super::{lists, logic, short};
use crate::array::{Axis, Items};
use crate::error::Source;
use crate::operators::{inner_product, outer_product, reduce_along, scan_along, stencil, windows_along};
use crate::{Array, Function, Result, primitives};

/// The axis of a reduction or a scan.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Along {
    /// As for `⌿`.
    First,
    /// As for `/`.
    Last,
}

impl Along {
    pub(crate) fn axis(self) -> Axis<'static> {
        if self == Along::First { Axis::First } else { Axis::Last }
    }
}

type Primitive = &'static Function<'static>;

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
    /// `⍺[⍵]`
    Index(u8, u8),
    /// `array[row;column]`
    Cell(u8, u8, u8),
    /// `⍺ f.g ⍵`
    Inner(Primitive, Primitive, u8, u8),
    /// `f⌺sizes⊢⍵`, where `f` reads nothing from outside.
    Stencil(&'static Plan, &'static [usize], u8),
    /// `⍵[⍋⍵]`, or `⍵[⍒⍵]` if true, with the grade's byte in the source.
    Sort(bool, u32, u8),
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
            Step::Monadic(_, right)
            | Step::Reduce(_, _, right)
            | Step::Scan(_, _, right)
            | Step::Stencil(_, _, right)
            | Step::Sort(_, _, right)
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

    /// The byte that this step's error points at, where `offset` is its own.
    pub(super) fn place_of_error<'a>(self, offset: u32, value: impl Fn(u8) -> &'a Array) -> u32 {
        match self {
            Step::Sort(_, grade, right) if value(right).rank() == 0 => grade,
            _ => offset,
        }
    }

    /// Calls the primitive, as emitted code would without a plan.
    #[inline]
    pub(crate) fn run<'a>(self, inputs: &[&Array], value: impl Fn(u8) -> &'a Array) -> Result<Array> {
        match self {
            Step::Input(input) => Ok(inputs[input].clone()),
            Step::Int(literal) => Ok(Array::int(literal)),
            Step::Ints(literal) => Ok(crate::emitted::ints(literal)),
            Step::Float(literal) => Ok(Array::float(literal)),
            Step::Char(literal) => Ok(Array::character(literal)),
            Step::Monadic(f, right) => f.call(None, value(right)),
            Step::Dyadic(f, left, right) => f.call(Some(value(left)), value(right)),
            Step::Reduce(f, along, right) => reduce_along(f, along.axis(), value(right)),
            Step::Scan(f, along, right) => scan_along(f, along.axis(), value(right)),
            Step::Windows(f, along, left, right) => windows_along(f, along.axis(), value(left), value(right)),
            Step::Outer(f, left, right) => outer_product(f, value(left), value(right)),
            Step::Pair(left, right) => Ok(crate::emitted::strand(&[value(left), value(right)])),
            Step::Index(left, right) => primitives::index(value(left), &[Some(value(right))]),
            Step::Cell(array, row, column) => primitives::index(value(array), &[Some(value(row)), Some(value(column))]),
            Step::Inner(f, g, left, right) => inner_product(f, g, value(left), value(right)),
            Step::Stencil(f, sizes, right) => {
                stencil(&crate::emitted::planned(f, &[]), &Array::of_lengths(sizes), value(right))
            }
            Step::Sort(descending, _, right) => primitives::sort::sort_vector(value(right), descending),
            Step::FirstOfGrade(descending, right) => primitives::sort::first_of_grade(value(right), descending),
            Step::SortCells(descending, right) => crate::emitted::sort_cells(descending, value(right)),
        }
    }
}

/// At most 64 steps in the order that APL evaluates them, each with its byte in the source.
pub struct Plan {
    /// Where the bytes point.
    pub source: &'static Source,
    /// The last gives the result.
    pub steps: &'static [(Step, u32)],
}

impl Plan {
    /// Runs the steps fused. If that meets anything unusual, runs them again one by one: they have no effects.
    pub fn run(&self, inputs: &[&Array]) -> Result<Array> {
        // An operand that is one primitive has nothing to fuse.
        if let [leaves @ .., (step, offset)] = self.steps
            && leaves.iter().all(|leaf| matches!(leaf.0, Step::Input(_)))
            && !matches!(step, Step::Stencil(..))
        {
            let value =
                |step: u8| if let Step::Input(input) = leaves[usize::from(step)].0 { inputs[input] } else { &NOTHING };
            return step.run(inputs, value).map_err(|error| error.at(self.source, step.place_of_error(*offset, value)));
        }
        if short::may_suit(self.steps, inputs)
            && let Some(result) = short::run(self.steps, inputs)
        {
            return Ok(result);
        }
        let (longest, has_bits) = inputs.iter().fold((0, false), |(longest, has_bits), input| {
            let items = input.items();
            (items.len().max(longest), has_bits | matches!(items, Items::Bits(_)))
        });
        match has_bits.then(|| logic::run(self.steps, inputs)).flatten() {
            Some((step, result)) if usize::from(step) + 1 == self.steps.len() => Ok(result),
            None if (lists::FEW + 1..=lists::LONGEST).contains(&longest)
                && let Some(result) = lists::run(self.steps, inputs) =>
            {
                Ok(result)
            }
            None if longest <= BLOCK => Stepwise { plan: self, inputs }.run_from(0, None),
            known => self.run_fused(inputs, known),
        }
    }

    /// `known` is a step whose value has been found another way.
    #[inline(never)]
    pub(super) fn run_fused(&self, inputs: &[&Array], known: Option<(u8, Array)>) -> Result<Array> {
        let fused = Evaluator::new(self.steps, inputs).fused(known);
        fused.map_or_else(
            || Evaluator::new(self.steps, inputs).plain().map_err(|(error, offset)| error.at(self.source, offset)),
            Ok,
        )
    }
}
