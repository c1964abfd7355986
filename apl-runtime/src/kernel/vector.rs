//! Four floats in a register, for loops that the optimiser would otherwise vectorise a second time.

use super::wide::{Quad, Wide};
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// Only [`Wide`] makes one, so each is proof of that too.
#[derive(Clone, Copy)]
pub struct Vector(#[cfg(target_arch = "x86_64")] __m256d, #[cfg(not(target_arch = "x86_64"))] Quad);

impl Wide {
    #[inline(always)]
    pub fn vector(self, items: Quad) -> Vector {
        Vector(bytemuck::cast(items))
    }
}

/// Defines each method twice: for AVX, and for each lane. A test gives all ones or all zeros.
macro_rules! methods {
    ($($name:ident |$a:ident, $b:ident| $wide:expr, $lane:expr;)*) => {$(
        #[inline(always)]
        pub fn $name(self, other: Vector) -> Vector {
            #[cfg(target_arch = "x86_64")]
            {
                let ($a, $b) = (self.0, other.0);
                // SAFETY: a vector proves AVX2.
                Vector(unsafe { $wide })
            }
            #[cfg(not(target_arch = "x86_64"))]
            {
                let lane = |$a: f64, $b: f64| $lane;
                Vector(std::array::from_fn(|at| lane(self.0[at], other.0[at])))
            }
        }
    )*};
}

#[cfg(not(target_arch = "x86_64"))]
fn mask(bit: bool) -> f64 {
    f64::from_bits(u64::from(bit).wrapping_neg())
}

impl Vector {
    methods! {
        plus |a, b| _mm256_add_pd(a, b), a + b;
        minus |a, b| _mm256_sub_pd(a, b), a - b;
        times |a, b| _mm256_mul_pd(a, b), a * b;
        over |a, b| _mm256_div_pd(a, b), a / b;
        greater |a, b| _mm256_max_pd(a, b), super::number::greater(a, b);
        lesser |a, b| _mm256_min_pd(a, b), super::number::lesser(a, b);
        is_below |a, b| _mm256_cmp_pd::<_CMP_LT_OQ>(a, b), mask(a < b);
        and |a, b| _mm256_and_pd(a, b), f64::from_bits(a.to_bits() & b.to_bits());
        or |a, b| _mm256_or_pd(a, b), f64::from_bits(a.to_bits() | b.to_bits());
    }

    #[inline(always)]
    pub fn root(self) -> Vector {
        cfg_select! {
            // SAFETY: a vector proves AVX2.
            target_arch = "x86_64" => Vector(unsafe { _mm256_sqrt_pd(self.0) }),
            _ => Vector(self.0.map(f64::sqrt)),
        }
    }

    /// Another with that number in every lane.
    #[inline(always)]
    pub fn all(self, item: f64) -> Vector {
        Vector(bytemuck::cast([item; 4]))
    }

    #[inline(always)]
    pub fn items(self) -> Quad {
        bytemuck::cast(self.0)
    }

    /// Of the eight floats in the two, the even ones and then the odd ones.
    #[inline(always)]
    pub fn unzip(self, other: Vector) -> [Vector; 2] {
        let ([a, b, c, d], [e, f, g, h]) = (self.items(), other.items());
        [Vector(bytemuck::cast([a, c, e, g])), Vector(bytemuck::cast([b, d, f, h]))]
    }

    /// The other way round.
    #[inline(always)]
    pub fn zip(self, other: Vector) -> [Vector; 2] {
        let ([a, b, c, d], [e, f, g, h]) = (self.items(), other.items());
        [Vector(bytemuck::cast([a, e, b, f])), Vector(bytemuck::cast([c, g, d, h]))]
    }
}
