//! Stack segments on Linux.

use corosensei::stack::{DefaultStack, Stack};
use std::cell::Cell;
use std::mem::MaybeUninit;

/// The addresses of the stack in use.
#[derive(Clone, Copy)]
struct Extent {
    low: usize,
    size: usize,
}

thread_local! {
    /// Empty until the thread first asks.
    static EXTENT: Cell<Extent> = const { Cell::new(Extent { low: 0, size: 0 }) };
}

/// The bytes that are left. `None` on a stack that another library has switched to.
#[inline]
pub fn remaining() -> Option<usize> {
    remaining_in(EXTENT.get()).or_else(remaining_in_own)
}

#[inline(always)]
fn remaining_in(extent: Extent) -> Option<usize> {
    let bytes = super::address().wrapping_sub(extent.low);
    (bytes < extent.size).then_some(bytes)
}

#[cold]
fn remaining_in_own() -> Option<usize> {
    if EXTENT.get().size == 0 {
        EXTENT.set(own_extent()?);
    }
    remaining_in(EXTENT.get())
}

fn own_extent() -> Option<Extent> {
    let mut attributes = MaybeUninit::<libc::pthread_attr_t>::uninit();
    let (mut low, mut size) = (std::ptr::null_mut(), 0);
    // SAFETY: the attributes are read and destroyed only once the first call has initialised them.
    let status = unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return None;
        }
        let status = libc::pthread_attr_getstack(attributes.as_ptr(), &mut low, &mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        status
    };
    (status == 0).then_some(Extent { low: low.addr(), size })
}

/// Runs `work` on a new stack of that size.
pub fn grow<R>(size: usize, work: impl FnOnce() -> R) -> R {
    let mut work = Some(work);
    let mut result = None;
    switch(size, &mut || result = work.take().map(|work| work()));
    result.unwrap_or_else(|| unreachable!("the work runs once"))
}

/// Not generic, so that it is compiled once.
fn switch(size: usize, work: &mut dyn FnMut()) {
    /// Also restores it after a panic.
    struct Earlier(Extent);

    impl Drop for Earlier {
        fn drop(&mut self) {
            EXTENT.set(self.0);
        }
    }

    let stack = DefaultStack::new(size).unwrap_or_else(|error| panic!("no memory for more stack: {error}"));
    let _earlier = Earlier(EXTENT.get());
    EXTENT.set(Extent { low: stack.base().get() - size, size });
    corosensei::on_stack(stack, work);
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: usize = 32 << 20;

    fn is_on_segment() -> bool {
        remaining().is_some_and(|bytes| (SIZE - (1 << 20)..SIZE).contains(&bytes))
    }

    #[test]
    fn a_segment_is_measured_while_it_is_in_use() {
        assert!(grow(SIZE, is_on_segment));
        assert!(remaining().is_some() && !is_on_segment());
    }

    #[test]
    fn a_panic_passes_through_a_segment() {
        assert!(std::panic::catch_unwind(|| grow(SIZE, || panic!("on the segment"))).is_err());
        assert!(remaining().is_some() && !is_on_segment());
    }

    #[test]
    fn a_foreign_stack_is_not_trusted() {
        let foreign = DefaultStack::new(1 << 20).unwrap();
        assert_eq!(corosensei::on_stack(foreign, || (remaining(), grow(SIZE, is_on_segment))), (None, true));
    }
}
