//! Each primitive as a [`Function`], named after its glyph, to pass to an operator or to combine.
//!
//! ```
//! use apl_runtime::{Array, glyphs::UPSTILE, operators::reduce};
//!
//! assert_eq!(reduce(&UPSTILE, &Array::from([3, 9, 4]))?, Array::from(9));
//! # Ok::<(), apl_runtime::Error>(())
//! ```

use crate::Function;
use crate::operate::Primitive;
use apl_glyphs::op;

macro_rules! constants {
    (listed { $($listed:tt)* } system { $($system:tt)* } migrated { $($migrated:tt)* }) => {
        constants!($($listed)*);

        /// The system functions, and the meanings that `⎕ML` brings. Only emitted code needs them as values.
        pub(crate) mod unlisted {
            use super::*;

            constants!($($system)* $($migrated)*);
        }
    };
    ($($constant:ident $symbol:literal [$($monadic:ident)?] [$($dyadic:ident)?] $($levels:expr)?,)*) => {$(
        #[doc = concat!("`", $symbol, "`")]
        pub static $constant: Function<'static> =
            Function::of(&Primitive::new($symbol, [op!($($monadic)?), op!($($dyadic)?)]));
    )*};
}
apl_glyphs::glyphs!(constants);
