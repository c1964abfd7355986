//! Products of a vector with a matrix, and of matrices of bits.

use super::bits::{Bits, low_bits};
use super::compare::Table;
use super::cpu::vectorized;
use super::memory::{self, Allocated};
use super::parallel;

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

/// The sum of the products of each row with the weights, of which there are from four to a few dozen.
pub fn dot_short_rows(rows: &[f64], weights: &[f64], out: &mut [f64]) {
    let (chunks, rest) = weights.as_chunks::<4>();
    vectorized!(|_| for (sum, row) in out.iter_mut().zip(rows.chunks_exact(weights.len())) {
        let (items, others) = row.as_chunks::<4>();
        let mut sums = [0.0; 4];
        for (items, weights) in items.iter().zip(chunks) {
            sums = std::array::from_fn(|lane| sums[lane] + items[lane] * weights[lane]);
            // Opaque, or the compiler makes a long loop of this short one.
            std::hint::black_box(());
        }
        let most = (sums[0] + sums[2]) + (sums[1] + sums[3]);
        *sum = others.iter().zip(rest).take(3).fold(most, |sum, (item, weight)| sum + item * weight);
    });
}

/// [`sum_rows`] for rows of up to `WIDTH` items, whose totals stay in registers.
pub fn sum_short_rows<const WIDTH: usize>(weights: &[f64], items: &[f64], out: &mut [f64]) {
    let width = out.len();
    vectorized!(|_| {
        let (mut totals, mut done) = ([0.0; WIDTH], 0);
        // The lanes past a row's end read the next row, and are left out afterwards.
        while let (Some(&weight), Some(row)) = (weights.get(done), items[done * width..].first_chunk::<WIDTH>()) {
            for lane in 0..WIDTH {
                totals[lane] += weight * row[lane];
            }
            done += 1;
        }
        out.copy_from_slice(&std::hint::black_box(totals)[..width]);
        for (weight, row) in weights[done..].iter().zip(items[done * width..].chunks(width)) {
            out.iter_mut().zip(row).for_each(|(total, item)| *total += weight * item);
        }
    });
}

#[inline(always)]
fn add_four([p, q, r, s]: [f64; 4], [a, b, c, d]: [&[f64]; 4], totals: &mut [f64]) {
    for ((((total, a), b), c), d) in totals.iter_mut().zip(a).zip(b).zip(c).zip(d) {
        *total += (p * a + q * b) + (r * c + s * d);
    }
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
    let band = (1usize << 13).div_ceil(columns);
    parallel::each(out.len() * words / 8, out.chunks_mut(band * columns).enumerate(), |(job, counts)| {
        counts.fill(0);
        vectorized!(|_| for (row, counts) in (job * band..).zip(counts.chunks_exact_mut(columns)) {
            for (at, word) in left.slice(row * width..(row + 1) * width).words().enumerate() {
                let inside = low_bits(width - at * 64);
                for (count, &other) in counts.iter_mut().zip(&planes[at * columns..]) {
                    *count += (op(word, other) & inside).count_ones() as i32;
                }
            }
        });
    });
    Ok(())
}
