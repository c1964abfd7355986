//! Functions as values.

mod combine;
mod derived;
mod inverse;
pub mod operators;
mod solve;

pub(crate) use derived::{Closure, Derived, Scope};

use crate::context::limits::{descend, recurse, within_budget};
use crate::context::seed::Seed;
use crate::glyphs::RIGHT_TACK;
use crate::operate::{Callable, Primitive};
use crate::{Array, Result, Settings};
use std::fmt;
use std::sync::Arc;

/// An APL function: from `apl!`, from [`glyphs`](crate::glyphs), from a Rust closure, or combined from those.
///
/// It is cheap to clone, and many threads can call it at once. The lifetime is that of whatever its closures
/// borrow, so it is `'static` unless you gave it such a closure.
///
/// ```
/// use apl_runtime::{Array, glyphs::{PLUS, TIMES}};
///
/// let double_then_add_one = PLUS.curry_left(1).compose(&TIMES.curry_left(2));
/// assert_eq!(double_then_add_one.monadic(&[1, 2, 3])?, Array::from([3, 5, 7]));
/// # Ok::<(), apl_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Function<'a>(pub(crate) Repr<'a>);

#[derive(Clone)]
pub(crate) enum Repr<'a> {
    Primitive(&'static Primitive),
    Derived(Arc<Derived<'a>>),
}

// A panic in a closure leaves no array half changed, and the settings are restored on the way out.
impl std::panic::UnwindSafe for Function<'_> {}
impl std::panic::RefUnwindSafe for Function<'_> {}

/// A chain of functions can be longer than the stack is deep.
impl Drop for Function<'_> {
    #[inline]
    fn drop(&mut self) {
        if let Repr::Derived(_) = self.0 {
            let derived = std::mem::replace(&mut self.0, RIGHT_TACK.0.clone());
            descend(|| drop(derived));
        }
    }
}

/// Ends the trace of an error from compiled APL at the Rust call.
#[inline]
#[track_caller]
fn traced(result: Result<Array>) -> Result<Array> {
    let caller = std::panic::Location::caller();
    result.map_err(|error| if error.is_placed() { error.called_from(caller) } else { error })
}

impl<'a> Function<'a> {
    /// Calls the function with one argument, `⍵`.
    ///
    /// ```
    /// assert_eq!(apl_runtime::glyphs::CIRCLE_STILE.monadic("live")?.to_string(), "evil");
    /// # Ok::<(), apl_runtime::Error>(())
    /// ```
    #[track_caller]
    pub fn monadic(&self, right: impl crate::ToArray) -> Result<Array> {
        let _seed = Seed::NONE.install();
        traced(self.call(None, &*right.argument()?))
    }

    /// Calls the function with two arguments, `⍺` and `⍵`.
    ///
    /// ```
    /// assert_eq!(apl_runtime::glyphs::UP_ARROW.dyadic(2, "live")?.to_string(), "li");
    /// # Ok::<(), apl_runtime::Error>(())
    /// ```
    #[track_caller]
    pub fn dyadic(&self, left: impl crate::ToArray, right: impl crate::ToArray) -> Result<Array> {
        let _seed = Seed::NONE.install();
        traced(self.call(Some(&*left.argument()?), &*right.argument()?))
    }

    pub(crate) const fn of(primitive: &'static Primitive) -> Self {
        Function(Repr::Primitive(primitive))
    }

    fn derived(&self) -> Option<&Derived<'a>> {
        if let Repr::Derived(derived) = &self.0 { Some(derived) } else { None }
    }
}

impl Callable for Function<'_> {
    #[inline]
    fn call(&self, left: Option<&Array>, right: &Array) -> Result<Array> {
        within_budget()?;
        match &self.0 {
            Repr::Primitive(primitive) => primitive.call(left, right),
            Repr::Derived(derived) => recurse(|| derived.call(left, right)),
        }
    }

    fn consume(&self, left: Option<Array>, right: Array) -> Result<Array> {
        match &self.0 {
            Repr::Primitive(primitive) => primitive.consume(left, right),
            Repr::Derived(derived) => recurse(|| derived.consume(left, right)),
        }
    }

    fn undo(&self, left: Option<&Array>, result: &Array) -> Result<Array> {
        self.undo_right(left, result)
    }

    #[inline]
    fn primitive(&self) -> Option<&'static Primitive> {
        match &self.0 {
            Repr::Primitive(primitive) => Some(primitive),
            Repr::Derived(derived) => match &**derived {
                Derived::Scoped(Function(Repr::Primitive(primitive)), scope)
                    if scope.settings == Settings::current() =>
                {
                    Some(primitive)
                }
                _ => None,
            },
        }
    }

    fn as_constant(&self) -> Option<&Array> {
        if let Derived::Constant(value) = self.derived()? { Some(value) } else { None }
    }

    fn glyph_with_axis(&self) -> Option<(char, &Array)> {
        match self.derived()? {
            Derived::Axis(f, axis) => Some((f.primitive()?.glyph, axis)),
            Derived::Closure(_, Some(twin)) => twin.glyph_with_axis(),
            _ => None,
        }
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Function({})", self.primitive().map_or("…", |primitive| primitive.name))
    }
}
