//! What one place in a program has learned of how long its work takes.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::Duration;

/// Work of fewer nanoseconds stays in one piece.
const WORTH_SHARING: usize = 80_000;
/// Of so many quick calls, one is timed.
const CALLS_PER_TIMING: u8 = 17;
/// Times are kept in parts of a nanosecond.
const PARTS: u64 = 16;

static IS_EAGER: AtomicBool = AtomicBool::new(false);

thread_local! {
    static QUICK_CALLS: Cell<u8> = const { Cell::new(0) };
}

/// Cuts even the least work into pieces from now on, in the whole process.
pub fn share_eagerly() {
    IS_EAGER.store(true, Relaxed);
}

pub(super) fn is_worth_sharing(nanoseconds: usize) -> bool {
    nanoseconds >= WORTH_SHARING
}

/// Each shareable operator in the text has one.
pub struct Pace {
    /// The time for one item at the latest timing, or zero before the first.
    each: AtomicU32,
    /// Whether the results of pieces have once failed to join, so that their work was in vain.
    is_indivisible: AtomicBool,
}

impl Pace {
    /// One that knows nothing yet.
    pub const fn unknown() -> Self {
        Pace { each: AtomicU32::new(0), is_indivisible: AtomicBool::new(false) }
    }

    /// The nanoseconds that so many items are likely to take.
    #[inline]
    pub(super) fn estimate(&self, items: usize) -> Option<usize> {
        let each = Some(u64::from(self.each.load(Relaxed))).filter(|&each| each > 0)?;
        Some((each.saturating_mul(items as u64) / PARTS).try_into().unwrap_or(usize::MAX))
    }

    pub(super) fn is_indivisible(&self) -> bool {
        self.is_indivisible.load(Relaxed)
    }

    pub(super) fn note_indivisible(&self) {
        self.is_indivisible.store(!IS_EAGER.load(Relaxed), Relaxed);
    }

    pub(super) fn note(&self, time: Duration, items: usize) {
        let each = (time.as_nanos() as u64).saturating_mul(PARTS) / items.max(1) as u64;
        let each = if IS_EAGER.load(Relaxed) { u32::MAX } else { each.clamp(1, u32::MAX.into()) as u32 };
        // Threads that run the same code would otherwise fight over this word.
        if self.each.load(Relaxed).abs_diff(each) > each / 4 {
            self.each.store(each, Relaxed);
        }
    }
}

/// Counts a call, and says whether to time it. Few are timed, as a clock takes longer than many such calls do.
#[inline]
pub(super) fn count_quick_call() -> bool {
    let place = QUICK_CALLS.get();
    QUICK_CALLS.set(if place + 1 == CALLS_PER_TIMING { 0 } else { place + 1 });
    place == 0
}
