//! Rank. A scalar function, under any number of ranks, is one pass over the result.

use super::Known;
use super::{Callable, Cells, Operand, all_or_none};
use crate::array::{Array, count, is_same_shape, joined, same_shape};
use crate::error::{Result, Source, error};
use crate::primitives::mix::assemble;
use crate::scalar::{Neighbours, SharedAxis};
use smallvec::SmallVec;

/// An argument as a frame of cells.
pub struct Framed<'a> {
    pub array: &'a Array,
    pub frame: &'a [usize],
    pub cell: &'a [usize],
}

impl<'a> Framed<'a> {
    pub fn new(array: &'a Array, rank: i64) -> Self {
        let (frame, cell) = split(array.shape(), rank);
        Framed { array, frame, cell }
    }

    /// With no frame there is one cell for all, and with an empty one a cell of fill items.
    fn cell(&self, at: usize) -> Result<Array> {
        match self.frame {
            [] => self.array.shared(),
            _ if self.array.is_empty() => Array::repeated(self.cell, &self.array.fill()?),
            _ => self.array.part(at * self.cell.iter().product::<usize>(), self.cell),
        }
    }
}

/// A shape as its frame and its cell.
#[inline]
fn split(shape: &[usize], rank: i64) -> (&[usize], &[usize]) {
    shape.split_at(apl_glyphs::frame_rank(shape.len(), rank))
}

/// The ranks for a single argument, for the left and for the right.
#[inline]
fn three(ranks: &Array) -> Result<[i64; 3]> {
    if let Some(all) = ranks.as_integer() {
        return Ok([all; 3]);
    }
    match ranks.integer_list("the ranks")?[..] {
        [all] => Ok([all; 3]),
        [left, right] => Ok([right, left, right]),
        [single, left, right] => Ok([single, left, right]),
        _ => Err(error!(Length, "⍤ takes one to three ranks, not {}", ranks.len())),
    }
}

/// The cells of each argument of `f⍤ranks`.
pub fn framed<'a>(
    ranks: &Array,
    left: Option<&'a Array>,
    right: &'a Array,
) -> Result<(Option<Framed<'a>>, Framed<'a>)> {
    let [single, left_rank, right_rank] = three(ranks)?;
    let right = Framed::new(right, if left.is_some() { right_rank } else { single });
    Ok((left.map(|left| Framed::new(left, left_rank)), right))
}

/// `f⍤ranks`
pub fn rank(f: Operand<'_>, ranks: &Array, left: Option<&Array>, right: &Array) -> Result<Array> {
    match broadcast(f, &[ranks], left, right)? {
        Some(result) => Ok(result),
        None => on_cells(f, ranks, left, right),
    }
}

/// `f⍤a⍤b⍤c` and so on. `ranks` has them from the outermost in, and `offsets` the place of each for its errors.
pub fn rank_stack(
    f: Operand<'_>,
    ranks: &[&Array],
    source: &'static Source,
    offsets: &[u32],
    left: Option<&Array>,
    right: &Array,
) -> Result<Array> {
    Stack { f, ranks, source, offsets }.call(left, right)
}

struct Stack<'a> {
    f: Operand<'a>,
    ranks: &'a [&'a Array],
    source: &'static Source,
    offsets: &'a [u32],
}

impl Callable for Stack<'_> {
    fn call(&self, left: Option<&Array>, right: &Array) -> Result<Array> {
        let result = || match broadcast(self.f, self.ranks, left, right)? {
            Some(result) => Ok(result),
            None if self.ranks.len() == 1 => on_cells(self.f, self.ranks[0], left, right),
            None => on_cells(
                &Stack { ranks: &self.ranks[1..], offsets: &self.offsets[1..], ..*self },
                self.ranks[0],
                left,
                right,
            ),
        };
        result().map_err(|error| error.at(self.source, self.offsets[0]))
    }
}

/// A scalar function of flat arrays under a stack of ranks. Anything else is an error.
pub fn at_ranks(f: Operand<'_>, ranks: &[&Array], left: &Array, right: &Array) -> Result<Array> {
    let result = broadcast(f, ranks, Some(left), right)?;
    result.ok_or_else(|| error!(Domain, "these arguments are left to each cell"))
}

/// `None` leaves the work, and any error, to each cell.
fn broadcast(f: Operand<'_>, stack: &[&Array], left: Option<&Array>, right: &Array) -> Result<Option<Array>> {
    let (Some(op), Some(left)) = (f.binary(), left) else { return Ok(None) };
    match shared_axes(stack, [left.shape(), right.shape()]) {
        Some(axes) => op.broadcast([left, right], &axes, Neighbours::ShareType),
        None => Ok(None),
    }
}

/// The axes of a scalar function's result under a stack of ranks, if the shapes agree.
#[inline]
pub fn shared_axes(stack: &[&Array], mut cells: [&[usize]; 2]) -> Option<SmallVec<[SharedAxis; 6]>> {
    let mut axes = SmallVec::new();
    let mut pair = |left: &[usize], right: &[usize]| {
        let sides = [!left.is_empty(), !right.is_empty()];
        axes.extend(if sides[0] { left } else { right }.iter().map(|&length| SharedAxis { length, sides }));
        (!(sides[0] && sides[1]) || is_same_shape(left, right)).then_some(())
    };
    for ranks in stack {
        let [_, left_rank, right_rank] = three(ranks).ok()?;
        let (left, right) = (split(cells[0], left_rank), split(cells[1], right_rank));
        pair(left.0, right.0)?;
        cells = [left.1, right.1];
    }
    pair(cells[0], cells[1])?;
    Some(axes)
}

fn on_cells(f: Operand<'_>, ranks: &Array, left: Option<&Array>, right: &Array) -> Result<Array> {
    let (left, right) = framed(ranks, left, right)?;
    let frame = match left.as_ref().map(|left| left.frame) {
        None | Some([]) => right.frame,
        Some(frame) if right.frame.is_empty() => frame,
        Some(frame) => same_shape(frame, right.frame).map(|()| frame)?,
    };
    let result = |at: usize| f.consume(left.as_ref().map(|left| left.cell(at)).transpose()?, right.cell(at)?);
    let count = count(frame)?;
    if count == 0 {
        return empty_frame(frame, result(0));
    }
    match f.on_cells(Cells::Frames { count, left: left.as_ref(), right: &right }) {
        Some(all) => all.reshaped(&joined(frame, all.cell_shape())),
        None => all_or_none(result, |result| assemble(frame, result)),
    }
}

/// The result for no cells. One call on fill items gives the shape of a cell's result, unless it fails.
pub fn empty_frame(frame: &[usize], sample: Result<Array>) -> Result<Array> {
    let sample = sample.unwrap_or(Array::int(0));
    Array::repeated(&joined(frame, sample.shape()), &sample.fill()?)
}
