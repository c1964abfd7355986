//! Applies a compile-time function to arrays. Trains and the operators that only route arguments leave
//! no trace, so the optimiser sees through them.

use super::Lowering;
use super::reify::no_inverse;
use super::scope::{Fun, FunForm, Operand};
use crate::diagnostic::{Class, Offset, Result};
use crate::glyphs::{Meaning, Op, Operator, Primitive};
use crate::ir::Argument::{self, Borrowed, Optional};
use crate::ir::{Adverb, Callee, Exit, Lambda, Routine, Type, Value};
use crate::system_names::SYSTEM_OPERATORS;

fn meaning(glyph: &Primitive, dyadic: bool, at: Offset) -> Result<&Meaning> {
    glyph.meaning(dyadic).ok_or_else(|| {
        let symbol = glyph.symbol;
        let name = glyph.meaning(!dyadic).map_or("", |other| other.name);
        match (dyadic, glyph.as_operator()) {
            (true, _) => Class::Syntax.error(
                at,
                format_args!("`{symbol}` takes no left argument"),
                format_args!("`{symbol}⍵` is {name}"),
            ),
            (_, Some(operator)) => {
                let help = format!("`⍺{symbol}⍵` is {name}, and `f{symbol}⍵` is {}", operator.name);
                Class::Syntax.error(at, format_args!("`{symbol}` has nothing on its left"), help)
            }
            _ => Class::Syntax.error(
                at,
                format_args!("`{symbol}` needs a left argument"),
                format_args!("`⍺{symbol}⍵` is {name}"),
            ),
        }
    })
}

pub(super) fn wrong_valence<T>(function: &str, has_left: bool, at: Offset) -> Result<T> {
    if has_left {
        return Class::Syntax.fail(
            at,
            format_args!("{function} takes no left argument"),
            "remove the array on its left",
        );
    }
    Class::Syntax.fail(at, format_args!("{function} needs a left argument"), "put an array on its left")
}

fn made_by(operator: &Operator) -> String {
    format!("a function made by `{}`", operator.symbol)
}

impl Lowering {
    pub(super) fn apply(&mut self, f: &Fun, left: Option<Value>, right: Value) -> Result<Value> {
        self.results.needed.extend(left.into_iter().chain([right]));
        match f.named_at {
            Some(name) => self.called_at(name, |this| this.apply_form(f, left, right)),
            None => self.apply_form(f, left, right),
        }
    }

    fn apply_form(&mut self, f: &Fun, left: Option<Value>, right: Value) -> Result<Value> {
        self.nested(f.at, |this| match &f.form {
            FunForm::System(function) => this.system_function(f, function, left, right),
            FunForm::Derived(operator, ..) if SYSTEM_OPERATORS.contains(operator) => {
                this.with_options(f, Vec::new(), left, right)
            }
            FunForm::Primitive(glyph) => this.primitive(glyph, left, right, f.at),
            FunForm::Defined(definition, operands) => this.call(definition, operands, left, right, f.at),
            FunForm::Value(value) => {
                Ok(this.runtime(Routine::Call, vec![Borrowed(*value), Optional(left), Borrowed(right)], f.at))
            }
            FunForm::Derived(operator, first, second) => {
                this.derived(operator, (first, second.as_ref()), left, right, f.at)
            }
            FunForm::Axis(inner, axis) => this.with_axis(inner, *axis, left, right),
            FunForm::Train(tines) => this.train(tines, left, right),
        })
    }

    /// An array in a function's place stands for itself.
    fn apply_operand(&mut self, operand: &Operand, left: Option<Value>, right: Value) -> Result<Value> {
        match operand {
            Operand::Array(value) => Ok(*value),
            Operand::Function(f) => self.apply(f, left, right),
        }
    }

    fn primitive(&mut self, glyph: &'static Primitive, left: Option<Value>, right: Value, at: Offset) -> Result<Value> {
        let glyph = glyph.migrated(self.migration_level);
        let meaning = meaning(glyph, left.is_some(), at)?;
        match meaning.op {
            Op::Same | Op::Right => return Ok(right),
            Op::Left => return Ok(left.unwrap_or(right)),
            _ => {}
        }
        if let Some(truth) = self.class_test(glyph.symbol, left, right) {
            return Ok(truth);
        }
        self.check_primitive(meaning.op, glyph.symbol, left, right, at)?;
        let arguments = left.into_iter().chain([right]).map(Borrowed).collect();
        let result = self.emit(Type::Array, Callee::Primitive(glyph), arguments, at);
        self.note_shape(result, meaning.op, left, right);
        Ok(result)
    }

    fn train(&mut self, tines: &[Operand], left: Option<Value>, right: Value) -> Result<Value> {
        let Some((last, rest)) = tines.split_last() else { return Ok(right) };
        let first = self.apply_operand(last, left, right)?;
        rest.rchunks(2).try_fold(first, |result, pair| {
            let outer = if let [tine, _] = pair { Some(self.apply_operand(tine, left, right)?) } else { None };
            self.apply_operand(&pair[pair.len() - 1], outer, result)
        })
    }

    fn operator_call(&mut self, name: Adverb, arguments: Vec<Argument>, at: Offset) -> Value {
        self.emit(Type::Array, Callee::Operator(name), arguments, at)
    }

    fn derived(
        &mut self,
        operator: &Operator,
        (f, g): (&Operand, Option<&Operand>),
        left: Option<Value>,
        right: Value,
        at: Offset,
    ) -> Result<Value> {
        let dyadic = left.is_some();
        let alpha = Optional(left);
        let omega = Borrowed(right);
        let (name, arguments) = match (operator.symbol, f, g, left) {
            ("⍨", ..) => return self.apply_operand(f, Some(right), left.unwrap_or(right)),
            ("∘", &Operand::Array(bound), Some(g), None) => return self.apply_operand(g, Some(bound), right),
            ("∘", _, Some(&Operand::Array(bound)), None) => return self.apply_operand(f, Some(right), bound),
            ("∘", Operand::Function(f), Some(Operand::Function(g)), _) => {
                let right = self.apply(g, None, right)?;
                return self.apply(f, left, right);
            }
            ("⍤", _, Some(Operand::Function(g)), _) => {
                let result = self.apply(g, left, right)?;
                return self.apply_operand(f, None, result);
            }
            ("⍥", _, Some(g), _) => {
                let right = self.apply_operand(g, None, right)?;
                let left = left.map(|left| self.apply_operand(g, None, left)).transpose()?;
                return self.apply_operand(f, left, right);
            }
            ("⍛", _, Some(g), _) => {
                let left = self.apply_operand(f, None, left.unwrap_or(right))?;
                return self.apply_operand(g, Some(left), right);
            }
            ("/", .., None) => (Adverb::Reduce, vec![self.callable(f, true)?, omega]),
            ("⌿", .., None) => (Adverb::ReduceFirst, vec![self.callable(f, true)?, omega]),
            ("/", .., Some(left)) => (Adverb::Windows, vec![self.callable(f, true)?, Borrowed(left), omega]),
            ("⌿", .., Some(left)) => (Adverb::WindowsFirst, vec![self.callable(f, true)?, Borrowed(left), omega]),
            ("\\", .., None) => (Adverb::Scan, vec![self.callable(f, true)?, omega]),
            ("⍀", .., None) => (Adverb::ScanFirst, vec![self.callable(f, true)?, omega]),
            ("¨", ..) => (Adverb::Each, vec![self.callable(f, dyadic)?, alpha, omega]),
            ("⌸", ..) => (Adverb::Key, vec![self.callable(f, true)?, alpha, omega]),
            ("∘.", .., Some(left)) => (Adverb::OuterProduct, vec![self.callable(f, true)?, Borrowed(left), omega]),
            (".", _, Some(g), Some(left)) => {
                (Adverb::InnerProduct, vec![self.callable(f, true)?, self.callable(g, true)?, Borrowed(left), omega])
            }
            ("⍤", _, Some(&Operand::Array(ranks)), _) => {
                (Adverb::Rank, vec![self.callable(f, dyadic)?, Borrowed(ranks), alpha, omega])
            }
            ("⌺", _, Some(&Operand::Array(spec)), None) => {
                (Adverb::Stencil, vec![self.callable(f, true)?, Borrowed(spec), omega])
            }
            ("@", _, Some(&Operand::Array(indices)), _) => {
                (Adverb::At, vec![self.callable(f, dyadic)?, Borrowed(indices), alpha, omega])
            }
            ("@", Operand::Array(_), Some(mask), _) => {
                let values = Borrowed(self.operand_structure(f, at)?);
                (Adverb::AtMask, vec![values, self.callable(mask, false)?, alpha, omega])
            }
            ("@", _, Some(mask), _) => {
                (Adverb::AtMask, vec![self.callable(f, dyadic)?, self.callable(mask, false)?, alpha, omega])
            }
            ("⍣", Operand::Function(f), Some(&Operand::Array(times)), _) => {
                return self.power(f, times, left, right, at);
            }
            ("⍣", _, Some(done), _) => {
                (Adverb::PowerUntil, vec![self.callable(f, dyadic)?, self.callable(done, true)?, alpha, omega])
            }
            _ => return wrong_valence(&made_by(operator), dyadic, at),
        };
        Ok(self.operator_call(name, arguments, at))
    }

    fn power(&mut self, f: &Fun, times: Value, left: Option<Value>, right: Value, at: Offset) -> Result<Value> {
        let operand = match self.program.constant(times).and_then(|times| times.integer()) {
            Some(0) => return Ok(right),
            Some(1) => return self.apply(f, left, right),
            Some(2..) => self.callable_function(f, left.is_some())?,
            // The count may be negative, and the inverse may have the valence that the function lacks.
            _ if f.is_invertible() => Borrowed(self.reify(f)?),
            Some(_) => return no_inverse(at),
            None => {
                let outer = std::mem::replace(&mut self.reach.conditional, true);
                let operand = self.callable_function(f, left.is_some());
                self.reach.conditional = outer;
                operand?
            }
        };
        Ok(self.operator_call(Adverb::Power, vec![operand, Borrowed(times), Optional(left), Borrowed(right)], at))
    }

    fn with_axis(&mut self, f: &Fun, axis: Value, left: Option<Value>, right: Value) -> Result<Value> {
        let axis = Borrowed(axis);
        let omega = Borrowed(right);
        let (name, arguments) = match (&f.form, left) {
            (FunForm::Derived(operator, operand, _), _) if matches!(operator.symbol, "/" | "⌿" | "\\" | "⍀") => {
                match (matches!(operator.symbol, "/" | "⌿"), self.callable(operand, true)?, left) {
                    (true, operand, None) => (Adverb::ReduceAxis, vec![operand, axis, omega]),
                    (true, operand, Some(left)) => (Adverb::WindowsAxis, vec![operand, axis, Borrowed(left), omega]),
                    (false, operand, None) => (Adverb::ScanAxis, vec![operand, axis, omega]),
                    _ => return wrong_valence(&made_by(operator), true, f.at),
                }
            }
            (FunForm::Value(value), _) => (Adverb::WithAxis, vec![Borrowed(*value), axis, Optional(left), omega]),
            (FunForm::Primitive(glyph), _) => {
                let glyph = glyph.migrated(self.migration_level);
                let meaning = meaning(glyph, left.is_some(), f.at)?;
                if !(meaning.takes_axis || meaning.scalar && left.is_some()) {
                    return Class::Syntax.fail(
                        f.at,
                        format_args!("`{}` ({}) takes no axis", glyph.symbol, meaning.name),
                        "use `⍤` to work on cells",
                    );
                }
                (Adverb::WithAxis, vec![Argument::Glyph(glyph), axis, Optional(left), omega])
            }
            _ => {
                return Class::Syntax.fail(
                    f.at,
                    "this function takes no axis",
                    "only primitives, reductions and scans do; use `⍤` to work on cells",
                );
            }
        };
        Ok(self.operator_call(name, arguments, f.at))
    }

    /// An operand for a runtime operator, which calls it with one valence.
    fn callable(&mut self, operand: &Operand, dyadic: bool) -> Result<Argument> {
        match operand {
            Operand::Function(f) => self.callable_function(f, dyadic),
            Operand::Array(value) => self.lambda(dyadic, |_, _, _| Ok(*value)).map(Argument::Lambda),
        }
    }

    pub(super) fn callable_function(&mut self, f: &Fun, dyadic: bool) -> Result<Argument> {
        match f.form {
            FunForm::Primitive(glyph) => {
                let glyph = glyph.migrated(self.migration_level);
                meaning(glyph, dyadic, f.at).map(|_| Argument::Glyph(glyph))
            }
            FunForm::Value(value) => Ok(Borrowed(value)),
            // Reduce has to recognise `,[k]`, which has an identity element.
            FunForm::Axis(ref inner, _)
                if dyadic && matches!(inner.form, FunForm::Primitive(glyph) if matches!(glyph.symbol, "," | "⍪")) =>
            {
                self.structure(f).map(Borrowed)
            }
            _ => self.lambda(dyadic, |this, left, right| this.apply(f, left, right)).map(Argument::Lambda),
        }
    }

    pub(super) fn lambda(
        &mut self,
        dyadic: bool,
        body: impl FnOnce(&mut Self, Option<Value>, Value) -> Result<Value>,
    ) -> Result<Lambda> {
        let left = dyadic.then(|| self.parameter("⍺", Type::Array));
        let right = self.parameter("⍵", Type::Array);
        let body = self.with_caller(None, |this| this.block(|this| body(this, left, right).map(Exit::Return)))?;
        Ok(Lambda { parameters: left.into_iter().chain([right]).collect(), body })
    }

    pub(super) fn parameter(&mut self, name: &str, ty: Type) -> Value {
        let value = self.program.value(ty);
        self.program.values[value.0].name = Some(name.into());
        value
    }
}
