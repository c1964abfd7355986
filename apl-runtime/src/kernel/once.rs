//! A box that is filled at most once, in one word.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicPtr, Ordering};

/// Null, or from `Box::into_raw`.
pub struct OnceBox<T: Send + Sync>(AtomicPtr<T>, PhantomData<Box<T>>);

impl<T: Send + Sync> OnceBox<T> {
    #[inline(always)]
    pub const fn empty() -> Self {
        OnceBox(AtomicPtr::new(std::ptr::null_mut()), PhantomData)
    }

    pub fn holding(value: T) -> Self {
        OnceBox(AtomicPtr::new(Box::into_raw(Box::new(value))), PhantomData)
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&T> {
        // SAFETY: a box that has been put in stays until this is dropped.
        unsafe { self.0.load(Ordering::Acquire).as_ref() }
    }

    pub fn get_mut(&mut self) -> Option<&mut T> {
        // SAFETY: as above, and nothing else can reach it.
        unsafe { self.0.get_mut().as_mut() }
    }

    pub fn get_or_default(&self) -> &T
    where
        T: Default,
    {
        loop {
            if let Some(value) = self.get() {
                return value;
            }
            let mut fresh = OnceBox::holding(T::default());
            let pointer = *fresh.0.get_mut();
            if self.0.compare_exchange(std::ptr::null_mut(), pointer, Ordering::Release, Ordering::Relaxed).is_ok() {
                std::mem::forget(fresh);
            }
        }
    }
}

impl<T: Send + Sync> Drop for OnceBox<T> {
    #[inline]
    fn drop(&mut self) {
        /// # Safety
        /// The pointer is from `Box::into_raw`, and is not used again.
        #[cold]
        unsafe fn free<T>(pointer: *mut T) {
            // SAFETY: as the caller promises.
            drop(unsafe { Box::from_raw(pointer) });
        }
        let pointer = *self.0.get_mut();
        if !pointer.is_null() {
            // SAFETY: this owns the box.
            unsafe { free(pointer) };
        }
    }
}
