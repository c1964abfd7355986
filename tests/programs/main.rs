//! Whole programs in the styles that people write. The expected values were worked out apart from them.

use apl_runtime::prelude::*;

include_apl!(mod algebra = "algebra.apln");
include_apl!(mod calculator = "calculator.apl");
include_apl!(mod ledger = "ledger.dyalog");
include_apl!(mod search = "search.apl");
include_apl!(mod valley = "valley.apl");

fn text(result: Result<Array>) -> String {
    result.map_or_else(|error| error.message().to_owned(), |value| value.to_string())
}

#[test]
fn a_puzzle_parses_its_input_file() {
    let input = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs/valley.txt");
    assert_eq!(text(valley::part1().monadic(input)), "20");
    assert_eq!(text(valley::part2().monadic(input)), "26 20");
}

#[test]
fn a_report_is_made_by_traditional_functions() -> Result<()> {
    let entries =
        [(3, "sale", 120.5), (1, "sale", 80.0), (1, "purchase", 30.25), (3, "purchase", 500.0), (3, "gift", 1.0)];
    let lines: Vec<String> = ledger::Report().dyadic("First quarter", entries)?.to()?;
    let expected =
        ["First quarter", "Jan    80.00    30.25", "Mar   120.50     0.00", "Balance 170.25", "2 entries rejected"];
    assert_eq!(lines, expected);
    assert_eq!(
        ledger::Report().monadic(&entries[..1])?.to::<Vec<String>>()?,
        ["Ledger", expected[2], "Balance 120.50"]
    );
    Ok(())
}

#[test]
fn a_library_is_spread_over_namespaces() {
    assert_eq!(text(algebra::harmonic().monadic(10)), "7381/2520");
    assert_eq!(text(algebra::area().dyadic([1, 0, 1], 2)), "14/3");
    assert_eq!(text(algebra::slope().dyadic([5, 1, 3], [1, 4])), "5/2");
    assert_eq!(text(algebra::fraction::over().dyadic([1, 2], [-3, 4])), "¯2 3");
    assert_eq!(text(algebra::version()), "1.2");
}

#[test]
fn an_old_calculator_branches_and_shares_its_locals() {
    let calculated = ["1 + 2*3", "(1+2) * -3", "10-4-3", "7/2/.5", "2*(3", "2+", "2)"]
        .map(|sum| text(calculator::CALC().monadic(sum)));
    assert_eq!(
        calculated,
        ["7", "¯9", "3", "7", "EXPECTED ) AT 5", "EXPECTED A NUMBER AT 3", "EXPECTED AN OPERATOR AT 2"]
    );
}

#[test]
fn dfns_search_with_operators_of_their_own() -> Result<()> {
    assert_eq!(search::queens().monadic(8)?.len(), 92);
    assert_eq!(text(search::ways().dyadic([1, 5, 10, 25, 50], 100)), "292");
    assert_eq!(search::collatz().monadic(27)?.len(), 112);
    assert_eq!(text(search::primes().monadic(20)), "2 3 5 7 11 13 17 19");
    assert_eq!(text(search::digits().monadic([4, 0, 7])), "407");
    assert_eq!([text(search::ratio().dyadic(1, 4)), text(search::ratio().dyadic(1, 0))], ["0.25", "0"]);
    Ok(())
}
