//! Shares jobs among the threads of the caller's rayon pool.
//!
//! Callers cut work into jobs of a fixed size, so a result never depends on the number of threads.

#[cfg(feature = "threads")]
use super::pool;
use super::ticket::{self, Jobs, Source, Ticket};
use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Work, in about nanoseconds of one core, below which waking another thread costs more than it saves.
const WORTH_SHARING: usize = 40_000;
/// The most jobs that are held at once.
const BATCH: usize = 4096;
/// Whether there may be other threads, and a clock to time work by. WebAssembly has neither.
pub const CAN_SHARE: bool = cfg!(feature = "threads") && !cfg!(target_family = "wasm");

thread_local! {
    static IS_ALONE: Cell<bool> = const { Cell::new(false) };
}

/// Keeps this thread from sharing work until it is dropped.
pub struct Alone {
    was_alone: bool,
}

impl Alone {
    pub fn start() -> Self {
        Alone { was_alone: IS_ALONE.replace(true) }
    }

    #[inline]
    pub fn holds() -> bool {
        IS_ALONE.get()
    }
}

impl Drop for Alone {
    fn drop(&mut self) {
        IS_ALONE.set(self.was_alone);
    }
}

/// Runs `worker` on up to that many threads at once. They keep the pool busy, so their kernels get no further threads.
pub fn together(threads: usize, worker: &(dyn Fn() + Sync)) {
    pool::share(threads, &|| {
        let _alone = Alone::start();
        worker();
    });
}

/// Runs `work` on every job, in no fixed order, and stops early on a failure.
/// `start` makes each thread's private state. `nanoseconds` estimates the whole.
pub fn try_each<Job: Send, State, Failure: Send>(
    nanoseconds: usize,
    mut jobs: impl Iterator<Item = Job> + Send,
    start: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, Job) -> Result<(), Failure> + Sync,
) -> Result<(), Failure> {
    let work: &(dyn Fn(&mut State, Job) -> Result<(), Failure> + Sync) = &work;
    let threads = threads_for(nanoseconds);
    if threads > 1 {
        return in_batches(threads, &start, &mut || {
            let job = jobs.next()?;
            Some(Box::new(move |state| work(state, job)))
        });
    }
    let Some(mut job) = jobs.next() else { return Ok(()) };
    let mut state = start();
    loop {
        work(&mut state, job)?;
        let Some(next) = jobs.next() else { return Ok(()) };
        job = next;
    }
}

/// A job with its work. Boxed, it lets most kernels share one compiled copy of what follows.
type Task<'a, State, Failure> = Box<dyn FnOnce(&mut State) -> Result<(), Failure> + Send + 'a>;

fn in_batches<'a, State, Failure: Send>(
    threads: usize,
    start: &(dyn Fn() -> State + Sync),
    next_task: &mut dyn FnMut() -> Option<Task<'a, State, Failure>>,
) -> Result<(), Failure> {
    loop {
        let batch: Vec<_> = std::iter::from_fn(&mut *next_task).take(BATCH).map(Some).collect();
        let len = batch.len();
        let shared = Mutex::new((batch, Ok(())));
        let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        distribute(threads, len, &|next| {
            let mut state = None;
            while let Some(task) = next().and_then(|at| lock().0.get_mut(at)?.take()) {
                if let Err(failure) = task(state.get_or_insert_with(start)) {
                    *lock() = (Vec::new(), Err(failure));
                }
            }
        });
        shared.into_inner().unwrap_or_else(PoisonError::into_inner).1?;
        if len < BATCH {
            return Ok(());
        }
    }
}

/// Runs on a thread, and asks for one job's number after another.
type Worker<'a> = &'a (dyn Fn(&mut dyn FnMut() -> Option<usize>) + Sync);

/// Each thread works through a stretch of the jobs, and then takes half of the longest that is left. Threads on
/// neighbouring jobs would each clear the same fresh huge page, and break up each other's streams.
fn distribute(threads: usize, jobs: usize, worker: Worker<'_>) {
    let stretches = Mutex::new(Vec::<Range<usize>>::with_capacity(threads));
    let lock = || stretches.lock().unwrap_or_else(PoisonError::into_inner);
    pool::share(threads.min(jobs), &|| {
        let mut all = lock();
        let own = all.len();
        all.push(0..if own == 0 { jobs } else { 0 });
        drop(all);
        worker(&mut || {
            let mut all = lock();
            if all[own].is_empty() {
                let longest = all.iter_mut().max_by_key(|stretch| stretch.len())?;
                let middle = longest.start + longest.len() / 2;
                all[own] = middle..std::mem::replace(&mut longest.end, middle);
            }
            all[own].next()
        });
    });
}

/// [`try_each`] for work that has no state, and says whether it has succeeded.
#[inline(always)]
pub fn all<Job: Send>(
    nanoseconds: usize,
    mut jobs: impl Iterator<Item = Job>,
    work: impl Fn(Job) -> bool + Sync,
) -> bool {
    if nanoseconds < WORTH_SHARING && !cfg!(debug_assertions) {
        for job in &mut jobs {
            if !ticket::call(&work, job) {
                return false;
            }
        }
        return true;
    }
    run_all(nanoseconds, &mut Jobs { jobs, work: &work })
}

/// Compiled once, however many kernels there are.
#[inline(never)]
fn run_all(nanoseconds: usize, source: &mut dyn Source<'_>) -> bool {
    let threads = threads_for(nanoseconds);
    let mut tickets = std::iter::from_fn(|| source.next_ticket());
    if threads == 1 {
        return tickets.all(Ticket::run);
    }
    loop {
        let batch: Vec<_> = tickets.by_ref().take(BATCH).map(|ticket| Mutex::new(Some(ticket))).collect();
        let has_failed = AtomicBool::new(false);
        distribute(threads, batch.len(), &|next| {
            while let Some(at) = next().filter(|_| !has_failed.load(Relaxed)) {
                let ticket = batch[at].lock().unwrap_or_else(PoisonError::into_inner).take();
                has_failed.fetch_or(!ticket.is_none_or(Ticket::run), Relaxed);
            }
        });
        if batch.len() < BATCH || has_failed.load(Relaxed) {
            return !has_failed.into_inner();
        }
    }
}

/// The same for work that cannot fail.
#[inline(always)]
pub fn each<Job: Send>(nanoseconds: usize, jobs: impl Iterator<Item = Job>, work: impl Fn(Job) + Sync) {
    all(nanoseconds, jobs, move |job| {
        work(job);
        true
    });
}

/// [`each`] for the stretches of `step` items in `out`, with where each starts. It is compiled once for each type of
/// item, and so suits kernels that have many instances.
#[inline]
pub fn over<T: Send>(nanoseconds: usize, out: &mut [T], step: usize, work: &(dyn Fn(usize, &mut [T]) + Sync)) {
    #[inline(never)]
    fn in_jobs<T: Send>(nanoseconds: usize, out: &mut [T], step: usize, work: &(dyn Fn(usize, &mut [T]) + Sync)) {
        each(nanoseconds, out.chunks_mut(step).enumerate(), |(job, out)| work(job * step, out));
    }
    match out.len() {
        0 => {}
        len if len <= step => work(0, out),
        _ => in_jobs(nanoseconds, out, step, work),
    }
}

/// Whether this thread belongs to a pool, and so may run other jobs whenever it waits.
#[inline]
pub fn is_in_pool() -> bool {
    pool::is_member()
}

/// How many threads work of this size is given.
#[inline]
pub fn threads_for(nanoseconds: usize) -> usize {
    #[inline(never)]
    fn for_much(nanoseconds: usize) -> usize {
        if Alone::holds() { 1 } else { pool::size().min(nanoseconds / (WORTH_SHARING / 2)) }
    }
    if nanoseconds < WORTH_SHARING { 1 } else { for_much(nanoseconds) }
}

#[cfg(not(feature = "threads"))]
mod pool {
    pub fn size() -> usize {
        1
    }

    pub fn is_member() -> bool {
        false
    }

    pub fn share(_threads: usize, worker: &(dyn Fn() + Sync)) {
        worker();
    }
}
