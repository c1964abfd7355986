//! Arrow's columns. Signed integers and `f64` share their buffers in both directions.

use super::{FromArray, ToArray};
use crate::array::{Element, Items, Kind, by_kind};
use crate::error::{ensure, error};
use crate::kernel::bits::BitVec;
use crate::kernel::buffer::Foreign;
use crate::{Array, Error, Result};
use arrow_array::cast::AsArray;
use arrow_array::types::{self, ArrowPrimitiveType};
use arrow_array::{ArrayRef, BooleanArray, GenericStringArray, OffsetSizeTrait, PrimitiveArray, StringViewArray};
use arrow_buffer::{ArrowNativeType, BooleanBuffer, Buffer, ScalarBuffer};
use arrow_schema::DataType;
use std::sync::Arc;

impl Foreign for Buffer {
    fn bytes(&self) -> &[u8] {
        self
    }
}

fn shared<T: Element + ArrowNativeType>(values: &ScalarBuffer<T>) -> Array {
    Array::foreign(T::KIND, Arc::new(values.inner().clone()))
}

fn from_column(column: &dyn arrow_array::Array) -> Result<Array> {
    let nulls = column.logical_nulls().filter(|nulls| nulls.null_count() > 0);
    if let Some(row) = nulls.and_then(|nulls| nulls.iter().position(|valid| !valid)) {
        return Err(error!(
            Domain,
            "the column has a null at row {row}, and APL has none; fill or filter the nulls first, or pass `Array::try_from_iter(&column)?` for Options"
        ));
    }
    macro_rules! values {
        ($type:ident) => {
            column.as_primitive::<types::$type>().values()
        };
    }
    let strings = |strings: &mut dyn Iterator<Item = Option<&str>>| strings.flatten().collect::<Vec<&str>>().to_array();
    match column.data_type() {
        DataType::Int8 => Ok(shared(values!(Int8Type))),
        DataType::Int16 => Ok(shared(values!(Int16Type))),
        DataType::Int32 => Ok(shared(values!(Int32Type))),
        DataType::Int64 => Ok(shared(values!(Int64Type))),
        DataType::Float64 => Ok(shared(values!(Float64Type))),
        DataType::UInt8 => values!(UInt8Type)[..].to_array(),
        DataType::UInt16 => values!(UInt16Type)[..].to_array(),
        DataType::UInt32 => values!(UInt32Type)[..].to_array(),
        DataType::UInt64 => values!(UInt64Type)[..].to_array(),
        DataType::Float32 => values!(Float32Type)[..].to_array(),
        DataType::Boolean => {
            let words = column.as_boolean().values().bit_chunks().iter_padded().collect();
            Ok(Array::vector(BitVec::from_words(words, column.len())))
        }
        DataType::Utf8 => strings(&mut column.as_string::<i32>().iter()),
        DataType::LargeUtf8 => strings(&mut column.as_string::<i64>().iter()),
        DataType::Utf8View => strings(&mut column.as_string_view().iter()),
        other => Err(error!(Domain, "a column of {other} has no APL form; cast it to numbers, booleans or strings")),
    }
}

macro_rules! columns {
    ($([$($generics:tt)*] $column:ty, |$value:ident| $dynamic:expr;)*) => {$(
        /// A vector. A null is a DOMAIN ERROR that names its row.
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> ToArray for $column {
            fn to_array(&self) -> Result<Array> {
                let $value = self;
                from_column($dynamic)
            }
        }

        impl<$($generics)*> TryFrom<&$column> for Array {
            type Error = Error;

            fn try_from(column: &$column) -> Result<Array> {
                column.to_array()
            }
        }
    )*};
}

columns! {
    [] dyn arrow_array::Array + '_, |column| column;
    [T: ArrowPrimitiveType] PrimitiveArray<T>, |column| column;
    [] BooleanArray, |column| column;
    [Offset: OffsetSizeTrait] GenericStringArray<Offset>, |column| column;
    [] StringViewArray, |column| column;
}

impl TryFrom<&ArrayRef> for Array {
    type Error = Error;

    fn try_from(column: &ArrayRef) -> Result<Array> {
        column.to_array()
    }
}

/// Keeps a vector's items alive for a column.
struct Owner(Array);

impl AsRef<[u8]> for Owner {
    fn as_ref(&self) -> &[u8] {
        self.0.items().bytes().unwrap_or_default()
    }
}

/// Every value must fit the column's type.
impl<T: ArrowPrimitiveType<Native: FromArray>> FromArray for PrimitiveArray<T> {
    fn from_array(array: &Array) -> Result<Self> {
        let stored = by_kind!(array.kind(), reals(Stored) => Some(std::any::TypeId::of::<Stored>()), _ => None);
        if array.rank() != 1 || array.is_empty() || stored != Some(std::any::TypeId::of::<T::Native>()) {
            return Ok(PrimitiveArray::new(<Vec<T::Native>>::from_array(array)?.into(), None));
        }
        Ok(PrimitiveArray::new(Buffer::from(bytes::Bytes::from_owner(Owner(array.clone()))).into(), None))
    }
}

impl FromArray for BooleanArray {
    fn from_array(array: &Array) -> Result<Self> {
        let (Items::Bits(bits), 1) = (array.items(), array.rank()) else {
            return Ok(<Vec<bool>>::from_array(array)?.into());
        };
        let words: Vec<u64> = bits.words().map(u64::to_le).collect();
        Ok(BooleanBuffer::new(Buffer::from_vec(words), 0, bits.len()).into())
    }
}

impl<Offset: OffsetSizeTrait> FromArray for GenericStringArray<Offset> {
    fn from_array(array: &Array) -> Result<Self> {
        let strings = Vec::<String>::from_array(array)?;
        let bytes: usize = strings.iter().map(String::len).sum();
        ensure!(Offset::from_usize(bytes).is_some(), Limit, "{bytes} bytes of text do not fit this type of column");
        Ok(strings.into())
    }
}

/// Booleans, `Int64`, `Float64` or strings, by how the vector is stored. That can vary with its values, so
/// where a schema fixes the type, convert to that type of column.
impl FromArray for ArrayRef {
    fn from_array(array: &Array) -> Result<Self> {
        Ok(match array.items().kind() {
            Kind::Bits => Arc::new(BooleanArray::from_array(array)?),
            kind if kind.is_integer() => Arc::new(arrow_array::Int64Array::from_array(array)?),
            kind if kind.is_number() => Arc::new(arrow_array::Float64Array::from_array(array)?),
            _ => Arc::new(arrow_array::StringArray::from_array(array)?),
        })
    }
}

super::scalars::try_from_array!([T: ArrowPrimitiveType<Native: FromArray>] PrimitiveArray<T>);
super::scalars::try_from_array!([] BooleanArray);
super::scalars::try_from_array!([Offset: OffsetSizeTrait] GenericStringArray<Offset>);
super::scalars::try_from_array!([] ArrayRef);
