//! An array as a Rust collection.

use crate::array::{Array, Items, Nested, count, joined};
use crate::error::{Result, ensure, error};
use crate::primitives::{self, join::end_to_end};
use crate::scalar::{conform, conformed_item};
use std::ops::{Bound, Range, RangeBounds};

/// A runnable example: an expression, and what it prints with `{:?}`.
macro_rules! example {
    ($expression:expr => $printed:literal) => {
        concat!(
            "\n```\nuse apl_runtime::Array;\n\nlet result = ",
            stringify!($expression),
            ";\nassert_eq!(format!(\"{result:?}\"), ",
            stringify!($printed),
            ");\n# Ok::<(), apl_runtime::Error>(())\n```"
        )
    };
}

/// Positions here are Rust's, from 0, whatever `⎕IO` is.
impl Array {
    /// An array of this shape from exactly that many items, row by row. A `Vec` of numbers moves in without a copy.
    #[doc = example!(Array::from_shape(&[2, 2], vec![1, 2, 3, 4])? => "[2 2| 1 2 3 4]")]
    pub fn from_shape(shape: &[usize], items: impl crate::ToArray) -> Result<Array> {
        let items = items.into_array()?;
        ensure!(count(shape)? == items.len(), Length, "{} items do not fill the shape {shape:?}", items.len());
        items.into_shape(shape)
    }

    /// The levels of nesting: 0 for a number or a character, 1 for a flat array.
    #[doc = example!(Array::from(["ab", "cd"]).depth() => "2")]
    pub fn depth(&self) -> usize {
        self.levels().0
    }

    /// The item at these positions, one for each axis.
    #[doc = example!(Array::from([[1, 2], [3, 4]]).get(&[1, 0]) => "Some(3)")]
    pub fn get(&self, index: &[usize]) -> Option<Array> {
        let inside = index.len() == self.rank() && index.iter().zip(self.shape()).all(|(at, length)| at < length);
        inside.then(|| self.item(index.iter().zip(self.shape()).fold(0, |offset, (at, length)| offset * length + at)))
    }

    /// The items, row by row.
    #[doc = example!(Array::from([[1, 2], [3, 4]]).iter().last() => "Some(4)")]
    pub fn iter(&self) -> Iter<'_> {
        Iter { array: self, positions: 0..self.len() }
    }

    /// Those major cells. They share this array's items.
    #[doc = example!(Array::from([1, 2, 3, 4]).slice(1..3)? => "[2| 2 3]")]
    pub fn slice(&self, range: impl RangeBounds<usize>) -> Result<Array> {
        ensure!(self.rank() > 0, Rank, "a scalar cannot be sliced");
        let position = |bound: Bound<&usize>, open: usize, shift: bool| match bound {
            Bound::Included(at) => at.saturating_add(usize::from(shift)),
            Bound::Excluded(at) => at.saturating_add(usize::from(!shift)),
            Bound::Unbounded => open,
        };
        let start = position(range.start_bound(), 0, false);
        let end = position(range.end_bound(), self.tally(), true);
        ensure!(
            start <= end && end <= self.tally(),
            Index,
            "{start}..{end} is outside an axis of length {}",
            self.tally()
        );
        self.part(start * count(self.cell_shape())?, &joined(&[end - start], self.cell_shape()))
    }

    /// The vectors along the last axis. They share this array's items.
    #[doc = example!(Array::from([[1, 2], [3, 4]]).rows()? => "[2| [2| 1 2] [2| 3 4]]")]
    pub fn rows(&self) -> Result<Array> {
        primitives::ravel(&primitives::split(self)?)
    }

    /// `f` of each item, in the same shape.
    #[doc = example!(Array::from([1, 2]).map(|item| item + 1)? => "[2| 2 3]")]
    pub fn map(&self, mut f: impl FnMut(Array) -> Result<Array>) -> Result<Array> {
        if self.is_empty() { Ok(self.clone()) } else { Array::from_fn(self.shape(), |at| f(self.item(at))) }
    }

    /// `f` of each pair of items. The shapes agree, or one array has a single item.
    #[doc = example!(Array::from([1, 2]).zip(&Array::from([10, 20]), |a, b| a * b)? => "[2| 10 40]")]
    pub fn zip(&self, other: &Array, mut f: impl FnMut(Array, Array) -> Result<Array>) -> Result<Array> {
        Array::from_fn(conform(self, other)?, |at| f(conformed_item(self, at), conformed_item(other, at)))
    }

    /// Folds the items from the left, starting from the first.
    #[doc = example!(Array::from([10, 2, 3]).fold(|total, item| total - item)? => "5")]
    pub fn fold(&self, f: impl FnMut(Array, Array) -> Result<Array>) -> Result<Array> {
        let mut items = self.iter();
        let first = items.next().ok_or_else(|| error!(Domain, "an empty array has no first item to fold from"))?;
        items.try_fold(first, f)
    }

    /// Folds the items from the left, starting from `start`.
    #[doc = example!(Array::from(["a", "bc"]).inject(0, |total, item| Ok(total + item.len()))? => "3")]
    pub fn inject<T>(&self, start: T, f: impl FnMut(T, Array) -> Result<T>) -> Result<T> {
        self.iter().try_fold(start, f)
    }

    /// Whether some item equals `item`.
    #[doc = example!(Array::from([1, 2]).contains(&Array::from(2)) => "true")]
    pub fn contains(&self, item: &Array) -> bool {
        self.iter().any(|own| own == *item)
    }

    /// The items of the items, as one vector. It removes one level of nesting, where `enlist` removes all.
    #[doc = example!(Array::from(vec![vec![1, 2], vec![3]]).flatten()? => "[3| 1 2 3]")]
    pub fn flatten(&self) -> Result<Array> {
        match self.items() {
            Items::Nested(Nested::List(list)) => Ok(list.values.clone()),
            Items::Nested(Nested::Boxed(items)) => {
                end_to_end(&[items.iter().fold(0, |len: usize, item| len.saturating_add(item.len()))], items.iter())
            }
            _ => primitives::ravel(self),
        }
    }
}

/// The items of an [`Array`], from [`Array::iter`].
#[derive(Clone, Debug)]
pub struct Iter<'a> {
    array: &'a Array,
    positions: Range<usize>,
}

impl Iterator for Iter<'_> {
    type Item = Array;

    fn next(&mut self) -> Option<Array> {
        self.nth(0)
    }

    fn nth(&mut self, skipped: usize) -> Option<Array> {
        self.positions.nth(skipped).map(|at| self.array.item(at))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl DoubleEndedIterator for Iter<'_> {
    fn next_back(&mut self) -> Option<Array> {
        self.positions.next_back().map(|at| self.array.item(at))
    }
}

impl ExactSizeIterator for Iter<'_> {}

impl<'a> IntoIterator for &'a Array {
    type Item = Array;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}
