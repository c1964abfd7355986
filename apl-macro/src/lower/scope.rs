//! Scopes, and the compile-time values that their names stand for.

use crate::diagnostic::Offset;
use crate::glyphs;
use crate::ir::{Type, Value};
use crate::syntax::ast::Role;
use crate::syntax::tree::{Dfn, Traditional};
use crate::system_names::SystemFunction;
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
    /// A function with no arguments, which is called wherever it is named.
    Niladic(Rc<Definition>),
    /// The scope of a namespace.
    Namespace(usize),
    /// A local name with no value.
    Unset,
    /// A variable that has a value on only some of the ways here.
    Unsure(Value),
    /// A name whose definition has a mistake that has been reported.
    Spoiled,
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
    /// Where a function with no body of its own was named, for the traces of errors.
    pub named_at: Option<Offset>,
}

#[derive(Clone)]
pub enum FunForm {
    Primitive(&'static glyphs::Primitive),
    System(&'static SystemFunction),
    /// A defined function, or a defined operator with its operands.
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
    Traditional(Rc<Traditional>),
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
    /// What the callers' local names that it can see are.
    pub frame: String,
}

#[derive(Clone, Default)]
pub enum Kind {
    #[default]
    Dfn,
    Traditional(Rc<Traditional>),
    /// The callers' local names that a function can see.
    Frame,
    Namespace,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub kind: Kind,
    /// The scope of the namespace that it is in, or is.
    pub home: usize,
    /// Changes whenever `procedures` goes stale.
    pub epoch: usize,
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
        Rc::new(Fun { form, at, size: size + 1, expanded: expanded.saturating_add(1), named_at: None })
    }

    pub fn named(&self, at: Offset) -> Rc<Fun> {
        Rc::new(Fun { form: self.form.clone(), named_at: Some(at), ..*self })
    }

    pub fn is_large(&self) -> bool {
        /// A function with more nodes gets a procedure.
        const LARGEST_REPEATED: usize = 24;
        self.size > LARGEST_REPEATED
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
        match &self.body {
            Body::Dfn(dfn) => dfn.survey.operands(),
            Body::Traditional(function) => function.header.operands.len(),
            Body::Tacit(_) => 0,
        }
    }

    pub fn at(&self) -> Offset {
        match &self.body {
            Body::Dfn(dfn) => dfn.body.at,
            Body::Traditional(function) => function.at,
            Body::Tacit(f) => f.at,
        }
    }

    /// What a name that it is assigned to stands for.
    pub fn binding(self: Rc<Self>) -> Binding {
        let at = self.at();
        match &self.body {
            Body::Traditional(function) if function.header.right.is_none() => Binding::Niladic(self),
            _ if self.operands() == 0 => Binding::Function(Fun::new(FunForm::Defined(self, Vec::new()), at)),
            _ => Binding::Operator(Rc::new(Operator { form: OperatorForm::Defined(self), at, right: None })),
        }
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
            Binding::Function(f) if matches!(f.form, FunForm::Primitive(glyph) if glyph.as_operator().is_some()) => {
                Role::Hybrid
            }
            Binding::Function(_) => Role::Function,
            Binding::Operator(operator) if operator.is_dyadic() => Role::DyadicOperator,
            Binding::Operator(_) => Role::MonadicOperator,
            _ => Role::Array,
        }
    }

    pub fn is_variable(&self) -> bool {
        matches!(self, Binding::Array(_) | Binding::Shared(_) | Binding::Unset | Binding::Unsure(_))
    }

    pub fn definition(&self) -> Option<&Rc<Definition>> {
        match self {
            Binding::Function(f) if let FunForm::Defined(definition, _) = &f.form => Some(definition),
            Binding::Operator(operator) if let OperatorForm::Defined(definition) = &operator.form => Some(definition),
            Binding::Niladic(definition) => Some(definition),
            _ => None,
        }
    }
}
