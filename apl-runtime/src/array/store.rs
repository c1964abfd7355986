//! The items of an array that is being made or changed. A store widens its type as items are added.

use super::label::Label;
use super::{Array, Element, Items, Kind, Nested, Num, by_kind};
use crate::kernel::bits::{BitVec, BitWriter};
use crate::kernel::buffer::{ROOM, Unique};
use crate::kernel::copy;
use crate::kernel::memory::{self, Allocated};
use crate::kernel::number::Real;
use std::ops::Range;

pub type Store = Unique<Array>;

impl<T: Element> From<Vec<T>> for Store {
    #[inline]
    fn from(items: Vec<T>) -> Self {
        let few = Store::of_few(T::KIND, items.len(), bytemuck::cast_slice(&items));
        few.unwrap_or_else(|| Store::from_vec(Label::vector(T::KIND, items.len()), items))
    }
}

impl From<BitVec> for Store {
    fn from(bits: BitVec) -> Self {
        let (len, words) = (bits.as_bits().len(), bits.into_words());
        let few = Store::of_few(Kind::Bits, len, bytemuck::cast_slice(&words));
        few.unwrap_or_else(|| Store::from_vec(Label::vector(Kind::Bits, len), words))
    }
}

impl From<Vec<Array>> for Store {
    fn from(items: Vec<Array>) -> Self {
        Store::from_items(Label::vector(Kind::Nested, items.len()), items)
    }
}

impl Default for Store {
    fn default() -> Self {
        Store::small(Kind::Bits, 0)
    }
}

impl Store {
    /// `len` items of a flat `kind` and arbitrary value, for a kernel to overwrite.
    #[inline(never)]
    pub(crate) fn dirty(kind: Kind, len: usize) -> Allocated<Self> {
        match kind.bytes(len) {
            bytes @ ..=ROOM => Ok(Store::compact(|| Label::vector(kind, len), bytes)),
            bytes => Store::dirty_beyond_room(kind, len, bytes),
        }
    }

    #[inline(never)]
    fn dirty_beyond_room(kind: Kind, len: usize, bytes: usize) -> Allocated<Self> {
        Store::with_bytes(Label::vector(kind, len), bytes, kind.size())
    }

    /// `len` flat items that are not bits, from a kernel that has the rest of a room to spare, or else `slack` items.
    #[inline]
    pub(crate) fn with_slack(kind: Kind, len: usize, slack: usize, write: impl FnOnce(&mut [u8])) -> Allocated<Self> {
        let size = len * kind.size();
        let mut store =
            Store::dirty(kind, if size <= ROOM { ROOM >> kind.size().trailing_zeros() } else { len + slack })?;
        write(store.slots());
        store.keep_bytes(0..size);
        store.label_mut().len = len;
        store.set_shape(&[len]);
        Ok(store)
    }

    /// [`Self::dirty`] for a few items, which no budget refuses.
    #[inline(never)]
    pub(crate) fn small(kind: Kind, len: usize) -> Self {
        #[inline(never)]
        fn beyond_room(kind: Kind, len: usize, bytes: usize) -> Store {
            Store::with_few_bytes(Label::vector(kind, len), bytes)
        }
        match kind.bytes(len) {
            bytes @ ..=ROOM => Store::compact(|| Label::vector(kind, len), bytes),
            bytes => beyond_room(kind, len, bytes),
        }
    }

    /// A compact copy of the memory of `len` items, if it fits.
    #[inline(never)]
    pub(super) fn of_few(kind: Kind, len: usize, bytes: &[u8]) -> Option<Self> {
        let mut store = (bytes.len() <= ROOM).then(|| Store::compact(|| Label::vector(kind, len), bytes.len()))?;
        copy::few_bytes(bytes, &mut bytemuck::cast_slice_mut(store.room_mut())[..bytes.len()]);
        Some(store)
    }

    /// Room for a few arrays.
    #[inline(never)]
    pub(crate) fn small_nest(count: usize) -> Self {
        Store::in_block(Label::vector(Kind::Nested, 0), Kind::Nested.bytes(count), true)
    }

    #[inline(never)]
    pub(crate) fn with_capacity(kind: Kind, count: usize) -> Allocated<Self> {
        Store::with_room(Label::vector(kind, 0), kind.bytes(count), kind.size(), kind == Kind::Nested)
    }

    /// A copy of `items` in a `kind` that holds them.
    pub(crate) fn converted(items: Items<'_>, kind: Kind) -> Allocated<Self> {
        if kind == Kind::Nested {
            let mut store = Store::with_capacity(kind, items.len())?;
            store.extend(items)?;
            return Ok(store);
        }
        let mut store = Store::dirty(kind, items.len())?;
        items.write_at(kind, 0, store.slots());
        Ok(store)
    }

    #[inline]
    pub(crate) fn copy_of(items: Items<'_>) -> Allocated<Self> {
        Store::converted(items, items.kind())
    }

    /// Integers in the narrowest type that holds them.
    pub(crate) fn narrowest<T: Real + Element>(integers: Vec<T>) -> Allocated<Self> {
        let items = T::view(&integers);
        let (least, greatest) = items.range().filter(|_| items.len() > 0).unwrap_or_default();
        match Kind::of_range(least, greatest) {
            kind if kind >= T::KIND => Ok(integers.into()),
            Kind::Bits => Ok(BitVec::from_fn(integers.len(), |at| integers[at].to_i64() == 1)?.into()),
            kind => Store::converted(items, kind),
        }
    }

    #[inline(never)]
    pub(crate) fn items(&self) -> Items<'_> {
        self.read().all()
    }

    #[inline(always)]
    pub(crate) fn kind(&self) -> Kind {
        self.read().label().kind
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.read().label().len
    }

    #[inline(always)]
    pub(crate) fn shape(&self) -> &[usize] {
        self.read().label().shape()
    }

    #[inline(always)]
    pub(crate) fn set_shape(&mut self, shape: &[usize]) {
        self.label_mut().set_shape(shape);
    }

    /// Lengthens the first axis.
    #[inline]
    pub(crate) fn add_cells(&mut self, cells: usize) {
        match *self.shape() {
            [length] => self.set_shape(&[length + cells]),
            _ => self.set_shape(&super::with_length(self.shape(), 0, self.shape()[0] + cells)),
        }
    }

    /// The memory of flat items, as their own type, as bytes, or for bits as words.
    #[inline(always)]
    pub(crate) fn slots<T: bytemuck::Pod>(&mut self) -> &mut [T] {
        self.slice_mut()
    }

    #[inline]
    pub(crate) fn bit_writer(&mut self, start: usize) -> BitWriter<'_> {
        let at = self.bit_offset() + start;
        BitWriter::new(self.slots(), at)
    }

    #[inline(always)]
    pub(crate) fn bit_offset(&self) -> usize {
        self.read().label().bit_offset.into()
    }

    /// The free bytes that `more` items need after the last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bytes_for(&self, more: usize) -> usize {
        match self.kind() {
            Kind::Bits => {
                let end = self.bit_offset() + self.len();
                Kind::Bits.bytes(end.saturating_add(more)) - Kind::Bits.bytes(end)
            }
            kind => kind.bytes(more),
        }
    }

    /// Makes room for `more` items after the last, with amortised growth.
    #[inline]
    pub(crate) fn reserve(&mut self, more: usize) -> Allocated<()> {
        let needed = self.bytes_for(more);
        if needed <= self.room().1 { Ok(()) } else { self.regrow(0, needed) }
    }

    /// Moves to memory with at least this much room at each end, and to spare at an end that asks for any.
    #[inline(never)]
    fn regrow(&mut self, front: usize, back: usize) -> Allocated<()> {
        let kind = self.kind();
        let size = kind.bytes(self.bit_offset() + self.len());
        let attempt = |spare: usize| {
            let extent = |needed: usize, own: usize| if needed > 0 { needed.max(spare) } else { own.min(spare) };
            let gap = extent(front, self.room().0).min(usize::MAX / 2).next_multiple_of(16);
            let bytes = gap.saturating_add(size).saturating_add(extent(back, self.room().1)).min(usize::MAX / 2);
            let slots = bytes.next_multiple_of(16) / kind.size();
            Ok((Store::with_capacity(kind, if kind == Kind::Bits { slots.saturating_mul(64) } else { slots })?, gap))
        };
        let (larger, gap) = attempt(size.max(32)).or_else(|_: memory::NoRoom| attempt(size / 16))?;
        self.move_to(larger, gap);
        Ok(())
    }

    /// Takes in `more` flat items of arbitrary value, for which there is room. Returns where they start.
    #[inline]
    pub(crate) fn lengthen(&mut self, more: usize) -> usize {
        let start = self.len();
        self.widen(0, self.bytes_for(more));
        self.label_mut().len = start + more;
        start
    }

    /// Appends to a store of arrays that has room.
    #[inline(always)]
    pub(crate) fn put(&mut self, item: Array) {
        self.push_item(item);
        self.label_mut().len += 1;
    }

    /// The same for that many.
    #[inline]
    pub(crate) fn put_each(&mut self, count: usize, item: impl FnMut(usize) -> Array) {
        self.push_items(count, item);
        self.label_mut().len += count;
    }

    /// Changes the type so that it also holds `kind`. An empty store simply becomes that kind.
    #[inline]
    pub(crate) fn admit(&mut self, kind: Kind) -> Allocated<()> {
        let own = self.kind();
        if own == kind || own.join(kind) == own { Ok(()) } else { self.retype(kind) }
    }

    fn retype(&mut self, kind: Kind) -> Allocated<()> {
        let kind = if self.len() == 0 { kind } else { self.kind().join(kind) };
        let spare = self.room().1.saturating_mul(8) / self.kind().width();
        // The slack of a small block would be a great many wider items.
        let spare = if self.kind() == Kind::Bits && spare < 1024 { spare.min(16) } else { spare };
        let mut wider = Store::with_capacity(kind, self.len() + spare)?;
        wider.extend(self.items())?;
        wider.set_shape(self.shape());
        *self = wider;
        Ok(())
    }

    #[inline]
    pub(crate) fn push(&mut self, item: Array) -> Allocated<()> {
        self.admit(item.kind_as_item())?;
        self.reserve(1)?;
        if self.kind() == Kind::Nested {
            self.put(item);
        } else {
            let at = self.lengthen(1);
            self.overwrite(at, item);
        }
        Ok(())
    }

    /// Appends `count` copies of an item.
    pub(crate) fn repeat(&mut self, item: &Array, count: usize) -> Allocated<()> {
        if count == 0 {
            return Ok(());
        }
        self.admit(item.kind_as_item())?;
        self.reserve(count)?;
        if self.kind() == Kind::Nested {
            self.put_each(count, |_| item.clone());
        } else {
            let start = self.lengthen(count);
            self.fill_from(start, item);
        }
        Ok(())
    }

    /// Makes every flat item from `start` on a copy of one that the type holds.
    pub(crate) fn fill_from(&mut self, start: usize, item: &Array) {
        let count = self.len() - start;
        by_kind!(self.kind(),
            reals(T) => copy::fill(item.to_element::<T>(), &mut self.slots()[start..]),
            Kind::Latin => copy::fill(item.to_element::<i8>(), &mut self.slots()[start..]),
            Kind::Chars => copy::fill(item.to_element::<i32>(), &mut self.slots()[start..]),
            Kind::Complex => self.slots()[start..].fill(item.as_complex().unwrap_or_default()),
            Kind::Bits | Kind::Nested => {
                let mut out = self.bit_writer(start);
                out.repeat(item.to_element::<i8>() == 1, count);
                out.finish();
            }
        );
    }

    /// Replaces one item.
    #[inline]
    pub(crate) fn set(&mut self, index: usize, item: Array) -> Allocated<()> {
        self.admit(item.kind_as_item())?;
        self.overwrite(index, item);
        Ok(())
    }

    /// The same with an item that the type holds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn overwrite(&mut self, index: usize, item: Array) {
        by_kind!(self.kind(),
            reals(T) => self.slots::<T>()[index] = item.to_element(),
            Kind::Latin => self.slots::<i8>()[index] = item.to_element(),
            Kind::Chars => self.slots::<i32>()[index] = item.to_element(),
            Kind::Complex => self.slots()[index] = item.as_complex().unwrap_or_default(),
            Kind::Nested => self.items_mut()[index] = item,
            Kind::Bits => {
                let at = self.bit_offset() + index;
                let word = &mut self.slots::<u64>()[at / 64];
                *word = *word & !(1 << (at % 64)) | u64::from(item.as_number() == Some(Num::Int(1))) << (at % 64);
            }
        );
    }

    pub(crate) fn extend(&mut self, more: Items<'_>) -> Allocated<()> {
        if more.len() == 0 {
            return Ok(());
        }
        self.admit(more.kind())?;
        self.reserve(more.len())?;
        if let Items::Nested(Nested::List(_)) = more {
            memory::admit::<[u8; crate::kernel::heap::SMALLEST_BLOCK]>(more.len())?;
        }
        match self.kind() {
            Kind::Nested => match more {
                Items::Nested(Nested::Boxed(items)) => self.put_each(items.len(), |at| items[at].clone()),
                _ => self.put_each(more.len(), |at| more.get(at)),
            },
            kind => {
                let at = self.lengthen(more.len()) + self.bit_offset();
                more.write_at(kind, at, self.slots());
            }
        }
        Ok(())
    }

    /// Appends an array's items. A simple scalar widens the store only as far as its value needs.
    #[inline]
    pub(crate) fn append(&mut self, array: &Array) -> Allocated<()> {
        if array.is_simple_scalar() { self.push(array.clone()) } else { self.extend(array.items()) }
    }

    /// Puts an array's items before the first. The store does not hold bits.
    pub(crate) fn prepend(&mut self, array: &Array) -> Allocated<()> {
        self.admit(array.kind())?;
        let (kind, more) = (self.kind(), array.items());
        if kind.bytes(more.len()) > self.room().0 {
            self.regrow(kind.bytes(more.len()), 0)?;
        }
        if kind == Kind::Nested {
            more.iter().rev().for_each(|item| self.push_item_front(item));
        } else {
            self.widen(kind.bytes(more.len()), 0);
            more.write_at(kind, 0, self.slots());
        }
        self.label_mut().len += more.len();
        Ok(())
    }

    /// Keeps only these items.
    #[inline]
    pub(crate) fn keep(&mut self, range: Range<usize>) {
        match self.kind() {
            Kind::Nested => self.keep_items(range.clone()),
            Kind::Bits => {
                let (start, end) = (self.bit_offset() + range.start, self.bit_offset() + range.end);
                self.keep_bytes(start / 64 * 8..Kind::Bits.bytes(end));
                self.label_mut().bit_offset = (start % 64) as u8;
                if start > 0 {
                    self.loosen();
                }
            }
            kind => self.keep_bytes(kind.bytes(range.start)..kind.bytes(range.end)),
        }
        self.label_mut().len = range.len();
    }
}
