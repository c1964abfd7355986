//! Long sources must build in little time and stack.

use apl_runtime::prelude::*;

include_apl!(mod calls = "files/calls.apl");
include_apl!(mod choices = "files/choices.apl");

#[test]
fn five_hundred_calls_nest() -> Result<()> {
    assert_eq!(calls::f500().monadic(2)?, Array::from(500.5));
    let trace = calls::f500().monadic(0).unwrap_err().trace();
    assert_eq!(trace[0].name(), Some("f0"));
    assert!(trace.iter().any(|frame| frame.name() == Some("f500")));
    Ok(())
}

#[test]
fn a_function_may_have_five_hundred_ifs() -> Result<()> {
    for (n, sum) in [(0, 0), (100, 5050), (501, 125_250)] {
        assert_eq!(choices::Triangle().monadic(n)?, Array::from(sum));
    }
    Ok(())
}

#[test]
fn a_dozen_loops_nest_around_a_step_that_loses_by_unboxing() -> Result<()> {
    let rows = Array::from([[1, 2], [3, 4]]);
    assert_eq!(apl!("⌹¨¨¨¨¨¨¨¨¨¨¨¨1⌷rows")?, Array::from([1.0, 0.5]));
    assert!(apl!("{⍺}⌺1J2⌷¨¨¨¨¨¨¨¨¨¨¨0 ⎕A").is_err());
    Ok(())
}
