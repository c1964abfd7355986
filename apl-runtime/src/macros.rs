//! The macros as users call them. Each hands `$crate` to the compiler, so this crate may be renamed or re-exported.

/// Compiles APL to Rust.
///
/// A source that ends in an array gives a [`Result<Array>`](crate::Result). One that ends in a function, or uses `⍵` or
/// `⍺` outside braces, gives a [`Function`](crate::Function).
///
/// A free name borrows the Rust variable of that name, as in `format!`. `name = value` binds any [`ToArray`](crate::ToArray)
/// value, and `fn name = value` binds a [`Function`](crate::Function), or a Rust function of one or two convertible
/// arguments.
///
/// ```
/// use apl_runtime::prelude::*;
///
/// let prices = [3.0, 4.5, 6.0];
/// let mean = apl!("+/÷≢");
/// assert_eq!(apl!("mean k×prices", k = 2, fn mean = &mean)?.to::<f64>()?, 9.0);
/// # Ok::<(), apl_runtime::Error>(())
/// ```
#[macro_export]
macro_rules! apl {
    ($($input:tt)*) => { $crate::__private::compiler::apl! { $crate $($input)* } };
}

/// Defines Rust functions whose bodies are APL.
///
/// The body sees the arguments by name, and its value is converted to the function's `Result`. A slice is read in
/// place. What the body leaves in each `&mut` argument is written back, once the body and every conversion have
/// succeeded. Bindings may follow the body, as in [`apl!`](crate::apl).
///
/// ```
/// use apl_runtime::prelude::*;
///
/// apl_fn! {
///     /// The mean.
///     pub fn mean(x: &[f64]) -> Result<f64> = "(+/x)÷≢x";
///     fn center(x: &mut [f64]) -> Result<()> = "x-←mean x", fn mean = mean;
/// }
///
/// let mut data = [1.0, 2.0, 6.0];
/// center(&mut data)?;
/// assert_eq!(data, [-2.0, -1.0, 3.0]);
/// # Ok::<(), apl_runtime::Error>(())
/// ```
#[macro_export]
macro_rules! apl_fn {
    ($($input:tt)*) => { $crate::__private::compiler::apl_fn! { $crate $($input)* } };
}

/// The Rust that `apl!` would emit, as a string.
///
/// It takes the arguments of [`apl!`](crate::apl) and evaluates none of them. The text may change in any release.
///
/// ```
/// assert!(apl_runtime::apl_expansion!("⌽data").contains("reverse("));
/// ```
#[macro_export]
macro_rules! apl_expansion {
    ($($input:tt)*) => { $crate::__private::compiler::apl_expansion! { $crate $($input)* } };
}

/// What the compiler knows of each name, and which stretches it unboxes or fuses, as a string.
///
/// It takes the arguments of [`apl!`](crate::apl) and evaluates none of them. The text may change in any release.
///
/// ```
/// let text = apl_runtime::apl_explanation!("row←⍳12 ⋄ {1+⌽⍵×row}⍣n⊢row");
/// assert!(text.contains("[12] of integers") && text.contains("unboxed"));
/// ```
#[macro_export]
macro_rules! apl_explanation {
    ($($input:tt)*) => { $crate::__private::compiler::apl_explanation! { $crate $($input)* } };
}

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
#[macro_export]
macro_rules! include_apl {
    ($($input:tt)*) => { $crate::__private::compiler::include_apl! { $crate $($input)* } };
}

/// Includes a file of Rust with bare APL in it.
///
/// `include_mixed!("life.aplrs");` brings in the items of a Rust file in which `apl!< … >` and `apl!{ … }` hold
/// APL without quotes. The path is relative to the calling file.
///
/// A `>` closes the call when it stands outside APL's quotes, comments and brackets and, after an optional `?`, is
/// followed by `;`, `)`, `]`, `}` or the end of the line.
#[macro_export]
macro_rules! include_mixed {
    ($($input:tt)*) => { $crate::__private::compiler::include_mixed! { $crate $($input)* } };
}

/// `apl!` with no optimisation: the oracle of the project's tests.
#[doc(hidden)]
#[macro_export]
macro_rules! __apl_plain {
    ($($input:tt)*) => { $crate::__private::compiler::apl_plain! { $crate $($input)* } };
}

/// Wraps the copy of a mixed file. No lint is to fire there, as none does in a file that is not copied.
#[doc(hidden)]
#[macro_export]
macro_rules! __apl_items {
    ($($item:item)*) => {$(
        #[allow(warnings, unused, nonstandard_style, rust_2018_idioms, unreachable_pub)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        $item
    )*};
}
