//! APL's system variables.

use super::with_context;
use crate::error::{Result, ensure};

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

pub(super) const DEFAULTS: Settings = Settings { tolerance: 1e-14, origin: 1, precision: 10, division: 0 };

impl Default for Settings {
    #[inline]
    fn default() -> Self {
        DEFAULTS
    }
}

impl Settings {
    /// Sets `⎕IO`, the first index: 0 or 1.
    #[inline]
    pub fn index_origin(self, origin: i64) -> Result<Self> {
        ensure!(matches!(origin, 0 | 1), Domain, "⎕IO must be 0 or 1, not {}", spelled(origin));
        Ok(Settings { origin: origin as u8, ..self })
    }

    /// Sets `⎕CT`, the relative difference up to which floats are equal: from 0 to 2⁻³².
    pub fn comparison_tolerance(self, tolerance: f64) -> Result<Self> {
        let allowed = 0.0..=2f64.powi(-32);
        ensure!(allowed.contains(&tolerance), Domain, "⎕CT must be from 0 to 2*¯32, not {}", spelled(tolerance));
        Ok(Settings { tolerance, ..self })
    }

    /// Sets `⎕PP`, the significant digits that are displayed: from 1 to 34. A float has at most 17.
    pub fn print_precision(self, digits: i64) -> Result<Self> {
        ensure!((1..=34).contains(&digits), Domain, "⎕PP must be from 1 to 34, not {}", spelled(digits));
        Ok(Settings { precision: digits as u8, ..self })
    }

    /// Sets `⎕DIV`. With 0, `0÷0` is 1 and any other division by zero is an error. With 1, each gives 0.
    pub fn division_method(self, method: i64) -> Result<Self> {
        ensure!(matches!(method, 0 | 1), Domain, "⎕DIV must be 0 or 1, not {}", spelled(method));
        Ok(Settings { division: method as u8, ..self })
    }

    /// Runs `work` under these settings, on this thread.
    pub fn apply<R>(self, work: impl FnOnce() -> R) -> R {
        let _restore = self.install();
        work()
    }

    #[inline]
    pub(crate) fn current() -> Self {
        with_context(|context| context.settings.get())
    }

    /// Makes these the current settings, and returns those that were.
    #[inline]
    pub(crate) fn replace(self) -> Settings {
        with_context(|context| context.settings.replace(self))
    }

    #[inline]
    pub(crate) fn install(self) -> Restore {
        Restore(self.replace())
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

/// A number as APL writes it.
fn spelled(number: impl std::fmt::Debug) -> String {
    format!("{number:?}").trim_end_matches(".0").replace('-', "¯").replace('e', "E")
}

/// Puts the earlier settings back, also when a panic unwinds.
pub struct Restore(Settings);

impl Drop for Restore {
    #[inline]
    fn drop(&mut self) {
        self.0.replace();
    }
}

#[inline]
pub(crate) fn origin() -> i64 {
    Settings::current().origin()
}

#[inline]
pub(crate) fn tolerance() -> f64 {
    Settings::current().tolerance
}

pub(crate) fn precision() -> usize {
    Settings::current().precision.into()
}
