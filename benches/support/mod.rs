//! What the benchmarks share.

use apl_runtime::{Array, ToArray, apl};

pub fn assert_close(got: Array, wanted: impl ToArray) {
    assert_eq!(apl!("⎕CT←1E¯10 ⋄ (∊got)≡∊wanted").expect("both are arrays"), Array::from(true));
}
