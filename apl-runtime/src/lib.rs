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
//! The runtime also works with no macro at all:
//!
//! - [`Array`] holds the data, and [`ToArray`] and [`FromArray`] list the Rust types that go in and out.
//! - [`primitives`] has a Rust function for each APL function, and [`operators`] one for each operator.
//! - [`Function`] is a function as a value, and [`glyphs`] has the primitives in that form.
//! - [`Settings`] holds `⎕IO` and its kin, and [`with_memory_budget`] bounds memory.
//!
//! | feature | default | what it adds |
//! |---|---|---|
//! | `macros` | yes | `apl!`, `apl_expansion!`, `include_apl!` and `include_mixed!` |
//! | `threads` | yes | large arrays are shared among the threads of the caller's rayon pool |
//! | `ndarray`, `arrow`, `num-complex` | no | conversions for those crates' types |
//! | `serde` | no | `Serialize` and `Deserialize` for [`Array`] |

mod array;
mod convert;
mod display;
mod emitted;
mod error;
mod function;
mod fuse;
pub mod glyphs;
mod kernel;
mod limits;
pub mod operators;
pub mod primitives;
mod scalar;
mod settings;

pub use array::{Array, Iter};
pub use convert::{FromArray, ToArray};
pub use error::{Error, ErrorKind, Result};
pub use function::Function;
pub use limits::with_memory_budget;
pub use settings::Settings;

/// Compiles APL to Rust.
///
/// A source that ends in an array gives a [`Result<Array>`](Result). One that ends in a function, or uses `⍵` or
/// `⍺` outside braces, gives a [`Function`].
///
/// A free name borrows the Rust variable of that name, as in `format!`. `name = value` binds any [`ToArray`]
/// value, and `fn name = value` binds a [`Function`].
///
/// ```
/// use apl_runtime::prelude::*;
///
/// let prices = [3.0, 4.5, 6.0];
/// let mean = apl!("+/÷≢");
/// assert_eq!(apl!("mean k×prices", k = 2, fn mean = &mean)?.to::<f64>()?, 9.0);
/// # Ok::<(), apl_runtime::Error>(())
/// ```
#[cfg(feature = "macros")]
pub use apl_macro::apl;

/// The Rust that `apl!` would emit, as a string.
///
/// It takes the arguments of [`apl!`] and evaluates none of them. The text may change in any release.
///
/// ```
/// assert!(apl_runtime::apl_expansion!("⌽data").contains("reverse("));
/// ```
#[cfg(feature = "macros")]
pub use apl_macro::apl_expansion;

/// Makes a module of a file of APL definitions.
///
/// `include_apl!(pub mod stats = "stats.apl");` makes a Rust function for each name that the file defines, with
/// the comment above it as its documentation. The path is relative to the calling file.
///
/// | definition | item |
/// |---|---|
/// | an array | `fn name() -> Result<Array>` |
/// | a function | `fn name() -> Function<'static>` |
/// | an operator | a function from its operands to a `Function` |
#[cfg(feature = "macros")]
pub use apl_macro::include_apl;

/// Includes a file of Rust with bare APL in it.
///
/// `include_mixed!("life.aplrs");` brings in the items of a Rust file in which `apl!< … >` and `apl!{ … }` hold
/// APL without quotes. The path is relative to the calling file.
///
/// A `>` closes the call when it stands outside APL's quotes, comments and brackets and, after an optional `?`, is
/// followed by `;`, `)`, `]`, `}` or the end of the line.
#[cfg(feature = "macros")]
pub use apl_macro::include_mixed;

/// The macros, [`Array`], [`Function`] and [`Result`].
///
/// That `Result` takes an error type as its second parameter, so it also stands in for the standard one.
pub mod prelude {
    pub use crate::{Array, Function, Result};
    #[cfg(feature = "macros")]
    pub use crate::{apl, apl_expansion, include_apl, include_mixed};
}

#[doc(hidden)]
pub mod __private {
    pub use crate::emitted::*;
    #[cfg(feature = "macros")]
    pub use apl_macro::apl_plain;

    /// What `include_mixed!` brings into scope.
    #[cfg(feature = "macros")]
    pub mod only_apl {
        pub use crate::apl;
    }
}
