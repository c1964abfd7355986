//! Making functions from Rust closures and from each other.

use super::{Derived, Function};
use crate::context::Pause;
use crate::error::ensure;
use crate::operate::primitive::wrong_valence;
use crate::scalar::{lift_dyadic, lift_monadic};
use crate::{Array, Error, FromArray, Result, ToArray};
use std::cell::RefCell;
use std::sync::{Mutex, PoisonError};

thread_local! {
    /// The addresses of the states that calls on this thread hold.
    static HELD_STATES: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

/// Marks a state as held by this thread, until it is dropped.
struct Held;

impl Held {
    fn new(address: usize) -> Result<Self> {
        let is_held = HELD_STATES.with_borrow(|held| held.contains(&address));
        ensure!(!is_held, Domain, "a function made by `with_state` was called again before it had finished");
        HELD_STATES.with_borrow_mut(|held| held.push(address));
        Ok(Held)
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        HELD_STATES.with_borrow_mut(Vec::pop);
    }
}

/// A runnable example: a function, its arguments, and what the result prints.
macro_rules! example {
    ($function:expr, $method:ident $arguments:tt => $printed:literal) => {
        concat!(
            "\n```\nuse apl_runtime::{Array, Function, glyphs::*};\n\nlet f = ",
            stringify!($function),
            ";\nassert_eq!(f.",
            stringify!($method),
            stringify!($arguments),
            "?.to_string(), ",
            stringify!($printed),
            ");\n# Ok::<(), apl_runtime::Error>(())\n```"
        )
    };
}

impl<'a> Function<'a> {
    /// A function from a closure that gets `⍺`, if there is one, and `⍵`.
    #[doc = example!(Function::new(|left, _| Ok(Array::from(left.is_some()))), dyadic(0, 0) => "1")]
    pub fn new(f: impl Fn(Option<&Array>, &Array) -> Result<Array> + Send + Sync + 'a) -> Self {
        let paused = move |left: Option<&Array>, right: &Array| {
            let _pause = Pause::if_in_pool();
            f(left, right)
        };
        Derived::Closure(Box::new(paused), None).into()
    }

    /// A function of one argument.
    #[doc = example!(Function::from_monadic(|right| right * 2), monadic([1, 2]) => "2 4")]
    pub fn from_monadic(f: impl Fn(&Array) -> Result<Array> + Send + Sync + 'a) -> Self {
        Function::new(
            move |left, right| if left.is_none() { f(right) } else { Err(wrong_valence("the closure", true)) },
        )
    }

    /// A function of two arguments.
    #[doc = example!(Function::from_dyadic(|left, right| left - right), dyadic(5, 3) => "2")]
    pub fn from_dyadic(f: impl Fn(&Array, &Array) -> Result<Array> + Send + Sync + 'a) -> Self {
        Function::new(move |left, right| f(left.ok_or_else(|| wrong_valence("the closure", false))?, right))
    }

    /// A function of one argument that keeps `state` from call to call. Calls take turns, and one within another is an error.
    #[doc = example!(Function::with_state(10, |calls, _| { *calls += 1; Ok(Array::from(*calls)) }), monadic(0) => "11")]
    pub fn with_state<State: Send + 'a>(
        state: State,
        f: impl Fn(&mut State, &Array) -> Result<Array> + Send + Sync + 'a,
    ) -> Self {
        let state = Mutex::new(state);
        Function::from_monadic(move |right| {
            let _held = Held::new(std::ptr::from_ref(&state).addr())?;
            f(&mut state.lock().unwrap_or_else(PoisonError::into_inner), right)
        })
    }

    /// Lifts a closure on one number or character to a pervasive function, which reaches every one at any depth.
    ///
    /// The closure never sees more than one, even if it takes a `Vec`. For a closure on whole arguments, pass it to a
    /// macro as it is, as in `apl!("norm¨rows", fn norm = |row: Vec<f64>| …)`, or use [`Self::from_monadic`].
    #[doc = example!(Function::lift(|c: char| c.is_numeric()), monadic("r2") => "0 1")]
    pub fn lift<In: FromArray, Out: ToArray>(f: impl Fn(In) -> Out + Send + Sync + 'a) -> Self {
        Function::from_monadic(move |right| lift_monadic(right, &|item| f(In::from_array(item)?).into_array()))
    }

    /// Lifts a closure on two numbers or characters to a pervasive function, with scalar extension.
    #[doc = example!(Function::lift2(f64::hypot), dyadic([3, 0], 4) => "5 4")]
    pub fn lift2<Left: FromArray, Right: FromArray, Out: ToArray>(
        f: impl Fn(Left, Right) -> Out + Send + Sync + 'a,
    ) -> Self {
        Function::from_dyadic(move |left, right| {
            lift_dyadic(left, right, &|a, b| f(Left::from_array(a)?, Right::from_array(b)?).into_array())
        })
    }

    /// `value⍨`: a function that ignores its arguments.
    #[doc = example!(Function::constant(7), monadic("anything") => "7")]
    pub fn constant(value: impl Into<Array>) -> Self {
        Derived::Constant(value.into()).into()
    }

    /// A function whose every call gives this error.
    pub(crate) fn failing(error: Error) -> Self {
        Function::new(move |_, _| Err(error.clone()))
    }

    /// `left∘f`: fixes the left argument.
    #[doc = example!(DIVIDE.curry_left(10), monadic(5) => "2")]
    pub fn curry_left(&self, left: impl Into<Array>) -> Self {
        Derived::CurryLeft(left.into(), self.clone()).into()
    }

    /// `f∘right`: fixes the right argument.
    #[doc = example!(DIVIDE.curry_right(10), monadic(30) => "3")]
    pub fn curry_right(&self, right: impl Into<Array>) -> Self {
        Derived::CurryRight(self.clone(), right.into()).into()
    }

    /// `f⍨`: swaps the arguments, or uses a single one on both sides.
    #[doc = example!(MINUS.flip(), dyadic(1, 10) => "9")]
    pub fn flip(&self) -> Self {
        Derived::Flip(self.clone()).into()
    }

    /// `f∘g`: `g` on the right argument, then this function.
    #[doc = example!(PLUS.compose(&DIVIDE), dyadic(1, 4) => "1.25")]
    pub fn compose(&self, g: &Function<'a>) -> Self {
        Derived::Beside(self.clone(), g.clone()).into()
    }

    /// `f⍤g`: `g` on both arguments, then this function on the result.
    #[doc = example!(STILE.atop(&MINUS), dyadic(1, 4) => "3")]
    pub fn atop(&self, g: &Function<'a>) -> Self {
        Derived::Atop(self.clone(), g.clone()).into()
    }

    /// `f⍥g`: `g` on each argument, then this function.
    #[doc = example!(PLUS.over(&NOT_EQUAL_UNDERBAR), dyadic("ab", "cde") => "5")]
    pub fn over(&self, g: &Function<'a>) -> Self {
        Derived::Over(self.clone(), g.clone()).into()
    }

    /// `f⍛g`: this function on the left argument, or on the right if there is no other, then `g`.
    #[doc = example!(CIRCLE_STILE.behind(&EQUAL_UNDERBAR), monadic("level") => "1")]
    pub fn behind(&self, g: &Function<'a>) -> Self {
        Derived::Behind(self.clone(), g.clone()).into()
    }

    /// `(f g h)`: `g` between the results of `f` and `h`.
    #[doc = example!(Function::fork(&PLUS, &TIMES, &MINUS), dyadic(5, 3) => "16")]
    pub fn fork(f: &Function<'a>, g: &Function<'a>, h: &Function<'a>) -> Self {
        Derived::Fork(f.clone(), g.clone(), h.clone()).into()
    }

    /// `f⍣¯1`: undoes the function. If it has no inverse, each call is a DOMAIN ERROR.
    #[doc = example!(UP_TACK.curry_left(2).inverse(), monadic(6) => "1 1 0")]
    pub fn inverse(&self) -> Self {
        Derived::Inverse(self.clone()).into()
    }
}
