//! Makes `docs/glyphs.md` from the table. `UPDATE_DOCS=1 cargo test -p apl-macro reference` rewrites the page.

use super::{LOOK_ALIKES, MIGRATED, Meaning, OPERATORS, PRIMITIVES, Primitive, key_for, pairs};
use crate::system_names::{self, SYSTEM_FUNCTIONS, SYSTEM_OPERATORS, SYSTEM_VALUES};

/// The page's text from here on is generated.
const FIRST_HEADING: &str = "## Functions\n";

/// From here on it is written by hand again.
const EXAMPLES_HEADING: &str = "\n## Examples\n";

const SYNTAX: &[(&str, &str)] = &[
    ("←", "assignment"),
    ("⋄", "separates statements"),
    ("⍝", "starts a comment"),
    ("¯", "the sign of a negative number"),
    ("⍬", "the empty numeric vector"),
    ("⍺", "a dfn's left argument; `⍺⍺` is a dop's left operand"),
    ("⍵", "a dfn's right argument; `⍵⍵` is a dop's right operand"),
    ("∇", "the dfn itself; `∇∇` is the dop itself; at the start of a line, it opens or closes a traditional function"),
    ("⎕", "starts a system name; `⎕←` prints"),
    ("⍞", "`⍞←` prints without ending the line"),
    ("→", "a branch in a traditional function"),
    ("#", "the outermost namespace; `##` is the enclosing one"),
    ("∆", "a letter in names"),
    ("⍙", "a letter in names"),
];

/// A table cell that shows the text as code.
fn code(text: &str) -> String {
    if text.contains('`') { format!("`` {text} ``") } else { format!("`{}`", text.replace('|', "\\|")) }
}

fn key(symbol: &str) -> String {
    let glyph = symbol.chars().next().filter(|glyph| !glyph.is_ascii() && (*glyph != '⎕' || symbol == "⎕"));
    glyph.and_then(key_for).map(|key| code(&format!("`{key}").replace('|', "\\|"))).unwrap_or_default()
}

fn meaning(meaning: &Option<Meaning>) -> String {
    let Some(Meaning { name, function, scalar, takes_axis, .. }) = meaning else { return String::new() };
    format!("{name}{}{} `{function}`", if *scalar { " (s)" } else { "" }, if *takes_axis { " (a)" } else { "" })
}

fn table(heading: &str, columns: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let rows: String = rows.map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    format!("## {heading}\n\n| {} |\n{}|\n{rows}", columns.join(" | "), "|---".repeat(columns.len()))
}

fn system_rows() -> impl Iterator<Item = Vec<String>> {
    let functions = SYSTEM_FUNCTIONS.iter().map(|function| (function.symbol, function.name));
    let operators = SYSTEM_OPERATORS.iter().map(|operator| (operator.symbol, operator.name));
    functions.chain(operators).map(|(symbol, name)| {
        let feature = system_names::feature(symbol).map(|(feature, _)| code(feature));
        vec![code(symbol), name.into(), feature.unwrap_or_default()]
    })
}

fn tables() -> String {
    let function = |Primitive { symbol, constant, monadic, dyadic }: &Primitive| {
        vec![code(symbol), key(symbol), meaning(monadic), meaning(dyadic), code(constant)]
    };
    let operator = |operator: &super::Operator| {
        let listed = |items: &str, between: &str| items.split(between).map(code).collect::<Vec<_>>().join(" ");
        let forms = listed(operator.forms, "  ");
        let functions = listed(operator.functions, " ");
        vec![code(operator.symbol), key(operator.symbol), operator.name.into(), forms, functions]
    };
    let migrated = |(levels, other): &(std::ops::RangeInclusive<i64>, Primitive)| {
        let levels: Vec<String> = levels.clone().map(|level| level.to_string()).collect();
        vec![levels.join(", "), code(other.symbol), meaning(&other.monadic), meaning(&other.dyadic)]
    };
    let migrated = |row| migrated(row).into_iter().map(|cell| cell.replace(" `unsigned_depth`", "")).collect();
    [
        table("Functions", &["glyph", "key", "`f⍵`", "`⍺f⍵`", "in `glyphs`"], PRIMITIVES.iter().map(function)),
        table("Operators", &["glyph", "key", "name", "forms", "in `operators`"], OPERATORS.iter().map(operator)),
        table(
            "Syntax",
            &["glyph", "key", "meaning"],
            SYNTAX.iter().map(|&(glyph, what)| vec![code(glyph), key(glyph), what.into()]),
        ),
        table(
            "System values",
            &["name", "meaning"],
            SYSTEM_VALUES.iter().map(|value| vec![code(value.symbol), value.name.into()]),
        ),
        table("System functions and operators", &["name", "meaning", "feature"], system_rows()),
        table("Migration levels", &["`⎕ML`", "glyph", "`f⍵`", "`⍺f⍵`"], MIGRATED.iter().map(migrated)),
        table(
            "Look-alikes",
            &["character", "is read as"],
            pairs(LOOK_ALIKES).map(|(typed, read)| [typed, read].map(|c| code(&c.to_string())).into()),
        ),
    ]
    .join("\n")
}

#[test]
fn the_page_agrees_with_the_table() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/glyphs.md");
    let page = std::fs::read_to_string(path).unwrap();
    let (introduction, _) = page.split_once(FIRST_HEADING).unwrap();
    let (_, examples) = page.split_once(EXAMPLES_HEADING).unwrap();
    let expected = [introduction, &tables(), EXAMPLES_HEADING, examples].concat();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, &expected).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == expected,
        "docs/glyphs.md is out of date: run with UPDATE_DOCS=1"
    );
}

#[test]
fn each_glyph_has_an_example() {
    let (_, examples) = include_str!("../../../docs/glyphs.md").split_once(EXAMPLES_HEADING).unwrap();
    let sources: String = examples.lines().filter_map(|line| Some(line.split_once("=> \"")?.0)).collect();
    let symbols = PRIMITIVES.iter().map(|row| row.symbol).chain(OPERATORS.iter().map(|row| row.symbol));
    for symbol in symbols.filter(|symbol| !symbol.starts_with('⎕') && *symbol != "⍠") {
        assert!(sources.contains(symbol), "docs/glyphs.md has no example of {symbol}");
    }
}
