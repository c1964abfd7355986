//! Functions that are made of closures or of other functions.

use super::{Function, Repr};
use crate::array::{Along, Axis};
use crate::context::Call;
use crate::context::seed::Seed;
use crate::error::Source;
use crate::operate::{self as operators, Callable, primitive::wrong_valence};
use crate::{Array, Result, Settings};
use std::sync::Arc;

pub type Closure<'a> = Box<dyn Fn(Option<&Array>, &Array) -> Result<Array> + Send + Sync + 'a>;

/// The operators here keep their structure so that they can be inverted.
pub enum Derived<'a> {
    /// With a function that does the same and shows how to undo it.
    Closure(Closure<'a>, Option<Function<'a>>),
    Scoped(Function<'a>, Scope),
    Constant(Array),
    CurryLeft(Array, Function<'a>),
    CurryRight(Function<'a>, Array),
    Flip(Function<'a>),
    Beside(Function<'a>, Function<'a>),
    Atop(Function<'a>, Function<'a>),
    Over(Function<'a>, Function<'a>),
    Behind(Function<'a>, Function<'a>),
    Fork(Function<'a>, Function<'a>, Function<'a>),
    Inverse(Function<'a>),
    Each(Function<'a>),
    Outer(Function<'a>),
    Inner(Function<'a>, Function<'a>),
    Scan(Function<'a>, Along, Option<Array>),
    Rank(Function<'a>, Array),
    Power(Function<'a>, Array),
    Axis(Function<'a>, Array),
}

impl<'a> From<Derived<'a>> for Function<'a> {
    fn from(derived: Derived<'a>) -> Self {
        Function(Repr::Derived(Arc::new(derived)))
    }
}

pub fn scan_axis(along: Along, axis: Option<&Array>) -> Axis<'_> {
    axis.map_or(along.axis(), Axis::Given)
}

impl Derived<'_> {
    /// Hands the arguments on where a single function gets them.
    pub fn consume(&self, left: Option<Array>, right: Array) -> Result<Array> {
        match (self, left) {
            (Derived::Scoped(f, scope), left) => scope.run(|| f.consume(left, right)),
            (Derived::CurryLeft(bound, f), None) => f.consume(Some(bound.clone()), right),
            (Derived::CurryRight(f, bound), None) => f.consume(Some(right), bound.clone()),
            (Derived::Flip(f), Some(left)) => f.consume(Some(right), left),
            (Derived::Beside(f, g), left) => f.consume(left, g.consume(None, right)?),
            (Derived::Atop(f, g), left) => f.consume(None, g.consume(left, right)?),
            (Derived::Power(f, times), left) => operators::power(f, times, left.as_ref(), right),
            (_, left) => self.call(left.as_ref(), &right),
        }
    }

    pub fn call(&self, left: Option<&Array>, right: &Array) -> Result<Array> {
        match (self, left) {
            (Derived::Closure(f, _), _) => f(left, right),
            (Derived::Scoped(f, scope), _) => scope.run(|| f.call(left, right)),
            (Derived::Constant(value), _) => Ok(value.clone()),
            (Derived::CurryLeft(bound, f), None) => f.call(Some(bound), right),
            (Derived::CurryRight(f, bound), None) => f.call(Some(right), bound),
            (Derived::Flip(f), _) => f.call(Some(right), left.unwrap_or(right)),
            (Derived::Beside(f, g), _) => f.call(left, &g.call(None, right)?),
            (Derived::Atop(f, g), _) => f.call(None, &g.call(left, right)?),
            (Derived::Over(f, g), _) => {
                let right = g.call(None, right)?;
                f.call(left.map(|left| g.call(None, left)).transpose()?.as_ref(), &right)
            }
            (Derived::Behind(f, g), _) => g.call(Some(&f.call(None, left.unwrap_or(right))?), right),
            (Derived::Fork(f, g, h), _) => {
                let last = h.call(left, right)?;
                g.call(Some(&f.call(left, right)?), &last)
            }
            (Derived::Inverse(f), _) => f.undo(left, right),
            (Derived::Each(f), _) => operators::each(f, left, right),
            (Derived::Outer(f), Some(left)) => operators::outer_product(f, left, right),
            (Derived::Inner(f, g), Some(left)) => operators::inner_product(f, g, left, right),
            (Derived::Scan(f, along, axis), None) => operators::scan_along(f, scan_axis(*along, axis.as_ref()), right),
            (Derived::Rank(f, ranks), _) => operators::rank(f, ranks, left, right),
            (Derived::Power(f, times), _) => operators::power(f, times, left, right.shared()?),
            (Derived::Axis(f, axis), _) => operators::with_axis(f, axis, left, right),
            _ => Err(wrong_valence("the function", left.is_some())),
        }
    }
}

/// A macro's function keeps its own settings wherever it is called, as a function in a namespace does.
pub struct Scope {
    pub settings: Settings,
    /// Present if the macro's statements assigned `⎕RL`.
    pub seed: Option<Seed>,
    pub source: &'static Source,
    pub offset: u32,
}

impl Scope {
    pub fn run(&self, work: impl FnOnce() -> Result<Array>) -> Result<Array> {
        let _call = Call::function(self.settings, self.seed.clone());
        work().map_err(|error| error.at(self.source, self.offset))
    }
}
