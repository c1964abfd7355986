//! Folders, namespaces, `⎕CY`, words and computed paths.

use apl_runtime::prelude::*;

include_apl!(mod shop = "files/shop");
include_apl!(mod script = "files/script.apl");
include_apl!(mod wrapped = "files/wrapped.dyalog");
include_apl!(mod one_function = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/macros/files/shop/", "Each-1.aplo"));
include_apl!(mod borrower = "files/borrower.apl", fn measure = tally());

fn tally() -> Function<'static> {
    apl!("≢")
}

#[test]
fn a_folder_is_a_module_and_its_files_may_need_each_other() -> Result<()> {
    assert_eq!(shop::Gross().dyadic("full", 10)?, Array::from(12));
    assert_eq!(shop::average().monadic([1, 2, 6])?, Array::from(3));
    assert_eq!(shop::Each(&tally()).monadic(shop::motto()?)?, Array::from([11, 8]));
    assert_eq!(one_function::Each(&tally()).monadic(["a", "bc"])?, Array::from([1, 2]));
    Ok(())
}

#[test]
fn subfolders_and_scripts_are_modules_with_settings_of_their_own() -> Result<()> {
    assert_eq!(shop::maths::places().monadic(0)?, Array::from([0, 1]));
    assert_eq!(shop::text::words::initials().monadic("array programming language")?, Array::from("apl"));
    Ok(())
}

#[test]
fn a_niladic_function_runs_at_each_call_and_may_make_variables() -> Result<()> {
    assert_eq!(shop::sales().unwrap_err().kind(), apl_runtime::ErrorKind::Value);
    shop::Reset()?;
    assert_eq!([shop::Sell().monadic(2)?, shop::Sell().monadic(3)?, shop::sales()?], [2, 5, 5].map(Array::from));
    shop::Reset()?;
    assert_eq!(shop::sales()?, Array::from(0));
    Ok(())
}

#[test]
fn a_file_that_is_one_namespace_is_that_module() -> Result<()> {
    assert_eq!([wrapped::outer().monadic(4)?, wrapped::Wrapped::outer().monadic(4)?], [0.25; 2].map(Array::from));
    Ok(())
}

#[test]
fn copied_definitions_keep_their_settings_and_helpers() -> Result<()> {
    assert_eq!(apl!("⎕CY'files/toolbox.apl' ⋄ step←3 ⋄ (scale 2),(places'ab'),Twice⍳1")?, Array::from([6, 0, 1, 1, 1]));
    assert_eq!(apl!("'maths' 'count'⎕CY'files/shop' ⋄ maths.total,count").monadic([4, 5])?, Array::from([9, 2]));
    assert_eq!(apl!("'Twice'⎕CY'files/toolbox' ⋄ Twice ⍵").monadic(7)?, Array::from([7, 7]));
    assert_eq!((borrower::scale().monadic(2)?, borrower::helper()?), (Array::from(20), Array::from("mine")));
    Ok(())
}

#[test]
fn a_function_that_works_only_within_its_script_does_not_stop_the_rest() -> Result<()> {
    assert_eq!([script::turned()?, script::last()?], [Array::from(["eno", "owt"]), Array::from("two")]);
    assert_eq!(script::Through().monadic([1, 2])?, Array::from([2, 4]));
    assert!(script::turn().monadic(1).is_err() && script::Apply().monadic(1).is_err());
    assert_eq!(apl!("⎕CY'files/script.apl' ⋄ last")?, Array::from("two"));
    Ok(())
}

#[test]
fn a_library_takes_words() -> Result<()> {
    assert_eq!(borrower::longest().monadic(["a", "abc"])?, Array::from(3));
    Ok(())
}

#[test]
fn a_trace_has_each_function_and_line() {
    let error = apl!("1+run 2 0", fn run = wrapped::Run()).unwrap_err();
    let line = line!() - 1;
    let frames: Vec<_> = error.trace().iter().map(|frame| (frame.name(), frame.line())).collect();
    assert_eq!(frames, [(Some("inner"), 5), (Some("outer"), 3), (Some("Run"), 9), (None, line)]);
    assert!(error.to_string().contains("in outer at tests/macros/files/wrapped.dyalog:3\n"), "{error}");
}

#[test]
fn a_trace_crosses_files_and_names_tacit_functions() {
    let error = apl!("⎕CY'files/shop' ⋄ go←{1+average ⍵} ⋄ go'ab'").unwrap_err();
    let trace = error.trace();
    let names: Vec<_> = trace.iter().map(|frame| frame.name()).collect();
    assert_eq!(names, [Some("maths.total"), Some("average"), Some("go"), None]);
    assert!(trace[0].file().ends_with("total.aplf") && trace[2].file() == file!(), "{error}");
}

#[test]
fn a_deep_recursion_has_a_short_trace() {
    let error = apl!("a←{⍵=0:÷⍵ ⋄ 1+b ⍵-1}\nb←{⍵<0:0 ⋄ 1+a ⍵}\na 50000").unwrap_err();
    assert!((3..=100).contains(&error.trace().len()), "{}", error.trace().len());
}

#[test]
fn a_trace_names_a_small_function_that_changes_an_outer_variable() {
    let error = apl!("v←⍳3 ⋄ set←{v[⍵]←0 ⋄ ⍵} ⋄ both←{set¨⍵,1+set ⍵} ⋄ both i", i = 4).unwrap_err();
    let names: Vec<_> = error.trace().iter().map(|frame| frame.name()).collect();
    assert_eq!(names, [Some("set"), Some("both"), None]);
}
