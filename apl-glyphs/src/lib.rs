//! The one table of APL's glyphs, which the compiler and the runtime both read. It is internal to them.

#![doc(hidden)]

mod operators;
mod rules;
mod table;

pub use operators::{OPERATORS, Operator, find_operator, frame_rank};
pub use rules::{ClassRule, ShapeRule};

use std::ops::RangeInclusive;

/// One valence of a primitive function.
#[derive(Debug, PartialEq)]
pub struct Meaning {
    pub op: Op,
    pub name: &'static str,
    /// Its function in `apl_runtime::primitives`.
    pub function: &'static str,
    pub scalar: bool,
    pub takes_axis: bool,
}

macro_rules! define_ops {
    ($($section:ident { $($op:ident $function:ident $name:literal $($axis:ident)?,)* })*) => {
        /// What a primitive function does, whichever glyph spells it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op { $($($op,)*)* }

        impl Op {
            pub const fn meaning(self) -> Meaning {
                match self {
                    $($(Op::$op => Meaning {
                        op: self,
                        name: $name,
                        function: stringify!($function),
                        scalar: matches!(stringify!($section).as_bytes(), b"scalar_monadic" | b"scalar_dyadic"),
                        takes_axis: !stringify!($($axis)?).is_empty(),
                    },)*)*
                }
            }
        }
    };
}
meanings!(define_ops);

impl Op {
    /// Whether the runtime can do it in the place of its left argument, and in that of its right.
    pub const fn reuses(self) -> [bool; 2] {
        match self {
            Op::Catenate | Op::CatenateFirst => [true, true],
            Op::Take | Op::Drop | Op::Replicate | Op::ReplicateFirst => [false, true],
            _ => [false, false],
        }
    }
}

/// `Some(Op::…)` or `None`, from one of the table's brackets.
#[macro_export]
macro_rules! op {
    () => {
        None::<$crate::Op>
    };
    ($op:ident) => {
        Some($crate::Op::$op)
    };
}

#[derive(Debug, PartialEq)]
pub struct Primitive {
    pub symbol: &'static str,
    /// Its value in `apl_runtime::glyphs`.
    pub constant: &'static str,
    pub monadic: Option<Meaning>,
    pub dyadic: Option<Meaning>,
}

const fn row(symbol: &'static str, constant: &'static str, monadic: Option<Op>, dyadic: Option<Op>) -> Primitive {
    const fn meaning(op: Option<Op>) -> Option<Meaning> {
        if let Some(op) = op { Some(op.meaning()) } else { None }
    }
    Primitive { symbol, constant, monadic: meaning(monadic), dyadic: meaning(dyadic) }
}

macro_rules! define_primitives {
    (listed { $($listed:tt)* } system { $($system:tt)* } migrated { $($migrated:tt)* }) => {
        define_primitives!(@standard $($listed)* $($system)*);
        define_primitives!(@migrated $($migrated)*);
    };
    (@standard $($constant:ident $symbol:literal [$($monadic:ident)?] [$($dyadic:ident)?],)*) => {
        pub static PRIMITIVES: &[Primitive] =
            &[$(row($symbol, stringify!($constant), op!($($monadic)?), op!($($dyadic)?))),*];
    };
    (@migrated $($constant:ident $symbol:literal [$monadic:ident] [$dyadic:ident] $levels:expr,)*) => {
        pub static MIGRATED: &[(RangeInclusive<i64>, Primitive)] =
            &[$(($levels, row($symbol, stringify!($constant), op!($monadic), op!($dyadic)))),*];
    };
}
glyphs!(define_primitives);

pub fn primitive(symbol: &str) -> Option<&'static Primitive> {
    PRIMITIVES.iter().find(|primitive| primitive.symbol == symbol)
}

impl Primitive {
    pub fn meaning(&self, dyadic: bool) -> Option<&Meaning> {
        if dyadic { self.dyadic.as_ref() } else { self.monadic.as_ref() }
    }

    /// Whether it is a scalar function with that valence.
    pub fn is_scalar(&self, dyadic: bool) -> bool {
        self.meaning(dyadic).is_some_and(|meaning| meaning.scalar)
    }

    /// Whether calling it twice is the same as calling it once.
    pub fn is_pure(&self) -> bool {
        !matches!(self.symbol, "?" | "⎕SIGNAL")
    }

    /// The operator that `/ ⌿ \ ⍀` are when a function stands on their left.
    pub fn as_operator(&self) -> Option<&'static Operator> {
        OPERATORS.iter().find(|operator| operator.symbol == self.symbol)
    }

    /// What the glyph means under that `⎕ML`.
    pub fn migrated(&'static self, level: i64) -> &'static Primitive {
        let applies = |(levels, other): &&(RangeInclusive<i64>, Primitive)| {
            other.symbol == self.symbol && levels.contains(&level)
        };
        MIGRATED.iter().find(applies).map_or(self, |(_, other)| other)
    }
}
