//! Makes arrays in their one normal form, shares their storage, and knows their fill items.

use super::body::{Body, Data};
use super::{Array, Items, Kind, Repr, Shape, Store, by_kind, count, owned};
use crate::Result;
use crate::kernel::bits::BitVec;
use crate::kernel::memory;
use crate::limits::recurse;
use std::ops::Range;
use std::sync::Arc;

/// Up to this many bytes, a copy is as cheap as a view and does not keep a large array alive.
const SMALL_BYTES: usize = 64;

/// The narrower kind that these items must be stored as, if any.
fn simpler_kind(items: Items<'_>) -> Option<Kind> {
    match items {
        Items::Nested([]) => Some(Kind::Bits),
        Items::Nested([first, rest @ ..]) => {
            let flat = |kind: Kind| (kind != Kind::Nested).then_some(kind);
            rest.iter().try_fold(flat(first.kind_as_item())?, |kind, item| flat(kind.join(item.kind_as_item())))
        }
        Items::Complex(items) if items.iter().all(|item| item.im == 0.0) => Some(Kind::F64),
        _ => None,
    }
}

/// This allocates less than it frees, so it does not ask the budget.
fn simplify(store: &mut Store) {
    let Some(kind) = simpler_kind(store.items()) else { return };
    let items = store.items().iter();
    *store = by_kind!(kind,
        reals(T) => items.map(|item| item.to_element()).collect::<Vec<T>>().into(),
        Kind::Bits => items.map(|item| item.to_element::<i8>() == 1).collect::<BitVec>().into(),
        Kind::Complex => Store::Complex(items.filter_map(|item| item.as_complex()).collect()),
        Kind::Latin => Store::Latin(items.map(|item| item.to_element::<i32>() as u8).collect()),
        Kind::Chars | Kind::Nested => Store::Chars(items.map(|item| item.to_element::<i32>() as u32).collect()),
    );
}

impl Array {
    /// `store` has as many items as `shape` says, and [`count`] has passed the shape.
    #[inline]
    pub(crate) fn new(shape: &[usize], store: impl Into<Store>) -> Array {
        Array::from_store(shape, store.into())
    }

    fn from_store(shape: &[usize], mut store: Store) -> Array {
        debug_assert_eq!(count(shape).ok(), Some(store.len()));
        if shape.is_empty() && (store.kind() != Kind::Nested || store.items().get(0).is_simple_scalar()) {
            return store.items().get(0);
        }
        if matches!(store, Store::Nested(_) | Store::Complex(_)) {
            simplify(&mut store);
        }
        Array(Repr::Heap(Body::new(owned(shape), Data::Owned(store))))
    }

    #[inline]
    pub(crate) fn vector(store: impl Into<Store>) -> Array {
        let store = store.into();
        Array::from_store(&[store.len()], store)
    }

    /// A vector of lengths or positions.
    pub(crate) fn of_lengths(lengths: &[usize]) -> Array {
        Array::of_integers(lengths.iter().map(|&length| length as i64))
    }

    #[cfg(feature = "arrow")]
    pub(crate) fn foreign(source: Box<dyn super::Foreign>) -> Array {
        Array(Repr::Heap(Body::new(Shape::from_slice(&[source.items().len()]), Data::Foreign(source))))
    }

    /// An array with no items that remembers its fill item.
    pub(crate) fn empty(shape: &[usize], fill: Array) -> Array {
        let data = match (fill.kind_as_item(), shape) {
            (Kind::Nested, _) => Data::Empty(fill),
            (Kind::Latin | Kind::Chars, [_]) => return Array::empty_vector(Kind::Latin),
            (_, [_]) => return Array::default(),
            (Kind::Latin | Kind::Chars, _) => Data::Owned(Store::Latin(Vec::new())),
            _ => Data::Owned(Store::default()),
        };
        Array(Repr::Heap(Body::new(owned(shape), data)))
    }

    /// An array of items taken from this one. If there are none, it keeps this one's fill item.
    #[inline]
    pub(crate) fn derived(&self, shape: &[usize], store: impl Into<Store>) -> Result<Array> {
        if count(shape)? == 0 { Ok(Array::empty(shape, self.fill()?)) } else { Ok(Array::new(shape, store)) }
    }

    /// An array whose every item is `item`.
    pub(crate) fn repeated(shape: &[usize], item: &Array) -> Result<Array> {
        let len = count(shape)?;
        if len == 0 {
            return Ok(Array::empty(shape, item.blanked()?));
        }
        if let Some(short) = Array::repeated_if_short(shape, len, item) {
            return Ok(short);
        }
        let mut store = Store::with_capacity(item.kind_as_item(), len)?;
        store.repeat(item, len)?;
        Ok(Array::new(shape, store))
    }

    /// An array of the items that `item` gives for each position. There is at least one.
    #[inline]
    pub(crate) fn from_fn(shape: &[usize], mut item: impl FnMut(usize) -> Result<Array>) -> Result<Array> {
        Array::from_dyn_fn(shape, &mut item)
    }

    fn from_dyn_fn(shape: &[usize], item: &mut dyn FnMut(usize) -> Result<Array>) -> Result<Array> {
        if shape.is_empty() {
            return Ok(item(0)?.enclosed());
        }
        let len = count(shape)?;
        let mut store = Store::with_capacity(Kind::Bits, len)?;
        for at in 0..len {
            let item = item(at)?;
            if matches!(item.0, Repr::Heap(_)) {
                memory::admit::<Body>(1)?;
            }
            store.push(item)?;
        }
        Ok(Array::new(shape, store))
    }

    /// A scalar that holds this array. A simple scalar stays as it is.
    #[inline]
    pub(crate) fn enclosed(self) -> Array {
        if self.is_simple_scalar() { self } else { Array::new(&[], vec![self]) }
    }

    /// The items from `start` on, in a shape that they fill. Unless they are few, they are shared.
    pub(crate) fn part(&self, start: usize, shape: &[usize]) -> Result<Array> {
        let len = count(shape)?;
        if len == 0 {
            return Ok(Array::empty(shape, self.fill()?));
        }
        let items = self.items().slice(start..start + len);
        if shape.is_empty() {
            return Ok(items.get(0).enclosed());
        }
        if self.is_simple_scalar() {
            return Array::repeated(shape, self);
        }
        if let Some(short) = Array::copied_if_short(shape, items) {
            return Ok(short);
        }
        // A short run of a long array is shared too: there are likely to be many such runs.
        let shared = self.len() * items.kind().width() > SMALL_BYTES * 8 && simpler_kind(items).is_none();
        let (base, start) = match &self.0 {
            Repr::Heap(body) if shared => match &body.data {
                Data::View { base, start: offset, .. } => (Arc::clone(base), offset + start),
                _ => (Arc::clone(body), start),
            },
            Repr::Run { base, start: offset, .. } if shared => (Arc::clone(base), offset + start),
            _ => return Ok(Array::new(shape, Store::copy_of(items)?)),
        };
        Ok(Array(match (shape, items.kind()) {
            ([_], kind) if kind != Kind::Nested => Repr::Run { base, start, len },
            _ => Repr::Heap(Body::new(owned(shape), Data::View { base, start, len })),
        }))
    }

    /// An array whose items are vectors, each a range of this array's items. There is at least one.
    pub(crate) fn pieces(&self, shape: &[usize], range: impl Fn(usize) -> Range<usize>) -> Result<Array> {
        let (len, items) = (count(shape)?, self.items());
        let mut pieces = memory::with_capacity(len)?;
        for range in (0..len).map(range) {
            let shape = [range.len()];
            pieces.push(match Array::copied_if_short(&shape, items.slice(range.clone())) {
                Some(short) => short,
                None => memory::admit::<Body>(1).map(|()| self.part(range.start, &shape))??,
            });
        }
        Ok(Array::new(shape, pieces))
    }

    /// The same items in a shape of the same size.
    #[inline]
    pub(crate) fn reshaped(&self, shape: &[usize]) -> Result<Array> {
        if shape == self.shape() { Ok(self.clone()) } else { self.part(0, shape) }
    }

    /// This array, or a vector of it if it is a scalar.
    pub(crate) fn at_least_vector(&self) -> Result<std::borrow::Cow<'_, Array>> {
        Ok(if self.rank() == 0 {
            std::borrow::Cow::Owned(self.part(0, &[1])?)
        } else {
            std::borrow::Cow::Borrowed(self)
        })
    }

    /// The item that pads this array: its first, with numbers as 0 and characters as spaces.
    #[inline]
    pub(crate) fn fill(&self) -> Result<Array> {
        match (&self.0, self.items()) {
            (_, Items::Nested([first, ..])) => first.blanked(),
            (Repr::Heap(body), _) if let Data::Empty(fill) = &body.data => Ok(fill.clone()),
            (_, Items::Latin(_) | Items::Chars(_)) => Ok(Array::character(' ')),
            _ => Ok(Array::int(0)),
        }
    }

    /// The first item, or the fill item if there is none.
    #[inline]
    pub(crate) fn first_or_fill(&self) -> Result<Array> {
        if self.is_empty() { self.fill() } else { Ok(self.items().get(0)) }
    }

    /// The same structure, with numbers as 0 and characters as spaces.
    pub(crate) fn blanked(&self) -> Result<Array> {
        match self.items() {
            _ if self.is_simple_scalar() => self.fill(),
            _ if self.is_empty() => Ok(self.clone()),
            Items::Nested(items) => recurse(|| Array::from_fn(self.shape(), |at| items[at].blanked())),
            _ => Array::repeated(self.shape(), &self.fill()?),
        }
    }

    /// Changes the shape and items: in place if nothing else shares them, and otherwise in a copy.
    pub(crate) fn edited(mut self, edit: impl FnOnce(&mut Shape, &mut Store) -> Result<()>) -> Result<Array> {
        if let Repr::Heap(shared) = &mut self.0
            && let Some(body) = Arc::get_mut(shared)
            && let Data::Owned(store) = &mut body.data
            && !body.shape.is_empty()
        {
            edit(&mut body.shape, store)?;
            simplify(store);
            body.settle();
            return Ok(self);
        }
        let (mut shape, mut store) = (Shape::from_slice(self.shape()), Store::copy_of(self.items())?);
        edit(&mut shape, &mut store)?;
        self.derived(&shape, store)
    }

    /// The store, if nothing else shares it.
    pub(crate) fn sole_store(&mut self) -> Option<&mut Store> {
        let Repr::Heap(shared) = &mut self.0 else { return None };
        if let Data::Owned(store) = &mut Arc::get_mut(shared)?.data { Some(store) } else { None }
    }
}
