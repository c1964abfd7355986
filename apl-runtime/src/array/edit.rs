//! Changes to an array: in place if nothing else shares it, and otherwise in a copy that takes its place.

use super::label::Form;
use super::{Array, Element, Items, Kind, Nested, Repr, Store, count, is_same_shape};
use crate::error::Result;

impl Array {
    /// Whether a change would need no copy.
    #[inline]
    pub(crate) fn is_reusable(&self) -> bool {
        matches!(&self.0, Repr::Heap(buffer) if buffer.is_unique() && buffer.read().label().form == Form::Plain)
    }

    /// The store, if nothing else shares it. Whoever changes it keeps the normal form.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn sole_store(&mut self) -> Option<&mut Store> {
        let Repr::Heap(buffer) = &mut self.0 else { return None };
        let store = buffer.unique().filter(|store| store.read().label().form == Form::Plain)?;
        store.label_mut().forget();
        Some(store)
    }

    /// Changes an array that has items. `change` leaves it some, sets the shape if it alters their number, and changes
    /// nothing if it fails. `near` is a position at or beside what changes.
    #[inline]
    pub(crate) fn edit(&mut self, near: usize, change: impl FnOnce(&mut Store) -> Result<()>) -> Result<()> {
        if !self.is_reusable() {
            self.unshare()?;
        }
        let Some(store) = self.sole_store() else { return Ok(()) };
        let outcome = change(store);
        if store.shape().is_empty() || matches!(store.kind(), Kind::Nested | Kind::Complex) {
            self.settle(near);
        }
        outcome
    }

    /// The store of flat items that are not complex, if nothing shares it and it holds that kind too. Writing such items
    /// keeps the normal form.
    #[inline(always)]
    pub(crate) fn store_for(&mut self, kind: Kind) -> Option<&mut Store> {
        self.sole_store().filter(|store| {
            store.kind().join(kind) == store.kind() && !matches!(store.kind(), Kind::Complex | Kind::Nested)
        })
    }

    /// Appends a flat array's items to a vector that has the room and the type for them. Says whether it could.
    #[inline(always)]
    pub(crate) fn extend_in_place(&mut self, more: &Array) -> bool {
        let suits = |store: &&mut Store| {
            let kind = store.kind();
            kind != Kind::Bits
                && store.shape().len() == 1
                && store.len() > 0
                && store.room().1 >= kind.bytes(more.len())
        };
        let Some(store) = self.store_for(more.kind()).filter(suits) else { return false };
        let (kind, start) = (store.kind(), store.lengthen(more.len()));
        store.set_shape(&[start + more.len()]);
        match more.is_simple_scalar() {
            true => store.overwrite(start, more.clone()),
            false => more.write_at(kind, start, store.slots()),
        }
        true
    }

    #[inline(never)]
    fn unshare(&mut self) -> Result<()> {
        let mut copy = match self.compact() {
            Some(own) => own.copy(),
            None => Store::converted(self.items(), self.kind())?,
        };
        copy.set_shape(self.shape());
        *self = Array(Repr::Heap(copy.share()));
        Ok(())
    }

    /// Restores the normal form after a change.
    #[inline(never)]
    fn settle(&mut self, near: usize) {
        let is_normal = match self.items() {
            Items::Nested(Nested::Boxed(items)) => {
                let class = |item: &Array| item.kind_as_item().join(items[0].kind_as_item());
                any_near(items, near, |item| class(item) == Kind::Nested)
            }
            Items::Complex(items) => self.rank() > 0 && any_near(items, near, |item| item.im != 0.0),
            _ => false,
        };
        if !is_normal && let Repr::Heap(buffer) = std::mem::replace(self, Array::int(0)).0 {
            *self = buffer.into_unique().map_or_else(|shared| Array(Repr::Heap(shared)), Array::normalized);
        }
    }

    /// [`Self::part`], which reuses this array if it can.
    #[inline]
    pub(crate) fn narrow(&mut self, start: usize, shape: &[usize]) -> Result<()> {
        let len = count(shape)?;
        // A remnant should not keep much memory alive, but a queue that drains must not copy at every step.
        let is_remnant = len == 0 || shape.is_empty() || len < self.len() / 8;
        if is_remnant || !self.is_reusable() || start > 0 && self.compact().is_some() {
            *self = self.part(start, shape)?;
            return Ok(());
        }
        self.edit(0, |store| {
            store.keep(start..start + len);
            store.set_shape(shape);
            Ok(())
        })
    }

    /// [`Self::reshaped`], which reuses this array if it can.
    #[inline]
    pub(crate) fn into_shape(mut self, shape: &[usize]) -> Result<Array> {
        if is_same_shape(self.shape(), shape) {
            return Ok(self);
        }
        match self.sole_store().filter(|_| !shape.is_empty()) {
            Some(store) => store.set_shape(shape),
            None => return self.reshaped(shape),
        }
        Ok(self)
    }

    /// The array's own `Vec`, if it has one of this type and nothing shares it.
    pub(crate) fn take_vec<T: Element>(&mut self) -> Option<Vec<T>> {
        let items = self.sole_store().filter(|store| store.kind() == T::KIND)?.take_vec()?;
        *self = Array::default();
        Some(items)
    }
}

/// Whether some item passes. It looks at the ends and then outwards from `near`, so a series of changes to one array
/// takes little more than linear time.
fn any_near<T>(items: &[T], near: usize, passes: impl Fn(&T) -> bool) -> bool {
    let passes_at = |at: usize| items.get(at).is_some_and(&passes);
    let around = |distance: usize| passes_at(near + distance) || passes_at(near.wrapping_sub(distance));
    passes_at(0) || passes_at(items.len().wrapping_sub(1)) || (0..=items.len().max(near)).any(around)
}
