//! APL's operators, on anything [`Callable`]. The public `operators` module has their documentation.

mod at;
mod axis;
mod callable;
mod classes;
mod each;
mod key;
mod modify;
mod pairs;
mod power;
pub(crate) mod primitive;
mod product;
mod rank;
mod reduce;
mod scan;
mod selective;
mod stencil;
mod windows;

pub use at::{at, at_mask, at_where};
pub use axis::with_axis;
pub use callable::{Callable, Cells, Known, Operand};
pub use each::each;
pub use key::key;
pub use modify::{modify, modify_first, modify_picked};
pub use power::{power, power_until};
pub use product::{inner_product, outer_product};
pub use rank::{rank, rank_stack};
pub use reduce::{first_of_reduce, reduce, reduce_axis, reduce_first, reduce_onto};
pub use scan::{scan, scan_axis, scan_first};
pub use selective::{locate, refill, scatter};
pub use stencil::stencil;
pub use windows::{windows, windows_axis, windows_first};

pub(crate) use power::{repeat, repeat_until};
pub(crate) use {axis::pair_axes, reduce::reduce_along, scan::scan_along, windows::windows_along};
pub(crate) use {
    classes::Classes, primitive::Primitive, rank::Framed, rank::at_ranks, rank::framed, rank::shared_axes,
};

use crate::array::Array;
use crate::error::{Error, Result};

/// An empty result. Its fill item comes from one call on fill items, and is 0 if that call fails.
fn empty_result(shape: &[usize], sample: Result<Array>) -> Result<Array> {
    Array::repeated(shape, &sample.unwrap_or(Array::int(0)))
}

type Results<'a> = &'a mut dyn FnMut(usize) -> Result<Array>;

/// Lets `gather` put the results together. If a call gives none, the others are still made and the whole has none.
#[inline]
fn all_or_none(
    mut result: impl FnMut(usize) -> Result<Array>,
    gather: impl FnOnce(Results<'_>) -> Result<Array>,
) -> Result<Array> {
    let mut lacks_one = false;
    let all = gather(&mut |at| match result(at) {
        Err(error) if error.is_missing_result() => {
            lacks_one = true;
            Ok(Array::int(0))
        }
        outcome => outcome,
    })?;
    if lacks_one { Err(Error::missing_result()) } else { Ok(all) }
}
