//! A borrowed slice with its lifetime moved to a wrapper, so that a type with no lifetime can hold it.

use bytemuck::Pod;
use std::marker::PhantomData;

/// Someone else's slice and a tag for its type. It cannot be cloned or moved out of its [`Lease`].
pub struct Loan<Tag> {
    start: *const u8,
    len: usize,
    item_size: u8,
    pub tag: Tag,
}

// SAFETY: a loan stands for a shared slice of plain data.
unsafe impl<Tag: Send> Send for Loan<Tag> {}
// SAFETY: as above.
unsafe impl<Tag: Sync> Sync for Loan<Tag> {}

impl<Tag> Loan<Tag> {
    #[inline]
    pub fn len(&self) -> &usize {
        &self.len
    }

    /// The slice. `T` has the size of the lent type.
    #[inline]
    pub fn items<T: Pod>(&self) -> &[T] {
        // SAFETY: the bytes are those of a slice of `Pod`, which lives as long as the `Lease` that holds `self`.
        bytemuck::cast_slice(unsafe { std::slice::from_raw_parts(self.start, self.len * self.item_size as usize) })
    }
}

/// A value that may hold a [`Loan`], and is therefore only ever lent out by shared reference.
pub struct Lease<'a, Holder>(Holder, PhantomData<&'a ()>);

impl<'a, Holder> Lease<'a, Holder> {
    /// `hold` must put the loan into its result and nowhere else, and `Holder` must give no way to take it
    /// out through a shared reference. Its one caller is an enum constructor.
    #[inline]
    pub(crate) fn lend<T: Pod, Tag>(items: &'a [T], tag: Tag, hold: impl FnOnce(Loan<Tag>) -> Holder) -> Self {
        let loan = Loan { start: items.as_ptr().cast(), len: items.len(), item_size: size_of::<T>() as u8, tag };
        Lease(hold(loan), PhantomData)
    }

    #[inline]
    pub(crate) fn owning(holder: Holder) -> Self {
        Lease(holder, PhantomData)
    }
}

impl<Holder> std::ops::Deref for Lease<'_, Holder> {
    type Target = Holder;

    #[inline]
    fn deref(&self) -> &Holder {
        &self.0
    }
}
