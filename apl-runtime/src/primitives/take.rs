//! Take and drop. Both cut a box out of an array, and take may pad it.
//!
//! A box of whole major cells shares the array's items, or reuses them. Any other is a strip between two of padding.

use super::example;
use crate::array::{Array, Kind, MOST_AXES, Odometer, Shape, Store, Strip, count, owned, strides, with_length};
use crate::error::{Result, ensure};
use crate::kernel::short::Walk;
use crate::kernel::strips::{self, ByteStrip};

/// `⍺↑⍵`: that many from the start of each leading axis, or from the end if negative. Pads with the fill item.
#[doc = example!(take(-4, [1, 2, 3]) => "0 1 2 3")]
pub fn take(left: &Array, right: &Array) -> Result<Array> {
    Cut::Take.of(None, left, right)
}

/// `⍺↓⍵`: all but that many from the start of each leading axis, or from the end if negative.
#[doc = example!(drop(1, "trim") => "rim")]
pub fn drop(left: &Array, right: &Array) -> Result<Array> {
    Cut::Drop.of(None, left, right)
}

#[derive(Clone, Copy)]
pub enum Cut {
    Take,
    Drop,
}

impl Cut {
    /// The box's start and length along an axis.
    #[inline(always)]
    pub fn extent(self, amount: i64, length: usize) -> (isize, usize) {
        let size = amount.unsigned_abs().min(isize::MAX as u64) as usize;
        match self {
            Cut::Take => (if amount < 0 { length as isize - size as isize } else { 0 }, size),
            Cut::Drop => (if amount < 0 { 0 } else { size as isize }, length.saturating_sub(size)),
        }
    }

    /// The first major cell of the box and their number, if it has only whole ones.
    #[inline(always)]
    fn major_cells(self, left: &Array, right: &Array) -> Option<(usize, usize)> {
        let amount =
            left.as_integer().filter(|amount| right.rank() > 0 && amount.unsigned_abs() <= right.tally() as u64)?;
        let (start, len) = self.extent(amount, right.tally());
        Some((start as usize, len))
    }

    #[inline]
    pub fn of(self, axes: Option<&Array>, left: &Array, right: &Array) -> Result<Array> {
        match self.major_cells(left, right).filter(|_| axes.is_none() && right.rank() == 1) {
            Some((_, len)) if len == right.len() => right.unchanged(),
            Some((start, len)) => right.part(start, &[len]),
            None => self.of_any(axes, left, right),
        }
    }

    /// Makes `array` its own box, in constant time if nothing shares it and the box has only whole major cells.
    #[inline]
    pub fn in_place(self, left: &Array, array: &mut Array) -> Result<()> {
        match self.major_cells(left, array) {
            Some((start, len)) if array.rank() == 1 => array.narrow(start, &[len]),
            Some((start, len)) => array.narrow(start * count(array.cell_shape())?, &with_length(array.shape(), 0, len)),
            None => self.of_any(None, left, array).map(|cut| *array = cut),
        }
    }

    /// One or two amounts for a flat vector or matrix need none of the work that other boxes take.
    fn of_any(self, axes: Option<&Array>, left: &Array, right: &Array) -> Result<Array> {
        let amounts = left.few_integers().filter(|_| axes.is_none() && !right.is_nested() && !right.is_empty());
        match (amounts, left.len(), right.shape()) {
            (Some([down, across, ..]), 2, &[rows, columns])
                if down.unsigned_abs() <= rows as u64 && across.unsigned_abs() <= columns as u64 =>
            {
                let ((top, height), (first, width)) = (self.extent(down, rows), self.extent(across, columns));
                inner_box(right, top as usize * columns + first as usize, columns, [height, width])
            }
            (Some([amount, ..]), 1, &[len])
                if matches!(self, Cut::Take) && amount > len as i64 && right.kind() != Kind::Bits =>
            {
                let wanted = count(&[self.extent(amount, len).1])?;
                let mut store = Store::dirty(right.kind(), wanted)?;
                right.write_at(right.kind(), 0, store.slots());
                store.fill_from(len, &right.fill()?);
                Ok(Array::vector(store))
            }
            _ => self.along_axes(axes, left, right),
        }
    }

    #[inline(never)]
    fn along_axes(self, axes: Option<&Array>, left: &Array, right: &Array) -> Result<Array> {
        let amounts = left.integer_list("an amount")?;
        if right.rank() == 0 && axes.is_none() && !amounts.is_empty() {
            return self.of_any(None, left, &right.part(0, &Shape::from_elem(1, amounts.len()))?);
        }
        let axes = axes.map(|axes| axes.axes(right.rank())).transpose()?;
        let named = axes.as_ref().map_or(amounts.len(), Shape::len);
        ensure!(named == amounts.len(), Length, "{} amounts are given for {named} axes", amounts.len());
        ensure!(named <= right.rank(), Rank, "{named} amounts are given for the shape {:?}", right.shape());
        let (mut corner, mut shape) = ([0; MOST_AXES], owned(right.shape()));
        for (at, &amount) in amounts.iter().enumerate() {
            let axis = axes.as_ref().map_or(at, |axes| axes[at]);
            (corner[axis], shape[axis]) = self.extent(amount, shape[axis]);
        }
        window(right, &corner[..right.rank()], &shape)
    }
}

/// A box inside a flat matrix that has `stride` columns, from the item at `start`.
#[inline]
fn inner_box(array: &Array, start: usize, stride: usize, shape @ [height, width]: [usize; 2]) -> Result<Array> {
    if let Some(inside) = array.walked(&shape, || Walk::new(start, width, stride as isize, 1)) {
        return Ok(inside);
    }
    match array.kind() {
        _ if height * width == 0 => Array::repeated(&shape, &array.fill()?),
        _ if width == stride || height == 1 => array.part(start, &shape),
        Kind::Bits => Array::woven(&shape, Kind::Bits, height, &[Strip::of(array, start, stride, width)]),
        kind => {
            let (size, mut store) = (kind.size(), Store::dirty(kind, height * width)?);
            let strip =
                ByteStrip { bytes: &array.memory().0[start * size..], stride: stride * size, width: width * size };
            strips::copy(strip, height, store.slots(), width * size);
            Ok(Array::new(&shape, store))
        }
    }
}

/// `len` cells along `axis`, from `start`.
pub fn slab(array: &Array, axis: usize, start: usize, len: usize) -> Result<Array> {
    if array.rank() == 1 && len > 0 && start + len <= array.len() {
        return array.part(start, &[len]);
    }
    let mut corner = [0; MOST_AXES];
    corner[axis] = start as isize;
    window(array, &corner[..array.rank()], &with_length(array.shape(), axis, len))
}

/// The box of this shape that starts at `corner`. Whatever lies outside the array is its fill item.
pub fn window(array: &Array, corner: &[isize], shape: &[usize]) -> Result<Array> {
    padded_window(array, None, corner, shape)
}

/// Along one axis of a box: the padding before the array's cells, the first of those, their number, and the padding after.
struct Overlap {
    before: usize,
    start: usize,
    kept: usize,
    after: usize,
}

impl Overlap {
    #[inline]
    fn new(corner: isize, length: usize, own: usize) -> Self {
        let start = corner.clamp(0, own as isize) as usize;
        let before = corner.min(0).unsigned_abs().min(length);
        let kept = (length - before).min(own - start);
        Overlap { before, start, kept, after: length - before - kept }
    }
}

/// [`window`], perhaps padded with an item of choice.
pub fn padded_window(array: &Array, padding: Option<&Array>, corner: &[isize], shape: &[usize]) -> Result<Array> {
    let (own, len) = (array.shape(), count(shape)?);
    let fill = || padding.map_or_else(|| array.fill(), Array::shared);
    if len == 0 || array.is_empty() {
        return Array::repeated(shape, &fill()?);
    }
    let Some(axis) = (0..own.len()).rfind(|&axis| corner[axis] != 0 || shape[axis] != own[axis]) else {
        return array.shared();
    };
    let overlap = |axis: usize| Overlap::new(corner[axis], shape[axis], own[axis]);
    let (cell, columns) = (own[axis + 1..].iter().product::<usize>(), overlap(axis));
    if axis == 0 && columns.kept == shape[0] {
        return array.part(columns.start * cell, shape);
    }
    let is_padded = (0..=axis).any(|axis| overlap(axis).kept < shape[axis]);
    let fill = if is_padded { fill()? } else { Array::int(0) };
    let kind = if is_padded { array.kind().join(fill.kind_as_item()) } else { array.kind() };
    let (width, stride) = (shape[axis] * cell, own[axis] * cell);
    let rows = if axis == 0 { Overlap::new(0, 1, 1) } else { overlap(axis - 1) };
    let strips = |start: usize| {
        let kept = Strip::of(array, start + rows.start * stride + columns.start * cell, stride, columns.kept * cell);
        [Strip::filled(&fill, columns.before * cell), kept, Strip::filled(&fill, columns.after * cell)]
    };
    if axis <= 1 && rows.before + rows.after == 0 {
        return Array::woven(shape, kind, rows.kept, &strips(0));
    }
    let mut store = Store::with_capacity(kind, len)?;
    let mut plane = |start: Option<usize>| -> Result<()> {
        let Some(start) = start else { return Ok(store.repeat(&fill, shape[axis - 1] * width)?) };
        store.repeat(&fill, rows.before * width)?;
        store.weave_all(rows.kept, &strips(start))?;
        Ok(store.repeat(&fill, rows.after * width)?)
    };
    if axis <= 1 {
        plane(Some(0))?;
    } else {
        let (mut planes, strides) = (Odometer::new(&shape[..axis - 1]), strides(own));
        while let Some(index) = planes.advance() {
            let place = |axis: usize| index[axis].checked_add_signed(corner[axis]).filter(|&at| at < own[axis]);
            plane((0..axis - 1).map(|axis| Some(place(axis)? * strides[axis])).sum())?;
        }
    }
    Ok(Array::new(shape, store))
}
