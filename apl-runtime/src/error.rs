//! What goes wrong when APL runs.

use crate::kernel::memory::NoRoom;
use std::fmt;

/// The result of anything that can raise an APL error.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An APL error: its kind, a message that names the shapes or value at fault and, from a macro, the place.
///
/// ```
/// use apl_runtime::{Array, ErrorKind, primitives::add};
///
/// let error = add(&Array::from([1, 2]), &Array::from([1, 2, 3])).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Length);
/// assert_eq!(error.to_string(), "LENGTH ERROR: the shapes [2] and [3] do not match");
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    place: Option<(&'static Source, u32)>,
    report: Option<Box<Report>>,
}

/// The fields of `⎕DMX` that `⎕SIGNAL` or a failed file operation set.
#[derive(Clone, Default)]
pub(crate) struct Report {
    /// Stands in for the name of the error's kind, unless it is empty.
    pub event_message: String,
    pub message: String,
    pub category: String,
    pub vendor: String,
    pub help_url: String,
    pub sub_number: i64,
    /// Its origin, its code and its description.
    pub os_error: (i64, i64, String),
}

/// The kinds of [`Error`], as Dyalog has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Out of memory, past the budget, or recursion without end.
    WsFull,
    /// A function was used in a way that it does not have.
    Syntax,
    /// An index is outside its array.
    Index,
    /// An array has the wrong number of axes.
    Rank,
    /// An axis has the wrong length.
    Length,
    /// An argument or a result is missing.
    Value,
    /// A rank or a length is past what arrays can have.
    Limit,
    /// A value is outside what the function takes, or a result is not finite.
    Domain,
    /// Valid APL that this implementation leaves out.
    Nonce,
    /// Any other error number, such as 22 for a missing file or one of your own from `⎕SIGNAL`.
    Signal(u16),
}

const KINDS: [(ErrorKind, u16, &str); 15] = [
    (ErrorKind::WsFull, 1, "WS FULL"),
    (ErrorKind::Syntax, 2, "SYNTAX ERROR"),
    (ErrorKind::Index, 3, "INDEX ERROR"),
    (ErrorKind::Rank, 4, "RANK ERROR"),
    (ErrorKind::Length, 5, "LENGTH ERROR"),
    (ErrorKind::Value, 6, "VALUE ERROR"),
    (ErrorKind::Limit, 10, "LIMIT ERROR"),
    (ErrorKind::Domain, 11, "DOMAIN ERROR"),
    (ErrorKind::Nonce, 16, "NONCE ERROR"),
    (ErrorKind::FORMAT, 7, "FORMAT ERROR"),
    (ErrorKind::FILE_ACCESS, 19, "FILE ACCESS ERROR"),
    (ErrorKind::FILE_NAME, 22, "FILE NAME ERROR"),
    (ErrorKind::NO_SPACE, 34, "FILE SYSTEM NO SPACE"),
    (ErrorKind::TRANSLATION, 92, "TRANSLATION ERROR"),
    (ErrorKind::Signal(1006), 1006, "TIMEOUT"),
];

impl ErrorKind {
    pub(crate) const FORMAT: Self = Self::Signal(7);
    pub(crate) const FILE_ACCESS: Self = Self::Signal(19);
    pub(crate) const FILE_NAME: Self = Self::Signal(22);
    pub(crate) const NO_SPACE: Self = Self::Signal(34);
    pub(crate) const TRANSLATION: Self = Self::Signal(92);

    /// The number that `⎕EN` reports and error guards name.
    ///
    /// ```
    /// assert_eq!(apl_runtime::ErrorKind::Domain.number(), 11);
    /// ```
    pub fn number(self) -> u16 {
        match self {
            ErrorKind::Signal(number) => number,
            _ => KINDS.iter().find(|row| row.0 == self).map_or(0, |row| row.1),
        }
    }

    pub(crate) fn name(self) -> Option<&'static str> {
        KINDS.iter().find(|row| row.0 == self).map(|row| row.2)
    }

    pub(crate) fn from_number(number: u16) -> Self {
        KINDS.iter().find(|row| row.1 == number).map_or(ErrorKind::Signal(number), |row| row.0)
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => f.write_str(name),
            None => write!(f, "ERROR {}", self.number()),
        }
    }
}

impl Error {
    /// An error for a Rust closure to return. APL's error guards catch it like any other.
    ///
    /// ```
    /// use apl_runtime::{Error, ErrorKind};
    ///
    /// assert_eq!(Error::new(ErrorKind::Domain, "too cold").to_string(), "DOMAIN ERROR: too cold");
    /// ```
    #[cold]
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Error(Box::new(Details { kind, message: message.to_string(), place: None, report: None }))
    }

    /// Which APL error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What was wrong, without the kind or the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn with_report(mut self, report: Report) -> Self {
        self.0.report = Some(Box::new(report));
        self
    }

    pub(crate) fn report(&self) -> Option<&Report> {
        self.0.report.as_deref()
    }

    /// The line of APL that failed, and how many of its characters come before the place.
    pub(crate) fn line_and_column(&self) -> Option<(String, usize)> {
        let (source, offset) = self.0.place?;
        let (before, after) = source.text.split_at_checked(offset as usize)?;
        let lead = before.rsplit('\n').next()?;
        Some(([lead, after.lines().next().unwrap_or_default()].concat(), lead.chars().count()))
    }

    pub(crate) fn is_placed(&self) -> bool {
        self.0.place.is_some()
    }

    /// Points the error at a byte of `source`, unless a deeper call has placed it already.
    #[cold]
    pub(crate) fn at(mut self, source: &'static Source, offset: u32) -> Self {
        self.0.place.get_or_insert((source, offset));
        self
    }
}

/// Builds an [`Error`] of the named kind from a format string.
macro_rules! error {
    ($kind:ident, $($message:tt)*) => {
        $crate::Error::new($crate::ErrorKind::$kind, format_args!($($message)*))
    };
}

/// Returns an [`error!`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($error:tt)*) => {
        if let false = $condition {
            return Err($crate::error::error!($($error)*));
        }
    };
}
pub(crate) use {ensure, error};

impl From<NoRoom> for Error {
    fn from(NoRoom(bytes): NoRoom) -> Self {
        error!(WsFull, "there is no room for {bytes} more bytes")
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

/// APL text, and where it stands in the user's project.
pub struct Source {
    /// The whole text of the program.
    pub text: &'static str,
    /// The file that holds it.
    pub file: &'static str,
    /// The line of that file where the macro call or the text starts.
    pub line: u32,
    /// Whether the text's lines are the file's. Escapes in a string literal can make them differ.
    pub verbatim: bool,
}

/// Characters of a long line that are shown on each side of the caret.
const CONTEXT: usize = 50;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { kind, message, place, .. } = &*self.0;
        write!(f, "{kind}{}{message}", if message.is_empty() { "" } else { ": " })?;
        let Some((source, offset)) = place else { return Ok(()) };
        let (before, after) = source.text.split_at_checked(*offset as usize).unwrap_or(("", source.text));
        let line = source.line as usize + if source.verbatim { before.matches('\n').count() } else { 0 };
        let lead = before.rsplit('\n').next().unwrap_or_default().trim_start().replace('\t', " ");
        let hidden = lead.chars().count().saturating_sub(CONTEXT);
        let lead: String = lead.chars().skip(hidden).collect();
        let rest: String = after.lines().next().unwrap_or_default().chars().take(CONTEXT).collect();
        let indent = lead.chars().count();
        write!(f, "\n --> {}:{line}\n  | {lead}{}\n  | {:indent$}^", source.file, rest.trim_end(), "")
    }
}

/// The same text as `Display`, as that is what `unwrap` and `main` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
