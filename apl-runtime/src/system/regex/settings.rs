//! The options of `⎕S` and `⎕R`.

use super::pattern::Flags;
use crate::error::{ensure, error};
use crate::system::options::Options;
use crate::{Array, Result};

const NAMES: [&str; 14] = [
    "IC",
    "Mode",
    "DotAll",
    "EOL",
    "NEOL",
    "ML",
    "Greedy",
    "OM",
    "UCP",
    "Regex",
    "ResultText",
    "InEnc",
    "OutEnc",
    "Enc",
];

const LINE_ENDS: [(&str, &str); 8] = [
    ("CRLF", "\r\n"),
    ("CR", "\r"),
    ("LF", "\n"),
    ("VT", "\u{B}"),
    ("NEL", "\u{85}"),
    ("FF", "\u{C}"),
    ("LS", "\u{2028}"),
    ("PS", "\u{2029}"),
];

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Line,
    Document,
    Mixed,
}

pub struct Settings {
    pub replacing: bool,
    pub flags: Flags,
    pub by_line: bool,
    pub line_end: &'static str,
    pub normalize_line_ends: bool,
    /// The first so many matches of each block, or if negative only that one. 0 is no limit.
    pub limit: i64,
    pub overlapping: bool,
    pub regex_transforms: bool,
    /// `None` follows the input.
    pub nested_result: Option<bool>,
}

impl Settings {
    pub fn new(replacing: bool, operands: &[&Array]) -> Result<Self> {
        let options = Options::new(if replacing { "⎕R" } else { "⎕S" }, &NAMES, operands)?;
        let mode = options.choice("Mode", &[("L", Mode::Line), ("D", Mode::Document), ("M", Mode::Mixed)])?;
        let regex = options.get("Regex").map(|value| value.integer_list("Regex")).transpose()?;
        let (regex_patterns, regex_transforms) = match regex.as_deref() {
            None => (true, true),
            Some(&[both @ (0 | 1)]) => (both == 1, both == 1),
            Some(&[patterns @ (0 | 1), transforms @ (0 | 1)]) => (patterns == 1, transforms == 1),
            Some(_) => return Err(error!(Domain, "Regex must be one or two Booleans")),
        };
        let results = [("Implied", None), ("Simple", Some(false)), ("Nested", Some(true))];
        let settings = Settings {
            replacing,
            flags: Flags {
                ignore_case: options.boolean("IC", false)?,
                dot_all: options.boolean("DotAll", false)?,
                multi_line: mode == Mode::Mixed,
                greedy: options.boolean("Greedy", true)?,
                unicode_classes: options.boolean("UCP", false)?,
                literal: !regex_patterns,
            },
            by_line: mode == Mode::Line,
            line_end: options.choice("EOL", &LINE_ENDS)?,
            normalize_line_ends: options.boolean("NEOL", false)?,
            limit: options.integer("ML", 0)?,
            overlapping: options.boolean("OM", false)?,
            regex_transforms,
            nested_result: options.choice("ResultText", &results)?,
        };
        ensure!(!(settings.flags.dot_all && settings.by_line), Domain, "DotAll needs the Mode D or M");
        ensure!(!(replacing && settings.overlapping), Domain, "only ⎕S has the option OM");
        ensure!(replacing || settings.nested_result.is_none(), Domain, "only ⎕R has the option ResultText");
        Ok(settings)
    }
}
