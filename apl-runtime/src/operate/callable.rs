//! What an operator needs of its operand.

use super::classes::Classes;
use super::primitive::Primitive;
use super::rank::Framed;
use crate::array::Array;
use crate::error::{Result, error};
use crate::scalar::{Binary, Given, Unary};
use apl_glyphs::Op;

pub trait Callable {
    fn call(&self, left: Option<&Array>, right: &Array) -> Result<Array>;

    /// A call that is handed its arguments, and so may reuse them.
    fn consume(&self, left: Option<Array>, right: Array) -> Result<Array> {
        self.call(left.as_ref(), &right)
    }

    /// Makes `array` into `array f other`. On failure it is as it was.
    fn update(&self, array: &mut Array, other: &Array) -> Result<()> {
        match self.primitive() {
            Some(primitive) => primitive.update(array, Given::Left, other),
            None => self.call(Some(array), other).map(|result| *array = result),
        }
    }

    /// The `x` for which `left f x` is `result`.
    fn undo(&self, _left: Option<&Array>, _result: &Array) -> Result<Array> {
        Err(error!(Domain, "the function has no inverse here"))
    }

    /// The primitive that it is, if any.
    fn primitive(&self) -> Option<&'static Primitive> {
        None
    }

    /// The array that it always gives, if it is `array⍨`.
    fn as_constant(&self) -> Option<&Array> {
        None
    }

    /// The two parts of `f[axis]`.
    fn glyph_with_axis(&self) -> Option<(char, &Array)> {
        None
    }

    /// Its results for all the cells, if it can find them at once.
    fn on_cells(&self, _cells: Cells<'_>) -> Option<Array> {
        None
    }
}

pub type Operand<'a> = &'a dyn Callable;

/// All the arguments that an operator has for its operand. Each says what [`Callable::on_cells`] gives for it.
#[derive(Clone, Copy)]
pub enum Cells<'a> {
    /// The result of `¨`, which has this shape and is not empty.
    Items { shape: &'a [usize], left: Option<&'a Array>, right: &'a Array },
    /// The result of `∘.`.
    Pairs { left: &'a Array, right: &'a Array },
    /// For `⍤`: a major cell for each of so many cells.
    Frames { count: usize, left: Option<&'a Framed<'a>>, right: &'a Framed<'a> },
    /// The result of `⌸`. Without values, they are the indices.
    Groups { classes: &'a Classes<'a>, keys: &'a Array, values: Option<&'a Array> },
    /// The same, from a list of each group's values.
    Sorted { keys: &'a Array, groups: &'a Array },
    /// The result of `⌺`, from the windows' sizes, their movements and their frame.
    Windows { spec: [&'a [usize]; 3], array: &'a Array },
}

/// What a primitive is known as. An operand that is none has a space for its glyph.
pub trait Known: Callable {
    #[inline]
    fn glyph(&self) -> char {
        self.primitive().map_or(' ', |primitive| primitive.glyph)
    }

    #[inline]
    fn monadic_op(&self) -> Option<Op> {
        self.primitive()?.ops[0]
    }

    #[inline]
    fn unary(&self) -> Option<Unary> {
        self.primitive()?.unary
    }

    #[inline]
    fn binary(&self) -> Option<Binary> {
        self.primitive()?.binary
    }
}

impl<F: Callable + ?Sized> Known for F {}
