//! A flat store that is used as a slice of one type. Unlike a `Vec`, a short one comes from the thread's cache.

use super::{Element, Store};
use crate::kernel::memory::Allocated;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

pub struct Typed<T>(Store, PhantomData<T>);

impl<T: Element> Typed<T> {
    /// Items of arbitrary value.
    #[inline]
    pub fn dirty(len: usize) -> Allocated<Self> {
        Ok(Typed(Store::dirty(T::KIND, len)?, PhantomData))
    }

    #[inline]
    pub fn filled(len: usize, item: T) -> Allocated<Self> {
        let mut all = Typed::dirty(len)?;
        all.fill(item);
        Ok(all)
    }

    #[inline]
    pub fn collect(items: impl ExactSizeIterator<Item = T>) -> Allocated<Self> {
        let mut all = Typed::dirty(items.len())?;
        all.iter_mut().zip(items).for_each(|(slot, item)| *slot = item);
        Ok(all)
    }
}

impl<T: Element> Deref for Typed<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        self.0.read().slice()
    }
}

impl<T: Element> DerefMut for Typed<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        self.0.slots()
    }
}

impl<T: Element> From<Vec<T>> for Typed<T> {
    fn from(items: Vec<T>) -> Self {
        Typed(items.into(), PhantomData)
    }
}

impl<T> From<Typed<T>> for Store {
    #[inline]
    fn from(typed: Typed<T>) -> Self {
        typed.0
    }
}
