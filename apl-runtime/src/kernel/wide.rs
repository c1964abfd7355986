//! Code that is compiled once, for vectors of four floats. On x86-64 it runs only with AVX2.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// Four floats, which the optimiser keeps in one register.
pub type Quad = [f64; 4];

/// Proof that the CPU can run such code.
#[derive(Clone, Copy)]
pub struct Wide(());

impl Wide {
    #[inline(always)]
    pub fn get() -> Option<Wide> {
        (!cfg!(target_arch = "x86_64") || super::cpu::has(super::cpu::Level::Avx2)).then_some(Wide(()))
    }

    /// Only what is inlined into `work` gets the wider instructions.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(all(target_arch = "x86_64", not(debug_assertions)))]
        // SAFETY: this proves the level, and `work` is not used again.
        return unsafe {
            super::cpu::with_avx2(&mut std::mem::ManuallyDrop::new(
                #[inline(always)]
                |_| work(),
            ))
        };
        #[cfg(not(all(target_arch = "x86_64", not(debug_assertions))))]
        work()
    }
}

#[cfg(target_arch = "x86_64")]
impl Wide {
    /// A bit for each lane in which the two are equal.
    #[inline(always)]
    pub fn equal(self, left: Quad, right: Quad) -> usize {
        // SAFETY: this proves AVX2.
        unsafe { _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_EQ_OQ>(bytemuck::cast(left), bytemuck::cast(right))) as usize }
    }

    /// A bit for each lane in which `left` is at most `right`.
    #[inline(always)]
    pub fn at_most(self, left: Quad, right: Quad) -> usize {
        // SAFETY: this proves AVX2.
        unsafe { _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LE_OQ>(bytemuck::cast(left), bytemuck::cast(right))) as usize }
    }

    /// The lanes whose bits are set, and then arbitrary ones.
    #[inline(always)]
    pub fn compress(self, items: Quad, bits: usize) -> Quad {
        static HALVES: [[u32; 8]; 16] = {
            let mut table = [[0; 8]; 16];
            let mut at: usize = 0;
            while at < 64 {
                let (bits, lane) = (at / 4, at as u32 % 4);
                let slot = 2 * (bits & ((1 << lane) - 1)).count_ones() as usize;
                table[bits][slot] = 2 * lane;
                table[bits][slot + 1] = 2 * lane + 1;
                at += 1;
            }
            table
        };
        // SAFETY: this proves AVX2.
        bytemuck::cast(unsafe { _mm256_permutevar8x32_ps(bytemuck::cast(items), bytemuck::cast(HALVES[bits % 16])) })
    }
}

#[cfg(not(target_arch = "x86_64"))]
impl Wide {
    #[inline(always)]
    pub fn equal(self, left: Quad, right: Quad) -> usize {
        (0..4).fold(0, |bits, lane| bits | usize::from(left[lane] == right[lane]) << lane)
    }

    #[inline(always)]
    pub fn at_most(self, left: Quad, right: Quad) -> usize {
        (0..4).fold(0, |bits, lane| bits | usize::from(left[lane] <= right[lane]) << lane)
    }

    #[inline(always)]
    pub fn compress(self, items: Quad, bits: usize) -> Quad {
        let (mut kept, mut count) = (items, 0);
        for (lane, item) in items.into_iter().enumerate() {
            kept[count % 4] = item;
            count += bits >> lane & 1;
        }
        kept
    }
}

/// Compiles a function in that way, out of line. Its first argument has the proof, as its field `wide`.
macro_rules! wide {
    (@enabled { $($function:tt)* } $($feature:literal)*) => {
        #[inline(never)]
        $(#[cfg_attr(target_arch = "x86_64", target_feature(enable = $feature))])*
        $($function)*
    };
    (
        $(#[$attribute:meta])*
        $visibility:vis fn $name:ident($first:ident: $holder:ty $(, $argument:ident: $kind:ty)* $(,)?) -> $result:ty
        $body:block
    ) => {
        $(#[$attribute])*
        #[inline(always)]
        #[allow(unsafe_code, unused_unsafe)]
        $visibility fn $name($first: $holder $(, $argument: $kind)*) -> $result {
            // A closure that had the features could not be inlined into an iterator.
            #[inline(always)]
            fn body($first: $holder $(, $argument: $kind)*) -> $result $body

            $crate::kernel::cpu::with_avx2_features!(wide {
                @enabled {
                    fn widened($first: $holder $(, $argument: $kind)*) -> $result {
                        body($first $(, $argument)*)
                    }
                }
            });

            let _: $crate::kernel::wide::Wide = $first.wide;
            // SAFETY: the first argument proves the features.
            unsafe { widened($first $(, $argument)*) }
        }
    };
}
pub(crate) use wide;
