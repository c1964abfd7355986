//! Reductions of packed bits, along rows and down columns of any width.

use super::bits::{BitWriter, Bits, GLIMPSE, low_bits};
use super::compare::Table;
use super::cpu::{Cpu, Level, vectorized};
use super::number::Real;

/// The fold from the right of at least one bit.
///
/// Each bit makes a function of the fold of those after it: a constant, the identity or a negation. So only the bits up
/// to the first constant count.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn all(table: Table, bits: Bits<'_>) -> bool {
    let is_constant = |bit: bool| table.at(bit, false) == table.at(bit, true);
    let last = bits.len() - 1;
    let end = match (is_constant(false), is_constant(true)) {
        (true, true) => 0,
        (false, false) => last,
        (_, wanted) => bits.position(wanted).unwrap_or(last),
    };
    let value = if end == last { bits.get(last) } else { table.at(bits.get(end), false) };
    let negations = match (table.at(false, false), table.at(true, false)) {
        (on_zero, _) if is_constant(true) => usize::from(on_zero) * end,
        (_, on_one) if is_constant(false) => usize::from(on_one) * end,
        (on_zero, on_one) => {
            let ones = usize::from(bits.slice(0..end).parity());
            usize::from(on_zero) * (end - ones) + usize::from(on_one) * ones
        }
    };
    value != (negations % 2 == 1)
}

/// [`all`] of each row.
pub fn rows(table: Table, bits: Bits<'_>, width: usize, out: BitWriter<'_>) {
    let (mask, flip) = (low_bits(width.min(GLIMPSE)), if table == Table::AND { u64::MAX } else { 0 });
    let of_row = move |start: usize| all_apart(table, bits.slice(start..start + width));
    vectorized!(|cpu| match table {
        Table::OR | Table::AND if 2 * width <= GLIMPSE && cpu.level() > Level::Portable => {
            any_in_narrow_rows(cpu, bits, width, flip, out);
        }
        // The start of a row nearly always settles it, if the row is not shorter anyway.
        Table::OR | Table::AND if width <= GLIMPSE => {
            by_rows(
                bits,
                width,
                flip,
                out,
                #[inline(always)]
                |start| (bits.glimpse(start) ^ flip) & mask != 0,
            );
        }
        Table::OR | Table::AND => {
            by_rows(
                bits,
                width,
                flip,
                out,
                #[inline(always)]
                |start| (bits.glimpse(start) ^ flip) & mask != 0 || of_row(start) == (flip == 0),
            );
        }
        Table::XOR if width <= GLIMPSE => {
            by_rows(
                bits,
                width,
                0,
                out,
                #[inline(always)]
                |start| (bits.glimpse(start) & mask).count_ones() % 2 == 1,
            );
        }
        Table::XOR => by_rows(
            bits,
            width,
            0,
            out,
            #[inline(always)]
            |start| bits.slice(start..start + width).count_inline() % 2 == 1
        ),
        _ => by_rows(bits, width, 0, out, of_row),
    });
}

/// Whether each row has a one, with `flip` xored in before and after. A sum carries any one to the top of its row.
#[inline(always)]
fn any_in_narrow_rows(cpu: Cpu, bits: Bits<'_>, width: usize, flip: u64, mut out: BitWriter<'_>) {
    let group = GLIMPSE / width;
    let tops = (low_bits(group * width) / low_bits(width)) << (width - 1);
    let (mut start, mut rows) = (0, bits.len() / width);
    while rows > 0 {
        let word = bits.glimpse(start) ^ flip;
        let marks = (word & !tops).wrapping_add(!tops) | word;
        out.push(cpu.extract(marks, tops) ^ flip, rows.min(group));
        start += group * width;
        rows -= rows.min(group);
    }
    out.finish();
}

#[inline(never)]
fn all_apart(table: Table, bits: Bits<'_>) -> bool {
    all(table, bits)
}

/// Writes what `test` says of the start of each row, with `flip` xored in.
#[inline(always)]
fn by_rows(bits: Bits<'_>, width: usize, flip: u64, mut out: BitWriter<'_>, test: impl Fn(usize) -> bool) {
    let mut start = 0;
    while start < bits.len() {
        let (mut word, mut rows, end) = (0, 0, bits.len().min(start + 64 * width));
        while start < end {
            word |= u64::from(test(start)) << rows;
            (rows, start) = (rows + 1, start + width);
        }
        out.push(word ^ flip, rows);
    }
    out.finish();
}

/// The fold from the bottom of each column, in each plane of that many rows and columns.
pub fn columns(table: Table, bits: Bits<'_>, (rows, width): (usize, usize), mut out: BitWriter<'_>) {
    /// Words of a row that are folded side by side.
    const STRIP: usize = 16;
    let op = table.on_words();
    for plane in (0..bits.len()).step_by(rows * width) {
        for left in (0..width).step_by(64 * STRIP) {
            let (count, mut totals) = ((width - left).min(64 * STRIP), [0; STRIP]);
            let totals = &mut totals[..count.div_ceil(64)];
            let word = |row: usize, at: usize| bits.window(plane + row * width + left + 64 * at);
            totals.iter_mut().enumerate().for_each(|(at, total)| *total = word(rows - 1, at));
            for row in (0..rows - 1).rev() {
                totals.iter_mut().enumerate().for_each(|(at, total)| *total = op(word(row, at), *total));
            }
            out.extend(Bits::new(totals, count));
        }
    }
    out.finish();
}

/// Where each row has its first one, counted from `first`, or the position past its end.
pub fn first_ones(bits: Bits<'_>, width: usize, first: i32, out: &mut [i32]) {
    vectorized!(|_| for (row, slot) in out.iter_mut().enumerate() {
        let found = match width {
            ..64 => (bits.window(row * width) | 1 << width).trailing_zeros() as usize,
            _ => bits.slice(row * width..(row + 1) * width).position(true).unwrap_or(width),
        };
        *slot = first + found as i32;
    });
}

/// The ones in each row.
pub fn count_rows<T: Real>(bits: Bits<'_>, width: usize, out: &mut [T]) {
    vectorized!(|_| for (row, slot) in out.iter_mut().enumerate() {
        let ones = match width {
            ..=GLIMPSE => (bits.glimpse(row * width) & low_bits(width)).count_ones() as usize,
            _ => bits.slice(row * width..(row + 1) * width).count_inline(),
        };
        *slot = T::from_i64(ones as i64);
    });
}

/// Adds the ones in each column to its total.
pub fn count_columns<T: Real>(bits: Bits<'_>, totals: &mut [T]) {
    /// Rows that a byte can count.
    const BAND: usize = 255;
    let width = totals.len();
    vectorized!(|cpu| for top in (0..bits.len()).step_by(BAND * width) {
        let bottom = bits.len().min(top + BAND * width);
        for (left, totals) in (0..).step_by(64).zip(totals.chunks_mut(64)) {
            let mut counts = [0u8; 64];
            let mut start = top + left;
            while start < bottom {
                let mut ones = [0u8; 64];
                cpu.spread(bits.window(start), 1, &mut ones);
                counts = std::array::from_fn(|at| counts[at].wrapping_add(ones[at]));
                start += width;
            }
            let counts = std::hint::black_box(counts);
            let add = |total: T, at: usize| total.add(T::from_i64(counts[at].into())).0;
            match totals.first_chunk_mut::<64>() {
                Some(totals) => (0..64).for_each(|at| totals[at] = add(totals[at], at)),
                None => totals.iter_mut().enumerate().for_each(|(at, total)| *total = add(*total, at)),
            }
        }
    });
}
