use crate::{is, refuses};
use apl_runtime::primitives::{add, enclose};
use apl_runtime::{Array, Function};

fn boxed(array: impl Into<Array>) -> Array {
    enclose(&array.into()).unwrap()
}

#[test]
fn a_lifted_closure_reaches_every_depth() {
    let increment = Function::lift(|n: i64| n + 1);
    is!(increment.monadic(1), "2");
    is!(increment.monadic([1]), "[1| 2]");
    is!(increment.monadic([1, 2, 3, 4]), "[4| 2 3 4 5]");
    is!(increment.monadic((1, vec![2, 3], 4)), "[3| 2 [2| 3 4] 5]");
    refuses!(increment.monadic([1.5]), Domain, "1.5");
}

#[test]
fn scalars_extend_at_every_depth() {
    let (one, pair, other, four) =
        (Array::from(1), Array::from([1, 2]), Array::from([3, 4]), Array::from([1, 2, 3, 4]));
    let cases = [
        (one.clone(), Array::from(2), "3"),
        (one.clone(), four.clone(), "[4| 2 3 4 5]"),
        (four.clone(), Array::from(4), "[4| 5 6 7 8]"),
        (one.clone(), boxed(&four), "[| [4| 2 3 4 5]]"),
        (Array::from([1]), boxed(&four), "[1| [4| 2 3 4 5]]"),
        (pair.clone(), boxed(&four), "[2| [4| 2 3 4 5] [4| 3 4 5 6]]"),
        (four.clone(), four.clone(), "[4| 2 4 6 8]"),
        (four.clone(), boxed(&four), "[4| [4| 2 3 4 5] [4| 3 4 5 6] [4| 4 5 6 7] [4| 5 6 7 8]]"),
        (Array::from([1]), Array::from(2), "[1| 3]"),
        (Array::from([1]), Array::from([1]), "[1| 2]"),
        (pair.clone(), one.clone(), "[2| 2 3]"),
        (pair.clone(), other.clone(), "[2| 4 6]"),
        (pair.clone(), boxed(&other), "[2| [2| 4 5] [2| 5 6]]"),
        (boxed(&pair), boxed(&other), "[| [2| 4 6]]"),
        (boxed(&pair), boxed(boxed(&other)), "[| [2| [2| 4 5] [2| 5 6]]]"),
        (boxed(&pair), one.clone(), "[| [2| 2 3]]"),
        (boxed(boxed(&pair)), one, "[| [| [2| 2 3]]]"),
        (pair, boxed(boxed(&other)), "[2| [| [2| 4 5]] [| [2| 5 6]]]"),
    ];
    let lifted = Function::lift2(|a: i64, b: i64| a + b);
    for (left, right, expected) in cases {
        is!(add(&left, &right), expected);
        is!(&right + &left, expected);
        is!(lifted.dyadic(&left, &right), expected);
    }
}

#[test]
fn rust_operators_are_the_scalar_functions() {
    let a = Array::from([4, 2, 3]);
    is!(&a + &Array::from([8, 5, 7]), "[3| 12 7 10]");
    is!(&a - 1, "[3| 3 1 2]");
    is!(&a * &a, "[3| 16 4 9]");
    is!(&a / 2, "[3| 2 1 1.5]");
    is!(&a % 3, "[3| 1 2 0]");
    is!(-&a, "[3| ¯4 ¯2 ¯3]");
}

#[test]
fn errors_name_what_was_wrong() {
    refuses!(Array::from([1, 2]) + Array::from([1, 2, 3]), Length, "[2] and [3]");
    refuses!(Array::from([1, 2]) + Array::from([[1, 2], [3, 4]]), Rank, "[2, 2]");
    refuses!(apl_runtime::primitives::not(&Array::from([1, 2])), Domain, "~2 needs 0 or 1");
    refuses!(Array::from("ab") + 1, Domain, "'a'");
}
