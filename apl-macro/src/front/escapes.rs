//! In a Rust string, the scan `+\t` is a plus and a tab. This finds such accidents.

use syn::LitStr;

pub const HELP: &str = "write the APL in a raw string, `r\"…\"`, or double the backslash";

/// The letters of the Rust escapes that stand where a scan would: after a function with no left argument, and before
/// more of a name or a number.
pub fn in_place_of_scans(literal: &LitStr) -> Vec<char> {
    let spelled = literal.token().to_string();
    if spelled.starts_with('r') {
        return Vec::new();
    }
    let chars: Vec<char> = spelled.chars().collect();
    let mut found = Vec::new();
    let mut quoted = false;
    let mut commented = false;
    for window in chars.windows(5) {
        let &[before, function, backslash, letter, next] = window else { continue };
        let ends_line = function == '\n' || [before, function] == ['\\', 'n'];
        commented = if commented { !ends_line } else { function == '⍝' && !quoted };
        quoted ^= function == '\'' && !commented;
        let has_left = before.is_alphanumeric() || " )]⍺⍵'".contains(before);
        let is_scan = "+-×÷⌈⌊∧∨≠=<≤,".contains(function) && !has_left && !quoted && !commented;
        if is_scan && backslash == '\\' && ("tnr".contains(letter) && next.is_alphabetic() || letter == '0') {
            found.push(letter);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_escapes_in_the_place_of_a_scan_count() {
        let found = |spelled| super::in_place_of_scans(&syn::parse_str(spelled).unwrap());
        assert_eq!(found(r#""(+\totals),∨\0 1""#), ['t', '0']);
        for harmless in [r#"r"+\tx""#, r#""+\\tx""#, r#""a+\tb""#, r#""'+\tx'""#, r#""1 ⍝(+\tx""#] {
            assert!(found(harmless).is_empty(), "{harmless}");
        }
    }
}
