//! Scalar functions in a row, as one loop.
//!
//! A chain runs once on a [`Summary`] of each argument, which tells whether any item can fail, and then on each
//! [`Item`] with no checks.

use super::desk::{Desk, LANES, each_of, lanes, near, tightened};
use super::value::{Class, Shape, Small};
use crate::kernel::number::{greater, lesser};
use crate::scalar::{Binary, Unary};

/// Below this size, integers compare under the default tolerance as they do exactly.
const COMPARABLE: f64 = crate::scalar::EXACT;

/// What holds for all the items of a value.
#[derive(Clone, Copy)]
pub struct Summary {
    pub(super) class: Class,
    pub(super) bound: f64,
}

impl Summary {
    #[inline(always)]
    pub fn of(value: Small) -> Summary {
        Summary { class: value.class(), bound: value.bound() }
    }

    /// Whether no item fails.
    #[inline(always)]
    pub(super) fn is_sound(self) -> bool {
        !self.class.is_mixed()
    }

    #[inline(always)]
    fn number(class: Class, bound: f64) -> Summary {
        Summary { class: if class.is_number() && class.holds(bound) { class } else { Class::MIXED }, bound }
    }

    #[inline(always)]
    fn boolean(is_sound: bool) -> Summary {
        Summary { class: if is_sound { Class::BOOLEAN } else { Class::MIXED }, bound: 1.0 }
    }

    #[inline(always)]
    pub fn unary(self, op: Unary) -> Summary {
        match op {
            Unary::Negate => Summary::number(self.class.join(Class::WHOLE), self.bound),
            Unary::Magnitude => Summary::number(self.class, self.bound),
            _ => Summary::boolean(op == Unary::Not && self.class == Class::BOOLEAN),
        }
    }

    #[inline(always)]
    pub fn binary(self, op: Binary, other: Summary) -> Summary {
        let class = self.class.join(other.class);
        let larger = if self.bound < other.bound { other.bound } else { self.bound };
        let is_comparable = class == Class::FLOAT || larger < COMPARABLE;
        match op {
            Binary::Add | Binary::Subtract => Summary::number(class.join(Class::WHOLE), self.bound + other.bound),
            Binary::Multiply => Summary::number(class, self.bound * other.bound),
            Binary::Maximum | Binary::Minimum => Summary::number(class, larger),
            Binary::Equal | Binary::NotEqual => Summary::boolean(!class.is_mixed() && is_comparable),
            Binary::Less | Binary::LessOrEqual | Binary::GreaterOrEqual | Binary::Greater => {
                Summary::boolean(class.is_number() && is_comparable)
            }
            _ => Summary::boolean(matches!(op, Binary::And | Binary::Or) && class == Class::BOOLEAN),
        }
    }
}

/// One item, with the tolerance that it is compared under.
#[derive(Clone, Copy)]
pub struct Item {
    pub(super) number: f64,
    pub(super) tolerance: f64,
}

impl Item {
    /// For integers and characters, which compare with no tolerance.
    #[inline(always)]
    pub(super) fn exactly(op: Binary, a: f64, b: f64) -> f64 {
        let bit = match op {
            Binary::Equal => a == b,
            Binary::NotEqual => a != b,
            Binary::Less => a < b,
            Binary::LessOrEqual => a <= b,
            Binary::GreaterOrEqual => a >= b,
            Binary::Greater => a > b,
            _ => return Item { number: a, tolerance: 0.0 }.binary(op, Item { number: b, tolerance: 0.0 }).number,
        };
        if bit { 1.0 } else { 0.0 }
    }

    /// A literal. Its partner has the tolerance.
    #[inline(always)]
    pub fn of(value: Small) -> Item {
        Item { number: value.number, tolerance: 0.0 }
    }

    #[inline(always)]
    pub fn unary(self, op: Unary) -> Item {
        let number = match op {
            Unary::Negate => 0.0 - self.number,
            Unary::Magnitude => self.number.abs(),
            _ => 1.0 - self.number,
        };
        Item { number, ..self }
    }

    #[inline(always)]
    pub fn binary(self, op: Binary, other: Item) -> Item {
        let (a, b, tolerance) = (self.number, other.number, greater(self.tolerance, other.tolerance));
        let is_equal = || near(a, b, tolerance);
        let is_less = |a: f64, b: f64| b - a > tolerance * greater(b, -a);
        let bit = |bit: bool| if bit { 1.0 } else { 0.0 };
        let number = match op {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply | Binary::And => a * b,
            Binary::Maximum | Binary::Or => greater(b, a),
            Binary::Minimum => lesser(b, a),
            Binary::Equal => bit(is_equal()),
            Binary::NotEqual => bit(!is_equal()),
            Binary::Less => bit(is_less(a, b)),
            Binary::GreaterOrEqual => bit(!is_less(a, b)),
            Binary::Greater => bit(is_less(b, a)),
            _ => bit(!is_less(b, a)),
        };
        Item { number, tolerance }
    }
}

/// The shape that each value has, unless it is a scalar.
#[inline(always)]
pub(super) fn common_shape<const N: usize>(values: &[Small; N]) -> Option<Shape> {
    let shape = values.iter().fold(Shape::SCALAR, |shape, value| shape.max(value.shape()));
    values.iter().all(|value| value.is_scalar() | (value.shape() == shape)).then_some(shape)
}

/// Writes `item` of each position's items, and gives the start.
#[inline(always)]
pub(super) fn map<const N: usize>(
    desk: &mut Desk<'_>,
    values: [Small; N],
    len: usize,
    item: impl Fn([f64; N]) -> f64,
) -> Option<usize> {
    // A scalar's mask keeps it at its one chunk.
    let masks = each_of::<usize, N>(0, |at| if values[at].is_scalar() { 0 } else { usize::MAX });
    let mut starts = [0; N];
    for (start, value) in starts.iter_mut().zip(values) {
        *start = desk.place(value)?;
    }
    let start = desk.reserve(len)?;
    desk.write(
        start,
        len,
        #[inline(always)]
        |desk, at| {
            let chunks: [[f64; LANES]; N] =
                each_of([0.0; LANES], |value| desk.chunk(starts[value] + (at & masks[value])));
            lanes(
                #[inline(always)]
                |lane| item(each_of(0.0, |value| chunks[value][lane])),
            )
        },
    );
    Some(start)
}

/// Runs a chain, which is given twice: once for each type.
#[inline(always)]
pub fn chain<const N: usize>(
    desk: &mut Desk<'_>,
    mut values: [Small; N],
    summary: impl Fn([Summary; N]) -> Summary,
    item: impl Fn([Item; N]) -> Item,
) -> Option<Small> {
    let summary = |values: &[Small; N]| summary(each_of(Summary::boolean(true), |at| Summary::of(values[at])));
    let mut found = summary(&values);
    if !found.is_sound() || common_shape(&values).is_none() {
        let mut refined = values;
        refine(desk, &mut refined)?;
        values = refined;
        found = summary(&values);
    }
    summarised(desk, values, found, item)
}

/// The same with its summary at hand.
#[inline(always)]
fn summarised<const N: usize>(
    desk: &mut Desk<'_>,
    values: [Small; N],
    summary: Summary,
    item: impl Fn([Item; N]) -> Item,
) -> Option<Small> {
    let shape = common_shape(&values).filter(|_| summary.is_sound())?;
    let tolerance = desk.tolerance;
    let start = map(
        desk,
        values,
        shape.len(),
        #[inline(always)]
        |numbers| item(each_of(Item { number: 0.0, tolerance }, |at| Item { number: numbers[at], tolerance })).number,
    )?;
    Some(desk.value(summary.class, shape, start, summary.bound))
}

/// Learns more of each value, and makes a scalar of an array of one item that is to be extended.
#[cold]
#[inline(never)]
pub(super) fn refine(desk: &Desk<'_>, values: &mut [Small]) -> Option<()> {
    let is_extended = values.iter().any(|value| value.len() != 1);
    for value in values {
        *value = tightened(desk, if is_extended && value.len() == 1 { desk.item(*value, 0) } else { *value })?;
    }
    Some(())
}
