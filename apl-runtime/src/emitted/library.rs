//! The definitions of a file of APL, which are made once, on first use.

use crate::error::error;
use crate::{Array, Function, Result, Settings};
use std::sync::OnceLock;

/// Makes a dop's function from its operands. An array operand comes as a constant function.
type Operator = Box<dyn for<'a> Fn(&Function<'a>, &Function<'a>) -> Result<Function<'a>> + Send + Sync>;

enum Item {
    Array(Array),
    /// A variable that the file's functions modify, and its name.
    Shared(super::Shared, &'static str),
    Function(Function<'static>),
    /// A dop, and the settings that the file chose.
    Operator(Operator, Settings),
}

/// The definitions that have been made so far.
#[derive(Default)]
pub struct Items(Vec<Item>);

impl Items {
    /// None yet.
    pub fn new() -> Self {
        Items::default()
    }

    fn with(mut self, item: Item) -> Self {
        self.0.push(item);
        self
    }

    /// Adds a variable.
    pub fn array(self, array: Array) -> Self {
        self.with(Item::Array(array))
    }

    /// Adds a variable that the file's functions modify.
    pub fn shared(self, cell: super::Shared, name: &'static str) -> Self {
        self.with(Item::Shared(cell, name))
    }

    /// Adds a function.
    pub fn function(self, f: Function<'static>) -> Self {
        self.with(Item::Function(f))
    }

    /// Adds an operator, under the settings of this moment.
    pub fn operator(self, derive: Operator) -> Self {
        self.with(Item::Operator(derive, Settings::current()))
    }
}

/// A file's definitions, by position.
pub struct Library {
    load: fn() -> Result<Items>,
    items: OnceLock<Items>,
}

impl Library {
    /// `load` runs the file's statements.
    pub const fn new(load: fn() -> Result<Items>) -> Self {
        Library { load, items: OnceLock::new() }
    }

    /// A failure is not kept: it may come from the first caller's memory budget.
    fn item(&self, position: usize) -> Result<&Item> {
        let items = match self.items.get() {
            Some(items) => items,
            None => (self.load)().map(|items| self.items.get_or_init(|| items))?,
        };
        Ok(&items.0[position])
    }

    /// A variable.
    pub fn array(&self, position: usize) -> Result<Array> {
        match self.item(position)? {
            Item::Array(array) => Ok(array.clone()),
            Item::Shared(cell, name) => super::assigned(cell.get(), name),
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
