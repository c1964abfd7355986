//! The calls that an error has passed. They are noted on its way out, so a call that succeeds pays nothing.

use super::source::{NOWHERE, Point, Source};
use std::fmt;
use std::panic::Location;

/// A longer trace keeps this many places at each end.
const KEPT: usize = 48;
/// Characters of a long line that are shown on each side of the caret.
const CONTEXT: usize = 50;

/// One call in an [`Error`](crate::Error)'s [trace](crate::Error::trace).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    name: Option<&'static str>,
    file: &'static str,
    line: u32,
}

impl Frame {
    /// The APL function that was running. A macro's own statements, and a call from Rust, have none.
    pub fn name(&self) -> Option<&'static str> {
        self.name
    }

    /// The APL or Rust file.
    pub fn file(&self) -> &'static str {
        self.file
    }

    /// The line of that file, from 1.
    pub fn line(&self) -> u32 {
        self.line
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(name) = self.name {
            write!(f, "in {name} ")?;
        }
        write!(f, "at {}:{}", self.file, self.line)
    }
}

#[derive(Clone, Copy)]
enum Site {
    Apl(&'static Source, u32),
    Rust(&'static Location<'static>),
}

#[derive(Clone, Default)]
pub struct Trace(Vec<Site>);

/// The points that a place stands for, innermost first.
fn points(source: &'static Source, place: u32) -> impl Iterator<Item = Point> {
    let steps =
        std::iter::successors(Some(source.unfold(place)), move |(_, caller)| caller.map(|call| source.unfold(call)));
    steps.filter(|&(offset, _)| offset != NOWHERE).map(move |(offset, _)| Point { source, offset })
}

impl Trace {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn push(&mut self, site: Site) {
        if self.0.len() == 2 * KEPT {
            self.0.remove(KEPT);
        }
        self.0.push(site);
    }

    pub fn pass_apl(&mut self, source: &'static Source, place: u32) {
        let is_repeat =
            matches!(self.0.last(), Some(&Site::Apl(last, at)) if std::ptr::eq(last, source) && at == place);
        let is_needless = match source.unfold(place) {
            (NOWHERE, _) => !self.is_empty(),
            (_, Some(NOWHERE)) => self.origin().is_some(),
            _ => false,
        };
        if !is_repeat && !is_needless {
            self.push(Site::Apl(source, place));
        }
    }

    pub fn pass_rust(&mut self, location: &'static Location<'static>) {
        self.push(Site::Rust(location));
    }

    /// The innermost point in APL.
    pub fn origin(&self) -> Option<Point> {
        self.0
            .iter()
            .find_map(|site| if let Site::Apl(source, place) = *site { points(source, place).next() } else { None })
    }

    pub fn frames(&self) -> Vec<Frame> {
        let mut frames = Vec::new();
        for site in &self.0 {
            match *site {
                Site::Rust(location) => frames.push(Frame { name: None, file: location.file(), line: location.line() }),
                Site::Apl(source, place) => frames.extend(points(source, place).map(|point| Frame {
                    name: point.function(),
                    file: point.file(),
                    line: point.line_number(),
                })),
            }
        }
        // An operator and its operand pass the same line.
        frames.dedup();
        frames
    }
}

/// The lines that follow an error's message.
impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let frames = self.frames();
        if let Some(point) = self.origin() {
            let (before, after) = point.line();
            let lead = before.trim_start().replace('\t', " ");
            let lead: String = lead.chars().skip(lead.chars().count().saturating_sub(CONTEXT)).collect();
            let rest: String = after.chars().take(CONTEXT).collect();
            let indent = lead.chars().count();
            write!(f, "\n --> {}:{}", point.file(), point.line_number())?;
            write!(f, "\n  | {lead}{}\n  | {:indent$}^", rest.trim_end(), "")?;
            if frames.len() == 1 {
                return Ok(());
            }
        }
        frames.iter().try_for_each(|frame| write!(f, "\n  {frame}"))
    }
}
