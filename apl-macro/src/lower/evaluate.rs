//! Phrases to bindings, in APL's order of evaluation.

use super::Lowering;
use super::scope::{Binding, Body, Fun, FunForm, Operand, Operator, OperatorForm};
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result};
use crate::glyphs;
use crate::ir::{Argument, Callee, Type, Value};
use crate::syntax::ast::{Form, Phrase, Step};
use crate::syntax::parser::{Context, not_an_array, parse};
use crate::syntax::tree::Tree;
use crate::system_names::SystemValue;
use std::collections::HashMap;
use std::rc::Rc;

impl Lowering {
    pub(super) fn parse(&mut self, trees: &[Tree]) -> Result<Phrase> {
        let in_dfn = self.scopes[self.scope].dfn.as_ref().is_some_and(|dfn| !dfn.is_program);
        parse(trees, &mut Context { role_of: &mut |name, at| self.role_of(name, at), assigned: HashMap::new(), in_dfn })
    }

    pub(super) fn array(&mut self, phrase: &Phrase) -> Result<Value> {
        if let Binding::Array(value) = self.evaluate(phrase)? { Ok(value) } else { Err(not_an_array(phrase)) }
    }

    pub(super) fn function(&mut self, phrase: &Phrase) -> Result<Rc<Fun>> {
        match self.evaluate(phrase)? {
            Binding::Function(f) => Ok(f),
            _ => Class::Syntax.fail(phrase.at, "this is not a function", "put a function here"),
        }
    }

    fn operand(&mut self, phrase: &Phrase) -> Result<Operand> {
        match self.evaluate(phrase)? {
            Binding::Array(value) => Ok(Operand::Array(value)),
            Binding::Function(f) => Ok(Operand::Function(f)),
            _ => Err(not_an_array(phrase)),
        }
    }

    /// The result is never a shared cell, but that cell's value.
    pub(super) fn evaluate(&mut self, phrase: &Phrase) -> Result<Binding> {
        let at = phrase.at;
        let function = |form: FunForm| Binding::Function(Fun::new(form, at));
        let operator =
            |form: OperatorForm, right: Option<Operand>| Binding::Operator(Rc::new(Operator { form, at, right }));
        Ok(match &phrase.form {
            Form::Literal(constant) => Binding::Array(self.program.literal(constant.clone())),
            Form::Name(name) => match self.resolve(name, at)?.0 {
                Binding::Shared(cell) => Binding::Array(self.read_cell(cell, at)),
                // A call's errors point at the name that is called.
                Binding::Function(f) => match &f.form {
                    FunForm::Value(value) => function(FunForm::Value(*value)),
                    FunForm::Defined(definition, operands) => {
                        function(FunForm::Defined(definition.clone(), operands.clone()))
                    }
                    _ => Binding::Function(f),
                },
                binding => binding,
            },
            Form::System(value) => Binding::Array(self.system_value(value, at)),
            Form::Primitive(glyph) => function(FunForm::Primitive(glyph)),
            Form::Operator(glyph) => operator(OperatorForm::Primitive(glyph), None),
            Form::Dfn(dfn) => match self.define(Body::Dfn(dfn.clone())) {
                definition if definition.operands() == 0 => function(FunForm::Defined(definition, Vec::new())),
                definition => operator(OperatorForm::Defined(definition), None),
            },
            Form::Strand(items) => {
                let mut values = items.iter().rev().map(|item| self.array(item)).collect::<Result<Vec<Value>>>()?;
                values.reverse();
                Binding::Array(self.vector(values, at))
            }
            Form::List(items) => {
                let values = items.iter().map(|item| self.array(item)).collect::<Result<Vec<Value>>>()?;
                Binding::Array(self.vector(values, at))
            }
            Form::Block(cells) => {
                let cells = self.array(cells)?;
                Binding::Array(self.runtime("block", vec![Argument::Borrowed(cells)], at))
            }
            Form::Index(array, indices) => {
                let (indices, array) = (self.indices(indices)?, self.array(array)?);
                Binding::Array(self.index(array, indices, at)?)
            }
            Form::Axis(f, axis) => {
                let axis = self.array(axis)?;
                function(FunForm::Axis(self.function(f)?, axis))
            }
            Form::Bound(dyadic, right) => {
                let right = self.operand(right)?;
                operator(self.operator(dyadic)?.form.clone(), Some(right))
            }
            Form::Derived(monadic, left) => {
                let monadic = self.operator(monadic)?;
                Binding::Function(derive(&monadic, self.operand(left)?)?)
            }
            Form::Train(tines) => {
                let mut tines = tines.iter().rev().map(|tine| self.operand(tine)).collect::<Result<Vec<Operand>>>()?;
                tines.reverse();
                function(FunForm::Train(tines))
            }
            Form::Group(inner) => self.evaluate(inner)?,
            Form::Chain(value, steps) => {
                let first = self.evaluate(value)?;
                steps.iter().try_fold(first, |right, step| self.step(step, right))?
            }
        })
    }

    pub(super) fn step(&mut self, step: &Step, right: Binding) -> Result<Binding> {
        match (step, &right) {
            (Step::Apply { function, left }, &Binding::Array(right)) => {
                let f = self.function(function)?;
                let left = left.as_ref().map(|left| self.array(left)).transpose()?;
                self.apply(&f, left, right).map(Binding::Array)
            }
            (Step::Apply { function, .. }, _) => {
                Class::Syntax.fail(function.at, "this function's argument is not an array", "give it one")
            }
            (Step::Assign { target, modifier: Some(jot), at }, &Binding::Array(value))
                if matches!(jot.form, Form::Operator(_)) =>
            {
                self.assign_outside(target, value, *at).map(|()| right)
            }
            (Step::Assign { target, modifier, at }, _) => {
                let modifier = modifier.as_ref().map(|modifier| self.function(modifier)).transpose()?;
                self.assign(target, modifier.as_deref(), &right, *at).map(|()| right)
            }
        }
    }

    fn operator(&mut self, phrase: &Phrase) -> Result<Rc<Operator>> {
        match self.evaluate(phrase)? {
            Binding::Operator(operator) => Ok(operator),
            Binding::Function(f)
                if let FunForm::Primitive(glyph) = f.form
                    && let Some(glyph) = glyph.as_operator() =>
            {
                Ok(Rc::new(Operator { form: OperatorForm::Primitive(glyph), at: f.at, right: None }))
            }
            _ => Class::Syntax.fail(phrase.at, "this is not an operator", "put an operator here"),
        }
    }

    pub(super) fn indices(&mut self, indices: &[Option<Phrase>]) -> Result<Vec<Option<Value>>> {
        let index = |index: &Option<Phrase>| index.as_ref().map(|index| self.array(index)).transpose();
        let mut values = indices.iter().rev().map(index).collect::<Result<Vec<Option<Value>>>>()?;
        values.reverse();
        Ok(values)
    }

    pub(super) fn index(&mut self, array: Value, indices: Vec<Option<Value>>, at: Offset) -> Result<Value> {
        self.check_indices(array, &indices, at)?;
        Ok(self.runtime("index", vec![Argument::Borrowed(array), Argument::Indices(indices)], at))
    }

    pub(super) fn read_cell(&mut self, cell: Value, at: Offset) -> Value {
        self.emit(Type::Array, Callee::Effect("Shared::get"), vec![Argument::Borrowed(cell)], at)
    }

    fn vector(&mut self, items: Vec<Value>, at: Offset) -> Value {
        // A named constant stays apart, or `a←a a` could double the text at each statement.
        let spelled = |&item: &Value| {
            self.program
                .constant(item)
                .filter(|constant| self.program.values[item.0].name.is_none() || constant.length().is_none())
        };
        if let Some(constants) = items.iter().map(|item| spelled(item).cloned()).collect::<Option<Vec<Constant>>>() {
            return self.program.literal(Constant::vector(constants));
        }
        let shape = vec![items.len()];
        let vector = self.emit(Type::Array, Callee::Pure("strand"), vec![Argument::List(items)], at);
        self.shapes.insert(vector, shape);
        vector
    }

    pub(super) fn system_value(&mut self, value: &SystemValue, at: Offset) -> Value {
        match (value.variable, value.symbol) {
            (Some(variable), _) => {
                self.emit(Type::Array, Callee::Effect("Variable::get"), vec![Argument::Path(variable)], at)
            }
            (_, "⎕A") => self.program.literal(Constant::Text(('A'..='Z').collect())),
            (_, "⎕D") => self.program.literal(Constant::Text(('0'..='9').collect())),
            (_, "⎕ML") => self.program.literal(Constant::int(self.migration_level)),
            _ if let Some(default) = value.idle_default() => match self.find(value.symbol) {
                Some((Binding::Array(assigned), _)) => assigned,
                _ => self.program.literal(Constant::Number(default)),
            },
            _ => self.emit(Type::Array, Callee::Effect("error_number"), Vec::new(), at),
        }
    }
}

/// The function that an operator makes with its last operand.
pub(super) fn derive(operator: &Operator, left: Operand) -> Result<Rc<Fun>> {
    let (right, at) = (operator.right.clone(), operator.at);
    Ok(Fun::new(
        match &operator.form {
            OperatorForm::Defined(definition) => {
                FunForm::Defined(definition.clone(), [left].into_iter().chain(right).collect())
            }
            OperatorForm::Primitive(glyph) => {
                check_operands(glyph, &left, right.as_ref(), at)?;
                FunForm::Derived(glyph, left, right)
            }
        },
        at,
    ))
}

fn check_operands(glyph: &glyphs::Operator, left: &Operand, right: Option<&Operand>, at: Offset) -> Result<()> {
    let is_array = |operand: &Operand| matches!(operand, Operand::Array(_));
    let wrong = match (glyph.symbol, is_array(left), right.map(is_array)) {
        (".", true, Some(true)) => {
            return Class::Nonce.fail(
                at,
                "namespace members are not available",
                "namespaces are Rust's job: pass the value as `name = a.b`",
            );
        }
        ("⍨" | "@", ..) | ("∘", true, Some(false)) | ("∘" | "⍤" | "⍣", false, _) | ("⌺", false, Some(true)) =>
        {
            return Ok(());
        }
        ("⌺", false, _) => "a function where it needs an array",
        (_, false, None | Some(false)) => return Ok(()),
        _ => "an array where it needs a function",
    };
    let help = format!(
        "{} is written `{}`; a Rust function comes in as `fn name = value`",
        glyph.name,
        glyph.forms.replace("  ", "` or `")
    );
    Class::Syntax.fail(at, format_args!("`{}` has {wrong}", glyph.symbol), help)
}
