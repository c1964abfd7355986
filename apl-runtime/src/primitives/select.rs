//! Indexing.
//!
//! - One index into flat items: a gather kernel, after one check of the whole range.
//! - Several axes: the offset of each selected cell, then runs. Trailing whole axes are part of the cell.
//! - Nested indices choose or reach one item each.

use super::{example, pick};
use crate::array::{Copier, Element, Items, Kind, Shape, Store, count, joined, typed, whole};
use crate::error::{ensure, error};
use crate::kernel::bits::BitVec;
use crate::kernel::{gather, memory};
use crate::{Array, Error, Result, settings};
use smallvec::SmallVec;

const INDEX: &str = "an index";

#[cold]
fn outside(index: i64, length: usize) -> Error {
    error!(Index, "index {} is outside an axis of length {length} (⎕IO is {})", Array::int(index), settings::origin())
}

#[inline]
fn position(index: i64, length: usize) -> Result<usize> {
    let at = index.wrapping_sub(settings::origin()) as u64;
    if at < length as u64 { Ok(at as usize) } else { Err(outside(index, length)) }
}

/// The offset of the item that a scalar or a vector with one index for each axis names.
#[inline]
pub fn offset_of(index: &Array, shape: &[usize]) -> Result<usize> {
    if let (Some(index), &[length]) = (index.as_number().and_then(whole), shape) {
        return position(index, length);
    }
    let indices = index.integer_list(INDEX)?;
    ensure!(indices.len() == shape.len(), Rank, "{} indices are given for the shape {shape:?}", indices.len());
    indices.iter().zip(shape).try_fold(0, |offset, (&index, &length)| Ok(offset * length + position(index, length)?))
}

/// The cells that simple indices select.
pub struct Selection {
    pub shape: Shape,
    /// Where each cell starts.
    pub starts: SmallVec<[usize; 2]>,
    pub cell: usize,
}

impl Selection {
    pub fn new(shape: &[usize], indices: &[Option<&Array>]) -> Result<Self> {
        ensure!(indices.len() == shape.len(), Rank, "{} indices are given for the shape {shape:?}", indices.len());
        let used = indices.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let mut result = Shape::new();
        for (axis, index) in indices.iter().enumerate() {
            result.extend_from_slice(index.map_or(&shape[axis..=axis], Array::shape));
        }
        let (mut starts, nothing) = (SmallVec::from_slice(&[0]), count(&result)? == 0);
        if nothing {
            starts.clear();
        }
        for (axis, index) in indices[..used].iter().enumerate() {
            let (length, stride) = (shape[axis], shape[axis + 1..].iter().product::<usize>());
            let positions = match index {
                Some(index) if index.rank() == 0 => {
                    let offset = position(index.single_integer(INDEX)?, length)? * stride;
                    starts.iter_mut().for_each(|start| *start += offset);
                    continue;
                }
                Some(index) => {
                    let mut positions = memory::with_capacity(index.len())?;
                    for &index in index.integers(INDEX)?.iter() {
                        positions.push(position(index, length)?);
                    }
                    positions
                }
                None => memory::collect(0..if nothing { 0 } else { length })?,
            };
            let mut finer = memory::with_capacity(starts.len() * positions.len())?;
            starts.iter().for_each(|start| finer.extend(positions.iter().map(|at| start + at * stride)));
            starts = SmallVec::from_vec(finer);
        }
        Ok(Selection { shape: result, starts, cell: shape[used..].iter().product() })
    }

    fn read(&self, array: &Array) -> Result<Array> {
        fn flat<T: Element>(items: &[T], starts: &[usize]) -> Result<Store> {
            Ok(memory::collect(starts.iter().map(|&start| items[start]))?.into())
        }
        if let [start] = self.starts[..] {
            return array.part(start, &self.shape);
        }
        if self.cell == 1 {
            typed!(Items, array.items(), elements(items) => return array.derived(&self.shape, flat(items, &self.starts)?), _ => {});
        }
        let mut out = Copier::new(array, &self.shape)?;
        self.starts.iter().for_each(|&start| out.copy(start, self.cell));
        out.finish()
    }
}

/// The one index, if it is nested and so chooses or reaches items.
pub fn nested_index<'a>(indices: &[Option<&'a Array>]) -> Option<&'a Array> {
    if let [Some(index)] = indices {
        (index.kind() == Kind::Nested && !index.is_simple()).then_some(index)
    } else {
        None
    }
}

/// The path that one item of a nested index stands for. A simple one is a single step, unless only a
/// path of several steps can make sense of it.
pub fn path_of(index: Array, rank: usize) -> Array {
    if index.is_simple() && (rank != 1 || index.len() == 1) { index.enclosed() } else { index }
}

/// `array[i;j;…]`. `None` takes a whole axis. One nested index chooses an item for each of its own.
///
/// ```
/// use apl_runtime::{Array, primitives::index};
///
/// let table = Array::from([[1, 2, 3], [4, 5, 6]]);
/// assert_eq!(index(&table, &[None, Some(&Array::from(2))])?.to_string(), "2 5");
/// # Ok::<(), apl_runtime::Error>(())
/// ```
pub fn index(array: &Array, indices: &[Option<&Array>]) -> Result<Array> {
    match (indices, array.shape()) {
        ([Some(index)], &[length]) if let Some(index) = index.as_number().and_then(whole) => {
            Ok(array.items().get(position(index, length)?).enclosed())
        }
        _ if let Some(paths) = nested_index(indices) => match paths.is_empty() {
            true => array.part(0, paths.shape()),
            false => Array::from_fn(paths.shape(), |at| pick(&path_of(paths.items().get(at), array.rank()), array)),
        },
        ([Some(index), rest @ ..], shape) if indices.len() == shape.len() && rest.iter().all(Option::is_none) => {
            major_cells(index, array)
        }
        ([None, Some(index)], &[rows, width]) if rows > 1 => {
            let columns = Selection::new(&[width], &[Some(index)])?;
            let all = short_row_columns(array, width, &joined(&[rows], &columns.shape), columns.starts.iter().copied());
            all.map_or_else(|| Selection::new(array.shape(), indices)?.read(array), Ok)
        }
        _ => Selection::new(array.shape(), indices)?.read(array),
    }
}

/// `(⊂index)⌷array`
pub fn major_cells(index: &Array, array: &Array) -> Result<Array> {
    let (length, index) = (array.tally(), index.as_integers(INDEX)?);
    if length > i32::MAX as usize || index.len() <= 1 {
        let mut indices = SmallVec::<[Option<&Array>; 4]>::from_elem(None, array.rank());
        indices[0] = Some(&index);
        return Selection::new(array.shape(), &indices)?.read(array);
    }
    ensure_inside(&index, length)?;
    cells_at(array, &index.cast()?, settings::origin() as i32, index.shape())
}

/// Checks several integers at once.
pub fn ensure_inside(indices: &Array, length: usize) -> Result<()> {
    let (least, greatest) = match indices.items() {
        Items::Bits(bits) => (bits.position(false).is_none().into(), bits.position(true).is_some().into()),
        items => items.range().unwrap_or_default(),
    };
    position(least, length).and(position(greatest, length)).map(|_| ())
}

/// The major cells at positions that are counted from `first` and known to be inside.
pub fn cells_at(array: &Array, positions: &[i32], first: i32, frame: &[usize]) -> Result<Array> {
    fn flat<T: Element>(items: &[T], cell: usize, positions: &[i32], first: i32) -> Result<Store> {
        let mut out = memory::dirty(positions.len() * cell)?;
        match cell {
            1 => gather::gather(items, positions, first, &mut out),
            _ => gather::rows(items, cell, positions, first, &mut out),
        }
        Ok(out.into())
    }
    let (shape, cell) = (joined(frame, array.cell_shape()), count(array.cell_shape())?);
    let at = |position: i32| (position - first) as usize;
    let len = count(&shape)?;
    let store = typed!(Items, array.items(),
        elements(items) => flat(items, cell.max(1), &positions[..len.min(positions.len())], first)?,
        Items::Bits(bits) if cell == 1 => {
            let mut words = memory::dirty(len.div_ceil(64))?;
            gather::bits(bits, positions, first, &mut words);
            BitVec::from_words(words, len).into()
        },
        Items::Nested(items) if cell == 1 => memory::collect(positions.iter().map(|&position| items[at(position)].clone()))?.into(),
        _ => {
            let mut out = Copier::new(array, &shape)?;
            positions.iter().for_each(|&position| out.copy(at(position) * cell, cell));
            return out.finish();
        }
    );
    array.derived(&shape, store)
}

/// `⍺⌷⍵`: indexes the leading axes, each by one item of `left`.
#[doc = example!(squad([2, 1], [[1, 2], [3, 4]]) => "3")]
pub fn squad(left: &Array, right: &Array) -> Result<Array> {
    squad_axes(None, left, right)
}

pub fn squad_axes(axes: Option<&Array>, left: &Array, right: &Array) -> Result<Array> {
    with_squad_indices(axes, left, right.rank(), |indices| index(right, indices))
}

/// Calls `work` with the bracket indices that `left⌷[axes]` stands for.
pub fn with_squad_indices(
    axes: Option<&Array>,
    left: &Array,
    rank: usize,
    work: impl FnOnce(&[Option<&Array>]) -> Result<Array>,
) -> Result<Array> {
    left.ensure_list("the indices")?;
    ensure!(left.len() <= rank, Length, "{} indices are given for an array of rank {rank}", left.len());
    let axes = axes.map_or_else(|| Ok((0..left.len()).collect()), |axes| axes.axes(rank))?;
    ensure!(axes.len() == left.len(), Length, "{} indices are given for {} axes", left.len(), axes.len());
    let items: SmallVec<[Array; 4]> = left.items().iter().collect();
    let mut indices = SmallVec::<[Option<&Array>; 4]>::from_elem(None, rank);
    for (&axis, item) in axes.iter().zip(&items) {
        ensure!(item.is_simple(), Domain, "{INDEX} must be simple, not {}", item.brief());
        indices[axis] = Some(item);
    }
    work(&indices)
}

/// The same items from each of many short rows, where runs would be too short to copy well. `None` otherwise.
pub fn short_row_columns(
    array: &Array,
    width: usize,
    shape: &[usize],
    columns: impl Iterator<Item = usize>,
) -> Option<Array> {
    fn flat<T: Element>(items: &[T], width: usize, columns: &[usize]) -> Option<Store> {
        let mut out = memory::dirty(items.len() / width * columns.len()).ok()?;
        gather::columns(items, width, columns, &mut out);
        Some(out.into())
    }
    const SHORT: usize = 16;
    let columns: Vec<usize> = (array.len() >= 256 && width <= SHORT).then(|| columns.take(SHORT + 1).collect())?;
    count(shape).ok().filter(|_| (1..=SHORT).contains(&columns.len()))?;
    typed!(Items, array.items(), elements(items) => Some(Array::new(shape, flat(items, width, &columns)?)), _ => None)
}
