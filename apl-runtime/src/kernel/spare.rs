//! Keeps a few large freed allocations for the next results of their sizes.
//!
//! Allocators hand such memory back to the system, and the page faults of fresh memory take longer than most kernels.
//! Allocations are kept only while a large array is alive.

use std::alloc::Layout;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// From this many bytes, an array counts as large.
pub const LARGE: usize = 128 << 10;
/// The bytes that are kept besides the latest allocation.
const MOST_KEPT: usize = 16 << 20;
const SLOTS: usize = 8;

/// Memory from the global allocator, with no items in it.
pub struct Allocation {
    start: NonNull<u8>,
    bytes: usize,
    alignment: u16,
}

// SAFETY: it owns its memory, and gives no access to it.
unsafe impl Send for Allocation {}
// SAFETY: as above.
unsafe impl Sync for Allocation {}

impl Drop for Allocation {
    fn drop(&mut self) {
        // SAFETY: the memory was allocated with this layout.
        unsafe {
            let layout = Layout::from_size_align_unchecked(self.bytes, self.alignment.into());
            std::alloc::dealloc(self.start.as_ptr(), layout);
        }
    }
}

impl Allocation {
    pub fn new(bytes: usize, alignment: usize) -> Option<Self> {
        let layout = Layout::from_size_align(bytes, alignment).ok().filter(|_| bytes > 0)?;
        let alignment = alignment.try_into().ok()?;
        // SAFETY: the size is not zero.
        let start = NonNull::new(unsafe { std::alloc::alloc(layout) })?;
        Some(Allocation { start, bytes, alignment })
    }

    /// A vector's memory, if it has any. Its items stay where they are, and are not dropped.
    pub fn of<T>(items: Vec<T>) -> Option<Self> {
        let bytes = Some(items.capacity() * size_of::<T>()).filter(|&bytes| bytes > 0)?;
        let alignment = align_of::<T>().try_into().ok()?;
        let start = NonNull::new(ManuallyDrop::new(items).as_mut_ptr())?.cast();
        Some(Allocation { start, bytes, alignment })
    }

    #[inline(always)]
    pub fn start(&self) -> NonNull<u8> {
        self.start
    }

    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The capacity of the `Vec` that has just this layout, if there is one.
    pub fn capacity<T>(&self) -> Option<usize> {
        let fits = usize::from(self.alignment) == align_of::<T>() && self.bytes.is_multiple_of(size_of::<T>());
        fits.then(|| self.bytes / size_of::<T>())
    }

    pub fn into_vec<T>(self) -> Option<Vec<T>> {
        let capacity = self.capacity::<T>()?;
        // SAFETY: the memory has the layout of `capacity` items, and this gives it up.
        Some(unsafe { Vec::from_raw_parts(ManuallyDrop::new(self).start.as_ptr().cast(), 0, capacity) })
    }
}

struct State {
    large_arrays: usize,
    /// The latest first.
    kept: [Option<Allocation>; SLOTS],
}

fn state() -> MutexGuard<'static, State> {
    static STATE: Mutex<State> = Mutex::new(State { large_arrays: 0, kept: [const { None }; SLOTS] });
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    /// Frees what does not fit the bound, apart from the first `exempt` allocations.
    fn trim(&mut self, exempt: usize) {
        let mut room = MOST_KEPT;
        for slot in &mut self.kept[exempt..] {
            match room.checked_sub(slot.as_ref().map_or(0, Allocation::bytes)) {
                Some(rest) => room = rest,
                None => *slot = None,
            }
        }
    }
}

/// Counts an allocation that an array has come to own.
pub fn enlist(allocation: &Allocation) {
    if allocation.bytes >= LARGE {
        state().large_arrays += 1;
    }
}

/// Counts an allocation that an array has given up.
pub fn discharge(allocation: &Allocation) {
    if allocation.bytes >= LARGE {
        let mut state = state();
        state.large_arrays -= 1;
        if state.large_arrays == 0 {
            state.kept.fill_with(|| None);
        }
    }
}

/// Frees or keeps the allocation of an array that is gone.
pub fn retire(allocation: Allocation) {
    discharge(&allocation);
    if allocation.bytes < LARGE {
        return;
    }
    let mut state = state();
    if state.large_arrays > 0 {
        let vacant = state.kept.iter().position(Option::is_none).unwrap_or(SLOTS - 1);
        state.kept[..=vacant].rotate_right(1);
        state.kept[0] = Some(allocation);
        state.trim(1);
    }
}

/// A kept allocation of little more than `bytes`. If there is none, any very large one makes way for the new.
pub fn take(bytes: usize, width: usize, alignment: usize) -> Option<Allocation> {
    if bytes < LARGE {
        return None;
    }
    let fits = |kept: &mut Allocation| {
        let suits_type = usize::from(kept.alignment) == alignment && kept.bytes.is_multiple_of(width);
        suits_type && (bytes..=bytes + bytes / 8).contains(&kept.bytes)
    };
    let mut state = state();
    let found = state.kept.iter_mut().find_map(|slot| slot.take_if(fits));
    if found.is_none() && bytes >= MOST_KEPT / 4 {
        state.trim(0);
    }
    found
}
