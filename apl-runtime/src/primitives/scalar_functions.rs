//! The scalar functions. Each reaches every number at any depth, and extends an argument of one item.

use super::example;
use crate::scalar::{Binary, Unary};
use crate::{Array, Result};

macro_rules! functions {
    ($($doc:literal $name:ident($right:expr) => $printed:literal, $op:ident;)*) => {$(
        #[doc = $doc]
        #[doc = example!($name($right) => $printed)]
        pub fn $name(right: &Array) -> Result<Array> {
            Unary::$op.apply(right)
        }
    )*};
    ($($doc:literal $name:ident($left:expr, $right:expr) => $printed:literal, $op:ident;)*) => {$(
        #[doc = $doc]
        #[doc = example!($name($left, $right) => $printed)]
        #[inline]
        pub fn $name(left: &Array, right: &Array) -> Result<Array> {
            match Binary::$op.on_integers(left, right) {
                Some(result) => Ok(result),
                None => Binary::$op.apply(left, right),
            }
        }
    )*};
}

functions! {
    "`+⍵`: negates the imaginary part, and leaves anything else as it is." conjugate([1, -2]) => "1 ¯2", Conjugate;
    "`-⍵`: changes the sign." negate([1, -2]) => "¯1 2", Negate;
    "`×⍵`: the sign, or a complex number scaled to magnitude 1." direction([-7, 0, 3]) => "¯1 0 1", Direction;
    "`÷⍵`: 1 divided by each number." reciprocal([2, 8]) => "0.5 0.125", Reciprocal;
    "`*⍵`: e to each power." exponential([0, 1]) => "1 2.718281828", Exponential;
    "`⍟⍵`: the logarithm to base e." natural_logarithm([1, 10]) => "0 2.302585093", NaturalLogarithm;
    "`|⍵`: the distance from zero." magnitude([-4, 4]) => "4 4", Magnitude;
    "`⌈⍵`: rounds up, with tolerance." ceiling([2.1, -2.1]) => "3 ¯2", Ceiling;
    "`⌊⍵`: rounds down, with tolerance." floor([2.9, -2.1]) => "2 ¯3", Floor;
    "`○⍵`: multiplies by pi." pi_times(2) => "6.283185307", PiTimes;
    "`!⍵`: the factorial, extended by the gamma function." factorial([0, 6]) => "1 720", Factorial;
    "`~⍵`: swaps 0 and 1." not([true, false]) => "0 1", Not;
}

functions! {
    "`⍺+⍵`: the sum." add([1, 2], 10) => "11 12", Add;
    "`⍺-⍵`: the difference." subtract(5, [1, 7]) => "4 ¯2", Subtract;
    "`⍺×⍵`: the product." multiply([2, 3], [4, 5]) => "8 15", Multiply;
    "`⍺÷⍵`: the quotient. `⎕DIV` says what a zero divisor gives." divide([1, 6], 4) => "0.25 1.5", Divide;
    "`⍺*⍵`: `left` to the power `right`." power(2, [3, -1]) => "8 0.5", Power;
    "`⍺⍟⍵`: the logarithm of `right` to base `left`." logarithm(2, 32) => "5", Logarithm;
    "`⍺|⍵`: the remainder of `right`, with the sign of `left`." residue(3, [7, -7]) => "1 2", Residue;
    "`⍺⌈⍵`: the greater." maximum(3, [1, 5]) => "3 5", Maximum;
    "`⍺⌊⍵`: the lesser." minimum(3, [1, 5]) => "1 3", Minimum;
    "`⍺○⍵`: the function numbered `left`: 1 sine, 2 cosine, 3 tangent, and so on." circular([1, 2], 0) => "0 1", Circular;
    "`⍺!⍵`: the ways to choose `left` things from `right`." binomial(2, [4, 6]) => "6 15", Binomial;
    "`⍺∧⍵`: and, or the least common multiple." and([1, 4], [0, 6]) => "0 12", And;
    "`⍺∨⍵`: or, or the greatest common divisor." or([1, 4], [0, 6]) => "1 2", Or;
    "`⍺⍲⍵`: not both." nand(1, [0, 1]) => "1 0", Nand;
    "`⍺⍱⍵`: neither." nor(0, [0, 1]) => "1 0", Nor;
    "`⍺<⍵`: less, with tolerance." less([1, 2, 3], 2) => "1 0 0", Less;
    "`⍺≤⍵`: not greater, with tolerance." less_or_equal([1, 2, 3], 2) => "1 1 0", LessOrEqual;
    "`⍺=⍵`: equal, with tolerance. It takes characters too." equal("tot", 't') => "1 0 1", Equal;
    "`⍺≥⍵`: not less, with tolerance." greater_or_equal([1, 2, 3], 2) => "0 1 1", GreaterOrEqual;
    "`⍺>⍵`: greater, with tolerance." greater([1, 2, 3], 2) => "0 0 1", Greater;
    "`⍺≠⍵`: unequal, with tolerance. It takes characters too." not_equal("tot", 't') => "0 1 0", NotEqual;
}
