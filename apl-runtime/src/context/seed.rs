//! `⎕RL`: the state of the random numbers.

use super::with_context;
use fastrand::Rng;
use std::mem::ManuallyDrop;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A sequence that every holder of a clone draws from. Without one, numbers are unpredictable.
#[derive(Clone)]
pub struct Seed(Option<Arc<Mutex<Rng>>>);

/// Puts the earlier seed back.
pub struct Restore(Seed);

impl Drop for Restore {
    #[inline]
    fn drop(&mut self) {
        Seed(self.0.0.take()).replace();
    }
}

impl Seed {
    pub const NONE: Seed = Seed(None);

    pub fn new(state: u64) -> Self {
        Seed(Some(Arc::new(Mutex::new(Rng::with_seed(state)))))
    }

    #[inline(always)]
    pub(super) fn is_set(&self) -> bool {
        self.0.is_some()
    }

    pub fn current() -> Self {
        let seed = Seed::NONE.replace();
        seed.clone().replace();
        seed
    }

    /// Makes this the current seed, and returns the one that was.
    #[inline]
    pub fn replace(self) -> Seed {
        ManuallyDrop::into_inner(with_context(|context| context.seed.replace(ManuallyDrop::new(self))))
    }

    #[inline]
    pub fn install(self) -> Restore {
        Restore(self.replace())
    }

    fn lock(&self) -> Option<MutexGuard<'_, Rng>> {
        Some(self.0.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// The number that would continue the sequence.
    pub fn state(&self) -> Option<u64> {
        self.lock().map(|generator| generator.get_seed())
    }

    /// A sequence of its own that goes on from the same place.
    pub fn forked(&self) -> Self {
        self.state().map_or(Seed::NONE, Seed::new)
    }
}

/// Runs `draw` as one step, so that threads which share a seed never get the same numbers.
pub fn with_generator<R>(draw: impl FnOnce(&mut Rng) -> R) -> R {
    let seed = Seed::current();
    match seed.lock() {
        Some(mut generator) => draw(&mut generator),
        None => draw(&mut Rng::new()),
    }
}
