//! Dots between names: a namespace's member, a field of a match or of a Rust value, or else an inner product.

use super::Lowering;
use super::names::RUST;
use super::namespace::ROOT;
use super::scope::Binding;
use crate::diagnostic::{Class, Diagnostic, Offset, Result};
use crate::glyphs::find_operator;
use crate::ir::Argument::{self, Borrowed};
use crate::ir::{Routine, Type};
use crate::syntax::ast::Role;
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::survey::is_special;
use crate::syntax::tree::{Statement, Tree};
use crate::system_names::is_field;

pub fn no_namespace_values(at: Offset) -> Diagnostic {
    let help = "they are Rust's job; a `:Namespace` script or a subfolder makes one that holds definitions";
    Class::Nonce.error(at, "namespaces as values are not available", help)
}

fn has_dot(trees: &[Tree]) -> bool {
    trees.iter().any(|tree| {
        tree.symbol() == Some(".")
            || tree.name().is_some_and(|name| name.contains('.'))
            || tree.group().is_some_and(|group| group.statements.iter().any(|inner| has_dot(inner)))
    })
}

/// Puts `owner.` before each name that `belongs` accepts.
fn prefix(trees: &mut [Tree], owner: &str, belongs: &mut dyn FnMut(&str) -> bool) {
    for tree in trees {
        match tree {
            Tree::Parentheses(group) | Tree::Brackets(group) => {
                group.statements.iter_mut().for_each(|inner| prefix(inner, owner, belongs));
            }
            Tree::Token(Token { kind: Kind::Name(name), .. }) if !is_special(name) && belongs(name) => {
                *name = format!("{owner}.{name}");
            }
            _ => {}
        }
    }
}

impl Lowering {
    fn step_into(&mut self, namespace: usize, name: &str) -> Option<(Binding, usize)> {
        let owner = self.owner(namespace);
        match name {
            // Copied code keeps its own `#`, through which it also sees the names that were not taken.
            "#" => {
                let root = self.outwards(namespace).find(|outer| self.namespaces[outer].is_copy).unwrap_or(ROOT);
                Some((Binding::Namespace(root), root))
            }
            "##" => Some((Binding::Namespace(self.namespaces[&owner].outer.unwrap_or(ROOT)), owner)),
            "⎕THIS" => Some((Binding::Namespace(namespace), namespace)),
            _ => match self.consult(namespace, name) {
                Some(binding) => Some((binding, namespace)),
                None if owner == namespace => None,
                None => self.step_into(self.namespaces[&namespace].outer?, name),
            },
        }
    }

    pub(super) fn find_member(&mut self, path: &str) -> Option<(Binding, usize)> {
        let mut names = path.split('.');
        let first = names.next()?;
        let start = match first {
            "#" | "##" | "⎕THIS" => self.step_into(self.scopes[self.scope].home, first)?,
            _ => self.find(first)?,
        };
        let member = names.try_fold(start, |(binding, _), name| match binding {
            Binding::Namespace(namespace) => self.step_into(namespace, name),
            _ => None,
        });
        member.or_else(|| Some((self.held(RUST, path)?, RUST)))
    }

    /// Reads a path that names no member.
    pub(super) fn resolve_path(&mut self, path: &str, at: Offset) -> Result<(Binding, usize)> {
        let Some((owner, name)) = path.rsplit_once('.') else { return Err(no_namespace_values(at)) };
        let head = path.split('.').next().unwrap_or(path);
        let record = match (self.find(owner), self.find(head)) {
            (Some((Binding::Namespace(namespace), _)), _) if self.is_made_by_functions(name) => {
                let namespace = self.owner(namespace);
                return Ok((Binding::Shared(self.make_global(namespace, name, at)), namespace));
            }
            (Some((Binding::Namespace(namespace), _)), _) => {
                let help = self.undefined(name, [namespace].into_iter(), at).help;
                return Class::Value.fail(at, format_args!("`{owner}` has no `{name}`"), help);
            }
            (None, Some((Binding::Namespace(_), _))) => return self.resolve_path(owner, at),
            _ if owner == "⎕DMX" => self.runtime(Routine::System("system::dmx"), Vec::new(), at),
            (_, None | Some((_, RUST))) if self.captures && !is_special(head) && !self.is_made_by_functions(head) => {
                return Ok((self.captured_field(path, at), RUST));
            }
            (_, None) if !is_special(head) && !self.is_made_by_functions(head) => {
                return Err(self.undefined(head, self.enclosing(), at));
            }
            _ if is_field(name) => match self.resolve(owner, at)?.0 {
                Binding::Array(record) => record,
                Binding::Shared(cell) => self.read_cell(cell, at),
                _ => return Err(no_namespace_values(at)),
            },
            _ => return Err(no_namespace_values(at)),
        };
        if !is_field(name) {
            return Class::Value.fail(
                at,
                format_args!("`{owner}` has no `{name}`"),
                "try `EN`, `EM`, `DM` or `Message`",
            );
        }
        let field =
            self.runtime(Routine::System("system::field"), vec![Borrowed(record), Argument::Text(name.into())], at);
        Ok((Binding::Array(field), self.scope))
    }

    fn captured_field(&mut self, path: &str, at: Offset) -> Binding {
        self.held(RUST, path).unwrap_or_else(|| self.capture(path, Type::Array, at))
    }

    pub(super) fn assign_member(&mut self, path: &str, binding: Binding, at: Offset) -> Result<()> {
        let owner = path.rsplit_once('.').and_then(|(owner, name)| Some((self.find(owner)?.0, name)));
        let Some((Binding::Namespace(namespace), name)) = owner else { return Err(no_namespace_values(at)) };
        let (known, namespace) = match self.step_into(namespace, name) {
            Some((known, holder)) => (Some(known), holder),
            None => (None, self.owner(namespace)),
        };
        match (known, binding) {
            (_, binding) if self.is_namespace(self.scope) && self.structures == 0 => {
                self.in_scope(namespace, |this| this.bind(name, binding, at));
            }
            (Some(Binding::Shared(cell)), Binding::Array(value)) => self.set_cell(cell, value, at),
            (None, Binding::Array(value)) => {
                let cell = self.make_global(namespace, name, at);
                self.set_cell(cell, value, at);
            }
            _ => {
                let help = "define it in the namespace's script; a function can assign only its variables";
                return Class::Nonce.fail(at, format_args!("`{path}` cannot be defined while the program runs"), help);
            }
        }
        Ok(())
    }

    /// The statement with its dots sorted out, if it has any.
    pub(super) fn with_dots_read(&mut self, trees: &[Tree]) -> Option<Statement> {
        has_dot(trees).then(|| self.read_dots(trees))
    }

    fn read_dots(&mut self, trees: &[Tree]) -> Statement {
        let mut read = Vec::new();
        for tree in trees {
            match tree.clone() {
                Tree::Token(ref token @ Token { kind: Kind::Name(ref path), .. }) if path.contains('.') => {
                    self.split_products(path, token, &mut read);
                }
                mut inner @ (Tree::Parentheses(_) | Tree::Brackets(_)) => {
                    self.distribute(&mut read, &mut inner);
                    if let Tree::Parentheses(group) | Tree::Brackets(group) = &mut inner {
                        group.statements = group.statements.iter().map(|statement| self.read_dots(statement)).collect();
                    }
                    read.push(inner);
                }
                // A namespace's system variables are those of the code that is in it.
                system
                    if matches!(system.kind(), Some(Kind::System(_) | Kind::SystemFunction(_)))
                        && self.ends_in_own_namespace(&read) =>
                {
                    read.truncate(read.len() - 2);
                    read.push(system);
                }
                other => read.push(other),
            }
        }
        read
    }

    fn ends_in_own_namespace(&mut self, read: &[Tree]) -> bool {
        let [.., owner, dot] = read else { return false };
        let found = owner.name().filter(|_| dot.symbol() == Some(".")).and_then(|owner| self.find(owner));
        matches!(found, Some((Binding::Namespace(namespace), _)) if self.owner(namespace) == self.home_of_names())
    }

    /// Makes `owner.(a b)` into `(owner.a owner.b)`, where `read` ends in the owner and the dot.
    fn distribute(&mut self, read: &mut Statement, group: &mut Tree) {
        let ([.., owner, dot], Tree::Parentheses(_)) = (&read[..], &group) else { return };
        let Some(owner) = owner.name().or(owner.symbol().filter(|&symbol| symbol == "⎕DMX")) else { return };
        let mut belongs: fn(&str) -> bool = match self.find(owner) {
            _ if dot.symbol() != Some(".") => return,
            Some((Binding::Namespace(_), _)) => |_| true,
            Some((binding, _)) if binding.role() != Role::Array => return,
            Some((_, RUST)) | None if owner != "⎕DMX" => |_| true,
            _ => is_field,
        };
        prefix(std::slice::from_mut(group), owner, &mut belongs);
        read.truncate(read.len() - 2);
    }

    /// Cuts a path after each function in it.
    fn split_products(&mut self, path: &str, whole: &Token, read: &mut Statement) {
        let Token { at, end, .. } = *whole;
        // A path that the compiler wrote, or that has backtick keys, has no place for each of its parts.
        let place = |offset: usize| if (end - at) as usize == path.len() { at + offset as Offset } else { at };
        let name = |from: usize, to: usize| {
            Tree::Token(Token { kind: Kind::Name(path[from..to].into()), at: place(from), end: place(to) })
        };
        let mut start = 0;
        for (dot, _) in path.match_indices('.') {
            let is_function = self.find(&path[start..dot]).is_some_and(|(binding, _)| binding.role() != Role::Array);
            if let Some(product) = find_operator(".").filter(|_| is_function) {
                read.push(name(start, dot));
                read.push(Tree::token(Kind::Operator(product), place(dot)));
                start = dot + 1;
            }
        }
        read.push(name(start, path.len()));
    }
}
