//! Variables that may have no value yet, and the table of a large program's variables.

use super::Shared;
use crate::array::Num;
use crate::error::ensure;
use crate::{Array, Result};
use std::sync::{Arc, OnceLock};

/// A NaN that no arithmetic gives.
const UNASSIGNED: u64 = 0x7FFD_A55E_7A55_E7ED;

/// What a variable holds until it is assigned.
pub fn unassigned() -> Array {
    Array::float(f64::from_bits(UNASSIGNED))
}

fn has_value(variable: &Array) -> bool {
    !matches!(variable.as_number(), Some(Num::Float(value)) if value.to_bits() == UNASSIGNED)
}

/// The value of a variable that may not have been assigned.
pub fn assigned(variable: Array, name: &str) -> Result<Array> {
    ensure!(has_value(&variable), Value, "`{name}` has no value");
    Ok(variable)
}

/// Whether it has not.
pub fn is_unassigned(variable: &Array) -> Array {
    Array::int((!has_value(variable)).into())
}

/// `⎕NC` of such a variable.
pub fn name_class(variable: &Array, with_subclass: bool) -> Array {
    match (has_value(variable), with_subclass) {
        (false, _) => Array::int(0),
        (true, false) => Array::int(2),
        (true, true) => Array::float(2.1),
    }
}

enum Global {
    Array(Array),
    Shared(Shared),
}

/// The outermost variables that a program's functions read. Each is stored before any function that reads it runs.
#[derive(Clone)]
pub struct Globals(Arc<[OnceLock<Global>]>);

impl Globals {
    /// An empty table.
    pub fn new(count: usize) -> Self {
        Globals((0..count).map(|_| OnceLock::new()).collect())
    }

    /// Stores a value.
    pub fn put_array(&self, slot: usize, array: &Array) {
        self.0[slot].get_or_init(|| Global::Array(array.clone()));
    }

    /// Stores a variable that functions modify.
    pub fn put_shared(&self, slot: usize, cell: &Shared) {
        self.0[slot].get_or_init(|| Global::Shared(cell.clone()));
    }

    /// What `put_array` stored.
    pub fn array(&self, slot: usize) -> Array {
        match self.0[slot].get() {
            Some(Global::Array(array)) => array.clone(),
            _ => unreachable!("the compiler stores an array before it is read"),
        }
    }

    /// What `put_shared` stored.
    pub fn shared(&self, slot: usize) -> Shared {
        match self.0[slot].get() {
            Some(Global::Shared(cell)) => cell.clone(),
            _ => unreachable!("the compiler stores a variable before it is read"),
        }
    }
}
