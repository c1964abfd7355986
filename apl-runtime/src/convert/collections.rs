//! Strings, slices, `Vec`s, fixed arrays, ranges and pointers.

use super::scalars::{checked_integer, try_from_array};
use super::{Exact, FromArray, ToArray, exactly, nested};
use crate::array::{Items, Store, joined};
use crate::error::{ensure, error};
use crate::kernel::buffer::Lease;
use crate::primitives::iota::counting;
use crate::{Array, Result};
use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};

/// The mean length up to which the rows of a `Vec` of `Vec`s are copied into one buffer.
const LONG_ROW: usize = 256;

impl Exact for str {}

impl ToArray for str {
    fn to_array(&self) -> Result<Array> {
        match self.is_ascii() {
            true => Ok(Array::vector(Store::copy_of(Items::Latin(self.as_bytes()))?)),
            false => char::slice_to_array(&self.chars().collect::<Vec<char>>()),
        }
    }

    fn blank() -> Array {
        Array::empty(&[0], char::blank())
    }
}

impl Exact for String {}

impl ToArray for String {
    fn to_array(&self) -> Result<Array> {
        self.as_str().to_array()
    }

    fn into_array(self) -> Result<Array> {
        if self.is_ascii() { Ok(Array::vector(self.into_bytes())) } else { self.to_array() }
    }

    fn blank() -> Array {
        str::blank()
    }

    fn slice_to_array(strings: &[Self]) -> Result<Array> {
        let length = |string: &String| if string.is_ascii() { string.len() } else { string.chars().count() };
        let all = super::list(&mut strings.iter().map(length), &|_| strings.concat().into_array())?;
        all.map_or_else(|| nested::<Self>(strings.iter().map(Self::to_array)), Ok)
    }
}

impl FromArray for String {
    fn from_array(array: &Array) -> Result<String> {
        array.text("a String")
    }
}
try_from_array!([] String);

impl<T: Exact> Exact for [T] {}

#[diagnostic::do_not_recommend]
impl<T: ToArray> ToArray for [T] {
    fn to_array(&self) -> Result<Array> {
        T::slice_to_array(self)
    }

    #[inline]
    fn lend(&self) -> Result<Lease<'_, Array>> {
        T::lend_slice(self)
    }

    fn blank() -> Array {
        Array::empty(&[0], T::blank())
    }
}

impl<T: Exact> Exact for Vec<T> {}

#[diagnostic::do_not_recommend]
impl<T: ToArray> ToArray for Vec<T> {
    fn to_array(&self) -> Result<Array> {
        T::slice_to_array(self)
    }

    fn into_array(self) -> Result<Array> {
        T::vec_into_array(self)
    }

    #[inline]
    fn lend(&self) -> Result<Lease<'_, Array>> {
        T::lend_slice(self)
    }

    fn blank() -> Array {
        <[T]>::blank()
    }

    fn vec_into_array(items: Vec<Self>) -> Result<Array> {
        // Long rows move in, and short ones are better off side by side.
        if items.iter().map(Vec::len).sum::<usize>() <= LONG_ROW * items.len()
            && let Some(list) = T::rows_to_list(&items)?
        {
            return Ok(list);
        }
        nested::<Self>(items.into_iter().map(Self::into_array))
    }

    fn slice_to_array(rows: &[Self]) -> Result<Array> {
        T::rows_to_list(rows)?.map_or_else(|| nested::<Self>(rows.iter().map(Self::to_array)), Ok)
    }
}

impl<T: FromArray> FromArray for Vec<T> {
    fn from_array(array: &Array) -> Result<Self> {
        T::vec_from_array(array)
    }

    fn from_owned(mut array: Array) -> Result<Self> {
        T::take_vec(&mut array).map_or_else(|| T::vec_from_array(&array), Ok)
    }
}

try_from_array! {
    /// The items move out without a copy if they are stored as `T` and nothing shares them.
    [T: FromArray] Vec<T>
}

impl<T: Exact, const N: usize> Exact for [T; N] {}

#[diagnostic::do_not_recommend]
impl<T: ToArray, const N: usize> ToArray for [T; N] {
    fn to_array(&self) -> Result<Array> {
        T::slice_to_array(self)
    }

    #[inline]
    fn lend(&self) -> Result<Lease<'_, Array>> {
        T::lend_slice(self)
    }

    fn slice_to_array(rows: &[Self]) -> Result<Array> {
        let flat = T::slice_to_array(rows.as_flattened())?;
        Array::from_shape(&joined(&[rows.len(), N], flat.cell_shape()), flat)
    }

    fn refs_to_array<'a>(rows: impl ExactSizeIterator<Item = &'a Self>) -> Result<Array>
    where
        Self: 'a,
    {
        let rows = crate::kernel::memory::collect(rows)?;
        let flat = T::refs_to_array((0..rows.len() * N).map(|at| &rows[at / N][at % N]))?;
        Array::from_shape(&joined(&[rows.len(), N], flat.cell_shape()), flat)
    }
}

impl<T: FromArray, const N: usize> FromArray for [T; N] {
    fn from_array(array: &Array) -> Result<Self> {
        let items = T::vec_from_array(array)?;
        items
            .try_into()
            .map_err(|_| error!(Length, "an array of shape {:?} does not have {N} major cells", array.shape()))
    }
}
try_from_array!([T: FromArray, const N: usize] [T; N]);

macro_rules! pointers {
    ($($pointer:ty $(: $bound:path)? { $($more:tt)* }),*) => {$(
        impl<T: Exact + ?Sized $(+ $bound)?> Exact for $pointer {}

        #[diagnostic::do_not_recommend]
        impl<T: ToArray + ?Sized $(+ $bound)?> ToArray for $pointer {
            #[inline]
            fn to_array(&self) -> Result<Array> {
                T::to_array(self)
            }

            #[inline]
            fn lend(&self) -> Result<Lease<'_, Array>> {
                T::lend(self)
            }

            #[inline]
            fn argument(&self) -> Result<Cow<'_, Array>> {
                T::argument(self)
            }

            fn blank() -> Array {
                T::blank()
            }

            $($more)*
        }
    )*};
}
pointers!(&mut T {}, Box<T> {}, std::rc::Rc<T> {}, std::sync::Arc<T> {}, Cow<'_, T>: ToOwned {}, &T {
    #[inline]
    fn into_lease<'a>(self) -> Result<Lease<'a, Array>>
    where
        Self: 'a,
    {
        T::lend(self)
    }
});

/// `end` is the last number plus `past`.
fn run_of(start: i64, end: i64, past: i128) -> Result<Array> {
    let len = (i128::from(end) + 1 - past - i128::from(start)).max(0);
    ensure!(len <= isize::MAX as i128, WsFull, "a range of {len} numbers is too large");
    if len == 0 { Ok(Array::default()) } else { counting(start, len as usize) }
}

macro_rules! ranges {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl ToArray for Range<$type> {
            fn to_array(&self) -> Result<Array> {
                run_of(checked_integer(self.start)?, checked_integer(self.end)?, 1)
            }
        }

        #[diagnostic::do_not_recommend]
        impl ToArray for RangeInclusive<$type> {
            fn to_array(&self) -> Result<Array> {
                run_of(checked_integer(*self.start())?, checked_integer(*self.end())?, self.is_empty().into())
            }
        }
    )*};
}
ranges!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

#[diagnostic::do_not_recommend]
impl ToArray for Range<char> {
    fn to_array(&self) -> Result<Array> {
        self.clone().collect::<String>().into_array()
    }
}

#[diagnostic::do_not_recommend]
impl ToArray for RangeInclusive<char> {
    fn to_array(&self) -> Result<Array> {
        self.clone().collect::<String>().into_array()
    }
}

macro_rules! from {
    ($([$($generics:tt)*] $source:ty $(where $range:ty)?;)*) => {$(
        impl<$($generics)*> From<$source> for Array $(where $range: ToArray)? {
            fn from(value: $source) -> Array {
                exactly(|| value.into_array())
            }
        }
    )*};
}
pub(super) use from;

from! {
    [] &str;
    [] String;
    [] &String;
    [T: Exact] Vec<T>;
    [T: Exact] &Vec<T>;
    [T: Exact] &[T];
    [T: Exact, const N: usize] [T; N];
    [T: Exact, const N: usize] &[T; N];
    [T: Exact] Range<T> where Range<T>;
    [T: Exact] RangeInclusive<T> where RangeInclusive<T>;
}
