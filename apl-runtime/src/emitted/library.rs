//! The definitions of a file of APL, which are made once, on first use.

use crate::error::error;
use crate::{Array, Function, Result, Settings};
use std::sync::OnceLock;

/// Makes a dop's function from its operands. An array operand comes as a constant function.
type Operator = Box<dyn for<'a> Fn(&Function<'a>, &Function<'a>) -> Result<Function<'a>> + Send + Sync>;

/// One definition.
pub enum Item {
    /// A variable.
    Array(Array),
    /// A variable that the file's functions modify.
    Shared(super::Shared),
    /// A function.
    Function(Function<'static>),
    /// A dop, and the settings that the file chose.
    Operator(Operator, Settings),
}

impl Item {
    /// A dop under the settings of this moment.
    pub fn operator(derive: Operator) -> Item {
        Item::Operator(derive, Settings::current())
    }
}

/// A file's definitions, by position.
pub struct Library {
    load: fn() -> Result<Vec<Item>>,
    items: OnceLock<Vec<Item>>,
}

impl Library {
    /// `load` runs the file's statements.
    pub const fn new(load: fn() -> Result<Vec<Item>>) -> Self {
        Library { load, items: OnceLock::new() }
    }

    /// A failure is not kept: it may come from the first caller's memory budget.
    fn item(&self, position: usize) -> Result<&Item> {
        let items = match self.items.get() {
            Some(items) => items,
            None => (self.load)().map(|items| self.items.get_or_init(|| items))?,
        };
        Ok(&items[position])
    }

    /// A variable.
    pub fn array(&self, position: usize) -> Result<Array> {
        match self.item(position)? {
            Item::Array(array) => Ok(array.clone()),
            Item::Shared(cell) => Ok(cell.get()),
            _ => Err(error!(Value, "this is not an array")),
        }
    }

    /// A function, or a dop's function for these operands. If the file failed, each call gives its error.
    pub fn function<'a>(&self, position: usize, operands: &[&Function<'a>]) -> Function<'a> {
        super::or_failing(self.item(position).and_then(|item| match (item, operands.first().zip(operands.last())) {
            (Item::Function(f), _) => Ok(f.clone()),
            (Item::Operator(derive, settings), Some((left, right))) => settings.apply(|| derive(left, right)),
            _ => Err(error!(Value, "this is not a function")),
        }))
    }
}
