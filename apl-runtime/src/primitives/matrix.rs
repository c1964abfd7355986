//! Linear systems: elimination with pivoting for square ones, Householder reflections for least squares.

use super::example;
use crate::array::{Element, Kind, Store, joined};
use crate::error::{ensure, error};
use crate::kernel::memory;
use crate::{Array, Result};
use num_complex::{Complex64, ComplexFloat};

/// `⌹⍵`: the inverse of a square matrix, or the left inverse of a tall one.
#[doc = example!(matrix_inverse([[2, 0], [0, 4]]) => "0.5 0   \n0   0.25")]
pub fn matrix_inverse(right: &Array) -> Result<Array> {
    let rows = right.tally();
    let mut identity = memory::filled(crate::array::count(&[rows, rows])?, 0i8)?;
    identity.iter_mut().step_by(rows + 1).for_each(|diagonal| *diagonal = 1);
    let shape: Vec<usize> = right.shape().iter().rev().copied().collect();
    matrix_divide(&Array::new(&[rows, rows], identity), right)?.reshaped(&shape)
}

/// `⍺⌹⍵`: the `x` that brings `right+.×x` closest to `left`.
#[doc = example!(matrix_divide([5, 11], [[1, 2], [3, 4]]) => "1 2")]
pub fn matrix_divide(left: &Array, right: &Array) -> Result<Array> {
    let (a, b) = (left.shape(), right.shape());
    ensure!(a.len() <= 2 && b.len() <= 2, Rank, "a linear system needs matrices, not the shapes {a:?} and {b:?}");
    ensure!(left.tally() == right.tally(), Length, "the shapes {a:?} and {b:?} have different numbers of rows");
    let unknowns: usize = right.cell_shape().iter().product();
    ensure!(unknowns <= right.tally(), Length, "a system of shape {b:?} has more unknowns than equations");
    let shape = joined(right.cell_shape(), left.cell_shape());
    if shape.contains(&0) {
        return Array::repeated(&shape, &Array::int(0));
    }
    let system = super::catenate(&super::table(right)?, &super::table(left)?)?;
    ensure!(system.kind().is_number(), Domain, "a linear system needs simple numeric arguments");
    let solution = if system.kind() == Kind::Complex {
        solve::<Complex64>(&system, unknowns)
    } else {
        solve::<f64>(&system, unknowns)
    };
    Ok(Array::new(&shape, solution?))
}

trait Field: ComplexFloat<Real = f64> + Element + From<f64> {}
impl Field for f64 {}
impl Field for Complex64 {}

/// Each row of `system` has the coefficients of the unknowns, then the right-hand sides.
fn solve<T: Field>(system: &Array, unknowns: usize) -> Result<Store> {
    let (rows, width) = (system.tally(), system.len() / system.tally());
    let mut store = Store::converted(system.items(), T::KIND)?;
    let cells = store.slots::<T>();
    let largest = |column: usize| cells[column..].iter().step_by(width).map(|cell| cell.abs()).fold(0.0, f64::max);
    let scales: Vec<f64> = (0..unknowns).map(largest).collect();
    for (column, scale) in scales.into_iter().enumerate() {
        let rest = &mut cells[column * width..];
        if rows == unknowns {
            eliminate(rest, width, column)
        } else {
            reflect(rest, width, column, scale)
        }
        ensure!(rest[column].abs() > scale * f64::EPSILON * 4.0, Domain, "the matrix is singular");
    }
    for row in (0..unknowns).rev() {
        let (above, rest) = cells.split_at_mut(row * width);
        let (coefficients, solved) = rest[..width].split_at_mut(unknowns);
        solved.iter_mut().for_each(|cell| *cell = *cell / coefficients[row]);
        for other in above.chunks_mut(width) {
            let factor = other[row];
            subtract_multiple(&mut other[unknowns..], factor, solved);
        }
    }
    let mut solution = memory::with_capacity(unknowns * (width - unknowns))?;
    cells.chunks(width).take(unknowns).for_each(|row| solution.extend_from_slice(&row[unknowns..]));
    let finite = solution.iter().all(|cell| cell.is_finite());
    if finite { Ok(solution.into()) } else { Err(error!(Domain, "the solution is not finite")) }
}

fn subtract_multiple<T: Field>(row: &mut [T], factor: T, other: &[T]) {
    row.iter_mut().zip(other).for_each(|(cell, &other)| *cell = *cell - factor * other);
}

/// Clears `column` below the first of `rows`.
fn eliminate<T: Field>(rows: &mut [T], width: usize, column: usize) {
    let size = |row: &usize| rows[row * width + column].abs();
    let pivot = (0..rows.len() / width).rev().max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
    let (top, below) = rows.split_at_mut(width);
    if pivot > 0 {
        top.swap_with_slice(&mut below[(pivot - 1) * width..][..width]);
    }
    for row in below.chunks_mut(width) {
        let factor = row[column] / top[column];
        subtract_multiple(&mut row[column..], factor, &top[column..]);
    }
}

/// Clears `column` below the first of `rows`, and keeps lengths. Dividing by `scale` keeps squares in range.
fn reflect<T: Field>(rows: &mut [T], width: usize, column: usize, scale: f64) {
    let mut mirror: Vec<T> = rows[column..].iter().step_by(width).map(|&cell| cell / scale.into()).collect();
    let square = |vector: &[T]| vector.iter().map(|cell| cell.abs().powi(2)).sum::<f64>();
    let direction = if mirror[0].abs() == 0.0 { 1.0.into() } else { mirror[0] / mirror[0].abs().into() };
    mirror[0] = mirror[0] + direction * square(&mirror).sqrt().into();
    let (mut projection, weight) = (vec![T::zeroed(); width - column], -2.0 / square(&mirror));
    for (row, &entry) in rows.chunks(width).zip(&mirror) {
        subtract_multiple(&mut projection, entry.conj() * weight.into(), &row[column..]);
    }
    for (row, &entry) in rows.chunks_mut(width).zip(&mirror) {
        subtract_multiple(&mut row[column..], entry, &projection);
    }
}
