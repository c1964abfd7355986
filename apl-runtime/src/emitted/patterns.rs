//! `⎕S` and `⎕R`, for each kind of right operand.

use crate::operate::Callable;
use crate::system::{Transform, replace, search};
use crate::{Array, Result};

macro_rules! operators {
    ($($doc:literal $name:ident = $operator:ident($variant:ident: $type:ty);)*) => {$(
        #[doc = $doc]
        pub fn $name(
            patterns: &Array,
            with: &$type,
            options: &[&Array],
            left: Option<&Array>,
            right: &Array,
        ) -> Result<Array> {
            $operator(patterns, Transform::$variant(with), options, left, right)
        }
    )*};
}

operators! {
    "`patterns ⎕S array`" search_with_array = search(Array: Array);
    "`patterns ⎕S f`" search_with_function = search(Function: dyn Callable);
    "`patterns ⎕R array`" replace_with_array = replace(Array: Array);
    "`patterns ⎕R f`" replace_with_function = replace(Function: dyn Callable);
}
