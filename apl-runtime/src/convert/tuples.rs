//! Tuples, as vectors whose items may differ in type.

use super::collections::from;
use super::scalars::try_from_array;
use super::{Exact, FromArray, ToArray, exactly, major_cell};
use crate::error::ensure;
use crate::{Array, Result};

macro_rules! tuples {
    ($($len:literal: $($type:ident $field:tt)+;)*) => {$(
        impl<$($type: Exact),+> Exact for ($($type,)+) {}

        #[diagnostic::do_not_recommend]
        impl<$($type: ToArray),+> ToArray for ($($type,)+) {
            fn to_array(&self) -> Result<Array> {
                Ok(Array::vector(vec![$(self.$field.to_array()?),+]))
            }

            fn into_array(self) -> Result<Array> {
                Ok(Array::vector(vec![$(self.$field.into_array()?),+]))
            }

            fn blank() -> Array {
                Array::vector(vec![$($type::blank()),+])
            }
        }

        impl<$($type: FromArray),+> FromArray for ($($type,)+) {
            fn from_array(array: &Array) -> Result<Self> {
                ensure!(array.tally() == $len, Length, "an array of shape {:?} does not fit a tuple of {}", array.shape(), $len);
                Ok(($($type::from_array(&major_cell(array, $field)?)?,)+))
            }
        }

        from!([$($type: Exact),+] ($($type,)+););
        try_from_array!([$($type: FromArray),+] ($($type,)+));
    )*};
}

tuples! {
    1: A 0;
    2: A 0 B 1;
    3: A 0 B 1 C 2;
    4: A 0 B 1 C 2 D 3;
    5: A 0 B 1 C 2 D 3 E 4;
    6: A 0 B 1 C 2 D 3 E 4 F 5;
    7: A 0 B 1 C 2 D 3 E 4 F 5 G 6;
    8: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7;
    9: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8;
    10: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9;
    11: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10;
    12: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11;
}
