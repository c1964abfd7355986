//! The bracket axis.

use super::Known;
use super::Operand;
use crate::array::Axis;
use crate::array::{Copier, Odometer, Shape, strides};
use crate::error::{ensure, error};
use crate::primitives::{join, mix, nest, partition, replicate, rotate, select, shape, take::Cut};
use crate::scalar::{Neighbours, SharedAxis};
use crate::{Array, Result};
use apl_glyphs::Op;
use smallvec::SmallVec;

/// `f[axis]`
pub fn with_axis(f: Operand<'_>, axis: &Array, left: Option<&Array>, right: &Array) -> Result<Array> {
    let along = Axis::Given(axis);
    match (f.primitive().and_then(|primitive| primitive.ops[usize::from(left.is_some())]), left) {
        (Some(Op::Ravel), _) => shape::ravel_axes(axis, right),
        (Some(Op::Reverse | Op::ReverseFirst), _) => rotate::reverse_along(along, right),
        (Some(Op::Mix), _) => mix::mix_axes(axis, right),
        (Some(Op::Split), _) => mix::split_along(along, right),
        (Some(Op::Enclose), _) => nest::enclose_axes(&axis.axes(right.rank())?, right),
        (Some(Op::Catenate | Op::CatenateFirst), Some(left)) => join::catenate_along(along, left, right),
        (Some(Op::Rotate | Op::RotateFirst), Some(left)) => rotate::rotate_along(along, left, right),
        (Some(Op::Take), Some(left)) => Cut::Take.of(Some(axis), left, right),
        (Some(Op::Drop), Some(left)) => Cut::Drop.of(Some(axis), left, right),
        (Some(Op::PartitionedEnclose), Some(left)) => partition::partitioned_enclose_along(along, left, right),
        (Some(Op::Partition), Some(left)) => partition::partition_along(along, left, right),
        (Some(Op::Squad), Some(left)) => select::squad_axes(Some(axis), left, right),
        (Some(Op::Replicate | Op::ReplicateFirst), Some(left)) => replicate::replicate_along(along, left, right),
        (Some(Op::Expand | Op::ExpandFirst), Some(left)) => replicate::expand_along(along, left, right),
        (Some(_), Some(left)) if let Some(op) = f.binary() => {
            let swapped = left.rank() > right.rank();
            let (low, high) = if swapped { (right, left) } else { (left, right) };
            let named = axes_of(axis, low, high)?;
            let shared = |(axis, &length): (usize, &usize)| {
                let is_named = named.contains(&axis);
                SharedAxis { length, sides: if swapped { [true, is_named] } else { [is_named, true] } }
            };
            let axes: SmallVec<[SharedAxis; 4]> = high.shape().iter().enumerate().map(shared).collect();
            if named.is_sorted()
                && let Some(result) = op.broadcast([left, right], &axes, Neighbours::ShareType)?
            {
                return Ok(result);
            }
            pair_axes(axis, left, right).and_then(|(left, right)| op.apply(&left, &right))
        }
        _ => Err(error!(
            Syntax,
            "{} takes no axis here",
            f.primitive().map_or("the function", |primitive| primitive.name)
        )),
    }
}

/// The axes of `high` that `low` has.
fn axes_of(axis: &Array, low: &Array, high: &Array) -> Result<Shape> {
    if low.len() == 1 && low.rank() == 0 {
        return axis.axes(high.rank()).map(|_| Shape::new());
    }
    let axes = axis.axes(high.rank())?;
    ensure!(axes.len() == low.rank(), Rank, "{} axes are named for the shape {:?}", axes.len(), low.shape());
    let agree = axes.iter().map(|&axis| &high.shape()[axis]).eq(low.shape());
    ensure!(agree, Length, "the shape {:?} is not that of axes {axis} of {:?}", low.shape(), high.shape());
    Ok(axes)
}

/// The arguments of a scalar function with an axis, in one shape.
pub fn pair_axes(axis: &Array, left: &Array, right: &Array) -> Result<(Array, Array)> {
    if left.rank() > right.rank() {
        return pair_axes(axis, right, left).map(|(right, left)| (left, right));
    }
    let (axes, strides) = (axes_of(axis, left, right)?, strides(left.shape()));
    let (mut out, mut indices) = (Copier::new(left, right.shape())?, Odometer::new(right.shape()));
    while let Some(index) = indices.advance() {
        out.copy(axes.iter().zip(&strides).map(|(&axis, stride)| index[axis] * stride).sum(), 1);
    }
    Ok((out.finish()?, right.shared()?))
}
