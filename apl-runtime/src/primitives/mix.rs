//! Trading nesting for rank, and back.

use super::example;
use super::join::end_to_end;
use super::lists;
use super::nest::enclose_axes;
use super::take::window;
use super::transpose::arrange_axes;
use crate::array::{Axis, Items, List, Nested, Shape, Store, count, is_same_shape, joined};
use crate::error::ensure;
use crate::{Array, Result};

/// `↑⍵`: makes the items' axes the last of the array. Smaller items are padded.
#[doc = example!(mix(vec![vec![1, 2], vec![3]]) => "1 2\n3 0")]
pub fn mix(right: &Array) -> Result<Array> {
    let items = match right.items() {
        Items::Nested(Nested::List(list)) => {
            return lists::as_rows(right).unwrap_or_else(|| pad_rows(list, right.shape()));
        }
        Items::Nested(Nested::Boxed([])) => {
            let fill = right.fill()?;
            return Array::repeated(&joined(right.shape(), fill.shape()), &fill.fill()?);
        }
        Items::Nested(Nested::Boxed([only])) => return only.reshaped(&joined(right.shape(), only.shape())),
        Items::Nested(Nested::Boxed(items)) => items,
        _ => return right.shared(),
    };
    if items.iter().all(|item| is_same_shape(item.shape(), items[0].shape())) {
        return end_to_end(&joined(right.shape(), items[0].shape()), items.iter());
    }
    let rank = items.iter().map(Array::rank).max().unwrap_or(0);
    let extended = |item: &Array| joined(&Shape::from_elem(1, rank - item.rank()), item.shape());
    let mut cell = Shape::from_elem(0, rank);
    for item in items {
        cell.iter_mut().zip(extended(item)).for_each(|(most, length)| *most = length.max(*most));
    }
    let shape = joined(right.shape(), &cell);
    if cell.contains(&0) {
        return end_to_end(&shape, items.iter());
    }
    let mut store = Store::with_capacity(items[0].kind(), count(&shape)?)?;
    for item in items {
        if let [length] = cell[..] {
            store.append(item)?;
            store.repeat(&item.fill()?, length - item.len())?;
        } else {
            store.append(&window(&item.reshaped(&extended(item))?, &vec![0; rank], &cell)?)?;
        }
    }
    Ok(Array::new(&shape, store))
}

fn pad_rows(list: List<'_>, frame: &[usize]) -> Result<Array> {
    let width = (0..list.len()).map(|at| list.range(at).len()).max().unwrap_or(0);
    let (shape, kind, fill) = (joined(frame, &[width]), list.values.kind(), list.values.fill()?);
    let mut store = Store::with_capacity(kind, count(&shape)?)?;
    if let Some(bytes) = list.values.items().bytes().filter(|_| width > 0) {
        store.repeat(&fill, count(&shape)?)?;
        for (at, row) in store.slots::<u8>().chunks_exact_mut(kind.bytes(width)).enumerate() {
            let run = list.range(at);
            crate::kernel::copy::few_bytes(&bytes[kind.bytes(run.start)..], &mut row[..kind.bytes(run.len())]);
        }
    } else {
        for run in (0..list.len()).map(|at| list.range(at)) {
            store.extend(list.values.items().slice(run.clone()))?;
            store.repeat(&fill, width - run.len())?;
        }
    }
    Ok(Array::new(&shape, store))
}

/// `↑[axis]⍵`: `axis` says where the items' axes go.
pub fn mix_axes(axis: &Array, right: &Array) -> Result<Array> {
    let mixed = mix(right)?;
    let (outer, inner) = (right.rank(), mixed.rank() - right.rank());
    let places: Shape = match axis.axis_between(outer)? {
        Some(first) => (first..first + inner).collect(),
        None if axis.len() == 1 => Axis::Given(axis).of(outer + 1).map(|first| (first..first + inner).collect())?,
        None => axis.axes(mixed.rank())?,
    };
    ensure!(places.len() == inner, Length, "{} axes are named for items of rank {inner}", places.len());
    let mut outer_axes = 0..outer;
    let source = |place: usize| {
        places.iter().position(|&inner| inner == place).map(|at| outer + at).or_else(|| outer_axes.next())
    };
    arrange_axes(&mixed, &(0..mixed.rank()).filter_map(source).collect::<Shape>())
}

/// `↓⍵`: makes each row an item.
#[doc = example!(split([[1, 2], [3, 4]]) => " 1 2  3 4 ")]
pub fn split(right: &Array) -> Result<Array> {
    split_along(Axis::Last, right)
}

pub fn split_along(axis: Axis<'_>, right: &Array) -> Result<Array> {
    let axis = axis.of(right.rank())?;
    match right.shape().split_last() {
        None => right.shared(),
        Some((&width, frame)) if axis == frame.len() && !right.is_empty() => right.cut_evenly(frame, width),
        _ => enclose_axes(&[axis], right),
    }
}

/// Mixes the results for each position of a frame that is not empty. While they have one shape, which is
/// usual, they go straight into the result.
pub fn assemble(frame: &[usize], result: &mut dyn FnMut(usize) -> Result<Array>) -> Result<Array> {
    let (cells, first) = (count(frame)?, result(0)?);
    let shape = joined(frame, first.shape());
    if cells == 1 {
        return first.reshaped(&shape);
    }
    let mut store = Store::with_capacity(first.kind(), if first.is_empty() { 0 } else { count(&shape)? })?;
    store.append(&first)?;
    for at in 1..cells {
        let next = result(at)?;
        if !is_same_shape(next.shape(), first.shape()) || first.is_empty() {
            let (done, mut odd_one) = (Array::vector(store), Some(next));
            return mix(&Array::from_fn(frame, |cell| match cell {
                0 => Ok(first.clone()),
                _ if cell < at => done.part(cell * first.len(), first.shape()),
                _ => odd_one.take().map_or_else(|| result(cell), Ok),
            })?);
        }
        store.append(&next)?;
    }
    Ok(Array::new(&shape, store))
}

/// `[a ⋄ b]`, from `(a ⋄ b)`.
pub fn block(cells: &Array) -> Result<Array> {
    mix(&Array::from_fn(cells.shape(), |at| cells.item(at).at_least_vector()?.shared())?)
}
