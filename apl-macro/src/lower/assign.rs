//! Assignment to names and system variables.

use super::Lowering;
use super::members::no_namespace_values;
use super::names::is_path;
use super::scope::{Binding, Fun};
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result};
use crate::ir::Argument::{Borrowed, Count, Owned};
use crate::ir::{Callee, Routine, Type, Value};
use crate::syntax::ast::Target;
use crate::system_names::SystemValue;

impl Lowering {
    pub(super) fn assign(
        &mut self,
        target: &Target,
        modifier: Option<&Fun>,
        value: &Binding,
        at: Offset,
    ) -> Result<()> {
        let &Binding::Array(array) = value else {
            return match (target, modifier) {
                (Target::Name(name, at), None) => self.assign_name(name, value.clone(), *at),
                _ => Err(no_namespace_values(at)),
            };
        };
        self.results.needed.insert(array);
        match (target, modifier) {
            (Target::Name(name, at), None) => self.assign_name(name, value.clone(), *at)?,
            (Target::Name(name, name_at), Some(f)) => {
                self.update(name, *name_at, |this, old| this.apply(f, Some(old), array))?;
            }
            (Target::System(variable, at), _) => self.assign_setting(variable, modifier, array, *at)?,
            // The parser refuses a modifier here, as that would read `⎕`.
            (Target::Output { ends_line }, _) => {
                let print = Callee::Runtime(if *ends_line { Routine::Print } else { Routine::PrintBare });
                self.emit(Type::Unit, print, vec![Borrowed(array)], at);
            }
            (Target::Several(targets), _) => {
                self.check_sharing(array, targets.len(), at)?;
                for (position, target) in targets.iter().enumerate() {
                    let share = self.share(array, position, targets.len(), at);
                    self.assign(target, modifier, &Binding::Array(share), at)?;
                }
            }
            (Target::Selection(selection), _) => self.assign_selection(selection, modifier, array, at)?,
        }
        Ok(())
    }

    /// `target∘←value` assigns the nearest variable of that name. If there is none, it makes an outermost one.
    pub(super) fn assign_outside(&mut self, target: &Target, value: Value, at: Offset) -> Result<()> {
        self.results.needed.insert(value);
        match target {
            Target::Name(name, name_at) => match self.find(name) {
                Some((Binding::Shared(cell), _)) => self.set_cell(cell, value, at),
                Some((_, scope)) if scope == self.scope => self.bind(name, Binding::Array(value), at),
                Some(_) => self.update(name, *name_at, |_, _| Ok(value))?,
                None if is_path(name) => self.assign_member(name, Binding::Array(value), *name_at)?,
                None => {
                    let cell = self.make_global(self.home_of_names(), name, at);
                    self.set_cell(cell, value, at);
                }
            },
            Target::Several(targets) => {
                self.check_sharing(value, targets.len(), at)?;
                for (position, target) in targets.iter().enumerate() {
                    let share = self.share(value, position, targets.len(), at);
                    self.assign_outside(target, share, at)?;
                }
            }
            _ => self.assign(target, None, &Binding::Array(value), at)?,
        }
        Ok(())
    }

    pub(super) fn set_cell(&mut self, cell: Value, value: Value, at: Offset) {
        self.emit(Type::Unit, Callee::Effect(Routine::SharedSet), vec![Borrowed(cell), Owned(value)], at);
    }

    /// Literals are shared out now, so that `⎕IO ⎕ML←0 1` gives `⎕ML` a literal.
    fn share(&mut self, array: Value, position: usize, count: usize, at: Offset) -> Value {
        match self.program.constant(array).and_then(|constant| constant.numbers()) {
            Some(numbers) if numbers.len() == count || numbers.len() == 1 => {
                let number = numbers[position % numbers.len()];
                self.program.literal(Constant::Number(number))
            }
            _ => self.runtime(Routine::Share, vec![Borrowed(array), Count(position), Count(count)], at),
        }
    }

    fn assign_setting(
        &mut self,
        setting: &SystemValue,
        modifier: Option<&Fun>,
        mut value: Value,
        at: Offset,
    ) -> Result<()> {
        if let Some(f) = modifier {
            let old = self.system_value(setting, at)?;
            value = self.apply(f, Some(old), value)?;
        }
        self.note_setting(setting.symbol, value);
        let literal = self.program.constant(value).and_then(|constant| constant.integer());
        match (setting.variable, setting.symbol, literal) {
            (_, "⎕ML", Some(level @ 0..=3)) => self.migration_level = level,
            (_, "⎕ML", _) => {
                return Class::Nonce.fail(
                    at,
                    "`⎕ML` takes a literal from 0 to 3",
                    "it changes what glyphs mean, so it is settled at compile time",
                );
            }
            (_, "⎕IO" | "⎕DIV", Some(..0 | 2..)) => {
                return Class::Domain.fail(
                    at,
                    format_args!("`{}` must be 0 or 1", setting.symbol),
                    "assign one of those",
                );
            }
            (_, "⎕FR", Some(645)) => {}
            (_, "⎕FR", _) => {
                let help = "there are no decimal floats: remove this, or assign the literal 645";
                return Class::Nonce.fail(at, "`⎕FR←1287` is not available", help);
            }
            _ if setting.idle_default().is_some() => {
                if self.program.constant(value).is_some() {
                    self.rebind(setting.symbol, Some(Binding::Array(value)));
                }
            }
            (Some(variable), ..) => self.set_variable(variable, value, at),
            _ => {
                return Class::Syntax.fail(
                    at,
                    format_args!("`{}` cannot be assigned", setting.symbol),
                    "use a name of your own",
                );
            }
        }
        Ok(())
    }
}
