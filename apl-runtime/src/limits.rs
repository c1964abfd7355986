//! Keeps APL from taking the host down: a budget for memory, and a stack that grows.

use crate::Result;
use crate::error::ensure;
use crate::kernel::memory::{self, Budget};
use std::cell::Cell;

/// Runs `work` with a budget: the arrays that it makes on this thread may hold `bytes` at any one time.
/// Going past it is a WS FULL error. Budgets nest, and the tighter one wins.
///
/// ```
/// use apl_runtime::{Array, ErrorKind, primitives::iota, with_memory_budget};
///
/// let result = with_memory_budget(1 << 20, || iota(&Array::from(10_000_000)));
/// assert_eq!(result.unwrap_err().kind(), ErrorKind::WsFull);
/// ```
pub fn with_memory_budget<R>(bytes: usize, work: impl FnOnce() -> R) -> R {
    let _budget = Budget::new(bytes);
    work()
}

/// Small arrays are made without asking, so each round of a loop that may have no end asks afterwards.
#[inline]
pub fn within_budget() -> Result<()> {
    ensure!(memory::admit::<u8>(0).is_ok(), WsFull, "the memory budget is used up");
    Ok(())
}

/// Stack that is kept free for the frames between two checks. Unoptimised frames are far larger.
pub(crate) const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 16 << 20;
/// Recursion counts as endless at 1 GiB of stack.
const MOST_SEGMENTS: u32 = 64;

thread_local! {
    static SEGMENTS: Cell<u32> = const { Cell::new(0) };
}

/// Runs one level of a recursion over existing data, on a new stack segment if this one is nearly full.
#[inline]
pub(crate) fn descend<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT, work)
}

/// Runs one level of a recursion that may have no end.
#[inline]
pub fn recurse<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    if stacker::remaining_stack().is_some_and(|bytes| bytes >= RED_ZONE) { work() } else { on_new_segment(work) }
}

#[cold]
fn on_new_segment<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    let _segment = Segment::admit()?;
    stacker::grow(SEGMENT, work)
}

struct Segment;

impl Segment {
    fn admit() -> Result<Self> {
        // Failing to map a stack would panic, so see first that the memory is there.
        let room = SEGMENTS.get() < MOST_SEGMENTS && Vec::<u8>::new().try_reserve_exact(3 * SEGMENT).is_ok();
        ensure!(
            room && (SEGMENTS.get() == 0 || memory::admit::<u8>(SEGMENT).is_ok()),
            WsFull,
            "the recursion is too deep"
        );
        memory::charge(Self::cost());
        SEGMENTS.set(SEGMENTS.get() + 1);
        Ok(Segment)
    }

    /// The first segment is free, so that a small budget on a small thread still allows calls.
    fn cost() -> isize {
        if SEGMENTS.get() == 0 { 0 } else { SEGMENT as isize }
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        SEGMENTS.set(SEGMENTS.get() - 1);
        memory::charge(-Self::cost());
    }
}
