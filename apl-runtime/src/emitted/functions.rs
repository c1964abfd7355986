//! Function values.

use crate::array::Along;
use crate::context::seed::Seed;
use crate::error::Source;
use crate::function::{Derived, Scope};
use crate::operate::Callable;
use crate::{Array, Function, Result, Settings};

/// A function value, perhaps with a twin whose structure shows how to undo it.
pub fn closure<'a>(f: crate::function::Closure<'a>, twin: Option<Function<'a>>) -> Function<'a> {
    Derived::Closure(f, twin).into()
}

/// Calls a function value.
pub fn call(f: &Function<'_>, left: Option<&Array>, right: &Array) -> Result<Array> {
    f.call(left, right)
}

/// A macro's function, which keeps the settings of this moment, and `⎕RL` too if `seeded`.
/// Errors with no place of their own point at `offset`.
pub fn scoped<'a>(f: Function<'a>, seeded: bool, source: &'static Source, offset: u32) -> Function<'a> {
    let seed = seeded.then(|| Seed::current().forked());
    Derived::Scoped(f, Scope { settings: Settings::current(), seed, source, offset }).into()
}

/// A macro's function. If the statements before it failed, each call gives their error.
pub fn or_failing(f: Result<Function<'_>>) -> Function<'_> {
    f.unwrap_or_else(Function::failing)
}

macro_rules! derive {
    ($($doc:literal $name:ident($($operand:ident: $type:ty),*) => $variant:ident;)*) => {$(
        #[doc = $doc]
        pub fn $name<'a>($($operand: &$type),*) -> Function<'a> {
            Derived::$variant($($operand.clone()),*).into()
        }
    )*};
}

derive! {
    "`f¨`" each_of(f: Function<'a>) => Each;
    "`∘.f`" outer_of(f: Function<'a>) => Outer;
    "`f.g`" inner_of(f: Function<'a>, g: Function<'a>) => Inner;
    "`f⍤ranks`" rank_of(f: Function<'a>, ranks: Array) => Rank;
    "`f⍣times`" power_of(f: Function<'a>, times: Array) => Power;
    "`f[axis]`" axis_of(f: Function<'a>, axis: Array) => Axis;
}

/// `f\` or `f⍀`, perhaps with an axis.
pub fn scan_of<'a>(f: &Function<'a>, along: Along, axis: Option<&Array>) -> Function<'a> {
    Derived::Scan(f.clone(), along, axis.cloned()).into()
}
