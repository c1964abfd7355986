//! The one place where CPU features are picked.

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

#[cfg(target_arch = "x86_64")]
pulp::simd_type! {
    struct Avx2 { avx2: "avx2", bmi1: "bmi1", bmi2: "bmi2", fma: "fma", lzcnt: "lzcnt", popcnt: "popcnt" }

    struct Avx512 {
        avx2: "avx2", bmi1: "bmi1", bmi2: "bmi2", fma: "fma", lzcnt: "lzcnt", popcnt: "popcnt",
        foundation: "avx512f", bytes: "avx512bw", quads: "avx512dq", lengths: "avx512vl",
        permute: "avx512vbmi", compress: "avx512vbmi2", count: "avx512vpopcntdq",
    }
}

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
    if Avx512::is_available() {
        return Level::Avx512;
    } else if Avx2::is_available() {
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

/// Runs the copy of `work` that suits this CPU. Call it through [`vectorized!`].
#[inline(always)]
pub fn dispatch<R>(work: impl FnOnce(Cpu) -> R) -> R {
    // Unoptimised code is not vectorised, so one copy serves every level and saves build time.
    if cfg!(debug_assertions) {
        return work(Cpu(level()));
    }
    #[cfg(target_arch = "x86_64")]
    {
        let level = level();
        if level == Level::Avx512 {
            // SAFETY: `LEVEL` holds this value only after `Avx512::is_available` said yes.
            return unsafe { Avx512::new_unchecked() }.vectorize(
                #[inline(always)]
                || work(Cpu(Level::Avx512)),
            );
        }
        if level == Level::Avx2 {
            // SAFETY: `LEVEL` holds this value only if the CPU has `Avx2` or its superset `Avx512`.
            return unsafe { Avx2::new_unchecked() }.vectorize(
                #[inline(always)]
                || work(Cpu(Level::Avx2)),
            );
        }
    }
    portable(work)
}

/// Out of line, so that the dispatcher stays small.
#[inline(never)]
fn portable<R>(work: impl FnOnce(Cpu) -> R) -> R {
    work(Cpu(Level::Portable))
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
    ($level:expr, $condition:expr, $module:ident::$function:ident($($argument:expr),*)) => {{
        let runs = $condition && $crate::kernel::cpu::level() >= $level;
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the level proves every feature that the function enables.
        return runs.then(|| unsafe { $module::$function($($argument),*) });
        #[cfg(not(target_arch = "x86_64"))]
        {
            let _ = (runs, $($argument),*);
            None
        }
    }};
}
pub(super) use guarded;
