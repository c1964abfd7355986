//! Proves that no Rust variable has some name. rustc would find that too, but cannot point inside the APL.
//!
//! Wherever a name could come from elsewhere, there is no proof and rustc decides.

use super::scanner::{Piece, scan};
use super::{caller, package};
use std::collections::BTreeSet;
use syn::LitStr;

/// Macros and attributes that define no name which their input does not spell.
const HARMLESS: &str = "apl apl_expansion apl_fn include_apl assert assert_eq assert_ne concat dbg env eprint eprintln \
    format include_str matches panic print println todo unimplemented unreachable vec write writeln \
    allow cfg deny derive doc expect forbid ignore inline must_use should_panic test warn \
    Clone Copy Debug Default Eq FromArray Hash Ord PartialEq PartialOrd ToArray";

/// The variables that the calling file declares, if `name` is sure not to be in scope there.
pub fn variables_without(literal: &LitStr, name: &str) -> Option<BTreeSet<String>> {
    let call = caller::Call::at(literal.span())?;
    let path = call.path;
    let variables = variables_in(&call.text, name)?;
    let is_included = package::files_with("include!")?
        .iter()
        .any(|(_, includer)| path.file_name().is_none_or(|own_name| includer.contains(&*own_name.to_string_lossy())));
    (!is_included).then_some(variables)
}

fn variables_in(text: &str, name: &str) -> Option<BTreeSet<String>> {
    // Most names are declared plainly, which spares the scan. Rust normalises names that are not ASCII.
    if !name.is_ascii() || ["let ", "let mut "].iter().any(|keyword| text.contains(&format!("{keyword}{name} "))) {
        return None;
    }
    let words: Vec<_> = scan(text).ok()?.into_iter().filter_map(Piece::into_word).collect();
    let mut variables = BTreeSet::new();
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
        if import.is_some_and(|import| import.contains('*') && import != "apl_runtime::prelude::*") {
            return None;
        }
        let is_declared = ["let", "mut", "for"].iter().any(|keyword| before.ends_with(keyword));
        if is_declared || after.starts_with(':') && !after.starts_with("::") {
            variables.insert(spelled.to_owned());
        }
    }
    Some(variables)
}

#[cfg(test)]
mod tests {
    use super::variables_in;

    #[test]
    fn there_is_no_proof_where_a_name_could_come_from_elsewhere() {
        let plain = "use apl_runtime::prelude::*;\nfn f(k: u8) { let total = 1; println!(\"g\"); }";
        assert_eq!(Vec::from_iter(variables_in(plain, "g").unwrap()), ["k", "total"]);
        for source in
            ["use consts::*;", "use a::{b, c::*};", "constants!();", "#[inject]", "#[derive(Debug, Mine)]", "|g|"]
        {
            assert_eq!(variables_in(&format!("{source}\n{plain}"), "g"), None, "{source}");
        }
    }
}
