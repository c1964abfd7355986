//! Owned, typed items. A store widens its type as items are added.

use super::items::{Element, Items, Kind, by_kind, typed};
use super::{Array, Repr};
use crate::kernel::bits::BitVec;
use crate::kernel::memory::{self, Allocated};
use crate::kernel::number::Real;
use num_complex::Complex64;

pub enum Store {
    Bits(BitVec),
    I8(Vec<i8>),
    I16(Vec<i16>),
    I32(Vec<i32>),
    I64(Vec<i64>),
    F64(Vec<f64>),
    Complex(Vec<Complex64>),
    Latin(Vec<u8>),
    Chars(Vec<u32>),
    Nested(Vec<Array>),
}

impl<T: Element> From<Vec<T>> for Store {
    #[inline]
    fn from(items: Vec<T>) -> Self {
        T::store(items)
    }
}

impl From<BitVec> for Store {
    fn from(bits: BitVec) -> Self {
        Store::Bits(bits)
    }
}

impl From<Vec<Array>> for Store {
    fn from(items: Vec<Array>) -> Self {
        Store::Nested(items)
    }
}

impl Default for Store {
    fn default() -> Self {
        Store::Bits(BitVec::default())
    }
}

impl Store {
    pub fn with_capacity(kind: Kind, count: usize) -> Allocated<Self> {
        Ok(by_kind!(kind,
            elements(T) => memory::with_capacity::<T>(count)?.into(),
            Kind::Bits => BitVec::with_capacity(count)?.into(),
            Kind::Nested => Store::Nested(memory::with_capacity(count)?),
        ))
    }

    /// `count` items of a flat `kind`, whose bytes `write` fills in. Bits come in whole words.
    pub fn written<E: From<memory::NoRoom>>(
        kind: Kind,
        count: usize,
        write: &mut dyn FnMut(&mut [u8]) -> Result<(), E>,
    ) -> Result<Self, E> {
        by_kind!(kind,
            elements(T) => {
                let mut items = memory::dirty::<T>(count)?;
                write(bytemuck::cast_slice_mut(&mut items))?;
                Ok(items.into())
            },
            Kind::Bits | Kind::Nested => {
                let mut words = memory::dirty::<u64>(count.div_ceil(64))?;
                write(bytemuck::cast_slice_mut(&mut words))?;
                Ok(BitVec::from_words(words, count).into())
            }
        )
    }

    /// A copy of `items` in a `kind` that holds them.
    pub fn converted(items: Items<'_>, kind: Kind) -> Allocated<Self> {
        let mut store = Store::with_capacity(kind, items.len())?;
        store.extend(items)?;
        Ok(store)
    }

    #[inline]
    pub fn copy_of(items: Items<'_>) -> Allocated<Self> {
        fn flat<T: Element>(items: &[T]) -> Allocated<Store> {
            let mut copy = memory::with_capacity(items.len())?;
            copy.extend_from_slice(items);
            Ok(copy.into())
        }
        typed!(Items, items, elements(items) => flat(items), _ => Store::converted(items, items.kind()))
    }

    /// Integers in the narrowest type that holds them.
    pub fn narrowest<T: Real + Element>(integers: Vec<T>) -> Allocated<Self> {
        let items = T::view(&integers);
        let (least, greatest) = items.range().filter(|_| items.len() > 0).unwrap_or_default();
        match Kind::of_range(least, greatest) {
            kind if kind >= T::KIND => Ok(integers.into()),
            Kind::Bits => Ok(BitVec::from_fn(integers.len(), |at| integers[at].to_i64() == 1)?.into()),
            kind => Store::written(kind, items.len(), &mut |bytes| {
                items.write_as(kind, bytes);
                Ok(())
            }),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn items(&self) -> Items<'_> {
        typed!(Store, self,
            elements(items) => Element::view(&items[..]),
            Store::Bits(bits) => Items::Bits(bits.as_bits()),
            Store::Nested(items) => Items::Nested(items),
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn kind(&self) -> Kind {
        self.items().kind()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn len(&self) -> usize {
        self.items().len()
    }

    #[inline]
    fn capacity(&self) -> usize {
        typed!(Store, self, elements(items) => items.capacity(), Store::Bits(bits) => bits.capacity(), Store::Nested(items) => items.capacity())
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.capacity().saturating_mul(self.kind().width()) / 8
    }

    /// Changes the type so that it also holds `kind`. An empty store simply becomes that kind.
    #[inline]
    pub fn admit(&mut self, kind: Kind) -> Allocated<()> {
        let own = self.kind();
        if own == kind || own.join(kind) == own { Ok(()) } else { self.widen(kind) }
    }

    fn widen(&mut self, kind: Kind) -> Allocated<()> {
        let kind = if self.len() == 0 { kind } else { self.kind().join(kind) };
        let mut wider = Store::with_capacity(kind, self.capacity())?;
        wider.extend(self.items())?;
        *self = wider;
        Ok(())
    }

    #[inline(always)]
    pub fn push(&mut self, item: Array) -> Allocated<()> {
        match (&mut *self, &item.0) {
            (Store::F64(items), Repr::Float(value)) => memory::push(items, *value),
            (Store::I8(items), &Repr::Int(value)) if let Ok(value) = value.try_into() => memory::push(items, value),
            (Store::I16(items), &Repr::Int(value)) if let Ok(value) = value.try_into() => memory::push(items, value),
            (Store::I32(items), &Repr::Int(value)) if let Ok(value) = value.try_into() => memory::push(items, value),
            (Store::I64(items), &Repr::Int(value)) => memory::push(items, value),
            (Store::Bits(bits), &Repr::Int(bit @ (0 | 1))) => bits.reserve(1).map(|()| bits.push_word(bit as u64, 1)),
            (Store::Nested(items), _) => memory::push(items, item),
            _ => self.repeat(&item, 1),
        }
    }

    /// Appends `count` copies of an item.
    pub fn repeat(&mut self, item: &Array, count: usize) -> Allocated<()> {
        #[inline]
        fn grow<T: Clone>(items: &mut Vec<T>, item: T, count: usize) -> Allocated<()> {
            memory::reserve(items, count)?;
            items.resize(items.len() + count, item);
            Ok(())
        }
        if count == 0 {
            return Ok(());
        }
        self.admit(item.kind_as_item())?;
        typed!(Store, self,
            reals(items) => grow(items, item.to_element(), count),
            Store::Bits(bits) => bits.reserve(count).map(|()| bits.repeat(item.to_element::<i8>() == 1, count)),
            Store::Complex(items) => grow(items, item.as_complex().unwrap_or_default(), count),
            Store::Latin(items) => grow(items, item.to_element::<i32>() as u8, count),
            Store::Chars(items) => grow(items, item.to_element::<i32>() as u32, count),
            Store::Nested(items) => grow(items, item.clone(), count),
        )
    }

    /// Replaces one item.
    pub fn set(&mut self, index: usize, item: Array) -> Allocated<()> {
        self.admit(item.kind_as_item())?;
        typed!(Store, self,
            reals(items) => items[index] = item.to_element(),
            Store::Bits(bits) => bits.set(index, item.to_element::<i8>() == 1),
            Store::Complex(items) => items[index] = item.as_complex().unwrap_or_default(),
            Store::Latin(items) => items[index] = item.to_element::<i32>() as u8,
            Store::Chars(items) => items[index] = item.to_element::<i32>() as u32,
            Store::Nested(items) => items[index] = item,
        );
        Ok(())
    }

    pub fn extend(&mut self, more: Items<'_>) -> Allocated<()> {
        fn extend_flat<T: Element>(items: &mut Vec<T>, more: Items<'_>) -> Allocated<()> {
            memory::reserve(items, more.len())?;
            if let Some(same) = T::slice_of(more) {
                items.extend_from_slice(same);
            } else {
                let start = items.len();
                items.resize(start + more.len(), T::zeroed());
                more.write_as(T::KIND, bytemuck::cast_slice_mut(&mut items[start..]));
            }
            Ok(())
        }
        if more.len() == 0 {
            return Ok(());
        }
        self.admit(more.kind())?;
        typed!(Store, self,
            elements(items) => extend_flat(items, more),
            Store::Bits(bits) => bits.reserve(more.len()).map(|()| {
                if let Items::Bits(more) = more {
                    bits.extend(more);
                }
            }),
            Store::Nested(items) => memory::reserve(items, more.len()).map(|()| items.extend(more.iter())),
        )
    }

    /// Appends an array's items. A simple scalar widens the store only as far as its value needs.
    #[inline]
    pub fn append(&mut self, array: &Array) -> Allocated<()> {
        if array.is_simple_scalar() { self.repeat(array, 1) } else { self.extend(array.items()) }
    }
}
