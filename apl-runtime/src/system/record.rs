//! What stands in for the namespaces that `⎕DMX` is and that `⎕S` and `⎕R` pass: a vector of names and one of values.

use super::text::{strings, vector};
use crate::error::error;
use crate::{Array, Result};

/// The names of a kind of record, which all its records share.
pub struct Layout(Array);

impl Layout {
    pub fn new(names: &[&str]) -> Result<Self> {
        strings(names.iter().copied()).map(Layout)
    }

    pub fn record(&self, values: Vec<Array>) -> Result<Array> {
        vector(vec![self.0.clone(), vector(values, Array::default())?], Array::default())
    }
}

/// `record.name`
pub fn field(record: &Array, name: &str) -> Result<Array> {
    let parts = record.get(&[0]).zip(record.get(&[1]));
    let parts =
        parts.filter(|(names, values)| record.len() == 2 && names.depth() == 2 && names.shape() == values.shape());
    let Some((names, values)) = parts else {
        return Err(error!(Domain, "only ⎕DMX and a match of ⎕S or ⎕R have fields, so there is no `{name}` here"));
    };
    let is_wanted = |own: Array| own.len() == name.len() && own.iter().map(|c| c.as_char()).eq(name.chars().map(Some));
    let value = names.iter().position(is_wanted).and_then(|at| values.get(&[at]));
    value.ok_or_else(|| {
        let names: Vec<String> = names.iter().map(|name| name.to_string()).collect();
        error!(Value, "there is no field `{name}`, only {}", names.join(" "))
    })
}
