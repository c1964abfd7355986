//! What an array keeps on the heap.

use super::{Array, Items, Repr, Shape, Store};
use crate::kernel::{memory, spare};
use std::sync::Arc;

pub struct Body {
    pub shape: Shape,
    pub data: Data,
    /// The bytes that were counted against the memory budget.
    charged: usize,
}

/// Items that another library owns.
pub trait Foreign: Send + Sync + std::panic::RefUnwindSafe + std::panic::UnwindSafe {
    fn items(&self) -> Items<'_>;
}

pub enum Data {
    /// A nested store is never empty, and never holds only numbers or only characters.
    Owned(Store),
    /// A run of the items of `base`, which is not itself a view.
    View { base: Arc<Body>, start: usize, len: usize },
    /// No items, and a fill item that is not a simple scalar.
    Empty(Array),
    #[cfg_attr(not(feature = "arrow"), allow(dead_code))]
    Foreign(Box<dyn Foreign>),
}

impl Body {
    #[inline]
    pub fn new(shape: Shape, data: Data) -> Arc<Self> {
        let mut body = Body { shape, data, charged: 0 };
        body.settle();
        Arc::new(body)
    }

    /// Brings the budget up to date with the size of the store.
    #[inline]
    pub fn settle(&mut self) {
        let bytes = size_of::<Body>() + 32 + if let Data::Owned(store) = &self.data { store.bytes() } else { 0 };
        self.charge(bytes);
    }

    #[inline]
    fn charge(&mut self, bytes: usize) {
        if (bytes >= spare::LARGE) != (self.charged >= spare::LARGE) {
            spare::count(bytes >= spare::LARGE);
        }
        memory::charge(bytes as isize - std::mem::replace(&mut self.charged, bytes) as isize);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn items(&self) -> Items<'_> {
        if let Data::Owned(store) = &self.data { store.items() } else { self.other_items() }
    }

    pub fn run(&self, start: usize, len: usize) -> Items<'_> {
        self.items().slice(start..start + len)
    }

    fn other_items(&self) -> Items<'_> {
        match &self.data {
            Data::Owned(store) => store.items(),
            Data::View { base, start, len } => base.run(*start, *len),
            Data::Empty(_) => Items::Nested(&[]),
            Data::Foreign(source) => source.items(),
        }
    }

    #[inline]
    pub fn holds_arrays(&self) -> bool {
        match &self.data {
            Data::Owned(Store::Nested(_)) | Data::Empty(_) => true,
            Data::View { base, .. } => matches!(base.data, Data::Owned(Store::Nested(_))),
            _ => false,
        }
    }

    /// Lets go of the arrays inside. Those that hold arrays in turn go to `pending`, not down the stack.
    fn release(&mut self, pending: &mut Vec<Arc<Body>>) {
        let mut defer = |item: Array| match item.0 {
            Repr::Heap(body) if body.holds_arrays() => pending.push(body),
            _ => {}
        };
        match std::mem::replace(&mut self.data, Data::Owned(Store::default())) {
            Data::Owned(Store::Nested(items)) => items.into_iter().for_each(defer),
            Data::Empty(fill) => defer(fill),
            Data::View { base, .. } => pending.push(base),
            Data::Owned(_) | Data::Foreign(_) => {}
        }
    }

    fn dismantle(&mut self) {
        let mut pending = Vec::new();
        self.release(&mut pending);
        while let Some(shared) = pending.pop() {
            if let Some(mut last) = Arc::into_inner(shared) {
                last.release(&mut pending);
            }
        }
    }
}

impl Drop for Body {
    #[inline]
    fn drop(&mut self) {
        let was_large = self.charged >= spare::LARGE;
        self.charge(0);
        if self.holds_arrays() {
            self.dismantle();
        } else if was_large && let Data::Owned(store) = &mut self.data {
            super::typed!(Store, std::mem::take(store), elements(items) => spare::keep(items), _ => {});
        }
    }
}
