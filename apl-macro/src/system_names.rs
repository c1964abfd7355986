//! The names that start with `⎕`, apart from those that are primitives of the runtime.

use crate::constant::Number;
use crate::glyphs::{self, Operator};
use crate::ir::Routine::{self, System};

/// A system variable or constant.
#[derive(Debug, PartialEq)]
pub struct SystemValue {
    pub symbol: &'static str,
    pub name: &'static str,
    /// Its `Variable` in the runtime, if it lives there.
    pub variable: Option<&'static str>,
}

const fn system(symbol: &'static str, name: &'static str, variable: Option<&'static str>) -> SystemValue {
    SystemValue { symbol, name, variable }
}

pub const RANDOM_LINK: &str = "Variable::RandomLink";

pub static SYSTEM_VALUES: &[SystemValue] = &[
    system("⎕IO", "the first index: 0 or 1 (default)", Some("Variable::IndexOrigin")),
    system("⎕CT", "the comparison tolerance (default `1E¯14`)", Some("Variable::ComparisonTolerance")),
    system("⎕PP", "the significant digits displayed (default 10)", Some("Variable::PrintPrecision")),
    system("⎕DIV", "1 makes division by zero give 0 (default 0)", Some("Variable::DivisionMethod")),
    system("⎕RL", "the random seed (default `⍬`, unpredictable)", Some(RANDOM_LINK)),
    system("⎕ML", "the migration level: a literal from 0 to 3 (default 1)", None),
    system("⎕WX", "accepted, and has no effect", None),
    system("⎕PW", "accepted, and has no effect", None),
    system("⎕DCT", "accepted, and has no effect", None),
    system("⎕FR", "645 only: there are no decimal floats", None),
    system("⎕A", "the capital letters", None),
    system("⎕D", "the digits", None),
    system("⎕AV", "the 256 characters of Dyalog's classic set", None),
    system("⎕TC", "backspace, line feed and carriage return", None),
    system("⎕TS", "the date and time (feature `datetime`)", None),
    system("⎕AI", "the user number, and the processor and elapsed time", None),
    system("⎕LC", "the line of the traditional function that reads it", None),
    system("⎕DM", "the message of the error that was caught last", None),
    system("⎕DMX", "that error's fields, as in `⎕DMX.Message`", None),
    system("⎕EN", "the number of the error that a guard caught last", None),
];

/// `⎕AV`, 32 characters to a line.
pub const ATOMIC_VECTOR: &str = "\
    \u{0}\u{8}\u{A}\u{D}\u{20}\u{C}\u{6}\u{7}\u{1B}\u{9}⌶ɫ%'⍺⍵_abcdefghijklmno\
    pqrstuvwxyz\u{1}\u{2}¯.⍬0123456789\u{3}⊢¥$£¢\
    ∆ABCDEFGHIJKLMNOPQRSTUVWXYZ\u{4}\u{5}ý·\u{7F}\
    ⍙ÁÂÃÇÈÊËÌÍÎÏÐÒÓÔÕÙÚÛÝþãìðòõ{€}⊣⌷\
    ¨ÀÄÅÆ⍨ÉÑÖØÜßàáâäåæçèéêëíîïñ[/⌿\\⍀\
    <≤=≥>≠∨∧-+÷×?∊⍴~↑↓⍳○*⌈⌊∇∘(⊂⊃∩∪⊥⊤\
    |;,⍱⍲⍒⍋⍉⌽⊖⍟⌹!⍕⍎⍫⍪≡≢óôöø\"#\u{1E}&´┘┐┌└\
    ┼─├┤┴┬│@ùúû^ü`∣¶:⍷¿¡⋄←→⍝)]\u{1F}\u{A0}§⎕⍞⍣";

impl SystemValue {
    /// The first value of a setting that changes nothing here.
    pub fn idle_default(&self) -> Option<Number> {
        match self.symbol {
            "⎕WX" => Some(Number::Int(3)),
            "⎕PW" => Some(Number::Int(80)),
            "⎕DCT" => Some(Number::Float(1e-28)),
            "⎕FR" => Some(Number::Int(645)),
            _ => None,
        }
    }
}

/// A function with a system name.
#[derive(Debug, PartialEq)]
pub struct SystemFunction {
    pub symbol: &'static str,
    pub name: &'static str,
    pub call: Call,
    /// Whether a traditional function keeps quiet about its result.
    pub is_shy: bool,
}

/// How the runtime is called.
#[derive(Debug, PartialEq)]
pub enum Call {
    /// A function for each valence that it has.
    Plain(Option<Routine>, Option<Routine>),
    /// One function that takes the options of `⍠`, `⍺` if there is one, and `⍵`.
    WithOptions(&'static str),
    /// The compiler does the work.
    Compiler,
}

const fn function(symbol: &'static str, name: &'static str, call: Call) -> SystemFunction {
    SystemFunction { symbol, name, call, is_shy: false }
}

const fn shy(symbol: &'static str, name: &'static str, call: Call) -> SystemFunction {
    SystemFunction { symbol, name, call, is_shy: true }
}

#[rustfmt::skip]
pub static SYSTEM_FUNCTIONS: &[SystemFunction] = &[
    function("⎕NGET", "reads a text file", Call::WithOptions("system::nget")),
    shy("⎕NPUT", "writes a text file", Call::WithOptions("system::nput")),
    function("⎕NEXISTS", "whether a file exists", Call::WithOptions("system::nexists")),
    function("⎕NPARTS", "a file name's folder, base and extension", Call::WithOptions("system::nparts")),
    shy("⎕MKDIR", "creates a folder", Call::WithOptions("system::mkdir")),
    shy("⎕NDELETE", "deletes a file or folder", Call::WithOptions("system::ndelete")),
    function("⎕CSV", "reads or writes CSV", Call::WithOptions("system::csv")),
    function("⎕FMT", "formats as a matrix, or by phrases", Call::Plain(Some(System("system::fmt")), Some(System("system::fmt_by")))),
    function("⎕DR", "the type of the items, or a conversion", Call::Plain(Some(System("system::dr")), Some(System("system::dr_by")))),
    function("⎕DT", "converts dates and times", Call::Plain(None, Some(System("system::dt")))),
    shy("⎕DL", "waits some seconds", Call::Plain(Some(System("system::dl")), None)),
    function("⎕EM", "an error number's message", Call::Plain(Some(System("system::em")), None)),
    function("⎕NC", "the class of a literal name", Call::Compiler),
    shy("⎕EX", "erases a literal name", Call::Compiler),
    shy("⎕SHADOW", "makes literal names local", Call::Compiler),
    shy("⎕FX", "defines a function from literal lines", Call::Compiler),
    shy("⎕CY", "takes definitions from a literal path", Call::Compiler),
];

/// `⍎` of text that is known only at run time.
pub static EXECUTE: SystemFunction = function("⍎", "Execute", Call::Compiler);
/// `900⌶`
pub static CALLED_MONADICALLY: SystemFunction = function("900⌶", "whether there is no left argument", Call::Compiler);

// What control structures are spelled out with.
pub static RAVEL_ITEM: SystemFunction = function(":For", "", Call::Plain(None, Some(Routine::RavelItem)));
pub static IOTA_RANGE: SystemFunction = function(":For", "", Call::Plain(Some(Routine::IotaRange), None));
pub static IOTA_START: SystemFunction = function(":For", "", Call::Plain(Some(Routine::IotaStart), None));
pub static IOTA_COUNT: SystemFunction = function(":For", "", Call::Plain(Some(Routine::IotaCount), None));
pub static IOTA_ITEM: SystemFunction = function(":For", "", Call::Plain(None, Some(Routine::IotaItem)));
pub static BRANCH_TARGET: SystemFunction = function("→", "", Call::Plain(None, Some(Routine::BranchTarget)));

const fn operator(symbol: &'static str, name: &'static str, forms: &'static str) -> Operator {
    Operator { symbol, dyadic: true, name, forms, functions: "" }
}

pub static SYSTEM_OPERATORS: &[Operator] = &[
    operator("⎕S", "Search", "patterns ⎕S a  patterns ⎕S f"),
    operator("⎕R", "Replace", "patterns ⎕R a  patterns ⎕R f"),
    operator("⍠", "Variant", "f⍠options"),
];

/// The fields of a match of `⎕S` or `⎕R`, and of `⎕DMX`.
const FIELDS: &str = "Block BlockNum Pattern PatternNum Match Offsets Lengths Names ReplaceMode TextOnly \
    Category DM EM EN ENX HelpURL InternalLocation Message OSError Vendor";

pub fn is_field(name: &str) -> bool {
    FIELDS.split(' ').any(|field| field == name)
}

/// The runtime's feature that a name needs, and whether it is on.
pub fn feature(symbol: &str) -> Option<(&'static str, bool)> {
    match symbol {
        "⎕S" | "⎕R" => Some(("regex", cfg!(feature = "regex"))),
        "⎕CSV" => Some(("csv", cfg!(feature = "csv"))),
        "⎕TS" | "⎕DT" => Some(("datetime", cfg!(feature = "datetime"))),
        _ => None,
    }
}

/// What Dyalog's other system names are for, and what to do without them.
#[rustfmt::skip]
const LEFT_OUT: &[(&str, &str, &str)] = &[
    ("NS CS NL JSON XML VGET VSET NULL", "namespaces as values", "keep data in arrays, or in Rust"),
    ("NEW CLASS INSTANCES BASE USING WC WS WG NQ DQ DF", "classes and objects", "they are Rust's job"),
    ("SE LOAD SAVE CLEAR WSID LX WA OFF PATH FIX ED SRC CR VR NR OR SI XSI RSI NSI STOP TRACE PROFILE ATX AT SIZE",
        "the workspace and the session", "there is neither: `⎕CY 'path'` takes definitions from a file"),
    ("TID TSYNC TNUMS TKILL TPUT TGET TPOOL TNAME", "threads", "they are Rust's job"),
    ("SH CMD SHELL NA MAP ARG", "the shell and native code", "pass a Rust function with `fn name = value`"),
    ("NTIE NUNTIE NREAD NAPPEND NCREATE NERASE NSIZE NNUMS NINFO NREPLACE NRESIZE NCOPY NMOVE \
      FTIE FSTIE FUNTIE FREAD FAPPEND FCREATE FREPLACE FSIZE", "files", "use `⎕NGET` and `⎕NPUT`, or Rust"),
    ("TRAP", "error traps", "use `:Trap` or an error guard"),
    ("AVU", "other layouts of `⎕AV`", "use `⎕UCS ⎕AV`"),
];

/// What a system name that is not available is for, and a hint.
pub fn left_out(symbol: &str) -> Option<(&'static str, &'static str)> {
    let name = symbol.trim_start_matches('⎕');
    LEFT_OUT.iter().find(|row| row.0.split(' ').any(|known| known == name)).map(|row| (row.1, row.2))
}

/// Every system name that there is.
pub fn all() -> impl Iterator<Item = &'static str> {
    let values = SYSTEM_VALUES.iter().map(|value| value.symbol);
    let functions = SYSTEM_FUNCTIONS.iter().map(|function| function.symbol);
    let primitives = glyphs::PRIMITIVES.iter().map(|primitive| primitive.symbol);
    values.chain(functions).chain(primitives).filter(|symbol| symbol.starts_with('⎕'))
}
