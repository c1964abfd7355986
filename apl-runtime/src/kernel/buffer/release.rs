//! Freeing buffers. Those inside a freed one wait in a list, so no depth of nesting uses the stack.

use super::{Buffer, Item, Node, Owner};
use crate::kernel::heap::{self, Class};
use crate::kernel::spare;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::sync::atomic::{Ordering, fence};

impl<I: Item> Drop for Buffer<I> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: this reference is not used again.
        unsafe { release(self.0) };
    }
}

/// Gives up one reference, and says whether it was the last.
#[cfg_attr(not(debug_assertions), inline(always))]
fn is_last<I: Item>(node: &Node<I>) -> bool {
    // Nothing can clone the only reference meanwhile, so that case needs no atomic write.
    if node.count.load(Ordering::Relaxed) != 1 && node.count.fetch_sub(1, Ordering::Release) != 1 {
        return false;
    }
    fence(Ordering::Acquire);
    true
}

/// # Safety
/// The caller gives up a counted reference.
#[inline(never)]
unsafe fn release<I: Item>(pointer: NonNull<Node<I>>) {
    // SAFETY: the reference still counts.
    let node = unsafe { pointer.as_ref() };
    if !is_last(node) {
        return;
    }
    if node.is_compact && I::is_plain(&node.label) {
        // SAFETY: that was the last reference, and the node owns nothing but its block.
        return unsafe { heap::give_back(pointer.cast(), Class::SMALLEST, node.home) };
    }
    // SAFETY: that was the last reference.
    unsafe { free_any(pointer) }
}

/// # Safety
/// Nothing refers to the node.
#[inline(never)]
unsafe fn free_any<I: Item>(pointer: NonNull<Node<I>>) {
    // SAFETY: the node is ours.
    let node = unsafe { pointer.as_ref() };
    let is_alone = matches!(node.owner, Owner::Block) && !node.holds_items;
    // SAFETY: as the caller promises.
    unsafe { if is_alone { free_block(pointer) } else { dismantle(pointer) } }
}

/// # Safety
/// Nothing refers to the node, and its owner and items need no dropping.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn free_block<I: Item>(pointer: NonNull<Node<I>>) {
    let node = pointer.as_ptr();
    // SAFETY: the node is ours, and its block came from the heap with its class.
    unsafe {
        (&raw mut (*node).label).drop_in_place();
        heap::give_back(pointer.cast(), (*node).class, (*node).home);
    }
}

/// Dead nodes, linked through their first words.
struct Pending<I: Item>(Option<NonNull<Node<I>>>);

impl<I: Item> Pending<I> {
    #[inline]
    fn release(&mut self, buffer: Buffer<I>) {
        if buffer.node().is_compact {
            return drop(buffer);
        }
        let buffer = ManuallyDrop::new(buffer);
        if is_last(buffer.node()) {
            // SAFETY: the node is dead, so its count, which comes first, is free to hold the link.
            unsafe { buffer.0.cast().write(self.0) };
            self.0 = Some(buffer.0);
        }
    }

    fn pop(&mut self) -> Option<NonNull<Node<I>>> {
        let node = self.0?;
        // SAFETY: `release` wrote the link there.
        self.0 = unsafe { node.cast().read() };
        Some(node)
    }
}

/// # Safety
/// Nothing refers to the node.
#[inline(never)]
unsafe fn dismantle<I: Item>(first: NonNull<Node<I>>) {
    let mut pending = Pending(None);
    let mut next = Some(first);
    while let Some(pointer) = next {
        // SAFETY: the node is ours.
        let node = unsafe { pointer.as_ref() };
        // SAFETY: the owner is read once, and `free_block` does not drop it.
        let owner = unsafe { (&raw const node.owner).read() };
        if node.holds_items && !matches!(owner, Owner::View(_)) {
            for at in 0..node.size / size_of::<I>() {
                // SAFETY: the node owns these items, and each is read once.
                let item = unsafe { node.start.cast::<I>().add(at).read() };
                if let Some(inner) = item.into_buffer() {
                    pending.release(inner);
                }
            }
        }
        match owner {
            Owner::View(base) => pending.release(base),
            Owner::Heap(allocation) => {
                heap::refund(allocation.bytes(), node.home);
                spare::retire(allocation);
            }
            Owner::Foreign(source) => drop(source),
            Owner::Block | Owner::Lender => {}
        }
        // SAFETY: its owner and items are gone.
        unsafe { free_block(pointer) };
        next = pending.pop();
    }
}
