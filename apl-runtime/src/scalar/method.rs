//! Picks the way that a scalar function runs on flat items, from their types alone.
//!
//! Integers are tried in their own width, and in a wider one on overflow. What no kernel takes goes number by number.

use super::{Binary, Lane, Unary};
use crate::array::{Kind, Num};
use crate::kernel::elementary;

/// Below this size, a float that stands for an integer acts as that integer would under the default tolerance.
pub const EXACT: f64 = 1e13;

#[derive(Clone, Copy)]
pub enum Op {
    Unary(Unary),
    Binary(Binary),
}

/// A scalar function with its arguments. A monadic one ignores `left`.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub op: Op,
    pub left: Lane<'a>,
    pub right: Lane<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    /// A kernel on both arguments as that type.
    Kernel(Kind),
    /// Number by number, while each result is an integer if the result's type is, and a float if not.
    Alike,
    /// Number by number, with integers as floats.
    Mixed,
}

#[derive(Clone, Copy)]
pub struct Method {
    pub way: Way,
    pub result: Kind,
}

const INTEGERS: Method = Method { way: Way::Alike, result: Kind::I64 };
const FLOATS: Method = Method { way: Way::Alike, result: Kind::F64 };
const MIXED: Method = Method { way: Way::Mixed, result: Kind::F64 };

#[inline(always)]
const fn kernel(work: Kind, result: Kind) -> Method {
    Method { way: Way::Kernel(work), result }
}

const ON_FLOATS: Method = kernel(Kind::F64, Kind::F64);

pub type FloatKernel = fn(&[f64], &mut [f64]) -> bool;

/// For a function whose left argument picks one of a family.
pub fn elementary_kernel(op: Binary, left: Lane<'_>) -> Option<FloatKernel> {
    Some(match (op, left.integer()?) {
        (Binary::Circular, 1) => elementary::sin_all,
        (Binary::Circular, 2) => elementary::cos_all,
        (Binary::Circular, 7) => elementary::tanh_all,
        (Binary::Circular, -3) => elementary::atan_all,
        (Binary::Logarithm, 2) => elementary::log2_all,
        (Binary::Logarithm, 10) => elementary::log10_all,
        _ => return None,
    })
}

impl<'a> Task<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn binary(op: Binary, left: Lane<'a>, right: Lane<'a>) -> Self {
        match (op, right.integer()) {
            (Binary::Power, Some(2)) => Task { op: Op::Binary(Binary::Multiply), left, right: left },
            _ => Task { op: Op::Binary(op), left, right },
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unary(op: Unary, right: Lane<'a>) -> Self {
        let (op, left) = match op {
            Unary::Negate => (Op::Binary(Binary::Subtract), Lane::ZERO),
            Unary::Reciprocal => (Op::Binary(Binary::Divide), Lane::one(Num::Int(1))),
            Unary::PiTimes => (Op::Binary(Binary::Multiply), Lane::one(Num::Float(std::f64::consts::PI))),
            Unary::Not => (Op::Binary(Binary::Nor), Lane::ZERO),
            _ => (Op::Unary(op), Lane::ZERO),
        };
        Task { op, left, right }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn slice(&self, range: std::ops::Range<usize>) -> Self {
        Task { op: self.op, left: self.left.slice(range.clone()), right: self.right.slice(range) }
    }

    /// The first method to try. `None` leaves the work, and any error, to each item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn method(&self) -> Option<Method> {
        let op = match self.op {
            Op::Binary(op) => op,
            Op::Unary(op) => return self.unary_method(op),
        };
        let kind = self.left.kind().join(self.right.kind());
        match op {
            _ if !kind.is_real() => self.unreal_method(op, kind),
            _ if kind == Kind::Bits && op.table().is_some() => Some(kernel(kind, kind)),
            _ if op.keeps_type() => Some(kernel(kind.max(Kind::I8), kind.max(Kind::I8))),
            _ if op.comparison().is_some() => Some(kernel(kind, Kind::Bits)),
            Binary::Divide if kind != Kind::I64 => Some(ON_FLOATS),
            _ => Some(self.other_method(op, kind)),
        }
    }

    fn unreal_method(&self, op: Binary, kind: Kind) -> Option<Method> {
        match op {
            Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide | Binary::Power
                if kind == Kind::Complex =>
            {
                Some(kernel(kind, kind))
            }
            Binary::Circular if self.right.kind() == Kind::Complex && matches!(self.left.integer(), Some(9..=11)) => {
                Some(kernel(kind, Kind::F64))
            }
            // No character equals a number, so a mixture needs no look at its items.
            Binary::Equal | Binary::NotEqual if kind != Kind::Complex => Some(kernel(kind, Kind::Bits)),
            _ => None,
        }
    }

    fn other_method(&self, op: Binary, kind: Kind) -> Method {
        let is_large = |lane: Lane<'_>| {
            let of_many = || lane.items().filter(|_| lane.kind() == Kind::I64)?.range();
            let range = lane.integer().map(|value| (value, value)).or_else(of_many);
            range.is_some_and(|(least, greatest)| least.unsigned_abs().max(greatest.unsigned_abs()) >= EXACT as u64)
        };
        match (op, self.left, self.right) {
            (Binary::And | Binary::Or | Binary::Nand | Binary::Nor, ..) if kind.is_integer() => {
                kernel(Kind::Bits, Kind::Bits)
            }
            (Binary::Divide, left, right) if kind == Kind::I64 && (is_large(left) || is_large(right)) => INTEGERS,
            (Binary::Divide, ..) => ON_FLOATS,
            (Binary::Residue, ..) if kind == Kind::F64 => ON_FLOATS,
            (Binary::Residue, left, _) if let Some(modulus @ 1..) = left.integer() => {
                let is_mask = modulus & (modulus - 1) == 0 && !self.right.is_one();
                kernel(kind.max(if is_mask { Kind::I8 } else { Kind::I16 }), Kind::of_integer(modulus - 1))
            }
            (Binary::Residue, ..) => kernel(kind.max(Kind::I16), kind),
            (Binary::Power, ..) if kind == Kind::F64 => ON_FLOATS,
            (_, left, right) if !right.is_one() && elementary_kernel(op, left).is_some() => ON_FLOATS,
            _ => INTEGERS,
        }
    }

    fn unary_method(&self, op: Unary) -> Option<Method> {
        let kind = self.right.kind();
        Some(match op {
            Unary::Magnitude if kind == Kind::Complex => kernel(kind, Kind::F64),
            Unary::Conjugate | Unary::Exponential | Unary::NaturalLogarithm if kind == Kind::Complex => {
                kernel(kind, kind)
            }
            _ if !kind.is_real() => return None,
            _ if self.right.is_one() => INTEGERS,
            Unary::Floor | Unary::Ceiling if let Some(floats) = self.right.floats() => {
                // A few items are likely to show the type, and a wrong guess only costs a retry.
                let sample = [0, 1, 2, 3].into_iter().filter_map(|quarter| floats.get(quarter * floats.len() / 4));
                let size = sample.fold(2.0, |size: f64, item| if item.abs() > size { item.abs() } else { size });
                kernel(kind, Kind::of_integer((size * 1.25) as i64))
            }
            Unary::Conjugate | Unary::Floor | Unary::Ceiling => kernel(kind, kind),
            Unary::Magnitude => kernel(kind.max(Kind::I8), kind.max(Kind::I8)),
            Unary::Direction => kernel(kind.max(Kind::I8), Kind::I8),
            Unary::Exponential | Unary::NaturalLogarithm => ON_FLOATS,
            _ => INTEGERS,
        })
    }

    /// The method that follows one that has failed.
    #[inline]
    pub fn retry(&self, failed: Method) -> Option<Method> {
        let wider = [Kind::I16, Kind::I32, Kind::I64].into_iter().find(|&kind| kind > failed.result);
        match (failed.way, self.op, wider) {
            (Way::Mixed, ..) | (Way::Kernel(Kind::Complex), ..) => None,
            (Way::Alike, ..) => Some(if failed.result == Kind::I64 { FLOATS } else { MIXED }),
            // Quotients are floats whether or not one of them divides by zero.
            (_, Op::Binary(Binary::Divide), _) => Some(MIXED),
            (_, Op::Unary(Unary::Floor | Unary::Ceiling), Some(wider)) => Some(kernel(Kind::F64, wider)),
            (_, Op::Unary(Unary::Magnitude), Some(wider)) => Some(kernel(wider, wider)),
            (_, Op::Binary(op), Some(wider)) if op.keeps_type() => Some(kernel(wider, wider)),
            _ => Some(INTEGERS),
        }
    }
}

impl Method {
    /// Whether it may turn one item's integer into a float for the sake of another item.
    #[inline]
    pub fn rounds_neighbours(self) -> bool {
        self.way == Way::Mixed
    }

    /// Whether a later stretch of the same work should start from it, as narrower types have overflowed.
    #[inline]
    pub fn widens(self, first: Method) -> bool {
        let is_wider = first.result > Kind::Bits && self.result > first.result && self.result.is_integer();
        is_wider
            && matches!((self.way, first.way), (Way::Kernel(own), Way::Kernel(other)) if own >= other && own.is_integer() == other.is_integer())
    }
}
