//! A counted reference to a label and a run of memory, which holds plain bytes or owned items.
//!
//! A small run shares one cached block with its label. A large one is a `Vec`, so that it can move in and out.
//! The smallest runs of bytes are *compact*: each starts a whole [`Room`], so vectors may read and write past its end.

mod edit;
mod loan;
mod release;

pub use edit::Unique;
pub use loan::{Lease, Loan};

use super::heap::{self, Block, Class, Home};
use super::spare::Allocation;
use bytemuck::Pod;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

/// What a buffer holds in place of plain bytes. An item may itself be a buffer, to any depth.
pub trait Item: Sized + Send + Sync {
    type Label: Send + Sync;

    fn into_buffer(self) -> Option<Buffer<Self>>;

    /// Whether dropping the label would do nothing.
    fn is_plain(label: &Self::Label) -> bool;
}

/// The bytes in a [`Room`].
pub const ROOM: usize = 128;

/// A compact run, and the arbitrary bytes after it.
pub type Room = [u64; ROOM / 8];

/// Bytes that another library owns.
#[cfg_attr(not(feature = "arrow"), allow(dead_code))]
pub trait Foreign: Send + Sync {
    /// The same on every call.
    fn bytes(&self) -> &[u8];
}

enum Owner<I: Item> {
    /// The run follows the node in its block.
    Block,
    Heap(Allocation),
    /// Another buffer, which is not itself a view.
    View(Buffer<I>),
    #[cfg_attr(not(feature = "arrow"), allow(dead_code))]
    Foreign(std::sync::Arc<dyn Foreign>),
    /// Whoever made the [`Lease`].
    Lender,
}

/// The `size` bytes at `start` are initialised. If `holds_items` they are valid items, and the only ones that the node
/// owns, unless it is a view and owns none.
#[repr(C, align(16))]
struct Node<I: Item> {
    count: AtomicUsize,
    start: NonNull<u8>,
    size: usize,
    home: Home,
    class: Class,
    holds_items: bool,
    /// The block is one of the smallest, an initialised room follows the node, and the run is plain and starts that.
    is_compact: bool,
    label: I::Label,
    owner: Owner<I>,
}

#[repr(transparent)]
pub struct Buffer<I: Item>(NonNull<Node<I>>);

// SAFETY: as for `Arc`. The count is atomic, only a sole owner writes, and labels and items are `Send + Sync`.
unsafe impl<I: Item> Send for Buffer<I> {}
// SAFETY: as above.
unsafe impl<I: Item> Sync for Buffer<I> {}
impl<I: Item> UnwindSafe for Buffer<I> {}
impl<I: Item> RefUnwindSafe for Buffer<I> {}

impl<I: Item> Clone for Buffer<I> {
    #[inline]
    fn clone(&self) -> Self {
        if self.node().count.fetch_add(1, Ordering::Relaxed) > isize::MAX as usize {
            std::process::abort();
        }
        Buffer(self.0)
    }
}

impl<I: Item> Buffer<I> {
    /// A node at the start of a block that has room for one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(block: Block, label: I::Label, owner: Owner<I>, Run { start, size, holds_items }: Run) -> Self {
        const { assert!(size_of::<Node<I>>() + ROOM <= heap::SMALLEST_BLOCK) };
        const { assert!(align_of::<Node<I>>() <= heap::BLOCK_ALIGNMENT) };
        let (node, class, home) = (block.start.cast::<Node<I>>(), block.class, block.home);
        let count = AtomicUsize::new(1);
        // SAFETY: the block is fresh and aligned, and none is smaller than a node.
        unsafe { node.write(Node { count, start, size, home, class, holds_items, is_compact: false, label, owner }) };
        Buffer(node)
    }

    /// A node whose run lies elsewhere.
    #[inline(always)]
    fn apart(label: I::Label, owner: Owner<I>, run: Run) -> Self {
        Buffer::new(Block::take(Class::SMALLEST), label, owner, run)
    }

    #[cfg(feature = "arrow")]
    pub fn foreign(label: I::Label, source: std::sync::Arc<dyn Foreign>) -> Self {
        let run = Run::of_bytes(source.bytes());
        Buffer::apart(label, Owner::Foreign(source), run)
    }

    #[inline(always)]
    fn node(&self) -> &Node<I> {
        // SAFETY: this reference is counted, so the node is alive.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn read(&self) -> Reader<'_, I> {
        Reader(self)
    }

    /// How many `T` the run can be seen as.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plain<T: Pod>(&self) -> (NonNull<T>, usize) {
        let node = self.node();
        assert!(!node.holds_items & node.start.cast::<T>().is_aligned(), "the run does not hold this type");
        (node.start.cast(), node.size / size_of::<T>())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item_run(&self) -> NonNull<[I]> {
        let node = self.node();
        assert!(node.holds_items, "the run holds plain bytes");
        NonNull::slice_from_raw_parts(node.start.cast(), node.size / size_of::<I>())
    }

    /// Shares these bytes of the run. They are whole items, if it holds items.
    #[inline]
    pub fn view(&self, label: I::Label, bytes: Range<usize>) -> Self {
        let node = self.node();
        let is_whole = !node.holds_items || (bytes.start | bytes.end).is_multiple_of(size_of::<I>());
        assert!(bytes.start <= bytes.end && bytes.end <= node.size && is_whole && size_of::<I>().is_power_of_two());
        let base = if let Owner::View(base) = &node.owner { base } else { self };
        // SAFETY: the offset is inside the run.
        let start = unsafe { node.start.add(bytes.start) };
        let run = Run { start, size: bytes.len(), holds_items: node.holds_items };
        Buffer::new(Block::take(Class::SMALLEST), label, Owner::View(base.clone()), run)
    }

    #[inline]
    pub fn is_same(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

/// Reads a buffer, and cannot share it.
pub struct Reader<'a, I: Item>(&'a Buffer<I>);

impl<I: Item> Clone for Reader<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: Item> Copy for Reader<'_, I> {}

impl<'a, I: Item> Reader<'a, I> {
    #[inline(always)]
    pub fn label(self) -> &'a I::Label {
        &self.0.node().label
    }

    #[inline(always)]
    pub fn slice<T: Pod>(self) -> &'a [T] {
        let (start, len) = self.0.plain();
        // SAFETY: the bytes are initialised and aligned, and any bytes are a valid `Pod`.
        unsafe { NonNull::slice_from_raw_parts(start, len).as_ref() }
    }

    /// The room of a compact run.
    #[inline(always)]
    pub fn room(self) -> Option<&'a Room> {
        // SAFETY: an initialised room follows a compact node.
        self.0.node().is_compact.then(|| unsafe { self.0.0.add(1).cast().as_ref() })
    }

    #[inline(always)]
    pub fn items(self) -> &'a [I] {
        // SAFETY: the run holds valid items, which the node or its base keeps alive.
        unsafe { self.0.item_run().as_ref() }
    }
}

struct Run {
    start: NonNull<u8>,
    size: usize,
    holds_items: bool,
}

impl Run {
    #[inline]
    fn of_bytes(bytes: &[u8]) -> Self {
        Run { start: NonNull::from(bytes).cast(), size: bytes.len(), holds_items: false }
    }
}
