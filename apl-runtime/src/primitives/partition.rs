//! Cutting an axis into pieces. Those of a flat vector are a list.

use super::replicate::compress;
use super::take::slab;
use super::transpose::move_axis;
use super::{example, lists};
use crate::array::{Array, Axis, Items, Kind, Store, count, with_length};
use crate::error::{Result, ensure};
use crate::kernel::bits::Bits;
use crate::kernel::{compress as kernel, memory};
use std::borrow::Cow;
use std::ops::Range;

/// The positions of the ones, and then `end`.
fn offsets(starts: Bits<'_>, end: usize) -> Result<Array> {
    let pieces = starts.count_ones();
    Array::filled(&[pieces + 1], |out: &mut [i32]| {
        kernel::positions(starts, 0, &mut out[..pieces]);
        out[pieces] = end as i32;
    })
}

/// For `⊆` with a mask: where each run of ones starts among the items that are kept.
fn offsets_of_runs(mask: Bits<'_>) -> Result<Array> {
    let kept = mask.count_ones();
    let mut starts = Store::dirty(Kind::Bits, kept)?;
    kernel::run_starts(mask, starts.bit_writer(0));
    offsets(Bits::new(starts.slots(), kept), kept)
}

/// For `⊆`: a piece starts where the marks rise, and zeros belong to none.
fn runs(marks: &Array) -> Result<Vec<Range<usize>>> {
    let (mut pieces, mut before) = (Vec::<Range<usize>>::new(), 0);
    for (at, &mark) in marks.integers(MARK)?.iter().enumerate() {
        ensure!(mark >= 0, Domain, "{MARK} must be 0 or more, not {}", Array::int(mark));
        match pieces.last_mut() {
            _ if mark > before => memory::push(&mut pieces, at..at + 1)?,
            Some(last) if mark > 0 => last.end = at + 1,
            _ => {}
        }
        before = mark;
    }
    Ok(pieces)
}

/// For `⊂`, where each mark is the number of pieces that start there: their starts, and then the end of the last.
fn dividers(marks: &Array, length: usize) -> Result<Array> {
    if let Items::Bits(bits) = marks.items() {
        return offsets(bits, length);
    }
    let mut bounds = Vec::new();
    for (at, &mark) in marks.integers(MARK)?.iter().enumerate() {
        ensure!(mark >= 0, Domain, "{MARK} must be 0 or more, not {}", Array::int(mark));
        let pieces = usize::try_from(mark).unwrap_or(usize::MAX);
        memory::reserve(&mut bounds, pieces)?;
        bounds.resize(bounds.len() + pieces, at as i32);
    }
    memory::push(&mut bounds, length as i32)?;
    Ok(Array::vector(bounds))
}

const MARK: &str = "a partition mark";

fn spread(left: &Array, length: usize, single: bool) -> Result<Cow<'_, Array>> {
    left.ensure_list("the partition marks")?;
    super::lookup::ensure_positions_fit(length)?;
    Ok(match single {
        true => Cow::Owned(Array::repeated(&[length], &left.item(0))?),
        false => Cow::Borrowed(left),
    })
}

/// `⍺⊆⍵`: pieces of the last axis. One starts where `left` rises, and its zeros are left out.
#[doc = example!(partition([1, 1, 0, 1], "to a") => " to  a ")]
pub fn partition(left: &Array, right: &Array) -> Result<Array> {
    partition_along(Axis::Last, left, right)
}

pub fn partition_along(axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    ensure!(right.rank() > 0, Rank, "a scalar cannot be partitioned");
    let (axis, last) = (axis.of(right.rank())?, right.rank() - 1);
    let length = right.shape()[axis];
    let marks = spread(left, length, left.len() == 1)?;
    ensure!(marks.len() == length, Length, "{} marks are given for an axis of length {length}", marks.len());
    if let (Items::Bits(mask), 1) = (marks.items(), right.rank())
        && mask.position(true).is_some()
    {
        let offsets = offsets_of_runs(mask)?;
        return compress(mask, right)?.cut_at(&[offsets.len() - 1], offsets);
    }
    let (pieces, rows) = (runs(&marks)?, move_axis(right, axis, last)?);
    let shape = with_length(rows.shape(), last, pieces.len());
    let cut = match count(&shape)? {
        0 => Array::empty(&shape, right.part(0, &[0])?),
        _ => lists::of_runs(&rows, &shape, |at| {
            let (piece, row) = (&pieces[at % pieces.len()], at / pieces.len() * length);
            row + piece.start..row + piece.end
        })?,
    };
    move_axis(&cut, last, axis)
}

/// `⍺⊂⍵`: pieces of the last axis. Each item of `left` is the number of pieces that start there.
#[doc = example!(partitioned_enclose([1, 0, 1, 0], "abcd") => " ab  cd ")]
pub fn partitioned_enclose(left: &Array, right: &Array) -> Result<Array> {
    partitioned_enclose_along(Axis::Last, left, right)
}

pub fn partitioned_enclose_along(axis: Axis<'_>, left: &Array, right: &Array) -> Result<Array> {
    let right = right.at_least_vector()?;
    let axis = axis.of(right.rank())?;
    let length = right.shape()[axis];
    let marks = spread(left, length, left.rank() == 0)?;
    ensure!(marks.len() <= length + 1, Length, "{} marks are given for an axis of length {length}", marks.len());
    let offsets = dividers(&marks, length)?;
    let bounds = offsets.cast::<i32>()?;
    let (len, first) = (bounds.len() - 1, bounds[0] as usize);
    match len {
        0 => Ok(Array::empty(&[0], slab(&right, axis, 0, 0)?)),
        _ if right.rank() == 1 => right.part(first, &[length - first])?.cut_at(&[len], offsets.clone()),
        _ => {
            Array::from_fn(&[len], |at| slab(&right, axis, bounds[at] as usize, (bounds[at + 1] - bounds[at]) as usize))
        }
    }
}
