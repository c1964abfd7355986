//! Rank.

use super::{cellwise, example};
use crate::array::{count, joined, same_shape};
use crate::error::error;
use crate::primitives::mix::assemble;
use crate::{Array, Function, Result};

/// An argument as a frame of cells.
pub struct Framed<'a> {
    pub array: &'a Array,
    pub frame: &'a [usize],
    pub cell: &'a [usize],
}

impl<'a> Framed<'a> {
    pub fn new(array: &'a Array, rank: i64) -> Self {
        let size = usize::try_from(rank.unsigned_abs()).unwrap_or(usize::MAX).min(array.rank());
        let (frame, cell) = array.shape().split_at(if rank < 0 { size } else { array.rank() - size });
        Framed { array, frame, cell }
    }

    /// With no frame there is one cell for all, and with an empty one a cell of fill items.
    fn cell(&self, at: usize) -> Result<Array> {
        match self.frame {
            [] => Ok(self.array.clone()),
            _ if self.array.is_empty() => Array::repeated(self.cell, &self.array.fill()?),
            _ => self.array.part(at * self.cell.iter().product::<usize>(), self.cell),
        }
    }
}

/// `f⍤ranks`: `f` on cells of that rank, with the results mixed. A negative rank counts the axes of the frame.
/// Two ranks are for the left and right arguments, and with three the first is for a single argument.
#[doc = example!(rank(&PLUS, &Array::from([0, 1]), Some(&Array::from([10, 20])), &Array::from([1, 2])) => "11 12\n21 22")]
pub fn rank(f: &Function<'_>, ranks: &Array, left: Option<&Array>, right: &Array) -> Result<Array> {
    let [single, left_rank, right_rank] = match ranks.integer_list("the ranks")?[..] {
        [all] => [all; 3],
        [left, right] => [right, left, right],
        [single, left, right] => [single, left, right],
        _ => return Err(error!(Length, "⍤ takes one to three ranks, not {}", ranks.len())),
    };
    let right = Framed::new(right, if left.is_some() { right_rank } else { single });
    let left = left.map(|left| Framed::new(left, left_rank));
    let frame = match left.as_ref().map(|left| left.frame) {
        None | Some([]) => right.frame,
        Some(frame) if right.frame.is_empty() => frame,
        Some(frame) => same_shape(frame, right.frame).map(|()| frame)?,
    };
    let mut result =
        |at: usize| f.call(left.as_ref().map(|left| left.cell(at)).transpose()?.as_ref(), &right.cell(at)?);
    if count(frame)? == 0 {
        return empty_frame(frame, result(0));
    }
    match cellwise::on_rows(f, count(frame)?, left.as_ref(), &right) {
        Some(all) => all.reshaped(&joined(frame, all.cell_shape())),
        None => assemble(frame, &mut result),
    }
}

/// The result for no cells. One call on fill items gives the shape of a cell's result, unless it fails.
pub fn empty_frame(frame: &[usize], sample: Result<Array>) -> Result<Array> {
    let sample = sample.unwrap_or(Array::int(0));
    Array::repeated(&joined(frame, sample.shape()), &sample.fill()?)
}
