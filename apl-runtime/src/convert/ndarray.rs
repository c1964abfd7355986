//! ndarray's arrays, in any layout.

use super::scalars::try_from_array;
use super::{Exact, FromArray, ToArray, exactly};
use crate::error::error;
use crate::{Array, Result};
use ndarray::{ArrayBase, Data, Dimension, IxDyn};

/// The shape stays, and the items are taken in logical order. An owned array in standard layout moves in.
#[diagnostic::do_not_recommend]
impl<T: ToArray + Clone, S: Data<Elem = T>, D: Dimension> ToArray for ArrayBase<S, D> {
    fn to_array(&self) -> Result<Array> {
        match self.as_slice() {
            Some(items) => shaped(self.shape(), T::slice_to_array(items)?),
            None => shaped(self.shape(), T::vec_into_array(crate::kernel::memory::collect(self.iter().cloned())?)?),
        }
    }

    fn into_array(self) -> Result<Array> {
        let owned = match self.try_into_owned_nocopy() {
            Ok(owned) if owned.is_standard_layout() => owned,
            Ok(owned) => return owned.to_array(),
            Err(shared) => return shared.to_array(),
        };
        let shape = owned.shape().to_vec();
        let len = owned.len();
        let (mut items, start) = owned.into_raw_vec_and_offset();
        items.drain(..start.unwrap_or(0));
        items.truncate(len);
        shaped(&shape, T::vec_into_array(items)?)
    }

    fn lend(&self) -> Result<crate::kernel::buffer::Lease<'_, Array>> {
        match self.as_slice().filter(|_| self.ndim() == 1) {
            Some(items) => T::lend_slice(items),
            None => self.to_array().map(crate::kernel::buffer::Lease::owning),
        }
    }
}

/// Items that are fixed arrays bring axes of their own.
fn shaped(shape: &[usize], items: Array) -> Result<Array> {
    Array::from_shape(&crate::array::joined(shape, items.cell_shape()), items)
}

/// Panics past APL's limit of 15 axes, where [`Array::try_new`] gives an error.
impl<T: Exact + Clone, S: Data<Elem = T>, D: Dimension> From<ArrayBase<S, D>> for Array {
    fn from(array: ArrayBase<S, D>) -> Array {
        exactly(|| array.into_array())
    }
}

impl<T: Exact + Clone, S: Data<Elem = T>, D: Dimension> From<&ArrayBase<S, D>> for Array {
    fn from(array: &ArrayBase<S, D>) -> Array {
        exactly(|| array.to_array())
    }
}

impl<T: FromArray, D: Dimension> FromArray for ndarray::Array<T, D> {
    fn from_array(array: &Array) -> Result<Self> {
        Self::from_owned(array.shared()?)
    }

    fn from_owned(array: Array) -> Result<Self> {
        let shape = array.shape().to_vec();
        let items = Vec::<T>::from_owned(Array::from_shape(&[array.len()], array)?)?;
        let converted =
            ndarray::Array::from_shape_vec(IxDyn(&shape), items).and_then(ndarray::Array::into_dimensionality);
        converted
            .map_err(|_| error!(Rank, "an array of shape {shape:?} does not have {} axes", D::NDIM.unwrap_or_default()))
    }
}

try_from_array! {
    /// The items move out without a copy if they are stored as `T` and nothing shares them.
    [T: FromArray, D: Dimension] ndarray::Array<T, D>
}
