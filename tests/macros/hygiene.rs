//! `.ci/package` also builds this file in edition 2021.

use apl_runtime::{Array, apl};

#[allow(dead_code, non_camel_case_types, non_snake_case, non_upper_case_globals, unused_macros)]
mod hostile {
    struct Result;
    struct Vec;
    struct Option;
    struct Array;
    struct usize;
    struct i64;
    fn Ok() {}
    fn Err() {}
    fn Some() {}
    fn add() {}
    const SOURCE: () = ();
    const v1: () = ();
    mod std {}
    mod core {}
    macro_rules! vec {
        () => {};
    }

    apl_runtime::include_apl!(mod included = "files/geometry.apl");

    #[test]
    fn a_users_own_names_break_nothing() {
        let (run, __apl, next) = (1, 2, 3);
        let total = apl_runtime::apl!("f←{11::0 ⋄ ⍵=0:⍺ ⋄ (⍺+⍵)∇⍵-1} ⋄ +/0 f¨run __apl next").unwrap();
        assert_eq!(total.to_string(), "10");
        assert_eq!(included::norm().monadic([3, 4]).unwrap().to_string(), "5");
    }
}

/// A library that offers the macros under names of its own.
mod facade {
    pub use apl_runtime::{apl as compute, include_apl as definitions};
}

#[test]
fn the_macros_may_be_renamed() {
    facade::definitions!(mod included = "files/geometry.apl");
    assert_eq!(facade::compute!("f 3 4", fn f = included::norm()).unwrap(), Array::from(5));
}

#[no_implicit_prelude]
mod bare {
    ::apl_runtime::include_apl!(pub mod included = "files/geometry.apl");

    pub fn total(data: &[f64]) -> ::apl_runtime::Result<::apl_runtime::Array> {
        ::apl_runtime::apl!("f←{11::0 ⋄ ⍵=0:⍺ ⋄ (⍺+⍵)∇⍵-1} ⋄ g←{⍺⍺ ⍵ ⋄ ⍵:0} ⋄ +/0 f¨{⍵×2}g data")
    }
}

#[test]
fn the_prelude_may_be_off() {
    assert_eq!(bare::total(&[1.0, 2.0]).unwrap(), Array::from(13));
    assert_eq!(bare::included::norm().monadic([3, 4]).unwrap(), Array::from(5));
}

#[test]
fn a_name_may_come_from_a_glob_import() {
    use std::f64::consts::*;
    assert_eq!(apl!("⌊2×PI").unwrap(), Array::from(6));
}

#[test]
fn braces_hand_a_value_over_with_no_warning() {
    let data = vec![1, 2];
    assert_eq!(apl!("+/a,b", a = { data }, b = (1 + 2)).unwrap(), Array::from(6));
}

#[test]
fn apl_names_may_be_rust_keywords() {
    let (r#type, r#gen) = (1, 2);
    let result = apl!("fn←type+gen ⋄ self←fn+in ⋄ Self←{match←⍵ ⋄ match×self} ⋄ _←∆⍙←Self 2 ⋄ ∆⍙", in = 4);
    assert_eq!(result.unwrap(), Array::from(14));
}

#[test]
fn text_stays_text() {
    let result = apl!(r#"'"); panic!("\u{0}{}*/' ⍝ "); panic!(""#).unwrap();
    assert_eq!(result.to_string(), r#""); panic!("\u{0}{}*/"#);
}

#[test]
fn unused_parts_give_no_warning() {
    assert_eq!(apl!("Unused←⍳3 ⋄ never←{⍵} ⋄ {1}{⍺ ⋄ ⍵}⍨2", _spare = 1).unwrap(), Array::from(1));
}

#[test]
fn a_literal_may_look_like_a_constant_that_clippy_knows() {
    assert_eq!(apl!("⌊2×3.14159").unwrap(), Array::from(6));
}

#[test]
fn it_works_inside_other_macros() {
    macro_rules! total {
        ($values:expr) => {{
            let scale = 10;
            apl!("scale×+/values", values = $values)
        }};
    }
    macro_rules! forward {
        ($text:literal) => {
            apl!($text)
        };
    }
    let scale = 2;
    assert_eq!(total!([scale, 1]).unwrap(), Array::from(30));
    assert_eq!(forward!("scale+1").unwrap(), Array::from(3));
}

#[test]
fn it_works_in_closures_generics_and_statement_position() {
    fn tally<T: apl_runtime::ToArray>(items: Vec<T>) -> Array {
        apl!("≢items").unwrap()
    }
    let squares: Vec<Array> = (1..3).map(|n| apl!("n×n").unwrap()).collect();
    apl!("1").unwrap();
    assert_eq!(tally(squares), Array::from(2));
}

#[test]
fn an_async_function_stays_send() {
    async fn total(data: Vec<f64>) -> apl_runtime::Result<Array> {
        let half = apl!("⍵÷2");
        let sum = apl!("+/data×k", k = std::future::ready(2).await)?;
        std::future::ready(()).await;
        half.monadic(sum)
    }
    fn finish<T>(future: impl std::future::Future<Output = T> + Send) -> std::task::Poll<T> {
        std::pin::pin!(future).poll(&mut std::task::Context::from_waker(std::task::Waker::noop()))
    }
    assert_eq!(finish(total(vec![1.0, 2.0])).map(Result::unwrap), std::task::Poll::Ready(Array::from(3)));
}
