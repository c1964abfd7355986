//! Cells that match just when their bytes do: rows of integers or characters, and vectors of them.

use super::Cells;
use crate::array::{Array, Bounds, Items, Kind, Nested, Store};
use crate::error::Result;
use crate::kernel::{memory, runs};
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Runs<'a> {
    Even { bytes: &'a [u8], width: usize, len: usize },
    Offsets { bytes: &'a [u8], offsets: &'a [i32], size: usize },
    Boxed(&'a [Array]),
}

impl<'a> Runs<'a> {
    /// The cells, the type of their items, and whether they are enclosed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of(cells: Cells<'a>) -> Option<(Self, Kind, bool)> {
        let (runs, kind) = match cells.array.items() {
            Items::Nested(_) if cells.size != 1 => return None,
            Items::Nested(Nested::List(list)) => {
                let (bytes, kind) = (list.values.items().bytes()?, list.values.kind());
                match list.bounds {
                    Bounds::Even { width, .. } => {
                        (Runs::Even { bytes, width: kind.bytes(width as usize), len: list.len() }, kind)
                    }
                    Bounds::Offsets(offsets) => (Runs::Offsets { bytes, offsets, size: kind.bytes(1) }, kind),
                }
            }
            Items::Nested(Nested::Boxed(items)) => {
                let kind = items.first()?.kind();
                items
                    .iter()
                    .all(|item| item.rank() == 1 && item.kind() == kind)
                    .then_some((Runs::Boxed(items), kind))?
            }
            _ if cells.array.is_simple_scalar() => return None,
            items => (
                Runs::Even { bytes: items.bytes()?, width: items.kind().bytes(cells.size), len: cells.count },
                items.kind(),
            ),
        };
        let is_exact = kind.is_char() || (Kind::I8..=Kind::I64).contains(&kind);
        is_exact.then_some((runs, kind, cells.array.is_nested()))
    }

    /// Both sides, if their items are of one type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pair(known: Cells<'a>, queries: Cells<'a>) -> Option<[Self; 2]> {
        let (own, kind, is_nested) = Runs::of(known)?;
        if known.is_same(queries) {
            return Some([own; 2]);
        }
        let (others, ..) = Runs::of(queries).filter(|other| (other.1, other.2) == (kind, is_nested))?;
        Some([own, others])
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Runs::Even { len, .. } => *len,
            Runs::Offsets { offsets, .. } => offsets.len() - 1,
            Runs::Boxed(items) => items.len(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get(&self, at: usize) -> (&'a [u8], Range<usize>) {
        match *self {
            Runs::Even { bytes, width, .. } => (bytes, at * width..(at + 1) * width),
            Runs::Offsets { bytes, offsets, size } => {
                let place = |at: usize| (offsets[at] - offsets[0]) as usize * size;
                (bytes, place(at)..place(at + 1))
            }
            Runs::Boxed(items) => {
                let bytes = items[at].memory().0;
                // With a room after them, a few bytes are read as one word.
                let room = items[at].compact().map(|compact| bytemuck::bytes_of(compact.side().room));
                (room.unwrap_or(bytes), 0..bytes.len())
            }
        }
    }

    #[inline]
    pub fn is_equal(&self, at: usize, other: &Runs<'_>, other_at: usize) -> bool {
        let ((own, own_run), (others, other_run)) = (self.get(at), other.get(other_at));
        runs::are_equal(own, own_run, others, other_run)
    }

    /// The cells themselves as keys, if each is as wide as a `T`.
    pub fn as_words<T: bytemuck::Pod>(&self) -> Option<&'a [T]> {
        match *self {
            Runs::Even { bytes, width, .. } if width == size_of::<T>() => bytemuck::try_cast_slice(bytes).ok(),
            _ => None,
        }
    }

    /// Negative keys are hashes, which different cells may share.
    pub fn keys(&self) -> Result<Vec<i64>> {
        let mut keys = memory::dirty(self.len())?;
        self.write_keys(&mut keys);
        Ok(keys)
    }

    pub fn write_keys(&self, out: &mut [i64]) {
        match *self {
            Runs::Even { bytes, width, .. } => runs::even_keys(bytes, width, out),
            Runs::Offsets { bytes, offsets, size } => runs::keys(bytes, offsets, size, out),
            Runs::Boxed(_) => {
                for (at, slot) in out.iter_mut().enumerate().take(self.len()) {
                    let (bytes, run) = self.get(at);
                    *slot = runs::key(bytes, run);
                }
            }
        }
    }
}

/// Both sides as lists of one type, if they are vectors of integers or characters that are not yet [`Runs`].
pub fn alike(known: Cells<'_>, queries: Cells<'_>) -> Result<Option<[Array; 2]>> {
    if known.size != 1 || !known.array.is_nested() || Runs::pair(known, queries).is_some() {
        return Ok(None);
    }
    let Some(own) = known.array.ravelled_list() else { return Ok(None) };
    let others = if known.is_same(queries) { Some(own.clone()) } else { queries.array.ravelled_list() };
    let Some(others) = others else { return Ok(None) };
    let kind_of = |side: &Array| side.as_list().map_or(Kind::Nested, |list| list.values.kind());
    let kind = kind_of(&own).join(kind_of(&others)).max(Kind::I8);
    if !kind.is_integer() && !kind.is_char() {
        return Ok(None);
    }
    let widened = |side: Array| match side.as_list().filter(|list| list.values.kind() != kind) {
        Some(list) => side.with_values(Array::vector(Store::converted(list.values.items(), kind)?)),
        None => Ok(side),
    };
    let lists = [widened(own)?, widened(others)?];
    let are_runs = Runs::pair(Cells::items_of(&lists[0]), Cells::items_of(&lists[1])).is_some();
    Ok(are_runs.then_some(lists))
}
