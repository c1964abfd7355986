//! The language's rules, one line for each case. The expected values follow from Dyalog's manual.
#![allow(deprecated, reason = "the compiler warns of the errors that these tests ask for")]

#[macro_use]
mod checks;

mod assignment;
mod cells;
mod complex;
mod control;
mod dfns;
mod display;
mod inverses;
mod namespaces;
mod notation;
mod operators;
mod programs;
mod results;
mod scalar;
mod search;
mod selection;
mod signals;
mod structure;
mod system;
mod traditional;
mod trains;

use checks::*;
