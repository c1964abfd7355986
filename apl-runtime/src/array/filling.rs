//! An array whose items come one by one, in whatever type they turn out to need.

use super::lister::Lister;
use super::{Array, Kind, Store};
use crate::error::Result;
use smallvec::SmallVec;

/// Up to this many items wait until all are there, so that they get one store.
const FEW: usize = 8;

pub struct Filling {
    few: SmallVec<[Array; FEW]>,
    /// A slot for every item.
    store: Option<Store>,
    /// Stands in for the store while all the items are short vectors.
    lister: Option<Lister>,
    done: usize,
    len: usize,
}

impl Filling {
    /// For at least one item.
    #[inline]
    pub fn new(len: usize) -> Result<Self> {
        Filling::admit(len)?;
        Ok(Filling { few: SmallVec::new(), store: None, lister: None, done: 0, len })
    }

    /// Refuses a result that cannot be had, before any work.
    #[inline]
    pub fn admit(len: usize) -> Result<()> {
        if len > FEW {
            crate::kernel::memory::admit::<u8>(len / 8)?;
        }
        Ok(())
    }

    #[inline]
    pub fn add(&mut self, item: Array) -> Result<()> {
        if self.len <= FEW {
            self.few.push(item);
            return Ok(());
        }
        self.write(item)
    }

    #[inline(never)]
    fn write(&mut self, item: Array) -> Result<()> {
        if self.done == 0 {
            self.lister = Lister::starting_with(&item, self.len)?;
        }
        if let Some(lister) = &mut self.lister
            && lister.add(&item)?
        {
            self.done += 1;
            return Ok(());
        }
        let kind = item.kind_as_item();
        if self.store.as_ref().is_none_or(|store| store.kind().join(kind) != store.kind()) {
            self.widen(kind)?;
        }
        if let Some(store) = &mut self.store {
            store.overwrite(self.done, item);
        }
        self.done += 1;
        Ok(())
    }

    /// Gives the store a type that also holds `kind`.
    #[cold]
    fn widen(&mut self, kind: Kind) -> Result<()> {
        let kind = match &self.store {
            _ if self.lister.is_some() => Kind::Nested,
            Some(store) => store.kind().join(kind),
            None => kind,
        };
        let mut wider = match kind {
            Kind::Nested => Store::with_capacity(kind, self.len)?,
            _ => Store::dirty(kind, self.len)?,
        };
        if kind == Kind::Nested {
            wider.put_each(self.len, |_| Array::int(0));
        }
        if let Some(lister) = self.lister.take() {
            lister.write_apart(wider.items_mut())?;
        }
        if let Some(items) = self.store.as_ref().map(|store| store.items().slice(0..self.done)) {
            match kind {
                Kind::Nested => wider.items_mut().iter_mut().zip(items.iter()).for_each(|(slot, item)| *slot = item),
                _ => _ = items.write_at(kind, 0, wider.slots()),
            }
        }
        self.store = Some(wider);
        Ok(())
    }

    /// All the items have come, and fill the shape.
    #[inline(never)]
    pub fn finish(&mut self, shape: &[usize]) -> Array {
        if let Some(store) = self.store.take() {
            return Array::new(shape, store);
        }
        if let Some(lister) = self.lister.take() {
            return lister.finish(shape);
        }
        Array::of_scalars(shape, &self.few).unwrap_or_else(|| {
            let mut store = Store::small_nest(self.len);
            self.few.drain(..).for_each(|item| store.put(item));
            Array::new(shape, store)
        })
    }
}
