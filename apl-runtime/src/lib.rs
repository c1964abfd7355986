//! APL inside Rust. [`apl!`] compiles Dyalog APL while rustc runs, into calls to this crate.
//!
//! ```
//! # #[cfg(feature = "macros")] {
//! use apl_runtime::prelude::*;
//!
//! let prices = vec![3.0, 4.5, 6.0];
//! assert_eq!(apl!("(+/prices)÷≢prices")?.to::<f64>()?, 4.5);
//! # }
//! # Ok::<(), apl_runtime::Error>(())
//! ```
//!
//! The [manual](manual/index.html) has a tutorial, a reference of the glyphs, and a page for each topic.
//!
//! The runtime also works with no macro at all:
//!
//! - [`Array`] holds the data, and [`ToArray`] and [`FromArray`] list the Rust types that go in and out.
//! - [`primitives`] has a Rust function for each APL function, and [`operators`] one for each operator.
//! - [`Function`] is a function as a value, and [`glyphs`] has the primitives in that form.
//! - [`Settings`] holds `⎕IO` and its kin, and [`with_memory_budget`] bounds memory.
//!
//! | feature | default | what it adds |
//! |---|---|---|
//! | `macros` | yes | `apl!`, `apl_fn!`, `apl_expansion!`, `apl_explanation!`, `include_apl!`, `include_mixed!` and the derives |
//! | `threads` | yes | large arrays are shared among the threads of the caller's rayon pool |
//! | `regex`, `csv`, `datetime` | no | `⎕S` and `⎕R`; `⎕CSV`; `⎕TS` and `⎕DT` |
//! | `full` | no | those three, which make the language complete |
//! | `ndarray`, `arrow`, `num-complex` | no | conversions for those crates' types |
//! | `serde` | no | `Serialize` and `Deserialize` for [`Array`] |

// A user's features can bring this crate in through Arrow. Its comparisons with numbers then leave some types open.
#[cfg(test)]
use serde_json as _;

mod array;
mod context;
mod convert;
mod display;
mod emitted;
mod error;
mod function;
mod fuse;
pub mod glyphs;
mod kernel;
mod layout;
#[cfg(feature = "macros")]
mod macros;
mod methods;
#[allow(missing_docs)]
mod operate;
pub mod primitives;
#[allow(missing_docs)]
mod scalar;
mod system;

#[cfg(feature = "macros")]
pub use apl_macro::{FromArray, ToArray};
pub use array::Array;
pub use context::limits::with_memory_budget;
pub use context::settings::Settings;
pub use convert::{FromArray, ToArray};
pub use error::{Error, ErrorKind, Frame, Result};
pub use function::{Function, operators};
pub use methods::Iter;

/// The manual. New to APL? Start with the tutorial.
#[cfg(all(doc, not(doctest), feature = "macros"))]
pub mod manual {
    apl_macro::manual!();
}

/// The macros, [`Array`], [`Function`] and [`Result`].
///
/// That `Result` takes an error type as its second parameter, so it also stands in for the standard one.
pub mod prelude {
    pub use crate::{Array, Function, Result};
    #[cfg(feature = "macros")]
    pub use crate::{apl, apl_expansion, apl_fn, include_apl, include_mixed};
}

#[doc(hidden)]
pub mod __private {
    pub use crate::emitted::*;
    #[cfg(feature = "macros")]
    pub use {crate::__apl_plain as apl_plain, apl_macro as compiler};

    /// What `include_mixed!` brings into scope.
    #[cfg(feature = "macros")]
    pub mod only_apl {
        pub use crate::{__apl_items, apl, apl_fn};
    }
}
