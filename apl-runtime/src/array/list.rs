//! The items of a nested array. Simple vectors of one type may lie end to end in one buffer, as a list.

use super::label::Form;
use super::{Array, Items, Kind, Repr, Store};
use crate::error::Result;
use crate::kernel::memory;
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Nested<'a> {
    Boxed(&'a [Array]),
    List(List<'a>),
}

impl<'a> Nested<'a> {
    #[inline]
    pub fn len(self) -> usize {
        match self {
            Nested::Boxed(items) => items.len(),
            Nested::List(list) => list.len(),
        }
    }

    #[inline]
    pub fn slice(self, range: Range<usize>) -> Self {
        match self {
            Nested::Boxed(items) => Nested::Boxed(&items[range]),
            Nested::List(list) => Nested::List(list.slice(range)),
        }
    }

    #[inline]
    pub fn get(self, index: usize) -> Array {
        match self {
            Nested::Boxed(items) => items[index].clone(),
            Nested::List(list) => list.get(index),
        }
    }

    /// The items of an item that is a vector, where they lie.
    #[inline]
    pub fn vector(self, index: usize) -> Option<Items<'a>> {
        match self {
            Nested::Boxed(items) => (items[index].rank() == 1).then(|| items[index].items()),
            Nested::List(list) => Some(list.values.items().slice(list.range(index))),
        }
    }
}

/// Where the vectors of a list start and end.
#[derive(Clone, Copy)]
pub enum Bounds<'a> {
    Even {
        width: u32,
        len: u32,
    },
    /// One more than there are vectors. Only their differences count.
    Offsets(&'a [i32]),
}

/// Vectors that lie end to end in `values`, from `start` on. A whole array's list covers all its values.
#[derive(Clone, Copy)]
pub struct List<'a> {
    pub values: &'a Array,
    pub bounds: Bounds<'a>,
    start: u32,
}

impl<'a> List<'a> {
    /// From the values, and the width or the offsets.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn of(parts: &'a [Array], len: usize) -> Self {
        let bounds = match parts[1].body() {
            Some(offsets) => Bounds::Offsets(offsets.slice()),
            None => Bounds::Even { width: parts[1].to_element::<i32>() as u32, len: len as u32 },
        };
        List { values: &parts[0], bounds, start: 0 }
    }

    /// Whether `len` vectors of `values` items in all can be a list. Complex items may each need a simpler type.
    #[inline]
    pub fn suits(kind: Kind, len: usize, values: usize) -> bool {
        !matches!(kind, Kind::Complex | Kind::Nested) && len > 0 && len.max(values) < i32::MAX as usize
    }

    #[inline]
    pub fn len(self) -> usize {
        match self.bounds {
            Bounds::Even { len, .. } => len as usize,
            Bounds::Offsets(offsets) => offsets.len() - 1,
        }
    }

    /// The length of each vector, if that is known to be the same.
    #[inline]
    pub fn width(self) -> Option<usize> {
        if let Bounds::Even { width, .. } = self.bounds { Some(width as usize) } else { None }
    }

    /// Where a vector starts among the values, or the last one ends.
    #[inline(always)]
    pub fn offset(self, index: usize) -> usize {
        self.start as usize
            + match self.bounds {
                Bounds::Even { width, .. } => index * width as usize,
                Bounds::Offsets(offsets) => (offsets[index] - offsets[0]) as usize,
            }
    }

    #[inline(always)]
    pub fn range(self, index: usize) -> Range<usize> {
        self.offset(index)..self.offset(index + 1)
    }

    /// The same bounds on other values.
    pub fn over(self, values: &'a Array) -> Self {
        List { values, ..self }
    }

    fn slice(self, range: Range<usize>) -> Self {
        let bounds = match self.bounds {
            Bounds::Even { width, .. } => Bounds::Even { width, len: range.len() as u32 },
            Bounds::Offsets(offsets) => Bounds::Offsets(&offsets[range.start..=range.end]),
        };
        List { values: self.values, bounds, start: self.offset(range.start) as u32 }
    }

    fn get(self, index: usize) -> Array {
        self.values.run(self.range(index))
    }

    /// Whether each vector is as long as its partner.
    pub fn is_cut_like(self, other: List<'_>) -> bool {
        match (self.bounds, other.bounds) {
            _ if self.len() != other.len() => false,
            (Bounds::Even { .. }, Bounds::Even { .. }) => self.width() == other.width(),
            (Bounds::Offsets(own), Bounds::Offsets(others)) if own[0] == others[0] => own == others,
            _ => (0..self.len()).all(|at| self.range(at).len() == other.range(at).len()),
        }
    }
}

impl Array {
    /// `bounds` is a width or a vector of 32-bit offsets, and the list [`List::suits`].
    pub(crate) fn list(shape: &[usize], values: Array, bounds: Array) -> Array {
        debug_assert!(values.rank() == 1 && List::suits(values.kind(), shape.iter().product(), values.len()));
        debug_assert!(bounds.rank() == 0 || bounds.kind() == Kind::I32);
        let mut store = Store::small_nest_of([values, bounds]);
        store.label_mut().form = Form::List;
        store.label_mut().len = shape.iter().product();
        store.set_shape(shape);
        Array(Repr::Heap(store.share()))
    }

    /// The vectors of `width` items that this array's items make, in a frame that is not empty.
    pub(crate) fn cut_evenly(&self, frame: &[usize], width: usize) -> Result<Array> {
        if frame.is_empty() || !List::suits(self.kind(), frame.iter().product(), self.len()) {
            return Array::from_fn(frame, |at| self.part(at * width, &[width]));
        }
        Ok(Array::list(frame, self.reshaped(&[self.len()])?, Array::int(width as i64)))
    }

    /// The same, which reuses this array if it can.
    #[inline]
    pub(crate) fn into_even_list(self, frame: &[usize], width: usize) -> Result<Array> {
        if frame.is_empty() || !List::suits(self.kind(), frame.iter().product(), self.len()) {
            return self.cut_evenly(frame, width);
        }
        let len = self.len();
        Ok(Array::list(frame, self.into_shape(&[len])?, Array::int(width as i64)))
    }

    /// The same between offsets, which span this array's length.
    pub(crate) fn cut_at(&self, frame: &[usize], offsets: Array) -> Result<Array> {
        if List::suits(self.kind(), offsets.len() - 1, self.len()) {
            return Ok(Array::list(frame, self.reshaped(&[self.len()])?, offsets));
        }
        let offsets = offsets.cast::<i32>()?;
        Array::from_fn(frame, |at| {
            self.part((offsets[at] - offsets[0]) as usize, &[(offsets[at + 1] - offsets[at]) as usize])
        })
    }

    #[inline]
    pub(crate) fn as_list(&self) -> Option<List<'_>> {
        let body = self.body().filter(|body| body.label().form == Form::List)?;
        Some(List::of(body.items(), body.label().len))
    }

    fn bounds(&self) -> Array {
        self.body().map_or(Array::int(0), |body| body.items()[1].clone())
    }

    /// This list, with other values in the same places.
    pub(crate) fn with_values(&self, values: Array) -> Result<Array> {
        match self.bounds() {
            width if width.rank() == 0 => values.into_even_list(self.shape(), width.to_element::<i64>() as usize),
            offsets if List::suits(values.kind(), 1, 0) => Ok(Array::list(self.shape(), values, offsets)),
            _ => {
                let range = |at: usize| self.as_list().map_or(0..0, |list| list.range(at));
                Array::from_fn(self.shape(), |at| values.part(range(at).start, &[range(at).len()]))
            }
        }
    }

    /// These vectors of a list, in a shape that they fill.
    pub(super) fn sublist(&self, list: List<'_>, range: Range<usize>, shape: &[usize]) -> Array {
        let bounds = self.bounds();
        let bounds = if bounds.rank() == 0 { bounds } else { bounds.run(range.start..range.end + 1) };
        Array::list(shape, list.values.run(list.offset(range.start)..list.offset(range.end)), bounds)
    }

    /// Asks the budget for taking `count` items out of this array, as each vector of a list then needs a block.
    #[inline]
    pub(crate) fn admit_items(&self, count: usize) -> Result<()> {
        Ok(if self.as_list().is_some() {
            memory::admit::<[u8; crate::kernel::heap::SMALLEST_BLOCK]>(count)
        } else {
            Ok(())
        }?)
    }
}
