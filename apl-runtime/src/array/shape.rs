//! Arithmetic on shapes and axes.

use super::Array;
use crate::context::settings;
use crate::error::{Result, ensure, error};
use smallvec::SmallVec;

pub type Shape = SmallVec<[usize; 3]>;

/// Dyalog's limit on the number of axes.
pub const MOST_AXES: usize = 15;
/// No memory holds this many items. Below it, sums and small multiples of lengths cannot overflow.
const MOST_ITEMS: usize = usize::MAX >> if usize::BITS == 64 { 8 } else { 2 };

/// The number of items in an array of this shape, if such an array can exist.
/// Empty arrays are bounded too, so that no product of their lengths overflows.
#[inline]
pub fn count(shape: &[usize]) -> Result<usize> {
    match *shape {
        [] => Ok(1),
        [len @ ..=MOST_ITEMS] => Ok(len),
        [rows @ ..0x8000, columns @ ..0x8000] => Ok(rows * columns),
        _ => count_many(shape),
    }
}

fn count_many(shape: &[usize]) -> Result<usize> {
    ensure!(shape.len() <= MOST_AXES, Limit, "an array has at most {MOST_AXES} axes, not {}", shape.len());
    let bound = shape.iter().fold(1usize, |len, &axis| len.saturating_mul(axis.max(1)));
    ensure!(bound <= MOST_ITEMS, WsFull, "an array of shape {shape:?} is too large");
    Ok(if shape.contains(&0) { 0 } else { bound })
}

/// A shape as a value. The common ranks avoid a call of `memcpy`.
#[inline]
pub fn owned(shape: &[usize]) -> Shape {
    match *shape {
        [] => Shape::new(),
        [length] => Shape::from_buf_and_len([length, 0, 0], 1),
        [rows, columns] => Shape::from_buf_and_len([rows, columns, 0], 2),
        _ => Shape::from_slice(shape),
    }
}

#[inline]
pub fn joined(front: &[usize], back: &[usize]) -> Shape {
    match (front, back) {
        (shape, []) | ([], shape) => owned(shape),
        (&[rows], &[columns]) => owned(&[rows, columns]),
        _ => front.iter().chain(back).copied().collect(),
    }
}

#[inline]
pub fn with_length(shape: &[usize], axis: usize, length: usize) -> Shape {
    let mut shape = owned(shape);
    shape[axis] = length;
    shape
}

#[inline]
pub fn without_axis(shape: &[usize], axis: usize) -> Shape {
    if shape.len() == 1 { Shape::new() } else { joined(&shape[..axis], &shape[axis + 1..]) }
}

/// How far apart neighbours along each axis lie.
pub fn strides(shape: &[usize]) -> Shape {
    (1..=shape.len()).map(|next| shape[next..].iter().product()).collect()
}

/// As `==`, without a call of `memcmp`.
#[inline(always)]
pub fn is_same_shape(left: &[usize], right: &[usize]) -> bool {
    match (left, right) {
        ([a], [b]) => a == b,
        ([a, b], [c, d]) => a == c && b == d,
        _ => left.iter().eq(right),
    }
}

pub fn same_shape(left: &[usize], right: &[usize]) -> Result<()> {
    ensure!(left.len() == right.len(), Rank, "the shapes {left:?} and {right:?} have different ranks");
    ensure!(left == right, Length, "the shapes {left:?} and {right:?} do not match");
    Ok(())
}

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

/// The axis that a function works along.
#[derive(Clone, Copy)]
pub enum Axis<'a> {
    First,
    Last,
    /// From brackets, and so counted from `⎕IO`.
    Given(&'a Array),
}

impl Axis<'_> {
    /// The axis, counted from 0. A scalar is taken to have one, unless brackets name it.
    #[inline]
    pub fn of(self, rank: usize) -> Result<usize> {
        match self {
            Axis::First => Ok(0),
            Axis::Last => Ok(rank.saturating_sub(1)),
            Axis::Given(axis) => axis_number(axis.single_integer("an axis")?, rank),
        }
    }
}

fn axis_number(axis: i64, rank: usize) -> Result<usize> {
    let found = usize::try_from(axis.saturating_sub(settings::origin())).ok().filter(|&axis| axis < rank);
    found.ok_or_else(|| error!(Rank, "an array of rank {rank} has no axis {}", Array::int(axis)))
}

impl Array {
    /// This array as a list of distinct axes, counted from 0.
    pub(crate) fn axes(&self, rank: usize) -> Result<Shape> {
        let mut axes = Shape::new();
        for &axis in self.integer_list("the axes")?.iter() {
            let number = axis_number(axis, rank)?;
            ensure!(!axes.contains(&number), Rank, "axis {axis} is named twice");
            axes.push(number);
        }
        Ok(axes)
    }

    /// If this array is one fractional axis, the place of a new axis among `rank` others.
    pub(crate) fn axis_between(&self, rank: usize) -> Result<Option<usize>> {
        if self.len() != 1 || self.single_integer("an axis").is_ok() {
            return Ok(None);
        }
        let place = (self.single_float("an axis")? - settings::origin() as f64).ceil();
        ensure!((0.0..=rank as f64).contains(&place), Rank, "an array of rank {rank} has no place for axis {self}");
        Ok(Some(place as usize))
    }
}

/// A shape seen as three axes: all before one axis, that axis, and all after it.
#[derive(Clone, Copy)]
pub struct Around {
    pub before: usize,
    pub length: usize,
    pub after: usize,
}

impl Around {
    #[inline]
    pub fn new(shape: &[usize], axis: usize) -> Self {
        match shape.split_at(axis) {
            ([], &[length]) => Around { before: 1, length, after: 1 },
            ([], &[length, after]) => Around { before: 1, length, after },
            (&[before], &[length]) => Around { before, length, after: 1 },
            (before, [length, after @ ..]) => {
                Around { before: before.iter().product(), length: *length, after: after.iter().product() }
            }
            _ => Around { before: 1, length: 1, after: 1 },
        }
    }

    /// The position of the first item of each vector along the axis.
    pub fn starts(self) -> impl ExactSizeIterator<Item = usize> {
        (0..self.before * self.after).map(move |at| at / self.after * self.length * self.after + at % self.after)
    }
}

/// Steps through the indices of a shape in row-major order.
pub struct Odometer<'a> {
    shape: &'a [usize],
    index: Shape,
    started: bool,
}

impl<'a> Odometer<'a> {
    pub fn new(shape: &'a [usize]) -> Self {
        Odometer { shape, index: Shape::from_elem(0, shape.len()), started: false }
    }

    /// The next index, or `None` after the last.
    #[inline]
    pub fn advance(&mut self) -> Option<&[usize]> {
        if !std::mem::replace(&mut self.started, true) {
            return (!self.shape.contains(&0)).then_some(&self.index);
        }
        let axis = (0..self.shape.len()).rfind(|&axis| self.index[axis] + 1 < self.shape[axis])?;
        self.index[axis] += 1;
        self.index[axis + 1..].fill(0);
        Some(&self.index)
    }
}
