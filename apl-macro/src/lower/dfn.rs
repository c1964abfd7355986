//! Calls of defined functions and operators. A small dfn with no guards is inlined; any other gets a procedure for each
//! valence and each mix of array and function operands.

use super::dynamic::Frame;
use super::entry::is_definition;
use super::names::RUST;
use super::namespace::ROOT;
use super::outline::Detail;
use super::scope::{
    Binding, Body, Definition, Fun, FunForm, Kind as ScopeKind, Operand, Operator, OperatorForm, Scope, Specialisation,
};
use super::trail::NOWHERE;
use super::{Lowering, Reach};
use crate::diagnostic::{Class, Diagnostic, Offset, Result};
use crate::ir::{Argument, Block, Callee, Exit, Procedure, Type, Value};
use crate::syntax::ast::{Form, Phrase, Role, Step};
use crate::syntax::lexer::Kind;
use crate::syntax::parser::not_an_array;
use crate::syntax::tree::{Compound, Dfn, Statement, Tree};
use crate::syntax::usage::Usage;
use std::rc::Rc;

/// The most tokens in a named dfn that is inlined.
const SMALL: usize = 60;
/// The tokens of such dfns that one statement may inline.
pub const FUEL: usize = 240;

/// What a statement of a dfn leads to.
enum Outcome {
    /// The next statement. If there is none, this value is a shy result.
    Continue(Option<Value>),
    Leave(Exit),
}

/// Whether every call runs straight through to a result.
fn is_straight(dfn: &Dfn) -> bool {
    let survey = &dfn.survey;
    let ends_in_value =
        dfn.body.statements.last().is_some_and(|last| !last.get(1).is_some_and(|tree| tree.is(&Kind::Assign)));
    ends_in_value
        && !survey.has_guard
        && survey.assigned_settings.is_empty()
        && !survey.mentions("∇")
        && !survey.mentions("∇∇")
}

fn is_signal(phrase: &Phrase) -> bool {
    matches!(phrase.last_step(), Some(Step::Apply { function, .. }) if matches!(function.form, Form::Primitive(glyph) if glyph.symbol == "⎕SIGNAL"))
}

impl Lowering {
    pub(super) fn call(
        &mut self,
        definition: &Rc<Definition>,
        operands: &[Operand],
        left: Option<Value>,
        right: Value,
        at: Offset,
    ) -> Result<Value> {
        definition.used.set(true);
        let header = if let Body::Traditional(function) = &definition.body { Some(&function.header) } else { None };
        if let Some(header) = header.filter(|header| header.left.is_none() && left.is_some()) {
            let message = format!("`{}` takes no left argument", header.name);
            return Class::Syntax.fail(at, message, "remove the array on its left, or name one in the header");
        }
        // A function is "called" where it stands only when Rust calls it.
        let from_rust = definition.name.get().is_some() && at == definition.at();
        let site = if from_rust { NOWHERE } else { at };
        let result = match self.scopes[definition.scope].home == self.scopes[self.scope].home {
            true => self.call_here(definition, operands, left, right, site)?,
            false => self.call_abroad(definition, operands, left, right, site)?,
        };
        if from_rust && header.is_some_and(|header| header.result.is_none()) {
            self.results.statements.insert(result);
        }
        Ok(result)
    }

    /// Calls a function under the settings of this moment.
    pub(super) fn call_here(
        &mut self,
        definition: &Rc<Definition>,
        operands: &[Operand],
        mut left: Option<Value>,
        right: Value,
        at: Offset,
    ) -> Result<Value> {
        let frame = self.frame_for(definition);
        if let Body::Dfn(dfn) = &definition.body {
            left = left.filter(|_| dfn.survey.mentions("⍺"));
            let is_named = definition.name.get().is_some();
            let cost = if is_named { dfn.survey.size } else { 0 };
            if is_straight(dfn) && !definition.active.get() && cost <= SMALL.min(self.fuel) && self.depth < 64 {
                self.fuel -= cost;
                let inline = |this: &mut Self| this.activate(definition, &frame, operands, left, right);
                return match if is_named { self.called_at(at, inline) } else { inline(self) }? {
                    Exit::Return(result) => Ok(result),
                    _ => Ok(self.runtime("no_result", Vec::new(), at)),
                };
            }
        }
        let mut arguments = Vec::new();
        for operand in operands {
            arguments.push(match operand {
                Operand::Array(value) => *value,
                Operand::Function(f) => self.reify(f)?,
            });
        }
        let types = arguments.iter().map(|&operand| self.program.type_of(operand)).collect();
        let procedure = self.procedure(definition, &frame, types, left.is_some())?;
        arguments.extend(frame.iter().flat_map(|(_, binding)| self.carried(binding)));
        arguments.extend(left.into_iter().chain([right]));
        let arguments = arguments.into_iter().map(Argument::Owned).collect();
        Ok(self.emit(Type::Array, Callee::Procedure(procedure), arguments, at))
    }

    fn procedure(
        &mut self,
        definition: &Rc<Definition>,
        frame: &Frame,
        operands: Vec<Type>,
        dyadic: bool,
    ) -> Result<usize> {
        let outline =
            |(name, binding): &(String, Binding)| format!("{name}: {};", self.outline(binding, Detail::Surroundings));
        let key = Specialisation {
            definition: Rc::as_ptr(definition),
            dyadic,
            operands,
            migration_level: self.migration_level,
            frame: frame.iter().map(outline).collect(),
        };
        let keeper = self.keeper(definition.scope);
        if let Some(&known) = self.scopes[keeper].procedures.get(&key) {
            return Ok(known);
        }
        let index = self.add_procedure(Procedure::default());
        self.scopes[keeper].procedures.insert(key.clone(), index);

        let mut parameters: Vec<Value> =
            ["⍺⍺", "⍵⍵"].iter().zip(&key.operands).map(|(name, &ty)| self.parameter(name, ty)).collect();
        let operands: Vec<Operand> = parameters.iter().map(|&value| self.as_operand(value)).collect();
        let frame: Frame =
            frame.iter().map(|(name, binding)| (name.clone(), self.received(name, binding, &mut parameters))).collect();
        let left = dyadic.then(|| self.parameter("⍺", Type::Array));
        let right = self.parameter("⍵", Type::Array);
        parameters.extend(left.into_iter().chain([right]));
        let fuel = self.fuel;
        let body =
            self.with_caller(None, |this| this.block(|this| this.activate(definition, &frame, &operands, left, right)));
        self.fuel = fuel;

        let settings: Vec<&str> = match &definition.body {
            Body::Dfn(dfn) => dfn.survey.assigned_settings.iter().copied().collect(),
            Body::Traditional(function) => function.header.settings.clone(),
            Body::Tacit(_) => Vec::new(),
        };
        let failure = body.as_ref().err().cloned();
        // Procedures that were finished meanwhile may call this one, so it needs a body even if it failed.
        let body = body.or_else(|error| self.block(|this| Ok(this.raise(&error))))?;
        self.program.procedures[index] = Procedure {
            name: definition.name.get().cloned().unwrap_or_else(|| "dfn".into()),
            parameters,
            body,
            localizes: !settings.is_empty(),
            localizes_random: settings.contains(&"⎕RL"),
        };
        if failure.is_some() {
            self.scopes[keeper].procedures.remove(&key);
        }
        failure.map_or(Ok(index), Err)
    }

    pub(super) fn as_operand(&self, value: Value) -> Operand {
        if self.program.type_of(value) == Type::Function {
            Operand::Function(Fun::new(FunForm::Value(value), 0))
        } else {
            Operand::Array(value)
        }
    }

    /// Lowers a definition's body into the current block.
    fn activate(
        &mut self,
        definition: &Rc<Definition>,
        frame: &Frame,
        operands: &[Operand],
        left: Option<Value>,
        right: Value,
    ) -> Result<Exit> {
        let around = self.scope_around(definition, frame);
        let level = self.migration_level;
        let was_active = definition.active.replace(true);
        let exit = self.in_scope(around, |this| match &definition.body {
            Body::Tacit(f) => this.apply(f, left, right).map(Exit::Return),
            Body::Traditional(function) => this.activate_traditional(function, operands, left, right),
            Body::Dfn(dfn) => this.activate_dfn(definition, dfn, operands, left, right),
        });
        definition.active.set(was_active);
        self.migration_level = level;
        exit
    }

    fn activate_dfn(
        &mut self,
        definition: &Rc<Definition>,
        dfn: &Rc<Dfn>,
        operands: &[Operand],
        left: Option<Value>,
        right: Value,
    ) -> Result<Exit> {
        let at = dfn.body.at;
        self.scope = self.open_scope(self.scope, Scope { dfn: Some(dfn.clone()), ..Scope::default() });
        let names = &mut self.scopes[self.scope].names;
        names.extend(left.map(|left| ("⍺".into(), Binding::Array(left))));
        names.insert("⍵".into(), Binding::Array(right));
        names.insert(
            "∇".into(),
            Binding::Function(Fun::new(FunForm::Defined(definition.clone(), operands.to_vec()), at)),
        );
        names.extend(
            ["⍺⍺", "⍵⍵"].into_iter().zip(operands).map(|(name, operand)| (name.into(), operand.clone().into())),
        );
        if !operands.is_empty() {
            let itself = Operator { form: OperatorForm::Defined(definition.clone()), at, right: None };
            names.insert("∇∇".into(), Binding::Operator(Rc::new(itself)));
        }
        let exit = self.statements(dfn, &dfn.body.statements)?;
        self.check_unused().map(|()| exit)
    }

    fn statements(&mut self, dfn: &Dfn, statements: &[Statement]) -> Result<Exit> {
        let mut shy = None;
        for (position, statement) in statements.iter().enumerate() {
            if !is_straight(dfn) {
                self.fuel = FUEL;
            }
            match self.statement(dfn, statement, &statements[position + 1..]) {
                Ok(Outcome::Continue(value)) => shy = value,
                Ok(Outcome::Leave(exit)) => return Ok(exit),
                Err(error) => return self.defer(error, statement),
            }
        }
        Ok(shy.map_or(Exit::NoResult, Exit::Return))
    }

    /// An error that might not be reached, or might be caught, waits for run time. Bad syntax waits only for an
    /// error guard, or where it may be meant for operands, or a `⍺`, of another kind.
    pub(super) fn defer(&mut self, error: Diagnostic, trees: &[Tree]) -> Result<Exit> {
        let undefined = error.class == Class::Value && !error.message.contains('⍺');
        let may_be_skipped =
            self.reach.conditional && !undefined && (error.class != Class::Syntax || self.varies_by_use(trees));
        if error.can_wait() && (self.reach.guarded || may_be_skipped || !undefined && self.lacks_local(trees)) {
            Ok(self.raise(&error))
        } else {
            Err(error)
        }
    }

    /// Whether the trees read a traditional function's local name that has no value here, and may be a function elsewhere.
    fn lacks_local(&mut self, trees: &[Tree]) -> bool {
        Usage::of(trees).reads.iter().any(|name| match self.find(name) {
            None | Some((_, RUST)) => self.dynamic.is_local_somewhere(name),
            Some((binding, _)) => matches!(binding, Binding::Unset),
        })
    }

    /// Whether the trees have a name that may be an array in one use of the current dfn and a function in another.
    fn varies_by_use(&self, trees: &[Tree]) -> bool {
        let names = &self.scopes[self.scope].names;
        let is_function = |name: &str| names.get(name).is_some_and(|binding| binding.role() != Role::Array);
        let has_variants = is_function("⍺") || is_function("⍺⍺") || is_function("⍵⍵");
        let is_operand = |name: &str| matches!(&self.scopes[self.scope].kind, ScopeKind::Traditional(own) if own.header.operands.iter().any(|operand| operand == name));
        trees.iter().any(|tree| match (tree, tree.name()) {
            (_, Some(name)) if is_operand(name) => true,
            (Tree::Parentheses(group) | Tree::Brackets(group), _) => {
                group.statements.iter().any(|inner| self.varies_by_use(inner))
            }
            (_, Some("⍺⍺" | "⍵⍵")) => true,
            // A local function may have been made from an operand or from `⍺`.
            (_, name) => has_variants && name.is_some_and(|name| !name.starts_with('∇') && is_function(name)),
        })
    }

    fn statement(&mut self, dfn: &Dfn, trees: &[Tree], rest: &[Statement]) -> Result<Outcome> {
        if is_definition(trees) {
            return Ok(Outcome::Continue(None));
        }
        if let Some(Compound::Structure(chart)) = Compound::of(trees) {
            return self.structure_statement(chart, trees[0].end()).map(|value| Outcome::Continue(Some(value)));
        }
        if let Some(colon) = trees.iter().position(Tree::is_guard) {
            return self.guard(dfn, &trees[..colon], &trees[colon], &trees[colon + 1..], rest);
        }
        if let [first, arrow, ..] = trees
            && first.name() == Some("⍺")
            && arrow.is(&Kind::Assign)
            && self.scopes[self.scope].names.contains_key("⍺")
        {
            return Ok(Outcome::Continue(None));
        }
        let phrase = self.parse(trees)?;
        let goes_on = phrase.is_assignment() || !rest.is_empty() && (dfn.is_program || is_signal(&phrase));
        match self.evaluate(&phrase)? {
            Binding::Array(value) if goes_on => {
                if !rest.is_empty() {
                    self.results.statements.insert(value);
                }
                Ok(Outcome::Continue(Some(value)))
            }
            Binding::Array(value) => Ok(Outcome::Leave(Exit::Return(value))),
            _ if phrase.is_assignment() => Ok(Outcome::Continue(None)),
            _ => Err(not_an_array(&phrase)),
        }
    }

    fn guard(
        &mut self,
        dfn: &Dfn,
        condition: &[Tree],
        colon: &Tree,
        result: &[Tree],
        rest: &[Statement],
    ) -> Result<Outcome> {
        let at = colon.at();
        if condition.is_empty() {
            return Class::Syntax.fail(at, "this guard has no condition", "put one before the colon, as in `⍵<0:0`");
        }
        let condition = self.parse(condition).and_then(|phrase| self.array(&phrase))?;
        if colon.is(&Kind::Guard) {
            self.check_condition(condition, at)?;
            self.reach.conditional = true;
            let block = self.branch(result)?;
            self.emit(Type::Unit, Callee::Guard(block), vec![Argument::Borrowed(condition)], at);
            return Ok(Outcome::Continue(None));
        }
        let numbers =
            self.emit(Type::ErrorNumbers, Callee::Runtime("error_numbers"), vec![Argument::Borrowed(condition)], at);
        self.reach.conditional = true;
        let handler = Box::new(self.branch(result)?);
        // Each error guard nests the rest of the dfn in a closure.
        self.depth += 15;
        let body = self.nested(at, |this| {
            this.block(|this| {
                this.reach = Reach { conditional: true, guarded: true };
                this.statements(dfn, rest)
            })
        });
        self.depth -= 15;
        Ok(Outcome::Leave(Exit::Trap { numbers, unwinds: true, handler, body: Box::new(body?) }))
    }

    /// A guard's result. What it assigns is gone afterwards.
    fn branch(&mut self, trees: &[Tree]) -> Result<Block> {
        let assigns = trees.iter().any(|tree| !matches!(tree, Tree::Token(_)) || tree.is(&Kind::Assign));
        let lower = |this: &mut Self| {
            this.block(|this| match trees {
                [] => Ok(Exit::NoResult),
                _ => this
                    .parse(trees)
                    .and_then(|phrase| this.array(&phrase))
                    .map(Exit::Return)
                    .or_else(|error| this.defer(error, trees)),
            })
        };
        if assigns { self.apart(lower) } else { lower(self) }
    }

    /// Reports bad syntax in this scope's dfns that nothing has called. The code made on the way is not used.
    pub(super) fn check_unused(&mut self) -> Result<()> {
        if self.reach.guarded {
            return Ok(());
        }
        for definition in self.scopes[self.scope].definitions.clone() {
            if definition.used.get() || matches!(definition.body, Body::Tacit(_)) {
                continue;
            }
            let (inputs, prologue, outermost) =
                (self.program.inputs.len(), self.prologue.len(), self.scopes[RUST].names.clone());
            let known: Vec<_> =
                self.enclosing().chain([ROOT]).map(|scope| (scope, self.scopes[scope].procedures.clone())).collect();
            let outcome = self.try_every_use(&definition);
            self.program.inputs.truncate(inputs);
            self.prologue.truncate(prologue);
            self.scopes[RUST].names = outermost;
            known.into_iter().for_each(|(scope, procedures)| self.scopes[scope].procedures = procedures);
            outcome?;
        }
        Ok(())
    }

    /// Succeeds if some choice of operands and valence compiles.
    fn try_every_use(&mut self, definition: &Rc<Definition>) -> Result<()> {
        let mut first_error = None;
        for choice in 0..2 << definition.operands() {
            let types = (0..definition.operands())
                .map(|operand| if choice >> (1 + operand) & 1 == 0 { Type::Function } else { Type::Array });
            let reach = self.reach;
            self.reach.conditional = true;
            let outcome =
                self.nested(0, |this| this.procedure(definition, &Frame::new(), types.collect(), choice & 1 == 0));
            self.reach = reach;
            match outcome {
                Ok(_) => return Ok(()),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        first_error.map_or(Ok(()), Err)
    }
}
