//! What the runtime knows about one glyph.

use super::{Function, Repr};
use crate::scalar::{Binary, Unary};
use crate::{Array, Result};

pub type Monadic = fn(&Array) -> Result<Array>;
pub type Dyadic = fn(&Array, &Array) -> Result<Array>;
/// The axis comes first.
pub type DyadicWithAxis = fn(&Array, &Array, &Array) -> Result<Array>;

#[derive(Clone, Copy)]
pub struct Primitive {
    pub name: &'static str,
    pub glyph: char,
    pub monadic: Option<Monadic>,
    pub dyadic: Option<Dyadic>,
    pub unary: Option<Unary>,
    pub binary: Option<Binary>,
    pub monadic_axis: Option<Dyadic>,
    pub dyadic_axis: Option<DyadicWithAxis>,
    /// What reducing no items gives.
    pub identity: Option<f64>,
    pub inverse: Option<Monadic>,
    /// From `a` and `a f x`, gives `x`.
    pub solve_right: Option<Dyadic>,
    /// From `b` and `x f b`, gives `x`.
    pub solve_left: Option<Dyadic>,
}

macro_rules! setters {
    ($($field:ident: $type:ty),*) => {$(
        pub const fn $field(self, value: $type) -> Self {
            Primitive { $field: Some(value), ..self }
        }
    )*};
}

impl Primitive {
    pub const fn new(name: &'static str, glyph: char) -> Self {
        Primitive {
            name,
            glyph,
            monadic: None,
            dyadic: None,
            unary: None,
            binary: None,
            monadic_axis: None,
            dyadic_axis: None,
            identity: None,
            inverse: None,
            solve_right: None,
            solve_left: None,
        }
    }

    setters!(
        monadic: Monadic, dyadic: Dyadic, unary: Unary, binary: Binary, monadic_axis: Dyadic,
        dyadic_axis: DyadicWithAxis, identity: f64, inverse: Monadic, solve_right: Dyadic, solve_left: Dyadic
    );

    pub const fn function(&'static self) -> Function<'static> {
        Function(Repr::Primitive(self))
    }
}
