//! Replicate and expand.
//!
//! - A mask: the compress kernels, or the positions of its ones for whole cells.
//! - One count for all: the repeat kernels.
//! - No negative count: one pass over a flat vector, or over the positions of major cells.
//! - Anything else: a run for each cell.

use super::example;
use crate::array::{Around, Array, Axis, Copier, Items, Kind, Store, count, typed, with_length};
use crate::error::{Result, ensure};
use crate::kernel::bits::Bits;
use crate::kernel::{compress as kernel, memory, reduce::sum_integers, repeat, short};
use crate::scalar::Spread;

const COUNT: &str = "a count";

/// `⍺/⍵`: each item along the last axis, as often as `left` says. A negative count gives fill items.
#[doc = example!(replicate([2, 0, 1], "abc") => "aac")]
pub fn replicate(left: &Array, right: &Array) -> Result<Array> {
    replicate_along(Axis::Last, left, right)
}

/// `⍺⌿⍵`: replicates along the first axis.
#[doc = example!(replicate_first([0, 1], [[1, 2], [3, 4]]) => "3 4")]
pub fn replicate_first(left: &Array, right: &Array) -> Result<Array> {
    replicate_along(Axis::First, left, right)
}

#[inline]
pub fn replicate_along(axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    if left.rank() == 1 && right.rank() == 1 && left.len() == right.len() && !matches!(axis, Axis::Given(_)) {
        if let Some(kept) = left.short_mask().and_then(|(mask, kept)| compress_short(mask, kept, right)) {
            return Ok(kept);
        }
        if let Some(mask) = left.bits() {
            return compress(mask, right);
        }
    }
    if let (Some(times @ 2..0x8000), &[length @ 1..=usize::MAX], Axis::First | Axis::Last) =
        (left.as_integer(), right.shape(), axis)
        && !matches!(right.kind(), Kind::Bits | Kind::Nested)
        && length <= 1 << 12
    {
        let mut store = Store::dirty(right.kind(), length * size(times))?;
        repeat::whole_cells(right.memory().0, right.kind().size(), size(times), store.slots());
        return Ok(Array::vector(store));
    }
    replicate_any(axis, left, right)
}

#[inline(never)]
fn replicate_any(axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    left.ensure_list("the counts")?;
    let right = right.at_least_vector()?;
    let axis = axis.of(right.rank())?;
    let length = right.shape()[axis];
    if left.len() == 1
        && let Some(times @ 2..) = left.item(0).as_integer()
        && !right.is_nested()
        && !right.is_empty()
    {
        let shape = with_length(right.shape(), axis, length.saturating_mul(size(times)));
        let (len, cell) = (count(&shape)?, Around::new(right.shape(), axis).after);
        return Ok(Array::new(&shape, Spread::cells(right.items(), cell, size(times)).collect(len)?));
    }
    if left.len() == length
        && right.shape()[..axis].iter().all(|&length| length == 1)
        && let Some(mask) = left.as_bits()?
        && let Items::Bits(mask) = mask.items()
    {
        return compress_along(axis, mask, &right);
    }
    if let (Items::Bits(_), 1) = (left.items(), Around::new(right.shape(), axis).after)
        && left.len() == length
        && !right.is_nested()
        && !right.is_empty()
        && let Items::Bits(mask) = Spread::tiled(left.items()).collect(right.len())?.items()
    {
        let kept = mask.count_ones();
        return right.derived(
            &with_length(right.shape(), axis, kept / (right.len() / length)),
            compressed(mask, &right, kept)?,
        );
    }
    if axis == 0
        && (2..i32::MAX as usize).contains(&length)
        && left.len() == length
        && let Some((0.., ..0x8000_0000)) = left.items().range()
    {
        let counts = left.cast::<i32>()?;
        let len = count(&[usize::try_from(sum_integers(&counts)).unwrap_or(usize::MAX)])?;
        if right.rank() == 1 {
            typed!(Items, right.items(),
                elements(items) => return Array::filled(&[len], |out| kernel::replicate(&counts, items, out)),
                Items::Bits(bits) => {
                    let mut store = Store::dirty(Kind::Bits, len)?;
                    kernel::replicate_bits(&counts, bits, store.bit_writer(0));
                    return Ok(Array::vector(store));
                }
                _ => {}
            );
        }
        if !right.is_empty() {
            let (cells, mut positions) = (memory::collect(0..length as i32)?, memory::dirty(len)?);
            kernel::replicate(&counts, &cells, &mut positions);
            return super::select::cells_at(&right, &positions, 0, &[len]);
        }
    }
    let counts = left.integers(COUNT)?;
    let fits = counts.len() == 1 || length == 1 || counts.len() == length;
    ensure!(fits, Length, "{} counts are given for an axis of length {length}", counts.len());
    match counts[..] {
        [1] => right.shared(),
        [times] => {
            lay_out(&right, axis, (0..length).map(|cell| (cell, times)), Some(length.saturating_mul(size(times))))
        }
        _ => lay_out(&right, axis, counts.iter().enumerate().map(|(cell, &times)| (cell, times)), None),
    }
}

fn size(times: i64) -> usize {
    usize::try_from(times.unsigned_abs()).unwrap_or(usize::MAX)
}

/// Each cell along `axis` that many times, or fill items if the number is negative.
fn lay_out(
    right: &Array,
    axis: usize,
    cells: impl Iterator<Item = (usize, i64)> + Clone,
    total: Option<usize>,
) -> Result<Array> {
    let total =
        total.unwrap_or_else(|| cells.clone().fold(0, |total: usize, (_, times)| total.saturating_add(size(times))));
    let (Around { before, length, after }, shape) =
        (Around::new(right.shape(), axis), with_length(right.shape(), axis, total));
    let mut out = Copier::new(right, &shape)?;
    for block in 0..if shape.contains(&0) { 0 } else { before } {
        for (cell, times) in cells.clone() {
            match times {
                1.. => out.repeat((block * length + cell.min(length - 1)) * after, after, size(times)),
                _ => out.fill(size(times) * after)?,
            }
        }
    }
    out.finish()
}

/// Makes `array` into `left/array`. The items of a nested vector that nothing shares are moved, and not counted again.
pub fn replicate_in_place(axis: Axis<'_>, left: &Array, array: &mut Array) -> Result<()> {
    let suits = array.is_nested() && array.is_reusable() && array.rank() == 1 && left.shape() == array.shape();
    let Some(mask) = left.bits().filter(|mask| suits && mask.position(true).is_some()) else {
        *array = replicate_along(axis, left, array)?;
        return Ok(());
    };
    array.edit(0, |store| {
        let (items, mut kept) = (store.items_mut(), 0);
        for at in mask.ones() {
            items.swap(kept, at);
            kept += 1;
        }
        store.keep(0..kept);
        store.set_shape(&[kept]);
        Ok(())
    })
}

/// The `kept` items of a short vector where `mask` is set.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn compress_short(mask: u16, kept: usize, vector: &Array) -> Option<Array> {
    let source = vector.compact().filter(|source| source.is_vector())?;
    Some(Store::moved(source.kind(), kept, |out| short::compress(source.side(), mask, kept, out))?.into_vector())
}

/// The major cells where `mask` is set.
#[inline(never)]
pub fn compress(mask: Bits<'_>, array: &Array) -> Result<Array> {
    if array.rank() != 1 || array.is_nested() {
        return compress_along(0, mask, array);
    }
    let kept = mask.count_ones();
    if kept == mask.len() { array.unchanged() } else { Ok(Array::new(&[kept], compressed(mask, array, kept)?)) }
}

/// The same for as many items of a flat vector as the mask has.
pub fn compress_start(mask: Bits<'_>, vector: &Array) -> Result<Array> {
    Ok(Array::vector(compressed(mask, vector, mask.count_ones())?))
}

#[inline]
fn compressed(mask: Bits<'_>, array: &Array, kept: usize) -> Result<Store> {
    let (kind, size) = (array.kind(), array.kind().size());
    let Some(bits) = array.bits() else {
        let bytes = &array.memory().0[..mask.len() * size];
        return Ok(Store::with_slack(kind, kept, kernel::SLACK, |out| kernel::compress_bytes(mask, bytes, size, out))?);
    };
    let mut store = Store::dirty(kind, kept)?;
    kernel::compress_bits(mask, bits.slice(0..mask.len()), store.bit_writer(0));
    Ok(store)
}

/// No axis before `axis` has more than one item.
#[inline(never)]
fn compress_along(axis: usize, mask: Bits<'_>, array: &Array) -> Result<Array> {
    let (kept, cell) = (mask.count_ones(), Around::new(array.shape(), axis).after);
    let shape = with_length(array.shape(), axis, kept);
    if kept == mask.len() {
        return array.unchanged();
    }
    if cell == 1 && !array.is_nested() {
        return array.derived(&shape, compressed(mask, array, kept)?);
    }
    if axis == 0 && mask.len() < i32::MAX as usize {
        let mut positions = Store::dirty(Kind::I32, kept)?;
        kernel::positions(mask, 0, positions.slots::<i32>());
        return super::select::cells_at(array, positions.slots(), 0, &[kept]);
    }
    let mut out = Copier::new(array, &shape)?;
    mask.ones().for_each(|at| out.copy(at * cell, cell));
    out.finish()
}

/// `⍺\⍵`: along the last axis, the next item for each positive count, and fill items for the others.
#[doc = example!(expand([1, 0, 2], [7, 8]) => "7 0 8 8")]
pub fn expand(left: &Array, right: &Array) -> Result<Array> {
    expand_along(Axis::Last, left, right)
}

/// `⍺⍀⍵`: expands along the first axis.
#[doc = example!(expand_first([0, 1], [[1, 2]]) => "0 0\n1 2")]
pub fn expand_first(left: &Array, right: &Array) -> Result<Array> {
    expand_along(Axis::First, left, right)
}

pub fn expand_along(axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    if let (Items::Bits(mask), &[len], &[length], Axis::First | Axis::Last) =
        (left.items(), left.shape(), right.shape(), axis)
        && mask.count_ones() == length
        && length > 0
    {
        typed!(Items, right.items(),
            reals(items) => return Array::filled(&[len], |out| kernel::expand(mask, items, Default::default(), out)),
            Items::Latin(codes) => return Array::filled(&[len], |out| kernel::expand(mask, codes, b' ', out)),
            Items::Bits(bits) => {
                let mut store = Store::dirty(Kind::Bits, len)?;
                kernel::expand_bits(mask, bits, store.slots());
                return Ok(Array::vector(store));
            }
            _ => {}
        );
    }
    left.ensure_list("the counts")?;
    let right = right.at_least_vector()?;
    let (axis, counts) = (axis.of(right.rank())?, left.integers(COUNT)?);
    let (length, used) = (right.shape()[axis], counts.iter().filter(|&&times| times > 0).count());
    ensure!(length == 1 || length == used, Length, "{used} positive counts are given for an axis of length {length}");
    let cells = counts.iter().scan(0, |next, &times| {
        let cell = std::mem::replace(next, *next + usize::from(times > 0));
        Some((cell, if times == 0 { -1 } else { times }))
    });
    lay_out(&right, axis, cells, None)
}
