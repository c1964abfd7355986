//! What the kernels need to know about their element types.

use bytemuck::Pod;
use std::cmp::Ordering;

/// A stored integer or float, in the total order that puts NaN last.
pub trait Real: Pod + Default + PartialOrd + Send + Sync {
    const LEAST: Self;
    const GREATEST: Self;
    const IS_INTEGER: bool;

    fn to_i64(self) -> i64;
    fn to_f64(self) -> f64;
    /// Wraps if the value does not fit.
    fn from_i64(value: i64) -> Self;
    /// As `as` does.
    fn cast<From: Real>(value: From) -> Self;
    fn below(self, other: Self) -> bool;
    /// The result, and a witness whose top bit is set if the result is wrong or not finite.
    fn add(self, other: Self) -> (Self, Self::Witness);
    fn subtract(self, other: Self) -> (Self, Self::Witness);
    fn multiply(self, other: Self) -> (Self, Self::Witness);
    /// As wide as the element, so that checking costs the loop no shuffles.
    type Witness: Real + std::ops::BitOr<Output = Self::Witness> + From<i8>;
    /// Keeps the sign, if the value fits.
    fn witness(value: i64) -> Self::Witness;

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if self.below(other) { other } else { self }
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if other.below(self) { other } else { self }
    }
}

/// One instruction, since it does not order NaN as [`Real::greater`] does.
#[inline(always)]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// One instruction, since it does not order NaN as [`Real::lesser`] does.
#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

macro_rules! integers {
    ($($narrow:ty => $wide:ty),*) => {$(
        impl Real for $narrow {
            const LEAST: Self = Self::MIN;
            const GREATEST: Self = Self::MAX;
            const IS_INTEGER: bool = true;
            type Witness = Self;

            #[inline(always)]
            fn witness(value: i64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn to_i64(self) -> i64 {
                self as i64
            }
            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }
            #[inline(always)]
            fn from_i64(value: i64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn cast<From: Real>(value: From) -> Self {
                value.to_i64() as Self
            }
            #[inline(always)]
            fn below(self, other: Self) -> bool {
                self < other
            }
            #[inline(always)]
            fn add(self, other: Self) -> (Self, Self) {
                let sum = self.wrapping_add(other);
                (sum, (sum ^ self) & (sum ^ other))
            }
            #[inline(always)]
            fn subtract(self, other: Self) -> (Self, Self) {
                let difference = self.wrapping_sub(other);
                (difference, (self ^ other) & (self ^ difference))
            }
            #[inline(always)]
            fn multiply(self, other: Self) -> (Self, Self) {
                let product = self as $wide * other as $wide;
                (product as Self, -Self::from(product as Self as $wide != product))
            }
        }
    )*};
}
integers!(i8 => i16, i16 => i32, i32 => i64, i64 => i128);

impl Real for f64 {
    const LEAST: Self = f64::NEG_INFINITY;
    const GREATEST: Self = f64::NAN;
    const IS_INTEGER: bool = false;
    type Witness = i64;

    #[inline(always)]
    fn witness(value: i64) -> i64 {
        value
    }

    #[inline(always)]
    fn to_i64(self) -> i64 {
        self as i64
    }
    #[inline(always)]
    fn to_f64(self) -> f64 {
        self
    }
    #[inline(always)]
    fn from_i64(value: i64) -> Self {
        value as f64
    }
    #[inline(always)]
    fn cast<From: Real>(value: From) -> Self {
        value.to_f64()
    }
    #[inline(always)]
    fn below(self, other: Self) -> bool {
        (self.partial_cmp(&other).is_none_or(Ordering::is_lt)) & !self.is_nan()
    }
    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        // Vector units have an instruction for this choice, which gives `other` if either is NaN.
        let choice = if self > other { self } else { other };
        if self.is_nan() { self } else { choice }
    }
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        let choice = if other < self { other } else { self };
        if self.is_nan() { other } else { choice }
    }
    #[inline(always)]
    fn add(self, other: Self) -> (Self, i64) {
        witnessed(self + other)
    }
    #[inline(always)]
    fn subtract(self, other: Self) -> (Self, i64) {
        witnessed(self - other)
    }
    #[inline(always)]
    fn multiply(self, other: Self) -> (Self, i64) {
        witnessed(self * other)
    }
}

/// A float with its witness: adding 1 to a full exponent carries into the sign bit.
#[inline(always)]
pub fn witnessed(value: f64) -> (f64, i64) {
    (value, (value.abs().to_bits() + (1 << 52)) as i64)
}

/// The total order of floats: the zeros are equal, and NaN follows infinity.
#[inline]
pub fn order(left: f64, right: f64) -> Ordering {
    left.partial_cmp(&right).unwrap_or_else(|| left.is_nan().cmp(&right.is_nan()))
}

/// An integer that sorts as [`order`] does.
#[inline(always)]
pub fn sort_key(value: f64) -> i64 {
    let bits = if value.is_nan() { f64::NAN.abs() } else { value + 0.0 }.to_bits() as i64;
    bits ^ (bits >> 63 & i64::MAX)
}

/// Whether the floats differ by at most `tolerance` of the larger. NaN is near only itself, as is an infinity.
#[inline(always)]
pub fn near(left: f64, right: f64, tolerance: f64) -> bool {
    let larger = if left.abs() > right.abs() { left.abs() } else { right.abs() };
    let scale = if larger < f64::MAX { larger } else { f64::MAX };
    (left == right) | ((left - right).abs() <= tolerance * scale) | (left.is_nan() & right.is_nan())
}

/// The floor, except that a value just below an integer counts as that integer.
#[inline(always)]
pub fn tolerant_floor(value: f64, tolerance: f64) -> f64 {
    let nearest = value.round_ties_even();
    let scale = if value.abs() > 1.0 { value.abs() } else { 1.0 };
    if nearest - value > tolerance * scale { nearest - 1.0 } else { nearest }
}

/// The remainder with the sign of `modulus`, and zero when the quotient is near an integer.
#[inline(always)]
pub fn tolerant_remainder(modulus: f64, value: f64, tolerance: f64) -> f64 {
    let quotient = value / modulus;
    let remainder = value - modulus * quotient.floor();
    let divides = near(quotient, quotient.round_ties_even(), tolerance) | (remainder == modulus);
    match (modulus == 0.0, divides) {
        (true, _) => value,
        // Multiplying keeps an argument that is not finite from passing as a multiple.
        (_, true) => value * 0.0 + modulus * 0.0 + 0.0,
        _ => remainder,
    }
}

/// The remainder with the sign of `modulus`. A modulus of zero leaves the value as it is.
#[inline(always)]
pub fn remainder(modulus: i64, value: i64) -> i64 {
    if modulus > 0 {
        return if modulus & (modulus - 1) == 0 { value & (modulus - 1) } else { value.rem_euclid(modulus) };
    }
    match if modulus == 0 { return value } else { value.wrapping_rem(modulus) } {
        rest @ 1.. => rest + modulus,
        rest => rest,
    }
}

/// Adding this rounds a float to an integer and leaves that integer in the low bits.
pub const ROUNDER: f64 = 1.5 / f64::EPSILON;

/// Whether `left` is below `right` and not [`near`] it.
#[inline(always)]
pub fn tolerantly_below(left: f64, right: f64, tolerance: f64) -> bool {
    // Of two in order, this is the larger magnitude.
    let larger = if right > -left { right } else { -left };
    let scale = if larger < f64::MAX { larger } else { f64::MAX };
    (right - left > tolerance * scale) | right.is_nan() & !left.is_nan()
}
