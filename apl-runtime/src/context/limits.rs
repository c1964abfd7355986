//! Keeps APL from taking the host down: a budget for memory, and a stack that grows.

use super::with_context;
use crate::error::{Result, ensure};
use crate::kernel::{halt, heap, memory, stack};

/// Runs `work` with a budget: the arrays that it and the threads which help it make may hold `bytes` at any one time.
/// Going past it is a WS FULL error. Budgets nest, and the tighter one wins.
///
/// ```
/// use apl_runtime::{Array, ErrorKind, primitives::iota, with_memory_budget};
///
/// let result = with_memory_budget(1 << 20, || iota(&Array::from(10_000_000)));
/// assert_eq!(result.unwrap_err().kind(), ErrorKind::WsFull);
/// ```
pub fn with_memory_budget<R>(bytes: usize, work: impl FnOnce() -> R) -> R {
    // Refunds for earlier arrays must not widen this budget.
    heap::collect_refunds();
    let _budget = Budget::new(bytes);
    work()
}

/// Changes this thread's headroom until it is dropped.
pub struct Budget {
    withheld: i64,
}

impl Budget {
    /// Holds the thread to a number of further bytes.
    #[inline]
    pub fn new(bytes: usize) -> Self {
        Budget { withheld: withhold_beyond(bytes) }
    }

    /// Sets every budget aside.
    pub fn lifted() -> Self {
        Budget::withholding(heap::headroom() - heap::UNLIMITED)
    }

    #[inline]
    fn withholding(bytes: i64) -> Self {
        heap::charge(bytes);
        Budget { withheld: bytes }
    }
}

/// Leaves the thread that many further bytes, and returns what it took away.
#[inline(always)]
pub(super) fn withhold_beyond(bytes: usize) -> i64 {
    let withheld = heap::headroom().wrapping_sub((bytes as u64).min(heap::UNLIMITED as u64) as i64).max(0);
    heap::charge(withheld);
    withheld
}

impl Drop for Budget {
    #[inline]
    fn drop(&mut self) {
        heap::charge(-self.withheld);
    }
}

/// Small arrays are made without asking, so each round of a loop that may have no end asks afterwards.
/// A halt from another thread ends the loop in the same way, and its error is never seen.
#[inline]
pub fn within_budget() -> Result<()> {
    if memory::admit_small().is_ok() && !halt::is_due() { Ok(()) } else { used_up() }
}

#[cold]
fn used_up() -> Result<()> {
    Err(crate::error::error!(WsFull, "the memory budget is used up"))
}

/// Stack that is kept free for the frames between two checks. Unoptimised frames are far larger.
pub const RED_ZONE: usize = 256 << 10;
const IS_WASM: bool = cfg!(target_family = "wasm");
const SEGMENT: usize = if IS_WASM { 2 << 20 } else { 16 << 20 };
/// Recursion counts as endless at 1 GiB of stack, and sooner where addresses are few.
const MOST_SEGMENTS: u32 = if IS_WASM { 1 } else { 64 };
/// A WebAssembly engine has a call stack of its own, of about a megabyte, which can be neither seen nor grown.
#[cfg(target_family = "wasm")]
const MOST_LEVELS: u32 = if cfg!(debug_assertions) { 250 } else { 500 };

/// Runs one level of a recursion over existing data, on a new stack segment if this one is nearly full.
#[inline]
pub fn descend<R>(work: impl FnOnce() -> R) -> R {
    if is_stack_short() { stack::grow(SEGMENT, work) } else { work() }
}

/// Runs one level of a recursion that may have no end.
#[inline]
pub fn recurse<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    let _level = Level::admit()?;
    if is_stack_short() { on_new_segment(work) } else { work() }
}

/// Whether a call needs [`on_new_segment`].
#[inline]
pub fn is_stack_short() -> bool {
    stack::remaining().is_none_or(|bytes| bytes < RED_ZONE)
}

/// Runs `work` on more stack, if the limits allow that.
#[cold]
pub fn on_new_segment<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    let _segment = Segment::admit()?;
    stack::grow(SEGMENT, work)
}

struct Segment {
    cost: usize,
}

impl Segment {
    fn admit() -> Result<Self> {
        let segments = with_context(|context| context.segments.get());
        // The first is free, so that a small budget on a small thread still allows calls.
        let cost = if segments == 0 { 0 } else { SEGMENT };
        let is_allowed = segments < MOST_SEGMENTS && (cost == 0 || memory::admit::<u8>(cost).is_ok());
        // Failing to map a stack would panic, so see first that the memory is there.
        let is_there = || Vec::<u8>::new().try_reserve_exact(3 * SEGMENT).is_ok();
        ensure!(is_allowed && is_there(), WsFull, "the recursion is too deep");
        heap::charge(cost as i64);
        with_context(|context| context.segments.set(segments + 1));
        Ok(Segment { cost })
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        with_context(|context| context.segments.update(|segments| segments - 1));
        heap::charge(-(self.cost as i64));
    }
}

/// One level of a recursion. Only WebAssembly has to count them.
pub struct Level;

impl Level {
    /// Enters it.
    #[inline(always)]
    pub fn admit() -> Result<Self> {
        if halt::is_due() {
            used_up()?;
        }
        #[cfg(target_family = "wasm")]
        {
            let levels = with_context(|context| context.levels.get());
            ensure!(levels < MOST_LEVELS, WsFull, "the recursion is too deep");
            with_context(|context| context.levels.set(levels + 1));
        }
        Ok(Level)
    }
}

#[cfg(target_family = "wasm")]
impl Drop for Level {
    fn drop(&mut self) {
        with_context(|context| context.levels.update(|levels| levels - 1));
    }
}
