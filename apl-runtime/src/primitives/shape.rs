//! Reading and changing shapes. Items that keep their order are shared, not copied.

use super::example;
use crate::array::{Copier, Shape, count, joined};
use crate::error::ensure;
use crate::kernel::short::Walk;
use crate::scalar::Spread;
use crate::{Array, Result};

/// `⍴⍵`: the length of each axis.
#[doc = example!(shape([[1, 2, 3], [4, 5, 6]]) => "2 3")]
pub fn shape(right: &Array) -> Result<Array> {
    Ok(Array::of_lengths(right.shape()))
}

/// `≢⍵`: the length of the first axis, or 1 for a scalar.
#[doc = example!(tally("four") => "4")]
#[inline]
pub fn tally(right: &Array) -> Result<Array> {
    Ok(Array::int(right.tally() as i64))
}

/// `⍺⍴⍵`: the items of `right`, repeated as needed, in the shape `left`.
#[doc = example!(reshape([2, 3], [1, 2]) => "1 2 1\n2 1 2")]
pub fn reshape(left: &Array, right: &Array) -> Result<Array> {
    match left.as_integer().and_then(|len| usize::try_from(len).ok()) {
        Some(len) => reshape_to(&[len], right),
        None => reshape_to(&left.lengths("a shape")?, right),
    }
}

pub fn reshape_to(shape: &[usize], right: &Array) -> Result<Array> {
    let (len, period) = (count(shape)?, right.len());
    if len <= period {
        return right.part(0, shape);
    }
    if period <= 1 {
        return Array::repeated(shape, &right.first_or_fill()?);
    }
    if let Some(cycled) = right.walked(shape, || Walk::new(0, period, 0, 1)) {
        return Ok(cycled);
    }
    if !right.is_nested() {
        return Ok(Array::new(shape, Spread::tiled(right.items()).collect(len)?));
    }
    let mut out = Copier::new(right, shape)?;
    out.repeat(0, period, len / period);
    out.copy(0, len % period);
    out.finish()
}

/// `,⍵`: the items as a vector.
#[doc = example!(ravel([[1, 2], [3, 4]]) => "1 2 3 4")]
pub fn ravel(right: &Array) -> Result<Array> {
    right.reshaped(&[right.len()])
}

/// `,[axis]⍵`: merges adjacent axes, or adds one at a fractional place.
pub fn ravel_axes(axis: &Array, right: &Array) -> Result<Array> {
    let merged = match axis.axis_between(right.rank())? {
        Some(place) => place..place,
        None => {
            let axes = axis.axes(right.rank())?;
            ensure!(axes.windows(2).all(|pair| pair[0] + 1 == pair[1]), Rank, "the axes {axis} are not consecutive");
            let first = axes.first().copied().unwrap_or(right.rank());
            first..first + axes.len()
        }
    };
    let mut shape: Shape = joined(&right.shape()[..merged.start], &[right.shape()[merged.clone()].iter().product()]);
    shape.extend_from_slice(&right.shape()[merged.end..]);
    right.reshaped(&shape)
}

/// `⍪⍵`: a matrix with each major cell as a row.
#[doc = example!(table([1, 2]) => "1\n2")]
pub fn table(right: &Array) -> Result<Array> {
    right.reshaped(&[right.tally(), right.cell_shape().iter().product()])
}

/// `⊢⍵`, `⊣⍵` and `⌷⍵`: the argument.
#[doc = example!(same("as is") => "as is")]
pub fn same(right: &Array) -> Result<Array> {
    right.shared()
}

/// `⍺⊣⍵`: the left argument.
#[doc = example!(left(1, 2) => "1")]
pub fn left(left: &Array, _right: &Array) -> Result<Array> {
    left.shared()
}

/// `⍺⊢⍵`: the right argument.
#[doc = example!(right(1, 2) => "2")]
pub fn right(_left: &Array, right: &Array) -> Result<Array> {
    right.shared()
}
