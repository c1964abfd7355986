//! The names and values that `⍠` gives a function.

use super::text::is_one_text;
use crate::error::{ensure, error};
use crate::{Array, Result};

/// In the order given, so a later one overrides an earlier one.
pub struct Options(Vec<(String, Array)>);

impl Options {
    /// The first of `names` is the principal option, which a scalar sets.
    pub fn new(function: &str, names: &[&str], operands: &[&Array]) -> Result<Self> {
        let mut options = Vec::new();
        for &operand in operands {
            operand.ensure_list("the options")?;
            let Some(first) = operand.iter().next() else { continue };
            if operand.rank() == 0 && !is_pair(&first) {
                let principal = names.first().ok_or_else(|| error!(Domain, "{function} has no options"))?;
                options.push((principal.to_string(), first));
            } else if is_pair(operand) {
                options.push(pair(operand)?);
            } else {
                for item in operand {
                    options.push(pair(&item)?);
                }
            }
        }
        for (name, _) in &options {
            let known = if names.is_empty() { "none".into() } else { names.join(" ") };
            ensure!(names.contains(&name.as_str()), Domain, "{function} has no option `{name}`; it has {known}");
        }
        Ok(Options(options))
    }

    pub fn get(&self, name: &str) -> Option<&Array> {
        self.0.iter().rfind(|(own, _)| own == name).map(|(_, value)| value)
    }

    pub fn boolean(&self, name: &str, default: bool) -> Result<bool> {
        self.get(name).map_or(Ok(default), |value| value.single_boolean(name))
    }

    pub fn integer(&self, name: &str, default: i64) -> Result<i64> {
        self.get(name).map_or(Ok(default), |value| value.single_integer(name))
    }

    /// The meaning of the word that was chosen. The first choice is the default.
    #[cfg(any(feature = "regex", feature = "csv"))]
    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<T> {
        let Some(value) = self.get(name) else { return Ok(choices[0].1) };
        let word = value.text(name)?;
        let found = choices.iter().find(|choice| choice.0 == word);
        found.map(|choice| choice.1).ok_or_else(|| {
            let words: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
            error!(Domain, "{name} must be one of {}, not `{word}`", words.join(" "))
        })
    }
}

fn is_pair(array: &Array) -> bool {
    let is_name = |name: Array| name.rank() == 1 && is_one_text(&name) && name.iter().all(|c| c.as_char().is_some());
    array.shape() == [2] && array.get(&[0]).is_some_and(is_name)
}

fn pair(array: &Array) -> Result<(String, Array)> {
    match (array.get(&[0]), array.get(&[1])) {
        (Some(name), Some(value)) if is_pair(array) => Ok((name.text("an option's name")?, value)),
        _ => Err(error!(Domain, "an option is a name and a value, not {}", array.brief())),
    }
}
