//! The first line of a traditional function or operator.

use super::lexer::Kind;
use super::survey::is_special;
use super::tree::Tree;
use crate::diagnostic::{Class, Result};
use std::collections::BTreeSet;

/// One name, or a list in parentheses.
#[derive(Clone, Debug, PartialEq)]
pub enum Names {
    One(String),
    List(Vec<String>),
}

impl Names {
    pub fn all(&self) -> &[String] {
        match self {
            Names::One(name) => std::slice::from_ref(name),
            Names::List(names) => names,
        }
    }
}

#[derive(Debug, Default)]
pub struct Header {
    pub name: String,
    pub result: Option<Names>,
    pub is_shy: bool,
    pub left: Option<String>,
    pub operands: Vec<String>,
    /// A niladic function has none.
    pub right: Option<Names>,
    /// Every local name, with those above.
    pub locals: BTreeSet<String>,
    /// The system variables that are local.
    pub settings: Vec<&'static str>,
}

fn plain(tree: &Tree) -> Option<String> {
    tree.name().filter(|name| !is_special(name) && !name.contains(['.', '#', '⎕'])).map(String::from)
}

fn list(trees: &[Tree]) -> Option<Vec<String>> {
    trees.iter().map(plain).collect()
}

fn in_parentheses(tree: &Tree) -> Option<Vec<String>> {
    let Tree::Parentheses(group) = tree else { return None };
    let [inside] = &group.statements[..] else { return None };
    list(inside)
}

fn in_braces(tree: &Tree) -> Option<&[Tree]> {
    let Tree::Braces(dfn) = tree else { return None };
    let [inside] = &dfn.body.statements[..] else { return None };
    Some(inside)
}

fn names(trees: &[Tree]) -> Option<Names> {
    match trees {
        [only] => plain(only).map(Names::One).or_else(|| in_parentheses(only).map(Names::List)),
        _ => list(trees).filter(|names| !names.is_empty()).map(Names::List),
    }
}

impl Header {
    pub fn parse(trees: &[Tree]) -> Result<Header> {
        let model_end = trees.iter().position(|tree| tree.is(&Kind::Semicolon)).unwrap_or(trees.len());
        let Some(mut header) = Header::model(&trees[..model_end]) else {
            let help = "write one like `result←left Name right;local`, or `result←(f Operator g) right`";
            return Class::Syntax.fail(trees[0].at(), "this is not a function's header", help);
        };
        let arguments = header.result.iter().chain(&header.right).flat_map(Names::all);
        header.locals = arguments.chain(&header.left).chain(&header.operands).cloned().collect();
        header.add_locals(&trees[model_end..])?;
        Ok(header)
    }

    fn model(trees: &[Tree]) -> Option<Header> {
        let mut header = Header::default();
        let mut call = trees;
        if let [result, arrow, rest @ ..] = trees
            && arrow.is(&Kind::Assign)
        {
            let shy = in_braces(result);
            header.is_shy = shy.is_some();
            header.result = Some(names(shy.unwrap_or(std::slice::from_ref(result)))?);
            call = rest;
        }
        let (function, right) = match call {
            [function] => (function, None),
            [function, right] => (function, Some(right)),
            [left, function, right] => {
                let [left] = in_braces(left).unwrap_or(std::slice::from_ref(left)) else { return None };
                header.left = Some(plain(left)?);
                (function, Some(right))
            }
            _ => return None,
        };
        if let Some(right) = right {
            header.right = Some(names(std::slice::from_ref(right))?);
        }
        match in_parentheses(function) {
            Some(mut operator) if right.is_some() && matches!(operator.len(), 2 | 3) => {
                header.name = operator.remove(1);
                header.operands = operator;
            }
            _ => header.name = plain(function)?,
        }
        Some(header)
    }

    /// `;a;b;⎕IO`
    pub fn add_locals(&mut self, trees: &[Tree]) -> Result<()> {
        for tree in trees {
            match (plain(tree), tree.kind()) {
                (Some(name), _) => _ = self.locals.insert(name),
                (_, Some(Kind::System(setting))) => self.settings.push(setting.symbol),
                (_, Some(Kind::Semicolon | Kind::Mistake)) => {}
                _ => return Class::Syntax.fail(tree.at(), "this cannot be made local", "put a name after each `;`"),
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{lexer::tokenize, tree::brackets};

    fn header(text: &str) -> Result<Header> {
        Header::parse(&brackets(tokenize(text)?)?.statements[0])
    }

    #[test]
    fn every_part_is_found() {
        let header = header("{(a b)}←{x}(f Op g)(y z);t;⎕IO").unwrap();
        assert_eq!((header.name.as_str(), header.is_shy, header.left.as_deref()), ("Op", true, Some("x")));
        assert_eq!(Vec::from_iter(header.locals), ["a", "b", "f", "g", "t", "x", "y", "z"]);
        assert_eq!(header.settings, ["⎕IO"]);
    }

    #[test]
    fn an_expression_is_no_header() {
        assert!(["f←{⍵}", "r←f 1", "a b c d", "r←", "(f op)"].into_iter().all(|text| header(text).is_err()));
    }
}
