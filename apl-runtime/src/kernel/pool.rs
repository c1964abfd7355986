//! Lends a closure to the threads of the caller's rayon pool.
//!
//! `rayon::scope` would sleep until every helper has woken, which takes longer than many whole kernels.
//! Here the caller starts at once, and a helper that wakes after the work is done finds the door shut.
//! Helpers then wait at the door for a moment, as one kernel is usually followed by another.

use rayon_core::Yield;
use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long a helper waits for the next kernel. It leaves at once for any other job of the pool.
const LINGER: Duration = Duration::from_micros(500);

struct Worker(*const (dyn Fn() + Sync));

// SAFETY: the pointer stands for a shared reference to a `Sync` closure.
unsafe impl Send for Worker {}

/// Where one calling thread meets its helpers.
#[derive(Default)]
struct Room {
    door: Mutex<Door>,
    /// Counts the times that the door has opened.
    round: AtomicUsize,
    /// Helpers that are running the closure.
    inside: AtomicUsize,
    /// Helpers that have been sent for and have not left.
    helpers: AtomicUsize,
}

#[derive(Default)]
struct Door {
    /// Valid while it is here, and after that while a helper is inside.
    worker: Option<Worker>,
    panic: Option<Box<dyn Any + Send>>,
}

thread_local! {
    static ROOM: Arc<Room> = Arc::default();
    static SERVING: Cell<bool> = const { Cell::new(false) };
}

impl Room {
    fn door(&self) -> MutexGuard<'_, Door> {
        self.door.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Serves one round after another, until none comes for a while or the pool has other work.
    fn serve(&self) {
        // A helper that is run from another's wait must not wait in turn, or the waits would pile up on one stack.
        let is_nested = SERVING.replace(true);
        let mut served = 0;
        let mut since = Instant::now();
        loop {
            if self.serve_round(&mut served) {
                since = Instant::now();
            } else if is_nested || since.elapsed() >= LINGER || rayon_core::yield_now() == Some(Yield::Executed) {
                break;
            }
        }
        self.helpers.fetch_sub(1, Ordering::SeqCst);
        // A caller that has just counted on this helper has sent for no other.
        self.serve_round(&mut served);
        SERVING.set(is_nested);
    }

    /// Helps with the latest round, unless that is the one that was `served`.
    fn serve_round(&self, served: &mut usize) -> bool {
        let round = self.round.load(Ordering::SeqCst);
        if round == *served {
            return false;
        }
        *served = round;
        self.help();
        true
    }

    fn help(&self) {
        let door = self.door();
        let Some(Worker(worker)) = door.worker else { return };
        self.inside.fetch_add(1, Ordering::Relaxed);
        drop(door);
        // SAFETY: this helper was counted while the door was open, so `share` has not returned.
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| unsafe { (*worker)() })) {
            self.door().panic = Some(panic);
        }
        self.inside.fetch_sub(1, Ordering::Release);
    }
}

/// Shuts the door and waits for the helpers inside, also when the caller's own share panics.
struct Host<'a>(&'a Room);

impl Drop for Host<'_> {
    fn drop(&mut self) {
        self.0.door().worker = None;
        let start = Instant::now();
        while self.0.inside.load(Ordering::Acquire) > 0 {
            if start.elapsed() < 4 * LINGER { std::thread::yield_now() } else { std::thread::sleep(LINGER / 4) }
        }
    }
}

#[inline]
pub fn is_member() -> bool {
    rayon_core::current_thread_index().is_some()
}

pub fn size() -> usize {
    if is_member() || has_global_pool() { rayon_core::current_num_threads() } else { 1 }
}

/// Starts rayon's global pool if nobody has. Asking a pool that could not start for its size would panic.
fn has_global_pool() -> bool {
    static STARTED: OnceLock<bool> = OnceLock::new();
    *STARTED.get_or_init(|| {
        let lacks_threads = |error: rayon_core::ThreadPoolBuildError| std::error::Error::source(&error).is_some();
        // Any other refusal says that the host has set the pool up, or has tried to.
        !rayon_core::ThreadPoolBuilder::new().build_global().is_err_and(lacks_threads)
            && catch_unwind(rayon_core::current_num_threads).is_ok()
    })
}

/// Runs `worker` on about that many threads at once, the caller among them.
pub fn share(threads: usize, worker: &(dyn Fn() + Sync)) {
    let room = (threads > 1).then(|| ROOM.try_with(Arc::clone).ok()).flatten();
    // A kernel inside another's job has all threads busy already.
    let Some(room) = room.filter(|room| room.door().worker.is_none()) else { return worker() };
    // SAFETY: only the lifetime changes, and `Host` keeps this call from ending while the pointer is in use.
    let pointer = unsafe { std::mem::transmute::<&(dyn Fn() + Sync), *const (dyn Fn() + Sync)>(worker) };
    let host = Host(&room);
    *room.door() = Door { worker: Some(Worker(pointer)), panic: None };
    room.round.fetch_add(1, Ordering::SeqCst);
    for _ in room.helpers.fetch_max(threads - 1, Ordering::SeqCst)..threads - 1 {
        let room = Arc::clone(&room);
        rayon_core::spawn(move || room.serve());
    }
    worker();
    drop(host);
    let panic = room.door().panic.take();
    if let Some(panic) = panic {
        resume_unwind(panic);
    }
}
