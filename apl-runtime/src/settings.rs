//! APL's system variables, which each thread has for itself.

use crate::error::ensure;
use crate::{Array, Result, primitives};
use std::cell::Cell;

/// The values of `⎕IO`, `⎕CT`, `⎕PP` and `⎕DIV` for calls by hand. Each macro call starts from the defaults.
///
/// ```
/// use apl_runtime::{Array, Settings, primitives::iota};
///
/// let from_zero = Settings::default().index_origin(0)?;
/// assert_eq!(from_zero.apply(|| iota(&Array::from(3)))?.to_string(), "0 1 2");
/// # Ok::<(), apl_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    tolerance: f64,
    origin: u8,
    precision: u8,
    division: u8,
}

const DEFAULTS: Settings = Settings { tolerance: 1e-14, origin: 1, precision: 10, division: 0 };

thread_local! {
    static CURRENT: Cell<Settings> = const { Cell::new(DEFAULTS) };
}

impl Default for Settings {
    #[inline]
    fn default() -> Self {
        DEFAULTS
    }
}

impl Settings {
    /// Sets `⎕IO`, the first index: 0 or 1.
    pub fn index_origin(self, origin: i64) -> Result<Self> {
        ensure!(matches!(origin, 0 | 1), Domain, "⎕IO must be 0 or 1, not {}", Array::from(origin));
        Ok(Settings { origin: origin as u8, ..self })
    }

    /// Sets `⎕CT`, the relative difference up to which floats are equal: from 0 to 2⁻³².
    pub fn comparison_tolerance(self, tolerance: f64) -> Result<Self> {
        let allowed = 0.0..=2f64.powi(-32);
        ensure!(allowed.contains(&tolerance), Domain, "⎕CT must be from 0 to 2*¯32, not {}", Array::from(tolerance));
        Ok(Settings { tolerance, ..self })
    }

    /// Sets `⎕PP`, the significant digits that are displayed: from 1 to 34. A float has at most 17.
    pub fn print_precision(self, digits: i64) -> Result<Self> {
        ensure!((1..=34).contains(&digits), Domain, "⎕PP must be from 1 to 34, not {}", Array::from(digits));
        Ok(Settings { precision: digits as u8, ..self })
    }

    /// Sets `⎕DIV`. With 0, `0÷0` is 1 and any other division by zero is an error. With 1, each gives 0.
    pub fn division_method(self, method: i64) -> Result<Self> {
        ensure!(matches!(method, 0 | 1), Domain, "⎕DIV must be 0 or 1, not {}", Array::from(method));
        Ok(Settings { division: method as u8, ..self })
    }

    /// Runs `work` under these settings, on this thread.
    pub fn apply<R>(self, work: impl FnOnce() -> R) -> R {
        let _restore = self.install();
        work()
    }

    #[inline]
    pub(crate) fn current() -> Self {
        CURRENT.get()
    }

    #[inline]
    pub(crate) fn install(self) -> Restore {
        Restore(CURRENT.replace(self))
    }

    #[inline]
    pub(crate) fn tolerance(self) -> f64 {
        self.tolerance
    }

    #[inline]
    pub(crate) fn origin(self) -> i64 {
        self.origin.into()
    }

    #[inline]
    pub(crate) fn zero_on_division_by_zero(self) -> bool {
        self.division == 1
    }
}

/// Puts the earlier settings back, also when a panic unwinds.
pub struct Restore(Settings);

impl Drop for Restore {
    #[inline]
    fn drop(&mut self) {
        CURRENT.set(self.0);
    }
}

#[inline]
pub(crate) fn origin() -> i64 {
    CURRENT.get().origin()
}

#[inline]
pub(crate) fn tolerance() -> f64 {
    CURRENT.get().tolerance
}

pub(crate) fn precision() -> usize {
    CURRENT.get().precision.into()
}

/// A system variable, as emitted code names it.
#[derive(Clone, Copy)]
pub enum Variable {
    /// `⎕IO`
    IndexOrigin,
    /// `⎕CT`
    ComparisonTolerance,
    /// `⎕PP`
    PrintPrecision,
    /// `⎕DIV`
    DivisionMethod,
    /// `⎕RL`
    RandomLink,
}

impl Variable {
    /// The value now.
    pub fn get(self) -> Array {
        let now = CURRENT.get();
        match self {
            Variable::IndexOrigin => now.origin.into(),
            Variable::ComparisonTolerance => now.tolerance.into(),
            Variable::PrintPrecision => now.precision.into(),
            Variable::DivisionMethod => now.division.into(),
            Variable::RandomLink => primitives::random::link(),
        }
    }

    /// Assigns it, until the enclosing function ends.
    pub fn set(self, value: &Array) -> Result<()> {
        let now = CURRENT.get();
        CURRENT.set(match self {
            Variable::IndexOrigin => now.index_origin(value.single_integer("⎕IO")?)?,
            Variable::ComparisonTolerance => now.comparison_tolerance(value.single_float("⎕CT")?)?,
            Variable::PrintPrecision => now.print_precision(value.single_integer("⎕PP")?)?,
            Variable::DivisionMethod => now.division_method(value.single_integer("⎕DIV")?)?,
            Variable::RandomLink => return primitives::random::set_link(value),
        });
        Ok(())
    }
}
