//! Compiled search patterns, and the cache that spares compiling one twice.

use super::settings::Settings;
use crate::error::error;
use crate::system::text::texts;
use crate::{Array, Result};
use pcre2::bytes::{CaptureLocations, Regex, RegexBuilder};
use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

const MOST_CACHED: usize = 512;
const LARGE_STACK: usize = 256 << 20;
const ERROR_JIT_STACK_LIMIT: i32 = -46;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    pub ignore_case: bool,
    pub dot_all: bool,
    pub multi_line: bool,
    pub greedy: bool,
    pub unicode_classes: bool,
    pub literal: bool,
}

/// The bytes that the whole match and each group cover, up to the last group that took part.
pub type Groups = Vec<Option<Range<usize>>>;

type Key = (String, Flags);

thread_local! {
    static CACHE: RefCell<HashMap<Key, Compiled>> = RefCell::default();
}

struct Compiled {
    regex: Regex,
    locations: CaptureLocations,
}

/// It leaves the cache while in use, so an operand may search with the same pattern.
pub struct Pattern {
    key: Key,
    /// Present until the pattern is dropped.
    compiled: Option<Compiled>,
    has_large_stack: bool,
}

impl Pattern {
    pub fn all(sources: &Array, settings: &Settings) -> Result<Vec<Pattern>> {
        texts(sources, "a search pattern")?.into_iter().map(|source| Pattern::new((source, settings.flags))).collect()
    }

    fn new(key: Key) -> Result<Pattern> {
        let cached = CACHE.try_with(|cache| cache.borrow_mut().remove(&key)).ok().flatten();
        let compiled = cached.map_or_else(|| compile(&key, None), Ok)?;
        Ok(Pattern { key, compiled: Some(compiled), has_large_stack: false })
    }

    pub fn source(&self) -> &str {
        &self.key.0
    }

    /// The name of each group, the whole match first.
    pub fn names(&self) -> &[Option<String>] {
        self.compiled.as_ref().map_or(&[], |compiled| compiled.regex.capture_names())
    }

    /// The first match from that byte on.
    pub fn find(&mut self, block: &str, start: usize) -> Result<Option<Groups>> {
        let Some(Compiled { regex, locations }) = &mut self.compiled else { return Ok(None) };
        match regex.captures_read_at(locations, block.as_bytes(), start) {
            Ok(None) => return Ok(None),
            Ok(Some(_)) => {}
            Err(error) if error.code() == ERROR_JIT_STACK_LIMIT && !self.has_large_stack => {
                self.compiled = Some(compile(&self.key, Some(LARGE_STACK))?);
                self.has_large_stack = true;
                return self.find(block, start);
            }
            Err(error) => return Err(error!(Limit, "the pattern `{}` ran away: {}", self.key.0, reason(&error))),
        }
        let mut groups: Groups = (0..locations.len()).map(|at| locations.get(at).map(|(from, to)| from..to)).collect();
        groups.truncate(groups.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        let is_text = groups.iter().flatten().all(|range| block.get(range.clone()).is_some());
        match groups.first() {
            Some(Some(whole)) if is_text && whole.start >= start => Ok(Some(groups)),
            _ => Err(error!(Domain, "the pattern `{}` matched part of a character, or backwards", self.key.0)),
        }
    }
}

impl Drop for Pattern {
    fn drop(&mut self) {
        let Some(compiled) = self.compiled.take().filter(|_| !self.has_large_stack) else { return };
        // The cache is gone if the thread is ending.
        let _ = CACHE.try_with(|cache| {
            let mut cache = cache.borrow_mut();
            if cache.len() == MOST_CACHED {
                cache.clear();
            }
            cache.insert(std::mem::take(&mut self.key), compiled);
        });
    }
}

fn compile((source, flags): &Key, stack: Option<usize>) -> Result<Compiled> {
    let pattern = if flags.literal { pcre2::escape(source) } else { source.clone() };
    let (verbs, body) = pattern.split_at(leading_verbs(&pattern));
    let unicode_classes = flags.unicode_classes || verbs.contains("(*UCP)");
    // Without `ucp`, the crate has the rest of the text checked for valid UTF-8 at every match, which takes
    // quadratic time. From 10.43, `(?a)` gives the ASCII classes back.
    let restricted = !unicode_classes && pcre2::version() >= (10, 43);
    let ascii = if restricted { "(?a)" } else { "" };
    let lazy = if flags.greedy { "" } else { "(?U)" };
    let regex = RegexBuilder::new()
        .utf(true)
        .ucp(unicode_classes || restricted)
        .caseless(flags.ignore_case)
        .dotall(flags.dot_all)
        .multi_line(flags.multi_line)
        .jit_if_available(true)
        .max_jit_stack_size(stack)
        .build(&format!("(*ANY){verbs}{ascii}{lazy}{body}"))
        .map_err(|error| error!(Domain, "the pattern `{source}` is not valid: {}", reason(&error)))?;
    Ok(Compiled { locations: regex.capture_locations(), regex })
}

/// The length of the options such as `(*UCP)` that must stay at the start.
fn leading_verbs(pattern: &str) -> usize {
    let mut rest = pattern;
    while let Some((verb, after)) = rest.strip_prefix("(*").and_then(|rest| rest.split_once(')'))
        && verb.starts_with(|c: char| c.is_ascii_uppercase())
    {
        rest = after;
    }
    pattern.len() - rest.len()
}

/// The library's words, without an offset that would count our prefix.
fn reason(error: &pcre2::Error) -> String {
    let text = error.to_string();
    text.splitn(3, ": ").last().unwrap_or_default().into()
}
