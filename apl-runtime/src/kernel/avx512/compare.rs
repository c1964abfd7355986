//! Tolerant comparisons of finite floats.

use crate::kernel::compare::by_words;
use crate::kernel::simd::read_ahead;
use std::arch::x86_64::*;

#[target_feature(enable = "avx512f,avx512bw,avx512dq")]
pub fn apart<const EITHER_SIDE: bool>(sides: [&[f64]; 2], tolerance: f64, flip: u64, out: &mut [u64]) -> bool {
    /// Picks the greater magnitude, with no sign.
    const GREATER_SIZE: i32 = 0b1011;
    let tolerance = _mm512_set1_pd(tolerance);
    // These stay finite only if every difference is.
    let mut sums = [_mm512_setzero_pd(); 4];
    by_words(sides, out, |[left, right], word| {
        read_ahead(left);
        read_ahead(right);
        let mut marks = [0; 8];
        for at in 0..8 {
            let (a, b): (__m512d, __m512d) =
                (bytemuck::cast(left.as_chunks::<8>().0[at]), bytemuck::cast(right.as_chunks::<8>().0[at]));
            let (gap, reach) = (_mm512_sub_pd(b, a), _mm512_mul_pd(tolerance, _mm512_range_pd::<GREATER_SIZE>(a, b)));
            sums[at % 4] = _mm512_add_pd(sums[at % 4], gap);
            marks[at] = _mm512_cmp_pd_mask::<_CMP_GT_OQ>(if EITHER_SIDE { _mm512_abs_pd(gap) } else { gap }, reach);
        }
        let pair = |at: usize| u32::from(_mm512_kunpackb(marks[at + 1].into(), marks[at].into()));
        let four = |at: usize| u64::from(_mm512_kunpackw(pair(at + 2), pair(at)));
        *word = _mm512_kunpackd(four(4), four(0)) ^ flip;
    });
    _mm512_reduce_add_pd(_mm512_add_pd(_mm512_add_pd(sums[0], sums[1]), _mm512_add_pd(sums[2], sums[3]))).is_finite()
}
