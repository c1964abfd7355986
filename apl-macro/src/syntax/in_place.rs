//! Code in literals: `⍎'…'` and `⎕FX '…' '…'` are compiled where they stand.

use super::lexer::{Kind, Token, tokenize};
use super::script;
use super::spell::spell;
use super::tree::{Compound, Group, Statement, Tree, brackets};
use crate::constant::Constant;
use crate::diagnostic::{Diagnostic, Offset, Result};

/// The tokens of the code in a literal, each placed where it stands between the quotes.
fn tokens_in(literal: &Tree) -> Result<Vec<Token>> {
    let text = literal.text().unwrap_or_default();
    let quotes: Vec<usize> = text.match_indices('\'').map(|(at, _)| at).collect();
    // Inside a literal that was itself in a literal, the quotes are doubled again, and places are only near.
    let is_direct = (literal.end() - literal.at()) as usize == text.len() + quotes.len() + 2;
    let place = |offset: Offset| match is_direct {
        true => literal.at() + 1 + offset + quotes.partition_point(|&quote| quote < offset as usize) as Offset,
        false => literal.at(),
    };
    let tokens = tokenize(&text).map_err(|error| Diagnostic { at: place(error.at), ..error })?;
    Ok(tokens.into_iter().map(|token| Token { at: place(token.at), end: place(token.end), ..token }).collect())
}

/// The code in a literal. If that is not well formed, `⍎` will say so at run time.
pub fn code_in(literal: &Tree) -> Option<Group> {
    literal.text()?;
    let group = tokens_in(literal).and_then(brackets).ok().filter(|group| !group.statements.is_empty())?;
    Some(Group { at: literal.at(), end: literal.end(), executed: true, ..group })
}

/// The literals in `'a' 'b'`, `↑'a' 'b'`, `,⊂'a'` or `('a' ⋄ 'b')`.
pub fn literals(trees: &[Tree]) -> Option<Vec<&Tree>> {
    let shaping = trees.iter().take_while(|tree| matches!(tree.symbol(), Some("↑" | "," | "⊂"))).count();
    let mut found = Vec::new();
    for tree in &trees[shaping..] {
        match tree.group() {
            Some(group) => {
                found.extend(group.statements.iter().map(|inner| literals(inner)).collect::<Option<Vec<_>>>()?.concat())
            }
            None => found.push(tree.text().map(|_| tree)?),
        }
    }
    (!found.is_empty()).then_some(found)
}

/// What `⎕FX` does with these lines: it defines a function, and gives its name.
fn fixed(lines: &[&Tree]) -> Result<Group> {
    let mut tokens = Vec::new();
    for line in lines {
        tokens.extend(tokens_in(line)?);
        tokens.push(Token { kind: Kind::LineBreak, at: line.end(), end: line.end() });
    }
    let definition = script::lone_function(brackets(tokens)?.into_lines())?;
    let name = match Compound::of(&definition) {
        Some(Compound::Traditional(function)) => function.header.name.clone(),
        _ => definition[0].name().unwrap_or_default().into(),
    };
    let name = Tree::token(Kind::Literal(Constant::Text(name)), lines[0].at());
    Ok(Group { executed: true, ..Group::of(vec![definition, vec![name]]) })
}

fn is_site(tree: &Tree) -> bool {
    matches!(tree.symbol(), Some("⍎" | "⎕FX"))
}

/// Puts code in the place of each literal that `⍎` or `⎕FX` is applied to.
pub fn expand(mut trees: Statement) -> Statement {
    // A guard's condition is an expression of its own.
    if let Some(colon) = trees.iter().rposition(Tree::is_guard).filter(|&colon| trees[..colon].iter().any(is_site)) {
        let rest = trees.split_off(colon);
        return [at_end(trees), at_end(rest)].concat();
    }
    at_end(trees)
}

fn at_end(mut trees: Statement) -> Statement {
    let Some(site) = trees.iter().rposition(is_site) else {
        return trees;
    };
    let is_operand =
        matches!(trees[..site].last().and_then(Tree::kind), Some(Kind::Operator(operator)) if operator.dyadic);
    let at = trees[site].at();
    let code = match (trees[site].symbol(), &trees[site + 1..]) {
        _ if is_operand => None,
        (Some("⍎"), [literal]) => code_in(literal).map(Tree::Parentheses),
        (Some("⎕FX"), lines) => literals(lines).map(|lines| match fixed(&lines) {
            Ok(group) => Tree::Parentheses(group),
            Err(mistake) => Compound::Refused(mistake).tree(at, at),
        }),
        _ => None,
    };
    if let Some(code) = code {
        trees.truncate(site);
        trees.extend(spell("⍎C", at, &[('C', code)]));
    }
    trees
}
