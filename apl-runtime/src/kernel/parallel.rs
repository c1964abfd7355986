//! Shares jobs among the threads of the caller's rayon pool.
//!
//! Callers cut work into jobs of a fixed size, so a result never depends on the number of threads.

use std::sync::{Mutex, PoisonError};

/// Work, in about nanoseconds of one core, below which waking another thread costs more than it saves.
const WORTH_SHARING: usize = 60_000;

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
    share(threads_for(nanoseconds).min(most), &|| {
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
#[cfg(feature = "threads")]
pub fn threads_for(nanoseconds: usize) -> usize {
    if nanoseconds < WORTH_SHARING {
        return 1;
    }
    rayon_core::current_num_threads().min(nanoseconds / (WORTH_SHARING / 2))
}

#[cfg(not(feature = "threads"))]
pub fn threads_for(nanoseconds: usize) -> usize {
    let _ = nanoseconds < WORTH_SHARING;
    1
}

/// Runs `worker` on that many threads at once. The caller is one of them, so work starts without a wake-up.
fn share(threads: usize, worker: &(dyn Fn() + Sync)) {
    if threads <= 1 {
        return worker();
    }
    #[cfg(feature = "threads")]
    rayon_core::in_place_scope(|scope| {
        for _ in 1..threads {
            scope.spawn(|_| worker());
        }
        worker();
    });
}
