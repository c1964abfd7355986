//! A library's definitions, as items that Rust can take.

use super::evaluate::derive;
use super::namespace::ROOT;
use super::scope::{Binding, Definition, Fun, FunForm, Operand, Operator};
use super::{Lowered, Lowering, Outside};
use crate::constant::Constant;
use crate::diagnostic::{Diagnostic, Offset, Result};
use crate::ir::Argument::{self, Borrowed, Owned};
use crate::ir::{Callee, Exit, Lambda, Routine, Type, Value};
use crate::syntax::ast::Role;
use crate::syntax::tree::Dfn;
use std::collections::HashSet;
use std::rc::Rc;

/// One definition of a library.
#[derive(Clone, Debug)]
pub struct Export {
    pub name: String,
    pub kind: ExportKind,
    /// The statement that last assigned it, if one did.
    pub place: Option<(Offset, Offset)>,
}

/// Each number is a position among the library's items.
#[derive(Clone, Debug)]
pub enum ExportKind {
    Array(usize),
    Function(usize),
    Niladic(usize),
    /// With the types of its operands.
    Operator(usize, Vec<Type>),
    Namespace(Vec<Export>),
    /// The name of the `:Namespace` that the whole file is.
    Itself,
}

/// The items that have been made so far.
struct Items {
    value: Value,
    count: usize,
    /// The definitions that the library's own statements have called.
    called: HashSet<*const Definition>,
}

/// The statements that have one of the `mistakes` are left out.
pub fn library(text: &Rc<Dfn>, outside: &Outside, mistakes: &[Offset]) -> Result<Lowered> {
    let mut lowering = Lowering::new(text, mistakes);
    let mut exports = Vec::new();
    let body = lowering.block(|this| {
        this.bind_outside(outside);
        this.declare(&text.body.statements, true)?;
        this.run_all(&text.body.statements)?;
        this.place = None;
        let definitions = this.scopes.iter().flat_map(|scope| &scope.definitions);
        let called = definitions.filter(|definition| definition.used.get()).map(Rc::as_ptr).collect();
        let value = this.emit(Type::Items, Callee::Pure(Routine::ItemsNew), Vec::new(), 0);
        let mut items = Items { value, count: 0, called };
        exports = this.exports(ROOT, &mut items)?;
        Ok(Exit::Return(items.value))
    })?;
    Ok(lowering.finish(body, exports))
}

/// Puts the members of namespaces beside them too, unless a name is taken there. The last to define a name has it.
fn add_members(exports: &mut Vec<Export>) {
    let is_definition = |export: &&Export| !matches!(export.kind, ExportKind::Namespace(_) | ExportKind::Itself);
    let mut taken: HashSet<&str> = exports.iter().filter(is_definition).map(|export| export.name.as_str()).collect();
    let mut added = Vec::new();
    for export in exports.iter().rev() {
        let ExportKind::Namespace(members) = &export.kind else { continue };
        for member in members.iter().filter(is_definition) {
            if taken.insert(&member.name) {
                added.push(member.clone());
            }
        }
    }
    exports.extend(added);
}

impl Lowering {
    fn exports(&mut self, namespace: usize, items: &mut Items) -> Result<Vec<Export>> {
        let mut places = Vec::from_iter(self.namespaces[&namespace].places.clone());
        places.sort_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0)));
        let mut exports = Vec::new();
        for (name, place) in places {
            let kind = self.item(namespace, &name, items)?;
            exports.extend(kind.map(|kind| Export { name, kind, place: Some(place) }));
        }
        // Only now is it known which variables the functions make.
        let made = &self.namespaces[&namespace];
        let made: Vec<String> = made.globals.keys().filter(|name| !made.places.contains_key(*name)).cloned().collect();
        for name in made {
            let kind = self.item(namespace, &name, items)?;
            exports.extend(kind.map(|kind| Export { name, kind, place: None }));
        }
        if self.text().has_wrappers {
            add_members(&mut exports);
        }
        Ok(exports)
    }

    fn add_item(&mut self, items: &mut Items, adder: Routine, arguments: Vec<Argument>) -> usize {
        let arguments = [Owned(items.value)].into_iter().chain(arguments).collect();
        items.value = self.emit(Type::Items, Callee::Pure(adder), arguments, 0);
        items.count += 1;
        items.count - 1
    }

    fn item(&mut self, namespace: usize, name: &str, items: &mut Items) -> Result<Option<ExportKind>> {
        let binding = self.held(namespace, name).unwrap_or(Binding::Unset);
        let shared = |cell: Value| vec![Owned(cell), Argument::Text(name.into())];
        Ok(Some(match self.kept_at_home(binding, namespace) {
            Binding::Array(value) => ExportKind::Array(self.add_item(items, Routine::ItemsArray, vec![Owned(value)])),
            Binding::Shared(cell) => ExportKind::Array(self.add_item(items, Routine::ItemsShared, shared(cell))),
            Binding::Unsure(value) => {
                let cell = self.lasting_cell(name, Some(value), 0);
                ExportKind::Array(self.add_item(items, Routine::ItemsShared, shared(cell)))
            }
            Binding::Function(f) => {
                let function = self.export(&f).or_else(|error| self.outdated(&f, error, items))?;
                ExportKind::Function(self.add_item(items, Routine::ItemsFunction, vec![Owned(function)]))
            }
            Binding::Niladic(definition) => {
                let at = definition.at();
                let function = self.export(&Fun::new(FunForm::Defined(definition, Vec::new()), at))?;
                ExportKind::Niladic(self.add_item(items, Routine::ItemsFunction, vec![Owned(function)]))
            }
            Binding::Operator(operator) => {
                let (types, deriver) = self.deriver(&operator)?;
                ExportKind::Operator(
                    self.add_item(items, Routine::ItemsOperator, vec![Argument::Deriver(deriver)]),
                    types,
                )
            }
            Binding::Namespace(ROOT) if namespace == ROOT => ExportKind::Itself,
            Binding::Namespace(inner) if self.is_defined_in(inner, namespace, name) => {
                ExportKind::Namespace(self.exports(inner, items)?)
            }
            Binding::Namespace(_) | Binding::Unset | Binding::Spoiled => return Ok(None),
        }))
    }

    /// A script may call a function, and then give a name that it reads another role. That is an error only if Rust
    /// calls the function.
    fn outdated(&mut self, f: &Rc<Fun>, error: Diagnostic, items: &Items) -> Result<Value> {
        let definitions = Binding::Function(f.clone()).definitions();
        let has_worked =
            !definitions.is_empty() && definitions.iter().all(|each| items.called.contains(&Rc::as_ptr(each)));
        if !has_worked || !error.can_wait() {
            return Err(error);
        }
        let arguments = vec![Argument::Closure(self.raising(false, &error)?, None), Argument::OwnedOptional(None)];
        Ok(self.emit(Type::Function, Callee::Pure(Routine::Closure), arguments, f.at))
    }

    /// Whether the name is the namespace's own, and not just another for it.
    fn is_defined_in(&self, inner: usize, outer: usize, name: &str) -> bool {
        let inner = &self.namespaces[&inner];
        inner.name == name && inner.outer.is_some_and(|own| self.owner(own) == outer)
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
        Operand::Array(self.runtime(
            Routine::Call,
            vec![Borrowed(function), Argument::Optional(None), Borrowed(ignored)],
            0,
        ))
    }
}
