//! The digits of 32-bit integers, with a multiplication in place of each division.

use super::cpu::vectorized;
use super::number::{ROUNDER, Real};
use super::{cast, memory, parallel};
use std::mem::MaybeUninit;

const BLOCK: usize = 2048;

/// Writes a row of `numbers.len()` digits for each radix. One of 0 takes the rest. None is negative, and `T` holds
/// every digit.
pub fn digits<T: Real>(radices: &[i32], numbers: &[i32], out: &mut [T]) -> memory::Allocated<()> {
    if numbers.len() <= BLOCK {
        of_block(radices, numbers, &mut out.chunks_mut(numbers.len()));
        return Ok(());
    }
    let mut rows = memory::collect(out.chunks_mut(numbers.len()).map(|row| row.chunks_mut(BLOCK)))?;
    let jobs =
        numbers.chunks(BLOCK).map(|block| (block, rows.iter_mut().filter_map(Iterator::next).collect::<Vec<_>>()));
    parallel::each(radices.len() * numbers.len() / 4, jobs, |(block, rows)| {
        of_block(radices, block, &mut rows.into_iter());
    });
    Ok(())
}

fn of_block<T: Real>(radices: &[i32], numbers: &[i32], rows: &mut dyn DoubleEndedIterator<Item = &mut [T]>) {
    let mut rest = [MaybeUninit::<i32>::uninit(); BLOCK];
    let rest = memory::freeze(&mut rest[..numbers.len()]);
    rest.copy_from_slice(numbers);
    for (row, &radix) in rows.rev().zip(radices.iter().rev()) {
        if radix == 0 {
            cast::cast(rest, row);
            rest.fill(0);
            continue;
        }
        // Centred so, the quotient is never within rounding error of a tie.
        let (centre, reciprocal, rest) = (f64::from(radix - 1) / 2.0, 1.0 / f64::from(radix), &mut rest[..]);
        vectorized!(|_| for (digit, number) in row.iter_mut().zip(rest) {
            let quotient = ((f64::from(*number) - centre) * reciprocal + ROUNDER).to_bits() as i32;
            *digit = T::cast(number.wrapping_sub(quotient.wrapping_mul(radix)));
            *number = quotient;
        });
    }
}
