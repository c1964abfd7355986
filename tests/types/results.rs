//! Reading a result with no new `Vec`, and errors of conversion.

use apl_runtime::{Array, ErrorKind, Result, apl};

#[test]
fn a_slice_is_the_array_s_own_storage() -> Result<()> {
    let data = vec![0.5; 1000];
    let address = data.as_ptr();
    let array = Array::from(data);
    assert_eq!(array.as_slice::<f64>().unwrap().as_ptr(), address);
    assert_eq!(array.as_slice::<i64>(), None);
    assert_eq!(apl!("2 2⍴0.5×⍳4")?.as_slice::<f64>(), Some(&[0.5, 1.0, 1.5, 2.0][..]));
    assert_eq!(apl!("0.5")?.as_slice::<f64>(), Some(&[0.5][..]));
    assert_eq!(apl!("⍬")?.as_slice::<f64>(), Some(&[][..]));
    assert_eq!(apl!("'é⍳'")?.as_slice::<i32>(), None);
    Ok(())
}

#[test]
fn copying_converts_or_changes_nothing() -> Result<()> {
    let mut floats = vec![0.0; 4];
    apl!("2 2⍴⍳4")?.copy_into(&mut floats)?;
    assert_eq!(floats, [1.0, 2.0, 3.0, 4.0]);
    let mut bytes = [0u8; 2];
    apl!("255 1")?.copy_into(&mut bytes)?;
    assert_eq!(apl!("7 256")?.copy_into(&mut bytes).unwrap_err().kind(), ErrorKind::Domain);
    assert_eq!(apl!("⍳3")?.copy_into(&mut bytes).unwrap_err().kind(), ErrorKind::Length);
    assert_eq!(bytes, [255, 1]);
    let mut rows = [[0; 2]; 2];
    apl!("2 2⍴⍳4")?.copy_into(&mut rows)?;
    assert_eq!(rows, [[1, 2], [3, 4]]);
    Ok(())
}

#[test]
fn a_failed_conversion_names_its_rust_line() {
    let array = Array::from([300]);
    let at = |line: u32| format!("{}:{line}", file!());
    let errors = [
        (array.to::<Vec<u8>>().unwrap_err(), at(line!())),
        (u8::try_from(&array).unwrap_err(), at(line!())),
        (Vec::<u8>::try_from(array.clone()).unwrap_err(), at(line!())),
        (array.copy_into(&mut [0u8]).unwrap_err(), at(line!())),
    ];
    for (error, place) in errors {
        assert!(error.to_string().contains(&place), "{error}");
    }
}
