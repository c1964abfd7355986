use apl_runtime::prelude::*;

include_apl!(pub mod geometry = "files/geometry.apl");
include_apl!(mod with_bom = "files/utf8_bom.apl");
include_apl!(mod utf16 = "files/utf16.apl");

#[test]
fn definitions_call_each_other_in_any_order() -> Result<()> {
    assert_eq!(geometry::norm().monadic([3, 4])?, Array::from(5));
    assert_eq!(geometry::dot().dyadic([1, 2], [3, 4])?, Array::from(11));
    assert_eq!(geometry::delta().monadic([1, 4, 9])?, Array::from([3, 5]));
    Ok(())
}

#[test]
fn arrays_and_operators_are_items_too() -> Result<()> {
    assert_eq!(apl!("+/⌊n¨c", c = geometry::corners()?, fn n = geometry::norm())?, Array::from(3));
    assert_eq!(geometry::twice(&apl!("3∘×")).monadic(1)?, Array::from(9));
    Ok(())
}

#[test]
fn files_work_as_editors_save_them() -> Result<()> {
    assert_eq!(with_bom::double().monadic(4)?, Array::from(8));
    assert_eq!(utf16::double().monadic(4)?, Array::from(8));
    Ok(())
}

#[test]
fn an_error_gives_the_line_of_the_apl_file() {
    let error = geometry::inverse().monadic(0).unwrap_err().to_string();
    assert!(error.contains("geometry.apl:16\n  | ÷⍵\n  | ^\n  in inverse at "), "{error}");
    assert!(error.ends_with(&format!("\n  at {}:{}", file!(), line!() - 2)), "{error}");
}

include_apl!(mod chain = "files/chain.apl");

#[test]
fn a_long_library_keeps_its_functions_operators_and_variables() -> Result<()> {
    assert_eq!(chain::f150().monadic(0)?, Array::from(150));
    assert_eq!(chain::f100().monadic(1)?, Array::from(101));
    assert_eq!([chain::c2()?, chain::c147()?], [Array::from(2), Array::from(1)]);
    assert_eq!(chain::a1()?, Array::from([1, 2]));
    assert_eq!(chain::o148(&apl!("-")).monadic(5)?, Array::from(-4));
    Ok(())
}

include_apl!(mod wrapped = "files/wrappers.apl");

#[test]
fn members_of_mere_wrappers_need_no_path_and_may_have_one() -> Result<()> {
    assert_eq!(wrapped::both().monadic([4, 8])?.to_string(), "20 40 1.5");
    assert_eq!(wrapped::middle().monadic([4, 8])?, Array::from(3));
    assert_eq!([wrapped::mean().monadic([4, 8])?, wrapped::mean::mean().monadic([4, 8])?], [6, 6].map(Array::from));
    assert_eq!(wrapped::lengths::inner::scaled().monadic(1)?, wrapped::scaled().monadic(1)?);
    assert_eq!([wrapped::calls()?, wrapped::lengths::calls()?], [3, 3].map(Array::from));
    Ok(())
}
