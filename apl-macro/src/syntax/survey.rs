//! What the tokens of a dfn say about it, before any of it is parsed.

use super::lexer::Kind;
use super::tree::{Group, Tree};
use std::collections::HashSet;

#[derive(Debug, Default)]
pub struct Survey {
    /// Those of `⍺ ⍵ ⍺⍺ ⍵⍵ ∇ ∇∇` that occur at its own level.
    specials: HashSet<String>,
    pub has_guard: bool,
    /// At any depth.
    pub has_error_guard: bool,
    /// The system variables that it may assign at its own level.
    pub assigned_settings: HashSet<&'static str>,
    /// Those that it or a dfn inside it may assign.
    pub all_assigned_settings: HashSet<&'static str>,
    /// Names from outside that it may modify. A name too many only costs speed.
    modified: HashSet<String>,
    /// Names that a dfn inside it may modify.
    pub shared: HashSet<String>,
    /// Names that `∘←` assigns, at any depth.
    pub made_outside: HashSet<String>,
    /// Tokens, at any depth.
    pub size: usize,
}

pub fn is_special(name: &str) -> bool {
    name.starts_with(['⍺', '⍵', '∇'])
}

/// Whether the last name before an arrow could be a function, as in `a+∘f←`, `a[i]f←` and `(1↑a)f←`.
fn may_end_in_modifier(target: &[Tree]) -> bool {
    let [.., before, _] = target else { return false };
    matches!(before, Tree::Brackets(_) | Tree::Parentheses(_))
        || matches!(before.kind(), Some(Kind::Operator(operator)) if operator.dyadic)
}

impl Survey {
    pub fn of(body: &Group) -> Survey {
        let (mut survey, mut locals) = (Survey::default(), HashSet::new());
        for statement in &body.statements {
            let mut assigned = Vec::new();
            survey.visit(statement, &locals, &mut assigned);
            if statement.iter().any(Tree::is_guard) {
                survey.has_guard = true;
            } else {
                locals.extend(assigned);
            }
        }
        survey
    }

    pub fn mentions(&self, special: &str) -> bool {
        self.specials.contains(special)
    }

    pub fn may_modify(&self, name: &str) -> bool {
        self.modified.contains(name)
    }

    /// 0 for a dfn.
    pub fn operands(&self) -> usize {
        if self.mentions("⍵⍵") { 2 } else { self.mentions("⍺⍺").into() }
    }

    fn visit<'t>(&mut self, trees: &'t [Tree], locals: &HashSet<&str>, assigned: &mut Vec<&'t str>) {
        let mut after_arrow = 0;
        for (position, tree) in trees.iter().enumerate() {
            self.size += 1;
            match tree {
                Tree::Parentheses(group) | Tree::Brackets(group) => {
                    group.statements.iter().for_each(|statement| self.visit(statement, locals, assigned));
                }
                Tree::Braces(dfn) => {
                    self.size += dfn.survey.size;
                    self.has_error_guard |= dfn.survey.has_error_guard;
                    self.all_assigned_settings.extend(&dfn.survey.all_assigned_settings);
                    self.made_outside.extend(dfn.survey.made_outside.iter().cloned());
                    self.shared.extend(dfn.survey.modified.iter().cloned());
                    self.modified
                        .extend(dfn.survey.modified.iter().filter(|name| !locals.contains(name.as_str())).cloned());
                }
                Tree::Token(token) => match &token.kind {
                    Kind::Name(name) if is_special(name) => {
                        self.specials.insert(name.clone());
                    }
                    Kind::Guard => after_arrow = position + 1,
                    Kind::ErrorGuard => (self.has_error_guard, after_arrow) = (true, position + 1),
                    Kind::Assign => {
                        let target = &trees[std::mem::replace(&mut after_arrow, position + 1)..position];
                        let plain = target.last().and_then(Tree::name).filter(|_| !may_end_in_modifier(target));
                        assigned.extend(plain);
                        if let [.., name, jot] = target
                            && matches!(jot.kind(), Some(Kind::Operator(jot)) if jot.symbol == "∘")
                        {
                            self.made_outside.extend(name.name().map(String::from));
                        }
                        self.note_target(target, plain.is_none(), locals);
                    }
                    _ => {}
                },
            }
        }
    }

    fn note_target(&mut self, trees: &[Tree], modifies: bool, locals: &HashSet<&str>) {
        for tree in trees {
            match (tree, tree.kind()) {
                (Tree::Parentheses(group), _) => {
                    group.statements.iter().for_each(|inner| self.note_target(inner, modifies, locals))
                }
                (_, Some(Kind::Name(name))) if modifies && !locals.contains(name.as_str()) => {
                    self.modified.insert(name.clone());
                }
                (_, Some(Kind::System(value))) if value.variable.is_some() => {
                    self.assigned_settings.insert(value.symbol);
                    self.all_assigned_settings.insert(value.symbol);
                }
                _ => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::{lexer::tokenize, tree::build};

    #[test]
    fn only_outer_names_that_an_inner_dfn_modifies_are_shared() {
        let program = build(tokenize("{own←0 ⋄ own+←read ⋄ {sum+←1 ⋄ table[i]←2}0}").unwrap()).unwrap();
        let mut shared: Vec<_> = program.survey.shared.iter().collect();
        shared.sort();
        assert_eq!(shared, ["sum", "table"]);
    }
}
