//! The system functions for text, files, time and errors. Only emitted code calls them, so a program links just
//! those that it uses.
//!
//! `options` holds the right operands of the `⍠`s on a function, innermost first.

mod clock;
#[cfg(feature = "csv")]
mod csv;
#[cfg(feature = "datetime")]
mod datetime;
mod diagnostics;
mod encoding;
mod execute;
mod files;
mod format;
mod options;
mod paths;
mod record;
#[cfg(feature = "regex")]
mod regex;
mod representation;
mod text;
mod western;

pub use clock::{ai, dl};
#[cfg(feature = "csv")]
pub use csv::csv;
#[cfg(feature = "datetime")]
pub use datetime::{dt, ts};
pub use diagnostics::{dm, dmx, em};
pub use execute::execute;
pub use files::{nget, nput};
pub use format::{fmt, fmt_by};
pub use paths::{mkdir, ndelete, nexists, nparts};
pub use record::field;
#[cfg(feature = "regex")]
pub use regex::{Transform, replace, search};
pub use representation::{dr, dr_by};
