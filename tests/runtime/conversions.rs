use crate::{is, refuses};
use apl_runtime::primitives::{equal, grade_up, index_of, member_of, unique};
use apl_runtime::{Array, FromArray, ToArray};

fn round_trip<T: ToArray + FromArray + PartialEq + std::fmt::Debug>(value: T) {
    assert_eq!(Array::try_new(&value).unwrap().to::<T>().unwrap(), value);
}

#[test]
fn every_number_type_keeps_its_extremes() {
    macro_rules! extremes {
        ($($ty:ty)*) => {$(
            round_trip(<$ty>::MAX);
            round_trip(vec![<$ty>::MIN, 0 as $ty, <$ty>::MAX]);
        )*};
    }
    extremes!(i8 i16 i32 i64 isize u8 u16 u32 f32 f64);
    round_trip((i64::MAX as u64, i64::MAX as usize, i64::MIN as i128, 7u128));
}

#[test]
fn collections_come_back_as_they_went() {
    round_trip(vec![true, false]);
    round_trip(('⍴', String::from("naïve 🦀"), String::new()));
    round_trip(vec![String::from("a"), String::from("bc"), String::new()]);
    round_trip(vec![vec![1], vec![], vec![2, 3]]);
    round_trip([[[1.5, 2.0], [3.0, 4.0]]]);
    round_trip((1, vec![2.5], (true, 'x')));
    round_trip(Vec::<[i32; 3]>::new());
}

#[test]
fn shapes_follow_the_rust_type() {
    is!(Array::try_new([[1, 2, 3], [4, 5, 6]]), "[2 3| 1 2 3 4 5 6]");
    is!(Array::try_new(vec![vec![1, 2], vec![3, 4]]), "[2| [2| 1 2] [2| 3 4]]");
    is!(Array::try_new(&[1u8, 2][..]), "[2| 1 2]");
    is!(Array::try_new(2..5), "[3| 2 3 4]");
    is!(Array::try_new(2..=3usize), "[2| 2 3]");
    is!(Array::from_shape(&[2, 1], vec![7, 8]), "[2 1| 7 8]");
    refuses!(Array::from_shape(&[2, 2], vec![7, 8]), Length, "[2, 2]");
    assert_eq!(Array::from([[1, 2], [3, 4]]).to::<Vec<Vec<u8>>>().unwrap(), [[1, 2], [3, 4]]);
    assert_eq!(i32::try_from(&Array::from(2.0)).unwrap(), 2);
}

#[test]
fn a_loss_is_an_error_that_names_the_value() {
    refuses!(Array::from(2.5).to::<i32>(), Domain, "2.5");
    refuses!(Array::from([1, 300]).to::<Vec<u8>>(), Domain, "300");
    refuses!(Array::from(-1).to::<usize>(), Domain, "1");
    refuses!(Array::from(2).to::<bool>(), Domain, "2");
    refuses!(Array::from('a').to::<f64>(), Domain, "'a'");
    refuses!(Array::from(1e300).to::<f32>(), Domain, "300");
    refuses!(Array::from(i64::MAX).to::<f64>(), Domain, "9223372036854775807");
    refuses!(Array::from(f64::NAN).to::<i64>(), Domain, "NaN");
    refuses!(Array::from([[1, 2], [3, 4]]).to::<i32>(), Rank, "[2, 2]");
    refuses!(Array::from([1, 2, 3]).to::<(i32, i32)>(), Length, "3");
    refuses!(Array::from([1, 2, 3]).to::<[i32; 2]>(), Length, "3");
    refuses!(Array::try_new(u64::MAX), Domain, "18446744073709551615");
    refuses!(Array::try_new(vec![1, u128::MAX]), Domain, "340282366920938463463374607431768211455");
    refuses!(Array::try_new(0..i64::MAX), WsFull, "");
}

#[test]
fn an_owned_vec_moves_in_and_out() {
    let data = vec![0.5; 10_000];
    let address = data.as_ptr();
    let back = Vec::<f64>::try_from(Array::from(data)).unwrap();
    assert_eq!(back.as_ptr(), address);
}

#[test]
fn nan_is_data_that_equals_itself_and_sorts_last() {
    // Short and long arrays take different kernels.
    for repeats in [1, 500] {
        let data = Array::from([f64::NAN, 1.0, f64::INFINITY, f64::NEG_INFINITY, -f64::NAN].repeat(repeats));
        let order: Vec<usize> = grade_up(&data).unwrap().to().unwrap();
        assert_eq!([order[0], order[repeats], order[2 * repeats], order[3 * repeats]], [4, 2, 3, 1]);
        assert_eq!(unique(&data).unwrap().len(), 4);
        is!(index_of(&data, &Array::from(f64::NAN)), "1");
        assert!(member_of(&data, &data).unwrap().to::<Vec<bool>>().unwrap().iter().all(|&found| found));
        assert!(equal(&data, &data).unwrap().to::<Vec<bool>>().unwrap().iter().all(|&same| same));
        refuses!(&data + 1, Domain, "NaN");
    }
}
