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
        let (mut marks, mut own) = (0, sums);
        for (left, right) in left.as_chunks::<16>().0.iter().zip(right.as_chunks::<16>().0) {
            read_ahead(left);
            read_ahead(right);
            let (left, right): ([__m256d; 4], [__m256d; 4]) = (bytemuck::cast(*left), bytemuck::cast(*right));
            let mut tests = [_mm256_setzero_pd(); 4];
            for at in 0..4 {
                let (a, b, size) = (left[at], right[at], |floats: __m256d| _mm256_andnot_pd(sign, floats));
                let gap = _mm256_sub_pd(b, a);
                own[at] = _mm256_add_pd(own[at], gap);
                let scale = if EITHER_SIDE {
                    _mm256_max_pd(size(a), size(b))
                } else {
                    _mm256_max_pd(_mm256_xor_pd(a, sign), b)
                };
                let gap = if EITHER_SIDE { size(gap) } else { gap };
                tests[at] = _mm256_cmp_pd::<_CMP_GT_OQ>(gap, _mm256_mul_pd(tolerance, scale));
            }
            let four = |at: usize| (_mm256_movemask_pd(tests[at]) as u64) << (48 + 4 * at);
            marks = marks >> 16 | four(0) | four(1) | four(2) | four(3);
        }
        (*word, sums) = (marks ^ flip, own);
    });
    let total = _mm256_add_pd(_mm256_add_pd(sums[0], sums[1]), _mm256_add_pd(sums[2], sums[3]));
    bytemuck::cast::<_, [f64; 4]>(total).iter().sum::<f64>().is_finite()
}
