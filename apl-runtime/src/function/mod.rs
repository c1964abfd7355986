//! Functions as values.

mod combine;
mod derived;
mod inverse;
mod primitive;
mod solve;

pub(crate) use derived::{Closure, Derived, Scope};
pub(crate) use primitive::Primitive;

use crate::error::error;
use crate::fuse::Plan;
use crate::limits::{descend, recurse, within_budget};
use crate::scalar::{Binary, Unary};
use crate::{Array, Error, Result, Settings};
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
    /// An operand in emitted code, where the operator fixes the valence.
    Monadic(&'a (dyn Fn(&Array) -> Result<Array> + Sync)),
    Dyadic(&'a (dyn Fn(&Array, &Array) -> Result<Array> + Sync)),
    /// An operand whose steps an operator can see. The plan's inputs are `⍵`, `⍺` and then these arrays.
    Planned(&'a Plan, &'a [&'a Array]),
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
            let derived = std::mem::replace(&mut self.0, Repr::Monadic(&crate::primitives::same));
            descend(|| drop(derived));
        }
    }
}

#[cold]
pub(crate) fn wrong_valence(name: impl fmt::Display, has_left: bool) -> Error {
    error!(Syntax, "{name} {} left argument", if has_left { "takes no" } else { "needs a" })
}

impl<'a> Function<'a> {
    /// Calls the function with one argument, `⍵`.
    ///
    /// ```
    /// assert_eq!(apl_runtime::glyphs::CIRCLE_STILE.monadic("live")?.to_string(), "evil");
    /// # Ok::<(), apl_runtime::Error>(())
    /// ```
    pub fn monadic(&self, right: impl crate::ToArray) -> Result<Array> {
        self.call(None, &*right.argument()?)
    }

    /// Calls the function with two arguments, `⍺` and `⍵`.
    ///
    /// ```
    /// assert_eq!(apl_runtime::glyphs::UP_ARROW.dyadic(2, "live")?.to_string(), "li");
    /// # Ok::<(), apl_runtime::Error>(())
    /// ```
    pub fn dyadic(&self, left: impl crate::ToArray, right: impl crate::ToArray) -> Result<Array> {
        self.call(Some(&*left.argument()?), &*right.argument()?)
    }

    #[inline]
    pub(crate) fn call(&self, left: Option<&Array>, right: &Array) -> Result<Array> {
        within_budget()?;
        match (&self.0, left) {
            (Repr::Primitive(Primitive { monadic: Some(f), .. }), None) => f(right),
            (Repr::Primitive(Primitive { dyadic: Some(f), .. }), Some(left)) => f(left, right),
            (Repr::Monadic(f), None) => f(right),
            (Repr::Dyadic(f), Some(left)) => f(left, right),
            _ => self.call_other(left, right),
        }
    }

    fn call_other(&self, left: Option<&Array>, right: &Array) -> Result<Array> {
        match &self.0 {
            Repr::Derived(derived) => recurse(|| derived.call(left, right)),
            Repr::Planned(plan, captured) => {
                let mut inputs = smallvec::SmallVec::<[&Array; 8]>::from_slice(&[right, left.unwrap_or(right)]);
                inputs.extend_from_slice(captured);
                plan.run(&inputs)
            }
            Repr::Primitive(primitive) => Err(wrong_valence(primitive.name, left.is_some())),
            _ => Err(wrong_valence("the function", left.is_some())),
        }
    }

    /// The primitive that this function is, if any.
    #[inline]
    pub(crate) fn primitive(&self) -> Option<&'static Primitive> {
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
            _ => None,
        }
    }

    /// The array that this function always gives, if it is `array⍨`.
    pub(crate) fn as_constant(&self) -> Option<&Array> {
        let Repr::Derived(derived) = &self.0 else { return None };
        if let Derived::Constant(value) = &**derived { Some(value) } else { None }
    }

    /// The primitive's glyph, or a space.
    #[inline]
    pub(crate) fn glyph(&self) -> char {
        self.primitive().map_or(' ', |primitive| primitive.glyph)
    }

    #[inline]
    pub(crate) fn unary(&self) -> Option<Unary> {
        self.primitive()?.unary
    }

    #[inline]
    pub(crate) fn binary(&self) -> Option<Binary> {
        self.primitive()?.binary
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Function({})", self.primitive().map_or("…", |primitive| primitive.name))
    }
}
