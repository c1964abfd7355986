//! Folders as Dyalog's Link saves them: a file for each definition, and a subfolder for each namespace.

use super::{Project, literal, unreadable};
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result, Source};
use crate::flow::finishing_order;
use crate::syntax::lexer::{self, Kind};
use crate::syntax::spell::{grouped, spell};
use crate::syntax::tree::{Compound, Dfn, Statement, Tree};
use crate::syntax::usage::Usage;
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

const EXTENSIONS: [&str; 8] = ["aplf", "aplo", "apln", "apla", "aplc", "apli", "dyalog", "apl"];

/// The statements of one file.
struct Unit {
    /// The subfolders that lead to it.
    namespaces: Vec<String>,
    statements: Vec<Statement>,
    is_setting: bool,
}

/// The APL name that a file or folder stands for. Link may add a case code, as in `Name-1`.
fn name_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let stem = name.split('.').next().unwrap_or_default();
    match stem.rsplit_once('-') {
        Some((name, code)) if code.bytes().all(|digit| digit.is_ascii_digit()) => name.into(),
        _ => stem.into(),
    }
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// What a name is to the lexer, if it is one name.
fn name_token(path: &Path, at: Offset) -> Result<Tree> {
    let tokens = lexer::tokenize(&name_of(path)).unwrap_or_default();
    match &tokens[..] {
        [only] if matches!(only.kind, Kind::Name(_) | Kind::System(_)) => Ok(Tree::token(only.kind.clone(), at)),
        _ => Class::Syntax.fail(at, format_args!("`{}` is not named like an APL name", path.display()), "rename it"),
    }
}

impl Project {
    pub(super) fn folder_of_files(&mut self, folder: &Path, at: Offset) -> Result<Vec<Statement>> {
        let mut units = Vec::new();
        self.gather(folder, &[], at, &mut units)?;
        if units.is_empty() && self.mistakes.is_empty() {
            let help = format!("APL files end in `.{}`", EXTENSIONS.join("`, `."));
            return Class::Domain.fail(at, format_args!("`{}` has no APL files", folder.display()), help);
        }
        units.sort_by_key(|unit| (!unit.is_setting, unit.namespaces.len()));
        let statements = in_order_of_need(units).into_iter().flat_map(|unit| {
            unit.namespaces.into_iter().rfold(unit.statements, |statements, name| {
                vec![vec![Compound::Namespace { name, body: Dfn::program(statements) }.tree(at, at)]]
            })
        });
        Ok(statements.collect())
    }

    fn gather(&mut self, folder: &Path, namespaces: &[String], at: Offset, units: &mut Vec<Unit>) -> Result<()> {
        let entries = std::fs::read_dir(folder).map_err(|cause| unreadable(folder, &cause, at))?;
        let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        // Editors and version control hide their own files behind a dot.
        paths.retain(|path| !name_of(path).is_empty());
        paths.sort();
        self.inside(folder, at, |this| {
            let mut subfolders = BTreeSet::new();
            for path in paths {
                if path.is_dir() {
                    let count = units.len();
                    this.gather(&path, &[namespaces, &[name_of(&path)]].concat(), at, units)?;
                    if units.len() == count {
                        continue;
                    }
                    name_token(&path, at)?;
                    if !subfolders.insert(name_of(&path)) {
                        let message = format!(
                            "`{}` is not the only folder for the namespace `{}`",
                            path.display(),
                            name_of(&path)
                        );
                        return Class::Domain.fail(
                            at,
                            message,
                            "rename it; digits after a `-` are Link's case code, and no part of the name",
                        );
                    }
                } else if EXTENSIONS.contains(&extension(&path).as_str()) {
                    let is_setting = name_of(&path).starts_with('⎕');
                    match this.file(&path, at) {
                        Ok(statements) => units.push(Unit { namespaces: namespaces.to_vec(), statements, is_setting }),
                        Err(mistake) => this.mistakes.push(mistake),
                    }
                }
            }
            Ok(())
        })
    }

    /// `name←value`, from array notation or from the plain text of `name.vec.apla` and its kin.
    pub(super) fn array_file(&mut self, path: &Path, source: Source) -> Result<Statement> {
        let form = extension(Path::new(path.file_stem().unwrap_or_default()));
        let rows: Vec<&str> = source.text.lines().collect();
        let list = || Constant::List(rows.iter().map(|&row| Constant::Text(row.into())).collect());
        let plain = match form.as_str() {
            "vec" if rows.is_empty() => Some(("N←0⍴⊂V", Constant::Text(String::new()))),
            "mat" if rows.is_empty() => Some(("N←0 0⍴V", Constant::Text(String::new()))),
            "vec" => Some(("N←V", list())),
            "mat" => Some(("N←{⎕ML←1 ⋄ ↑⍵}V", list())),
            "lf" => Some(("N←V", Constant::Text(rows.join("\n")))),
            "cr" => Some(("N←V", Constant::Text(rows.join("\r")))),
            "crlf" => Some(("N←V", Constant::Text(rows.join("\r\n")))),
            _ => None,
        };
        if let Some((pattern, constant)) = plain {
            let at = self.add(source)?;
            return Ok(spell(pattern, at, &[('N', name_token(path, at)?), ('V', literal(constant, at))]));
        }
        let lines = self.lines(source)?;
        let start = self.sources.parts.last().map_or(0, |part| part.start);
        let Ok([line]) = <[_; 1]>::try_from(lines) else {
            return Class::Syntax.fail(start, "this file does not hold one array", "write one, as in `(1 2 ⋄ 'text')`");
        };
        let at = line.trees[0].at();
        Ok(spell("N←V", at, &[('N', name_token(path, at)?), ('V', grouped(line.trees))]))
    }
}

/// Files come after those whose names they read. Where that goes round, what a function's body reads counts for less.
fn in_order_of_need(units: Vec<Unit>) -> Vec<Unit> {
    let sorted = |units: Vec<(Unit, Usage)>, with_bodies: bool| {
        let mut definers = HashMap::<&str, Vec<usize>>::new();
        for (index, (_, usage)) in units.iter().enumerate() {
            usage.assigns.iter().for_each(|name| definers.entry(name).or_default().push(index));
        }
        let needs = |(_, usage): &(Unit, Usage)| -> BTreeSet<usize> {
            let names = usage.reads.iter().chain(usage.latent.iter().filter(|_| with_bodies));
            names.filter_map(|name| definers.get(name.as_str())).flatten().copied().collect()
        };
        let order = finishing_order(&units.iter().map(needs).collect::<Vec<_>>());
        let mut units: Vec<Option<(Unit, Usage)>> = units.into_iter().map(Some).collect();
        order.into_iter().filter_map(|index| units[index].take()).collect::<Vec<_>>()
    };
    let surveyed = units.into_iter().map(|unit| {
        let usage = Usage::of_all(&unit.statements);
        (unit, usage)
    });
    sorted(sorted(surveyed.collect(), true), false).into_iter().map(|(unit, _)| unit).collect()
}
