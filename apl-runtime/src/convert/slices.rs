//! Reads an array's items with no new `Vec`.

use super::{FromArray, at_caller};
use crate::array::Element;
use crate::error::ensure;
use crate::{Array, Result};

/// A type in which arrays keep their numbers.
#[diagnostic::on_unimplemented(
    message = "arrays do not store their items as `{Self}`",
    note = "they store `i8`, `i16`, `i32`, `i64` and `f64`; `copy_into` converts to any type"
)]
pub trait Stored: Sized {
    fn stored_in(array: &Array) -> Option<&[Self]>;
}

macro_rules! stored {
    ($($type:ty),*) => {$(
        impl Stored for $type {
            fn stored_in(array: &Array) -> Option<&[Self]> {
                if array.is_empty() { Some(&[]) } else { Element::slice_of(array.items()) }
            }
        }
    )*};
}
stored!(i8, i16, i32, i64, f64);

pub fn ensure_fit(items: usize, room: usize) -> Result<()> {
    ensure!(items == room, Length, "{items} items do not fill a slice of {room}");
    Ok(())
}

/// Each item is converted twice, as a misfit must be found before anything is written.
pub fn copy_scalars<T: FromArray>(array: &Array, out: &mut [T]) -> Result<()> {
    ensure_fit(array.len(), out.len())?;
    for item in array {
        ensure!(item.is_simple_scalar(), Domain, "{} is not one number or character", item.brief());
        T::from_array(&item)?;
    }
    for (slot, item) in out.iter_mut().zip(array) {
        *slot = T::from_array(&item)?;
    }
    Ok(())
}

impl Array {
    /// The items, row by row, if they are stored as `T`. Whole numbers may be stored as any type that holds them,
    /// so be ready for `None`, and fall back on [`copy_into`](Self::copy_into).
    ///
    /// ```
    /// let halves = apl_runtime::Array::from([[0.5, 1.5], [2.5, 3.5]]);
    /// assert_eq!(halves.as_slice::<f64>(), Some(&[0.5, 1.5, 2.5, 3.5][..]));
    /// assert_eq!(halves.as_slice::<i32>(), None);
    /// ```
    pub fn as_slice<T: Stored>(&self) -> Option<&[T]> {
        T::stored_in(self)
    }

    /// Converts into a slice of just the right length. A slice of numbers or characters takes all the items, row by
    /// row, and any other the major cells. An error leaves the slice as it was.
    ///
    /// ```
    /// let mut buffer = [0.0f32; 4];
    /// apl_runtime::Array::from([[1, 2], [3, 4]]).copy_into(&mut buffer)?;
    /// assert_eq!(buffer, [1.0, 2.0, 3.0, 4.0]);
    /// # Ok::<(), apl_runtime::Error>(())
    /// ```
    #[track_caller]
    pub fn copy_into<T: FromArray>(&self, out: &mut [T]) -> Result<()> {
        at_caller(T::copy_items(self, out))
    }
}
