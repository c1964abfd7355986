//! A buffer with one owner, which can be written, and can grow and shrink at both ends.

use super::{Buffer, Item, Node, Owner, ROOM, Reader, Room, Run};
use crate::kernel::heap::{self, Block, Class, LARGEST_BLOCK, LINE};
use crate::kernel::memory::{self, Allocated};
use crate::kernel::spare::{self, Allocation};
use bytemuck::Pod;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::Ordering;

/// Memory for a new run.
#[derive(Clone, Copy)]
struct Request {
    room: usize,
    /// The bytes that the run starts with. They are at most the room, and none if it holds items.
    size: usize,
    holds_items: bool,
}

impl Request {
    /// # Safety
    /// The room lies at `start`, and nothing else uses it.
    #[inline(always)]
    unsafe fn initialise(self, start: NonNull<u8>) {
        // SAFETY: the size is within the room.
        memory::freeze(unsafe { NonNull::slice_from_raw_parts(start.cast::<MaybeUninit<u8>>(), self.size).as_mut() });
    }
}

/// Nothing else refers to its node, nor to the base of a view. Its memory is writable.
#[repr(transparent)]
pub struct Unique<I: Item>(Buffer<I>);

impl<I: Item> Buffer<I> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_unique(&self) -> bool {
        let is_sole = |node: &Node<I>| node.count.load(Ordering::Acquire) == 1;
        let is_writable = |node: &Node<I>| matches!(node.owner, Owner::Block | Owner::Heap(_));
        let node = self.node();
        is_sole(node)
            && match &node.owner {
                Owner::View(base) => !node.holds_items && is_sole(base.node()) && is_writable(base.node()),
                _ => is_writable(node),
            }
    }

    #[inline(always)]
    pub fn unique(&mut self) -> Option<&mut Unique<I>> {
        // SAFETY: `Unique` is a transparent wrapper, and its condition holds while the only reference is borrowed.
        self.is_unique().then(|| unsafe { &mut *std::ptr::from_mut(self).cast() })
    }

    #[inline(always)]
    pub fn into_unique(self) -> Result<Unique<I>, Self> {
        if self.is_unique() { Ok(Unique(self)) } else { Err(self) }
    }
}

impl<I: Item> Unique<I> {
    /// An empty run with room for `bytes`. Beyond a block, it is allocated as a `Vec` of items of that width is.
    #[inline(always)]
    pub fn with_room(label: I::Label, bytes: usize, width: usize, holds_items: bool) -> Allocated<Self> {
        Unique::fresh(label, Request { room: bytes, size: 0, holds_items }, width)
    }

    /// A run of `bytes` arbitrary bytes.
    #[inline(always)]
    pub fn with_bytes(label: I::Label, bytes: usize, width: usize) -> Allocated<Self> {
        Unique::fresh(label, Request { room: bytes, size: bytes, holds_items: false }, width)
    }

    /// [`Self::with_room`] for a few bytes, which no budget refuses.
    #[inline(always)]
    pub fn in_block(label: I::Label, bytes: usize, holds_items: bool) -> Self {
        Unique::small_run(label, Request { room: bytes, size: 0, holds_items })
    }

    /// The same for [`Self::with_bytes`].
    #[inline(always)]
    pub fn with_few_bytes(label: I::Label, bytes: usize) -> Self {
        Unique::small_run(label, Request { room: bytes, size: bytes, holds_items: false })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fresh(label: I::Label, request: Request, width: usize) -> Allocated<Self> {
        let label = ManuallyDrop::new(label);
        if request.room <= LARGEST_BLOCK - size_of::<Node<I>>() - LINE {
            memory::admit_small()?;
            return Ok(Unique::small_run(ManuallyDrop::into_inner(label), request));
        }
        assert!(!request.holds_items || width == size_of::<I>() && align_of::<I>() <= align_of::<u64>());
        let allocation = memory::allocate(request.room, width)?;
        // SAFETY: the allocation has room for the request.
        unsafe { request.initialise(allocation.start()) };
        Ok(Unique::owning(ManuallyDrop::into_inner(label), allocation, request.size, request.holds_items))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn small_run(label: I::Label, request: Request) -> Self {
        if request.room <= ROOM && !request.holds_items {
            return Unique::compact(|| label, request.size);
        }
        let label = ManuallyDrop::new(label);
        let (block, start) = Block::with_room(size_of::<Node<I>>(), request.room);
        // SAFETY: the block has room for the request from there on.
        unsafe { request.initialise(start) };
        Unique(Buffer::new(
            block,
            ManuallyDrop::into_inner(label),
            Owner::Block,
            Run { start, size: request.size, holds_items: request.holds_items },
        ))
    }

    /// A compact run of `size` arbitrary bytes, which no budget refuses. The label is made once the block is there,
    /// so that it goes straight to its place.
    #[inline(always)]
    pub fn compact(label: impl FnOnce() -> I::Label, size: usize) -> Self {
        let label = ManuallyDrop::new(label);
        let block = Block::take(Class::SMALLEST);
        // SAFETY: the block has a room after its node.
        let start = unsafe { block.start.add(size_of::<Node<I>>()) };
        // SAFETY: as above, and nothing else uses it.
        memory::freeze(unsafe { start.cast::<[MaybeUninit<u8>; ROOM]>().as_mut() });
        let run = Run { start, size: size.min(ROOM), holds_items: false };
        let mut unique = Unique(Buffer::new(block, ManuallyDrop::into_inner(label)(), Owner::Block, run));
        unique.node_mut().is_compact = true;
        unique
    }

    /// The room of a compact run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn room_mut(&mut self) -> &mut Room {
        assert!(self.0.node().is_compact);
        // SAFETY: an initialised room follows a compact node, and it is ours alone.
        unsafe { self.0.0.add(1).cast().as_mut() }
    }

    /// The run, and if it is compact the rest of its room.
    #[inline(always)]
    pub fn slots_and_spare<T: Pod>(&mut self) -> &mut [T] {
        if self.0.node().is_compact { bytemuck::cast_slice_mut(self.room_mut()) } else { self.slice_mut() }
    }

    /// Makes a compact run that many bytes of its room.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn resize_compact(&mut self, size: usize) {
        let node = self.node_mut();
        assert!(node.is_compact);
        node.size = size.min(ROOM);
    }

    /// Stops offering the run as a compact one.
    #[inline]
    pub fn loosen(&mut self) {
        self.node_mut().is_compact = false;
    }

    #[inline(never)]
    fn owning(label: I::Label, allocation: Allocation, size: usize, holds_items: bool) -> Self {
        heap::charge(allocation.bytes() as i64);
        spare::enlist(&allocation);
        let run = Run { start: allocation.start(), size, holds_items };
        Unique(Buffer::apart(label, Owner::Heap(allocation), run))
    }

    pub fn from_vec<T: Pod>(label: I::Label, items: Vec<T>) -> Self {
        let size = size_of_val(&items[..]);
        match Allocation::of(items) {
            Some(allocation) => Unique::owning(label, allocation, size, false),
            None => Unique::in_block(label, 0, false),
        }
    }

    pub fn from_items(label: I::Label, items: Vec<I>) -> Self {
        let size = size_of_val(&items[..]);
        match Allocation::of(items) {
            Some(allocation) => Unique::owning(label, allocation, size, true),
            None => Unique::in_block(label, 0, true),
        }
    }

    /// Gives up the `Vec` that the run is, if it is one of `T`. The run is then empty.
    pub fn take_vec<T: Pod>(&mut self) -> Option<Vec<T>> {
        let (start, len) = self.0.plain::<T>();
        let node = self.node_mut();
        let Owner::Heap(allocation) = &node.owner else { return None };
        let capacity = allocation.capacity::<T>().filter(|_| allocation.start() == start.cast())?;
        heap::refund(allocation.bytes(), node.home);
        spare::discharge(allocation);
        std::mem::forget(std::mem::replace(&mut node.owner, Owner::Block));
        node.size = 0;
        // SAFETY: an empty run may start at the end of its node.
        self.node_mut().start = unsafe { self.0.0.add(1) }.cast();
        // SAFETY: the allocation has the layout of `capacity` items, of which `len` are initialised, and no other owner.
        Some(unsafe { Vec::from_raw_parts(start.as_ptr(), len, capacity) })
    }

    #[inline(always)]
    pub fn read(&self) -> Reader<'_, I> {
        self.0.read()
    }

    #[inline(always)]
    pub fn share(self) -> Buffer<I> {
        self.0
    }

    #[inline(always)]
    fn node_mut(&mut self) -> &mut Node<I> {
        // SAFETY: nothing else refers to the node.
        unsafe { self.0.0.as_mut() }
    }

    #[inline(always)]
    pub fn label_mut(&mut self) -> &mut I::Label {
        &mut self.node_mut().label
    }

    #[inline(always)]
    pub fn slice_mut<T: Pod>(&mut self) -> &mut [T] {
        let (start, len) = self.0.plain();
        // SAFETY: as for `slice`, and the memory is ours alone.
        unsafe { NonNull::slice_from_raw_parts(start, len).as_mut() }
    }

    #[inline(always)]
    pub fn items_mut(&mut self) -> &mut [I] {
        // SAFETY: as for `items`, and the items are ours alone.
        unsafe { self.0.item_run().as_mut() }
    }

    /// The free bytes before the run, and after it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn room(&self) -> (usize, usize) {
        let node = self.0.node();
        let holder = if let Owner::View(base) = &node.owner { base } else { &self.0 };
        let (low, high) = match &holder.node().owner {
            Owner::Heap(heap) => (heap.start().addr().get(), heap.start().addr().get() + heap.bytes()),
            _ => (holder.0.addr().get() + size_of::<Node<I>>(), holder.0.addr().get() + holder.node().class.bytes()),
        };
        let start = node.start.addr().get();
        (start - low, high - start - node.size)
    }

    /// Moves the run to `other`, after `gap` of its free bytes, and becomes that. The label stays.
    pub fn move_to(&mut self, mut other: Self, gap: usize) {
        let size = self.0.node().size;
        let fits = other.0.node().size == 0 && gap.checked_add(size).is_some_and(|end| end <= other.room().1);
        assert!(fits && other.0.node().holds_items == self.0.node().holds_items && gap.is_multiple_of(16));
        let (from, to) = (self.node_mut(), other.node_mut());
        // SAFETY: the new run is inside the room of `other`, and aligned as its start was. The old node is left owning no
        // items, so each has one owner.
        unsafe {
            to.start = to.start.add(gap);
            from.start.copy_to_nonoverlapping(to.start, size);
        }
        (from.size, to.size) = (0, size);
        to.is_compact &= gap == 0;
        std::mem::swap(&mut from.label, &mut to.label);
        *self = other;
    }

    /// Takes in that many free bytes at each end, of arbitrary value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn widen(&mut self, front: usize, back: usize) {
        let room = self.room();
        let node = self.node_mut();
        assert!(!node.holds_items & (front <= room.0) & (back <= room.1));
        // SAFETY: both stretches are inside the room, which nothing else refers to.
        unsafe {
            let end = node.start.add(node.size);
            node.start = node.start.sub(front);
            memory::freeze(NonNull::slice_from_raw_parts(node.start.cast::<MaybeUninit<u8>>(), front).as_mut());
            memory::freeze(NonNull::slice_from_raw_parts(end.cast::<MaybeUninit<u8>>(), back).as_mut());
        }
        node.size += front + back;
        node.is_compact &= node.size <= ROOM;
    }

    /// Keeps only these plain bytes.
    #[inline]
    pub fn keep_bytes(&mut self, bytes: Range<usize>) {
        let node = self.node_mut();
        assert!(!node.holds_items && bytes.start <= bytes.end && bytes.end <= node.size);
        // SAFETY: the offset is inside the run.
        node.start = unsafe { node.start.add(bytes.start) };
        node.size = bytes.len();
        node.is_compact &= bytes.start == 0;
    }

    /// Keeps only these items.
    pub fn keep_items(&mut self, kept: Range<usize>) {
        let all = self.0.item_run();
        assert!(kept.start <= kept.end && kept.end <= all.len());
        let first = all.cast::<I>();
        let node = self.node_mut();
        node.size = kept.len() * size_of::<I>();
        // SAFETY: the offsets are inside the old run, and the node no longer owns the items that are dropped.
        unsafe {
            node.start = first.add(kept.start).cast();
            NonNull::slice_from_raw_parts(first, kept.start).drop_in_place();
            NonNull::slice_from_raw_parts(first.add(kept.end), all.len() - kept.end).drop_in_place();
        }
    }

    /// Appends an item, for which there is room.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_item(&mut self, item: I) {
        assert!(self.0.node().holds_items & (self.room().1 >= size_of::<I>()));
        let node = self.node_mut();
        // SAFETY: the slot is inside the room, and aligned as the run is.
        unsafe { node.start.add(node.size).cast().write(item) };
        node.size += size_of::<I>();
    }

    /// Appends that many items, for which there is room.
    #[inline]
    pub fn push_items(&mut self, count: usize, mut item: impl FnMut(usize) -> I) {
        assert!(self.0.node().holds_items & (self.room().1 / size_of::<I>() >= count));
        let node = self.node_mut();
        for at in 0..count {
            // SAFETY: the slot is inside the room, and aligned as the run is.
            unsafe { node.start.add(node.size).cast().write(item(at)) };
            node.size += size_of::<I>();
        }
    }

    /// As [`Self::push_item`], at the front.
    #[inline]
    pub fn push_item_front(&mut self, item: I) {
        assert!(self.0.node().holds_items & (self.room().0 >= size_of::<I>()));
        let node = self.node_mut();
        // SAFETY: the slot is inside the room, and aligned as the run is.
        unsafe {
            node.start = node.start.sub(size_of::<I>());
            node.start.cast().write(item);
        }
        node.size += size_of::<I>();
    }
}
