//! Each thread's ledger of bytes, and its cache of small free blocks.
//!
//! A block is charged to the thread that takes it. Another thread that frees it leaves the credit in that thread's
//! mailbox, which is read when the budget runs short.

mod account;

pub use account::Account;

use std::alloc::Layout;
use std::cell::Cell;
use std::ptr::{NonNull, null_mut};
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

const CLASSES: usize = 13;
/// Most arrays fit a block of this size.
pub const SMALLEST_BLOCK: usize = 240;
/// After the smallest, powers of two and the sizes half way between them.
const SIZES: [usize; CLASSES] = {
    let mut sizes = [SMALLEST_BLOCK; CLASSES];
    let mut class = 1;
    while class < CLASSES {
        sizes[class] = (256 + 128 * (class % 2)) << (class / 2);
        class += 1;
    }
    sizes
};
pub const LARGEST_BLOCK: usize = SIZES[CLASSES - 1];
pub const BLOCK_ALIGNMENT: usize = 16;

/// A thread without a budget has this much headroom.
pub const UNLIMITED: i64 = i64::MAX / 2;

/// The thread that some bytes are charged to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Home(u16);

/// Shared by the threads that are ending, and by any beyond the number of mailboxes.
const NO_HOME: Home = Home(0);
const MAILBOXES: usize = 4096;
static RETURNED: [AtomicIsize; MAILBOXES] = [const { AtomicIsize::new(0) }; MAILBOXES];

struct Heap {
    /// The bytes that this thread may still put into arrays.
    headroom: Cell<i64>,
    home: Cell<Home>,
    /// For each class, a list of free blocks that are linked through their first words.
    free: [Cell<*mut u8>; CLASSES],
    /// How many more blocks each list may take. It is zero unless a [`Tenant`] will empty the list.
    vacancies: [Cell<u16>; CLASSES],
}

thread_local! {
    // It has no destructor, so reaching it takes no check.
    static HEAP: Heap = const {
        Heap {
            headroom: Cell::new(UNLIMITED),
            home: Cell::new(NO_HOME),
            free: [const { Cell::new(null_mut()) }; CLASSES],
            vacancies: [const { Cell::new(0) }; CLASSES],
        }
    };
    static TENANT: Tenant = Tenant::move_in();
}

/// `LocalKey::with` is not always inlined, and would then cost more than the work.
#[inline(always)]
fn with_heap<R>(work: impl FnOnce(&Heap) -> R) -> R {
    let heap = HEAP.try_with(std::ptr::from_ref).unwrap_or_else(|_| unreachable!("the heap has no destructor"));
    // SAFETY: the heap lasts as long as this thread.
    work(unsafe { &*heap })
}

/// Opens a thread's mailbox and cache, and closes them when the thread ends.
struct Tenant(Home);

struct Homes {
    vacated: Vec<Home>,
    opened: u16,
}

fn homes() -> MutexGuard<'static, Homes> {
    static HOMES: Mutex<Homes> = Mutex::new(Homes { vacated: Vec::new(), opened: 0 });
    HOMES.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Tenant {
    fn move_in() -> Self {
        let mut homes = homes();
        let home = match homes.vacated.pop() {
            Some(home) => home,
            None if usize::from(homes.opened) + 1 == MAILBOXES => NO_HOME,
            None => {
                homes.opened += 1;
                Home(homes.opened)
            }
        };
        RETURNED[usize::from(home.0)].store(0, Relaxed);
        with_heap(|heap| {
            heap.home.set(home);
            for (vacancies, size) in heap.vacancies.iter().zip(SIZES) {
                vacancies.set(((32 << 10) / size).max(4) as u16);
            }
            heap.vacancies[0].set(8192);
        });
        Tenant(home)
    }
}

impl Drop for Tenant {
    fn drop(&mut self) {
        with_heap(|heap| {
            heap.home.set(NO_HOME);
            for class in (0..CLASSES as u8).map(Class) {
                while let Some(block) = heap.pop(class) {
                    // SAFETY: the list owned the block, which was allocated with this layout.
                    unsafe { std::alloc::dealloc(block.as_ptr(), class.layout()) };
                }
                heap.vacancies[class.index()].set(0);
            }
        });
        if self.0 != NO_HOME {
            homes().vacated.push(self.0);
        }
    }
}

/// One of the sizes that blocks come in.
#[derive(Clone, Copy)]
pub struct Class(u8);

impl Class {
    pub const SMALLEST: Class = Class(0);

    /// The smallest that holds `bytes`, which is at most [`LARGEST_BLOCK`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(bytes: usize) -> Self {
        /// For each multiple of 128 bytes, the class that holds that many more.
        static BY_STEP: [u8; LARGEST_BLOCK / 128] = {
            let (mut classes, mut class, mut step) = ([0; LARGEST_BLOCK / 128], 1, 0);
            while step < classes.len() {
                class += (128 * step >= SIZES[class]) as usize;
                classes[step] = class as u8;
                step += 1;
            }
            classes
        };
        Class(if bytes <= SMALLEST_BLOCK { 0 } else { BY_STEP[(bytes - 1) / 128 % BY_STEP.len()] })
    }

    #[inline(always)]
    fn index(self) -> usize {
        usize::from(self.0).min(CLASSES - 1)
    }

    #[inline(always)]
    pub fn bytes(self) -> usize {
        SIZES[self.index()]
    }

    fn layout(self) -> Layout {
        // SAFETY: the alignment is a power of two, and the size is small.
        unsafe { Layout::from_size_align_unchecked(self.bytes(), BLOCK_ALIGNMENT) }
    }
}

impl Heap {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop(&self, class: Class) -> Option<NonNull<u8>> {
        let list = &self.free[class.index()];
        let block = NonNull::new(list.get())?;
        // SAFETY: `push` wrote the link at the start of each block in the list.
        list.set(unsafe { block.cast::<*mut u8>().read() });
        self.vacancies[class.index()].update(|vacancies| vacancies.wrapping_add(1));
        Some(block)
    }
}

/// Uninitialised memory, charged to this thread.
pub struct Block {
    pub start: NonNull<u8>,
    pub class: Class,
    pub home: Home,
}

/// From this many bytes, the room in a block starts on a cache line.
const WORTH_ALIGNING: usize = 256;
pub const LINE: usize = 64;

impl Block {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(class: Class) -> Self {
        with_heap(
            #[inline(always)]
            |heap| {
                let start = heap.pop(class).unwrap_or_else(|| allocate(class));
                heap.headroom.update(|headroom| headroom.wrapping_sub(class.bytes() as i64));
                Block { start, class, home: heap.home.get() }
            },
        )
    }

    /// A block with room for `bytes` after a header, and where that room starts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn with_room(header: usize, bytes: usize) -> (Self, NonNull<u8>) {
        let slack = if bytes < WORTH_ALIGNING { 0 } else { LINE - 1 };
        assert!(bytes <= LARGEST_BLOCK - header - LINE);
        let block = Block::take(Class::of(header + slack + bytes));
        // SAFETY: the block has room for the header and the slack.
        let start = unsafe { block.start.add(header + ((block.start.addr().get() + header).wrapping_neg() & slack)) };
        (block, start)
    }
}

#[cold]
fn allocate(class: Class) -> NonNull<u8> {
    // A thread that is ending has no tenant, and then keeps nothing.
    let _ = TENANT.try_with(|_| ());
    // SAFETY: the size is not zero.
    let block = unsafe { std::alloc::alloc(class.layout()) };
    NonNull::new(block).unwrap_or_else(|| std::alloc::handle_alloc_error(class.layout()))
}

impl Heap {
    /// # Safety
    /// The block has this class, and nothing uses it again. The list has a vacancy.
    #[inline(always)]
    unsafe fn push(&self, block: NonNull<u8>, class: Class) {
        let list = &self.free[class.index()];
        self.vacancies[class.index()].update(|vacancies| vacancies - 1);
        // SAFETY: the block is ours, and is large and aligned enough for a pointer.
        unsafe { block.cast::<*mut u8>().write(list.get()) };
        list.set(block.as_ptr());
    }
}

/// # Safety
/// The block came from [`Block::take`] with this class, and nothing uses it again.
#[cfg_attr(not(debug_assertions), inline(always))]
pub unsafe fn give_back(block: NonNull<u8>, class: Class, home: Home) {
    with_heap(
        #[inline(always)]
        |heap| {
            if heap.home.get() != home || heap.vacancies[class.index()].get() == 0 {
                // SAFETY: as the caller promises.
                return unsafe { give_back_slowly(block, class, home) };
            }
            heap.headroom.update(|headroom| headroom.wrapping_add(class.bytes() as i64));
            // SAFETY: as the caller promises, and there is a vacancy.
            unsafe { heap.push(block, class) };
        },
    );
}

/// # Safety
/// As for [`give_back`].
#[cold]
unsafe fn give_back_slowly(block: NonNull<u8>, class: Class, home: Home) {
    refund(class.bytes(), home);
    with_heap(|heap| match heap.vacancies[class.index()].get() {
        // SAFETY: the caller gives the block up, and it was allocated with this layout.
        0 => unsafe { std::alloc::dealloc(block.as_ptr(), class.layout()) },
        // SAFETY: the caller gives the block up, and there is a vacancy.
        _ => unsafe { heap.push(block, class) },
    });
}

/// Counts `bytes` against this thread's budget, or gives them back if negative.
#[inline(always)]
pub fn charge(bytes: i64) {
    with_heap(|heap| heap.headroom.set(heap.headroom.get().wrapping_sub(bytes)));
}

/// Gives bytes back to the thread that they were charged to.
#[inline(always)]
pub fn refund(bytes: usize, home: Home) {
    if with_heap(|heap| heap.home.get()) == home {
        charge(-(bytes as i64));
    } else {
        RETURNED[usize::from(home.0) % MAILBOXES].fetch_add(bytes as isize, Relaxed);
    }
}

#[inline(always)]
pub fn headroom() -> i64 {
    with_heap(|heap| heap.headroom.get())
}

/// Takes in what other threads have refunded.
#[cold]
pub fn collect_refunds() {
    let home = with_heap(|heap| heap.home.get());
    charge(-(RETURNED[usize::from(home.0)].swap(0, Relaxed) as i64));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_size_gets_the_smallest_class_that_holds_it() {
        for bytes in 1..=LARGEST_BLOCK {
            assert_eq!(Some(&Class::of(bytes).bytes()), SIZES.iter().find(|&&size| size >= bytes));
        }
    }
}
