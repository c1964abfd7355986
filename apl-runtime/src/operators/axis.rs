//! The bracket axis.

use super::example;
use crate::array::{Copier, Odometer, Shape, strides};
use crate::error::{ensure, error};
use crate::fuse::{Graph, Node};
use crate::{Array, Function, Result};

/// `f[axis]`: a primitive along that axis. For a scalar function, the axes that the argument of lower rank has.
#[doc = example!(with_axis(&PLUS, &Array::from(1), Some(&Array::from([10, 20])), &Array::from([[1, 2], [3, 4]])) => "11 12\n23 24")]
pub fn with_axis(f: &Function<'_>, axis: &Array, left: Option<&Array>, right: &Array) -> Result<Array> {
    match (f.primitive(), left) {
        (Some(primitive), None) if let Some(f) = primitive.monadic_axis => f(axis, right),
        (Some(primitive), Some(left)) if let Some(f) = primitive.dyadic_axis => f(axis, left, right),
        (Some(_), Some(left)) if let Some(op) = f.binary() => {
            let swapped = left.rank() > right.rank();
            let (low, high) = if swapped { (right, left) } else { (left, right) };
            if let (Some(low), Some(leaf)) = (stretched(&axes_of(axis, low, high)?, low, high), Node::leaf(high))
                && let Some(result) =
                    if swapped { Graph::pair(op, leaf, low) } else { Graph::pair(op, low, leaf) }.collect(high.shape())
            {
                return Ok(result);
            }
            pair_axes(axis, left, right).and_then(|(left, right)| op.apply(&left, &right))
        }
        (primitive, _) => {
            Err(error!(Syntax, "{} takes no axis here", primitive.map_or("the function", |primitive| primitive.name)))
        }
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

/// Leading or trailing axes need no copy.
fn stretched<'a>(axes: &[usize], low: &'a Array, high: &Array) -> Option<Node<'a>> {
    match axes {
        _ if !Node::accepts(low) => None,
        _ if axes.iter().copied().eq(0..low.rank()) => Some(Node::Repeated(low.items(), high.len() / low.len())),
        _ => axes.iter().copied().eq(high.rank() - low.rank()..high.rank()).then(|| Node::Tiled(low.items())),
    }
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
    Ok((out.finish()?, right.clone()))
}
