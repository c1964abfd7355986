//! The stages from text to optimised IR. Plain data goes in and comes out.

use crate::diagnostic::{Class, Diagnostic, Offset, Result, Source};
use crate::facts::{Fact, Facts, Outlook, Signature, findings, infer, wrong_result};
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
    /// What is sure of each value, and what the optimiser has taken to be likely.
    pub facts: [Facts; 2],
    pub warnings: Vec<Diagnostic>,
    /// What the whole text does with names.
    pub usage: Usage,
}

/// The outcome, and the texts that its offsets point into.
pub fn compile(request: Request) -> (Sources, Outcome<Compiled>) {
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

type Outcome<T> = std::result::Result<T, Vec<Diagnostic>>;

fn stages(request: Request, project: &mut Project) -> Outcome<Compiled> {
    let Request { text, outside, optimized, .. } = request;
    let (tree, lower): (_, Lower) = match text {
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
    let lowered = lower_or_find_mistakes(|known| lower(&tree, &outside, known), mistakes)?;
    let signature = outside.signature.as_ref();
    let certain = infer(&lowered.program, signature, Outlook::Certain);
    let failures = sure_failures(&tree, &lowered, &certain, &outside);
    // Programs that fail this way compile in `apl!`, so there these are only warnings.
    if signature.is_some() && !failures.is_empty() {
        return Err(failures);
    }
    let Lowered { mut program, exports, trail } = lowered;
    let mut warnings = lints::warnings(&tree, &program, &outside);
    warnings.extend(lints::borrowing_exponents(&program, &outside, &project.sources.text));
    warnings.extend(failures);
    let likely = if optimized {
        optimize(&mut program, signature, &certain)
    } else {
        normalize(&mut program);
        Facts::default()
    };
    let usage = Usage::of_all(&tree.body.statements);
    Ok(Compiled { program, exports, trail, facts: [certain, likely], warnings, usage })
}

/// `lower` leaves out the statements at the places that it is given, so each round finds one more mistake.
fn lower_or_find_mistakes(
    lower: impl Fn(&[Offset]) -> Result<Lowered>,
    mut mistakes: Vec<Diagnostic>,
) -> Outcome<Lowered> {
    loop {
        let known: Vec<Offset> = mistakes.iter().map(|mistake| mistake.at).collect();
        match lower(&known) {
            Ok(lowered) if mistakes.is_empty() => return Ok(lowered),
            Err(mistake) if !known.contains(&mistake.at) && known.len() < MOST_MISTAKES => {
                let is_final = mistake.class == Class::Limit;
                mistakes.push(mistake);
                if is_final {
                    return Err(mistakes);
                }
            }
            _ => return Err(mistakes),
        }
    }
}

/// The calls that must fail, or else a result that cannot fit the return type.
fn sure_failures(
    tree: &Dfn,
    Lowered { program, trail, .. }: &Lowered,
    certain: &Facts,
    outside: &Outside,
) -> Vec<Diagnostic> {
    let may_change_origin = tree.survey.all_assigned_settings.contains("⎕IO");
    let placed = |finding: Diagnostic| Diagnostic { at: trail.in_text(finding.at), ..finding };
    let mut failures: Vec<Diagnostic> = findings(program, certain, may_change_origin).into_iter().map(placed).collect();
    failures.dedup_by_key(|failure| failure.at);
    if let Some(Signature { result: Some(wanted), .. }) = &outside.signature
        && failures.is_empty()
    {
        let all = program.main.body.exit.value().map_or(Fact::ANY, |value| certain.of(program, value));
        let result = if outside.written_back.is_empty() { all } else { all.part(0) };
        let at = tree.body.statements.last().map_or(0, |last| last[0].at());
        failures.extend(wrong_result(&result, wanted, at));
    }
    failures
}

/// The program, or its first mistake.
#[cfg(test)]
pub fn program(text: &str, outside: &Outside, optimized: bool) -> Result<Program> {
    let text = Text::Program(Source { text: text.into(), place: None });
    let request = Request { text, folder: PathBuf::new(), outside: outside.clone(), optimized };
    compile(request).1.map(|compiled| compiled.program).map_err(|mut mistakes| mistakes.remove(0))
}
