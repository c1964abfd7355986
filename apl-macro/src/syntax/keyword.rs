//! The words that start with a colon.

use crate::diagnostic::{Class, Diagnostic, Offset};
use std::fmt;

macro_rules! keywords {
    ($($name:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($name),* }

        const ALL: &[(&str, Keyword)] = &[$((stringify!($name), Keyword::$name)),*];
    };
}

keywords! {
    If ElseIf Else AndIf OrIf EndIf While EndWhile Repeat Until EndRepeat For In InEach EndFor
    Select Case CaseList EndSelect Trap EndTrap Leave Continue Return GoTo End Namespace EndNamespace
}

impl Keyword {
    pub fn find(word: &str) -> Option<Keyword> {
        ALL.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, keyword)| keyword)
    }

    /// The word that ends the structure which this one opens.
    pub fn closer(self) -> Option<Keyword> {
        match self {
            Keyword::If => Some(Keyword::EndIf),
            Keyword::While => Some(Keyword::EndWhile),
            Keyword::Repeat => Some(Keyword::EndRepeat),
            Keyword::For => Some(Keyword::EndFor),
            Keyword::Select => Some(Keyword::EndSelect),
            Keyword::Trap => Some(Keyword::EndTrap),
            _ => None,
        }
    }
}

impl fmt::Display for Keyword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`:{self:?}`")
    }
}

/// The error for a word that Dyalog has and this dialect does not.
pub fn left_out(word: &str, at: Offset) -> Option<Diagnostic> {
    let help = match word.to_ascii_lowercase().as_str() {
        "class" | "interface" | "field" | "property" | "implements" | "using" | "signature" | "attribute"
        | "disposable" => "classes are Rust's job; a `:Namespace` can hold the functions",
        "with" => "namespaces as values are Rust's job; write `space.name` for each name",
        "hold" => "threads are Rust's job",
        "include" => "take the definitions from their file with `⎕CY 'path'`",
        _ => return None,
    };
    Some(Class::Nonce.error(at, format_args!("`:{word}` is not available"), help))
}
