//! Stops the threads that work on one task, once one of them has failed.
//!
//! They may be ahead of the failure, in a loop with no end that a single thread would never have reached.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// The halts in the process that are raised. While there are none, asking costs one load.
static RAISED: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static HEEDED: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

#[derive(Default)]
pub struct Halt(Arc<AtomicBool>);

/// Makes a thread heed a halt until it is dropped.
pub struct Heeding {
    is_outermost: bool,
}

impl Halt {
    pub fn raise(&self) {
        let was_raised = self.0.swap(true, Relaxed);
        if !was_raised {
            RAISED.fetch_add(1, Relaxed);
        }
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// A task inside another has one thread, so only the outer halt matters.
    pub fn heed(&self) -> Heeding {
        let is_outermost = HEEDED.try_with(|heeded| heeded.borrow().is_none()).unwrap_or(false);
        if is_outermost {
            HEEDED.set(Some(Arc::clone(&self.0)));
        }
        Heeding { is_outermost }
    }
}

impl Drop for Halt {
    fn drop(&mut self) {
        if self.is_raised() {
            RAISED.fetch_sub(1, Relaxed);
        }
    }
}

impl Drop for Heeding {
    fn drop(&mut self) {
        if self.is_outermost {
            HEEDED.set(None);
        }
    }
}

/// Whether this thread is to stop. Whatever may run with no end has to ask.
#[inline(always)]
pub fn is_due() -> bool {
    RAISED.load(Relaxed) != 0 && is_own_raised()
}

#[cold]
#[inline(never)]
fn is_own_raised() -> bool {
    HEEDED.try_with(|heeded| heeded.borrow().as_ref().is_some_and(|halt| halt.load(Relaxed))).unwrap_or(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_those_that_heed_a_halt_are_stopped() {
        let halt = Halt::default();
        let heeding = halt.heed();
        assert!(!is_due());
        halt.raise();
        drop(Halt::default().heed());
        assert!(is_due());
        assert!(!std::thread::spawn(is_due).join().unwrap());
        drop(heeding);
        assert!(!is_due());
    }
}
