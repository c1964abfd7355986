//! Proves that no Rust variable has some name. rustc would find that too, but cannot point inside the APL.
//!
//! Wherever a name could come from elsewhere, there is no proof and rustc decides.

use super::scanner::{Piece, scan};
use super::{caller, package};
use std::collections::BTreeSet;
use syn::LitStr;

/// Macros and attributes that define no name which their input does not spell.
const HARMLESS: &str = "apl apl_expansion apl_explanation apl_fn include_apl __apl_items assert assert_eq assert_ne concat dbg env \
    eprint eprintln format include_str matches panic print println todo unimplemented unreachable vec write writeln \
    allow cfg deny derive doc expect forbid ignore inline must_use should_panic test warn \
    Clone Copy Debug Default Eq FromArray Hash Ord PartialEq PartialOrd ToArray";

/// Where a name could come from.
#[derive(Debug, PartialEq)]
pub enum Whence {
    Anywhere,
    /// It is no local variable, but a glob import may supply it.
    Items,
    /// With the variables that the calling file declares.
    Nowhere(BTreeSet<String>),
}

pub fn whence(literal: &LitStr, name: &str) -> Whence {
    let Some(call) = caller::Call::at(literal.span()) else { return Whence::Anywhere };
    let own_name = call.path.file_name().unwrap_or_default().to_string_lossy();
    let may_be_included =
        || package::files_with("include!").is_none_or(|files| files.iter().any(|(_, text)| text.contains(&*own_name)));
    whence_in(&call.text, name).filter(|_| !may_be_included()).unwrap_or(Whence::Anywhere)
}

/// `None` where the text proves nothing.
fn whence_in(text: &str, name: &str) -> Option<Whence> {
    // Most names are declared plainly, which spares the scan. Rust normalises names that are not ASCII.
    if !name.is_ascii() || ["let ", "let mut "].iter().any(|keyword| text.contains(&format!("{keyword}{name} "))) {
        return None;
    }
    let words: Vec<_> = scan(text).ok()?.into_iter().filter_map(Piece::into_word).collect();
    let mut variables = BTreeSet::new();
    let mut has_glob = false;
    for word in words {
        let before = text[..word.start].trim_end();
        let after = text[word.end..].trim_start();
        let spelled = &text[word];
        let is_macro = after.starts_with('!') && !after.starts_with("!=") && !matches!(spelled, "if" | "while");
        let line = before.rsplit('\n').next().unwrap_or_default();
        let in_derive = line.rsplit_once("derive(").is_some_and(|(_, list)| !list.contains(')'));
        let expands = is_macro || in_derive || before.ends_with("#[") || before.ends_with("#![");
        if spelled == name || expands && !HARMLESS.split(' ').any(|known| known == spelled) {
            return None;
        }
        let import = after.split(';').next().filter(|_| spelled == "use");
        has_glob |= import.is_some_and(|import| import.contains('*') && import != "apl_runtime::prelude::*");
        let is_declared = ["let", "mut", "for"].iter().any(|keyword| before.ends_with(keyword));
        if is_declared || after.starts_with(':') && !after.starts_with("::") {
            variables.insert(spelled.to_owned());
        }
    }
    Some(if has_glob { Whence::Items } else { Whence::Nowhere(variables) })
}

#[cfg(test)]
mod tests {
    use super::{Whence, whence_in};

    #[test]
    fn there_is_no_proof_where_a_name_could_come_from_elsewhere() {
        let plain = "use apl_runtime::prelude::*;\nfn f(k: u8) { let total = 1; println!(\"g\"); }";
        assert_eq!(whence_in(plain, "g"), Some(Whence::Nowhere(["k".into(), "total".into()].into())));
        for source in ["use consts::*;", "use a::{b, c::*};"] {
            assert_eq!(whence_in(&format!("{source}\n{plain}"), "g"), Some(Whence::Items), "{source}");
        }
        for source in ["constants!();", "#[inject]", "#[derive(Debug, Mine)]", "|g|"] {
            assert_eq!(whence_in(&format!("{source}\n{plain}"), "g"), None, "{source}");
        }
    }
}
