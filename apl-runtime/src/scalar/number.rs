//! The scalar functions on real numbers. This is their definition: every faster path agrees with it.
//!
//! `None` stands for a result that is complex or an error. Scalar code inlines these methods.

use super::special;
use crate::Settings;
use crate::array::{Num, whole};
use crate::kernel::elementary;
use crate::kernel::number::{Real, near, remainder, tolerant_floor, tolerant_remainder};
use std::f64::consts::PI;

use Num::{Float, Int};

#[inline(always)]
fn finite(value: f64) -> Option<Num> {
    value.is_finite().then_some(Float(value))
}

#[inline(always)]
fn truth(bit: bool) -> Option<Num> {
    Some(Int(bit as i64))
}

/// A float with no fraction, as an integer if it fits.
#[inline]
pub(super) fn integral(value: f64) -> Option<Num> {
    if value.abs() < i64::MAX as f64 { Some(Int(value as i64)) } else { finite(value) }
}

macro_rules! exact_or_float {
    ($left:ident, $right:ident, $checked:ident, $operator:tt) => {
        match ($left, $right) {
            (Int(a), Int(b)) if let Some(exact) = a.$checked(b) => Some(Int(exact)),
            (a, b) => finite(a.float() $operator b.float()),
        }
    };
}

#[allow(missing_docs, clippy::should_implement_trait)]
impl Num {
    #[inline(always)]
    pub fn float(self) -> f64 {
        match self {
            Int(value) => value as f64,
            Float(value) => value,
        }
    }

    #[inline(always)]
    pub fn boolean(self) -> Option<bool> {
        match whole(self)? {
            bit @ (0 | 1) => Some(bit == 1),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn conjugate(self, _: &Settings) -> Option<Num> {
        Some(self)
    }

    #[inline(always)]
    pub fn negate(self, settings: &Settings) -> Option<Num> {
        Int(0).subtract(self, settings)
    }

    #[inline(always)]
    pub fn direction(self, _: &Settings) -> Option<Num> {
        match self {
            Int(value) => Some(Int(value.signum())),
            Float(value) => value.partial_cmp(&0.0).map(|order| Int(order as i64)),
        }
    }

    #[inline(always)]
    pub fn reciprocal(self, settings: &Settings) -> Option<Num> {
        Int(1).divide(self, settings)
    }

    #[inline]
    pub fn exponential(self, _: &Settings) -> Option<Num> {
        finite(elementary::exp(self.float()))
    }

    #[inline]
    pub fn natural_logarithm(self, _: &Settings) -> Option<Num> {
        finite(elementary::ln(self.float()))
    }

    #[inline(always)]
    pub fn magnitude(self, _: &Settings) -> Option<Num> {
        match self {
            Int(value) if let Some(exact) = value.checked_abs() => Some(Int(exact)),
            _ => finite(self.float().abs()),
        }
    }

    #[inline(always)]
    pub fn ceiling(self, settings: &Settings) -> Option<Num> {
        if let Float(value) = self { integral(-tolerant_floor(-value, settings.tolerance())) } else { Some(self) }
    }

    #[inline(always)]
    pub fn floor(self, settings: &Settings) -> Option<Num> {
        if let Float(value) = self { integral(tolerant_floor(value, settings.tolerance())) } else { Some(self) }
    }

    #[inline(always)]
    pub fn pi_times(self, _: &Settings) -> Option<Num> {
        finite(PI * self.float())
    }

    pub fn factorial(self, _: &Settings) -> Option<Num> {
        match whole(self) {
            Some(..0) => None,
            Some(n @ 0..=20) => Some(Int((1..=n).product())),
            _ => finite(libm::tgamma(self.float() + 1.0)),
        }
    }

    #[inline(always)]
    pub fn not(self, _: &Settings) -> Option<Num> {
        truth(!self.boolean()?)
    }

    #[inline(always)]
    pub fn add(self, other: Num, _: &Settings) -> Option<Num> {
        exact_or_float!(self, other, checked_add, +)
    }

    #[inline(always)]
    pub fn subtract(self, other: Num, _: &Settings) -> Option<Num> {
        exact_or_float!(self, other, checked_sub, -)
    }

    #[inline(always)]
    pub fn multiply(self, other: Num, _: &Settings) -> Option<Num> {
        exact_or_float!(self, other, checked_mul, *)
    }

    #[inline(always)]
    pub fn divide(self, other: Num, settings: &Settings) -> Option<Num> {
        match (self, other) {
            (Int(a), Int(b)) if a.checked_rem(b) == Some(0) => Some(Int(a / b)),
            (a, b) if b.float() != 0.0 => finite(a.float() / b.float()),
            _ if settings.zero_on_division_by_zero() => Some(Int(0)),
            (a, _) => (a.float() == 0.0).then_some(Int(1)),
        }
    }

    /// `⌊self÷other`, which for integers of moderate size needs no float.
    #[inline(always)]
    pub fn floor_divide(self, other: Num, settings: &Settings) -> Option<Num> {
        match (self, other) {
            // Below this size no tolerance that `⎕CT` allows can move the floor.
            (Int(a @ 0..0x8000_0000), Int(b @ 1..0x8000_0000)) => Some(Int((a as u32 / b as u32).into())),
            _ => self.divide(other, settings)?.floor(settings),
        }
    }

    #[inline(always)]
    pub fn power(self, other: Num, settings: &Settings) -> Option<Num> {
        match (self, other) {
            (_, Int(2)) => self.multiply(self, settings),
            (Int(_), Int(_)) => self.any_power(other),
            _ => match (self.float(), other.float()) {
                (base, 0.5) => finite(base.sqrt()),
                (base, -1.0) => finite(1.0 / base),
                (_, 0.0) => Some(Float(1.0)),
                (base, 1.0) => finite(base),
                (base, 2.0) => finite(base * base),
                (base, 3.0) => finite(base * base * base),
                (base, 4.0) => finite((base * base) * (base * base)),
                _ => self.any_power(other),
            },
        }
    }

    fn any_power(self, other: Num) -> Option<Num> {
        match (self, other) {
            (Int(base @ -1..=1), Int(exponent @ 1..)) => Some(Int(if exponent % 2 == 0 { base * base } else { base })),
            (Int(base), Int(exponent @ 0..64)) if let Some(exact) = base.checked_pow(exponent as u32) => {
                Some(Int(exact))
            }
            _ => finite(elementary::power(self.float(), other.float())),
        }
    }

    pub fn logarithm(self, other: Num, settings: &Settings) -> Option<Num> {
        match self.float() {
            2.0 => finite(elementary::log2(other.float())),
            10.0 => finite(elementary::log10(other.float())),
            _ => other.natural_logarithm(settings)?.divide(self.natural_logarithm(settings)?, settings),
        }
    }

    #[inline(always)]
    pub fn residue(self, other: Num, settings: &Settings) -> Option<Num> {
        match (self, other) {
            (Int(modulus), Int(value)) => Some(Int(remainder(modulus, value))),
            _ => finite(tolerant_remainder(self.float(), other.float(), settings.tolerance())),
        }
    }

    #[inline(always)]
    pub fn maximum(self, other: Num, _: &Settings) -> Option<Num> {
        Some(if let (Int(a), Int(b)) = (self, other) {
            Int(a.max(b))
        } else {
            Float(self.float().greater(other.float()))
        })
    }

    #[inline(always)]
    pub fn minimum(self, other: Num, _: &Settings) -> Option<Num> {
        Some(if let (Int(a), Int(b)) = (self, other) {
            Int(a.min(b))
        } else {
            Float(self.float().lesser(other.float()))
        })
    }

    #[inline]
    pub fn circular(self, other: Num, _: &Settings) -> Option<Num> {
        finite(special::circular(whole(self)?, other.float())?)
    }

    pub fn binomial(self, other: Num, _: &Settings) -> Option<Num> {
        match (whole(self), whole(other)) {
            (Some(chosen), Some(from)) => special::integer_binomial(chosen, from),
            _ => finite(special::binomial(self.float(), other.float())),
        }
    }

    #[inline(always)]
    pub fn and(self, other: Num, settings: &Settings) -> Option<Num> {
        if let (Int(a @ (0 | 1)), Int(b @ (0 | 1))) = (self, other) {
            Some(Int(a & b))
        } else {
            self.multiple(other, settings)
        }
    }

    fn multiple(self, other: Num, settings: &Settings) -> Option<Num> {
        let divisor = special::common_divisor(self, other, settings.tolerance())?;
        if divisor.float() == 0.0 { Some(Int(0)) } else { self.multiply(other.divide(divisor, settings)?, settings) }
    }

    #[inline(always)]
    pub fn or(self, other: Num, settings: &Settings) -> Option<Num> {
        match (self, other) {
            (Int(a @ (0 | 1)), Int(b @ (0 | 1))) => Some(Int(a | b)),
            _ => special::common_divisor(self, other, settings.tolerance()),
        }
    }

    #[inline(always)]
    pub fn nand(self, other: Num, _: &Settings) -> Option<Num> {
        truth(!(self.boolean()? & other.boolean()?))
    }

    #[inline(always)]
    pub fn nor(self, other: Num, _: &Settings) -> Option<Num> {
        truth(!(self.boolean()? | other.boolean()?))
    }

    #[inline(always)]
    pub(crate) fn is_equal(self, other: Num, tolerance: f64) -> bool {
        if let (Int(a), Int(b)) = (self, other) { a == b } else { near(self.float(), other.float(), tolerance) }
    }

    #[inline(always)]
    fn is_less(self, other: Num, settings: &Settings) -> bool {
        match (self, other) {
            (Int(a), Int(b)) => a < b,
            _ => self.float().below(other.float()) && !self.is_equal(other, settings.tolerance()),
        }
    }

    #[inline(always)]
    pub fn less(self, other: Num, settings: &Settings) -> Option<Num> {
        truth(self.is_less(other, settings))
    }

    #[inline(always)]
    pub fn less_or_equal(self, other: Num, settings: &Settings) -> Option<Num> {
        truth(!other.is_less(self, settings))
    }

    #[inline(always)]
    pub fn equal(self, other: Num, settings: &Settings) -> Option<Num> {
        truth(self.is_equal(other, settings.tolerance()))
    }

    #[inline(always)]
    pub fn greater_or_equal(self, other: Num, settings: &Settings) -> Option<Num> {
        truth(!self.is_less(other, settings))
    }

    #[inline(always)]
    pub fn greater(self, other: Num, settings: &Settings) -> Option<Num> {
        truth(other.is_less(self, settings))
    }

    #[inline(always)]
    pub fn not_equal(self, other: Num, settings: &Settings) -> Option<Num> {
        truth(!self.is_equal(other, settings.tolerance()))
    }
}
