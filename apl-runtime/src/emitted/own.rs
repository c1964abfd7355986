//! What the derives and `apl_fn!` call.

use crate::convert::{major_cell, nested};
use crate::error::{ensure, error};
use crate::{Array, FromArray, Result};
use std::cell::Cell;

/// The vector of a struct's fields.
pub fn of_fields<const N: usize>(fields: [Array; N]) -> Result<Array> {
    nested::<Array>(fields.into_iter().map(Ok))
}

/// The fill item of a struct. One that holds a collection of itself would have no end, so deep levels are cut off.
pub fn blank_of_fields<const N: usize>(blanks: impl FnOnce() -> [Array; N]) -> Array {
    const DEEPEST: u8 = 3;
    thread_local! {
        static DEPTH: Cell<u8> = const { Cell::new(0) };
    }
    let depth = DEPTH.get();
    if depth == DEEPEST {
        return Array::default();
    }
    DEPTH.set(depth + 1);
    let blanks = blanks();
    DEPTH.set(depth);
    of_fields(blanks).unwrap_or_default()
}

/// Checks that the array has a major cell for each field.
pub fn ensure_fields(array: &Array, count: usize, name: &str) -> Result<()> {
    ensure!(
        array.tally() == count,
        Length,
        "an array of shape {:?} does not fit the {count} fields of {name}",
        array.shape()
    );
    Ok(())
}

/// One field of a struct, which `label` names.
pub fn field<T: FromArray>(array: &Array, position: usize, label: &str) -> Result<T> {
    let value = crate::context::limits::recurse(|| T::from_array(&major_cell(array, position)?));
    value.map_err(|error| error.about(label))
}

/// The variant that the array names.
pub fn variant<T, const N: usize>(array: &Array, name: &str, variants: [(&str, T); N]) -> Result<T> {
    let text = array.text(name)?;
    let names = variants.each_ref().map(|variant| variant.0);
    let found = variants.into_iter().find(|variant| variant.0 == text);
    found
        .map(|variant| variant.1)
        .ok_or_else(|| error!(Domain, "{name} has no variant `{text}`, only {}", names.join(" ")))
}

/// What a `&mut` argument of `apl_fn!` can refer to. All are staged before any is stored, so a failure changes none.
#[diagnostic::on_unimplemented(message = "an APL array cannot be written back to `{Self}`")]
pub trait WriteBack {
    /// The new value, converted.
    type Staged;

    /// `name` is the argument's.
    fn stage(&self, value: Array, name: &str) -> Result<Self::Staged>;

    /// Cannot fail.
    fn store(&mut self, staged: Self::Staged);
}

#[diagnostic::do_not_recommend]
impl<T: FromArray> WriteBack for T {
    type Staged = T;

    fn stage(&self, value: Array, name: &str) -> Result<T> {
        T::from_owned(value).map_err(|error| error.about(name))
    }

    fn store(&mut self, staged: T) {
        *self = staged;
    }
}

impl<T: FromArray> WriteBack for [T] {
    type Staged = Vec<T>;

    fn stage(&self, value: Array, name: &str) -> Result<Vec<T>> {
        let (had, has) = (self.len(), value.tally());
        ensure!(has == had, Length, "`{name}` is a slice of {had}, and the body left {has} in it");
        Vec::from_owned(value).map_err(|error| error.about(name))
    }

    fn store(&mut self, mut staged: Vec<T>) {
        self.swap_with_slice(&mut staged);
    }
}

/// The result of an `apl_fn!`.
#[inline]
pub fn returned<T: FromArray>(value: Array) -> Result<T> {
    T::from_owned(value).map_err(|error| error.about("the result"))
}

/// The body's value and the last value of each `&mut` argument.
pub fn outputs<const N: usize>(values: Array) -> Result<[Array; N]> {
    FromArray::from_array(&values)
}
