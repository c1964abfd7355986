//! ndarray in and out: `cargo run --example with_ndarray --features ndarray`.

use apl_runtime::prelude::*;
use ndarray::{Array2, array};

fn main() -> Result<()> {
    let samples = array![[1.0, 2.0, 3.0], [10.0, 30.0, 50.0]];
    let centred: Array2<f64> = apl!("m-[2](+⌿m)÷≢m", m = samples.t())?.try_into()?;
    println!("{centred}");
    Ok(())
}
