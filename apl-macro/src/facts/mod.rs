//! What is known of each value before the program runs: its rank, its lengths and its class of item.

mod fact;
mod findings;
mod infer;
pub mod mistakes;
mod operators;
mod primitives;
mod routines;

pub use fact::{Axes, Class, Fact};
pub use findings::{findings, wrong_result};
pub use infer::{Outlook, infer};
pub use operators::literal_ranks;
pub use primitives::{Known, result as primitive_result};

use crate::ir::{Program, Value};

/// What the Rust types of an `apl_fn!` say.
#[derive(Clone)]
pub struct Signature {
    /// Those arguments whose types tell their rank.
    pub arguments: Vec<(String, Fact)>,
    /// No axes for one number or character, or the number of major cells that the result must have.
    pub result: Option<Axes>,
}

/// One fact for each value, which holds whenever the value is computed.
#[derive(Default)]
pub struct Facts {
    /// `None` for a value that the program never gets to.
    known: Vec<Option<Fact>>,
}

impl Facts {
    pub fn get(&self, program: &Program, value: Value) -> Option<Fact> {
        match program.constant(value) {
            Some(constant) => Some(Fact::of_constant(constant)),
            None => self.known.get(value.0)?.clone(),
        }
    }

    /// Notes that a new value stands for an old one.
    pub fn inherit(&mut self, program: &Program, new: Value, old: Value) {
        let fact = self.get(program, old);
        self.known.resize(self.known.len().max(new.0 + 1), None);
        self.known[new.0] = fact;
    }

    /// Nothing is known of a value that was made after the inference.
    pub fn of(&self, program: &Program, value: Value) -> Fact {
        self.get(program, value).unwrap_or(Fact::ANY)
    }
}

#[cfg(test)]
mod tests;
