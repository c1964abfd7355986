//! A borrowed slice with its lifetime moved to a wrapper, so that a type with no lifetime can hold it.

use super::{Buffer, Item, Owner, Reader, Run};
use bytemuck::Pod;
use std::marker::PhantomData;

/// Someone else's slice. It cannot be cloned, viewed, or moved out of its [`Lease`].
#[repr(transparent)]
pub struct Loan<I: Item>(Buffer<I>);

impl<I: Item> Loan<I> {
    #[inline(always)]
    pub fn read(&self) -> Reader<'_, I> {
        self.0.read()
    }
}

/// A value that may hold a [`Loan`], and is therefore only ever lent out by shared reference.
pub struct Lease<'a, Holder>(Held<'a, Holder>, PhantomData<&'a ()>);

enum Held<'a, Holder> {
    Borrowed(&'a Holder),
    Owned(Holder),
}

impl<'a, I: Item> Lease<'a, I> {
    /// `hold` must put the loan into its result and nowhere else, and `I` must give no way to take it
    /// out through a shared reference. Its one caller is an enum constructor.
    #[inline]
    pub(crate) fn lend<T: Pod>(label: I::Label, items: &'a [T], hold: impl FnOnce(Loan<I>) -> I) -> Self {
        let buffer = Buffer::apart(label, Owner::Lender, Run::of_bytes(bytemuck::cast_slice(items)));
        Lease::owning(hold(Loan(buffer)))
    }
}

impl<'a, Holder> Lease<'a, Holder> {
    #[inline]
    pub(crate) fn owning(holder: Holder) -> Self {
        Lease(Held::Owned(holder), PhantomData)
    }

    #[inline]
    pub(crate) fn borrowing(holder: &'a Holder) -> Self {
        Lease(Held::Borrowed(holder), PhantomData)
    }
}

impl<Holder> std::ops::Deref for Lease<'_, Holder> {
    type Target = Holder;

    #[inline]
    fn deref(&self) -> &Holder {
        match &self.0 {
            Held::Borrowed(holder) => holder,
            Held::Owned(holder) => holder,
        }
    }
}
