//! Whole texts: a macro's program, and a library's definitions.

use super::dfn::FUEL;
use super::evaluate::derive;
use super::scope::{Binding, Body, Fun, FunForm, Operand, Operator, Scope};
use super::{Lowering, globals};
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result};
use crate::ir::Argument::{self, Borrowed, Owned};
use crate::ir::{Block, Callee, Exit, Lambda, Procedure, Program, Type, Value};
use crate::syntax::ast::Role;
use crate::syntax::parser::not_an_array;
use crate::syntax::tree::{Dfn, Statement};
use std::collections::HashMap;
use std::rc::Rc;

/// The names that a macro call binds, in its order.
pub type Outside = Vec<(String, Type)>;

/// One definition of a library.
#[derive(Debug)]
pub struct Export {
    pub name: String,
    pub kind: ExportKind,
    /// The statement that last assigned it.
    pub at: Offset,
    pub end: Offset,
}

#[derive(Debug, PartialEq)]
pub enum ExportKind {
    Array,
    Function,
    /// With the types of its operands.
    Operator(Vec<Type>),
}

pub fn program(text: &Rc<Dfn>, outside: &Outside) -> Result<Program> {
    // Only a first pass tells whether a function, with its variables, outlives the program.
    let cautious = lower_program(text, outside, false)?;
    let is_array = cautious.main.body.exit.value().is_some_and(|result| cautious.type_of(result) == Type::Array);
    let can_gain =
        is_array && !text.survey.has_error_guard && cautious.values.iter().any(|value| value.ty == Type::Shared);
    if can_gain { lower_program(text, outside, true) } else { Ok(cautious) }
}

fn lower_program(text: &Rc<Dfn>, outside: &Outside, errors_are_final: bool) -> Result<Program> {
    let mut lowering = Lowering { errors_are_final, ..Lowering::new(text, true) };
    for (name, ty) in outside {
        lowering.capture(name, *ty, 0);
    }
    let Some((last, earlier)) = text.body.statements.split_last() else {
        return Class::Syntax.fail(0, "there is no APL here", "write an expression, such as `+/⍳10`");
    };
    let body = lowering.block(|this| {
        if text.survey.mentions("⍵") || text.survey.mentions("⍺") {
            if text.survey.operands() > 0 {
                return Class::Syntax.fail(
                    first_operand(text),
                    "an operand stands outside a dop",
                    "a dop is a pair of braces that uses `⍺⍺`, as in `+{⍺⍺/⍵}`",
                );
            }
            let definition = this.define(Body::Dfn(text.clone()));
            return this.export(&Fun::new(FunForm::Defined(definition, Vec::new()), last[0].at())).map(Exit::Return);
        }
        earlier.iter().try_for_each(|statement| this.top_statement(statement, false).map(|_| ()))?;
        let result = match this.top_statement(last, true)? {
            Binding::Function(f) => this.export(&f)?,
            Binding::Array(value) => value,
            _ => return Err(not_an_array(&this.parse(last)?)),
        };
        this.check_unused().map(|()| Exit::Return(result))
    })?;
    Ok(lowering.finish(text, body))
}

fn first_operand(text: &Dfn) -> Offset {
    text.body
        .statements
        .iter()
        .flatten()
        .find(|tree| matches!(tree.name(), Some("⍺⍺" | "⍵⍵")))
        .map_or(0, |tree| tree.at())
}

pub fn library(text: &Rc<Dfn>) -> Result<(Program, Vec<Export>)> {
    let mut lowering = Lowering::new(text, false);
    let mut exports = Vec::new();
    let body = lowering.block(|this| {
        let mut places = HashMap::new();
        for statement in &text.body.statements {
            this.top_statement(statement, true)?;
            let place = (statement[0].at(), statement[statement.len() - 1].end());
            places.extend(this.newly_bound.drain(..).map(|name| (name, place)));
        }
        exports.extend(places.into_iter().map(|(name, (at, end))| Export { name, kind: ExportKind::Array, at, end }));
        exports.sort_by(|a, b| (a.at, &a.name).cmp(&(b.at, &b.name)));
        let none = this.emit(Type::Items, Callee::Pure("Items::new"), Vec::new(), 0);
        exports.iter_mut().try_fold(none, |items, export| this.item(items, export)).map(Exit::Return)
    })?;
    Ok((lowering.finish(text, body), exports))
}

impl Lowering {
    /// Scope 0 holds what comes from Rust, and scope 1 the text's own names.
    fn new(text: &Rc<Dfn>, captures: bool) -> Self {
        let scope = |parent: Option<usize>| Scope { parent, dfn: Some(text.clone()), ..Scope::default() };
        let (scopes, assigned_settings) =
            (vec![scope(None), scope(Some(0))], text.survey.all_assigned_settings.clone());
        Lowering {
            scopes,
            scope: 1,
            migration_level: 1,
            captures,
            assigned_settings,
            fuel: FUEL,
            ..Lowering::default()
        }
    }

    fn finish(mut self, text: &Dfn, mut body: Block) -> Program {
        body.instructions.splice(0..0, self.prologue);
        let localizes_random = text.survey.assigned_settings.contains("⎕RL");
        self.program.main = Procedure { name: "run".into(), body, localizes_random, ..Procedure::default() };
        self.results.settle(&mut self.program);
        globals::gather(&mut self.program);
        self.program
    }

    /// Only the last statement may be a function that is not assigned.
    fn top_statement(&mut self, statement: &Statement, is_last: bool) -> Result<Binding> {
        self.fuel = FUEL;
        let phrase = self.parse(statement)?;
        if phrase.role != Role::Array && !phrase.is_assignment() && !is_last {
            return Err(not_an_array(&phrase));
        }
        let binding = self.evaluate(&phrase)?;
        if let Binding::Array(value) = binding {
            self.results.statements.insert(value);
        }
        Ok(binding)
    }

    fn export(&mut self, f: &Fun) -> Result<Value> {
        self.fuel = FUEL;
        let (function, text) = (self.reify(f)?, self.scopes[0].dfn.as_ref());
        let seeded = text.is_some_and(|text| text.survey.assigned_settings.contains("⎕RL"));
        Ok(self.emit(
            Type::Function,
            Callee::Pure("scoped"),
            vec![Owned(function), Argument::Flag(seeded), Argument::Site(f.at)],
            f.at,
        ))
    }

    /// `items` and one more.
    fn item(&mut self, items: Value, export: &mut Export) -> Result<Value> {
        let at = export.at;
        let (adder, mut arguments) = match self.resolve(&export.name, at)?.0 {
            Binding::Array(value) => ("Items::array", vec![Owned(value)]),
            Binding::Shared(cell) => ("Items::shared", vec![Owned(cell), Argument::Text(export.name.clone())]),
            Binding::Function(f) => {
                export.kind = ExportKind::Function;
                ("Items::function", vec![Owned(self.export(&f)?)])
            }
            Binding::Operator(operator) => {
                let (types, deriver) = self.deriver(&operator)?;
                export.kind = ExportKind::Operator(types);
                ("Items::operator", vec![Argument::Deriver(deriver)])
            }
        };
        arguments.insert(0, Owned(items));
        Ok(self.emit(Type::Items, Callee::Pure(adder), arguments, at))
    }

    /// Operands are functions, unless only arrays compile.
    fn deriver(&mut self, operator: &Rc<Operator>) -> Result<(Vec<Type>, Lambda)> {
        let count = if Binding::Operator(operator.clone()).role() == Role::DyadicOperator { 2 } else { 1 };
        let mut attempt = |choice: usize| {
            let types: Vec<Type> = (0..count)
                .map(|side| if choice >> (count - 1 - side) & 1 == 0 { Type::Function } else { Type::Array })
                .collect();
            let parameters = vec![self.parameter("⍺⍺", Type::Function), self.parameter("⍵⍵", Type::Function)];
            let body = self.block(|this| {
                let mut operands: Vec<Operand> =
                    parameters.iter().zip(&types).map(|(&value, &ty)| this.unwrapped(value, ty)).collect();
                let right = operands.drain(1..).next().or(operator.right.clone());
                let f = derive(&Operator { form: operator.form.clone(), at: operator.at, right }, operands.remove(0))?;
                this.export(&f).map(Exit::Return)
            });
            body.map(|body| (types, Lambda { parameters, body }))
        };
        let first = attempt(0);
        (1..1 << count).fold(first, |best, choice| best.or_else(|error| attempt(choice).map_err(|_| error)))
    }

    /// An array operand arrives as a constant function.
    fn unwrapped(&mut self, function: Value, ty: Type) -> Operand {
        if ty == Type::Function {
            return self.as_operand(function);
        }
        let ignored = self.program.literal(Constant::int(0));
        Operand::Array(self.runtime("call", vec![Borrowed(function), Argument::Optional(None), Borrowed(ignored)], 0))
    }
}
