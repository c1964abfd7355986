//! `⎕S` and `⎕R`, on PCRE2.

mod document;
mod matches;
mod pattern;
mod settings;
mod template;

use super::record::Layout;
use super::text::{append, string, strings, texts, vector};
use crate::error::{ensure, error};
use crate::kernel::memory;
use crate::operate::Callable;
use crate::{Array, Result};
use document::Document;
use matches::{Match, each_match};
use pattern::Pattern;
use settings::Settings;
use template::Template;

/// The right operand of `⎕S` or `⎕R`.
#[derive(Clone, Copy)]
pub enum Transform<'a> {
    /// Transformation patterns, or codes.
    Array(&'a Array),
    /// A function of the match.
    Function(&'a dyn Callable),
}

/// `(patterns ⎕S transform) ⍵`
pub fn search(
    patterns: &Array,
    transform: Transform<'_>,
    options: &[&Array],
    left: Option<&Array>,
    right: &Array,
) -> Result<Array> {
    let settings = Settings::new(false, options)?;
    let Job { document, mut patterns, mut rule } = Job::new(patterns, transform, &settings, left, right)?;
    let mut results = Vec::new();
    for (number, (block, _)) in document.blocks().enumerate() {
        each_match(&mut patterns, block, number, &settings, &mut |found| match rule.value(found) {
            Err(error) if error.is_missing_result() => Ok(()),
            result => Ok(memory::push(&mut results, result?)?),
        })?;
    }
    vector(results, rule.fill()?)
}

/// `(patterns ⎕R transform) ⍵`
pub fn replace(
    patterns: &Array,
    transform: Transform<'_>,
    options: &[&Array],
    left: Option<&Array>,
    right: &Array,
) -> Result<Array> {
    let settings = Settings::new(true, options)?;
    let Job { document, mut patterns, mut rule } = Job::new(patterns, transform, &settings, left, right)?;
    let mut text = String::new();
    for (number, (block, end)) in document.blocks().enumerate() {
        let mut copied = 0;
        each_match(&mut patterns, block, number, &settings, &mut |found| {
            append(&mut text, &block[copied..found.whole().start])?;
            copied = found.whole().end;
            rule.write(found, &mut text)
        })?;
        append(&mut text, &block[copied..])?;
        append(&mut text, end)?;
    }
    document.result(&text, &settings)
}

/// The arguments and operands of either operator, once they are checked.
struct Job<'a> {
    document: Document,
    patterns: Vec<Pattern>,
    rule: Rule<'a>,
}

impl<'a> Job<'a> {
    fn new(
        patterns: &Array,
        transform: Transform<'a>,
        settings: &Settings,
        left: Option<&Array>,
        right: &Array,
    ) -> Result<Self> {
        let document = Document::new(left, right, settings)?;
        let patterns = Pattern::all(patterns, settings)?;
        let rule = Rule::new(transform, &patterns, settings)?;
        Ok(Job { document, patterns, rule })
    }
}

/// What becomes of a match.
enum Rule<'a> {
    /// One for each pattern.
    Templates(Vec<Template>),
    Codes(&'a Array),
    Function(Caller<'a>),
}

impl<'a> Rule<'a> {
    fn new(transform: Transform<'a>, patterns: &[Pattern], settings: &Settings) -> Result<Self> {
        let array = match transform {
            Transform::Function(function) => return Caller::new(function, settings.replacing).map(Rule::Function),
            Transform::Array(array) => array,
        };
        if crate::primitives::first(array)?.as_number().is_some() {
            ensure!(!settings.replacing, Domain, "only ⎕S takes transformation codes");
            let codes = array.integer_list("a transformation code")?;
            ensure!(codes.iter().all(|code| (0..4).contains(code)), Domain, "transformation codes are 0, 1, 2 and 3");
            return Ok(Rule::Codes(array));
        }
        let sources = texts(array, "a transformation pattern")?;
        let given = sources.len();
        let wanted = patterns.len();
        ensure!(given == 1 || given == wanted, Length, "{given} transformations are given for {wanted} patterns");
        let template = |source: &String| match settings.regex_transforms {
            true => Template::parse(source),
            false => Ok(Template::literal(source)),
        };
        sources.iter().cycle().take(wanted).map(template).collect::<Result<_>>().map(Rule::Templates)
    }

    fn value(&mut self, found: &Match<'_>) -> Result<Array> {
        match self {
            Rule::Templates(_) => {
                let mut text = String::new();
                self.write(found, &mut text)?;
                string(&text)
            }
            Rule::Codes(codes) => {
                let (offset, length) = found.in_characters(found.whole());
                let facts = [offset, length, found.block_number, found.pattern_number];
                codes.map(|code| Array::try_new(facts[code.single_integer("a code")? as usize]))
            }
            Rule::Function(caller) => caller.call(found),
        }
    }

    fn write(&mut self, found: &Match<'_>, text: &mut String) -> Result<()> {
        if let Rule::Templates(templates) = self {
            return templates[found.pattern_number].write(found, text);
        }
        match self.value(found) {
            Err(error) if error.is_missing_result() => Err(error!(Value, "the operand of ⎕R gave no result")),
            value => append(text, &value?.text("a replacement")?),
        }
    }

    /// The fill item of a result with no matches.
    fn fill(&self) -> Result<Array> {
        match self {
            Rule::Templates(_) => string(""),
            Rule::Codes(codes) => codes.map(|_| Ok(0.into())),
            Rule::Function(_) => Ok(0.into()),
        }
    }
}

/// Hands each match to a function, as a record.
struct Caller<'a> {
    function: &'a dyn Callable,
    layout: Layout,
    replacing: bool,
    /// The latest block and its number. Its matches share the array.
    block: Option<(usize, Array)>,
}

impl<'a> Caller<'a> {
    const FIELDS: [&'static str; 10] = [
        "Match",
        "PatternNum",
        "Offsets",
        "Lengths",
        "Block",
        "BlockNum",
        "Pattern",
        "Names",
        "ReplaceMode",
        "TextOnly",
    ];

    fn new(function: &'a dyn Callable, replacing: bool) -> Result<Self> {
        Ok(Caller { function, layout: Layout::new(&Self::FIELDS)?, replacing, block: None })
    }

    fn call(&mut self, found: &Match<'_>) -> Result<Array> {
        let block = match &self.block {
            Some((number, block)) if *number == found.block_number => block.clone(),
            _ => string(found.block)?,
        };
        self.block = Some((found.block_number, block.clone()));
        let place = |group: &Option<std::ops::Range<usize>>| match group {
            Some(range) => {
                let (offset, length) = found.in_characters(range.clone());
                (offset as i64, length as i64)
            }
            None => (-1, -1),
        };
        let (offsets, lengths): (Vec<i64>, Vec<i64>) = found.groups.iter().map(place).unzip();
        let names = found.pattern.names().iter().take(offsets.len()).map(|name| name.as_deref().unwrap_or_default());
        let record = self.layout.record(vec![
            string(found.group(0))?,
            Array::try_new(found.pattern_number)?,
            offsets.into(),
            lengths.into(),
            block,
            Array::try_new(found.block_number)?,
            string(found.pattern.source())?,
            strings(names)?,
            self.replacing.into(),
            self.replacing.into(),
        ])?;
        self.function.call(None, &record)
    }
}
