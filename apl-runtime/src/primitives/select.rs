//! Indexing.
//!
//! - One index into flat items: a gather kernel, which checks a stretch of indices at a time.
//! - A few columns: a strip for each. Many: a gather in each row.
//! - Several axes: the offset of each selected cell, then runs. Trailing whole axes are part of the cell.
//! - Nested indices choose or reach one item each.

use super::selection::Selection;
use super::{example, lists, pick};
use crate::array::{Array, Copier, Items, Kind, Nested, Store, Strip, by_kind, count, joined, typed, whole};
use crate::context::settings;
use crate::error::{Error, Result, ensure, error};
use crate::kernel::arithmetic::Side;
use crate::kernel::bits::{Bits, GLIMPSE};
use crate::kernel::memory::{Aligned, freeze};
use crate::kernel::scratch::Scratch;
use crate::kernel::short::{self, Walk};
use crate::kernel::{cast, compare, gather, parallel};
use crate::scalar::as_slice;
use smallvec::SmallVec;
use std::mem::MaybeUninit;

pub(super) const INDEX: &str = "an index";

#[cold]
fn outside(index: i64, length: usize) -> Error {
    error!(Index, "index {} is outside an axis of length {length} (⎕IO is {})", Array::int(index), settings::origin())
}

#[inline]
pub fn position(index: i64, length: usize) -> Result<usize> {
    let at = index.wrapping_sub(settings::origin()) as u64;
    if at < length as u64 { Ok(at as usize) } else { Err(outside(index, length)) }
}

/// The offset that one integer for each axis names, if it is inside.
#[inline(always)]
pub fn single_offset(indices: &[Option<&Array>], array: &Array) -> Option<usize> {
    let shape = Some(array.shape()).filter(|shape| shape.len() == indices.len())?;
    let mut offset = 0;
    for (index, &length) in indices.iter().zip(shape) {
        let at = index.as_ref()?.as_integer()?.wrapping_sub(settings::origin()) as u64;
        offset = (at < length as u64).then(|| offset * length + at as usize)?;
    }
    Some(offset)
}

/// The offset that two integers name in a matrix, if it is inside.
#[inline]
fn offset_in_matrix(index: &Array, shape: &[usize]) -> Option<usize> {
    let (&[rows, width], 2) = (shape, index.len()) else { return None };
    let ([row, column, ..], origin) = (index.few_integers()?, settings::origin());
    let (row, column) = (row.wrapping_sub(origin) as u64, column.wrapping_sub(origin) as u64);
    (row < rows as u64 && column < width as u64).then(|| row as usize * width + column as usize)
}

/// The offset of the item that a scalar or a vector with one index for each axis names.
#[inline]
pub fn offset_of(index: &Array, shape: &[usize]) -> Result<usize> {
    if let (Some(index), &[length]) = (index.as_number().and_then(whole), shape) {
        return position(index, length);
    }
    if let Some(offset) = offset_in_matrix(index, shape) {
        return Ok(offset);
    }
    let indices = index.integer_list(INDEX)?;
    ensure!(indices.len() == shape.len(), Rank, "{} indices are given for the shape {shape:?}", indices.len());
    indices.iter().zip(shape).try_fold(0, |offset, (&index, &length)| Ok(offset * length + position(index, length)?))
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
#[inline]
pub fn index(array: &Array, indices: &[Option<&Array>]) -> Result<Array> {
    if let Some(at) = single_offset(indices, array) {
        return Ok(array.item(at).enclosed());
    }
    match indices {
        [Some(index)] if array.rank() == 1 && index.rank() > 0 && index.len() <= 32 => few_items(array, index),
        _ => index_any(array, indices),
    }
}

/// From a vector.
#[inline(never)]
fn few_items(array: &Array, index: &Array) -> Result<Array> {
    let (kind, first) = (array.kind(), settings::origin());
    if let (Some(source), Some(places)) = (array.short(), index.short())
        && let bounds = [first as u8, source.len() as u8]
        && let Some(store) = Store::moved(kind, places.len(), |out| {
            short::gather(source.side(), places.side(), bounds, places.len(), out)
        })
    {
        return Ok(places.with_items(store));
    }
    few_of_many(array, index, first)
}

#[inline(never)]
fn few_of_many(array: &Array, index: &Array, first: i64) -> Result<Array> {
    let kind = array.kind();
    if kind == Kind::Nested
        && index.kind().is_integer()
        && !index.is_empty()
        && let Items::Nested(Nested::Boxed(items)) = array.items()
    {
        let mut store = Store::small_nest(index.len());
        for at in 0..index.len() {
            store.put(items[position(index.item(at).to_element(), items.len())?].clone());
        }
        return Ok(Array::new(index.shape(), store));
    }
    if kind != Kind::Nested && !index.is_empty() {
        let mut store = Store::small(kind, index.len());
        let are_inside = by_kind!(index.kind(),
            integers(P) => match array.bits() {
                Some(bits) => gather::few_bits(bits, index.elements::<P>(), first).map(|word| store.slots()[0] = word).is_some(),
                _ => gather::few(array.memory().0, kind.bytes(1), index.elements::<P>(), first, store.slots()),
            },
            _ => false,
        );
        if are_inside {
            return Ok(Array::new(index.shape(), store));
        }
    }
    index_any(array, &[Some(index)])
}

fn index_any(array: &Array, indices: &[Option<&Array>]) -> Result<Array> {
    match (indices, array.shape()) {
        ([Some(row), None], &[rows, width]) if let Some(row) = row.as_integer() => {
            array.part(position(row, rows)? * width, &[width])
        }
        _ if let Some(paths) = nested_index(indices) => match Selection::of_points(array.shape(), paths)? {
            Some(points) => points.read(array),
            None if paths.is_empty() => array.part(0, paths.shape()),
            None => Array::from_fn(paths.shape(), |at| pick(&path_of(paths.item(at), array.rank()), array)),
        },
        ([Some(index), rest @ ..], shape) if indices.len() == shape.len() && rest.iter().all(Option::is_none) => {
            major_cells(index, array)
        }
        ([None, None, .., Some(columns)], &[ref frame @ .., width])
            if indices.len() == array.rank()
                && indices[..frame.len()].iter().all(Option::is_none)
                && !array.is_empty() =>
        {
            let rows = array.reshaped(&[array.len() / width, width])?;
            index_any(&rows, &[None, Some(columns)])?.reshaped(&joined(frame, columns.shape()))
        }
        ([None, Some(index)], &[rows @ 2..=usize::MAX, width])
            if let Some(column) = index.as_integer()
                && !array.is_nested() =>
        {
            strided(array, position(column, width)?, width, rows)
        }
        ([leading @ .., Some(columns)], &[.., width @ ..0x7FFF_FF00])
            if indices.len() == array.rank()
                && columns.len()
                    >= if array.kind() == Kind::Bits && leading.iter().all(Option::is_none) { 17 } else { 8 }
                && columns.kind().is_integer()
                && !array.is_nested() =>
        {
            within_rows(array, leading, columns, width)
        }
        ([None, Some(index)], &[rows @ 2..=usize::MAX, width])
            if !array.is_nested() && (1..=rows).contains(&index.len()) =>
        {
            let shape = joined(&[rows], index.shape());
            count(&shape)?;
            let mut strips = SmallVec::<[Strip<'_>; 4]>::new();
            for at in 0..index.len() {
                strips.push(Strip::of(array, position(index.item(at).single_integer(INDEX)?, width)?, width, 1));
            }
            Array::woven(&shape, array.kind(), rows, &strips)
        }
        _ => Selection::new(array.shape(), indices)?.read(array),
    }
}

/// These columns of each row that the leading indices select.
fn within_rows(array: &Array, leading: &[Option<&Array>], columns: &Array, width: usize) -> Result<Array> {
    let whole_rows: SmallVec<[Option<&Array>; 4]> = leading.iter().copied().chain([None]).collect();
    let rows = Selection::new(array.shape(), &whole_rows)?;
    ensure_inside(columns, width)?;
    let shape = joined(&rows.shape[..rows.shape.len() - 1], columns.shape());
    let (positions, origin) = (columns.cast::<i32>()?, settings::origin() as i32);
    let (bytes, size) = (array.memory().0, array.kind().size());
    let starts = rows.starts.iter().flat_map(|&start| (start..start + rows.cell).step_by(width));
    if let Some(bits) = array.bits() {
        let mut row = Scratch::<u64>::dirty(positions.len().div_ceil(64))?;
        return Array::written(&shape, Kind::Bits, count(&shape)?, |out| {
            for (at, start) in starts.enumerate() {
                gather::bits(bits.slice(start..start + width), &positions, origin, &mut row);
                Bits::new(&row, positions.len()).write_to(bytemuck::cast_slice_mut(out), at * positions.len());
            }
        });
    }
    Array::written(&shape, array.kind(), count(&shape)?, |out| {
        for (start, out) in starts.zip(out.chunks_exact_mut(positions.len() * size)) {
            gather::cells(&bytes[start * size..][..width * size], size, &positions, origin, out);
        }
    })
}

/// A vector of `len` flat items that lie `step` apart. There is at least one.
pub fn strided(array: &Array, start: usize, step: usize, len: usize) -> Result<Array> {
    match array.walked(&[len], || Walk::new(start, 1, step as isize, 0)) {
        Some(items) => Ok(items),
        None => Array::woven(&[len], array.kind(), len, &[Strip::of(array, start, step, 1)]),
    }
}

/// `(⊂index)⌷array`
pub fn major_cells(index: &Array, array: &Array) -> Result<Array> {
    if let Some(index) = index.as_integer() {
        return array.part(position(index, array.tally())? * count(array.cell_shape())?, array.cell_shape());
    }
    let (length, index) = (array.tally(), index.as_integers(INDEX)?);
    if length > i32::MAX as usize || index.is_empty() || index.rank() == 0 {
        let mut indices = SmallVec::<[Option<&Array>; 4]>::from_elem(None, array.rank());
        indices[0] = Some(&index);
        return Selection::new(array.shape(), &indices)?.read(array);
    }
    if array.rank() == 1
        && !array.is_nested()
        && let Some(store) = gathered(array.items(), index.items(), settings::origin() as i32)?
    {
        return Ok(Array::new(index.shape(), store));
    }
    ensure_inside(&index, length)?;
    cells_at(array, &index.cast()?, settings::origin() as i32, index.shape())
}

/// Checks several integers at once.
pub fn ensure_inside(indices: &Array, length: usize) -> Result<()> {
    let (least, greatest) = indices.items().range().unwrap_or_default();
    position(least, length).and(position(greatest, length)).map(|_| ())
}

/// Flat items at integer positions that are counted from `first`. `None` if one is outside.
#[inline(never)]
fn gathered(items: Items<'_>, positions: Items<'_>, first: i32) -> Result<Option<Store>> {
    const JOB: usize = 1 << 14;
    const BLOCK: usize = 2048;
    let (kind, len) = (items.kind(), positions.len());
    if let Items::I64(_) = positions
        && positions.range().is_some_and(|(least, most)| Kind::of_range(least, most) == Kind::I64)
    {
        return Ok(None);
    }
    let mut store = Store::dirty(kind, len)?;
    if let (Items::I32(positions), Some(bytes), ..=32) = (positions, items.bytes(), len) {
        return Ok(gather::few(bytes, kind.size(), positions, first.into(), store.slots()).then_some(store));
    }
    let mut unpacked = [0i8; 128];
    // A shuffle looks up a whole vector in a table of bytes.
    let table = match items {
        _ if len < 64 || !(0..=1).contains(&first) || positions.kind() == Kind::Bits => None,
        Items::Bits(bits) if bits.len() < unpacked.len() => {
            items.cast_to(&mut unpacked[..bits.len()]);
            Some(bytemuck::cast_slice(&unpacked[..bits.len()]))
        }
        _ => items.bytes().filter(|table| kind.size() == 1 && (table.len() < 128 || positions.kind() == Kind::I8)),
    };
    let work = |(job, out): (usize, &mut [u8])| {
        let mut buffer = Aligned([MaybeUninit::<u64>::uninit(); BLOCK / 2]);
        let buffer = freeze(&mut buffer.0);
        (job * JOB..).step_by(BLOCK).zip(out.chunks_mut(kind.bytes(BLOCK))).all(|(start, out)| {
            let positions = positions.slice(start..len.min(start + BLOCK));
            if let Some(table) = table {
                return look_up(table, positions, first as i8, kind, buffer, out);
            }
            let positions = as_slice::<i32>(positions, buffer);
            match items {
                Items::Bits(bits) => gather::bits(bits, positions, first, bytemuck::cast_slice_mut(out)),
                _ => gather::cells(items.bytes().unwrap_or_default(), kind.bytes(1), positions, first, out),
            }
        })
    };
    let all_inside = match len {
        ..=JOB => work((0, store.slots())),
        _ => parallel::all(
            len / if table.is_some() { 16 } else { 2 },
            store.slots::<u8>().chunks_mut(kind.bytes(JOB)).enumerate(),
            work,
        ),
    };
    Ok(all_inside.then_some(store))
}

/// Writes a table's bytes at these positions, packed if the `kind` is bits. `buffer` has two bytes for each position.
fn look_up(table: &[u8], positions: Items<'_>, first: i8, kind: Kind, buffer: &mut [u64], out: &mut [u8]) -> bool {
    let (narrowed, flags) =
        bytemuck::cast_slice_mut::<u64, i8>(buffer).split_at_mut(positions.len().next_multiple_of(64));
    let (narrowed, flags) = (&mut narrowed[..positions.len()], &mut flags[..positions.len()]);
    let positions = match positions {
        Items::I8(positions) => positions,
        _ if typed!(Items, positions, integers(wide) => cast::narrow(wide, narrowed), _ => false) => narrowed,
        _ => return false,
    };
    if kind != Kind::Bits {
        return gather::look_up(table, positions, first, out);
    }
    let are_inside = gather::look_up(table, positions, first, bytemuck::cast_slice_mut(flags));
    compare::equal(Side::Each(flags), Side::All(1), 0, bytemuck::cast_slice_mut(out));
    are_inside
}

/// The major cells at positions that are counted from `first` and known to be inside.
pub fn cells_at(array: &Array, positions: &[i32], first: i32, frame: &[usize]) -> Result<Array> {
    let (shape, cell) = (joined(frame, array.cell_shape()), count(array.cell_shape())?);
    let (len, kind, items) = (count(&shape)?, array.kind(), array.items());
    let at = |position: i32| (position - first) as usize;
    let store = match items {
        _ if len == 0 => return Ok(Array::empty(&shape, array.fill()?)),
        Items::Nested(Nested::List(list)) if cell == 1 => return lists::select(list, positions, first, &shape),
        Items::Nested(Nested::Boxed(items)) if cell == 1 => {
            let mut store = Store::with_capacity(kind, len)?;
            store.put_each(len, |slot| items[at(positions[slot])].clone());
            store
        }
        _ if cell == 1
            && let Some(store) = gathered(items, Items::I32(positions), first)? =>
        {
            store
        }
        Items::Bits(bits) if cell <= GLIMPSE => {
            let mut store = Store::dirty(kind, len)?;
            gather::bit_cells(bits, cell, positions, first, store.bit_writer(0));
            store
        }
        _ if let Some(bytes) = items.bytes() => {
            let (mut store, size) = (Store::dirty(kind, len)?, kind.bytes(cell));
            let job = if len <= 1 << 12 { positions.len() } else { (1 << 16) / size + 1 };
            let jobs = positions.chunks(job).zip(store.slots::<u8>().chunks_mut(job * size));
            parallel::each(positions.len() + len * kind.bytes(1) / 24, jobs, |(positions, out)| {
                gather::cells(bytes, size, positions, first, out);
            });
            store
        }
        _ => {
            let mut out = Copier::new(array, &shape)?;
            positions.iter().for_each(|&position| out.copy(at(position) * cell, cell));
            return out.finish();
        }
    };
    Ok(Array::new(&shape, store))
}

/// The offset that `left⌷` names, if that is plainly one item.
#[inline]
pub fn squad_offset(left: &Array, right: &Array) -> Option<usize> {
    single_offset(&[Some(left)], right).or_else(|| offset_in_matrix(left, right.shape()))
}

/// `⍺⌷⍵`: indexes the leading axes, each by one item of `left`.
#[doc = example!(squad([2, 1], [[1, 2], [3, 4]]) => "3")]
pub fn squad(left: &Array, right: &Array) -> Result<Array> {
    match squad_offset(left, right) {
        Some(at) => Ok(right.item(at).enclosed()),
        None if left.as_integer().is_some() && right.rank() > 0 => major_cells(left, right),
        None => squad_axes(None, left, right),
    }
}

pub fn squad_axes(axes: Option<&Array>, left: &Array, right: &Array) -> Result<Array> {
    with_squad_indices(axes, left, right.rank(), |indices| index(right, indices))
}

/// Calls `work` with the bracket indices that `left⌷[axes]` stands for.
pub fn with_squad_indices<R>(
    axes: Option<&Array>,
    left: &Array,
    rank: usize,
    work: impl FnOnce(&[Option<&Array>]) -> Result<R>,
) -> Result<R> {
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
