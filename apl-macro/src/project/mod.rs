//! From a macro's text, file or folder to one tree, with whatever `⎕CY` names.

pub mod encoding;
mod link;
pub mod sources;

use crate::constant::Constant;
use crate::diagnostic::{Class, Diagnostic, Offset, Result, Source};
use crate::syntax::lexer::{self, Kind};
use crate::syntax::script::{self, Copier};
use crate::syntax::tree::{self, Dfn, Group, Line, Statement};
use crate::syntax::wrappers;
use sources::Sources;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Offsets from here on are not in any text.
pub const LONGEST: usize = 1 << 30;
/// Files that copy each other many times over could multiply without end.
const MOST_TEXTS: usize = 20_000;

#[derive(Default)]
pub struct Project {
    pub sources: Sources,
    /// Mistakes that did not stop the reading.
    pub mistakes: Vec<Diagnostic>,
    /// What paths in the current text are relative to.
    folder: PathBuf,
    /// The files and folders that are being read.
    open: Vec<PathBuf>,
    /// The functions that come from Rust.
    words: Vec<String>,
}

impl Project {
    pub fn new(folder: PathBuf, words: Vec<String>) -> Project {
        Project { folder, words, ..Project::default() }
    }

    /// The text of an `apl!` call.
    pub fn program(&mut self, source: Source) -> Result<Rc<Dfn>> {
        let lines = self.lines(source)?;
        let statements = script::statements(lines, self)?;
        if wrappers::only_wrap(&statements) {
            return Ok(Dfn::program(wrappers::removed(&statements)));
        }
        Ok(Dfn::program(script::unwrapped(statements)))
    }

    /// The file or folder of an `include_apl!` call. Errors that have no place in APL point at `path` itself.
    pub fn library(&mut self, path: &str) -> Result<Rc<Dfn>> {
        self.sources.add(Source { text: path.into(), place: None });
        let path = self.folder.join(path);
        if path.is_dir() {
            return self.folder_of_files(&path, 0).map(Dfn::program);
        }
        // Rust may still refer to the namespaces, so they stay.
        let statements = self.file(&path, 0)?;
        let has_wrappers = wrappers::only_wrap(&statements);
        Ok(Dfn::library(script::unwrapped(statements), has_wrappers))
    }

    /// A library that is given as text.
    #[cfg(test)]
    pub fn library_text(&mut self, text: &str) -> Result<Rc<Dfn>> {
        let lines = self.lines(Source { text: text.into(), place: None })?;
        let statements = self.definitions(lines, false)?;
        Ok(Dfn::program(script::unwrapped(statements)))
    }

    fn add(&mut self, source: Source) -> Result<Offset> {
        if self.sources.text.len() + source.text.len() >= LONGEST || self.sources.parts.len() >= MOST_TEXTS {
            self.sources.add(Source::default());
            let message = format!("the APL, with all that it copies, has over {MOST_TEXTS} files or a gigabyte");
            return Class::Limit.fail(0, message, "copy each file once, and read large data from Rust");
        }
        Ok(self.sources.add(source))
    }

    fn lines(&mut self, source: Source) -> Result<Vec<Line>> {
        let start = self.add(source)?;
        let (tokens, mistakes) = lexer::read(&self.sources.text, start);
        let lines = tree::brackets(tokens).map(Group::into_lines);
        // An open quote hides the brackets after it.
        if let (Err(_), Some(quote)) = (&lines, mistakes.iter().find(|mistake| mistake.message == lexer::OPEN_QUOTE)) {
            return Err(quote.clone());
        }
        self.mistakes.extend(mistakes);
        lines
    }

    fn read(&mut self, path: &Path, at: Offset) -> Result<Source> {
        let text = std::fs::read(path).map_err(|cause| unreadable(path, &cause, at)).and_then(|bytes| {
            let message = format!("cannot read `{}`", path.display());
            encoding::decode(&bytes).map_err(|reason| Class::Domain.error(at, message, reason))
        })?;
        self.sources.files.push(path.to_owned());
        Ok(Source::of_file(path.display().to_string(), text))
    }

    /// Does `work` with paths relative to the file or folder, unless that is being read already.
    fn inside<T>(&mut self, path: &Path, at: Offset, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let identity = path.canonicalize().map_err(|cause| unreadable(path, &cause, at))?;
        if self.open.contains(&identity) {
            let message = format!("`{}` takes definitions from itself", path.display());
            return Class::Domain.fail(at, message, "remove one `⎕CY`, or one link, from the circle");
        }
        self.open.push(identity);
        let folder = std::mem::replace(&mut self.folder, path.parent().unwrap_or(path).to_owned());
        let outcome = work(self);
        self.folder = folder;
        self.open.pop();
        outcome
    }

    fn load(&mut self, path: &Path, at: Offset) -> Result<Vec<Statement>> {
        if path.is_dir() { self.folder_of_files(path, at) } else { self.file(path, at).map(script::unwrapped) }
    }

    fn file(&mut self, path: &Path, at: Offset) -> Result<Vec<Statement>> {
        self.inside(path, at, |this| {
            let source = this.read(path, at)?;
            let extension = link::extension(path);
            if extension == "apla" {
                return this.array_file(path, source).map(|statement| vec![statement]);
            }
            let lines = this.lines(source)?;
            let is_one_function = matches!(extension.as_str(), "aplf" | "aplo");
            if is_one_function && lines.is_empty() {
                return Class::Syntax.fail(
                    at,
                    format_args!("`{}` has no definition", path.display()),
                    "write one, or remove the file",
                );
            }
            this.definitions(lines, is_one_function)
        })
    }

    /// A file may be one traditional function with no `∇`.
    fn definitions(&mut self, lines: Vec<Line>, is_one_function: bool) -> Result<Vec<Statement>> {
        if script::starts_with_header(&lines, is_one_function, &self.words) {
            return script::lone_function(lines).map(|statement| vec![statement]);
        }
        script::statements(lines, self)
    }
}

fn unreadable(path: &Path, cause: &std::io::Error, at: Offset) -> Diagnostic {
    let message = format!("cannot read `{}`: {cause}", path.display());
    Class::Domain.error(at, message, "the path is relative to the file that it stands in")
}

impl Copier for Project {
    fn copy(&mut self, path: &str, at: Offset) -> Result<Vec<Statement>> {
        let spellings =
            ["", ".apl", ".dyalog", ".apln"].map(|extension| self.folder.join(format!("{path}{extension}")));
        let found = spellings.iter().find(|spelling| spelling.exists());
        let is_workspace = path.ends_with(".dws") || found.is_none() && path == "dfns";
        if is_workspace {
            let name = path.trim_end_matches(".dws");
            let help = format!(
                "save the definitions that you need as text, in a folder or file beside this one, and give its path: `⎕CY '{name}.apl'`"
            );
            return Class::Nonce.fail(at, format_args!("no `{name}` workspace comes with this crate"), help);
        }
        self.load(found.unwrap_or(&spellings[0]), at)
    }

    fn note(&mut self, mistake: Diagnostic) {
        self.mistakes.push(mistake);
    }
}

fn literal(constant: Constant, at: Offset) -> tree::Tree {
    tree::Tree::token(Kind::Literal(constant), at)
}
