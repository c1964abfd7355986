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
