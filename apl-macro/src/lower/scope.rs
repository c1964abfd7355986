//! Names, and the compile-time values that they stand for.

use super::Lowering;
use crate::diagnostic::{Class, Offset, Result};
use crate::glyphs;
use crate::ir::{Argument, Callee, Input, Instruction, Type, Value};
use crate::syntax::ast::Role;
use crate::syntax::survey::is_special;
use crate::syntax::tree::Dfn;
use std::cell::{Cell, OnceCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

#[derive(Clone)]
pub enum Binding {
    Array(Value),
    /// A cell that inner functions modify.
    Shared(Value),
    Function(Rc<Fun>),
    Operator(Rc<Operator>),
}

#[derive(Clone)]
pub enum Operand {
    Array(Value),
    Function(Rc<Fun>),
}

pub struct Fun {
    pub form: FunForm,
    pub at: Offset,
    /// Nodes, counting shared ones each time.
    size: usize,
    /// The same, with the nodes inside tacit definitions.
    pub expanded: usize,
}

pub enum FunForm {
    Primitive(&'static glyphs::Primitive),
    /// A dfn, or a dop with its operands.
    Defined(Rc<Definition>, Vec<Operand>),
    /// One that exists only at run time.
    Value(Value),
    Derived(&'static glyphs::Operator, Operand, Option<Operand>),
    Axis(Rc<Fun>, Value),
    Train(Vec<Operand>),
}

pub struct Operator {
    pub form: OperatorForm,
    pub at: Offset,
    pub right: Option<Operand>,
}

#[derive(Clone)]
pub enum OperatorForm {
    Primitive(&'static glyphs::Operator),
    Defined(Rc<Definition>),
}

/// A function with a body of its own, and the scope that the body's free names belong to.
pub struct Definition {
    pub body: Body,
    pub scope: usize,
    pub name: OnceCell<String>,
    pub used: Cell<bool>,
    /// Whether its body is being lowered, so that a call to it is recursive.
    pub active: Cell<bool>,
}

pub enum Body {
    Dfn(Rc<Dfn>),
    /// A named train or derived function that is too large to repeat at each use.
    Tacit(Rc<Fun>),
}

/// What a procedure is specialised for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Specialisation {
    pub definition: *const Definition,
    pub dyadic: bool,
    pub operands: Vec<Type>,
    pub migration_level: i64,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub parent: Option<usize>,
    pub dfn: Option<Rc<Dfn>>,
    pub names: HashMap<String, Binding>,
    /// Names that inner functions have looked for here. Binding one makes `procedures` stale.
    pub consulted: HashSet<String>,
    /// The procedures made for this scope's definitions.
    pub procedures: HashMap<Specialisation, usize>,
    pub definitions: Vec<Rc<Definition>>,
}

impl Fun {
    pub fn new(form: FunForm, at: Offset) -> Rc<Fun> {
        let operands = match &form {
            FunForm::Defined(_, operands) | FunForm::Train(operands) => operands.iter().collect(),
            FunForm::Derived(_, left, right) => [left].into_iter().chain(right).collect(),
            _ => Vec::new(),
        };
        let inner =
            operands.into_iter().filter_map(|operand| if let Operand::Function(f) = operand { Some(f) } else { None });
        let (size, expanded) = match &form {
            FunForm::Axis(f, _) => (f.size, f.expanded),
            FunForm::Defined(definition, _) if let Body::Tacit(f) = &definition.body => (0, f.expanded),
            _ => inner.fold((0, 0usize), |(size, expanded), f| (size + f.size, expanded.saturating_add(f.expanded))),
        };
        Rc::new(Fun { form, at, size: size + 1, expanded: expanded.saturating_add(1) })
    }
}

impl Operator {
    fn is_dyadic(&self) -> bool {
        self.right.is_none()
            && match &self.form {
                OperatorForm::Primitive(glyph) => glyph.dyadic,
                OperatorForm::Defined(definition) => definition.operands() == 2,
            }
    }
}

impl Definition {
    pub fn operands(&self) -> usize {
        if let Body::Dfn(dfn) = &self.body { dfn.survey.operands() } else { 0 }
    }
}

impl From<Operand> for Binding {
    fn from(operand: Operand) -> Binding {
        match operand {
            Operand::Array(value) => Binding::Array(value),
            Operand::Function(f) => Binding::Function(f),
        }
    }
}

impl Binding {
    pub fn role(&self) -> Role {
        match self {
            Binding::Array(_) | Binding::Shared(_) => Role::Array,
            Binding::Function(f) if matches!(f.form, FunForm::Primitive(glyph) if glyph.as_operator().is_some()) => {
                Role::Hybrid
            }
            Binding::Function(_) => Role::Function,
            Binding::Operator(operator) if operator.is_dyadic() => Role::DyadicOperator,
            Binding::Operator(_) => Role::MonadicOperator,
        }
    }
}

impl Lowering {
    pub(super) fn define(&mut self, body: Body) -> Rc<Definition> {
        let (name, used, active) = Default::default();
        let definition = Rc::new(Definition { body, scope: self.scope, name, used, active });
        self.scopes[self.scope].definitions.push(definition.clone());
        definition
    }

    /// A name's binding, and the scope that has it.
    pub(super) fn find(&mut self, name: &str) -> Option<(Binding, usize)> {
        let mut index = self.scope;
        loop {
            let scope = &mut self.scopes[index];
            if index != self.scope && !scope.consulted.contains(name) {
                scope.consulted.insert(name.into());
            }
            match scope.names.get(name) {
                Some(binding) => return Some((binding.clone(), index)),
                None => index = scope.parent.filter(|_| !is_special(name))?,
            }
        }
    }

    /// A name that is not bound is an array: either a Rust variable, or an error when it is read.
    pub(super) fn role_of(&mut self, name: &str, at: Offset) -> Result<Role> {
        match (self.find(name), name) {
            (Some((binding, _)), _) => Ok(binding.role()),
            (_, "⍺⍺" | "⍵⍵" | "∇∇") => Class::Syntax.fail(
                at,
                format_args!("`{name}` stands outside a dop"),
                "a dop is a pair of braces that uses `⍺⍺`, as in `+{⍺⍺/⍵}`",
            ),
            (_, "∇") => Class::Nonce.fail(
                at,
                "`∇` stands outside a dfn",
                "traditional functions are not available: write `name←{…}`",
            ),
            _ => Ok(Role::Array),
        }
    }

    /// As [`Self::find`], but a free name becomes a Rust variable.
    pub(super) fn resolve(&mut self, name: &str, at: Offset) -> Result<(Binding, usize)> {
        let is_made = |text: &Rc<Dfn>| text.survey.made_outside.contains(name);
        if !self.captures && self.scopes[0].dfn.as_ref().is_some_and(is_made) && self.find(name).is_none() {
            self.make_global(name, at);
        }
        if let Some(found) = self.find(name) {
            if let Binding::Shared(cell) = found.0
                && self.may_be_empty.contains(&cell)
            {
                let value = self.read_cell(cell, at);
                self.runtime("assigned", vec![Argument::Owned(value), Argument::Text(name.into())], at);
            }
            return Ok(found);
        }
        if name == "⍺" {
            let help = "call the function with a left argument, or give it a default with `⍺←`";
            return Class::Value.fail(at, "`⍺` has no value, as there is no left argument", help);
        }
        if !self.captures || is_special(name) {
            return Class::Value.fail(at, format_args!("`{name}` is not defined"), "assign it before it is used");
        }
        Ok((self.capture(name, Type::Array, at), 0))
    }

    /// Binds a value from Rust in the outermost scope, which holds nothing else.
    pub(super) fn capture(&mut self, name: &str, ty: Type, at: Offset) -> Binding {
        let value = self.program.value(ty);
        self.program.values[value.0].name = Some(name.into());
        self.program.inputs.push(Input { name: name.into(), value, at });
        let binding = match ty {
            Type::Function => Binding::Function(Fun::new(FunForm::Value(value), at)),
            _ if self.is_shared(0, name) => {
                let cell = self.program.value(Type::Shared);
                self.prologue.push(Instruction::new(
                    cell,
                    Callee::Pure("Shared::new"),
                    vec![Argument::Owned(value)],
                    at,
                ));
                Binding::Shared(cell)
            }
            _ => Binding::Array(value),
        };
        self.scopes[0].names.insert(name.into(), binding.clone());
        binding
    }

    /// An outermost variable with no value yet.
    pub(super) fn make_global(&mut self, name: &str, at: Offset) -> Value {
        let nothing = self.program.value(Type::Array);
        let cell = self.parameter(name, Type::Shared);
        self.prologue.push(Instruction::new(nothing, Callee::Pure("unassigned"), Vec::new(), at));
        self.prologue.push(Instruction::new(cell, Callee::Pure("Shared::new"), vec![Argument::Owned(nothing)], at));
        self.may_be_empty.insert(cell);
        self.scopes[0].names.insert(name.into(), Binding::Shared(cell));
        cell
    }

    fn is_shared(&self, scope: usize, name: &str) -> bool {
        self.scopes[scope]
            .dfn
            .as_ref()
            .is_some_and(|dfn| dfn.survey.shared.contains(name) || scope == 0 && dfn.survey.may_modify(name))
    }

    pub(super) fn bind(&mut self, name: &str, binding: Binding, at: Offset) {
        /// A function with more nodes gets a procedure.
        const LARGEST_REPEATED: usize = 24;
        let binding = match binding {
            Binding::Array(value) if self.is_shared(self.scope, name) && !is_special(name) => {
                Binding::Shared(self.emit(Type::Shared, Callee::Pure("Shared::new"), vec![Argument::Owned(value)], at))
            }
            Binding::Function(f) if f.size > LARGEST_REPEATED => {
                let at = f.at;
                Binding::Function(Fun::new(FunForm::Defined(self.define(Body::Tacit(f)), Vec::new()), at))
            }
            other => other,
        };
        match &binding {
            Binding::Array(value) | Binding::Shared(value) => {
                self.program.values[value.0].name.get_or_insert_with(|| name.into());
            }
            Binding::Function(f) if let FunForm::Defined(definition, _) = &f.form => name_once(definition, name),
            Binding::Operator(operator) if let OperatorForm::Defined(definition) = &operator.form => {
                name_once(definition, name)
            }
            _ => {}
        }
        self.newly_bound.extend((self.scope == 1).then(|| name.into()));
        let scope = &mut self.scopes[self.scope];
        if scope.consulted.contains(name) {
            scope.procedures.clear();
            scope.consulted.clear();
        }
        scope.names.insert(name.into(), binding);
    }
}

fn name_once(definition: &Definition, name: &str) {
    if !is_special(name) {
        definition.name.get_or_init(|| name.into());
    }
}
