//! Stencil. Operands that only combine their window's items run on shifted copies of the whole array.

use super::rank::empty_frame;
use super::{Cells, Operand};
use crate::array::{Odometer, Shape, Strip, count};
use crate::error::ensure;
use crate::primitives::{mix::assemble, take::window};
use crate::{Array, Result};
use smallvec::SmallVec;

/// `f⌺spec`
pub fn stencil(f: Operand<'_>, spec: &Array, right: &Array) -> Result<Array> {
    ensure!(spec.rank() <= 2, Rank, "a stencil has sizes and perhaps movements, not the shape {:?}", spec.shape());
    ensure!(
        spec.rank() < 2 || matches!(spec.tally(), 1 | 2),
        Length,
        "a stencil has a row of sizes and one of movements"
    );
    let (numbers, axes) =
        (spec.reshaped(&[spec.len()])?.lengths("a window's size")?, spec.shape().last().copied().unwrap_or(1));
    ensure!(!numbers.contains(&0), Domain, "a stencil's sizes and movements must be positive, not {}", spec.brief());
    ensure!(axes <= right.rank(), Length, "a stencil of {axes} axes does not fit the shape {:?}", right.shape());
    let (sizes, movement) = (&numbers[..axes], |axis: usize| numbers.get(axes + axis).copied().unwrap_or(1));
    let mut frame = Shape::new();
    for (axis, (&size, &length)) in sizes.iter().zip(right.shape()).enumerate() {
        ensure!((size - 1) / 2 < length, Domain, "a window of {size} is too large for an axis of length {length}");
        frame.push((length + size % 2 - 1).div_ceil(movement(axis)));
    }
    let shape = crate::array::joined(sizes, &right.shape()[axes..]);
    if count(&frame)? == 0 {
        return empty_frame(
            &frame,
            f.call(Some(&Array::repeated(&[axes], &Array::int(0))?), &Array::repeated(&shape, &right.fill()?)?),
        );
    }
    // Taps are combined at every position, which wastes work on windows that move far.
    if axes == right.rank()
        && let moves = (0..axes).map(movement).collect::<Shape>()
        && moves.iter().zip(sizes).all(|(movement, &size)| *movement <= size.min(4))
        && let Some(all) = f.on_cells(Cells::Windows { spec: [sizes, &moves, &frame], array: right })
    {
        return Ok(all);
    }
    let mut places = Odometer::new(&frame);
    let mut corner = SmallVec::<[isize; 4]>::from_elem(0, right.rank());
    let (mut padding, mut alpha) = (SmallVec::<[i64; 4]>::from_elem(0, axes), Array::default());
    assemble(&frame, &mut |cell| {
        let mut is_new = cell == 0;
        for (axis, &place) in places.advance().unwrap_or_default().iter().enumerate() {
            corner[axis] = (place * movement(axis)) as isize - (sizes[axis] as isize - 1) / 2;
            let beyond = corner[axis] + sizes[axis] as isize - right.shape()[axis] as isize;
            let own = if corner[axis] < 0 { -corner[axis] } else { -beyond.max(0) } as i64;
            is_new |= padding[axis] != own;
            padding[axis] = own;
        }
        if is_new {
            alpha = Array::of_integers(padding.iter().copied());
        }
        let cells = match (&corner[..], &shape[..], right.shape()) {
            (&[top, left], &[rows, columns], &[_, width]) if columns > 0 && padding.iter().all(|&own| own == 0) => {
                let strip = Strip::of(right, top as usize * width + left as usize, width, columns);
                Array::woven(&shape, right.kind(), rows, &[strip])?
            }
            _ => window(right, &corner, &shape)?,
        };
        f.call(Some(&alpha), &cells)
    })
}
