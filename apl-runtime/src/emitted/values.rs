//! Literals, and values from Rust.

use crate::array::{Items, Store};
use crate::error::error;
use crate::kernel::buffer::Lease;
use crate::{Array, Result, ToArray, primitives};
use std::io::Write;

/// A short literal vector that is only read, and so is made once.
pub type Literal = std::sync::LazyLock<Array>;

/// A literal integer.
#[inline]
pub fn int(value: i64) -> Array {
    Array::int(value)
}

/// A literal float.
#[inline]
pub fn float(value: f64) -> Array {
    Array::float(value)
}

/// A literal complex number.
pub fn complex(re: f64, im: f64) -> Array {
    Array::complex(num_complex::Complex64::new(re, im))
}

/// A literal character.
#[inline]
pub fn character(value: char) -> Array {
    Array::character(value)
}

/// A literal vector of integers, in the narrowest type.
pub fn ints(values: &[i64]) -> Array {
    Array::of_integers(values.iter().copied())
}

/// A copy that is too small to ask the budget.
#[inline]
fn short(items: Items<'_>) -> Option<Array> {
    let mut store = (items.len() <= 1024).then(|| Store::small(items.kind(), items.len()))?;
    items.write_same(store.slots());
    Some(Array::vector(store))
}

/// A literal vector of floats.
pub fn floats(values: &[f64]) -> Array {
    short(Items::F64(values)).unwrap_or_else(|| values.into())
}

/// A literal string.
pub fn text(value: &str) -> Array {
    value.is_ascii().then(|| short(Items::Latin(value.as_bytes()))).flatten().unwrap_or_else(|| value.into())
}

/// A literal too long and mixed to spell out in Rust, as the text that `⍎` reads.
pub fn literal(source: &str) -> Result<Array> {
    primitives::execute(&source.into())
}

/// Arrays side by side.
#[inline]
pub fn strand<const N: usize>(items: [Array; N]) -> Array {
    arrange(&[N], items)
}

/// A nested array whose items the compiler made one by one.
#[inline]
pub fn arrange<const N: usize>(shape: &[usize], items: [Array; N]) -> Array {
    Array::of_items(shape, items)
}

/// `[a ⋄ b]`, from `(a ⋄ b)`.
pub fn block(cells: &Array) -> Result<Array> {
    primitives::mix::block(cells)
}

/// `⎕←⍵`
pub fn print(value: &Array) -> Result<()> {
    // The macro is what a test harness captures, but it panics if standard output is closed.
    let written = std::io::stdout().flush().and_then(|()| {
        std::panic::catch_unwind(|| println!("{value}")).map_err(|_| std::io::ErrorKind::BrokenPipe.into())
    });
    written.map_err(|cause| error!(Domain, "standard output cannot be written: {cause}"))
}

/// A Rust value, for the length of one macro call.
pub type Input<'a> = Result<Lease<'a, Array>>;

/// Converts the Rust value that APL knows as `name`.
#[inline]
pub fn input<'a, T: ToArray + 'a>(value: T, name: &str) -> Input<'a> {
    value.into_lease().map_err(|error| naming(error, name))
}

/// The converted value, where it lies.
#[inline]
pub fn borrowed<'a>(input: &'a Input<'_>) -> Result<&'a Array> {
    input.as_deref().map_err(Clone::clone)
}

#[cold]
fn naming(error: crate::Error, name: &str) -> crate::Error {
    crate::Error::new(error.kind(), format_args!("in `{name}`, {}", error.message()))
}
