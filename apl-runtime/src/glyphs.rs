//! Each primitive as a [`Function`], named after its glyph, to pass to an operator or to combine.
//!
//! ```
//! use apl_runtime::{Array, glyphs::UPSTILE, operators::reduce};
//!
//! assert_eq!(reduce(&UPSTILE, &Array::from([3, 9, 4]))?, Array::from(9));
//! # Ok::<(), apl_runtime::Error>(())
//! ```

use crate::array::Axis::Given;
use crate::function::Primitive;
use crate::primitives::{self as p, iota::where_inverse, radix::decode_inverse};
use crate::primitives::{join::catenate_along, nest::enclose_axes, select::squad_axes, shape::ravel_axes};
use crate::primitives::{
    mix::mix_axes, mix::split_along, partition::partition_along, partition::partitioned_enclose_along,
};
use crate::primitives::{
    replicate::expand_along, replicate::replicate_along, rotate::reverse_along, rotate::rotate_along,
};
use crate::primitives::{take::drop_axes, take::take_axes};
use crate::scalar::{Binary, Unary};
use crate::{Array, Function};

/// A glyph's meanings, identity and inverses stand together. In an inverse, `y` is the result to undo.
macro_rules! glyphs {
    ($($(#[$attribute:meta])* $constant:ident $glyph:literal $($name:literal)? => $($setter:ident($value:expr))+;)*) => {$(
        #[doc = concat!("`", glyphs!(@name $glyph $($name)?), "`")]
        $(#[$attribute])*
        pub static $constant: Function<'static> = {
            static PRIMITIVE: Primitive = Primitive::new(glyphs!(@name $glyph $($name)?), $glyph)$(.$setter($value))+;
            PRIMITIVE.function()
        };
    )*};
    (@name $glyph:literal) => { concat!($glyph) };
    (@name $glyph:literal $name:literal) => { $name };
}

glyphs! {
    PLUS '+' => monadic(p::conjugate) unary(Unary::Conjugate) inverse(p::conjugate)
        dyadic(p::add) binary(Binary::Add) identity(0.0)
        solve_right(|a, y| p::subtract(y, a)) solve_left(|b, y| p::subtract(y, b));
    MINUS '-' => monadic(p::negate) unary(Unary::Negate) inverse(p::negate)
        dyadic(p::subtract) binary(Binary::Subtract) identity(0.0) solve_right(p::subtract) solve_left(p::add);
    TIMES '×' => monadic(p::direction) unary(Unary::Direction)
        dyadic(p::multiply) binary(Binary::Multiply) identity(1.0)
        solve_right(|a, y| p::divide(y, a)) solve_left(|b, y| p::divide(y, b));
    DIVIDE '÷' => monadic(p::reciprocal) unary(Unary::Reciprocal) inverse(p::reciprocal)
        dyadic(p::divide) binary(Binary::Divide) identity(1.0) solve_right(p::divide) solve_left(p::multiply);
    STAR '*' => monadic(p::exponential) unary(Unary::Exponential) inverse(p::natural_logarithm)
        dyadic(p::power) binary(Binary::Power) identity(1.0)
        solve_right(p::logarithm) solve_left(|b, y| p::power(y, &p::reciprocal(b)?));
    LOG '⍟' => monadic(p::natural_logarithm) unary(Unary::NaturalLogarithm) inverse(p::exponential)
        dyadic(p::logarithm) binary(Binary::Logarithm) solve_right(p::power) solve_left(|b, y| p::power(b, &p::reciprocal(y)?));
    STILE '|' => monadic(p::magnitude) unary(Unary::Magnitude) dyadic(p::residue) binary(Binary::Residue) identity(0.0);
    UPSTILE '⌈' => monadic(p::ceiling) unary(Unary::Ceiling) dyadic(p::maximum) binary(Binary::Maximum) identity(f64::MIN);
    DOWNSTILE '⌊' => monadic(p::floor) unary(Unary::Floor) dyadic(p::minimum) binary(Binary::Minimum) identity(f64::MAX);
    CIRCLE '○' => monadic(p::pi_times) unary(Unary::PiTimes) inverse(|y| p::divide(y, &Array::float(std::f64::consts::PI)))
        dyadic(p::circular) binary(Binary::Circular) solve_right(|a, y| p::circular(&p::negate(a)?, y));
    BANG '!' => monadic(p::factorial) unary(Unary::Factorial) inverse(crate::scalar::factorial_inverse)
        dyadic(p::binomial) binary(Binary::Binomial) identity(1.0);
    QUERY '?' => monadic(p::roll) dyadic(p::deal);
    TILDE '~' => monadic(p::not) unary(Unary::Not) inverse(p::not) dyadic(p::without);
    AND '∧' => dyadic(p::and) binary(Binary::And) identity(1.0);
    OR '∨' => dyadic(p::or) binary(Binary::Or) identity(0.0);
    NAND '⍲' => dyadic(p::nand) binary(Binary::Nand);
    NOR '⍱' => dyadic(p::nor) binary(Binary::Nor);
    LESS '<' => dyadic(p::less) binary(Binary::Less) identity(0.0);
    LESS_OR_EQUAL '≤' => dyadic(p::less_or_equal) binary(Binary::LessOrEqual) identity(1.0);
    EQUAL '=' => dyadic(p::equal) binary(Binary::Equal) identity(1.0)
        solve_right(|a, y| p::equal(&p::not(a)?, &p::not(y)?)) solve_left(|b, y| p::equal(&p::not(b)?, &p::not(y)?));
    GREATER_OR_EQUAL '≥' => dyadic(p::greater_or_equal) binary(Binary::GreaterOrEqual) identity(1.0);
    GREATER '>' => dyadic(p::greater) binary(Binary::Greater) identity(0.0);
    NOT_EQUAL '≠' => monadic(p::unique_mask) dyadic(p::not_equal) binary(Binary::NotEqual) identity(0.0)
        solve_right(|a, y| p::not_equal(&p::not(a)?, &p::not(y)?)) solve_left(|b, y| p::not_equal(&p::not(b)?, &p::not(y)?));
    EQUAL_UNDERBAR '≡' => monadic(p::depth) dyadic(p::matches);
    NOT_EQUAL_UNDERBAR '≢' => monadic(p::tally) dyadic(p::not_matches);
    RHO '⍴' => monadic(p::shape) dyadic(p::reshape);
    COMMA ',' => monadic(p::ravel) monadic_axis(ravel_axes) dyadic(p::catenate) dyadic_axis(|k, a, w| catenate_along(Given(k), a, w))
        solve_right(|a, y| p::join::uncatenate(a, y, 1)) solve_left(|b, y| p::join::uncatenate(b, y, -1));
    COMMA_BAR '⍪' => monadic(p::table) dyadic(p::catenate_first) dyadic_axis(|k, a, w| catenate_along(Given(k), a, w));
    CIRCLE_STILE '⌽' => monadic(p::reverse) monadic_axis(|k, w| reverse_along(Given(k), w)) inverse(p::reverse)
        dyadic(p::rotate) dyadic_axis(|k, a, w| rotate_along(Given(k), a, w)) identity(0.0)
        solve_right(|a, y| p::rotate(&p::negate(a)?, y));
    CIRCLE_BAR '⊖' => monadic(p::reverse_first) monadic_axis(|k, w| reverse_along(Given(k), w)) inverse(p::reverse_first)
        dyadic(p::rotate_first) dyadic_axis(|k, a, w| rotate_along(Given(k), a, w)) identity(0.0)
        solve_right(|a, y| p::rotate_first(&p::negate(a)?, y));
    CIRCLE_SLOPE '⍉' => monadic(p::transpose) inverse(p::transpose)
        dyadic(p::reorder_axes) solve_right(|a, y| p::reorder_axes(&p::grade_up(&p::ravel(a)?)?, y));
    UP_ARROW '↑' => monadic(p::mix) monadic_axis(mix_axes) inverse(p::split)
        dyadic(p::take) dyadic_axis(|k, a, w| take_axes(Some(k), a, w));
    DOWN_ARROW '↓' => monadic(p::split) monadic_axis(|k, w| split_along(Given(k), w)) inverse(p::mix)
        dyadic(p::drop) dyadic_axis(|k, a, w| drop_axes(Some(k), a, w));
    LEFT_SHOE '⊂' => monadic(p::enclose) monadic_axis(|k, w| enclose_axes(&k.axes(w.rank())?, w)) inverse(p::mix)
        dyadic(p::partitioned_enclose) dyadic_axis(|k, a, w| partitioned_enclose_along(Given(k), a, w));
    LEFT_SHOE_UNDERBAR '⊆' => monadic(p::nest) dyadic(p::partition) dyadic_axis(|k, a, w| partition_along(Given(k), a, w));
    RIGHT_SHOE '⊃' => monadic(p::first) inverse(p::enclose) dyadic(p::pick);
    SQUAD '⌷' => monadic(p::same) inverse(p::same) dyadic(p::squad) dyadic_axis(|k, a, w| squad_axes(Some(k), a, w));
    IOTA '⍳' => monadic(p::iota) inverse(p::iota::iota_inverse) dyadic(p::index_of) solve_right(|a, y| p::squad(&p::enclose(y)?, a));
    IOTA_UNDERBAR '⍸' => monadic(p::where_indices) inverse(where_inverse) dyadic(p::interval_index);
    EPSILON '∊' => monadic(p::enlist) dyadic(p::member_of);
    EPSILON_UNDERBAR '⍷' => dyadic(p::find);
    DOWN_SHOE '∪' => monadic(p::unique) dyadic(p::union);
    UP_SHOE '∩' => dyadic(p::intersection);
    DELTA_STILE '⍋' => monadic(p::grade_up) dyadic(p::grade_up_by);
    DEL_STILE '⍒' => monadic(p::grade_down) dyadic(p::grade_down_by);
    DOWN_TACK '⊤' => dyadic(p::encode) identity(0.0) solve_right(p::decode);
    UP_TACK '⊥' => dyadic(p::decode) solve_right(decode_inverse);
    DOMINO '⌹' => monadic(p::matrix_inverse) inverse(p::matrix_inverse)
        dyadic(p::matrix_divide) solve_left(|b, y| crate::operators::inner_product(&PLUS, &TIMES, b, y));
    THORN '⍕' => monadic(p::format) inverse(p::execute) dyadic(p::format_by);
    HYDRANT '⍎' => monadic(p::execute) inverse(p::format);
    LEFT_TACK '⊣' => monadic(p::same) inverse(p::same) dyadic(p::left) solve_left(p::right);
    RIGHT_TACK '⊢' => monadic(p::same) inverse(p::same) dyadic(p::right) solve_right(p::right);
    SLASH '/' => dyadic(p::replicate) dyadic_axis(|k, a, w| replicate_along(Given(k), a, w)) identity(1.0) solve_right(p::expand);
    SLASH_BAR '⌿' => dyadic(p::replicate_first) dyadic_axis(|k, a, w| replicate_along(Given(k), a, w)) identity(1.0)
        solve_right(p::expand_first);
    SLOPE '\\' => dyadic(p::expand) dyadic_axis(|k, a, w| expand_along(Given(k), a, w)) identity(1.0) solve_right(p::replicate);
    SLOPE_BAR '⍀' => dyadic(p::expand_first) dyadic_axis(|k, a, w| expand_along(Given(k), a, w)) identity(1.0)
        solve_right(p::replicate_first);
}

/// The system functions, and the meanings that `⎕ML` brings. Only emitted code needs them as values.
pub(crate) mod unlisted {
    use super::*;

    glyphs! {
        QUAD_UCS '⎕' "⎕UCS" => monadic(p::unicode) inverse(p::unicode) dyadic(p::unicode_encoded) solve_right(p::unicode_encoded);
        QUAD_C '⎕' "⎕C" => monadic(p::case_fold) dyadic(p::case_convert);
        QUAD_VFI '⎕' "⎕VFI" => monadic(p::verify_input) dyadic(p::verify_input_by);
        QUAD_SIGNAL '⎕' "⎕SIGNAL" => monadic(p::signal) dyadic(p::signal_with);
        EPSILON_ML0 '∊' => monadic(p::type_of) dyadic(p::member_of);
        UP_ARROW_ML2 '↑' => monadic(p::first) inverse(p::enclose) dyadic(p::take) dyadic_axis(|k, a, w| take_axes(Some(k), a, w));
        RIGHT_SHOE_ML2 '⊃' => monadic(p::mix) monadic_axis(mix_axes) inverse(p::split) dyadic(p::pick);
        EQUAL_UNDERBAR_ML2 '≡' => monadic(crate::emitted::unsigned_depth) dyadic(p::matches);
        LEFT_SHOE_ML3 '⊂' => monadic(p::enclose) monadic_axis(|k, w| enclose_axes(&k.axes(w.rank())?, w)) inverse(p::mix)
            dyadic(p::partition) dyadic_axis(|k, a, w| partition_along(Given(k), a, w));
    }
}
