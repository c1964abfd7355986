//! What the tokens of a dfn say about it, before any of it is parsed.

use super::chart::Chart;
use super::header::Header;
use super::lexer::Kind;
use super::spell::is_hidden;
use super::tree::{Compound, Group, Traditional, Tree};
use super::usage::{Usage, assigned_function, last_part};
use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

#[derive(Debug, Default)]
pub struct Survey {
    /// Those of `⍺ ⍵ ⍺⍺ ⍵⍵ ∇ ∇∇` that occur at its own level.
    specials: HashSet<String>,
    pub has_guard: bool,
    /// The system variables that it may assign at its own level.
    pub assigned_settings: HashSet<&'static str>,
    /// Those that it or a dfn inside it may assign.
    pub all_assigned_settings: HashSet<&'static str>,
    /// Whether it may assign `⎕ML`, which is no variable at run time.
    pub migrates: bool,
    /// Names from outside that it may modify. A name too many only costs speed.
    modified: HashSet<String>,
    /// Names that a dfn inside it may modify.
    pub shared: HashSet<String>,
    /// Names that `∘←` assigns, at any depth.
    pub made_outside: HashSet<String>,
    /// Names that a traditional function assigns without making them local, or that are assigned after a dot.
    pub globals: HashSet<String>,
    /// The system variables that a function inside it may assign.
    pub settings_of_functions: HashSet<&'static str>,
    /// Names from outside that it or a function inside it may read.
    pub free: BTreeSet<String>,
    /// The traditional functions inside it, at any depth.
    pub traditionals: Vec<Rc<Traditional>>,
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
        let mut survey = Survey::default();
        let mut locals = HashSet::new();
        for statement in &body.statements {
            let mut assigned = Vec::new();
            survey.visit(statement, &locals, &mut assigned);
            let usage = Usage::of(statement);
            let free = usage.all_read().filter(|name| !is_special(name) && !locals.contains(name.as_str()));
            survey.free.extend(free.cloned());
            survey.specials.extend(usage.reads.into_iter().filter(|name| is_special(name)));
            if statement.iter().any(Tree::is_guard) {
                survey.has_guard = true;
            } else {
                locals.extend(assigned);
            }
        }
        survey
    }

    /// As [`Self::of`]. What is assigned after a dot may be any namespace's, so it must be shared.
    pub fn of_program(body: &Group) -> Survey {
        let mut survey = Survey::of(body);
        survey.shared.extend(survey.globals.iter().cloned());
        survey
    }

    pub fn of_traditional(header: &Header, chart: &Chart) -> Survey {
        let mut survey = Survey::default();
        let mut locals: HashSet<&str> = header.locals.iter().map(String::as_str).collect();
        locals.extend(chart.statements().filter_map(|statement| assigned_function(statement)));
        chart.statements().for_each(|statement| survey.visit(statement, &locals, &mut Vec::new()));
        let usage = Usage::of_all(chart.statements());
        let is_outer = |name: &&String| !is_hidden(name) && !locals.contains(name.as_str());
        survey.modified.extend(usage.writes.iter().filter(is_outer).cloned());
        survey.globals.extend(usage.assigns.iter().filter(is_outer).cloned());
        survey.free.extend(usage.all_read().chain(&usage.writes).filter(is_outer).cloned());
        survey
    }

    /// Takes in what an inner function or namespace does at any depth.
    fn include(&mut self, inner: &Survey) {
        self.size += inner.size;
        self.all_assigned_settings.extend(&inner.all_assigned_settings);
        self.settings_of_functions.extend(&inner.settings_of_functions);
        self.made_outside.extend(inner.made_outside.iter().cloned());
        self.globals.extend(inner.globals.iter().cloned());
        self.traditionals.extend(inner.traditionals.iter().cloned());
    }

    fn include_function(&mut self, inner: &Survey, locals: &HashSet<&str>) {
        self.include(inner);
        self.settings_of_functions.extend(&inner.assigned_settings);
        self.shared.extend(inner.modified.iter().cloned());
        self.modified.extend(inner.modified.iter().filter(|name| !locals.contains(name.as_str())).cloned());
    }

    fn visit_compound(&mut self, compound: &Compound, locals: &HashSet<&str>) {
        match compound {
            Compound::Traditional(function) => {
                self.include_function(&function.survey, locals);
                self.traditionals.push(function.clone());
            }
            Compound::Structure(chart) => {
                chart.statements().for_each(|statement| self.visit(statement, locals, &mut Vec::new()));
                self.has_guard = true;
            }
            Compound::Namespace { body, .. } | Compound::Copy { body, .. } => {
                self.include(&body.survey);
                self.shared.extend(body.survey.shared.iter().cloned());
            }
            Compound::Refused(_) => {}
        }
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
                Tree::Braces(dfn) => self.include_function(&dfn.survey, locals),
                Tree::Compound(compound, ..) => self.visit_compound(compound, locals),
                Tree::Token(token) => match &token.kind {
                    Kind::SystemFunction(function) if function.symbol == "900⌶" => {
                        self.specials.insert("⍺".into());
                    }
                    Kind::Guard | Kind::ErrorGuard => after_arrow = position + 1,
                    Kind::Assign => {
                        let target = &trees[after_arrow..position];
                        after_arrow = position + 1;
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
        for (position, tree) in trees.iter().enumerate() {
            let is_target = modifies || trees[position..].iter().all(|later| later.name().is_some());
            match (tree, tree.kind()) {
                (Tree::Parentheses(group), _) => {
                    group.statements.iter().for_each(|inner| self.note_target(inner, modifies, locals))
                }
                (_, Some(Kind::Name(path))) if is_target && path.contains('.') => {
                    self.globals.insert(last_part(path).into());
                }
                (_, Some(Kind::Name(name))) if modifies && !locals.contains(name.as_str()) => {
                    self.modified.insert(name.clone());
                }
                _ if tree.symbol() == Some("⎕ML") => self.migrates = true,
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
    use crate::syntax::{lexer::tokenize, tree::brackets};

    #[test]
    fn only_outer_names_that_an_inner_dfn_modifies_are_shared() {
        let program = brackets(tokenize("{own←0 ⋄ own+←read ⋄ {sum+←1 ⋄ table[i]←2}0}").unwrap()).unwrap();
        let mut shared = Vec::from_iter(super::Survey::of(&program).shared);
        shared.sort();
        assert_eq!(shared, ["sum", "table"]);
    }
}
