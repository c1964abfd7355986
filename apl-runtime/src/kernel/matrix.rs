//! Matrix products: of floats by the gemm crate, and of bits by counting.

use super::bits::{Bits, low_bits};
use super::compare::Table;
use super::cpu::vectorized;
use super::memory::{self, Allocated};
use super::parallel;

/// `out` becomes `left` times `right`. All are row-major, and `inner` is the length that the factors share.
/// Returns false if a result is not finite.
pub fn product(left: &[f64], right: &[f64], inner: usize, out: &mut [f64]) -> bool {
    let (rows, columns) = (left.len() / inner, right.len() / inner);
    assert_eq!(out.len(), rows * columns);
    // gemm picks its blocking by size, so bands are cut by the shape alone and not by the thread count.
    let band = (rows.div_ceil(2)).clamp(32, 256);
    let bands = out.chunks_mut(band * columns).zip(left.chunks(band * inner));
    let nanoseconds = rows.saturating_mul(columns).saturating_mul(inner) / 32;
    let outcome = parallel::try_each(
        nanoseconds,
        bands,
        || (),
        |(), (out, left)| {
            let (stride, rows) = (columns as isize, out.len() / columns);
            // SAFETY: gemm is column-major, so it gets the transposed problem: `right` is columns × inner, `left` is
            // inner × rows and `out` is columns × rows, each dense and inside its slice. `out` is only written.
            unsafe {
                gemm_f64::gemm::f64::get_gemm_fn()(
                    columns,
                    rows,
                    inner,
                    out.as_mut_ptr(),
                    stride,
                    1,
                    false,
                    right.as_ptr(),
                    stride,
                    1,
                    left.as_ptr(),
                    inner as isize,
                    1,
                    0.0,
                    1.0,
                    false,
                    false,
                    false,
                    gemm_common::Parallelism::None,
                );
            }
            super::reduce::all_finite(out).then_some(()).ok_or(())
        },
    );
    outcome.is_ok()
}

/// For each row of `left` and each of `right`, the number of places where `table` gives 1.
pub fn count_pairs(table: Table, left: Bits<'_>, right: Bits<'_>, width: usize, out: &mut [i32]) -> Allocated<()> {
    let (words, columns) = (width.div_ceil(64), right.len() / width);
    // Word `n` of every right row lies side by side, so the inner loop runs along the output.
    let mut planes = memory::dirty::<u64>(words * columns)?;
    for column in 0..columns {
        let row = right.slice(column * width..(column + 1) * width);
        row.words().enumerate().for_each(|(at, word)| planes[at * columns + column] = word);
    }
    let (op, planes) = (table.on_words(), &planes[..]);
    parallel::each(out.len() * words / 8, out.chunks_mut(columns).enumerate(), |(row, counts)| {
        counts.fill(0);
        vectorized!(|_| for (at, word) in left.slice(row * width..(row + 1) * width).words().enumerate() {
            let inside = low_bits(width - at * 64);
            for (count, &other) in counts.iter_mut().zip(&planes[at * columns..]) {
                *count += (op(word, other) & inside).count_ones() as i32;
            }
        });
    });
    Ok(())
}
