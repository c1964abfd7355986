//! As much of APL's syntax as the prompt needs: where a statement ends, and which names it assigns.

/// The text with spaces in place of its quotes and comments, byte for byte.
fn code(text: &str) -> String {
    let mut hidden_until = None;
    let mut code = String::new();
    for character in text.chars() {
        let was_hidden = hidden_until.is_some();
        hidden_until = match (hidden_until, character) {
            (_, '\n') | (Some('\''), '\'') => None,
            (None, '\'') => Some('\''),
            (None, '⍝') => Some('\n'),
            _ => hidden_until,
        };
        if character != '\n' && (was_hidden || hidden_until.is_some()) {
            code += &" ".repeat(character.len_utf8());
        } else {
            code.push(character);
        }
    }
    code
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || "_∆⍙⎕".contains(character)
}

/// How many control structures start at this text, or if negative end.
fn structure_change(code: &str) -> i32 {
    let Some(word) = code.trim_start().strip_prefix(':') else { return 0 };
    match word.split(|c| !is_in_name(c)).next().unwrap_or_default().to_lowercase().as_str() {
        "if" | "while" | "repeat" | "for" | "select" | "trap" | "namespace" => 1,
        word if word.starts_with("end") || word == "until" => -1,
        _ => 0,
    }
}

/// The statements, of which a traditional function or a control structure is one, and whether the last is unfinished.
fn split(text: &str) -> (Vec<&str>, bool) {
    let code = code(text) + "\n";
    let mut statements = Vec::new();
    let mut start = 0;
    let mut brackets = 0;
    let mut structures = 0;
    let mut is_in_function = false;
    let mut position = 0;
    for piece in code.split_inclusive(['⋄', '\n']) {
        if brackets <= 0 {
            structures += structure_change(piece);
            is_in_function ^= piece.trim_start().starts_with('∇');
        }
        brackets += piece.matches(['(', '[', '{']).count() as i32 - piece.matches([')', ']', '}']).count() as i32;
        position += piece.len();
        if brackets <= 0 && structures <= 0 && !is_in_function {
            let end = position - piece.chars().next_back().map_or(0, char::len_utf8);
            statements.push(text[start..end].trim());
            start = position;
        }
    }
    let is_unfinished = start < text.len();
    statements.extend(text.get(start..));
    statements.retain(|statement| !statement.is_empty() && !statement.starts_with('⍝'));
    (statements, is_unfinished)
}

pub fn statements(text: &str) -> Vec<&str> {
    split(text).0
}

pub fn is_unfinished(text: &str) -> bool {
    !text.trim_start().starts_with(')') && split(text).1
}

/// The code outside all braces.
fn outer_code(statement: &str) -> String {
    let mut depth = 0;
    let mut outer = String::new();
    for character in code(statement).chars() {
        depth -= i32::from(character == '}');
        if depth <= 0 {
            outer.push(character);
        }
        depth += i32::from(character == '{');
    }
    outer
}

/// Every name in the text, even in quotes, as `⍎` and `⎕FX` read code there.
pub fn names(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c| !is_in_name(c));
    words.map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit())).filter(|name| !name.is_empty())
}

/// The names that stand directly before an arrow.
pub fn assigned_names(statement: &str) -> Vec<String> {
    let code = outer_code(statement);
    let mut assigned = Vec::new();
    for (arrow, _) in code.match_indices('←') {
        let before = &code[..arrow];
        let is_target = |c: char| is_in_name(c) || c == ' ' || before.trim_end().ends_with(')') && "()".contains(c);
        let targets = &before[before.trim_end_matches(is_target).len()..];
        assigned.extend(names(targets).filter(|name| !name.starts_with('⎕')).map(String::from));
    }
    assigned
}

/// The name, if the statement is `name←…`.
pub fn target(statement: &str) -> Option<&str> {
    let name = statement.split_once('←')?.0.trim();
    (!name.is_empty() && name.chars().all(is_in_name)).then_some(name)
}

/// Whether it can only be a definition, which spares trying it as an array.
pub fn is_definition(statement: &str) -> bool {
    let upper = statement.to_uppercase();
    let is_dfn = target(statement).is_some() && code(statement).trim_end().ends_with('}') && !statement.ends_with('\'');
    is_dfn || ["∇", ":NAMESPACE", "⎕ML", "⎕FX", "⎕CY"].iter().any(|start| upper.starts_with(start))
}

/// Whether APL would show nothing for it: a control structure, or an assignment with no function on its left.
pub fn is_silent(statement: &str) -> bool {
    let code = outer_code(statement);
    let mut depth = 0;
    let mut outside = String::new();
    for character in code.chars().take_while(|&c| c != '←') {
        depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
        if depth == 0 && !")]".contains(character) {
            outside.push(character);
        }
    }
    // A modified assignment has its function after the name.
    let modifier = outside.trim_start_matches(|c| is_in_name(c) || c == ' ');
    let has_a_target = code.starts_with('(') || modifier.len() < outside.len();
    statement.starts_with(':') || code.contains('←') && depth == 0 && has_a_target && !modifier.contains(is_in_name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statements_end_outside_brackets_and_quotes() {
        assert_eq!(statements("a←'⋄' ⋄ {⍵ ⋄ 1}2 ⋄ ⍝ done ⋄ 3"), ["a←'⋄'", "{⍵ ⋄ 1}2"]);
        assert_eq!(statements(":If 1 ⋄ a←2 ⋄ :EndIf ⋄ a"), [":If 1 ⋄ a←2 ⋄ :EndIf", "a"]);
        assert!(["f←{", "∇r←f x\nr←x", ":For i :In 1"].into_iter().all(is_unfinished));
        assert!(!["", "'{'", "1)", "f←{\n∇⍵}", "∇f\n∇"].into_iter().any(is_unfinished));
    }

    #[test]
    fn assignments() {
        assert_eq!(assigned_names("(a b)←c d←1+e←{f←⍵}2"), ["a", "b", "c", "d", "e"]);
        assert!(["a←1", "a[1]←2", "a+←1", "(1↑a)←0", "⎕←1"].into_iter().all(is_silent));
        assert!(!["a", "1+a←1", "⊢a←1", "(a←1)", "{a←⍵}1"].into_iter().any(is_silent));
    }
}
