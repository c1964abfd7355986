//! Keeps one very large freed block for the next result of its size.
//!
//! Allocators hand such blocks back to the system, and the page faults of a fresh one take longer than most kernels.
//! glibc does so with one that it has mapped, and with two somewhat smaller ones that are freed in a row.
//! The block is kept only while a large array is alive, and goes before any other large allocation.

use super::pages::MAPPED;
use std::alloc::Layout;
use std::mem::ManuallyDrop;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// From this many bytes, an array counts as large.
pub const LARGE: usize = MAPPED / 2;

/// The allocation of a `Vec`.
struct Block(*mut u8, Layout);

// SAFETY: a block owns its allocation, and there are no items in it.
unsafe impl Send for Block {}

impl Drop for Block {
    fn drop(&mut self) {
        // SAFETY: `keep` took the pointer from a `Vec` with this layout, which is not empty.
        unsafe { std::alloc::dealloc(self.0, self.1) };
    }
}

struct State {
    large_arrays: usize,
    /// Whether a large block has been freed since the last was asked for.
    freed_one: bool,
    block: Option<Block>,
}

fn state() -> MutexGuard<'static, State> {
    static STATE: Mutex<State> = Mutex::new(State { large_arrays: 0, freed_one: false, block: None });
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Counts an array that has become large, or is large no longer.
#[cold]
pub fn count(is_large: bool) {
    let mut state = state();
    state.large_arrays = if is_large { state.large_arrays + 1 } else { state.large_arrays - 1 };
    if state.large_arrays == 0 {
        state.block = None;
    }
}

/// Drops a vector, but may keep its allocation.
pub fn keep<T>(mut items: Vec<T>) {
    let Some(layout) = Layout::array::<T>(items.capacity()).ok().filter(|layout| layout.size() >= LARGE) else {
        return;
    };
    items.clear();
    let mut state = state();
    let goes_back = std::mem::replace(&mut state.freed_one, true) || layout.size() >= MAPPED;
    if goes_back && state.large_arrays > 0 {
        state.block = Some(Block(ManuallyDrop::new(items).as_mut_ptr().cast(), layout));
    }
}

/// The block as an empty vector, if it has little more than room for `count` items. If not, the block is freed.
pub fn take<T>(count: usize) -> Option<Vec<T>> {
    let mut state = state();
    state.freed_one = false;
    let block = state.block.take()?;
    let (capacity, layout) = (block.1.size() / size_of::<T>(), block.1);
    let fits = (count..=count + count / 8).contains(&capacity) && Layout::array::<T>(capacity) == Ok(layout);
    // SAFETY: the allocation has the layout of `capacity` items, and the block gives it up.
    fits.then(|| unsafe { Vec::from_raw_parts(ManuallyDrop::new(block).0.cast(), 0, capacity) })
}
