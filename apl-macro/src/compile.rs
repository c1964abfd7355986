//! The stages from text to optimised IR. Plain data goes in and comes out.

use crate::diagnostic::{Class, Diagnostic, Offset, Result, Source};
use crate::ir::{Program, Type};
use crate::lints;
use crate::lower::{self, Export, Lowered, Outside, Trail};
use crate::optimize::{normalize, optimize};
use crate::project::Project;
use crate::project::sources::Sources;
use crate::syntax::tree::Dfn;
use crate::syntax::usage::Usage;
use std::path::PathBuf;
use std::rc::Rc;

/// Each further mistake costs one more pass over the text.
const MOST_MISTAKES: usize = 50;

/// What a macro call hands over.
pub enum Text {
    Program(Source),
    /// The path of a file or folder.
    Library(String),
}

pub struct Request {
    pub text: Text,
    /// What paths are relative to.
    pub folder: PathBuf,
    pub outside: Outside,
    pub optimized: bool,
}

pub struct Compiled {
    pub program: Program,
    pub exports: Vec<Export>,
    pub trail: Trail,
    pub warnings: Vec<Diagnostic>,
    /// What the whole text does with names.
    pub usage: Usage,
}

/// The outcome, and the texts that its offsets point into.
pub fn compile(request: Request) -> (Sources, std::result::Result<Compiled, Vec<Diagnostic>>) {
    // On a thread with a stack that holds the deepest nesting allowed, whatever rustc's own is.
    let thread = std::thread::Builder::new().stack_size(lower::STACK).spawn(|| {
        let words = request.outside.bindings.iter().filter(|binding| binding.1 == Type::Function);
        let mut project = Project::new(request.folder.clone(), words.map(|word| word.0.clone()).collect());
        let outcome = stages(request, &mut project).map_err(|mut mistakes| {
            mistakes.sort_by_key(|mistake| mistake.at);
            mistakes.into_iter().map(|mistake| lints::with_habit(mistake, &project.sources.text)).collect()
        });
        (project.sources, outcome)
    });
    thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(|| {
        let mut sources = Sources::default();
        sources.add(Source::default());
        let help = "this is a fault of the compiler; please report it";
        (sources, Err(vec![Class::Limit.error(0, "the APL compiler failed on this text", help)]))
    })
}

type Lower = fn(&Rc<Dfn>, &Outside, &[Offset]) -> Result<Lowered>;

fn stages(request: Request, project: &mut Project) -> std::result::Result<Compiled, Vec<Diagnostic>> {
    let (tree, lower): (_, Lower) = match request.text {
        Text::Program(source) => (project.program(source), lower::program),
        Text::Library(path) => (project.library(&path), lower::library),
    };
    let mut mistakes = std::mem::take(&mut project.mistakes);
    let tree = match tree {
        Ok(tree) => tree,
        Err(mistake) => {
            mistakes.retain(|other| other.at != mistake.at);
            mistakes.push(mistake);
            return Err(mistakes);
        }
    };
    let Lowered { mut program, exports, trail } = loop {
        let known: Vec<Offset> = mistakes.iter().map(|mistake| mistake.at).collect();
        match lower(&tree, &request.outside, &known) {
            Ok(lowered) if mistakes.is_empty() => break lowered,
            Err(mistake) if !known.contains(&mistake.at) && known.len() < MOST_MISTAKES => {
                let is_final = mistake.class == Class::Limit;
                mistakes.push(mistake);
                if is_final {
                    return Err(mistakes);
                }
            }
            _ => return Err(mistakes),
        }
    };
    let mut warnings = lints::warnings(&tree, &program, &request.outside);
    warnings.extend(lints::borrowing_exponents(&program, &request.outside, &project.sources.text));
    if request.optimized {
        optimize(&mut program);
    } else {
        normalize(&mut program);
    }
    Ok(Compiled { program, exports, trail, warnings, usage: Usage::of_all(&tree.body.statements) })
}

/// The program, or its first mistake.
#[cfg(test)]
pub fn program(text: &str, outside: &Outside, optimized: bool) -> Result<Program> {
    let text = Text::Program(Source { text: text.into(), place: None });
    let request = Request { text, folder: PathBuf::new(), outside: outside.clone(), optimized };
    compile(request).1.map(|compiled| compiled.program).map_err(|mut mistakes| mistakes.remove(0))
}
