//! System variables as arrays.

use crate::context::settings;
use crate::{Array, Result, Settings, primitives};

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
        let now = Settings::current();
        match self {
            Variable::IndexOrigin => now.origin().into(),
            Variable::ComparisonTolerance => now.tolerance().into(),
            Variable::PrintPrecision => Array::int(settings::precision() as i64),
            Variable::DivisionMethod => now.zero_on_division_by_zero().into(),
            Variable::RandomLink => primitives::random::link(),
        }
    }

    /// Assigns it, until the enclosing function ends.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set(self, value: &Array) -> Result<()> {
        let now = Settings::current();
        let changed = match self {
            Variable::IndexOrigin => now.index_origin(value.single_integer("⎕IO")?)?,
            Variable::ComparisonTolerance => now.comparison_tolerance(value.single_float("⎕CT")?)?,
            Variable::PrintPrecision => now.print_precision(value.single_integer("⎕PP")?)?,
            Variable::DivisionMethod => now.division_method(value.single_integer("⎕DIV")?)?,
            Variable::RandomLink => return primitives::random::set_link(value),
        };
        changed.replace();
        Ok(())
    }
}
