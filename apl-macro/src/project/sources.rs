//! All the texts of one macro call, end to end, so that one offset names a place in any of them.

use crate::diagnostic::{Diagnostic, Offset, Place, Source};
use std::path::PathBuf;

#[derive(Default)]
pub struct Sources {
    pub text: String,
    pub parts: Vec<Part>,
    /// The files that were read, whose change must trigger a rebuild.
    pub files: Vec<PathBuf>,
}

pub struct Part {
    pub start: Offset,
    pub place: Option<Place>,
}

impl Sources {
    /// Gives the offset at which the text starts.
    pub fn add(&mut self, source: Source) -> Offset {
        if !self.parts.is_empty() {
            self.text.push('\n');
        }
        let start = self.text.len() as Offset;
        self.text += &source.text;
        self.parts.push(Part { start, place: source.place });
        start
    }

    /// The part that holds an offset, and its text.
    pub fn part_at(&self, at: Offset) -> (&Part, &str) {
        let index = self.parts.partition_point(|part| part.start <= at) - 1;
        let end = self.parts.get(index + 1).map_or(self.text.len(), |next| next.start as usize - 1);
        (&self.parts[index], &self.text[self.parts[index].start as usize..end])
    }

    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let (part, text) = self.part_at(diagnostic.at);
        let within = Diagnostic { at: diagnostic.at - part.start, ..diagnostic.clone() };
        within.render(&Source { text: text.into(), place: part.place.clone() })
    }
}
