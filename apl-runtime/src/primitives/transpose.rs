//! Reordering axes.
//!
//! - Moving one group of axes to the end is a matrix transposition, which has a tiled kernel.
//! - Any other order, and diagonals, copy one strided run for each row of the result.

use super::example;
use crate::array::{Copier, Element, Items, Odometer, Shape, Store, strides, typed};
use crate::error::ensure;
use crate::kernel::{memory, parallel, transpose as kernel};
use crate::{Array, Result, settings};

/// `⍉⍵`: reverses the order of the axes.
#[doc = example!(transpose([[1, 2], [3, 4]]) => "1 3\n2 4")]
pub fn transpose(right: &Array) -> Result<Array> {
    send_axes(right, &(0..right.rank()).rev().collect::<Shape>())
}

/// `⍺⍉⍵`: sends each axis to the place that `left` names. Axes sent to one place give their diagonal.
#[doc = example!(reorder_axes([1, 1], [[1, 2], [3, 4]]) => "1 4")]
pub fn reorder_axes(left: &Array, right: &Array) -> Result<Array> {
    let places = left.integer_list("the new axes")?;
    ensure!(places.len() == right.rank(), Length, "{} axes are named for the shape {:?}", places.len(), right.shape());
    let origin = settings::origin();
    let no_gaps = places.iter().all(|&place| place == origin || place > origin && places.contains(&(place - 1)));
    ensure!(no_gaps, Domain, "the new axes {left} must count from {origin} without a gap");
    send_axes(right, &places.iter().map(|place| (place - origin) as usize).collect::<Shape>())
}

/// Moves one axis, and keeps the others in their order.
pub fn move_axis(array: &Array, from: usize, to: usize) -> Result<Array> {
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
        return Ok(array.clone());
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

/// Transposes each matrix of `plane` items. `None` where strided runs do as well as the kernel.
fn transposed(items: Items<'_>, plane: usize, rows: usize) -> Result<Option<Store>> {
    fn flat<T: Element>(items: &[T], plane: usize, rows: usize) -> Result<Store> {
        let mut out = memory::dirty(items.len())?;
        let nanoseconds = if items.len() < 8 * plane { 0 } else { size_of_val(items) / 16 };
        parallel::each(nanoseconds, items.chunks(plane).zip(out.chunks_mut(plane)), |(items, out)| {
            kernel::transpose(items, rows, out)
        });
        Ok(out.into())
    }
    if plane < 1024 {
        return Ok(None);
    }
    Ok(typed!(Items, items,
        elements(items) => Some(flat(items, plane, rows)?),
        Items::Bits(bits) if plane == bits.len() => Some(kernel::transpose_bits(bits, rows)?.into()),
        _ => None,
    ))
}
