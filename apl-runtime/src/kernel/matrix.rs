//! Matrix products: of floats by the gemm crate, of other functions in register tiles, and of bits by counting.

use super::bits::{Bits, low_bits};
use super::compare::Table;
use super::cpu::{self, Level, vectorized};
use super::memory::{self, Allocated};
use super::parallel;

/// `out` becomes `left` times `right`. All are row-major, and `inner` is the length that the factors share.
/// Returns false if a result is not finite.
pub fn product(left: &[f64], right: &[f64], inner: usize, out: &mut [f64]) -> Allocated<bool> {
    let (rows, columns) = (left.len() / inner, right.len() / inner);
    assert_eq!(out.len(), rows * columns);
    // gemm takes FMA as proof of AVX2, and panics on a processor that has only the first.
    if cfg!(target_arch = "x86_64") && cpu::level() < Level::Avx2 {
        general_product(left, right, inner, out, 0.0, |total, a, b| total + a * b)?;
        return Ok(super::reduce::all_finite(out));
    }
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
    Ok(outcome.is_ok())
}

/// The sum of the rows, each times its weight. `None` if it is not finite or there is no room.
pub fn sum_rows(weights: Option<&[f64]>, items: &[f64], width: usize) -> Option<Vec<f64>> {
    let band = ((1 << 17) / width).max(items.len() / width / 32).max(32).next_multiple_of(4);
    let mut totals = memory::filled(items.len().div_ceil(band * width) * width, 0.0).ok()?;
    parallel::each(
        items.len() / 4,
        items.chunks(band * width).zip(totals.chunks_mut(width)).enumerate(),
        |(job, (items, totals))| {
            vectorized!(|_| for (at, rows) in items.chunks(4 * width).enumerate() {
                let weight = |row: usize| weights.map_or(1.0, |weights| weights[job * band + 4 * at + row]);
                if rows.len() == 4 * width {
                    add_four(
                        std::array::from_fn(weight),
                        std::array::from_fn(|row| &rows[row * width..][..width]),
                        totals,
                    );
                    continue;
                }
                for (row, items) in rows.chunks(width).enumerate() {
                    let weight = weight(row);
                    totals.iter_mut().zip(items).for_each(|(total, item)| *total += weight * item);
                }
            });
        },
    );
    let (all, others) = totals.split_at_mut(width);
    others.chunks(width).for_each(|other| all.iter_mut().zip(other).for_each(|(all, more)| *all += more));
    totals.truncate(width);
    totals.shrink_to_fit();
    super::reduce::all_finite(&totals).then_some(totals)
}

#[inline(always)]
fn add_four([p, q, r, s]: [f64; 4], [a, b, c, d]: [&[f64]; 4], totals: &mut [f64]) {
    for ((((total, a), b), c), d) in totals.iter_mut().zip(a).zip(b).zip(c).zip(d) {
        *total += (p * a + q * b) + (r * c + s * d);
    }
}

/// Rows and columns of the result that are held in registers.
const TILE: (usize, usize) = (4, 32);

/// As [`product`], with `step` taking each pair of items into a total that starts from `identity`.
/// `step` must be inlined to be vectorised.
#[inline(always)]
pub fn general_product(
    left: &[f64],
    right: &[f64],
    inner: usize,
    out: &mut [f64],
    identity: f64,
    step: impl Fn(f64, f64, f64) -> f64 + Copy + Sync,
) -> Allocated<()> {
    let (columns, panels) = (right.len() / inner, panels(right, inner)?);
    let (band, nanoseconds) = (8 * TILE.0, out.len().saturating_mul(inner) / 16);
    parallel::each(nanoseconds, out.chunks_mut(band * columns).zip(left.chunks(band * inner)), |(out, left)| {
        let panels = &panels[..];
        vectorized!(|_| for (first, panel) in (0..columns).step_by(TILE.1).zip(panels.chunks(inner)) {
            for (out, left) in out.chunks_mut(TILE.0 * columns).zip(left.chunks(TILE.0 * inner)) {
                // A last, short tile does its last row again.
                let rows: [&[f64]; TILE.0] =
                    std::array::from_fn(|row| &left[(row * inner).min(left.len() - inner)..][..inner]);
                let [mut a, mut b, mut c, mut d] = [[identity; TILE.1]; TILE.0];
                for (at, line) in panel[..inner].iter().enumerate() {
                    absorb(&mut a, rows[0][at], line, step);
                    absorb(&mut b, rows[1][at], line, step);
                    absorb(&mut c, rows[2][at], line, step);
                    absorb(&mut d, rows[3][at], line, step);
                }
                for (out, totals) in out.chunks_mut(columns).zip(std::hint::black_box([a, b, c, d])) {
                    out[first..].iter_mut().zip(totals).for_each(|(slot, total)| *slot = total);
                }
            }
        });
    });
    Ok(())
}

#[inline(always)]
fn absorb(totals: &mut [f64; TILE.1], item: f64, line: &[f64; TILE.1], step: impl Fn(f64, f64, f64) -> f64) {
    for column in 0..TILE.1 {
        totals[column] = step(totals[column], item, line[column]);
    }
}

/// The matrix in strips as wide as a tile, one after another.
fn panels(items: &[f64], rows: usize) -> Allocated<Vec<[f64; TILE.1]>> {
    let columns = items.len() / rows;
    let mut panels = memory::filled(columns.div_ceil(TILE.1) * rows, [0.0; TILE.1])?;
    for (row, items) in items.chunks(columns).enumerate() {
        for (strip, items) in items.chunks(TILE.1).enumerate() {
            panels[strip * rows + row][..items.len()].copy_from_slice(items);
        }
    }
    Ok(panels)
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
