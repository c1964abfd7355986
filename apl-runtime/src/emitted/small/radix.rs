//! Number systems.

use super::desk::Desk;
use super::store::dyadic;
use super::value::{Class, Small, to_integer};
use crate::kernel::digits::last_digit;
use crate::kernel::wide::wide;
use crate::primitives;
use crate::scalar::Binary;

wide!(
    pub fn decode(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
        let suits = right.rank() == 1 && right.len() > 1 && (left.is_scalar() || left.shape() == right.shape());
        if !suits || !left.class().join(right.class()).is_number() {
            return dyadic(desk, &primitives::decode, left, right);
        }
        let mut value = desk.item(right, 0);
        for at in 1..right.len() {
            let (radix, digit) = (desk.item(left, at), desk.item(right, at));
            let scaled = super::binary(desk, Binary::Multiply, value, radix)?;
            value = super::binary(desk, Binary::Add, scaled, digit)?;
        }
        Some(value)
    }
);

wide!(
    pub fn encode(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
        let shape = left.shape().followed_by(right.shape())?;
        let suits = left.rank() == 1 && shape.len() > 0 && left.class().join(right.class()).is_whole();
        if !suits || (0..left.len()).any(|place| desk.item(left, place).number < 0.0) {
            return dyadic(desk, &primitives::encode, left, right);
        }
        let start = desk.reserve(shape.len())?;
        let (mut least, mut greatest) = (0, 1);
        for column in 0..right.len() {
            let mut rest = to_integer(desk.item(right, column).number);
            for place in (0..left.len()).rev() {
                let (quotient, digit) = last_digit(rest, to_integer(desk.item(left, place).number));
                desk.set(start + place * right.len() + column, digit as f64);
                rest = quotient;
                least = least.min(digit);
                greatest = greatest.max(digit);
            }
        }
        let class = if (least, greatest) == (0, 1) { Class::BOOLEAN } else { Class::WHOLE };
        Some(desk.value(class, shape, start, greatest.max(-least) as f64))
    }
);
