//! Phrases to bindings, in APL's order of evaluation.

use super::Lowering;
use super::members::no_namespace_values;
use super::names::is_path;
use super::scope::{Binding, Body, Fun, FunForm, Kind, Operand, Operator, OperatorForm};
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result};
use crate::glyphs;
use crate::ir::{Argument, Callee, Routine, Type, Value};
use crate::syntax::ast::{Form, Phrase, Role, Step};
use crate::syntax::parser::{Context, not_an_array, parse};
use crate::syntax::survey::is_special;
use crate::syntax::tree::Tree;
use crate::system_names::EXECUTE;
use std::collections::HashMap;
use std::rc::Rc;

impl Lowering {
    pub(super) fn parse(&mut self, trees: &[Tree]) -> Result<Phrase> {
        if let Some(skipped) = self.skipped(trees) {
            return Ok(skipped);
        }
        let dotted = self.with_dots_read(trees);
        let trees = dotted.as_deref().unwrap_or(trees);
        let in_dfn = self.scopes[self.scope].dfn.as_ref().is_some_and(|dfn| !dfn.is_program);
        parse(trees, &mut Context { role_of: &mut |name, at| self.role_of(name, at), assigned: HashMap::new(), in_dfn })
    }

    pub(super) fn array(&mut self, phrase: &Phrase) -> Result<Value> {
        match self.evaluate(phrase)? {
            Binding::Array(value) => Ok(value),
            Binding::Namespace(_) => Err(no_namespace_values(phrase.at)),
            _ => Err(not_an_array(phrase)),
        }
    }

    /// The value of a name that must be a variable.
    pub(super) fn variable(&mut self, name: &str, at: Offset) -> Result<Value> {
        self.array(&Phrase { form: Form::Name(name.into()), role: Role::Function, at })
    }

    fn named(&mut self, name: &str, at: Offset) -> Result<Binding> {
        let (binding, scope) = self.resolve(name, at)?;
        let binding =
            if is_path(name) && self.is_namespace(scope) { self.kept_at_home(binding, scope) } else { binding };
        self.is_shy = false;
        Ok(match binding {
            Binding::Shared(cell) => Binding::Array(self.read_cell(cell, at)),
            Binding::Niladic(definition) => {
                let f = Fun::new(FunForm::Defined(definition, Vec::new()), at);
                let ignored = self.program.literal(Constant::int(0));
                Binding::Array(self.apply_in_statement(&f, None, ignored)?)
            }
            // A call's errors point at the name that is called.
            Binding::Function(f) if matches!(f.form, FunForm::Value(_) | FunForm::Defined(..)) => {
                Binding::Function(Fun::new(f.form.clone(), at))
            }
            Binding::Function(f) if !is_special(name) => Binding::Function(f.named(at)),
            Binding::Operator(operator) if matches!(operator.form, OperatorForm::Defined(_)) => {
                Binding::Operator(Rc::new(Operator { form: operator.form.clone(), at, right: operator.right.clone() }))
            }
            binding => binding,
        })
    }

    fn apply_in_statement(&mut self, f: &Fun, left: Option<Value>, right: Value) -> Result<Value> {
        let result = self.apply(f, left, right)?;
        self.is_shy = matches!(self.scopes[self.scope].kind, Kind::Traditional(_)) && self.may_be_shy(f, 0);
        Ok(result)
    }

    /// The statements of `⍎'…'` or of `⎕FX`.
    fn sequence(&mut self, statements: &[Phrase]) -> Result<Binding> {
        let mut last = Binding::Unset;
        for statement in statements {
            if let Binding::Array(value) = last {
                self.results.statements.insert(value);
            }
            last = self.evaluate(statement)?;
        }
        // `⎕FX` is a definition and then its name, which is shy.
        self.is_shy |= matches!(statements, [definition, _] if definition.role != Role::Array);
        Ok(last)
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
            Binding::Namespace(_) => Err(no_namespace_values(phrase.at)),
            _ => Err(not_an_array(phrase)),
        }
    }

    /// The result is never a shared cell, but that cell's value.
    pub(super) fn evaluate(&mut self, phrase: &Phrase) -> Result<Binding> {
        let binding = self.evaluate_form(phrase)?;
        self.is_shy &= matches!(phrase.form, Form::Chain(..) | Form::Name(_) | Form::Sequence(_));
        Ok(binding)
    }

    fn evaluate_form(&mut self, phrase: &Phrase) -> Result<Binding> {
        let at = phrase.at;
        let function = |form: FunForm| Binding::Function(Fun::new(form, at));
        let operator =
            |form: OperatorForm, right: Option<Operand>| Binding::Operator(Rc::new(Operator { form, at, right }));
        Ok(match &phrase.form {
            Form::Literal(constant) => Binding::Array(self.program.literal(constant.clone())),
            Form::Name(name) => self.named(name, at)?,
            Form::System(value) => Binding::Array(self.system_value(value, at)?),
            Form::SystemFunction(system) => function(FunForm::System(system)),
            Form::Fix(traditional) => self.fix(traditional),
            Form::Sequence(statements) => self.sequence(statements)?,
            Form::Skipped { .. } => Binding::Array(self.unassigned(at)),
            Form::Primitive(glyph) if glyph.symbol == EXECUTE.symbol => function(FunForm::System(&EXECUTE)),
            Form::Primitive(glyph) => function(FunForm::Primitive(glyph)),
            Form::Operator(glyph) => operator(OperatorForm::Primitive(glyph), None),
            Form::Dfn(dfn) => self.define(Body::Dfn(dfn.clone())).binding(),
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
                Binding::Array(self.runtime(Routine::Block, vec![Argument::Borrowed(cells)], at))
            }
            Form::Index(array, indices) => {
                let indices = self.indices(indices)?;
                let array = self.array(array)?;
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
                self.apply_in_statement(&f, left, right).map(Binding::Array)
            }
            (Step::Apply { function, .. }, Binding::Namespace(_)) => Err(no_namespace_values(function.at)),
            (Step::Apply { function, .. }, _) => {
                Class::Syntax.fail(function.at, "this function's argument is not an array", "give it one")
            }
            (Step::Assign { target, modifier: Some(jot), at }, &Binding::Array(value))
                if matches!(jot.form, Form::Operator(_)) =>
            {
                self.assign_outside(target, value, *at)?;
                Ok(right)
            }
            (Step::Assign { target, modifier, at }, _) => {
                let modifier = modifier.as_ref().map(|modifier| self.function(modifier)).transpose()?;
                self.assign(target, modifier.as_deref(), &right, *at)?;
                Ok(right)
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
        Ok(self.runtime(Routine::Index, vec![Argument::Borrowed(array), Argument::Indices(indices)], at))
    }

    pub(super) fn read_cell(&mut self, cell: Value, at: Offset) -> Value {
        self.emit(Type::Array, Callee::Effect(Routine::SharedGet), vec![Argument::Borrowed(cell)], at)
    }

    pub(super) fn vector(&mut self, items: Vec<Value>, at: Offset) -> Value {
        // A named constant stays apart, or `a←a a` could double the text at each statement.
        let spelled = |&item: &Value| {
            self.program
                .constant(item)
                .filter(|constant| self.program.values[item.0].name.is_none() || constant.length().is_none())
        };
        if let Some(constants) = items.iter().map(|item| spelled(item).cloned()).collect::<Option<Vec<Constant>>>() {
            return self.program.literal(Constant::vector(constants));
        }
        let shape = vec![Some(items.len())];
        let vector = self.emit(Type::Array, Callee::Pure(Routine::Strand), vec![Argument::List(items)], at);
        self.shapes.insert(vector, shape);
        vector
    }
}

/// The function that an operator makes with its last operand.
pub(super) fn derive(operator: &Operator, left: Operand) -> Result<Rc<Fun>> {
    let right = operator.right.clone();
    let at = operator.at;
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
        (".", true, Some(true)) => return Err(no_namespace_values(at)),
        ("⎕S" | "⎕R", true, _) | ("⍠", false, Some(true)) => return Ok(()),
        ("⎕S" | "⎕R", ..) | ("⍠", false, _) => "a function where it needs an array",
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
