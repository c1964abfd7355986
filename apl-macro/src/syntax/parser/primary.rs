//! The phrase that one tree is by itself.

use super::{Parser, parse};
use crate::diagnostic::{Class, Result};
use crate::syntax::ast::{Form, Phrase, Role};
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::tree::{Compound, Tree};

/// The role of a definition that takes so many operands.
fn role_with(operands: usize) -> Role {
    [Role::Function, Role::MonadicOperator, Role::DyadicOperator][operands]
}

impl Parser<'_, '_, '_> {
    pub(super) fn primary(&mut self, tree: &Tree) -> Result<Phrase> {
        let at = tree.at();
        let (form, role) = match tree {
            Tree::Compound(compound, ..) => match &**compound {
                Compound::Traditional(function) => {
                    let header = &function.header;
                    let role = if header.right.is_some() { role_with(header.operands.len()) } else { Role::Array };
                    self.context.assigned.insert(header.name.clone(), role);
                    (Form::Fix(function.clone()), Role::Function)
                }
                Compound::Refused(mistake) => return Err(mistake.clone()),
                _ => return Class::Syntax.fail(at, "this cannot stand inside a control structure", "move it outside"),
            },
            Tree::Parentheses(group) if group.executed => {
                let statements = group.statements.iter().map(|statement| parse(statement, self.context));
                let statements = statements.collect::<Result<Vec<Phrase>>>()?;
                let role = statements.last().map_or(Role::Array, |last| last.role);
                (Form::Sequence(statements), role)
            }
            Tree::Braces(dfn) => (Form::Dfn(dfn.clone()), role_with(dfn.survey.operands())),
            Tree::Parentheses(group)
                if group.statements.is_empty() || group.statements.iter().flatten().any(Tree::is_guard) =>
            {
                let help =
                    "parentheses need an expression; namespaces are Rust's job, and guards belong directly inside `{}`";
                return Class::Nonce.fail(at, "namespace notation is not available", help);
            }
            Tree::Parentheses(group) if !group.separated => {
                let inner = parse(&group.statements[0], self.context)?;
                let role = inner.role;
                (Form::Group(Box::new(inner)), role)
            }
            Tree::Brackets(group) if group.statements.is_empty() => {
                return Class::Syntax.fail(at, "this array has no cells", "give it one, or use `⍬`");
            }
            Tree::Parentheses(group) | Tree::Brackets(group) => {
                let items = group.statements.iter().map(|item| self.array(item)).collect::<Result<Vec<Phrase>>>()?;
                let list = Phrase { form: Form::List(items), role: Role::Array, at };
                (if matches!(tree, Tree::Brackets(_)) { Form::Block(Box::new(list)) } else { list.form }, Role::Array)
            }
            Tree::Token(token) => self.token(token)?,
        };
        Ok(Phrase { form, role, at })
    }

    fn token(&mut self, token: &Token) -> Result<(Form, Role)> {
        let at = token.at;
        Ok(match &token.kind {
            Kind::Literal(constant) => (Form::Literal(constant.clone()), Role::Array),
            Kind::Name(name) => (Form::Name(name.clone()), self.role_of_name(name, at)?),
            Kind::System(value) => (Form::System(value), Role::Array),
            Kind::Primitive(glyph) => {
                (Form::Primitive(glyph), if glyph.as_operator().is_some() { Role::Hybrid } else { Role::Function })
            }
            Kind::Operator(glyph) => {
                (Form::Operator(glyph), if glyph.dyadic { Role::DyadicOperator } else { Role::MonadicOperator })
            }
            Kind::SystemFunction(function) => (Form::SystemFunction(function), Role::Function),
            Kind::Quad | Kind::QuoteQuad => {
                let quad = if token.kind == Kind::Quad { '⎕' } else { '⍞' };
                let help = "input is Rust's job: capture a Rust variable";
                return Class::Nonce.fail(at, format_args!("`{quad}` cannot be read"), help);
            }
            Kind::Keyword(keyword) => {
                let help = "control structures start a statement of a traditional function or of the macro's own text; a dfn has guards";
                return Class::Syntax.fail(at, format_args!("{keyword} cannot stand here"), help);
            }
            Kind::Branch => {
                let help = "a branch starts a statement of a traditional function; a dfn has guards and `∇`";
                return Class::Syntax.fail(at, "`→` cannot stand here", help);
            }
            Kind::Semicolon => {
                return Class::Syntax.fail(
                    at,
                    "`;` stands outside index brackets and headers",
                    "separate statements with `⋄`; a traditional function's header starts with `∇`",
                );
            }
            _ => {
                return Class::Syntax.fail(
                    at,
                    "a guard cannot stand here",
                    "a guard starts a statement of a dfn, as in `{⍵<0:0 ⋄ ⍵}`",
                );
            }
        })
    }
}
