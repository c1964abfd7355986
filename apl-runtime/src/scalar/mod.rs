//! The scalar functions: what each does to one number, and how it pervades arrays.

mod alike;
pub(crate) mod complex;
mod flat;
mod lane;
mod method;
pub(crate) mod number;
mod pervade;
pub(crate) mod reduce;
mod run;
pub(crate) mod scan;
mod short;
mod special;
mod spread;

pub use flat::Given;
pub(crate) use flat::Neighbours;
pub(crate) use lane::{Lane, as_slice, element, slots};
pub(crate) use method::{EXACT, Method, Task};
pub(crate) use pervade::{conform, conformed_item, conformed_position, lift_dyadic, lift_monadic};
pub(crate) use special::factorial_inverse;
pub(crate) use spread::{SharedAxis, Spread};

use crate::array::{Array, Kind, Num};
use crate::context::settings::Settings;
use crate::error::{Result, error};
use crate::kernel::{arithmetic, compare::Table, number::Real};
use complex::Value;

macro_rules! unary {
    ($($variant:ident $glyph:literal $method:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Unary { $($variant),* }

        impl Unary {
            fn glyph(self) -> char {
                match self { $(Unary::$variant => $glyph),* }
            }

            /// `None` if the result is an error or complex.
            #[inline(always)]
            pub fn on_number(self, right: Num, settings: &Settings) -> Option<Num> {
                match self { $(Unary::$variant => right.$method(settings)),* }
            }
        }
    };
}

unary! {
    Conjugate '+' conjugate,
    Negate '-' negate,
    Direction '×' direction,
    Reciprocal '÷' reciprocal,
    Exponential '*' exponential,
    NaturalLogarithm '⍟' natural_logarithm,
    Magnitude '|' magnitude,
    Ceiling '⌈' ceiling,
    Floor '⌊' floor,
    PiTimes '○' pi_times,
    Factorial '!' factorial,
    Not '~' not,
}

macro_rules! binary {
    ($($variant:ident $glyph:literal $method:ident $table:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Binary { $($variant),* }

        impl Binary {
            /// In the order of their numbers.
            const ALL: &[Binary] = &[$(Binary::$variant),*];

            fn glyph(self) -> char {
                match self { $(Binary::$variant => $glyph),* }
            }

            /// `None` if the result is an error or complex.
            #[inline(always)]
            pub fn on_numbers(self, left: Num, right: Num, settings: &Settings) -> Option<Num> {
                match self { $(Binary::$variant => left.$method(right, settings)),* }
            }

            /// What it does to booleans, if it always gives one.
            #[inline]
            pub fn table(self) -> Option<Table> {
                match self { $(Binary::$variant => $table),* }.map(Table)
            }
        }
    };
}

binary! {
    Add '+' add None,
    Subtract '-' subtract None,
    Multiply '×' multiply Some(0b1000),
    Divide '÷' divide None,
    Power '*' power Some(0b1101),
    Logarithm '⍟' logarithm None,
    Residue '|' residue Some(0b0010),
    Maximum '⌈' maximum Some(0b1110),
    Minimum '⌊' minimum Some(0b1000),
    Circular '○' circular None,
    Binomial '!' binomial Some(0b1011),
    And '∧' and Some(0b1000),
    Or '∨' or Some(0b1110),
    Nand '⍲' nand Some(0b0111),
    Nor '⍱' nor Some(0b0001),
    Less '<' less Some(0b0010),
    LessOrEqual '≤' less_or_equal Some(0b1011),
    Equal '=' equal Some(0b1001),
    GreaterOrEqual '≥' greater_or_equal Some(0b1101),
    Greater '>' greater Some(0b0100),
    NotEqual '≠' not_equal Some(0b0110),
}

/// A comparison as `=` or `<`, perhaps with its arguments swapped or its result negated.
#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    pub equality: bool,
    pub swapped: bool,
    pub negated: bool,
}

impl Unary {
    fn on_scalar(self, right: &Array, settings: &Settings) -> Result<Array> {
        if let Some(result) = right.as_number().and_then(|right| self.on_number(right, settings)) {
            return Ok(Array::number(result));
        }
        if self == Unary::Conjugate && right.as_char().is_some() {
            return Ok(right.clone());
        }
        let result = right.as_complex().and_then(|right| complex::unary(self, right, settings)).map(Value::into_array);
        let fault = match self {
            Unary::Not => "needs 0 or 1",
            _ if right.as_char().is_some() => "needs a number",
            _ => "has no finite value",
        };
        result.ok_or_else(|| error!(Domain, "{}{} {fault}", self.glyph(), right.brief()))
    }
}

impl Binary {
    #[inline]
    pub(crate) fn comparison(self) -> Option<Comparison> {
        let (equality, swapped, negated) = match self {
            Binary::Equal => (true, false, false),
            Binary::NotEqual => (true, false, true),
            Binary::Less => (false, false, false),
            Binary::GreaterOrEqual => (false, false, true),
            Binary::Greater => (false, true, false),
            Binary::LessOrEqual => (false, true, true),
            _ => return None,
        };
        Some(Comparison { equality, swapped, negated })
    }

    /// Whether a reduction may take its items in any order and grouping. Float sums then differ by rounding.
    #[inline]
    pub fn regroups(self) -> bool {
        matches!(self, Binary::Add | Binary::Maximum | Binary::Minimum | Binary::And | Binary::Or)
    }

    /// Whether a regrouped result of this kind stands. Divisors and multiples regroup only while they are exact.
    #[inline]
    pub fn regroups_into(self, kind: Kind) -> bool {
        kind.is_integer() || !matches!(self, Binary::And | Binary::Or)
    }

    #[inline(always)]
    fn keeps_type(self) -> bool {
        matches!(self, Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Maximum | Binary::Minimum)
    }

    /// The kernel of a function that keeps the type of its arguments, unless it overflows.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn kernel<T: Real>(self) -> Option<arithmetic::Kernel<T>> {
        Some(match self {
            Binary::Add => arithmetic::add,
            Binary::Subtract => arithmetic::subtract,
            Binary::Multiply => arithmetic::multiply,
            Binary::Maximum => arithmetic::maximum,
            Binary::Minimum => arithmetic::minimum,
            _ => return None,
        })
    }

    /// Whether its scan has a kernel.
    #[inline]
    pub fn scans(self) -> bool {
        self.fold().is_some()
    }

    /// On two simple scalars.
    pub fn on_scalars(self, left: &Array, right: &Array, settings: &Settings) -> Result<Array> {
        if let (Some(left), Some(right)) = (left.as_number(), right.as_number())
            && let Some(result) = self.on_numbers(left, right, settings)
        {
            return Ok(Array::number(result));
        }
        let result = match (left.as_complex(), right.as_complex(), self) {
            (Some(left), Some(right), _) => complex::binary(self, left, right, settings).map(Value::into_array),
            (_, _, Binary::Equal) => Some(Array::from(left.as_char() == right.as_char())),
            (_, _, Binary::NotEqual) => Some(Array::from(left.as_char() != right.as_char())),
            _ => return Err(error!(Domain, "{}{}{} needs numbers", left.brief(), self.glyph(), right.brief())),
        };
        let fault = match self.glyph() {
            '⍲' | '⍱' => "needs 0s and 1s",
            '<' | '≤' | '≥' | '>' | '⌈' | '⌊' => "needs real numbers",
            _ => "has no finite value",
        };
        result.ok_or_else(|| error!(Domain, "{}{}{} {fault}", left.brief(), self.glyph(), right.brief()))
    }
}
