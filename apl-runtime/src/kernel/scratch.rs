//! Working space for a kernel. Unlike a `Vec`, a small one comes from the thread's cache of blocks.

use super::heap::{self, Block, LARGEST_BLOCK, LINE};
use super::memory::{self, Allocated};
use bytemuck::Pod;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

pub struct Scratch<T> {
    /// Initialised, and inside one of the other two.
    items: NonNull<[T]>,
    block: Option<Block>,
    _vector: Vec<T>,
}

// SAFETY: it owns its items, and a block may be given back by any thread.
unsafe impl<T: Send> Send for Scratch<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Scratch<T> {}

impl<T: Pod> Scratch<T> {
    /// Items of arbitrary value.
    #[inline(never)]
    pub fn dirty(len: usize) -> Allocated<Self> {
        const { assert!(align_of::<T>() <= heap::BLOCK_ALIGNMENT) };
        if len > (LARGEST_BLOCK - LINE) / size_of::<T>() {
            let mut vector = memory::dirty(len)?;
            let start = NonNull::new(vector.as_mut_ptr()).unwrap_or(NonNull::dangling());
            return Ok(Scratch { items: NonNull::slice_from_raw_parts(start, len), block: None, _vector: vector });
        }
        let (block, start) = Block::with_room(0, len * size_of::<T>());
        // SAFETY: the block has aligned room for the items from there on, and nothing else uses it.
        memory::freeze(unsafe { NonNull::slice_from_raw_parts(start.cast::<MaybeUninit<T>>(), len).as_mut() });
        Ok(Scratch { items: NonNull::slice_from_raw_parts(start.cast(), len), block: Some(block), _vector: Vec::new() })
    }

    /// Items whose every byte is that one.
    #[inline]
    pub fn of_byte(len: usize, byte: u8) -> Allocated<Self> {
        let mut scratch = Scratch::dirty(len)?;
        bytemuck::cast_slice_mut::<T, u8>(&mut scratch).fill(byte);
        Ok(scratch)
    }
}

impl<T> Deref for Scratch<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: this owns the items.
        unsafe { self.items.as_ref() }
    }
}

impl<T> DerefMut for Scratch<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: this owns the items.
        unsafe { self.items.as_mut() }
    }
}

impl<T> Drop for Scratch<T> {
    #[inline]
    fn drop(&mut self) {
        #[inline(never)]
        fn free(Block { start, class, home }: Block) {
            // SAFETY: the block came from `Block::take`, and its items are not used again.
            unsafe { heap::give_back(start, class, home) };
        }
        if let Some(block) = self.block.take() {
            free(block);
        }
    }
}
