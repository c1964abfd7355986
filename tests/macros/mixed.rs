#![deny(unused, nonstandard_style)]

use apl_runtime::prelude::*;

include_mixed!("files/forms.aplrs");
include_mixed!("files/lines.aplrs");
include_mixed!("files/untidy.aplrs");
include_mixed!("files/utf16.aplrs");
include_mixed!("../../examples/life/life.aplrs");

#[test]
fn a_glider_moves_one_cell_in_four_steps() -> Result<()> {
    let glider = apl!("6 6↑¯5 ¯5↑3 3⍴1 1 1 1 0 0 0 1 0")?;
    let later = (0..4).try_fold(glider.clone(), |grid, _| life(&grid))?;
    assert_eq!(later, apl!("1⊖1⌽glider")?);
    Ok(())
}

#[test]
fn only_the_closing_bracket_ends_a_call() -> Result<()> {
    assert_eq!(greater(&[5, 1, 5], &[2, 2, 2])?, Array::from(">)"));
    assert_eq!(NOT_A_CALL, "apl!< ⍵ >;");
    assert_eq!((braces(2)?, quoted()?, triple(2)?), (Array::from(0.25), Array::from(35), Array::from(6)));
    Ok(())
}

#[test]
fn an_error_gives_the_line_of_the_mixed_file() {
    let error = braces(0).unwrap_err().to_string();
    assert!(error.ends_with("forms.aplrs:13\n  | square ÷ n\n  |        ^"), "{error}");
}

#[test]
fn rust_knows_its_line_in_the_mixed_file() -> Result<()> {
    let location = where_a_panic_would_be();
    assert!(location.file().ends_with("lines.aplrs"), "{location}");
    assert_eq!((location.line(), tall()?), (9, Array::from(6)));
    Ok(())
}

#[test]
fn a_file_may_be_included_in_a_function() -> Result<()> {
    include_mixed!("../../examples/life/life.aplrs");
    assert_eq!(life(&apl!("3 3⍴0")?)?, apl!("3 3⍴0")?);
    Ok(())
}

#[test]
fn no_lint_fires_in_a_mixed_file() -> Result<()> {
    assert_eq!(untidy()?, Array::from(6));
    Ok(())
}

const LIMIT: u8 = 7;

#[test]
fn a_mixed_file_sees_the_constants_of_its_module() -> Result<()> {
    assert_eq!(limited(9)?, Array::from(7));
    Ok(())
}
