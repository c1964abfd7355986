//! APL's primitive functions, one Rust function for each valence. These are what `apl!` calls.
//!
//! Arguments are named as in APL: `left` is `⍺` and `right` is `⍵`. Indices follow [`Settings`](crate::Settings).
//! To pass a primitive to an operator or give it an axis, take it from [`glyphs`](crate::glyphs).

pub(crate) mod assign;
pub(crate) mod collate;
pub(crate) mod execute;
pub(crate) mod find;
pub(crate) mod format;
pub(crate) mod intervals;
pub(crate) mod iota;
pub(crate) mod join;
pub(crate) mod lists;
pub(crate) mod lookup;
pub(crate) mod matching;
pub(crate) mod matrix;
pub(crate) mod mix;
pub(crate) mod nest;
pub(crate) mod occurrences;
pub(crate) mod partition;
pub(crate) mod radix;
pub(crate) mod random;
pub(crate) mod replicate;
pub(crate) mod rotate;
pub(crate) mod scalar_functions;
pub(crate) mod search;
pub(crate) mod select;
pub(crate) mod selection;
pub(crate) mod shape;
pub(crate) mod signal;
pub(crate) mod sort;
pub(crate) mod take;
pub(crate) mod text;
pub(crate) mod transpose;

pub use assign::assign;
pub use collate::{grade_down_by, grade_up_by};
pub use execute::execute;
pub use find::find;
pub use format::{format, format_by};
pub use intervals::interval_index;
pub use iota::{iota, where_indices};
pub use join::{catenate, catenate_first, enlist};
pub use matching::{depth, matches, not_matches};
pub use matrix::{matrix_divide, matrix_inverse};
pub use mix::{mix, split};
pub use nest::{enclose, first, nest, pick, type_of};
pub use partition::{partition, partitioned_enclose};
pub use radix::{decode, encode};
pub use random::{deal, roll};
pub use replicate::{expand, expand_first, replicate, replicate_first};
pub use rotate::{reverse, reverse_first, rotate, rotate_first};
pub use scalar_functions::*;
pub use search::{index_of, intersection, member_of, union, unique, unique_mask, without};
pub use select::{index, squad};
pub use shape::{left, ravel, reshape, right, same, shape, table, tally};
pub use signal::{signal, signal_with};
pub use sort::{grade_down, grade_up};
pub use take::{drop, take};
pub use text::{case_convert, case_fold, unicode, unicode_encoded, verify_input, verify_input_by};
pub use transpose::{reorder_axes, transpose};

/// A runnable example for a primitive's documentation: its arguments, and what its result prints.
macro_rules! example {
    ($function:ident($first:expr $(, $second:expr)?) => $printed:literal) => {
        concat!(
            "\n```\nuse apl_runtime::{Array, primitives::", stringify!($function), "};\n\nlet result = ",
            stringify!($function), "(&Array::from(", stringify!($first), ")", $(", &Array::from(", stringify!($second), ")",)?
            ")?;\nassert_eq!(result.to_string(), ",
            stringify!($printed), ");\n# Ok::<(), apl_runtime::Error>(())\n```"
        )
    };
}
use example;
