//! The names that start with `⎕`, apart from those that are primitives of the runtime.

use crate::constant::Number;

/// A system variable or constant.
#[derive(Debug, PartialEq)]
pub struct SystemValue {
    pub symbol: &'static str,
    pub name: &'static str,
    /// Its `Variable` in the runtime, if it lives there.
    pub variable: Option<&'static str>,
}

const fn system(symbol: &'static str, name: &'static str, variable: Option<&'static str>) -> SystemValue {
    SystemValue { symbol, name, variable }
}

pub static SYSTEM_VALUES: &[SystemValue] = &[
    system("⎕IO", "the first index: 0 or 1 (default)", Some("Variable::IndexOrigin")),
    system("⎕CT", "the comparison tolerance (default `1E¯14`)", Some("Variable::ComparisonTolerance")),
    system("⎕PP", "the significant digits displayed (default 10)", Some("Variable::PrintPrecision")),
    system("⎕DIV", "1 makes division by zero give 0 (default 0)", Some("Variable::DivisionMethod")),
    system("⎕RL", "the random seed (default `⍬`, unpredictable)", Some("Variable::RandomLink")),
    system("⎕ML", "the migration level: a literal from 0 to 3 (default 1)", None),
    system("⎕WX", "accepted, and has no effect", None),
    system("⎕PW", "accepted, and has no effect", None),
    system("⎕DCT", "accepted, and has no effect", None),
    system("⎕FR", "645 only: there are no decimal floats", None),
    system("⎕A", "the capital letters", None),
    system("⎕D", "the digits", None),
    system("⎕EN", "the number of the error that a guard caught last", None),
];

impl SystemValue {
    /// The first value of a setting that changes nothing here.
    pub fn idle_default(&self) -> Option<Number> {
        match self.symbol {
            "⎕WX" => Some(Number::Int(3)),
            "⎕PW" => Some(Number::Int(80)),
            "⎕DCT" => Some(Number::Float(1e-28)),
            "⎕FR" => Some(Number::Int(645)),
            _ => None,
        }
    }
}
