//! An `apl!` function as the body of a function on Arrow columns, in the form that a DataFusion scalar UDF has:
//! `cargo run --example with_arrow --features arrow`.

use apl_runtime::prelude::*;
use arrow_array::{ArrayRef, Float64Array, Int32Array};
use std::sync::Arc;

fn share_of_revenue(units: &ArrayRef, prices: &ArrayRef) -> Result<ArrayRef> {
    let shares: Float64Array = apl!("(⊢÷+/)⍺×⍵").dyadic(units, prices)?.to()?;
    Ok(Arc::new(shares))
}

fn main() -> Result<()> {
    let units: ArrayRef = Arc::new(Int32Array::from(vec![2, 1, 4]));
    let prices: ArrayRef = Arc::new(Float64Array::from(vec![5.0, 20.0, 2.5]));
    println!("{:?}", share_of_revenue(&units, &prices)?);

    let with_a_gap: ArrayRef = Arc::new(Float64Array::from(vec![Some(5.0), None, Some(2.5)]));
    if let Err(error) = share_of_revenue(&units, &with_a_gap) {
        println!("{error}");
    }
    Ok(())
}
