//! Lays short simple vectors end to end, as a list.

use super::{Array, Items, Kind, Nested, Store};
use crate::error::Result;

/// Beyond this many bytes, a vector is shared and not copied.
pub const WORTH_SHARING: usize = 128;
/// Fewer vectors do as well with a block each.
const FEWEST: usize = 16;

pub struct Lister {
    values: Store,
    /// One for each vector that is to come, after a 0.
    offsets: Store,
    done: usize,
}

fn is_short_vector(item: &Array) -> bool {
    let kind = item.kind();
    item.rank() == 1 && !matches!(kind, Kind::Complex | Kind::Nested) && kind.bytes(item.len()) <= WORTH_SHARING
}

/// Whether one type holds two runs of items with no change that could show. Each is a type and a length.
#[inline]
fn are_alike((own, len): (Kind, usize), (other, other_len): (Kind, usize)) -> bool {
    own == other
        || own.is_char() && other.is_char()
        || own.is_integer() && other.is_integer()
        || own.is_real() && other.is_real() && len.min(other_len) == 0
}

impl Lister {
    /// For so many vectors, if they are not few and a list suits the first. That is yet to be added.
    pub fn starting_with(first: &Array, len: usize) -> Result<Option<Self>> {
        if len < FEWEST { Ok(None) } else { Lister::for_any_count(first, len) }
    }

    fn for_any_count(first: &Array, len: usize) -> Result<Option<Self>> {
        if len >= i32::MAX as usize / (8 * WORTH_SHARING) || !is_short_vector(first) {
            return Ok(None);
        }
        let mut offsets = Store::dirty(Kind::I32, len + 1)?;
        offsets.slots::<i32>()[0] = 0;
        Ok(Some(Lister { values: Store::small(first.kind(), 0), offsets, done: 0 }))
    }

    /// The items of all the arrays, which fill the shape, if they are not few and one list suits them.
    pub fn of_all(shape: &[usize], parts: &mut dyn Iterator<Item = &Array>) -> Result<Option<Array>> {
        let mut parts = parts.filter(|part| !part.is_empty()).peekable();
        let Some(first) = parts.peek() else { return Ok(None) };
        let Some(mut lister) = Lister::starting_with(&first.item(0), shape.iter().product())? else { return Ok(None) };
        for part in parts {
            if !lister.add_all(part)? {
                return Ok(None);
            }
        }
        Ok(Some(lister.finish(shape)))
    }

    /// Says whether the list could take it.
    #[inline]
    pub fn add(&mut self, item: &Array) -> Result<bool> {
        if !is_short_vector(item) || !self.append(item)? {
            return Ok(false);
        }
        self.end_at(self.values.len());
        Ok(true)
    }

    /// The same for each item of an array. After `false`, the list is of no more use.
    fn add_all(&mut self, array: &Array) -> Result<bool> {
        match array.items() {
            Items::Nested(Nested::Boxed(items)) => {
                for item in items {
                    if !self.add(item)? {
                        return Ok(false);
                    }
                }
            }
            Items::Nested(Nested::List(list)) => {
                let start = self.values.len();
                if list.values.kind().bytes(list.values.len()) > WORTH_SHARING * list.len()
                    || !self.append(list.values)?
                {
                    return Ok(false);
                }
                (1..=list.len()).for_each(|at| self.end_at(start + list.offset(at)));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    #[inline(always)]
    fn append(&mut self, values: &Array) -> Result<bool> {
        if !are_alike((self.values.kind(), self.values.len()), (values.kind(), values.len())) {
            return Ok(false);
        }
        if !values.is_empty() {
            if self.values.len() == 0 {
                self.values = Store::small(values.kind(), 0);
            }
            self.values.admit(values.kind())?;
            self.values.reserve(values.len())?;
            let start = self.values.lengthen(values.len());
            values.write_at(self.values.kind(), start, self.values.slots());
        }
        Ok(true)
    }

    #[inline(always)]
    fn end_at(&mut self, offset: usize) {
        self.done += 1;
        self.offsets.slots::<i32>()[self.done] = offset as i32;
    }

    /// Writes each vector so far as an array of its own.
    pub fn write_apart(mut self, slots: &mut [Array]) -> Result<()> {
        crate::kernel::memory::admit::<[u8; crate::kernel::heap::SMALLEST_BLOCK]>(self.done)?;
        let values = Array::vector(self.values);
        let offsets = &self.offsets.slots::<i32>()[..=self.done];
        for (slot, ends) in slots.iter_mut().zip(offsets.windows(2)) {
            *slot = values.run(ends[0] as usize..ends[1] as usize);
        }
        Ok(())
    }

    /// All the vectors have come, and fill the shape.
    pub fn finish(mut self, shape: &[usize]) -> Array {
        let offsets = self.offsets.slots::<i32>();
        let width = offsets[1];
        let is_even = offsets.windows(2).all(|ends| ends[1] - ends[0] == width);
        let bounds = if is_even { Array::int(width.into()) } else { Array::vector(self.offsets) };
        Array::list(shape, Array::vector(self.values), bounds)
    }
}

impl Array {
    /// The same array as a list, if it has many items in blocks of their own that could be one.
    pub(crate) fn listed(&self) -> Option<Array> {
        if self.len() < FEWEST { None } else { self.listed_in(self.shape()) }
    }

    /// The items as a vector that is a list, however few they are. It pays where they meet many others.
    pub(crate) fn ravelled_list(&self) -> Option<Array> {
        if self.as_list().is_some() { self.reshaped(&[self.len()]).ok() } else { self.listed_in(&[self.len()]) }
    }

    fn listed_in(&self, shape: &[usize]) -> Option<Array> {
        let items = self.boxed_items().filter(|items| items.last().is_some_and(is_short_vector))?;
        let mut lister = Lister::for_any_count(&items[0], items.len()).ok()??;
        let has_all = lister.add_all(self).ok()?;
        has_all.then(|| lister.finish(shape))
    }
}
