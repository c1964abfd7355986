//! Plain Rust functions as words.

use crate::shown;
use apl_runtime::prelude::*;
use apl_runtime::{Error, ErrorKind};

fn norm(vector: Vec<f64>) -> f64 {
    vector.iter().map(|x| x * x).sum::<f64>().sqrt()
}

fn repeat(count: usize, text: &str) -> String {
    text.repeat(count)
}

include_apl!(mod lengths = "lengths.apl", fn norm = norm);

#[test]
fn functions_take_whole_arguments() {
    let rows = vec![vec![3.0, 4.0], vec![5.0, 12.0]];
    assert_eq!(shown(apl!("norm¨rows", fn norm = norm)), "5 13");
    assert_eq!(shown(apl!("2 repeat'ab'", fn repeat = repeat)), "abab");
    assert_eq!(shown(apl!("hypot/3 4 12", fn hypot = f64::hypot)), "13");
    assert_eq!(shown(apl!("rank⍪1 2", fn rank = Array::rank)), "2");
    assert_eq!(shown(apl!("1 2 3 starts 1 2", fn starts = |a: &[u8], b: &[u8]| a.starts_with(b))), "1");
    assert_eq!(shown(lengths::longest().monadic(&rows)), "13");
    assert_eq!(apl!("1 norm 2", fn norm = norm).unwrap_err().kind(), ErrorKind::Syntax);
    assert_eq!(apl!("norm'ab'", fn norm = norm).unwrap_err().kind(), ErrorKind::Domain);
}

#[test]
fn closures_borrow_or_move() {
    let table = [10, 20];
    let look_up = |at: usize| table[at];
    assert_eq!(shown(apl!("f¨1 0", fn f = look_up)), "20 10");
    let functions = [apl!("⌽")];
    assert_eq!(shown(apl!("f 1 2", fn f = functions.as_slice()[0])), "2 1");
    let adder = |n: i32| -> Function<'static> { apl!("add¨", fn add = move |x: i32| x + n) };
    assert_eq!(shown(adder(5).monadic([1, 2])), "6 7");
}

#[test]
fn any_error_can_be_trapped() {
    fn boxed(text: String) -> Result<f64, Box<dyn std::error::Error>> {
        Ok(apl!("÷n", n = text.parse::<i32>()?)?.to()?)
    }
    fn own(text: &str) -> Result<i32> {
        Ok(text.parse()?)
    }
    let message = |result: Result<Array>| result.unwrap_err().message().to_owned();
    assert_eq!(shown(apl!("f'4'", fn f = boxed)), "0.25");
    assert_eq!(message(apl!("f'x'", fn f = boxed)), "invalid digit found in string");
    assert_eq!(message(apl!("f'x'", fn f = own)), "invalid digit found in string");
    assert_eq!(
        message(apl!("f'x'", fn f = |text: &str| text.parse::<bool>())),
        "provided string was not `true` or `false`"
    );
    assert_eq!(shown(apl!("{11::¯1 ⋄ f ⍵}¨'21' 'xy'", fn f = |text: String| Ok(2 * text.parse::<i32>()?))), "42 ¯1");
    let signal = |_: u8| -> Result<u8, Box<dyn std::error::Error>> { Err(Error::new(ErrorKind::Index, "").into()) };
    assert_eq!(apl!("f 1", fn f = signal).unwrap_err().kind(), ErrorKind::Index);
}
