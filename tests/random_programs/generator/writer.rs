//! The state of one program as it is written, and the choice of types.

use crate::inputs::INPUTS;
use crate::rules::Group;
use crate::types::{Item, Length, Type};
use fastrand::Rng;

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    /// The depth of functions at which it was assigned. Arguments, inputs and counters have none, and never change.
    pub owner: Option<usize>,
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub result: Type,
    pub arguments: Vec<Type>,
}

/// What holds at a place in the program.
#[derive(Clone, Default)]
pub struct Scope {
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    /// The number of functions around this place.
    pub level: usize,
    /// Whether to use only scalar functions.
    pub chains_only: bool,
    /// Whether an error would be caught, so that more of them are wanted.
    pub is_guarded: bool,
}

pub struct Writer<'a> {
    pub rules: &'a [Group],
    pub rng: Rng,
    pub scope: Scope,
    /// How many more templates the current statement may use.
    pub fuel: usize,
    /// The names that the current function has made.
    pub locals: Vec<String>,
    pub origin: usize,
    names: usize,
}

impl<'a> Writer<'a> {
    pub fn new(rules: &'a [Group], seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let origin = usize::from(rng.u8(..4) > 0);
        let mut writer = Writer { rules, rng, scope: Scope::default(), fuel: 0, locals: Vec::new(), origin, names: 0 };
        // With few inputs, more is known while compiling.
        let share = writer.pick(&[15, 50, 100]);
        for (name, class, axes) in INPUTS {
            let item = Item::simple(class).expect("inputs are simple");
            if writer.chance(share) {
                writer.declare_constant(name, &Type { item, shape: axes.chars().map(Length::spelled).collect() });
            }
        }
        writer
    }

    pub fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// Later choices are likelier.
    pub fn pick_recent<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        let reach = self.pick(&[1, 2, 4, usize::MAX]);
        self.rng.choice(&choices[choices.len().saturating_sub(reach)..]).cloned()
    }

    pub fn new_name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    pub fn new_local(&mut self) -> String {
        let name = self.new_name("v");
        self.locals.push(name.clone());
        name
    }

    pub fn declare(&mut self, ty: &Type) -> String {
        let name = self.new_local();
        self.scope.variables.push(Variable { name: name.clone(), ty: ty.clone(), owner: Some(self.scope.level) });
        name
    }

    pub fn declare_constant(&mut self, name: &str, ty: &Type) {
        self.scope.variables.push(Variable { name: name.into(), ty: ty.clone(), owner: None });
    }

    /// Forgets afterwards what `write` declares.
    pub fn scoped<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.scope.clone();
        let written = write(self);
        self.scope = outer;
        written
    }

    pub fn simple_item(&mut self) -> Item {
        self.pick(&[Item::Bool, Item::Int, Item::Int, Item::Int, Item::Int, Item::Real, Item::Real, Item::Char])
    }

    pub fn item(&mut self) -> Item {
        if self.chance(12) { self.any_type().enclosed() } else { self.simple_item() }
    }

    pub fn positive_length(&mut self) -> Length {
        Length::Fixed(self.pick(&[1, 2, 2, 3, 3, 3, 3, 4]))
    }

    pub fn length(&mut self) -> Length {
        match self.rng.u8(..30) {
            0 => Length::Fixed(0),
            1..10 => Length::Input,
            _ => self.positive_length(),
        }
    }

    pub fn shape(&mut self) -> Vec<Length> {
        match self.rng.u8(..20) {
            0..8 => vec![],
            8..14 => vec![self.length()],
            14..17 => vec![Length::Any],
            _ => vec![self.length(), self.positive_length()],
        }
    }

    pub fn any_type(&mut self) -> Type {
        if self.scope.chains_only {
            return self.pick(&[Item::Int, Item::Int, Item::Real, Item::Bool]).scalar();
        }
        Type { item: self.item(), shape: self.shape() }
    }
}
