//! Finds the matches of several patterns in one block, from left to right.

use super::pattern::{Groups, Pattern};
use super::settings::Settings;
use crate::Result;
use crate::system::text::step;
use std::cell::Cell;
use std::ops::Range;

pub struct Match<'a> {
    pub block: &'a str,
    pub block_number: usize,
    pub pattern: &'a Pattern,
    pub pattern_number: usize,
    pub groups: &'a Groups,
    /// A byte of the block and how many characters come before it. Counting goes on from there.
    counted: &'a Cell<(usize, usize)>,
}

fn whole(groups: &Groups) -> Range<usize> {
    groups[0].clone().unwrap_or_default()
}

impl Match<'_> {
    pub fn whole(&self) -> Range<usize> {
        whole(self.groups)
    }

    /// Empty if the group took no part.
    pub fn group(&self, number: usize) -> &str {
        self.groups.get(number).cloned().flatten().map_or("", |range| &self.block[range])
    }

    /// The offset and the length of these bytes.
    pub fn in_characters(&self, bytes: Range<usize>) -> (usize, usize) {
        let count = |range: Range<usize>| self.block[range].chars().count();
        let offset = match self.counted.get() {
            (byte, before) if byte <= bytes.start => before + count(byte..bytes.start),
            (byte, before) => before - count(bytes.start..byte),
        };
        self.counted.set((bytes.start, offset));
        (offset, count(bytes))
    }
}

/// The earliest match wins, and then the earliest pattern.
pub fn each_match(
    patterns: &mut [Pattern],
    block: &str,
    block_number: usize,
    settings: &Settings,
    visit: &mut dyn FnMut(&Match<'_>) -> Result<()>,
) -> Result<()> {
    let counted = Cell::new((0, 0));
    let mut upcoming = patterns.iter_mut().map(|pattern| pattern.find(block, 0)).collect::<Result<Vec<_>>>()?;
    for ordinal in 1u64.. {
        let candidates = upcoming.iter().enumerate().filter_map(|(number, groups)| Some((number, groups.as_ref()?)));
        let Some((pattern_number, groups)) = candidates.min_by_key(|(_, groups)| whole(groups).start) else { break };
        let taken = whole(groups);
        let is_last = ordinal == settings.limit.unsigned_abs();
        if settings.limit >= 0 || is_last {
            let pattern = &patterns[pattern_number];
            visit(&Match { block, block_number, pattern, pattern_number, groups, counted: &counted })?;
        }
        if is_last {
            break;
        }
        if settings.overlapping {
            upcoming[pattern_number] = find_past(&mut patterns[pattern_number], block, taken.start)?;
            continue;
        }
        for (pattern, next) in patterns.iter_mut().zip(&mut upcoming) {
            let is_spent = |groups: &Groups| whole(groups).start < taken.end || whole(groups) == taken;
            if next.as_ref().is_some_and(is_spent) {
                *next = pattern.find(block, taken.end)?;
            }
            // An empty match would be found for ever.
            if next.as_ref().is_some_and(is_spent) {
                *next = find_past(pattern, block, taken.end)?;
            }
        }
    }
    Ok(())
}

/// The first match that starts after the character at that byte.
fn find_past(pattern: &mut Pattern, block: &str, byte: usize) -> Result<Option<Groups>> {
    if byte == block.len() { Ok(None) } else { pattern.find(block, byte + step(&block[byte..])) }
}
