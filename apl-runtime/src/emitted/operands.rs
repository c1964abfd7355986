//! Closures as operands. The operator fixes the valence, and the compiler chooses how the arguments are passed.

use crate::fuse::{Plan, Planned};
use crate::operate::{Callable, Operand, primitive::wrong_valence};
use crate::{Array, Result};

/// An operand that borrows its arguments. A monadic one gets its `⍵` for `⍺` too.
pub struct Borrowing<'a>(&'a dyn Fn(&Array, &Array) -> Result<Array>);

/// Makes a [`Borrowing`].
#[inline]
pub fn borrowing(f: &dyn Fn(&Array, &Array) -> Result<Array>) -> Borrowing<'_> {
    Borrowing(f)
}

impl Callable for Borrowing<'_> {
    fn call(&self, left: Option<&Array>, right: &Array) -> Result<Array> {
        self.0(left.unwrap_or(right), right)
    }
}

/// An operand that is handed its arguments. A monadic one gets a number for `⍺`.
pub struct Owning<'a>(&'a dyn Fn(Array, Array) -> Result<Array>);

/// Makes an [`Owning`].
#[inline]
pub fn owning(f: &dyn Fn(Array, Array) -> Result<Array>) -> Owning<'_> {
    Owning(f)
}

impl Callable for Owning<'_> {
    fn call(&self, left: Option<&Array>, right: &Array) -> Result<Array> {
        self.consume(left.map(Array::shared).transpose()?, right.shared()?)
    }

    fn consume(&self, left: Option<Array>, right: Array) -> Result<Array> {
        self.0(left.unwrap_or(Array::int(0)), right)
    }
}

/// A dyadic operand that changes its left argument in place, or leaves it as it was if it fails.
pub struct Editing<'a>(&'a dyn Fn(&mut Array, &Array) -> Result<()>);

/// Makes an [`Editing`].
#[inline]
pub fn editing(f: &dyn Fn(&mut Array, &Array) -> Result<()>) -> Editing<'_> {
    Editing(f)
}

impl Callable for Editing<'_> {
    fn call(&self, left: Option<&Array>, right: &Array) -> Result<Array> {
        let mut array = left.ok_or_else(|| wrong_valence("the function", false))?.shared()?;
        self.0(&mut array, right)?;
        Ok(array)
    }

    fn update(&self, array: &mut Array, other: &Array) -> Result<()> {
        self.0(array, other)
    }
}

/// An operand whose steps an operator can run on all its cells at once.
#[inline]
pub fn planned<'a>(plan: &'a Plan, captured: &'a [&'a Array], plain: Operand<'a>) -> Planned<'a> {
    Planned { plan, captured, plain }
}

/// An operand that gives one array whatever its arguments.
pub struct Constant<'a>(pub &'a Array);

impl Callable for Constant<'_> {
    fn call(&self, _: Option<&Array>, _: &Array) -> Result<Array> {
        self.0.shared()
    }

    fn as_constant(&self) -> Option<&Array> {
        Some(self.0)
    }
}
