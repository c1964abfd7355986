use crate::{is, refuses};
use apl_runtime::glyphs::{DIVIDE, MINUS, PLUS, TIMES};
use apl_runtime::{Array, Function};
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

#[test]
fn currying_fixes_either_argument() {
    is!(PLUS.curry_right(10).monadic(9), "19");
    is!(PLUS.curry_left(1).monadic(211), "212");
    is!(DIVIDE.curry_right(10).monadic(30), "3");
    is!(DIVIDE.curry_left(10).monadic(5), "2");
    is!(DIVIDE.flip().curry_right(10).monadic(5), "2");
}

#[test]
fn composition_runs_the_right_function_first() {
    is!(PLUS.curry_left(1).compose(&TIMES.curry_left(2)).monadic(10), "21");
    is!(MINUS.flip().dyadic(3, 10), "7");
}

#[test]
fn a_closure_can_change_what_it_borrows() {
    let cell = AtomicI64::new(223);
    let add = Function::lift(|step: i64| cell.fetch_add(step, Relaxed) + step);
    let seen = [1, 1, 100, 200].map(|step| add.monadic(step).unwrap().to::<i64>().unwrap());
    assert_eq!((seen, cell.load(Relaxed)), ([224, 225, 325, 525], 525));
}

#[test]
fn a_closure_can_own_its_state() {
    let counter = Function::with_state(0, |count, _| {
        *count += 1;
        Ok(Array::from(*count))
    });
    assert_eq!([0; 3].map(|_| counter.monadic(0).unwrap().to_string()), ["1", "2", "3"]);
}

#[test]
fn the_wrong_valence_is_an_error() {
    refuses!(Function::from_monadic(|right| Ok(right.clone())).dyadic(1, 2), Syntax, "left argument");
    refuses!(Function::lift2(f64::max).monadic(1), Syntax, "left argument");
}
