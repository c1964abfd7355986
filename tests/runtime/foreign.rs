//! The optional conversions. `--all-features` runs them.

#[cfg(feature = "ndarray")]
mod with_ndarray {
    use crate::{is, refuses};
    use apl_runtime::Array;
    use ndarray::{Array1, Array2, ArrayD, array, s};

    #[test]
    fn any_layout_goes_in_in_logical_order() {
        let m = array![[1, 2, 3], [4, 5, 6]];
        is!(Array::try_new(m.t()), "[3 2| 1 4 2 5 3 6]");
        is!(Array::try_new(m.slice(s![..;-1, ..;2])), "[2 2| 4 6 1 3]");
        is!(Array::try_new(m.clone().reversed_axes()), "[3 2| 1 4 2 5 3 6]");
        is!(Array::try_new(m.clone().slice_move(s![1.., ..])), "[1 3| 4 5 6]");
        is!(Array::try_new(array![1, 2].broadcast((2, 2)).unwrap()), "[2 2| 1 2 1 2]");
        is!(Array::try_new(ndarray::arr0(7)), "7");
    }

    #[test]
    fn the_rank_must_fit_on_the_way_out() {
        let m = Array::from([[1, 2], [3, 4]]);
        assert_eq!(m.to::<Array2<f64>>().unwrap(), array![[1.0, 2.0], [3.0, 4.0]]);
        assert_eq!(m.to::<ArrayD<u8>>().unwrap().shape(), [2, 2]);
        refuses!(m.to::<Array1<i32>>(), Rank, "[2, 2]");
    }
}

#[cfg(feature = "arrow")]
mod with_arrow {
    use crate::{is, refuses};
    use apl_runtime::Array;
    use arrow_array::{ArrayRef, BooleanArray, Float64Array, Int32Array, StringArray, UInt8Array};
    use std::sync::Arc;

    #[test]
    fn floats_are_shared_in_both_directions() {
        let column = Float64Array::from(vec![0.5; 1000]).slice(3, 900);
        let back: Float64Array = Array::try_new(&column).unwrap().to().unwrap();
        assert_eq!((back.values().as_ptr(), back.len()), (column.values().as_ptr(), 900));
    }

    #[test]
    fn sliced_columns_of_each_kind_go_in() {
        is!(Array::try_new(BooleanArray::from(vec![true, false, true]).slice(1, 2)), "[2| 0 1]");
        let words: ArrayRef = Arc::new(StringArray::from(vec!["a", "bc", ""]).slice(1, 2));
        assert_eq!(Array::try_new(&words).unwrap(), Array::from(["bc", ""]));
    }

    #[test]
    fn nulls_and_losses_are_errors() {
        refuses!(Array::try_new(Int32Array::from(vec![Some(1), None])), Domain, "null");
        refuses!(Array::from([1, 300]).to::<UInt8Array>(), Domain, "300");
    }
}

#[cfg(feature = "serde")]
mod with_serde {
    use apl_runtime::prelude::*;

    /// Stored data must open in every later release, so these bytes never change.
    const VERSION_1_JSON: &str = r#"{"version":1,"nodes":[{"shape":[5],"items":"nested"},{"shape":[2],"items":{"bool":[true,false]}},{"shape":[1,2],"items":{"int":[7,-300]}},{"shape":[],"items":{"float":["0.1"]}},{"shape":[],"items":{"complex":[["1.0","2.0"]]}},{"shape":[2],"items":{"text":"a⍴"}}]}"#;
    const VERSION_1_BINCODE: &[u8] = &[
        1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 224, 63,
    ];

    #[test]
    fn version_1_is_read_and_written() {
        let array = apl!("(1 0)(1 2⍴7 ¯300)0.1 1J2 'a⍴'").unwrap();
        assert_eq!(serde_json::to_string(&array).unwrap(), VERSION_1_JSON);
        assert_eq!(serde_json::from_str::<Array>(VERSION_1_JSON).unwrap(), array);
        assert_eq!(bincode::deserialize::<Array>(VERSION_1_BINCODE).unwrap(), Array::from(0.5));
    }

    #[test]
    fn the_round_trip_is_exact() {
        let odd = [f64::NAN, f64::INFINITY, 5e-324, 1.0 / 3.0];
        let array = apl!("odd 9223372036854775807 '' ⍬ (0 3⍴⊂'ab' 1) (⊂⊂1 'a')").unwrap();
        let from_json: Array = serde_json::from_str(&serde_json::to_string(&array).unwrap()).unwrap();
        let from_bytes: Array = bincode::deserialize(&bincode::serialize(&array).unwrap()).unwrap();
        let fills = apl!("⊃¨⍵");
        for restored in [from_json, from_bytes] {
            assert_eq!(restored, array);
            assert_eq!(fills.monadic(&restored).unwrap(), fills.monadic(&array).unwrap());
        }
    }

    #[test]
    fn deep_nesting_does_not_recurse() {
        let deep = apl!("⊂⍣100000⊢1 2").unwrap();
        assert!(serde_json::from_str::<Array>(&serde_json::to_string(&deep).unwrap()).unwrap() == deep);
    }

    #[test]
    fn bad_documents_are_refused() {
        for (document, reason) in [
            (r#"{"version":2,"nodes":[]}"#, "version 2"),
            (r#"{"version":1,"nodes":[]}"#, "node"),
            (r#"{"version":1,"nodes":[{"shape":[3],"items":{"int":[1]}}]}"#, "[3]"),
            (r#"{"version":1,"nodes":[{"shape":[99999999999],"items":"nested"}]}"#, ""),
        ] {
            let error = serde_json::from_str::<Array>(document).unwrap_err().to_string();
            assert!(error.contains(reason), "{error}");
        }
    }
}

#[cfg(feature = "num-complex")]
#[test]
fn complex_values_go_in_and_out() {
    use num_complex::{Complex32, Complex64};
    let squares = apl_runtime::apl!("z×z", z = [Complex32::I, Complex32::new(1.0, 1.0)]).unwrap();
    assert_eq!(squares.to::<Vec<Complex64>>().unwrap(), [Complex64::new(-1.0, 0.0), Complex64::new(0.0, 2.0)]);
    crate::refuses!(squares.to::<Vec<f64>>(), Domain, "0J2");
}
