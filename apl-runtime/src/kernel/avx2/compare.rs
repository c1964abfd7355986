//! Tolerant comparisons of finite floats.

use crate::kernel::compare::by_words;
use crate::kernel::simd::read_ahead;
use std::arch::x86_64::*;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn apart<const EITHER_SIDE: bool>(sides: [&[f64]; 2], tolerance: f64, flip: u64, out: &mut [u64]) -> bool {
    let (tolerance, sign) = (_mm256_set1_pd(tolerance), _mm256_set1_pd(-0.0));
    // These stay finite only if every difference is.
    let mut sums = [_mm256_setzero_pd(); 4];
    by_words(sides, out, |[left, right], word| {
        read_ahead(left);
        read_ahead(right);
        let mut test = |at: usize| {
            let (a, b): (__m256d, __m256d) =
                (bytemuck::cast(left.as_chunks::<4>().0[at]), bytemuck::cast(right.as_chunks::<4>().0[at]));
            let (gap, size) = (_mm256_sub_pd(b, a), |floats: __m256d| _mm256_andnot_pd(sign, floats));
            sums[at % 4] = _mm256_add_pd(sums[at % 4], gap);
            let scale =
                if EITHER_SIDE { _mm256_max_pd(size(a), size(b)) } else { _mm256_max_pd(_mm256_xor_pd(a, sign), b) };
            let gap = if EITHER_SIDE { size(gap) } else { gap };
            _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_GT_OQ>(gap, _mm256_mul_pd(tolerance, scale))) as u64
        };
        let mut marks = 0;
        for at in [0, 4, 8, 12] {
            marks |= (test(at) | test(at + 1) << 4 | test(at + 2) << 8 | test(at + 3) << 12) << (4 * at);
        }
        *word = marks ^ flip;
    });
    let total = _mm256_add_pd(_mm256_add_pd(sums[0], sums[1]), _mm256_add_pd(sums[2], sums[3]));
    bytemuck::cast::<_, [f64; 4]>(total).iter().sum::<f64>().is_finite()
}
