//! Cutting an axis into pieces. Pieces of a vector share its items.

use super::example;
use super::take::slab;
use super::transpose::move_axis;
use crate::array::{Axis, Items, count, with_length};
use crate::error::ensure;
use crate::kernel::bits::{BitVec, Bits};
use crate::kernel::{compress, memory};
use crate::{Array, Result};
use std::ops::Range;

/// Where pieces lie along an axis.
pub struct Pieces {
    /// A start and an end for each piece, or with `touching` just the starts and one last end.
    bounds: Vec<i32>,
    touching: bool,
}

impl Pieces {
    pub fn len(&self) -> usize {
        if self.touching { self.bounds.len() - 1 } else { self.bounds.len() / 2 }
    }

    #[inline]
    pub fn get(&self, piece: usize) -> Range<usize> {
        let at = if self.touching { piece } else { 2 * piece };
        self.bounds[at] as usize..self.bounds[at + 1] as usize
    }

    pub fn lengths(&self) -> Result<Vec<i32>> {
        Ok(match self.touching {
            true => memory::collect(self.bounds.windows(2).map(|pair| pair[1] - pair[0]))?,
            false => memory::collect(self.bounds.as_chunks().0.iter().map(|[start, end]| end - start))?,
        })
    }

    /// The positions of the ones, and then `end` if there is one.
    fn at_ones(bits: Bits<'_>, end: Option<usize>, touching: bool) -> Result<Self> {
        let mut bounds = memory::dirty(bits.count_ones() + usize::from(end.is_some()))?;
        compress::positions(bits, 0, &mut bounds);
        if let (Some(end), Some(last)) = (end, bounds.last_mut()) {
            *last = end as i32;
        }
        Ok(Pieces { bounds, touching })
    }

    /// For `⊆`: a piece starts where `left` rises, and zeros belong to none.
    pub fn of_runs(left: &Array, length: usize) -> Result<Self> {
        let left = spread(left, length, left.len() == 1)?;
        ensure!(left.len() == length, Length, "{} marks are given for an axis of length {length}", left.len());
        if let Items::Bits(bits) = left.items() {
            let mut before = 0;
            let edges = bits.words().map(|word| word ^ (word << 1 | std::mem::replace(&mut before, word >> 63)));
            let edges = BitVec::from_words(memory::collect(edges)?, length);
            return Pieces::at_ones(edges.as_bits(), (length > 0 && bits.get(length - 1)).then_some(length), false);
        }
        let (mut bounds, mut before) = (Vec::new(), 0);
        for (at, &mark) in left.integers(MARK)?.iter().chain(&[0]).enumerate() {
            ensure!(mark >= 0, Domain, "{MARK} must be 0 or more, not {}", Array::int(mark));
            let (ends, starts) = (before > 0 && (mark == 0 || mark > before), mark > before);
            (0..usize::from(ends) + usize::from(starts)).try_for_each(|_| memory::push(&mut bounds, at as i32))?;
            before = mark;
        }
        Ok(Pieces { bounds, touching: false })
    }

    /// For `⊂`: each item of `left` is the number of pieces that start there.
    pub fn of_dividers(left: &Array, length: usize) -> Result<Self> {
        let left = spread(left, length, left.rank() == 0)?;
        ensure!(left.len() <= length + 1, Length, "{} marks are given for an axis of length {length}", left.len());
        if let Items::Bits(bits) = left.items() {
            return Pieces::at_ones(bits, Some(length), true);
        }
        let mut bounds = Vec::new();
        for (at, &mark) in left.integers(MARK)?.iter().enumerate() {
            ensure!(mark >= 0, Domain, "{MARK} must be 0 or more, not {}", Array::int(mark));
            memory::reserve(&mut bounds, mark as usize)?;
            bounds.resize(bounds.len() + mark as usize, at as i32);
        }
        memory::push(&mut bounds, length as i32)?;
        Ok(Pieces { bounds, touching: true })
    }
}

const MARK: &str = "a partition mark";

fn spread(left: &Array, length: usize, single: bool) -> Result<std::borrow::Cow<'_, Array>> {
    left.ensure_list("the partition marks")?;
    super::lookup::ensure_positions_fit(length)?;
    Ok(match single {
        true => std::borrow::Cow::Owned(Array::repeated(&[length], &left.items().get(0))?),
        false => std::borrow::Cow::Borrowed(left),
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
    let (pieces, rows) = (Pieces::of_runs(left, length)?, move_axis(right, axis, last)?);
    let shape = with_length(rows.shape(), last, pieces.len());
    let cut = match count(&shape)? {
        0 => Array::empty(&shape, right.part(0, &[0])?),
        _ if right.rank() == 1 => right.pieces(&shape, |at| pieces.get(at))?,
        _ => rows.pieces(&shape, |at| {
            let (piece, row) = (pieces.get(at % pieces.len()), at / pieces.len() * length);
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
    let pieces = Pieces::of_dividers(left, right.shape()[axis])?;
    let cut = |piece: Range<usize>| slab(&right, axis, piece.start, piece.len());
    match pieces.len() {
        0 => Ok(Array::empty(&[0], cut(0..0)?)),
        len if right.rank() == 1 => right.pieces(&[len], |at| pieces.get(at)),
        len => Array::from_fn(&[len], |at| cut(pieces.get(at))),
    }
}
