//! The language's rules, one line for each case. The expected values follow from Dyalog's manual.

#[macro_use]
mod checks;

mod assignment;
mod cells;
mod complex;
mod dfns;
mod display;
mod inverses;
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
mod trains;

use checks::*;
