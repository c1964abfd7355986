//! The one place where CPU features are picked.

use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// The instruction sets that each kernel is compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Whatever the compilation target guarantees.
    Portable = 1,
    /// x86-64-v3.
    Avx2,
    /// AVX-512 as on Ice Lake, Zen 4 and later.
    Avx512,
}

/// Proof that the running CPU has a [`Level`]. It is a constant inside each optimised copy of a kernel.
#[derive(Clone, Copy)]
pub struct Cpu(Level);

impl Cpu {
    #[inline(always)]
    pub fn level(self) -> Level {
        self.0
    }
}

/// Calls a macro with some tokens, and then the features of [`Level::Avx2`].
macro_rules! with_avx2_features {
    ($($called:ident)::+ { $($tokens:tt)* }) => {
        $($called)::+! { $($tokens)* "avx2" "bmi1" "bmi2" "fma" "lzcnt" "popcnt" }
    };
}
pub(crate) use with_avx2_features;

/// Defines the function that runs `work` with the features of a level, and the test for them.
#[cfg(target_arch = "x86_64")]
macro_rules! level_with {
    ($level:ident, $run:ident, $is_there:ident: $($feature:tt)*) => {
        /// # Safety
        /// The CPU has the features, and `work` is not used again.
        $(#[target_feature(enable = $feature)])*
        pub(super) unsafe fn $run<R>(work: &mut ManuallyDrop<impl FnOnce(Cpu) -> R>) -> R {
            // SAFETY: as the caller promises.
            let work = unsafe { ManuallyDrop::take(work) };
            work(Cpu(Level::$level))
        }

        fn $is_there() -> bool {
            $(std::arch::is_x86_feature_detected!($feature))&&*
        }
    };
}

#[cfg(target_arch = "x86_64")]
with_avx2_features!(level_with { Avx2, with_avx2, has_avx2: });
#[cfg(target_arch = "x86_64")]
with_avx2_features!(level_with {
    Avx512, with_avx512, has_avx512:
    "avx512f" "avx512bw" "avx512dq" "avx512vl" "avx512vbmi" "avx512vbmi2" "avx512vpopcntdq"
});

/// Zero until the first kernel runs. Never above what the CPU has.
static LEVEL: AtomicU8 = AtomicU8::new(0);

/// Uses no more than `most` from now on, in the whole process. Tests reach the narrower kernels this way.
#[cold]
pub fn cap_level(most: Level) -> Level {
    let level = best_level().min(most);
    LEVEL.store(level as u8, Relaxed);
    level
}

/// The environment variable `APL_CPU` can hold the level down.
#[cold]
fn first_level() -> Level {
    let wanted = std::env::var("APL_CPU").unwrap_or_default().to_ascii_lowercase();
    cap_level(match wanted.trim() {
        "portable" => Level::Portable,
        "avx2" => Level::Avx2,
        _ => Level::Avx512,
    })
}

fn best_level() -> Level {
    #[cfg(target_arch = "x86_64")]
    if has_avx512() {
        return Level::Avx512;
    } else if has_avx2() {
        return Level::Avx2;
    }
    Level::Portable
}

/// The level in use.
#[inline(always)]
pub fn level() -> Level {
    match LEVEL.load(Relaxed) {
        0 => first_level(),
        known if known == Level::Avx512 as u8 => Level::Avx512,
        known if known == Level::Avx2 as u8 => Level::Avx2,
        _ => Level::Portable,
    }
}

/// Whether the level in use is at least that.
#[inline(always)]
pub fn has(wanted: Level) -> bool {
    let known = LEVEL.load(Relaxed);
    known >= wanted as u8 || known == 0 && first_level() >= wanted
}

/// Runs the copy of `work` that suits this CPU. Call it through [`vectorized!`].
#[inline(always)]
pub fn dispatch<R>(work: impl FnOnce(Cpu) -> R) -> R {
    // Unoptimised code is not vectorised, so one copy serves every level and saves build time.
    if cfg!(debug_assertions) || !cfg!(target_arch = "x86_64") {
        return work(Cpu(level()));
    }
    // Passed by value, it would be copied in wide loads, which stall on the narrow stores that have just made it.
    // SAFETY: it is not used again.
    unsafe { by_level(&mut ManuallyDrop::new(work)) }
}

/// # Safety
/// `work` is not used again.
#[inline(always)]
unsafe fn by_level<R>(work: &mut ManuallyDrop<impl FnOnce(Cpu) -> R>) -> R {
    // SAFETY: as the caller promises, and `LEVEL` holds a level only if the CPU has its features.
    unsafe {
        match LEVEL.load(Relaxed) {
            #[cfg(target_arch = "x86_64")]
            known if known == Level::Avx512 as u8 => with_avx512(work),
            #[cfg(target_arch = "x86_64")]
            known if known == Level::Avx2 as u8 => with_avx2(work),
            _ => portable(work),
        }
    }
}

/// Out of line, so that the dispatcher stays small. The first call also finds the level, and then starts again.
///
/// # Safety
/// `work` is not used again.
#[inline(never)]
unsafe fn portable<R>(work: &mut ManuallyDrop<impl FnOnce(Cpu) -> R>) -> R {
    // SAFETY: as the caller promises.
    unsafe { if level() > Level::Portable { by_level(work) } else { ManuallyDrop::take(work)(Cpu(Level::Portable)) } }
}

/// Compiles a block once for each [`Level`]. Only what is inlined into it gets the wider instructions.
macro_rules! vectorized {
    (|$cpu:pat_param| $body:expr) => {
        $crate::kernel::cpu::dispatch(
            #[inline(always)]
            move |$cpu| $body,
        )
    };
}
pub(crate) use vectorized;

/// Calls a function that enables the features of a level, if the CPU has that and the condition holds.
macro_rules! guarded {
    ($level:expr, $condition:expr, $module:ident::$function:ident$(::<$generic:tt>)?($($argument:expr),*)) => {{
        let runs = $condition && $crate::kernel::cpu::has($level);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the level proves every feature that the function enables.
        return runs.then(|| unsafe { $module::$function$(::<$generic>)?($($argument),*) });
        #[cfg(not(target_arch = "x86_64"))]
        {
            let _ = (runs, $($argument),*);
            None
        }
    }};
}
pub(super) use guarded;
