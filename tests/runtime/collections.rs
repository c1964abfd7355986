use crate::{is, refuses};
use apl_runtime::glyphs::{CIRCLE_STILE, PLUS, TIMES};
use apl_runtime::operators::{inner_product, outer_product, reduce, reduce_first};
use apl_runtime::primitives::{enclose, first, iota, ravel, reshape, rotate, rotate_first};
use apl_runtime::{Array, Error, Function, Settings};

fn four() -> Array {
    Array::from([1, 2, 3, 4])
}

fn matrix() -> Array {
    Array::from([[1, 2, 3], [4, 5, 6]])
}

#[test]
fn shape_rank_and_depth() {
    let boxed = enclose(&Array::from([1])).unwrap();
    let arrays = [Array::from(1), Array::from([1]), four(), matrix(), boxed.clone(), enclose(&boxed).unwrap()];
    assert_eq!(arrays.each_ref().map(Array::len), [1, 1, 4, 6, 1, 1]);
    assert_eq!(arrays.each_ref().map(Array::rank), [0, 1, 1, 2, 0, 0]);
    assert_eq!(arrays.each_ref().map(Array::depth), [0, 1, 1, 1, 2, 3]);
    assert_eq!(matrix().shape(), [2, 3]);
    assert!(Array::from(Vec::<i32>::new()).is_empty());
}

#[test]
fn debug_shows_shape_and_items() {
    assert_eq!(format!("{:?} {:?}", Array::from(131), Array::from([131])), "131 [1| 131]");
    assert_eq!(format!("{:?}", Array::from((1, vec![2, 3], 4))), "[3| 1 [2| 2 3] 4]");
    assert_eq!(format!("{:?}", matrix()), "[2 3| 1 2 3 4 5 6]");
    is!(reshape(&Array::from(4), &Array::from(5)), "[4| 5 5 5 5]");
}

#[test]
fn display_is_plain_or_boxed() {
    let nested = Array::from((1, vec![2, 3]));
    assert_eq!(format!("{}", matrix()), "1 2 3\n4 5 6");
    assert_eq!(format!("{nested:#}"), "┌─┬───┐\n│1│2 3│\n└─┴───┘");
}

#[test]
fn enclose_and_first_undo_each_other() {
    is!(enclose(&Array::from(1)), "1");
    is!(enclose(&Array::from([1])), "[| [1| 1]]");
    is!(first(&Array::from(1)), "1");
    is!(first(&enclose(&four()).unwrap()), "[4| 1 2 3 4]");
    is!(ravel(&matrix()), "[6| 1 2 3 4 5 6]");
}

#[test]
fn slices_and_rows() {
    is!(four().slice(..2), "[2| 1 2]");
    is!(four().slice(2..), "[2| 3 4]");
    is!(four().slice(1..=2), "[2| 2 3]");
    is!(matrix().slice(1..), "[1 3| 4 5 6]");
    is!(matrix().rows(), "[2| [3| 1 2 3] [3| 4 5 6]]");
    refuses!(four().slice(2..5), Index, "2..5");
    refuses!(Array::from(1).slice(..), Rank, "scalar");
}

#[test]
fn changing_a_slice_leaves_its_source_alone() {
    let whole: Array = (0..1000).collect();
    let changed = (whole.slice(10..900).unwrap() + 1).unwrap();
    assert_eq!((changed.get(&[0]), whole.get(&[10])), (Some(Array::from(11)), Some(Array::from(10))));
}

#[test]
fn iteration() {
    assert_eq!(four().iter().rev().collect::<Array>(), Array::from([4, 3, 2, 1]));
    assert_eq!(matrix().iter().len(), 6);
    assert_eq!(matrix().get(&[2, 0]), None);
}

#[test]
fn map_zip_fold_inject_contains_flatten() {
    is!(four().map(|item| item + 1), "[4| 2 3 4 5]");
    is!(four().zip(&four(), |a, b| a + b), "[4| 2 4 6 8]");
    is!(four().inject(Array::from(10), |a, b| a + b), "20");
    is!(Array::from([2, 3]).inject(Array::from(1), |a, b| a * b), "6");
    is!(four().fold(|a, b| a + b), "10");
    assert!(four().contains(&Array::from(2)) && !four().contains(&Array::from(5)));
    assert_eq!(Array::from((four(), four())).len(), 2);
    is!(Array::from((four(), four())).flatten(), "[8| 1 2 3 4 1 2 3 4]");
    refuses!(four().zip(&Array::from([1, 2]), |a, _| Ok(a)), Length, "4");
    refuses!(Array::from("").fold(|a, _| Ok(a)), Domain, "empty");
}

#[test]
fn an_outer_product_has_the_left_shape_first() {
    let tens = Array::from([10, 20]);
    is!(outer_product(&PLUS, &tens, &four()), "[2 4| 11 12 13 14 21 22 23 24]");
    is!(outer_product(&PLUS, &four(), &tens), "[4 2| 11 21 12 22 13 23 14 24]");
    let rotations = outer_product(&CIRCLE_STILE, &Array::from([-1, 0, 1]), &enclose(&Array::from([0, 1, 0])).unwrap());
    is!(rotations, "[3| [3| 0 0 1] [3| 0 1 0] [3| 1 0 0]]");
}

#[test]
fn inner_product_rotate_and_reduce() {
    is!(inner_product(&PLUS, &TIMES, &matrix(), &Array::from([1, 0, 2])), "[2| 7 16]");
    is!(rotate(&Array::from(1), &four()), "[4| 2 3 4 1]");
    is!(rotate(&Array::from(-1), &four()), "[4| 4 1 2 3]");
    is!(rotate_first(&Array::from(1), &matrix()), "[2 3| 4 5 6 1 2 3]");
    is!(reduce(&PLUS, &matrix()), "[2| 6 15]");
    is!(reduce_first(&PLUS, &matrix()), "[3| 5 7 9]");
    is!(reduce(&PLUS, &Array::from([1, 2])), "3");
    is!(reduce(&PLUS, &Array::from(vec![vec![1, 2], vec![3, 4]])), "[| [2| 4 6]]");
}

#[test]
fn iota_follows_the_index_origin() {
    is!(Settings::default().index_origin(0).unwrap().apply(|| iota(&Array::from(4))), "[4| 0 1 2 3]");
    is!(iota(&Array::from(4)), "[4| 1 2 3 4]");
    refuses!(iota(&Array::from(2.5)), Domain, "2.5");
}

#[test]
fn values_cross_threads() {
    fn shared<T: Send + Sync + 'static>(_: &T) {}
    let error: Box<dyn std::error::Error + Send + Sync> = Box::new(Error::new(apl_runtime::ErrorKind::Rank, "x"));
    shared(&Function::constant(1));
    assert_eq!(std::thread::spawn(four).join().unwrap(), four());
    assert_eq!(error.to_string(), "RANK ERROR: x");
}
