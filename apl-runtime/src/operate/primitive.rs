//! What the runtime knows about one glyph.

use crate::array::{Array, Axis};
use crate::error::{Error, Result, error};
use crate::primitives::join::{append, prepend};
use crate::primitives::replicate::replicate_in_place;
use crate::primitives::take::Cut;
use crate::scalar::{Binary, Given, Unary};
use apl_glyphs::Op;

pub type Monadic = fn(&Array) -> Result<Array>;
pub type Dyadic = fn(&Array, &Array) -> Result<Array>;

#[derive(Clone, Copy)]
pub struct Primitive {
    pub name: &'static str,
    pub glyph: char,
    /// What it means with one argument, and with two.
    pub ops: [Option<Op>; 2],
    pub monadic: Option<Monadic>,
    pub dyadic: Option<Dyadic>,
    pub unary: Option<Unary>,
    pub binary: Option<Binary>,
}

/// The first character of a symbol, which is ASCII or lies in the basic plane.
const fn first_char(symbol: &str) -> char {
    let code = match *symbol.as_bytes() {
        [a @ 0xE0..=0xFF, b, c, ..] => (a as u32 & 0xF) << 12 | (b as u32 & 0x3F) << 6 | c as u32 & 0x3F,
        [a @ 0xC0..=0xFF, b, ..] => (a as u32 & 0x1F) << 6 | b as u32 & 0x3F,
        [a, ..] => a as u32,
        [] => 0,
    };
    char::from_u32(code).expect("a symbol is text")
}

macro_rules! constructor {
    (
        scalar_monadic { $($unary:ident $on_one:ident $_a:literal,)* }
        scalar_dyadic { $($binary:ident $on_two:ident $_b:literal,)* }
        monadic { $($monadic:ident $of_one:ident $_c:literal $($_d:ident)?,)* }
        dyadic { $($dyadic:ident $of_two:ident $_e:literal $($_f:ident)?,)* }
    ) => {
        impl Primitive {
            pub const fn new(name: &'static str, ops: [Option<Op>; 2]) -> Self {
                use crate::primitives::{matching::unsigned_depth, *};
                let (monadic, unary): (Option<Monadic>, _) = match ops[0] {
                    $(Some(Op::$unary) => (Some($on_one), Some(Unary::$unary)),)*
                    $(Some(Op::$monadic) => (Some($of_one), None),)*
                    _ => (None, None),
                };
                let (dyadic, binary): (Option<Dyadic>, _) = match ops[1] {
                    $(Some(Op::$binary) => (Some($on_two), Some(Binary::$binary)),)*
                    $(Some(Op::$dyadic) => (Some($of_two), None),)*
                    _ => (None, None),
                };
                Primitive { name, glyph: first_char(name), ops, monadic, dyadic, unary, binary }
            }
        }
    };
}
apl_glyphs::meanings!(constructor);

#[cold]
pub fn wrong_valence(name: impl std::fmt::Display, has_left: bool) -> Error {
    error!(Syntax, "{name} {} left argument", if has_left { "takes no" } else { "needs a" })
}

impl Primitive {
    /// What reducing no items gives.
    pub fn identity(&self) -> Option<f64> {
        use Op::*;
        match self.ops[1]? {
            Add | Subtract | Residue | Or | Less | Greater | NotEqual | Rotate | RotateFirst | Encode => Some(0.0),
            Multiply | Divide | Power | Binomial | And | LessOrEqual | Equal | GreaterOrEqual => Some(1.0),
            Replicate | ReplicateFirst | Expand | ExpandFirst => Some(1.0),
            Maximum => Some(f64::MIN),
            Minimum => Some(f64::MAX),
            _ => None,
        }
    }

    #[inline]
    pub fn call(&self, left: Option<&Array>, right: &Array) -> Result<Array> {
        match (left, self.monadic, self.dyadic) {
            (None, Some(f), _) => f(right),
            (Some(left), _, Some(f)) => f(left, right),
            _ => Err(wrong_valence(self.name, left.is_some())),
        }
    }

    /// A call that may reuse its arguments.
    pub fn consume(&self, left: Option<Array>, mut right: Array) -> Result<Array> {
        match (left, self.binary) {
            (None, _) => self.call(None, &right),
            (Some(left), None) if left.is_simple_scalar() && right.is_simple_scalar() => self.call(Some(&left), &right),
            (Some(left), Some(op)) => op.reuse(right, Given::Right, &left),
            (Some(mut left), _) if left.len() > right.len() => {
                self.update(&mut left, Given::Left, &right).map(|()| left)
            }
            (Some(left), _) => self.update(&mut right, Given::Right, &left).map(|()| right),
        }
    }

    /// Replaces one argument by the result, in place where that can be done. On failure the argument is as it was.
    pub fn update(&self, array: &mut Array, side: Given, other: &Array) -> Result<()> {
        match (self.ops[1], side) {
            (Some(Op::Catenate), Given::Left) => append(Axis::Last, array, other),
            (Some(Op::CatenateFirst), Given::Left) => append(Axis::First, array, other),
            (Some(Op::Catenate), Given::Right) => prepend(Axis::Last, other, array),
            (Some(Op::CatenateFirst), Given::Right) => prepend(Axis::First, other, array),
            (Some(Op::Take), Given::Right) => Cut::Take.in_place(other, array),
            (Some(Op::Drop), Given::Right) => Cut::Drop.in_place(other, array),
            (Some(Op::Replicate), Given::Right) => replicate_in_place(Axis::Last, other, array),
            (Some(Op::ReplicateFirst), Given::Right) => replicate_in_place(Axis::First, other, array),
            (_, Given::Left) => self.call(Some(array), other).map(|result| *array = result),
            (_, Given::Right) => self.call(Some(other), array).map(|result| *array = result),
        }
    }
}
