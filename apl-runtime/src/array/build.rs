//! Makes arrays in their one normal form, shares their storage, and knows their fill items.

use super::label::{Form, Label};
use super::{Array, Element, Filling, Items, Kind, Nested, Repr, Store, by_kind, count, is_same_shape};
use crate::context::limits::{Budget, recurse, within_budget};
use crate::error::Result;
use crate::kernel::bits::Bits;
use crate::kernel::buffer::{Buffer, ROOM};
use crate::kernel::number::Real;
use std::borrow::Cow;
use std::ops::Range;

/// The narrower kind that these items must be stored as, if any.
#[inline]
pub(super) fn simpler_kind(items: Items<'_>) -> Option<Kind> {
    match items {
        Items::Nested(Nested::Boxed([])) => Some(Kind::Bits),
        Items::Nested(Nested::Boxed([first, rest @ ..])) => {
            let flat = |kind: Kind| (kind != Kind::Nested).then_some(kind);
            rest.iter().rev().try_fold(flat(first.kind_as_item())?, |kind, item| flat(kind.join(item.kind_as_item())))
        }
        Items::Complex(items) if items.iter().all(|item| item.im == 0.0) => Some(Kind::F64),
        _ => None,
    }
}

impl Store {
    #[inline(never)]
    fn dirty_in_shape(kind: Kind, shape: &[usize]) -> Result<Self> {
        let mut store = Store::dirty(kind, count(shape)?)?;
        store.set_shape(shape);
        Ok(store)
    }

    /// Overwrites every item with a scalar that the type holds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_scalars(&mut self, items: &[Array]) {
        by_kind!(self.kind(),
            reals(T) => self.slots::<T>().iter_mut().zip(items).for_each(|(slot, item)| *slot = item.to_element()),
            _ => items.iter().enumerate().for_each(|(at, item)| self.overwrite(at, item.clone())),
        );
    }

    /// Gives it the simplest type that its items allow.
    #[inline(never)]
    pub(super) fn simplify(&mut self) {
        let Some(kind) = simpler_kind(self.items()) else { return };
        // This allocates less than it frees, so it does not ask the budget.
        let _budget = Budget::lifted();
        let Ok(mut simpler) = Store::dirty(kind, self.len()) else { return };
        match self.items() {
            Items::Nested(Nested::Boxed(items)) => simpler.write_scalars(items),
            items => items.iter().enumerate().for_each(|(at, item)| simpler.overwrite(at, item)),
        }
        simpler.set_shape(self.shape());
        *self = simpler;
    }
}

impl Array {
    /// `store` has as many items as `shape` says, and [`count`] has passed the shape.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(shape: &[usize], store: impl Into<Store>) -> Array {
        let mut store: Store = store.into();
        debug_assert_eq!(count(shape).ok(), Some(store.len()));
        store.set_shape(shape);
        Array::finished(store)
    }

    /// `store` has its shape.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finished(store: Store) -> Array {
        if store.read().label().rank == 0 || matches!(store.kind(), Kind::Nested | Kind::Complex) {
            return Array::normalized(store);
        }
        Array(Repr::Heap(store.share()))
    }

    #[inline(never)]
    pub(super) fn normalized(mut store: Store) -> Array {
        let starts_with_array = |items: &[Array]| items.first().is_some_and(|first| !first.is_simple_scalar());
        if store.kind() == Kind::Nested && starts_with_array(store.read().items()) {
            return Array(Repr::Heap(store.share()));
        }
        store.simplify();
        match store.shape() {
            [] if store.kind() != Kind::Nested => store.items().get(0),
            _ => Array(Repr::Heap(store.share())),
        }
    }

    #[inline]
    pub(crate) fn vector(store: impl Into<Store>) -> Array {
        let store = store.into();
        Array::new(&[store.len()], store)
    }

    #[inline]
    pub(super) fn empty_vector(kind: Kind) -> Array {
        Array(Repr::Heap(Store::small(kind, 0).share()))
    }

    /// An array of `len` items of a flat `kind`, whose bytes `write` fills in. Bits come in whole words.
    #[inline]
    pub(crate) fn written(shape: &[usize], kind: Kind, len: usize, write: impl FnOnce(&mut [u8])) -> Result<Array> {
        let mut store = Store::dirty(kind, len)?;
        write(store.slots());
        Ok(Array::new(shape, store))
    }

    /// The same for a type that is known.
    #[inline]
    pub(crate) fn filled<T: Element>(shape: &[usize], write: impl FnOnce(&mut [T])) -> Result<Array> {
        let mut store = Store::dirty_in_shape(T::KIND, shape)?;
        write(store.slots());
        Ok(Array::finished(store))
    }

    /// A vector of integers, in the narrowest type. They are in memory already, so the budget is not asked.
    pub(crate) fn of_integers(values: impl ExactSizeIterator<Item = i64> + Clone) -> Array {
        let (least, greatest) = values.clone().fold((0, 0), |range, value| (value.min(range.0), value.max(range.1)));
        let kind = Kind::of_range(least, greatest);
        let mut store = match values.len() {
            len @ ..=1024 => Store::small(kind, len),
            len => by_kind!(kind,
                integers(T) => vec![T::default(); len].into(),
                _ => std::iter::repeat_n(false, len).collect::<crate::kernel::bits::BitVec>().into(),
            ),
        };
        by_kind!(kind,
            integers(T) => store.slots().iter_mut().zip(values).for_each(|(slot, value)| *slot = T::from_i64(value)),
            _ => {
                let mut out = store.bit_writer(0);
                values.for_each(|value| out.push(value as u64, 1));
                out.finish();
            }
        );
        Array::vector(store)
    }

    /// A vector of lengths or positions.
    pub(crate) fn of_lengths(lengths: &[usize]) -> Array {
        Array::of_integers(lengths.iter().map(|&length| length as i64))
    }

    #[cfg(feature = "arrow")]
    pub(crate) fn foreign(kind: Kind, source: std::sync::Arc<dyn crate::kernel::buffer::Foreign>) -> Array {
        let label = Label::vector(kind, source.bytes().len() / kind.bytes(1));
        Array(Repr::Heap(Buffer::foreign(label, source)))
    }

    /// An array with no items that remembers its fill item.
    pub(crate) fn empty(shape: &[usize], fill: Array) -> Array {
        let mut store = match fill.kind_as_item() {
            Kind::Nested => {
                let mut store = Store::small_nest(1);
                store.push_item(fill);
                store.label_mut().form = Form::Fill;
                store
            }
            Kind::Latin | Kind::Chars => Store::small(Kind::Latin, 0),
            _ => Store::small(Kind::Bits, 0),
        };
        store.set_shape(shape);
        Array(Repr::Heap(store.share()))
    }

    /// An array of items taken from this one. If there are none, it keeps this one's fill item.
    #[inline]
    pub(crate) fn derived(&self, shape: &[usize], store: impl Into<Store>) -> Result<Array> {
        if count(shape)? == 0 { Ok(Array::empty(shape, self.fill()?)) } else { Ok(Array::new(shape, store)) }
    }

    /// An array whose every item is `item`.
    pub(crate) fn repeated(shape: &[usize], item: &Array) -> Result<Array> {
        let store = match (count(shape)?, item.kind_as_item()) {
            (0, _) => return Ok(Array::empty(shape, item.blanked()?)),
            (len, Kind::Nested) => {
                let mut store = Store::with_capacity(Kind::Nested, len)?;
                store.repeat(&item.shared()?, len)?;
                store
            }
            (len, kind) => {
                let mut store = Store::dirty(kind, len)?;
                store.fill_from(0, item);
                store
            }
        };
        Ok(Array::new(shape, store))
    }

    /// An array of the items that `item` gives for each position. There is at least one.
    #[inline]
    pub(crate) fn from_fn(shape: &[usize], mut item: impl FnMut(usize) -> Result<Array>) -> Result<Array> {
        Array::from_dyn_fn(shape, &mut item)
    }

    pub(crate) fn from_dyn_fn(shape: &[usize], item: &mut dyn FnMut(usize) -> Result<Array>) -> Result<Array> {
        let len = count(shape)?;
        if len == 0 {
            return Ok(Array::empty(shape, Array::int(0)));
        }
        if shape.is_empty() {
            return Ok(item(0)?.enclosed());
        }
        let mut filling = Filling::new(len)?;
        for at in 0..len {
            filling.add(item(at)?)?;
            within_budget()?;
        }
        Ok(filling.finish(shape))
    }

    /// A few items in a shape that they fill.
    #[inline]
    pub(crate) fn of_items<const N: usize>(shape: &[usize], items: [Array; N]) -> Array {
        if N > 512 {
            return Array::new(shape, Vec::from(items));
        }
        let scalars = items.iter().all(Array::is_simple_scalar).then(|| Array::of_scalars(shape, &items));
        scalars.flatten().unwrap_or_else(|| {
            let mut store = Store::small_nest_of(items);
            store.set_shape(shape);
            Array(Repr::Heap(store.share()))
        })
    }

    /// The same, if they are all numbers or all characters.
    #[inline(never)]
    pub(super) fn of_scalars(shape: &[usize], items: &[Array]) -> Option<Array> {
        let mut kind = items.first().map_or(Kind::Bits, Array::kind_as_item);
        for item in items {
            kind = Some(kind.join(item.kind_as_item())).filter(|&kind| kind != Kind::Nested)?;
        }
        let mut store = Store::small(kind, items.len());
        store.write_scalars(items);
        Some(Array::new(shape, store))
    }

    /// A scalar that holds this array. A simple scalar stays as it is.
    #[inline]
    pub(crate) fn enclosed(self) -> Array {
        if self.is_simple_scalar() { self } else { self.boxed() }
    }

    #[inline(never)]
    fn boxed(self) -> Array {
        let mut store = Store::small_nest_of([self]);
        store.set_shape(&[]);
        Array(Repr::Heap(store.share()))
    }

    /// The items from `start` on, in a shape that they fill. Unless they are few, they are shared.
    #[inline]
    pub(crate) fn part(&self, start: usize, shape: &[usize]) -> Result<Array> {
        match (&self.0, shape) {
            (Repr::Heap(buffer), &[len @ 1..=usize::MAX]) if !matches!(self.kind(), Kind::Nested | Kind::Complex) => {
                Ok(flat_run(buffer, start, len))
            }
            _ => self.any_part(start, shape),
        }
    }

    fn any_part(&self, start: usize, shape: &[usize]) -> Result<Array> {
        let range = start..start + count(shape)?;
        match (&self.0, self.kind()) {
            _ if range.is_empty() => Ok(Array::empty(shape, self.fill()?)),
            _ if shape.is_empty() => Ok(self.item(start).enclosed()),
            (Repr::Heap(buffer), Kind::Nested | Kind::Complex) => {
                if let Some(list) = self.as_list() {
                    return Ok(self.sublist(list, range, shape));
                }
                let items = self.items().slice(range.clone());
                if range.len() > 2 && simpler_kind(items).is_none() {
                    return Ok(view(buffer, range, shape));
                }
                Ok(Array::new(shape, Store::copy_of(items)?))
            }
            (Repr::Heap(buffer), _) => Ok(match copy_of_few(buffer, range.start, range.len()) {
                Some(copy) => Array::new(shape, copy),
                None => view(buffer, range, shape),
            }),
            (Repr::Lent(_), _) => Ok(Array::new(shape, Store::copy_of(self.items().slice(range))?)),
            _ => Array::repeated(shape, self),
        }
    }

    /// [`Self::part`] of an array that is flat and owned, as a vector.
    #[inline]
    pub(super) fn run(&self, range: Range<usize>) -> Array {
        match &self.0 {
            Repr::Heap(buffer) => flat_run(buffer, range.start, range.len()),
            _ => Array::default(),
        }
    }

    /// The same items in a shape of the same size.
    #[inline(never)]
    pub(crate) fn reshaped(&self, shape: &[usize]) -> Result<Array> {
        match self.compact() {
            None if self.is_simple_scalar() && *shape == [1] => Ok(Array::of_items(&[1], [self.clone()])),
            Some(own) if own.len() > 0 && !shape.is_empty() && count(shape)? == own.len() => {
                Ok(Array::new(shape, own.copy()))
            }
            _ if is_same_shape(shape, self.shape()) => self.shared(),
            _ => self.part(0, shape),
        }
    }

    /// This array, or a vector of it if it is a scalar.
    #[inline]
    pub(crate) fn at_least_vector(&self) -> Result<Cow<'_, Array>> {
        Ok(if self.rank() == 0 { Cow::Owned(self.reshaped(&[1])?) } else { Cow::Borrowed(self) })
    }

    /// The item that pads this array: its first, with numbers as 0 and characters as spaces.
    #[inline]
    pub(crate) fn fill(&self) -> Result<Array> {
        match self.kind() {
            Kind::Nested => self.nested_fill(),
            Kind::Latin | Kind::Chars => Ok(Array::character(' ')),
            _ => Ok(Array::int(0)),
        }
    }

    #[inline(never)]
    fn nested_fill(&self) -> Result<Array> {
        match self.body() {
            Some(body) if body.label().form == Form::Fill => Ok(body.items()[0].clone()),
            _ => self.item(0).blanked(),
        }
    }

    /// The first item, or the fill item if there is none.
    #[inline]
    pub(crate) fn first_or_fill(&self) -> Result<Array> {
        if self.is_empty() { self.fill() } else { Ok(self.item(0)) }
    }

    /// The same structure, with numbers as 0 and characters as spaces.
    pub(crate) fn blanked(&self) -> Result<Array> {
        match self.items() {
            _ if self.is_simple_scalar() => self.fill(),
            _ if self.is_empty() => self.shared(),
            Items::Nested(Nested::List(list)) => self.with_values(list.values.blanked()?),
            Items::Nested(Nested::Boxed(items)) => recurse(|| Array::from_fn(self.shape(), |at| items[at].blanked())),
            _ => Array::repeated(self.shape(), &self.fill()?),
        }
    }
}

#[inline(never)]
fn flat_run(buffer: &Buffer<Array>, start: usize, len: usize) -> Array {
    match copy_of_few(buffer, start, len) {
        Some(copy) => Array(Repr::Heap(copy.share())),
        None => view(buffer, start..start + len, &[len]),
    }
}

/// Up to this many bytes, a copy is cheaper than a view and its counted reference, and keeps no large array alive.
const WORTH_COPYING: usize = 1024;

#[inline(never)]
fn copy_of_some(kind: Kind, len: usize, bytes: &[u8]) -> Option<Store> {
    let mut store = (bytes.len() <= WORTH_COPYING).then(|| Store::dirty(kind, len).ok())??;
    store.slots().copy_from_slice(bytes);
    Some(store)
}

/// Of flat items, unless they are many.
#[cfg_attr(not(debug_assertions), inline(always))]
fn copy_of_few(buffer: &Buffer<Array>, start: usize, len: usize) -> Option<Store> {
    let (body, kind) = (buffer.read(), buffer.read().label().kind);
    if kind != Kind::Bits {
        let bytes = &body.slice()[start * kind.size()..][..len * kind.size()];
        return if bytes.len() <= ROOM { Store::of_few(kind, len, bytes) } else { copy_of_some(kind, len, bytes) };
    }
    let mut store = (len <= 8 * ROOM).then(|| Store::small(kind, len))?;
    let start = usize::from(body.label().bit_offset) + start;
    Bits::within(&body.slice()[start / 64..], start % 64, len).write_to(store.room_mut(), 0);
    Some(store)
}

#[inline(never)]
fn view(buffer: &Buffer<Array>, range: Range<usize>, shape: &[usize]) -> Array {
    let base = buffer.read().label();
    let mut label = Label::vector(base.kind, range.len());
    label.set_shape(shape);
    let start = usize::from(base.bit_offset) + range.start;
    let bytes = match base.kind {
        Kind::Bits => {
            label.bit_offset = (start % 64) as u8;
            start / 64 * 8..Kind::Bits.bytes(start + range.len())
        }
        kind => kind.bytes(range.start)..kind.bytes(range.end),
    };
    Array(Repr::Heap(buffer.view(label, bytes)))
}
