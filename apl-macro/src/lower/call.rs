//! Calls of defined functions and operators. A small dfn with no guards is inlined. Anything else gets a procedure
//! for each valence, each mix of array and function operands, and each frame.

use super::Lowering;
use super::dfn::is_straight;
use super::dynamic::Frame;
use super::outline::Detail;
use super::scope::{Binding, Body, Definition, Fun, FunForm, Operand, Specialisation};
use super::trail::NOWHERE;
use crate::diagnostic::{Class, Offset, Result};
use crate::ir::{Argument, Callee, Exit, Procedure, Routine, Type, Value};
use std::rc::Rc;

/// The most tokens in a named dfn that is inlined.
const SMALL: usize = 60;
/// The tokens of such dfns that one statement may inline.
pub const FUEL: usize = 240;
/// How many may be inlined inside each other. In a library, each link of a chain of calls repeats that many.
const MOST_NESTED: usize = 6;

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
            let is_shallow = self.depth < 64 && (!is_named || self.inlined_depth() < MOST_NESTED);
            if is_straight(dfn) && !definition.active.get() && cost <= SMALL.min(self.fuel) && is_shallow {
                self.fuel -= cost;
                let inline = |this: &mut Self| this.activate(definition, &frame, operands, left, right);
                let exit = if is_named { self.called_at(at, inline) } else { inline(self) };
                return match exit? {
                    Exit::Return(result) => Ok(result),
                    _ => Ok(self.runtime(Routine::NoResult, Vec::new(), at)),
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
        self.migration_level = self.levels_left.get(&definition.at()).copied().unwrap_or(self.migration_level);
        arguments.extend(frame.iter().flat_map(|(_, binding)| self.carried(binding)));
        arguments.extend(left.into_iter().chain([right]));
        let arguments = arguments.into_iter().map(Argument::Owned).collect();
        Ok(self.emit(Type::Array, Callee::Procedure(procedure), arguments, at))
    }

    pub(super) fn procedure(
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
        let traps = std::mem::take(&mut self.traps);
        let body =
            self.with_caller(None, |this| this.block(|this| this.activate(definition, &frame, &operands, left, right)));
        self.fuel = fuel;
        self.traps = traps;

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
            state: None,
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
}
