//! Passes bindings to a procedure. A binding's *outline* is all that is known of it at compile time, and the
//! procedure is specialised for that. The run-time values in it become arguments.

use super::Lowering;
use super::scope::{Binding, Body, Definition, Fun, FunForm, Operand, Operator, OperatorForm};
use crate::ir::Value;
use std::rc::Rc;

type Change<'c> = &'c mut dyn FnMut(Value) -> Value;

impl Operand {
    fn with_values(&self, change: Change<'_>) -> Operand {
        match self {
            Operand::Array(value) => Operand::Array(change(*value)),
            Operand::Function(f) => Operand::Function(f.with_values(change)),
        }
    }
}

impl Fun {
    fn with_values(&self, change: Change<'_>) -> Rc<Fun> {
        let mut all = |operands: &[Operand]| operands.iter().map(|operand| operand.with_values(change)).collect();
        let form = match &self.form {
            FunForm::Primitive(_) | FunForm::System(_) => self.form.clone(),
            FunForm::Defined(definition, operands) => FunForm::Defined(definition.clone(), all(operands)),
            FunForm::Train(tines) => FunForm::Train(all(tines)),
            FunForm::Value(value) => FunForm::Value(change(*value)),
            FunForm::Axis(f, axis) => FunForm::Axis(f.with_values(change), change(*axis)),
            FunForm::Derived(operator, left, right) => {
                let left = left.with_values(change);
                FunForm::Derived(operator, left, right.as_ref().map(|right| right.with_values(change)))
            }
        };
        Fun::new(form, self.at)
    }

    /// The definitions that it is made of.
    fn definitions(&self) -> Vec<Rc<Definition>> {
        let (own, operands) = match &self.form {
            FunForm::Defined(definition, operands) => (Some(definition.clone()), operands.iter().collect()),
            FunForm::Train(tines) => (None, tines.iter().collect()),
            FunForm::Derived(_, left, right) => (None, [left].into_iter().chain(right).collect()),
            FunForm::Axis(f, _) => return f.definitions(),
            _ => (None, Vec::new()),
        };
        own.into_iter()
            .chain(operands.into_iter().flat_map(|operand| Binding::from(operand.clone()).definitions()))
            .collect()
    }
}

impl Binding {
    /// The definitions that it is made of.
    pub fn definitions(&self) -> Vec<Rc<Definition>> {
        match self {
            Binding::Function(f) => f.definitions(),
            Binding::Operator(operator) => {
                let right = operator.right.iter().flat_map(|right| Binding::from(right.clone()).definitions());
                self.definition().cloned().into_iter().chain(right).collect()
            }
            _ => self.definition().cloned().into_iter().collect(),
        }
    }
}

/// How closely an outline tells definitions apart.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// For a jump within a function, which takes the names that a dfn reads along.
    Text,
    /// For a call: also what those names are.
    Surroundings,
}

impl Lowering {
    /// The binding with each of its run-time values changed, in a fixed order. Literal operands stay.
    fn with_values(&self, binding: &Binding, change: Change<'_>) -> Binding {
        let mut inside = |value: Value| if self.program.constant(value).is_some() { value } else { change(value) };
        match binding {
            Binding::Function(f) => Binding::Function(f.with_values(&mut inside)),
            Binding::Operator(operator) => {
                let right = operator.right.as_ref().map(|right| right.with_values(&mut inside));
                Binding::Operator(Rc::new(Operator { form: operator.form.clone(), at: operator.at, right }))
            }
            Binding::Array(value) => Binding::Array(change(*value)),
            Binding::Unsure(value) => Binding::Unsure(change(*value)),
            Binding::Shared(cell) => Binding::Shared(change(*cell)),
            _ => binding.clone(),
        }
    }

    /// The run-time values in a binding.
    pub(super) fn carried(&self, binding: &Binding) -> Vec<Value> {
        let mut values = Vec::new();
        self.with_values(binding, &mut |value| {
            values.push(value);
            value
        });
        values
    }

    /// The binding as a procedure has it, whose new parameters are added to `parameters`.
    pub(super) fn received(&mut self, name: &str, binding: &Binding, parameters: &mut Vec<Value>) -> Binding {
        let first = parameters.len();
        for value in self.carried(binding) {
            let parameter = self.parameter(name, self.program.type_of(value));
            if self.may_be_empty.contains(&value) {
                self.may_be_empty.insert(parameter);
            }
            parameters.push(parameter);
        }
        let mut fresh = parameters[first..].iter().copied();
        self.with_values(binding, &mut |value| fresh.next().unwrap_or(value))
    }

    pub(super) fn outline(&self, binding: &Binding, detail: Detail) -> String {
        match binding {
            Binding::Array(_) => "array".into(),
            Binding::Unsure(_) => "unsure".into(),
            Binding::Unset => "unset".into(),
            Binding::Spoiled => "spoiled".into(),
            Binding::Shared(cell) => format!("cell {}", self.may_be_empty.contains(cell)),
            Binding::Namespace(scope) => format!("namespace {scope}"),
            Binding::Niladic(definition) => self.definition_outline(definition, detail),
            Binding::Function(f) => self.function_outline(f, detail),
            Binding::Operator(operator) => {
                let form = match &operator.form {
                    OperatorForm::Primitive(glyph) => glyph.symbol.into(),
                    OperatorForm::Defined(definition) => self.definition_outline(definition, detail),
                };
                format!("operator {form}{}", self.operands_outline(&operator.right, detail))
            }
        }
    }

    fn definition_outline(&self, definition: &Rc<Definition>, detail: Detail) -> String {
        let is_local = detail == Detail::Surroundings && !self.is_namespace(definition.scope);
        let epoch = is_local.then(|| self.scopes[definition.scope].epoch);
        match &definition.body {
            Body::Tacit(_) => format!("{:p} {epoch:?}", *definition),
            _ => format!("{} in {} {epoch:?}", definition.at(), definition.scope),
        }
    }

    fn operands_outline<'o>(&self, operands: impl IntoIterator<Item = &'o Operand>, detail: Detail) -> String {
        let outline = |operand: &Operand| match operand {
            Operand::Array(value) => format!("({:?})", self.program.constant(*value)),
            Operand::Function(f) => format!("({})", self.function_outline(f, detail)),
        };
        operands.into_iter().map(outline).collect()
    }

    fn function_outline(&self, f: &Fun, detail: Detail) -> String {
        match &f.form {
            FunForm::Primitive(glyph) => glyph.symbol.into(),
            FunForm::System(function) => function.symbol.into(),
            FunForm::Value(_) => "value".into(),
            FunForm::Train(tines) => self.operands_outline(tines, detail),
            FunForm::Axis(f, axis) => {
                format!("{}[{:?}]", self.function_outline(f, detail), self.program.constant(*axis))
            }
            FunForm::Defined(definition, operands) => {
                self.definition_outline(definition, detail) + &self.operands_outline(operands, detail)
            }
            FunForm::Derived(operator, left, right) => {
                format!("{}{}", operator.symbol, self.operands_outline([left].into_iter().chain(right), detail))
            }
        }
    }
}
