//! Reordering axes.
//!
//! - Moving one group of axes to the end is a matrix transposition, which has a tiled kernel.
//! - Any other order, and diagonals, copy one strided run for each row of the result. Short rows are gathered.

use super::example;
use crate::array::{Copier, Items, Kind, Odometer, Shape, Store, strides};
use crate::context::settings;
use crate::error::ensure;
use crate::kernel::scratch::Scratch;
use crate::kernel::short::Walk;
use crate::kernel::transpose as kernel;
use crate::{Array, Result};

/// Below this length, to queue a run costs more than to list its positions.
const SHORT_ROW: usize = 32;

/// `⍉⍵`: reverses the order of the axes.
#[doc = example!(transpose([[1, 2], [3, 4]]) => "1 3\n2 4")]
pub fn transpose(right: &Array) -> Result<Array> {
    if let &[rows, columns] = right.shape()
        && let Some(flipped) = right.walked(&[columns, rows], || Walk::new(0, rows, 1, columns as isize))
    {
        return Ok(flipped);
    }
    if let &[rows @ 1..=usize::MAX, columns @ 1..=usize::MAX] = right.shape()
        && let Some(store) = transposed(right.items(), right.len(), rows)?
    {
        return Ok(Array::new(&[columns, rows], store));
    }
    send_axes(right, &(0..right.rank()).rev().collect::<Shape>())
}

/// `⍺⍉⍵`: sends each axis to the place that `left` names. Axes sent to one place give their diagonal.
#[doc = example!(reorder_axes([1, 1], [[1, 2], [3, 4]]) => "1 4")]
pub fn reorder_axes(left: &Array, right: &Array) -> Result<Array> {
    let origin = settings::origin();
    if let (&[rows @ 1..=usize::MAX, columns @ 1..=usize::MAX], 2) = (right.shape(), left.len())
        && left.few_integers().is_some_and(|[a, b, ..]| a == origin && b == origin)
        && !right.is_nested()
    {
        return super::select::strided(right, 0, columns + 1, rows.min(columns));
    }
    let places = left.integer_list("the new axes")?;
    ensure!(places.len() == right.rank(), Length, "{} axes are named for the shape {:?}", places.len(), right.shape());
    let no_gaps = places.iter().all(|&place| place == origin || place > origin && places.contains(&(place - 1)));
    ensure!(no_gaps, Domain, "the new axes {left} must count from {origin} without a gap");
    send_axes(right, &places.iter().map(|place| (place - origin) as usize).collect::<Shape>())
}

/// Moves one axis, and keeps the others in their order.
pub fn move_axis(array: &Array, from: usize, to: usize) -> Result<Array> {
    if from == to {
        return array.shared();
    }
    let mut order: Shape = (0..array.rank()).filter(|&axis| axis != from).collect();
    order.insert(to, from);
    arrange_axes(array, &order)
}

/// The result's axes are those that `order` lists.
pub fn arrange_axes(array: &Array, order: &[usize]) -> Result<Array> {
    let mut places = Shape::from_elem(0, order.len());
    order.iter().enumerate().for_each(|(place, &axis)| places[axis] = place);
    send_axes(array, &places)
}

pub fn send_axes(array: &Array, places: &[usize]) -> Result<Array> {
    if places.iter().copied().eq(0..places.len()) {
        return array.shared();
    }
    let rank = places.iter().max().map_or(0, |last| last + 1);
    let (mut shape, mut steps) = (Shape::from_elem(usize::MAX, rank), Shape::from_elem(0, rank));
    for ((&place, &length), stride) in places.iter().zip(array.shape()).zip(strides(array.shape())) {
        shape[place] = shape[place].min(length);
        steps[place] += stride;
    }
    if array.is_empty() {
        return array.reshaped(&shape);
    }
    let fixed = (0..rank).take_while(|&axis| places[axis] == axis).count().min(rank - 1);
    let cycled = rank == places.len()
        && (fixed..rank).all(|axis| places[axis] - fixed == (places[fixed] + axis - 2 * fixed) % (rank - fixed));
    let len = |axes: &[usize]| axes.iter().product::<usize>();
    if cycled && let Some(store) = transposed(array.items(), len(&shape[fixed..]), len(&shape[places[fixed]..]))? {
        return Ok(Array::new(&shape, store));
    }
    if shape[rank - 1] < SHORT_ROW && !array.is_nested() && array.len() < i32::MAX as usize {
        return gathered(array, &shape, &steps);
    }
    let (mut out, mut rows) = (Copier::new(array, &shape)?, Odometer::new(&shape[..rank - 1]));
    while let Some(row) = rows.advance() {
        out.copy_strided(
            row.iter().zip(&steps).map(|(index, step)| index * step).sum(),
            shape[rank - 1],
            steps[rank - 1],
        );
    }
    out.finish()
}

/// The flat items that lie these `steps` apart along each axis.
fn gathered(array: &Array, shape: &[usize], steps: &[usize]) -> Result<Array> {
    let last = shape.len() - 1;
    let is_run = last > 0 && steps[last] == 1 && array.shape().last() == Some(&shape[last]);
    let cell = if is_run && steps[..last].iter().all(|step| step % shape[last] == 0) { shape[last] } else { 1 };
    let mut positions = Scratch::<i32>::dirty(shape.iter().product::<usize>() / cell)?;
    positions[0] = 0;
    let mut known = 1;
    for (&length, step) in shape.iter().zip(steps).rev().skip(usize::from(cell > 1)) {
        let (first, later) = positions[..known * length].split_at_mut(known);
        for (index, slots) in (1..).zip(later.chunks_exact_mut(known)) {
            let offset = (index * (step / cell)) as i32;
            slots.iter_mut().zip(&*first).for_each(|(slot, position)| *slot = position + offset);
        }
        known *= length;
    }
    let cells = array.reshaped(&[array.len() / cell, cell])?;
    super::select::cells_at(&cells, &positions, 0, &[known])?.reshaped(shape)
}

/// Transposes each matrix of `plane` flat items.
fn transposed(items: Items<'_>, plane: usize, rows: usize) -> Result<Option<Store>> {
    let kind = items.kind();
    if kind == Kind::Nested {
        return Ok(None);
    }
    let mut store = Store::dirty(kind, items.len())?;
    match items {
        Items::Bits(bits) => kernel::bit_planes(bits, plane, rows, store.bit_writer(0))?,
        _ => kernel::planes(items.bytes().unwrap_or_default(), kind.bytes(1), plane, rows, store.slots()),
    }
    Ok(Some(store))
}
