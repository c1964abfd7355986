//! Rust's operators on arrays.

use crate::primitives::{self, matching::same_arrays};
use crate::{Array, Result};
use std::ops;

/// Whether the shapes and all items are the same. Unlike `≡`, it has no tolerance.
impl PartialEq for Array {
    fn eq(&self, other: &Array) -> bool {
        same_arrays(self, other, 0.0)
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $doc:literal |$left:ident, $right:ident| $body:expr;)*) => {$(
        #[doc = $doc]
        impl<Right: crate::ToArray> ops::$trait<Right> for &Array {
            type Output = Result<Array>;

            fn $method(self, right: Right) -> Result<Array> {
                let ($left, $right) = (self, &*right.lend()?);
                $body
            }
        }

        #[doc = $doc]
        impl<Right: crate::ToArray> ops::$trait<Right> for Array {
            type Output = Result<Array>;

            fn $method(self, right: Right) -> Result<Array> {
                ops::$trait::$method(&self, right)
            }
        }

        operators!(@number $trait $method $doc i32 f64);
    )*};
    (@number $trait:ident $method:ident $doc:literal $($number:ty)*) => {$(
        #[doc = $doc]
        impl ops::$trait<&Array> for $number {
            type Output = Result<Array>;

            fn $method(self, right: &Array) -> Result<Array> {
                ops::$trait::$method(&Array::from(self), right)
            }
        }
    )*};
}

operators! {
    Add add "APL's `+`. It can fail, so it gives a `Result`." |a, b| primitives::add(a, b);
    Sub sub "APL's `-`." |a, b| primitives::subtract(a, b);
    Mul mul "APL's `×`." |a, b| primitives::multiply(a, b);
    Div div "APL's `÷`." |a, b| primitives::divide(a, b);
    Rem rem "APL's `|` with its arguments swapped, so the result has the sign of the divisor." |a, b| primitives::residue(b, a);
}

/// APL's monadic `-`.
impl ops::Neg for &Array {
    type Output = Result<Array>;

    fn neg(self) -> Result<Array> {
        primitives::negate(self)
    }
}

/// APL's monadic `-`.
impl ops::Neg for Array {
    type Output = Result<Array>;

    fn neg(self) -> Result<Array> {
        -&self
    }
}
