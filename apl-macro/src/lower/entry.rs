//! A macro's program, and what it shares with a library.

use super::call::FUEL;
use super::dynamic::Dynamic;
use super::names::WHAT_A_DOP_IS;
use super::namespace::{Namespace, ROOT};
use super::scope::{Binding, Body, Fun, FunForm, Scope};
use super::trail::NOWHERE;
use super::{Export, Lowering, Trail, globals, members};
use crate::diagnostic::{Class, Diagnostic, Offset, Result};
use crate::facts::Signature;
use crate::ir::Argument::{self, Owned};
use crate::ir::{Block, Callee, Exit, Procedure, Program, Routine, Type, Value};
use crate::syntax::parser::not_an_array;
use crate::syntax::tree::{Compound, Dfn, Statement, Tree};
use crate::syntax::usage::Usage;
use std::collections::HashMap;
use std::rc::Rc;

/// What a macro call says about names.
#[derive(Clone, Default)]
pub struct Outside {
    /// Those that it binds, in its order.
    pub bindings: Vec<(String, Type)>,
    /// If there are any, the program's value is a vector: its result, then the last value of each of these.
    pub written_back: Vec<String>,
    pub signature: Option<Signature>,
}

pub struct Lowered {
    pub program: Program,
    pub exports: Vec<Export>,
    pub trail: Trail,
}

/// The statements that have one of the `mistakes` are left out.
pub fn program(text: &Rc<Dfn>, outside: &Outside, mistakes: &[Offset]) -> Result<Lowered> {
    let mut lowering = Lowering { captures: true, ..Lowering::new(text, mistakes) };
    lowering.note_reads(outside);
    let Some((last, earlier)) = text.body.statements.split_last() else {
        return Class::Syntax.fail(0, "there is no APL here", "write an expression, such as `+/⍳10`");
    };
    let body = lowering.block(|this| {
        this.bind_outside(outside);
        this.declare(&text.body.statements, false)?;
        let is_function = text.survey.mentions("⍵") || text.survey.mentions("⍺");
        if is_function && outside.signature.is_some() {
            return Err(not_a_body(last[0].at()));
        }
        let result =
            if is_function { this.implicit_dfn(text) } else { this.statements_in_turn(earlier, last, outside) };
        result.map(Exit::Return)
    })?;
    Ok(lowering.finish(body, Vec::new()))
}

fn not_a_body(at: Offset) -> Diagnostic {
    let help = "use the arguments by their Rust names, as in `(+/÷≢)x`";
    Class::Syntax.error(at, "the body of an `apl_fn!` must give an array, and this is a function", help)
}

fn first_operand(text: &Dfn) -> Offset {
    text.body
        .statements
        .iter()
        .flatten()
        .find(|tree| matches!(tree.name(), Some("⍺⍺" | "⍵⍵")))
        .map_or(0, |tree| tree.at())
}

impl Lowering {
    pub(super) fn new(text: &Rc<Dfn>, mistakes: &[Offset]) -> Self {
        let mut lowering = Lowering {
            scopes: vec![Scope { home: ROOT, dfn: Some(text.clone()), ..Scope::default() }],
            migration_level: 1,
            assigned_settings: text.survey.all_assigned_settings.clone(),
            dynamic: Dynamic::of(text),
            read_by_functions: Usage::of_all(&text.body.statements).latent.into_iter().collect(),
            mistakes: mistakes.to_vec(),
            fuel: FUEL,
            ..Lowering::default()
        };
        lowering.scope = lowering.open_namespace(Namespace::default());
        lowering
    }

    pub(super) fn bind_outside(&mut self, outside: &Outside) {
        for (name, ty) in &outside.bindings {
            self.capture(name, *ty, 0);
        }
    }

    fn note_reads(&mut self, outside: &Outside) {
        let mut last_reads = HashMap::new();
        for statement in &self.text().body.statements {
            // Within a namespace, any name that it reads may be read later.
            let place = if is_definition(statement) { Offset::MAX } else { statement[0].at() };
            for name in Usage::of(statement).reads {
                last_reads.entry(name).and_modify(|last: &mut Offset| *last = place.max(*last)).or_insert(place);
            }
        }
        last_reads.extend(outside.written_back.iter().map(|name| (name.clone(), Offset::MAX)));
        self.last_reads = Some(last_reads);
    }

    pub(super) fn is_read_after(&self, name: &str, place: Offset) -> bool {
        self.last_reads.as_ref().is_none_or(|reads| reads.get(name).is_some_and(|&last| last >= place))
    }

    /// A text that uses `⍵` or `⍺` is the body of a dfn. Its definitions are made once, outside that.
    fn implicit_dfn(&mut self, text: &Rc<Dfn>) -> Result<Value> {
        if text.survey.operands() > 0 {
            return Class::Syntax.fail(first_operand(text), "an operand stands outside a dop", WHAT_A_DOP_IS);
        }
        let statements = &text.body.statements;
        for statement in statements.iter().filter(|statement| is_definition(statement)) {
            self.top_statement(statement, true)?;
        }
        let definition = self.define(Body::Dfn(text.clone()));
        self.export(&Fun::new(FunForm::Defined(definition, Vec::new()), statements[statements.len() - 1][0].at()))
    }

    fn statements_in_turn(&mut self, earlier: &[Statement], last: &Statement, outside: &Outside) -> Result<Value> {
        let at = last[0].at();
        for statement in earlier {
            self.top_statement(statement, false)?;
        }
        let mut values = vec![match self.top_statement(last, true)? {
            Binding::Array(value) => value,
            Binding::Function(_) if outside.signature.is_some() => return Err(not_a_body(at)),
            Binding::Function(f) => self.export(&f)?,
            Binding::Namespace(_) => return Err(members::no_namespace_values(at)),
            _ if is_definition(last) => self.nothing(),
            _ => return Err(not_an_array(&self.parse(last)?)),
        }];
        for name in &outside.written_back {
            values.push(self.variable(name, at)?);
        }
        self.check_unused()?;
        let namespaces: Vec<usize> = (ROOT + 1..self.scopes.len()).filter(|&scope| self.is_namespace(scope)).collect();
        namespaces.into_iter().try_for_each(|scope| self.in_scope(scope, Self::check_unused))?;
        Ok(if outside.written_back.is_empty() { values[0] } else { self.vector(values, at) })
    }

    pub(super) fn finish(mut self, mut body: Block, exports: Vec<Export>) -> Lowered {
        body.instructions.splice(0..0, self.global_cells.into_iter().chain(self.prologue));
        self.program.main = Procedure { name: "run".into(), body, ..Procedure::default() };
        self.results.settle(&mut self.program);
        globals::gather(&mut self.program);
        Lowered { program: self.program, exports, trail: self.trail }
    }

    /// A function for Rust to call.
    pub(super) fn export(&mut self, f: &Fun) -> Result<Value> {
        self.fuel = FUEL;
        self.scoped(f, self.text().survey.assigned_settings.contains("⎕RL"))
    }

    /// The function under the settings of this moment, and with a seed of its own if `seeded`.
    pub(super) fn scoped(&mut self, f: &Fun, seeded: bool) -> Result<Value> {
        let site = self.paired_site(f.at, NOWHERE);
        let arguments = vec![Owned(self.reify(f)?), Argument::Flag(seeded), Argument::Site(site)];
        Ok(self.emit(Type::Function, Callee::Pure(Routine::Scoped), arguments, f.at))
    }
}

/// Whether the statement is a traditional function, a namespace or a `⎕CY`.
pub(super) fn is_definition(statement: &[Tree]) -> bool {
    Compound::of(statement).is_some_and(|compound| !matches!(compound, Compound::Structure(_)))
}
