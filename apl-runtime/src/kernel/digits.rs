//! The digits of 32-bit integers, with a multiplication in place of each division.

use super::bits::{Bits, GLIMPSE};
use super::cpu::vectorized;
use super::number::{ROUNDER, Real};
use super::{cast, memory, parallel};
use std::mem::MaybeUninit;

const BLOCK: usize = 2048;

/// Divides integers of up to 32 bits by a positive one, through floats.
#[derive(Clone, Copy)]
struct Divisor {
    /// With this taken off first, a quotient is never within rounding error of a tie.
    centre: f64,
    reciprocal: f64,
}

impl Divisor {
    fn new(divisor: i32, is_up: bool) -> Self {
        let centre = f64::from(divisor - 1) / if is_up { -2.0 } else { 2.0 };
        Divisor { centre, reciprocal: 1.0 / f64::from(divisor) }
    }

    /// The rounded quotient is in the low 32 bits.
    #[inline(always)]
    fn quotient(self, number: f64) -> i64 {
        ((number - self.centre) * self.reciprocal + ROUNDER).to_bits() as i64
    }
}

/// What is left of a number without its last digit, and that digit. A radix of 0 takes it all, and none is negative.
#[inline(always)]
pub fn last_digit(number: i64, radix: i64) -> (i64, i64) {
    match radix {
        0 => (0, number),
        _ if radix & (radix - 1) == 0 => (number >> radix.trailing_zeros(), number & (radix - 1)),
        _ => (number.div_euclid(radix), number.rem_euclid(radix)),
    }
}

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
        let (divisor, rest) = (Divisor::new(radix, false), &mut rest[..]);
        vectorized!(|_| for (digit, number) in row.iter_mut().zip(rest) {
            let quotient = divisor.quotient(f64::from(*number)) as i32;
            *digit = T::cast(number.wrapping_sub(quotient.wrapping_mul(radix)));
            *number = quotient;
        });
    }
}

/// Writes the number that each run of `size` digits spells, where `least` stands for 0. `K` holds every such number.
pub fn pack<T: Real, K: Real>(digits: &[T], size: usize, least: i64, radix: i64, out: &mut [K]) {
    #[inline(always)]
    fn of_size<T: Real, K: Real>(digits: &[T], size: usize, [least, radix]: [K; 2], out: &mut [K]) {
        for (slot, run) in out.iter_mut().zip(digits.chunks_exact(size)) {
            *slot = run
                .iter()
                .fold(K::default(), |number, &digit| number.multiply(radix).0.add(K::cast(digit).subtract(least).0).0);
        }
    }
    let scale = [least, radix].map(K::from_i64);
    match size {
        // Pairs are the commonest, and vectorise.
        2 => vectorized!(|_| of_size(digits, 2, scale, out)),
        3 => of_size(digits, 3, scale, out),
        _ => of_size(digits, size, scale, out),
    }
}

/// The same for runs of fewer than 64 bits.
pub fn pack_bits<K: Real>(bits: Bits<'_>, size: usize, out: &mut [K]) {
    for (run, slot) in out.iter_mut().enumerate() {
        let word = if size <= GLIMPSE { bits.glimpse(run * size) } else { bits.window(run * size) };
        *slot = K::from_i64((word.reverse_bits() >> (64 - size)) as i64);
    }
}

/// Each quotient by a positive divisor, rounded down or up. The integers have at most 32 bits.
pub fn quotients<T: Real>(items: &[T], divisor: i32, is_up: bool, out: &mut [T]) {
    const JOB: usize = 1 << 15;
    parallel::over(items.len() / 8, out, JOB, &|start, out| {
        let pairs = out.iter_mut().zip(&items[start..]);
        let shift = divisor.ilog2().min(8 * size_of::<T>() as u32 - 1);
        if !is_up && divisor == 1 << shift {
            return vectorized!(|_| for (slot, item) in pairs {
                *slot = T::from_i64(item.to_i64() >> (shift as usize % (8 * size_of::<T>())));
            });
        }
        let divisor = Divisor::new(divisor, is_up);
        vectorized!(|_| for (slot, item) in pairs {
            *slot = T::from_i64(divisor.quotient(item.to_f64()));
        });
    });
}
