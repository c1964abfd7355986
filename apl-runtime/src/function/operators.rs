//! APL's operators, each applied to its operands and arguments in one call.
//!
//! Where the derived function has both valences, `left` is an `Option`. The operators that only combine
//! functions (`∘ ⍤ ⍥ ⍛ ⍨` and trains) are methods of [`Function`](crate::Function).

use crate::{Array, Function, Result, operate as operators};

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

/// `f@indices`: replaces the major cells at `indices`, or the items that nested ones choose, by `f` of them all.
/// For `values@indices`, `f` is [`Function::constant`].
#[doc = example!(at(&MINUS, &Array::from([1, 3]), None, &Array::from([1, 2, 3])) => "¯1 2 ¯3")]
pub fn at(f: &Function<'_>, indices: &Array, left: Option<&Array>, right: &Array) -> Result<Array> {
    operators::at(f, indices, left, right.shared()?)
}

/// `f@mask`: replaces the items where `mask` of the whole array gives 1, by `f` of them as a vector.
#[doc = example!(at_mask(&Function::constant(0), &LESS.curry_right(0), None, &Array::from([-1, 2])) => "0 2")]
pub fn at_mask(f: &Function<'_>, mask: &Function<'_>, left: Option<&Array>, right: &Array) -> Result<Array> {
    operators::at_mask(f, mask, left, right.shared()?)
}

/// `f[axis]`: a primitive along that axis. For a scalar function, the axes that the argument of lower rank has.
#[doc = example!(with_axis(&PLUS, &Array::from(1), Some(&Array::from([10, 20])), &Array::from([[1, 2], [3, 4]])) => "11 12\n23 24")]
pub fn with_axis(f: &Function<'_>, axis: &Array, left: Option<&Array>, right: &Array) -> Result<Array> {
    operators::with_axis(f, axis, left, right)
}

/// `f¨`: `f` on each item, or on each pair of items.
#[doc = example!(each(&NOT_EQUAL_UNDERBAR, None, &Array::from(["a", "bcd"])) => "1 3")]
pub fn each(f: &Function<'_>, left: Option<&Array>, right: &Array) -> Result<Array> {
    operators::each(f, left, right)
}

/// `⍺ f⌸⍵`: `f` between each distinct major cell of `left` and the major cells of `right` that go with it.
/// Without `left`, the keys are in `right` and the values are their indices.
#[doc = example!(key(&COMMA, Some(&Array::from([7, 8, 7, 8])), &Array::from([1, 2, 3, 4])) => "7 1 3\n8 2 4")]
pub fn key(f: &Function<'_>, left: Option<&Array>, right: &Array) -> Result<Array> {
    operators::key(f, left, right)
}

/// `f⍣times`: applies `f` that often, or its inverse if `times` is negative.
#[doc = example!(power(&TIMES, &Array::from(10), Some(&Array::from(2)), &Array::from(1)) => "1024")]
pub fn power(f: &Function<'_>, times: &Array, left: Option<&Array>, right: &Array) -> Result<Array> {
    operators::power(f, times, left, right.shared()?)
}

/// `f⍣done`: applies `f` until `done`, between the new value and the one before, gives 1.
#[doc = example!(power_until(&CIRCLE, &EQUAL, Some(&Array::from(2)), &Array::from(1)) => "0.7390851332")]
pub fn power_until(f: &Function<'_>, done: &Function<'_>, left: Option<&Array>, right: &Array) -> Result<Array> {
    operators::power_until(f, done, left, right.shared()?)
}

/// `⍺∘.f ⍵`: `f` on every pairing of an item of `left` with an item of `right`.
#[doc = example!(outer_product(&TIMES, &Array::from([1, 2]), &Array::from([3, 4])) => "3 4\n6 8")]
pub fn outer_product(f: &Function<'_>, left: &Array, right: &Array) -> Result<Array> {
    operators::outer_product(f, left, right)
}

/// `⍺ f.g ⍵`: `f/` of `g` between each row of `left` and each column of `right`.
#[doc = example!(inner_product(&PLUS, &TIMES, &Array::from([[1, 2], [3, 4]]), &Array::from([10, 1])) => "12 34")]
pub fn inner_product(f: &Function<'_>, g: &Function<'_>, left: &Array, right: &Array) -> Result<Array> {
    operators::inner_product(f, g, left, right)
}

/// `f⍤ranks`: `f` on cells of that rank, with the results mixed. A negative rank counts the axes of the frame.
/// Two ranks are for the left and right arguments, and with three the first is for a single argument.
#[doc = example!(rank(&PLUS, &Array::from([0, 1]), Some(&Array::from([10, 20])), &Array::from([1, 2])) => "11 12\n21 22")]
pub fn rank(f: &Function<'_>, ranks: &Array, left: Option<&Array>, right: &Array) -> Result<Array> {
    operators::rank(f, ranks, left, right)
}

/// `f/⍵`: puts `f` between the items along the last axis, and evaluates from the right.
#[doc = example!(reduce(&PLUS, &Array::from([[1, 2], [3, 4]])) => "3 7")]
pub fn reduce(f: &Function<'_>, right: &Array) -> Result<Array> {
    operators::reduce(f, right)
}

/// `f⌿⍵`: reduces along the first axis.
#[doc = example!(reduce_first(&PLUS, &Array::from([[1, 2], [3, 4]])) => "4 6")]
pub fn reduce_first(f: &Function<'_>, right: &Array) -> Result<Array> {
    operators::reduce_first(f, right)
}

/// `f/[axis]⍵`: reduces along that axis.
#[doc = example!(reduce_axis(&TIMES, &Array::from(1), &Array::from([[1, 2], [3, 4]])) => "3 8")]
pub fn reduce_axis(f: &Function<'_>, axis: &Array, right: &Array) -> Result<Array> {
    operators::reduce_axis(f, axis, right)
}

/// `f\⍵`: the reduction of each prefix along the last axis.
#[doc = example!(scan(&PLUS, &Array::from([1, 2, 3])) => "1 3 6")]
pub fn scan(f: &Function<'_>, right: &Array) -> Result<Array> {
    operators::scan(f, right)
}

/// `f⍀⍵`: scans along the first axis.
#[doc = example!(scan_first(&TIMES, &Array::from([[1, 2], [3, 4]])) => "1 2\n3 8")]
pub fn scan_first(f: &Function<'_>, right: &Array) -> Result<Array> {
    operators::scan_first(f, right)
}

/// `f\[axis]⍵`: scans along that axis.
#[doc = example!(scan_axis(&UPSTILE, &Array::from(2), &Array::from([[2, 1, 3]])) => "2 2 3")]
pub fn scan_axis(f: &Function<'_>, axis: &Array, right: &Array) -> Result<Array> {
    operators::scan_axis(f, axis, right)
}

/// `f⌺spec`: `f` on a window around each item, padded with the fill item. The left argument of `f` counts the
/// padding. `spec` is the window's size along each leading axis, or a matrix of sizes and movements.
#[doc = example!(stencil(&RIGHT_TACK, &Array::from(3), &Array::from([1, 2])) => "0 1 2\n1 2 0")]
pub fn stencil(f: &Function<'_>, spec: &Array, right: &Array) -> Result<Array> {
    operators::stencil(f, spec, right)
}

/// `⍺ f/⍵`: reduces each run of `left` items along the last axis. A negative width reverses each run.
#[doc = example!(windows(&PLUS, &Array::from(2), &Array::from([1, 2, 3, 4])) => "3 5 7")]
pub fn windows(f: &Function<'_>, left: &Array, right: &Array) -> Result<Array> {
    operators::windows(f, left, right)
}

/// `⍺ f⌿⍵`: the same along the first axis.
#[doc = example!(windows_first(&MINUS, &Array::from(-2), &Array::from([[1, 2], [5, 9]])) => "4 7")]
pub fn windows_first(f: &Function<'_>, left: &Array, right: &Array) -> Result<Array> {
    operators::windows_first(f, left, right)
}

/// `⍺ f/[axis]⍵`: the same along that axis.
#[doc = example!(windows_axis(&TIMES, &Array::from(2), &Array::from(2), &Array::from([[1, 2, 3]])) => "2 6")]
pub fn windows_axis(f: &Function<'_>, axis: &Array, left: &Array, right: &Array) -> Result<Array> {
    operators::windows_axis(f, axis, left, right)
}
