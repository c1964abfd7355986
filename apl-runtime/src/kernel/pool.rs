//! Lends a closure to the threads of the caller's rayon pool.
//!
//! `rayon::scope` would sleep until every helper has woken, which takes longer than many whole kernels.
//! Here the caller starts at once, and a helper that wakes after the work is done finds the door shut.

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// How long a helper stays awake for the next kernel. Meanwhile it runs any other job of the pool.
const LINGER: Duration = Duration::from_micros(300);
/// The bit of `Room::state` that shuts the door. The others count the helpers inside.
const SHUT: usize = 1 << (usize::BITS - 1);

struct Room {
    /// Valid until the door is shut and no helper is inside.
    worker: *const (dyn Fn() + Sync),
    state: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

// SAFETY: the pointer stands for a shared reference to a `Sync` closure.
unsafe impl Send for Room {}
// SAFETY: as above.
unsafe impl Sync for Room {}

impl Room {
    fn help(&self) {
        if self
            .state
            .fetch_update(Ordering::Acquire, Ordering::Relaxed, |state| (state & SHUT == 0).then_some(state + 1))
            .is_ok()
        {
            // SAFETY: this helper is counted, so `share` has not returned and its closure is alive.
            if let Err(panic) = catch_unwind(AssertUnwindSafe(|| unsafe { (*self.worker)() })) {
                *self.panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(panic);
            }
            self.state.fetch_sub(1, Ordering::Release);
        }
    }
}

/// Shuts the door and waits for the helpers inside, also when the caller's own share panics.
struct Host(Arc<Room>);

impl Drop for Host {
    fn drop(&mut self) {
        self.0.state.fetch_or(SHUT, Ordering::Relaxed);
        let start = Instant::now();
        while self.0.state.load(Ordering::Acquire) != SHUT {
            if start.elapsed() < 10 * LINGER { std::thread::yield_now() } else { std::thread::sleep(LINGER) }
        }
    }
}

pub fn size() -> usize {
    rayon_core::current_num_threads()
}

/// Runs `worker` on up to that many threads at once, the caller among them.
pub fn share(threads: usize, worker: &(dyn Fn() + Sync)) {
    if threads <= 1 {
        return worker();
    }
    // SAFETY: only the lifetime changes, and `Host` keeps this call from ending while the pointer is in use.
    let pointer = unsafe { std::mem::transmute::<&(dyn Fn() + Sync), *const (dyn Fn() + Sync)>(worker) };
    let host = Host(Arc::new(Room { worker: pointer, state: AtomicUsize::new(0), panic: Mutex::new(None) }));
    for _ in 1..threads {
        let room = Arc::clone(&host.0);
        rayon_core::spawn(move || {
            room.help();
            drop(room);
            linger();
        });
    }
    worker();
    let room = Arc::clone(&host.0);
    drop(host);
    if let Some(panic) = room.panic.lock().unwrap_or_else(PoisonError::into_inner).take() {
        resume_unwind(panic);
    }
}

fn linger() {
    thread_local! {
        static LINGERING: Cell<bool> = const { Cell::new(false) };
    }
    if LINGERING.replace(true) {
        return;
    }
    let mut since = Instant::now();
    while since.elapsed() < LINGER {
        match rayon_core::yield_now() {
            Some(rayon_core::Yield::Executed) => since = Instant::now(),
            _ => std::thread::yield_now(),
        }
    }
    LINGERING.set(false);
}
