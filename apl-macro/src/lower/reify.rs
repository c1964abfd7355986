//! Makes a compile-time function exist at run time: for a dop's operand, an inverse, or the macro's result.

use super::Lowering;
use super::scope::{Body, Fun, FunForm, Operand};
use crate::diagnostic::{Class, Diagnostic, Offset, Result};
use crate::ir::Argument::{self, Borrowed, Optional, Owned};
use crate::ir::{Callee, Exit, Lambda, Routine, Type, Value};

/// The most nodes in a function that is built for inversion.
const LARGEST_INVERTED: usize = 256;

pub(super) fn no_inverse<T>(at: Offset) -> Result<T> {
    let help = "only primitives, and their combinations by `∘ ⍤ ⍥ ⍨ ¨ \\ ⍣` or in trains, can be inverted";
    Class::Domain.fail(at, "this function has no inverse", help)
}

impl Operand {
    fn is_invertible(&self) -> bool {
        if let Operand::Function(f) = self { f.is_invertible() } else { true }
    }
}

impl Fun {
    /// Whether the runtime could find an inverse from its structure.
    pub(super) fn is_invertible(&self) -> bool {
        match &self.form {
            _ if self.expanded > LARGEST_INVERTED => false,
            FunForm::Primitive(_) | FunForm::Value(_) => true,
            FunForm::System(function) => function.symbol == "⍎",
            FunForm::Defined(definition, _) => matches!(&definition.body, Body::Tacit(f) if f.is_invertible()),
            FunForm::Derived(operator, left, right) => {
                let known = match operator.symbol {
                    "/" | "⌿" | "⌸" | "@" | "⌺" | "⎕S" | "⎕R" | "⍠" => false,
                    "⍣" => matches!(right, Some(Operand::Array(_))),
                    _ => true,
                };
                known && left.is_invertible() && right.as_ref().is_none_or(Operand::is_invertible)
            }
            FunForm::Axis(f, _) => f.is_invertible(),
            FunForm::Train(tines) => tines.iter().all(Operand::is_invertible),
        }
    }

    fn ignores_left(&self) -> bool {
        matches!(&self.form, FunForm::Defined(definition, _) if matches!(&definition.body, Body::Dfn(dfn) if !dfn.survey.mentions("⍺")))
    }
}

impl Lowering {
    fn make(&mut self, function: Routine, arguments: Vec<Argument>, at: Offset) -> Value {
        self.emit(Type::Function, Callee::Pure(function), arguments, at)
    }

    /// A valence that cannot be compiled raises its error when called. If neither can, that is a compile error.
    pub(super) fn reify(&mut self, f: &Fun) -> Result<Value> {
        if matches!(f.form, FunForm::Primitive(_) | FunForm::Value(_)) {
            return self.structure(f);
        }
        let mut attempt = |dyadic: bool| self.lambda(dyadic, |this, left, right| this.apply(f, left, right));
        let monadic = attempt(false);
        let dyadic = match &monadic {
            Err(error) if !error.can_wait() => return Err(error.clone()),
            _ => (!f.ignores_left()).then(|| attempt(true)),
        };
        let closure = match (monadic, dyadic) {
            (Ok(monadic), None) => Argument::Closure(monadic, None),
            (Ok(monadic), Some(Ok(dyadic))) => Argument::Closure(monadic, Some(dyadic)),
            (Ok(monadic), Some(Err(error))) if error.can_wait() => {
                Argument::Closure(monadic, Some(self.raising(true, &error)?))
            }
            (Err(error), Some(Ok(dyadic))) => Argument::Closure(self.raising(false, &error)?, Some(dyadic)),
            // Where both fail, the missing left argument is seldom the real mistake.
            (Err(monadic), Some(Err(dyadic))) => {
                return Err(if monadic.message.contains("left") { dyadic } else { monadic });
            }
            (Err(error), None) | (_, Some(Err(error))) => return Err(error),
        };
        let twin = f.is_invertible().then(|| self.structure(f)).transpose()?;
        Ok(self.make(Routine::Closure, vec![closure, Argument::OwnedOptional(twin)], f.at))
    }

    pub(super) fn raising(&mut self, dyadic: bool, error: &Diagnostic) -> Result<Lambda> {
        self.lambda(dyadic, |this, _, right| {
            Ok(if let Exit::Return(value) = this.raise(error) { value } else { right })
        })
    }

    pub(super) fn operand_structure(&mut self, operand: &Operand, at: Offset) -> Result<Value> {
        match operand {
            Operand::Array(value) => Ok(self.make(Routine::FunctionConstant, vec![Owned(*value)], at)),
            Operand::Function(f) => self.structure(f),
        }
    }

    /// Builds an invertible function from the runtime's combinators.
    pub(super) fn structure(&mut self, f: &Fun) -> Result<Value> {
        self.nested(f.at, |this| {
            let at = f.at;
            let (function, arguments) = match &f.form {
                FunForm::Value(value) => return Ok(*value),
                FunForm::Primitive(glyph) => {
                    (Routine::FunctionClone, vec![Argument::Glyph(glyph.migrated(this.migration_level))])
                }
                FunForm::Defined(definition, _) if let Body::Tacit(f) = &definition.body => return this.structure(f),
                FunForm::System(function) if let Some(glyph) = crate::glyphs::primitive(function.symbol) => {
                    (Routine::FunctionClone, vec![Argument::Glyph(glyph)])
                }
                FunForm::Defined(..) | FunForm::System(_) => return no_inverse(at),
                FunForm::Axis(inner, axis) => match &inner.form {
                    FunForm::Derived(scan, operand, _) if matches!(scan.symbol, "\\" | "⍀") => (
                        Routine::ScanOf,
                        vec![
                            Borrowed(this.operand_structure(operand, at)?),
                            Argument::Path("Along::Last"),
                            Optional(Some(*axis)),
                        ],
                    ),
                    _ => (Routine::AxisOf, vec![Borrowed(this.structure(inner)?), Borrowed(*axis)]),
                },
                FunForm::Train(tines) => {
                    let mut parts =
                        tines.iter().map(|tine| this.operand_structure(tine, at)).collect::<Result<Vec<Value>>>()?;
                    while parts.len() > 1 {
                        let last = parts.split_off(parts.len().saturating_sub(3));
                        let combinator = if last.len() == 3 { Routine::FunctionFork } else { Routine::FunctionAtop };
                        parts.push(this.make(combinator, last.into_iter().map(Borrowed).collect(), at));
                    }
                    return Ok(parts[0]);
                }
                FunForm::Derived(operator, left, right) => {
                    this.derived_structure(operator.symbol, left, right.as_ref(), at)?
                }
            };
            Ok(this.make(function, arguments, at))
        })
    }

    fn derived_structure(
        &mut self,
        symbol: &str,
        left: &Operand,
        right: Option<&Operand>,
        at: Offset,
    ) -> Result<(Routine, Vec<Argument>)> {
        if let ("∘", Operand::Array(bound), Some(f)) = (symbol, left, right) {
            return Ok((Routine::FunctionCurryLeft, vec![Borrowed(self.operand_structure(f, at)?), Owned(*bound)]));
        }
        let f = Borrowed(self.operand_structure(left, at)?);
        Ok(match (symbol, right) {
            ("∘", Some(&Operand::Array(bound))) => (Routine::FunctionCurryRight, vec![f, Owned(bound)]),
            (_, Some(&Operand::Array(array))) => {
                (if symbol == "⍤" { Routine::RankOf } else { Routine::PowerOf }, vec![f, Borrowed(array)])
            }
            (_, Some(g)) => {
                let combinator = match symbol {
                    "∘" => Routine::FunctionCompose,
                    "⍤" => Routine::FunctionAtop,
                    "⍥" => Routine::FunctionOver,
                    "⍛" => Routine::FunctionBehind,
                    _ => Routine::InnerOf,
                };
                (combinator, vec![f, Borrowed(self.operand_structure(g, at)?)])
            }
            ("⍨", _) if let Operand::Array(value) = left => (Routine::FunctionConstant, vec![Owned(*value)]),
            ("⍨", _) => (Routine::FunctionFlip, vec![f]),
            ("¨", _) => (Routine::EachOf, vec![f]),
            ("∘.", _) => (Routine::OuterOf, vec![f]),
            _ => (
                Routine::ScanOf,
                vec![f, Argument::Path(if symbol == "⍀" { "Along::First" } else { "Along::Last" }), Optional(None)],
            ),
        })
    }
}
