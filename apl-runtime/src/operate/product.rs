//! Outer and inner products.
//!
//! - Outer, with a scalar function on flat arrays: one pass over the result.
//! - `+.×` on a few items: plain loops. On larger matrices: a tiled kernel, for integers too while floats hold every sum exactly.
//!   Complex numbers go by their parts.
//! - `⌊.+` and its kin on matrices of finite numbers: the same tiles.
//! - Logic on bits: the count of ones in each pair of packed rows.
//! - Other scalar functions on flat arrays: all the pairs for a few rows of the left argument, then a reduction.
//! - Anything else: `f/x g¨y` for each pair of vectors.

use super::Known;
use super::pairs::all_pairs;
use super::{Cells, Operand, all_or_none, each, empty_result, reduce};
use crate::array::{Around, Array, Items, Kind, Store, Typed, count, joined};
use crate::error::{Result, ensure};
use crate::kernel::bits::Bits;
use crate::kernel::compare::Table;
use crate::kernel::number::{greater, lesser};
use crate::kernel::reduce::{all_finite, long_sum, sum_products};
use crate::kernel::tiles::{self, Product};
use crate::kernel::{matrix, memory, parallel};
use crate::primitives::transpose::move_axis;
use crate::scalar::{Binary, Neighbours, Spread, as_slice};
use num_complex::Complex64;
use std::mem::MaybeUninit;

/// `⍺∘.f ⍵`
pub fn outer_product(f: Operand<'_>, left: &Array, right: &Array) -> Result<Array> {
    let (shape, (rows, columns)) = (joined(left.shape(), right.shape()), (left.items(), right.items()));
    if count(&shape)? == 0 {
        return empty_result(&shape, f.call(Some(&left.first_or_fill()?), &right.first_or_fill()?));
    }
    if let Some(op) = f.binary().filter(|_| !left.is_nested() && !right.is_nested())
        && let sides = [Spread::repeated(rows, columns.len()), Spread::tiled(columns)]
        && let Some(result) = op.spread(sides, &shape, Neighbours::ShareType)?
    {
        return Ok(result);
    }
    if let Some(all) = f.on_cells(Cells::Pairs { left, right }).or_else(|| all_pairs(f, left, right, &shape)) {
        return Ok(all);
    }
    // Each item of a list is taken out once, and lent from then on.
    right.admit_items(right.len())?;
    let items = if left.len() > 1 && right.is_nested() { memory::collect(columns.iter())? } else { Vec::new() };
    let (mut row, mut column) = (Array::int(0), 0);
    let result = |at: usize| {
        if column == 0 {
            row = rows.get(at / columns.len());
        }
        let result = match items.get(column) {
            Some(item) => f.call(Some(&row), item),
            None => f.call(Some(&row), &columns.get(column)),
        };
        column = if column + 1 == columns.len() { 0 } else { column + 1 };
        result
    };
    all_or_none(result, |result| Array::from_dyn_fn(&shape, result))
}

/// `⍺ f.g ⍵`
pub fn inner_product(f: Operand<'_>, g: Operand<'_>, left: &Array, right: &Array) -> Result<Array> {
    match (f.binary(), g.binary()) {
        (Some(Binary::Add), Some(Binary::Multiply)) if let Some(product) = small_product(left, right) => Ok(product),
        _ => any_inner_product(f, g, left, right),
    }
}

/// `+.×` between vectors or matrices of a few real numbers.
fn small_product(left: &Array, right: &Array) -> Option<Array> {
    const MOST: usize = 64;
    let (kind, is_small) = (left.kind().join(right.kind()), |len: usize| (1..=MOST).contains(&len));
    let (rows, inner, columns) = match (left.shape(), right.shape()) {
        (&[inner], &[other]) if inner == other => (None, inner, None),
        (&[rows, inner], &[other]) if inner == other => (Some(rows), inner, None),
        (&[inner], &[other, columns]) if inner == other => (None, inner, Some(columns)),
        (&[rows, inner], &[other, columns]) if inner == other => (Some(rows), inner, Some(columns)),
        _ => return None,
    };
    // Floats hold every such sum of narrow integers exactly.
    let is_exact = kind <= Kind::I16 || kind == Kind::F64 && left.kind().min(right.kind()) != Kind::I64;
    if !is_exact || !is_small(left.len()) || !is_small(right.len()) || inner >= MOST {
        return None;
    }
    let mut buffers = [MaybeUninit::<[u64; MOST]>::uninit(); 2];
    let [own, others] = memory::freeze(&mut buffers) else { return None };
    let mut sums = Typed::dirty(rows.unwrap_or(1) * columns.unwrap_or(1)).ok()?;
    tiles::small_product(
        as_slice(left.items(), own),
        as_slice(right.items(), others),
        inner,
        columns.unwrap_or(1),
        &mut sums,
    )?;
    let product =
        if kind == Kind::F64 { Array::vector(sums) } else { Array::of_integers(sums.iter().map(|&sum| sum as i64)) };
    match (rows, columns) {
        (Some(rows), Some(columns)) => product.into_shape(&[rows, columns]).ok(),
        (None, None) => Some(product.item(0)),
        _ => Some(product),
    }
}

#[inline(never)]
fn any_inner_product(f: Operand<'_>, g: Operand<'_>, left: &Array, right: &Array) -> Result<Array> {
    let (&row_length, frame) = left.shape().split_last().unwrap_or((&1, &[]));
    let (shape, column_length) = (joined(frame, right.cell_shape()), right.tally());
    let agree = row_length == column_length || left.len() == 1 || right.len() == 1;
    ensure!(agree, Length, "the shapes {:?} and {:?} have no inner axis in common", left.shape(), right.shape());
    let len = count(&shape)?;
    let is_flat = len > 0 && !left.is_nested() && !right.is_nested();
    // One item is not reduced.
    if is_flat && row_length == 1 && column_length == 1 && g.binary().is_some() {
        return outer_product(g, left, right)?.into_shape(&shape);
    }
    if let (Some(f), Some(g)) = (f.binary(), g.binary())
        && row_length == column_length
        && row_length > 1
        && is_flat
        && let Some(result) = flat_product(f, g, left, right, row_length)?
    {
        return result.into_shape(&shape);
    }
    let (columns, width) = (
        if right.rank() > 1 { move_axis(right, 0, right.rank() - 1)? } else { right.shared()? },
        count(right.cell_shape())?,
    );
    let vector = |array: &Array, at: usize, len: usize| match array.shape() {
        [] => array.shared(),
        _ if array.is_empty() => Array::repeated(&[len], &array.fill()?),
        _ => array.part(at * len, &[len]),
    };
    let item = |row: usize, column: usize| {
        reduce(f, &each(g, Some(&vector(left, row, row_length)?), &vector(&columns, column, column_length)?)?)?
            .first_or_fill()
    };
    if len == 0 { empty_result(&shape, item(0, 0)) } else { Array::from_fn(&shape, |at| item(at / width, at % width)) }
}

fn flat_product(f: Binary, g: Binary, left: &Array, right: &Array, inner: usize) -> Result<Option<Array>> {
    let (rows, columns) = (left.len() / inner, right.len() / inner);
    if (f, g, left.kind().join(right.kind())) == (Binary::Add, Binary::Multiply, Kind::Complex) {
        return Ok(complex_product(left, right, inner));
    }
    if let (Binary::Add, Binary::Multiply, Items::F64(left), Items::F64(right)) = (f, g, left.items(), right.items()) {
        match (rows, columns) {
            (1, 1) => return Ok(Some(long_sum(left, right)).filter(|sum| sum.is_finite()).map(Array::float)),
            (_, 1) if inner >= 4 => return dot_rows(left, right),
            (1, ..=32) if left.len() <= 1 << 16 => {
                let kernel = if columns <= 8 {
                    matrix::sum_short_rows::<8>
                } else if columns <= 16 {
                    matrix::sum_short_rows::<16>
                } else {
                    matrix::sum_short_rows::<32>
                };
                let sums = Array::filled(&[columns], |sums| kernel(left, right, sums))?;
                return Ok(all_finite(sums.elements()).then_some(sums));
            }
            (1, 33..) => return Ok(matrix::sum_rows(Some(left), right, columns).map(Array::vector)),
            _ => {}
        }
    }
    // Logic goes along the rows of the right side a word at a time, which beats turning it if they are few or used once.
    let suits_rows = f != Binary::Add && columns >= 32 && (rows == 1 || 16 * inner <= columns);
    if let (Items::Bits(bits), Kind::Bits, Some(table)) = (left.items(), right.kind(), g.table())
        && !suits_rows
        && matches!(f, Binary::Add | Binary::Or | Binary::And | Binary::NotEqual)
        && let Items::Bits(transposed) = move_axis(right, 0, right.rank() - 1)?.items()
    {
        return bit_product(f, table, bits, transposed, inner).map(Some);
    }
    if rows.min(columns) > 1
        && rows * right.len() > 512
        && let Some(product) = float_product(f, g, left, right, inner)?
    {
        return Ok(Some(product));
    }
    let mut totals = None::<Store>;
    let band = ((1 << 14) / right.len()).max(1);
    for first in (0..rows).step_by(band) {
        let around = Around { before: band.min(rows - first), length: inner, after: columns };
        let some = left.items().slice(first * inner..(first + around.before) * inner);
        let sides = [Spread::repeated(some, columns), Spread::tiled(right.items())];
        let Some(pairs) = g.spread(sides, &[around.before * right.len()], Neighbours::StandApart)? else {
            return Ok(None);
        };
        let Some(more) = f.reduce_axis(pairs.items(), around)? else { return Ok(None) };
        match &mut totals {
            Some(totals) => totals.extend(more.items())?,
            None => totals.insert(more).reserve(count(&[rows - around.before, columns])?)?,
        }
    }
    Ok(totals.map(Array::vector))
}

/// `+.×` by plain loops, or for many numbers from those of the real and the imaginary parts.
fn complex_product(left: &Array, right: &Array, inner: usize) -> Option<Array> {
    let columns = right.len() / inner;
    if left.len() * columns <= 256 {
        let (own, others) = (left.items(), right.items());
        let number = |items: Items<'_>, at: usize| match items {
            Items::Complex(items) => Some(items[at]),
            _ => items.number(at).map(|real| real.float().into()),
        };
        let mut totals = Typed::filled(left.len() / inner * columns, Complex64::ZERO).ok()?;
        for (at, total) in totals.iter_mut().enumerate() {
            for turn in 0..inner {
                *total += number(own, at / columns * inner + turn)? * number(others, turn * columns + at % columns)?;
            }
        }
        return all_finite(bytemuck::cast_slice(&totals)).then(|| Array::vector(totals));
    }
    let parts = |side: &Array| match side.kind() {
        Kind::Complex => [9, 11].map(|part| Binary::Circular.apply(&Array::int(part), side).ok()).map(Some),
        _ => [Some(side.shared().ok()), None],
    };
    let (own, others) = (parts(left), parts(right));
    let mut totals = Typed::filled(left.len() / inner * columns, Complex64::ZERO).ok()?;
    for (a, b, unit) in [(0, 0, Complex64::ONE), (0, 1, Complex64::I), (1, 0, Complex64::I), (1, 1, -Complex64::ONE)] {
        let (Some(left), Some(right)) = (&own[a], &others[b]) else { continue };
        let product = flat_product(Binary::Add, Binary::Multiply, left.as_ref()?, right.as_ref()?, inner).ok()??;
        for (total, &part) in totals.iter_mut().zip(&*product.cast::<f64>().ok()?) {
            *total += unit * part;
        }
    }
    all_finite(bytemuck::cast_slice(&totals)).then(|| Array::vector(totals))
}

fn dot_rows(rows: &[f64], weights: &[f64]) -> Result<Option<Array>> {
    let (mut sums, band) =
        (Store::dirty(Kind::F64, rows.len() / weights.len())?, (1usize << 15).div_ceil(weights.len()));
    let jobs = sums.slots::<f64>().chunks_mut(band).zip(rows.chunks(band * weights.len()));
    parallel::each(rows.len() / 6, jobs, |(sums, rows)| {
        if weights.len() < 64 {
            return matrix::dot_short_rows(rows, weights, sums);
        }
        sums.iter_mut().zip(rows.chunks(weights.len())).for_each(|(sum, row)| *sum = sum_products(row, weights));
    });
    Ok(all_finite(sums.slots()).then(|| Array::vector(sums)))
}

fn tiled(f: Binary, g: Binary) -> Option<Product> {
    use Binary::{Add, Maximum, Minimum, Multiply};
    macro_rules! product {
        ($identity:expr, |$total:ident, $a:ident, $b:ident| $step:expr) => {
            Product {
                identity: $identity,
                absorb: |tile| {
                    tile.absorb(
                        #[inline(always)]
                        |$total, $a, $b| $step,
                    )
                },
            }
        };
    }
    Some(match (f, g) {
        (Add, Multiply) => tiles::SUM_OF_PRODUCTS,
        (Minimum, Add) => product!(f64::INFINITY, |total, a, b| lesser(total, a + b)),
        (Maximum, Add) => product!(f64::NEG_INFINITY, |total, a, b| greater(total, a + b)),
        (Maximum, Multiply) => product!(f64::NEG_INFINITY, |total, a, b| greater(total, a * b)),
        (Minimum, Maximum) => product!(f64::INFINITY, |total, a, b| lesser(total, greater(a, b))),
        (Maximum, Minimum) => product!(f64::NEG_INFINITY, |total, a, b| greater(total, lesser(a, b))),
        _ => return None,
    })
}

/// No sum or product of two such floats overflows, and without NaN an extreme is one instruction.
fn is_tame(items: &[f64]) -> bool {
    items.iter().fold(true, |all, item| all & (item.abs() < 1e150))
}

/// Integers go through floats too, while those hold every result exactly.
fn float_product(f: Binary, g: Binary, left: &Array, right: &Array, inner: usize) -> Result<Option<Array>> {
    let Some(kernel) = tiled(f, g).filter(|_| f == Binary::Add || right.len() / inner >= 16) else { return Ok(None) };
    let size = |array: &Array| {
        array.items().range().map(|(least, greatest)| least.unsigned_abs().max(greatest.unsigned_abs()) as f64)
    };
    let bound = size(left).zip(size(right)).map(|(a, b)| match (f, g) {
        (Binary::Add, _) => a * b * inner as f64,
        (_, Binary::Multiply) => a * b,
        _ => a + b,
    });
    if !left.kind().join(right.kind()).is_real() || bound.is_some_and(|bound| bound >= 2f64.powi(53)) {
        return Ok(None);
    }
    let (left, right) = (left.cast::<f64>()?, right.cast::<f64>()?);
    if f != Binary::Add && !(is_tame(&left) && is_tame(&right)) {
        return Ok(None);
    }
    let mut product = Store::dirty(Kind::F64, count(&[left.len() / inner, right.len() / inner])?)?;
    kernel.write(&left, &right, inner, product.slots())?;
    let Some(bound) = bound else { return Ok(all_finite(product.slots()).then(|| Array::vector(product))) };
    let kind = Kind::of_integer(bound as i64).max(Kind::I8);
    Ok(Some(Array::vector(Store::converted(product.items(), kind)?)))
}

/// Each row of `rows` with each row of `columns`.
fn bit_product(f: Binary, table: Table, rows: Bits<'_>, columns: Bits<'_>, inner: usize) -> Result<Array> {
    crate::primitives::lookup::ensure_positions_fit(inner)?;
    let mut counts = memory::dirty(count(&[rows.len() / inner, columns.len() / inner])?)?;
    matrix::count_pairs(table, rows, columns, inner, &mut counts)?;
    let counts = Array::vector(counts);
    match f {
        Binary::Or => Binary::Less.apply(&Array::int(0), &counts),
        Binary::And => Binary::Equal.apply(&Array::int(inner as i64), &counts),
        Binary::NotEqual => Binary::Residue.apply(&Array::int(2), &counts),
        _ => Ok(counts),
    }
}
