//! Shares jobs among the threads of the caller's rayon pool.
//!
//! Callers cut work into jobs of a fixed size, so a result never depends on the number of threads.

#[cfg(feature = "threads")]
use super::pool;
use std::sync::{Mutex, PoisonError};

/// Work, in about nanoseconds of one core, below which waking another thread costs more than it saves.
const WORTH_SHARING: usize = 40_000;

/// Runs `work` on every job, in no fixed order, and stops early on a failure.
/// `start` makes each thread's private state. `nanoseconds` estimates the whole.
pub fn try_each<Job: Send, State, Failure: Send>(
    nanoseconds: usize,
    mut jobs: impl Iterator<Item = Job> + Send,
    start: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, Job) -> Result<(), Failure> + Sync,
) -> Result<(), Failure> {
    let queue: &mut (dyn Iterator<Item = Job> + Send) = &mut jobs;
    let most = queue.size_hint().1.unwrap_or(usize::MAX);
    let shared = Mutex::new((queue, Ok(())));
    let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    let next = || {
        let mut shared = lock();
        if shared.1.is_ok() { shared.0.next() } else { None }
    };
    pool::share(threads_for(nanoseconds).min(most), &|| {
        let mut state = None;
        while let Some(job) = next() {
            if let Err(failure) = work(state.get_or_insert_with(&start), job) {
                lock().1 = Err(failure);
            }
        }
    });
    shared.into_inner().unwrap_or_else(PoisonError::into_inner).1
}

/// [`try_each`] for work that has no state and cannot fail.
pub fn each<Job: Send>(nanoseconds: usize, jobs: impl Iterator<Item = Job> + Send, work: impl Fn(Job) + Sync) {
    let Ok(()) = try_each::<_, _, std::convert::Infallible>(
        nanoseconds,
        jobs,
        || (),
        |(), job| {
            work(job);
            Ok(())
        },
    );
}

/// How many threads work of this size is given.
pub fn threads_for(nanoseconds: usize) -> usize {
    if nanoseconds < WORTH_SHARING { 1 } else { pool::size().min(nanoseconds / (WORTH_SHARING / 2)) }
}

#[cfg(not(feature = "threads"))]
mod pool {
    pub fn size() -> usize {
        1
    }

    pub fn share(_threads: usize, worker: &(dyn Fn() + Sync)) {
        worker();
    }
}
