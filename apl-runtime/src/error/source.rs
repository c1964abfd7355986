//! What the compiler leaves behind so that an error can say where it is.

/// All the APL of one macro call.
pub struct Source {
    /// Its texts, end to end.
    pub text: &'static str,
    /// Those texts, in order.
    pub parts: &'static [Part],
    /// The start, end and name of each named function, in order.
    pub functions: &'static [(u32, u32, &'static str)],
    /// For each place in inlined code, its offset and then the place of the call, as little-endian `u32`s.
    pub calls: &'static [u8],
}

/// One text, and where it stands in the user's project.
pub struct Part {
    /// Its offset in the whole.
    pub start: u32,
    /// The file that holds it.
    pub file: &'static str,
    /// The line of that file where the macro call or the text starts.
    pub line: u32,
    /// Whether the text's lines are the file's. Escapes in a string literal can make them differ.
    pub verbatim: bool,
}

/// Places from here on count the entries of `calls`.
const FIRST_CALL: u32 = 1 << 30;
/// The place of a call that the text does not have. An entry with this caller serves only errors with no other place.
pub const NOWHERE: u32 = u32::MAX;

impl Source {
    /// The offset that a place stands for, and the place of the call if it is in inlined code.
    pub(super) fn unfold(&self, place: u32) -> (u32, Option<u32>) {
        let words = self.calls.as_chunks::<4>().0.as_chunks::<2>().0;
        match place.checked_sub(FIRST_CALL).and_then(|entry| words.get(entry as usize)) {
            Some(&[offset, caller]) => (u32::from_le_bytes(offset), Some(u32::from_le_bytes(caller))),
            None => (place, None),
        }
    }
}

/// A byte of a source's text.
#[derive(Clone, Copy)]
pub struct Point {
    pub source: &'static Source,
    pub offset: u32,
}

impl Point {
    fn part(self) -> &'static Part {
        let parts = self.source.parts;
        &parts[parts.partition_point(|part| part.start <= self.offset).saturating_sub(1)]
    }

    /// What its line has before it, and from it on.
    pub fn line(self) -> (&'static str, &'static str) {
        let (before, after) = self.source.text.split_at_checked(self.offset as usize).unwrap_or_default();
        (before.rsplit('\n').next().unwrap_or_default(), after.lines().next().unwrap_or_default())
    }

    pub fn file(self) -> &'static str {
        self.part().file
    }

    pub fn line_number(self) -> u32 {
        let part = self.part();
        let before = self.source.text.get(part.start as usize..self.offset as usize).filter(|_| part.verbatim);
        part.line + before.unwrap_or_default().matches('\n').count() as u32
    }

    /// The innermost named function around it.
    pub fn function(self) -> Option<&'static str> {
        let holds = |(start, end, _): &&(u32, u32, &str)| (*start..*end).contains(&self.offset);
        self.source.functions.iter().rfind(holds).map(|function| function.2)
    }
}
