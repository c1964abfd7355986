//! The digits of 32-bit integers, with a multiplication in place of each division.

use super::cpu::vectorized;
use super::number::{ROUNDER, Real};
use super::{memory, parallel};

const BLOCK: usize = 2048;

/// A row of `numbers.len()` digits for each radix. The radices are positive, and `T` holds every digit.
pub fn digits<T: Real + bytemuck::Pod + Send>(radices: &[i32], numbers: &[i32]) -> memory::Allocated<Vec<T>> {
    let mut out = memory::dirty::<T>(radices.len().saturating_mul(numbers.len()))?;
    let mut rows = memory::collect(out.chunks_mut(numbers.len()).map(|row| row.chunks_mut(BLOCK)))?;
    let jobs =
        numbers.chunks(BLOCK).map(|block| (block, rows.iter_mut().filter_map(Iterator::next).collect::<Vec<_>>()));
    parallel::each(radices.len() * numbers.len() / 4, jobs, |(block, rows)| {
        let mut rest = block.to_vec();
        for (row, &radix) in rows.into_iter().zip(radices).rev() {
            // Centred so, the quotient is never within rounding error of a tie.
            let (centre, reciprocal, rest) = (f64::from(radix - 1) / 2.0, 1.0 / f64::from(radix), &mut rest[..]);
            vectorized!(|_| for (digit, number) in row.iter_mut().zip(rest) {
                let quotient = ((f64::from(*number) - centre) * reciprocal + ROUNDER).to_bits() as i32;
                *digit = T::cast(number.wrapping_sub(quotient.wrapping_mul(radix)));
                *number = quotient;
            });
        }
    });
    Ok(out)
}
