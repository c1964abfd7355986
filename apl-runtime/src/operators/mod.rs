//! APL's operators, each applied to its operands and arguments in one call. These are what `apl!` calls.
//!
//! Where the derived function has both valences, `left` is an `Option`. The operators that only combine
//! functions (`∘ ⍤ ⍥ ⍛ ⍨` and trains) are methods of [`Function`](crate::Function).

mod at;
mod axis;
mod cellwise;
mod each;
mod key;
mod power;
mod product;
mod rank;
mod reduce;
mod scan;
mod stencil;
mod windows;

pub use at::{at, at_mask};
pub use axis::with_axis;
pub use each::each;
pub use key::key;
pub use power::{power, power_until};
pub use product::{inner_product, outer_product};
pub use rank::rank;
pub use reduce::{reduce, reduce_axis, reduce_first};
pub use scan::{scan, scan_axis, scan_first};
pub use stencil::stencil;
pub use windows::{windows, windows_axis, windows_first};

pub(crate) use {axis::pair_axes, reduce::reduce_along, scan::scan_along, windows::windows_along};
pub(crate) mod unlisted {
    pub use super::each::{each_partition, each_partitioned_enclose, each_row};
}

/// A runnable example for an operator's documentation: a call, and what its result prints.
macro_rules! example {
    ($operator:ident $arguments:tt => $printed:literal) => {
        concat!(
            "\n```\nuse apl_runtime::{Array, Function, glyphs::*, operators::",
            stringify!($operator),
            "};\n\nlet result = ",
            stringify!($operator),
            stringify!($arguments),
            "?;\nassert_eq!(result.to_string(), ",
            stringify!($printed),
            ");\n# Ok::<(), apl_runtime::Error>(())\n```"
        )
    };
}
use example;

use crate::{Array, Result};

/// An empty result. Its fill item comes from one call on fill items, and is 0 if that call fails.
fn empty_result(shape: &[usize], sample: Result<Array>) -> Result<Array> {
    Array::repeated(shape, &sample.unwrap_or(Array::int(0)))
}
