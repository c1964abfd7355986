//! One thread's budget, shared with the threads that help it.

use super::{Home, TENANT, charge, headroom, with_heap};
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

/// What the helpers leave allocated is charged to the thread that made this, when that drops it.
pub struct Account {
    home: Home,
    /// The headroom of each.
    allowance: i64,
    spent: AtomicI64,
}

/// Makes a thread work on an [`Account`] until it is dropped.
pub struct Deputy<'a> {
    account: &'a Account,
    own_home: Home,
    own_headroom: i64,
}

/// The thread's own, which it gets now if it has none yet.
fn settled_home() -> Home {
    let _ = TENANT.try_with(|_| ());
    with_heap(|heap| heap.home.get())
}

impl Account {
    pub fn split(threads: usize) -> Self {
        Account { home: settled_home(), allowance: headroom() / threads as i64, spent: AtomicI64::new(0) }
    }

    pub fn deputy(&self) -> Deputy<'_> {
        let deputy = Deputy { account: self, own_home: settled_home(), own_headroom: headroom() };
        with_heap(|heap| {
            heap.home.set(self.home);
            heap.headroom.set(self.allowance);
        });
        deputy
    }
}

impl Drop for Account {
    fn drop(&mut self) {
        charge(self.spent.load(Relaxed));
    }
}

impl Drop for Deputy<'_> {
    fn drop(&mut self) {
        self.account.spent.fetch_add(self.account.allowance - headroom(), Relaxed);
        with_heap(|heap| {
            heap.home.set(self.own_home);
            heap.headroom.set(self.own_headroom);
        });
    }
}
