//! Numbers, booleans and characters, alone and in bulk.

use super::slices::copy_scalars;
use super::{Exact, FromArray, ToArray, exactly, integers};
use crate::array::{Element, Items, Kind, Num, Store};
use crate::error::{ensure, error};
use crate::kernel::bits::BitVec;
use crate::kernel::buffer::Lease;
use crate::kernel::memory;
use crate::kernel::number::Real;
use crate::{Array, Error, Result};

/// The simple scalar that a scalar or a vector of one item holds.
fn single(array: &Array, wanted: &str) -> Result<Array> {
    ensure!(array.rank() <= 1, Rank, "an array of shape {:?} is not one {wanted}", array.shape());
    ensure!(array.len() == 1, Length, "an array of shape {:?} is not one {wanted}", array.shape());
    Some(array.item(0)).filter(Array::is_simple_scalar).ok_or_else(|| misfit(array, wanted))
}

#[cold]
fn misfit(value: &Array, wanted: &str) -> Error {
    error!(Domain, "{} does not fit {wanted}", value.brief())
}

/// Each item of a vector. A matrix would lose its shape.
fn each_item<T: FromArray>(array: &Array, wanted: &str) -> Result<Vec<T>> {
    ensure!(
        array.rank() <= 1,
        Rank,
        "an array of shape {:?} is not a list of {wanted}; ravel it, or ask for rows",
        array.shape()
    );
    let mut values = memory::with_capacity(array.len())?;
    for item in array.items().iter() {
        ensure!(item.is_simple_scalar(), Domain, "{} does not fit {wanted}", item.brief());
        values.push(T::from_array(&item)?);
    }
    Ok(values)
}

/// Whether `T` holds every value of the stored type.
fn holds_all<T: Element>(array: &Array) -> bool {
    array.kind() <= T::KIND && (array.kind(), T::KIND) != (Kind::I64, Kind::F64)
}

/// As [`each_item`], in one pass where that is possible.
fn each_element<T: FromArray + Real + Element>(array: &Array, wanted: &str) -> Result<Vec<T>> {
    if !holds_all::<T>(array) || array.rank() != 1 {
        return each_item(array, wanted);
    }
    let mut values = memory::dirty(array.len())?;
    array.items().cast_to(&mut values);
    Ok(values)
}

/// The exact integer that a number is.
fn integer(scalar: &Array) -> Option<i128> {
    match scalar.as_number()? {
        Num::Int(value) => Some(value.into()),
        Num::Float(value) => (value.fract() == 0.0 && value.abs() < i128::MAX as f64).then_some(value as i128),
    }
}

/// The conversions of one scalar type. `$bulk` and `$out` override the slow defaults for many.
macro_rules! scalar {
    ($type:ty, |$value:ident| $to:expr, |$scalar:ident| $from:expr, { $($bulk:tt)* }, { $($out:tt)* }) => {
        impl ToArray for $type {
            #[inline]
            fn to_array(&self) -> Result<Array> {
                let $value = *self;
                $to
            }

            #[inline]
            fn rows_to_list(rows: &[Vec<Self>]) -> Result<Option<Array>> {
                crate::convert::list(&mut rows.iter().map(Vec::len), &|total| {
                    let mut values = memory::with_capacity(total)?;
                    rows.iter().for_each(|row| values.extend_from_slice(row));
                    values.into_array()
                })
            }

            fn refs_to_array<'a>(items: impl ExactSizeIterator<Item = &'a Self>) -> Result<Array> {
                memory::collect(items.copied())?.into_array()
            }

            $($bulk)*
        }

        impl FromArray for $type {
            #[inline]
            fn from_array(array: &Array) -> Result<Self> {
                let $scalar = &if array.is_simple_scalar() { array.clone() } else { single(array, stringify!($type))? };
                $from.ok_or_else(|| misfit($scalar, stringify!($type)))
            }

            $($out)*
        }

        try_from_array!([] $type);
    };
    ($type:ty, |$value:ident| $to:expr, |$scalar:ident| $from:expr, |$items:ident| $many:expr) => {
        scalar!($type, |$value| $to, |$scalar| $from, {
            fn slice_to_array($items: &[Self]) -> Result<Array> {
                $many
            }
        }, {
            fn vec_from_array(array: &Array) -> Result<Vec<Self>> {
                each_item(array, stringify!($type))
            }

            #[inline]
            fn copy_items(array: &Array, out: &mut [Self]) -> Result<()> {
                copy_scalars(array, out)
            }
        });
    };
}

/// `TryFrom` for a borrowed array, and for an owned one, which gets the documentation.
macro_rules! try_from_array {
    ($(#[$doc:meta])* [$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> TryFrom<&$crate::Array> for $type {
            type Error = $crate::Error;

            #[track_caller]
            fn try_from(array: &$crate::Array) -> $crate::Result<Self> {
                array.to()
            }
        }

        $(#[$doc])*
        impl<$($generics)*> TryFrom<$crate::Array> for $type {
            type Error = $crate::Error;

            #[track_caller]
            fn try_from(array: $crate::Array) -> $crate::Result<Self> {
                $crate::convert::at_caller(<Self as $crate::FromArray>::from_owned(array))
            }
        }
    };
}
pub(super) use try_from_array;

/// The types that arrays store: their slices are lent, and their `Vec`s move.
macro_rules! stored {
    ($($type:ty, |$value:ident| $to:expr, |$scalar:ident| $from:expr;)*) => {$(
        scalar!($type, |$value| Ok($to), |$scalar| $from, {
            fn slice_to_array(items: &[Self]) -> Result<Array> {
                Ok(Array::vector(Store::copy_of(Self::view(items))?))
            }

            fn vec_into_array(items: Vec<Self>) -> Result<Array> {
                Ok(Array::vector(items))
            }

            #[inline]
            fn lend_slice(items: &[Self]) -> Result<Lease<'_, Array>> {
                Ok(Array::lend(items))
            }
        }, {
            fn vec_from_array(array: &Array) -> Result<Vec<Self>> {
                each_element(array, stringify!($type))
            }

            #[inline]
            fn copy_items(array: &Array, out: &mut [Self]) -> Result<()> {
                if !holds_all::<Self>(array) || array.len() != out.len() {
                    return copy_scalars(array, out);
                }
                array.items().cast_to(out);
                Ok(())
            }

            fn take_vec(array: &mut Array) -> Option<Vec<Self>> {
                Some(array).filter(|array| array.rank() == 1)?.take_vec()
            }
        });
    )*};
}

fn exact_float(scalar: &Array) -> Option<f64> {
    match scalar.as_number()? {
        Num::Int(value) => (value as f64 as i128 == i128::from(value)).then_some(value as f64),
        Num::Float(value) => Some(value),
    }
}

stored! {
    i8, |value| Array::int(value.into()), |scalar| integer(scalar).and_then(|value| value.try_into().ok());
    i16, |value| Array::int(value.into()), |scalar| integer(scalar).and_then(|value| value.try_into().ok());
    i32, |value| Array::int(value.into()), |scalar| integer(scalar).and_then(|value| value.try_into().ok());
    i64, |value| Array::int(value), |scalar| integer(scalar).and_then(|value| value.try_into().ok());
    f64, |value| Array::float(value), |scalar| exact_float(scalar);
}

/// Unsigned types that the next stored type holds.
macro_rules! widened {
    ($($type:ty => $stored:ty),*) => {$(
        scalar!($type, |value| Ok(Array::int(value.into())), |scalar| integer(scalar).and_then(|value| value.try_into().ok()),
            |items| Ok(Array::vector(memory::collect(items.iter().map(|&item| <$stored>::from(item)))?)));
    )*};
}
widened!(u8 => i16, u16 => i32, u32 => i64);

pub(super) fn checked_integer<T: TryInto<i64> + std::fmt::Display + Copy>(value: T) -> Result<i64> {
    value.try_into().map_err(|_| error!(Domain, "{value} is past the integers that APL holds exactly"))
}

macro_rules! checked {
    ($($type:ty),*) => {$(
        scalar!($type, |value| checked_integer(value).map(Array::int), |scalar| integer(scalar).and_then(|value| value.try_into().ok()),
            |items| integers(items.iter().map(|&item| checked_integer(item))));
    )*};
}
checked!(isize, u64, usize, i128, u128);

fn nearest_f32(scalar: &Array) -> Option<f32> {
    match scalar.as_number()? {
        Num::Int(value) => (value as f32 as i128 == i128::from(value)).then_some(value as f32),
        Num::Float(value) => {
            Some(value as f32).filter(|near| near.is_finite() == value.is_finite() && (*near == 0.0) == (value == 0.0))
        }
    }
}

scalar!(f32, |value| Ok(Array::float(value.into())), |scalar| nearest_f32(scalar), |items| Ok(Array::vector(
    memory::collect(items.iter().map(|&item| f64::from(item)))?
)));

scalar!(
    bool,
    |value| Ok(Array::int(value.into())),
    |scalar| integer(scalar).filter(|bit| matches!(bit, 0 | 1)).map(|bit| bit == 1),
    |items| {
        let mut words = memory::dirty(items.len().div_ceil(64))?;
        crate::kernel::cast::pack::<i8>(bytemuck::cast_slice(items), &mut words);
        Ok(Array::vector(BitVec::from_words(words, items.len())))
    }
);

scalar!(
    char,
    |value| Ok(Array::character(value)),
    |scalar| scalar.as_char(),
    {
        fn blank() -> Array {
            Array::character(' ')
        }

        fn slice_to_array(items: &[char]) -> Result<Array> {
            Ok(Array::vector(match items.iter().all(|&item| u32::from(item) < 256) {
                true => Store::from(memory::collect(items.iter().map(|&item| item as u8))?),
                false => Store::copy_of(Items::Chars(bytemuck::cast_slice(items)))?,
            }))
        }
    },
    {
        fn vec_from_array(array: &Array) -> Result<Vec<char>> {
            each_item(array, "char")
        }

        #[inline]
        fn copy_items(array: &Array, out: &mut [char]) -> Result<()> {
            copy_scalars(array, out)
        }
    }
);

macro_rules! exact {
    ($($type:ty),*) => {$(
        impl Exact for $type {}

        impl From<$type> for Array {
            #[inline]
            fn from(value: $type) -> Array {
                value.to_array().unwrap_or_else(|error| exactly(|| Err(error)))
            }
        }
    )*};
}
exact!(i8, i16, i32, i64, isize, u8, u16, u32, f32, f64, bool, char);

/// `TryFrom` for the integer types that reach past `i64`.
macro_rules! fallible {
    ($($type:ty),*) => {$(
        fallible!(@ $type, Vec<$type>, &[$type]);
    )*};
    (@ $($source:ty),*) => {$(
        impl TryFrom<$source> for Array {
            type Error = Error;

            fn try_from(value: $source) -> Result<Array> {
                value.into_array()
            }
        }
    )*};
}
fallible!(u64, usize, i128, u128);

#[cfg(feature = "num-complex")]
mod complex {
    use super::*;
    use num_complex::{Complex32, Complex64};

    fn parts(scalar: &Array) -> Option<Complex64> {
        scalar.as_complex().filter(|_| scalar.as_number().is_none() || exact_float(scalar).is_some())
    }

    fn widen(z: Complex32) -> Complex64 {
        Complex64::new(z.re.into(), z.im.into())
    }

    fn narrow(z: Complex64) -> Option<Complex32> {
        Some(Complex32::new(nearest_f32(&Array::float(z.re))?, nearest_f32(&Array::float(z.im))?))
    }

    scalar!(Complex64, |value| Ok(Array::complex(value)), |scalar| parts(scalar), |items| Ok(Array::vector(
        Store::copy_of(Items::Complex(items))?
    )));
    scalar!(Complex32, |value| Ok(Array::complex(widen(value))), |scalar| parts(scalar).and_then(narrow), |items| Ok(
        Array::vector(memory::collect(items.iter().map(|&item| widen(item)))?)
    ));
    exact!(Complex32, Complex64);
}
