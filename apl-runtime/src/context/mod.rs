//! All the state of one call: its settings, seed, `⎕EN` and budget.
//!
//! | who starts | guard | settings | seed | `⎕EN` | budget |
//! |---|---|---|---|---|---|
//! | a macro call | [`Program`] | the defaults | none | 0 | the default, within the caller's |
//! | a macro's function | [`Call`] | its own | its own, or the caller's | the caller's | the same |
//! | a piece of `¨`, on any thread | [`heap::Account`] | the caller's | unused | unused | a share of the caller's |
//! | a Rust closure, on a pool's thread | [`Pause`] | the caller's | none | the caller's | none |
//!
//! Each guard puts everything back when it is dropped, also by a panic.

pub mod limits;
pub mod seed;
pub mod settings;

use crate::error::Error;
use crate::kernel::{heap, system};
use limits::Budget;
use seed::Seed;
use settings::{DEFAULTS, Settings};
use std::cell::Cell;
use std::mem::ManuallyDrop;

struct Context {
    settings: Cell<Settings>,
    /// A guard always takes these two out again, so the context needs no destructor and costs no check to reach.
    seed: Cell<ManuallyDrop<Seed>>,
    trapped: Cell<ManuallyDrop<Option<Error>>>,
    is_in_call: Cell<bool>,
    /// The stack segments that recursion has added.
    segments: Cell<u32>,
    /// How deep the recursion is.
    #[cfg(target_family = "wasm")]
    levels: Cell<u32>,
}

thread_local! {
    static CONTEXT: Context = const {
        Context {
            settings: Cell::new(DEFAULTS),
            seed: Cell::new(ManuallyDrop::new(Seed::NONE)),
            trapped: Cell::new(ManuallyDrop::new(None)),
            is_in_call: Cell::new(false),
            segments: Cell::new(0),
            #[cfg(target_family = "wasm")]
            levels: Cell::new(0),
        }
    };
}

/// Unlike `LocalKey::with`, this is always inlined.
#[inline(always)]
fn with_context<R>(work: impl FnOnce(&Context) -> R) -> R {
    CONTEXT.try_with(work).unwrap_or_else(|_| unreachable!("the context has no destructor"))
}

/// The error that a guard caught last.
pub fn trapped_error() -> Option<Error> {
    let error = replace_trapped(None);
    replace_trapped(error.clone());
    error
}

/// Outside a call, nothing could read the error or would drop it.
pub fn set_trapped_error(error: Option<Error>) {
    if with_context(|context| context.is_in_call.get()) {
        replace_trapped(error);
    }
}

#[inline]
fn replace_trapped(error: Option<Error>) -> Option<Error> {
    ManuallyDrop::into_inner(with_context(|context| context.trapped.replace(ManuallyDrop::new(error))))
}

/// A macro call. It has no guards of its own, which would be built apart and then copied.
pub struct Program {
    settings: Settings,
    seed: ManuallyDrop<Seed>,
    trapped: ManuallyDrop<Option<Error>>,
    was_in_call: bool,
    withheld: i64,
}

impl Program {
    #[inline(always)]
    pub fn start() -> Self {
        let withheld = limits::withhold_beyond(system::default_budget());
        with_context(
            #[inline(always)]
            |context| Program {
                settings: context.settings.replace(DEFAULTS),
                seed: context.seed.replace(ManuallyDrop::new(Seed::NONE)),
                trapped: context.trapped.take(),
                was_in_call: context.is_in_call.replace(true),
                withheld,
            },
        )
    }
}

impl Drop for Program {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        fn discard(seed: ManuallyDrop<Seed>, trapped: ManuallyDrop<Option<Error>>) {
            drop((ManuallyDrop::into_inner(seed), ManuallyDrop::into_inner(trapped)));
        }
        heap::charge(-self.withheld);
        let (seed, trapped) = with_context(
            #[inline(always)]
            |context| {
                context.settings.set(self.settings);
                context.is_in_call.set(self.was_in_call);
                let seed = context.seed.replace(std::mem::replace(&mut self.seed, ManuallyDrop::new(Seed::NONE)));
                (seed, context.trapped.replace(std::mem::take(&mut self.trapped)))
            },
        );
        if seed.is_set() | trapped.is_some() {
            discard(seed, trapped);
        }
    }
}

/// A call from Rust of a macro's function.
pub struct Call {
    settings: Settings,
    seed: Option<ManuallyDrop<Seed>>,
    /// What to put back, unless the caller is to see what this call traps.
    trapped: Option<ManuallyDrop<Option<Error>>>,
    was_in_call: bool,
    withheld: i64,
}

impl Call {
    #[inline]
    pub fn function(settings: Settings, seed: Option<Seed>) -> Self {
        let seed = seed.map(ManuallyDrop::new);
        let withheld = limits::withhold_beyond(system::default_budget());
        let was_in_call = with_context(|context| context.is_in_call.replace(true));
        Call {
            settings: settings.replace(),
            seed: seed.map(|seed| with_context(|context| context.seed.replace(seed))),
            trapped: (!was_in_call).then(|| ManuallyDrop::new(replace_trapped(None))),
            was_in_call,
            withheld,
        }
    }
}

impl Drop for Call {
    #[inline(always)]
    fn drop(&mut self) {
        heap::charge(-self.withheld);
        self.settings.replace();
        with_context(|context| context.is_in_call.set(self.was_in_call));
        if let Some(outer) = self.seed.take() {
            ManuallyDrop::into_inner(outer).replace();
        }
        if let Some(outer) = self.trapped.take() {
            replace_trapped(ManuallyDrop::into_inner(outer));
        }
    }
}

/// A call from APL out to Rust. While Rust code waits on a pool's thread, unrelated jobs run on that thread, and they
/// must not draw on this call's seed and budget. What the closure still holds at its end does count.
pub struct Pause {
    _seed: seed::Restore,
    _budget: Budget,
}

impl Pause {
    #[inline]
    pub fn if_in_pool() -> Option<Self> {
        crate::kernel::parallel::is_in_pool().then(|| Pause { _seed: Seed::NONE.install(), _budget: Budget::lifted() })
    }
}
