//! Rust values in and out.
//!
//! Each trait has one method to implement. The hidden ones are faster ways for the types here, and may change.

#[cfg(feature = "arrow")]
mod arrow;
mod collections;
mod containers;
mod iterators;
#[cfg(feature = "ndarray")]
mod ndarray;
mod scalars;
#[cfg(feature = "serde")]
mod serde;
mod slices;
mod tuples;

use crate::array::{Kind, List, Store};
use crate::context::limits::Budget;
use crate::kernel::buffer::Lease;
use crate::kernel::memory;
use crate::{Array, Result};
use std::borrow::Cow;

/// A Rust value that APL can take: what `apl!` captures, and what [`Function::monadic`](crate::Function::monadic) accepts.
///
/// | Rust | APL |
/// |---|---|
/// | any integer or float type, `bool`, `char` | a scalar |
/// | `str`, `String` | a vector of characters |
/// | a slice, `Vec`, fixed array, range or tuple | a vector, nested if its items are not scalars |
/// | a slice, `Vec` or fixed array of fixed arrays | one more axis: `[[T; N]; M]` is a matrix |
/// | a `VecDeque`, a set, or one of the standard iterators | a vector |
/// | a map | a vector of pairs of a key and a value |
/// | `Option` | a vector of one item or none |
/// | a struct or a plain enum that derives `ToArray` | the vector of its fields; its variant's name |
/// | [`Array`], and a reference or `Box` of any of these | the same |
///
/// An integer past `i64` is a DOMAIN ERROR. Types that cannot hold one also convert with `Array::from`.
///
/// ```
/// use apl_runtime::{Array, Result, ToArray};
///
/// struct Celsius(f64);
///
/// impl ToArray for Celsius {
///     fn to_array(&self) -> Result<Array> {
///         self.0.to_array()
///     }
/// }
///
/// assert_eq!(Array::try_new([Celsius(1.5), Celsius(4.0)])?, Array::from([1.5, 4.0]));
/// # Ok::<(), apl_runtime::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be used as an APL array",
    label = "APL cannot read this value",
    note = "APL accepts numbers, `bool`, `char`, strings and `Array`, and slices, fixed arrays, `Vec`s, ranges and tuples of those",
    note = "a type of your own needs `#[derive(ToArray)]`",
    note = "to pass a function, write `fn name = value`"
)]
pub trait ToArray {
    /// The value as an array.
    fn to_array(&self) -> Result<Array>;

    #[doc(hidden)]
    fn into_array(self) -> Result<Array>
    where
        Self: Sized,
    {
        self.to_array()
    }

    /// For reading once: numbers are read where they lie.
    #[doc(hidden)]
    #[inline]
    fn lend(&self) -> Result<Lease<'_, Array>> {
        self.to_array().map(Lease::owning)
    }

    /// [`Self::lend`] for a reference, and [`Self::into_array`] for anything else.
    #[doc(hidden)]
    #[inline]
    fn into_lease<'a>(self) -> Result<Lease<'a, Array>>
    where
        Self: Sized + 'a,
    {
        self.into_array().map(Lease::owning)
    }

    /// For a function that may keep it.
    #[doc(hidden)]
    #[inline]
    fn argument(&self) -> Result<Cow<'_, Array>> {
        self.to_array().map(Cow::Owned)
    }

    /// The fill item of an empty slice of this type.
    #[doc(hidden)]
    fn blank() -> Array {
        Array::int(0)
    }

    #[doc(hidden)]
    fn slice_to_array(items: &[Self]) -> Result<Array>
    where
        Self: Sized,
    {
        nested::<Self>(items.iter().map(Self::to_array))
    }

    /// As [`Self::slice_to_array`], for items that do not lie side by side.
    #[doc(hidden)]
    fn refs_to_array<'a>(items: impl ExactSizeIterator<Item = &'a Self>) -> Result<Array>
    where
        Self: 'a,
    {
        nested::<Self>(items.map(Self::to_array))
    }

    /// The vectors as one list, if this type is a real number or a character.
    #[doc(hidden)]
    fn rows_to_list(_rows: &[Vec<Self>]) -> Result<Option<Array>>
    where
        Self: Sized,
    {
        Ok(None)
    }

    #[doc(hidden)]
    fn vec_into_array(items: Vec<Self>) -> Result<Array>
    where
        Self: Sized,
    {
        Self::slice_to_array(&items)
    }

    #[doc(hidden)]
    #[inline]
    fn lend_slice(items: &[Self]) -> Result<Lease<'_, Array>>
    where
        Self: Sized,
    {
        Self::slice_to_array(items).map(Lease::owning)
    }
}

pub(crate) fn nested<T: ToArray + ?Sized>(items: impl ExactSizeIterator<Item = Result<Array>>) -> Result<Array> {
    if items.len() == 0 {
        return Ok(Array::empty(&[0], T::blank()));
    }
    Ok(Array::vector(items.collect::<Result<Vec<Array>>>()?))
}

/// Vectors as one list. `values` gives the items of all, end to end. `None` if they are too many for that.
fn list(
    lengths: &mut dyn ExactSizeIterator<Item = usize>,
    values: &dyn Fn(usize) -> Result<Array>,
) -> Result<Option<Array>> {
    let count = lengths.len();
    let mut total = 0usize;
    let mut offsets = memory::with_capacity::<i32>(count + 1)?;
    offsets.push(0);
    for length in lengths {
        total = total.saturating_add(length);
        offsets.push(total as i32);
    }
    if !List::suits(Kind::Bits, count, total) {
        return Ok(None);
    }
    values(total)?.cut_at(&[count], Array::vector(offsets)).map(Some)
}

/// A Rust value that an [`Array`] converts to, with [`Array::to`] or `TryFrom`.
///
/// These are the owned types of [`ToArray`], apart from ranges and iterators. A scalar type takes a scalar or a vector of one
/// item. A `Vec`, a fixed array or a tuple takes the major cells, so a matrix gives a `Vec` of rows.
/// A conversion that would lose something is an error that names the value, but floats round to `f32`.
#[diagnostic::on_unimplemented(
    message = "an APL array cannot become `{Self}`",
    note = "it can become numbers, `bool`, `char`, `String` and `Array`, and tuples, fixed arrays and collections of those",
    note = "a type of your own needs `#[derive(FromArray)]`"
)]
pub trait FromArray: Sized {
    /// The value that the array stands for.
    fn from_array(array: &Array) -> Result<Self>;

    /// It may take the array's storage.
    #[doc(hidden)]
    #[inline]
    fn from_owned(array: Array) -> Result<Self> {
        Self::from_array(&array)
    }

    /// Fills all of `out`, or none of it.
    #[doc(hidden)]
    fn copy_items(array: &Array, out: &mut [Self]) -> Result<()> {
        slices::ensure_fit(array.tally(), out.len())?;
        out.swap_with_slice(&mut Self::vec_from_array(array)?);
        Ok(())
    }

    #[doc(hidden)]
    fn vec_from_array(array: &Array) -> Result<Vec<Self>> {
        let mut values = memory::with_capacity(array.tally())?;
        for at in 0..array.tally() {
            values.push(Self::from_array(&major_cell(array, at)?)?);
        }
        Ok(values)
    }

    /// The array's own `Vec`, if it has one of this type and nothing shares it.
    #[doc(hidden)]
    fn take_vec(_array: &mut Array) -> Option<Vec<Self>> {
        None
    }
}

/// A vector's item, or another array's major cell.
pub(crate) fn major_cell(array: &Array, at: usize) -> Result<Array> {
    match array.cell_shape() {
        [] => Ok(array.item(at)),
        cell => array.part(at * cell.iter().product::<usize>(), cell),
    }
}

/// Names the Rust line that asked for a conversion in its error.
#[inline]
#[track_caller]
fn at_caller<T>(result: Result<T>) -> Result<T> {
    let caller = std::panic::Location::caller();
    result.map_err(|error| error.called_from(caller))
}

/// A [`ToArray`] type whose every value converts.
#[diagnostic::on_unimplemented(
    message = "`Array::from` does not take `{Self}`",
    note = "for integer types that reach past `i64`, such as `u64` and `usize`, use `Array::try_new`"
)]
pub trait Exact: ToArray {}

/// The data is in memory already, so its copy does not count as a failure that could be reported.
fn exactly(convert: impl FnOnce() -> Result<Array>) -> Array {
    let _budget = Budget::lifted();
    convert().unwrap_or_else(|error| panic!("Array::from cannot report this error, but Array::try_new can: {error}"))
}

impl Array {
    /// Converts any Rust value that APL can take. A `Vec` of signed integers or `f64` moves in without a copy.
    ///
    /// ```
    /// use apl_runtime::Array;
    ///
    /// assert_eq!(Array::try_new(vec![1u64, 2])?, Array::from([1, 2]));
    /// assert!(Array::try_new(u64::MAX).is_err());
    /// # Ok::<(), apl_runtime::Error>(())
    /// ```
    pub fn try_new(value: impl ToArray) -> Result<Array> {
        value.into_array()
    }

    /// Converts to a Rust value, as `TryFrom` does.
    ///
    /// ```
    /// use apl_runtime::Array;
    ///
    /// let (count, name): (u8, String) = Array::from((3, "ducks")).to()?;
    /// assert_eq!((count, &*name), (3, "ducks"));
    /// assert_eq!(Array::from(300).to::<u8>().unwrap_err().message(), "300 does not fit u8");
    /// # Ok::<(), apl_runtime::Error>(())
    /// ```
    #[track_caller]
    pub fn to<T: FromArray>(&self) -> Result<T> {
        at_caller(T::from_array(self))
    }
}

impl Exact for Array {}

impl ToArray for Array {
    #[inline]
    fn to_array(&self) -> Result<Array> {
        self.shared()
    }

    #[inline]
    fn lend(&self) -> Result<Lease<'_, Array>> {
        Ok(Lease::borrowing(self))
    }

    #[inline]
    fn into_array(self) -> Result<Array> {
        Ok(self)
    }

    #[inline]
    fn argument(&self) -> Result<Cow<'_, Array>> {
        Ok(Cow::Borrowed(self))
    }

    fn vec_into_array(items: Vec<Array>) -> Result<Array> {
        Ok(Array::vector(items))
    }
}

impl FromArray for Array {
    fn from_array(array: &Array) -> Result<Array> {
        array.shared()
    }

    #[inline]
    fn from_owned(array: Array) -> Result<Array> {
        Ok(array)
    }
}

impl From<&Array> for Array {
    fn from(array: &Array) -> Array {
        array.clone()
    }
}

/// A vector of the items.
impl<T: Exact> FromIterator<T> for Array {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Array {
        Array::from(items.into_iter().collect::<Vec<T>>())
    }
}

/// Integers from any source, in the narrowest type that holds them.
fn integers(values: impl ExactSizeIterator<Item = Result<i64>>) -> Result<Array> {
    let mut integers = memory::with_capacity(values.len())?;
    for value in values {
        integers.push(value?);
    }
    Ok(Array::vector(Store::narrowest(integers)?))
}
