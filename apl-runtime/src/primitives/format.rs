//! Arrays as characters.

use super::example;
use crate::array::{Kind, Store, count, joined};
use crate::error::{ensure, error};
use crate::kernel::fold::{self, Fold};
use crate::kernel::{decimal, memory, parallel};
use crate::layout::{Decimal, plain_block};
use crate::{Array, Result};

/// `⍕⍵`: the characters that display the array.
#[doc = example!(format([0.5, -2.0]) => "0.5 ¯2")]
pub fn format(right: &Array) -> Result<Array> {
    if right.kind().is_char() {
        return right.shared();
    }
    if right.kind() <= Kind::I32 && !right.is_empty() {
        return format_integers(right);
    }
    let block = plain_block(right, !right.is_simple())?;
    let shape = match right.shape() {
        [frame @ .., _] if right.is_simple() => joined(frame, &[block.width]),
        _ if block.is_matrix => joined(&[block.height], &[block.width]),
        _ => joined(&[], &[block.width]),
    };
    characters(&shape, &block.cells)
}

/// `⎕PP` does not apply to integers of 32 bits. Each column is as wide as its widest number.
fn format_integers(array: &Array) -> Result<Array> {
    let Some((&columns, frame)) = array.shape().split_last() else {
        let number = array.to_element();
        return Array::filled(&[decimal::width(number)], |out| decimal::write(number, out));
    };
    let numbers = array.cast::<i32>()?;
    let widths = column_widths(&numbers, columns)?;
    let width = widths.iter().map(|&width| usize::from(width) + 1).sum::<usize>() - 1;
    Array::filled(&joined(frame, &[width]), |out: &mut [u8]| {
        let band = 8192usize.div_ceil(columns);
        parallel::each(
            2 * numbers.len(),
            numbers.chunks(band * columns).zip(out.chunks_mut(band * width)),
            |(rows, out)| {
                for (at, row) in rows.chunks_exact(columns).enumerate().rev() {
                    let mut end = (at + 1) * width + 1;
                    for (&number, &width) in row.iter().zip(&widths).rev() {
                        decimal::write(number, &mut out[..end - 1]);
                        end -= usize::from(width) + 1;
                    }
                }
            },
        );
    })
}

fn column_widths(numbers: &[i32], columns: usize) -> Result<Vec<u8>> {
    if numbers.len() == columns {
        return Ok(memory::collect(numbers.iter().map(|&number| decimal::width(number) as u8))?);
    }
    let (mut least, mut greatest) = (memory::filled(columns, 0)?, memory::filled(columns, 0)?);
    fold::columns(Fold::Least, numbers, &mut least);
    fold::columns(Fold::Greatest, numbers, &mut greatest);
    let width = |(&least, &greatest): (&i32, &i32)| decimal::width(least).max(decimal::width(greatest)) as u8;
    Ok(memory::collect(least.iter().zip(&greatest).map(width))?)
}

fn characters(shape: &[usize], cells: &[char]) -> Result<Array> {
    count(shape)?;
    Ok(Array::new(
        shape,
        match cells.iter().all(|&c| u32::from(c) < 256) {
            true => Store::from(memory::collect(cells.iter().map(|&c| c as u8))?),
            false => Store::from(memory::collect(cells.iter().map(|&c| u32::from(c)))?),
        },
    ))
}

/// `⍺⍕⍵`: numbers in columns. `left` is a precision, a width and a precision, or such a pair for each column.
/// A width of 0 fits the numbers, and a negative precision gives E-notation.
#[doc = example!(format_by([6, 2], [1.0, 2.345]) => "  1.00  2.35")]
pub fn format_by(left: &Array, right: &Array) -> Result<Array> {
    let (&columns, frame) = right.shape().split_last().unwrap_or((&1, &[]));
    let (specs, items) = (left.integer_list("a format")?, right.items());
    let paired = matches!(specs.len(), 1 | 2) || specs.len() == 2 * columns;
    ensure!(paired, Length, "{} numbers are given to format {columns} columns", specs.len());
    let spec = |column: usize| match specs[..] {
        [precision] => (0, precision),
        _ => (specs[2 * column % specs.len()], specs[(2 * column + 1) % specs.len()]),
    };
    let text = |at: usize| {
        let decimal = items.number(at).and_then(|number| Decimal::new(number, 16));
        let decimal = decimal.ok_or_else(|| {
            error!(Domain, "only finite real numbers can be formatted, not {}", items.get(at).brief())
        })?;
        Ok::<_, crate::Error>(match spec(at % columns).1 {
            places @ 0.. => decimal.with_places(places as usize),
            digits => decimal.with_digits(digits.unsigned_abs() as usize),
        })
    };
    let mut widths = memory::with_capacity(columns)?;
    for (column, (width, precision)) in (0..columns).map(spec).enumerate() {
        ensure!(
            (0..=0x7FFF).contains(&width) && precision.unsigned_abs() <= 0x7FFF,
            Domain,
            "the format {} is out of range",
            left.brief()
        );
        let widest =
            || (column..items.len()).step_by(columns).try_fold(0, |most, at| text(at).map(|text| text.len().max(most)));
        widths.push(if width == 0 { widest()? + 1 } else { width as usize });
    }
    let shape = joined(frame, &[widths.iter().sum()]);
    let mut cells = memory::with_capacity(count(&shape)?)?;
    for at in 0..items.len() {
        let (mut text, width) = (text(at)?, widths[at % columns]);
        // A given width keeps two places for the exponent.
        if spec(at % columns).0 > 0 && text.iter().nth_back(1) == Some(&'E') && text.len() < width {
            text.push(' ');
        }
        match width.checked_sub(text.len()) {
            Some(padding) => cells.extend(std::iter::repeat_n(' ', padding).chain(text)),
            None => cells.extend(std::iter::repeat_n('*', width)),
        }
    }
    characters(&shape, &cells)
}
