//! What goes wrong when APL runs.

mod no_result;
mod source;
mod trace;

pub use source::{Part, Source};
pub use trace::Frame;

use crate::kernel::memory::NoRoom;
use std::fmt;
use std::panic::Location;
use trace::Trace;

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
    trace: Trace,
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
        Error(Box::new(Details { kind, message: message.to_string(), trace: Trace::default(), report: None }))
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
        let (before, after) = self.0.trace.origin()?.line();
        Some(([before, after].concat(), before.chars().count()))
    }

    /// The APL calls that led to the error, innermost first, and then the Rust call.
    ///
    /// A tail call within a recursion takes its caller's place, and the middle of a very long chain is left out.
    ///
    /// ```
    /// # #[cfg(feature = "macros")] {
    /// let error = apl_runtime::apl!("inverse←{÷⍵} ⋄ mean←{inverse+/⍵} ⋄ 1+mean x", x = [1, -1]).unwrap_err();
    /// let names: Vec<_> = error.trace().iter().map(|frame| frame.name()).collect();
    /// assert_eq!(names, [Some("inverse"), Some("mean"), None]);
    /// # }
    /// ```
    pub fn trace(&self) -> Vec<Frame> {
        self.0.trace.frames()
    }

    pub(crate) fn is_placed(&self) -> bool {
        !self.0.trace.is_empty()
    }

    /// Notes a place in `source` that the error passes on its way out. The first is where it arose.
    #[cold]
    pub(crate) fn at(mut self, source: &'static Source, offset: u32) -> Self {
        self.0.trace.pass_apl(source, offset);
        self
    }

    /// Says which field or argument the message is about. Deep in a tree, the outer ones are left out.
    #[cold]
    pub(crate) fn about(mut self, subject: &str) -> Self {
        if self.0.message.len() < 300 {
            self.0.message = format!("{subject}: {}", self.0.message);
        }
        self
    }

    /// Notes the Rust call that the error comes out of.
    #[cold]
    pub(crate) fn called_from(mut self, location: &'static Location<'static>) -> Self {
        self.0.trace.pass_rust(location);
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

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { kind, message, trace, .. } = &*self.0;
        write!(f, "{kind}{}{message}", if message.is_empty() { "" } else { ": " })?;
        trace.fmt(f)
    }
}

/// The same text as `Display`, as that is what `unwrap` and `main` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
