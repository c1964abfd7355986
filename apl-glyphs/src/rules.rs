//! What can be told of each meaning's result from its arguments alone.

use crate::Op;

/// Where the result's axes come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShapeRule {
    /// Those that the arguments share, with a single item extended.
    Paired,
    Scalar,
    Vector,
    Matrix,
    /// Those of `⍺`.
    Left,
    /// Those of `⍵`.
    Right,
    /// Those of `⍵`, backwards.
    Reversed,
    /// As many as `⍵` has, and at least one.
    Cells,
    /// One, with all the items of `⍵`.
    Ravelled,
    /// One, with an item for each axis of `⍵`.
    Axes,
    /// One, with an item for each major cell of `⍵`.
    Tallied,
    /// `⍵` has their lengths.
    CountedByRight,
    /// `⍺` has their lengths.
    CountedByLeft,
    /// `⍺` has the lengths of the leading ones.
    Taken,
    /// Those of the argument of higher rank, with both lengths along one of them.
    Joined,
    /// Those of `⍵` outside the cells that `⍺` has.
    Sought,
    /// Those of `⍺`, then those of `⍵`.
    Both,
    /// Those of `⍺` but the last, then those of `⍵` but the first.
    Inner,
    /// Those of `⍵`, then those of its items.
    Mixed,
    /// Those of `⍵` but the last, which its items get.
    Split,
    /// Those of `⍵` after the ones that `⍺` indexes.
    Indexed,
    /// The result is an item of `⍵`.
    Item,
    Unknown,
}

/// What the result's items are. For a scalar function, this is what it makes of simple arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassRule {
    Boolean,
    Whole,
    Number,
    /// Numbers that are floats, even if the arguments are whole.
    Inexact,
    /// Whole numbers if both arguments have those.
    Arithmetic,
    /// The same, and booleans if both have those.
    Logic,
    Character,
    Simple,
    /// Items of `⍺`.
    Left,
    /// Items of `⍵`, or its padding.
    Right,
    /// Items of either.
    Either,
    /// `⍵` itself.
    Enclosed,
    /// Vectors of the items of `⍵`.
    Pieces,
    /// The items of the items of `⍵`.
    Inside,
    /// The simple scalars in `⍵`.
    Leaves,
    /// Whole numbers, or for more axes than one vectors of them.
    Indices,
    Unknown,
}

impl Op {
    /// Whether a float in either argument makes the result one.
    pub const fn spreads_floats(self) -> bool {
        use Op::*;
        matches!(self, Negate | Magnitude | Reciprocal | Add | Subtract | Multiply | Divide)
    }

    pub const fn rules(self) -> (ShapeRule, ClassRule) {
        use {ClassRule as Class, Op::*, ShapeRule as Shape};
        match self {
            Conjugate => (Shape::Paired, Class::Right),
            Negate | Add | Subtract => (Shape::Paired, Class::Arithmetic),
            Magnitude | Direction | Ceiling | Floor => (Shape::Paired, Class::Logic),
            Multiply | Residue | Maximum | Minimum | And | Or => (Shape::Paired, Class::Logic),
            Reciprocal | Factorial | Divide | Power | Binomial | Roll => (Shape::Paired, Class::Number),
            Exponential | NaturalLogarithm | PiTimes | Logarithm | Circular => (Shape::Paired, Class::Inexact),
            Not | Nand | Nor => (Shape::Paired, Class::Boolean),
            Less | LessOrEqual | Equal | GreaterOrEqual | Greater | NotEqual => (Shape::Paired, Class::Boolean),
            Depth | UnsignedDepth | Tally => (Shape::Scalar, Class::Whole),
            Match | NotMatch => (Shape::Scalar, Class::Boolean),
            Op::Shape => (Shape::Axes, Class::Whole),
            Ravel => (Shape::Ravelled, Class::Right),
            Table => (Shape::Matrix, Class::Right),
            Reverse | ReverseFirst | Rotate | RotateFirst | Materialise | Same | Right => (Shape::Right, Class::Right),
            Left => (Shape::Left, Class::Left),
            Transpose => (Shape::Reversed, Class::Right),
            Mix => (Shape::Mixed, Class::Inside),
            Split => (Shape::Split, Class::Pieces),
            Enclose => (Shape::Scalar, Class::Enclosed),
            First | Pick => (Shape::Item, Class::Inside),
            Iota => (Shape::CountedByRight, Class::Indices),
            WhereIndices => (Shape::Vector, Class::Indices),
            Enlist => (Shape::Vector, Class::Leaves),
            UniqueMask => (Shape::Tallied, Class::Boolean),
            GradeUp | GradeDown | GradeUpBy | GradeDownBy => (Shape::Tallied, Class::Whole),
            Unique | Drop | Replicate | ReplicateFirst | Expand | ExpandFirst => (Shape::Cells, Class::Right),
            Deal => (Shape::Vector, Class::Whole),
            Without | Intersection => (Shape::Vector, Class::Left),
            Union => (Shape::Vector, Class::Either),
            Reshape => (Shape::CountedByLeft, Class::Right),
            Take => (Shape::Taken, Class::Right),
            Catenate | CatenateFirst => (Shape::Joined, Class::Either),
            ReorderAxes => (Shape::Unknown, Class::Right),
            PartitionedEnclose | Partition => (Shape::Split, Class::Pieces),
            Squad => (Shape::Indexed, Class::Right),
            IndexOf | IntervalIndex => (Shape::Sought, Class::Whole),
            MemberOf => (Shape::Left, Class::Boolean),
            Find => (Shape::Right, Class::Boolean),
            Encode => (Shape::Both, Class::Arithmetic),
            Decode => (Shape::Inner, Class::Arithmetic),
            MatrixInverse => (Shape::Reversed, Class::Number),
            MatrixDivide => (Shape::Unknown, Class::Number),
            Format | FormatBy => (Shape::Unknown, Class::Character),
            Unicode => (Shape::Right, Class::Simple),
            CaseFold | CaseConvert | TypeOf => (Shape::Right, Class::Unknown),
            Nest | Execute | VerifyInput | VerifyInputBy | UnicodeEncoded | Signal | SignalWith => {
                (Shape::Unknown, Class::Unknown)
            }
        }
    }
}
