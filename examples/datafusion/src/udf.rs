//! APL functions as DataFusion's scalar and aggregate functions, on columns of `Float64`.

use apl_runtime::{Array, Function};
use datafusion::arrow::array::{Array as _, ArrayRef, BooleanArray, Float64Array};
use datafusion::arrow::buffer::NullBuffer;
use datafusion::arrow::compute::filter;
use datafusion::arrow::datatypes::DataType::Float64;
use datafusion::error::{DataFusionError, Result};
use datafusion::logical_expr::{
    Accumulator, AggregateUDF, ColumnarValue, ScalarUDF, Volatility, create_udaf, create_udf,
};
use datafusion::scalar::ScalarValue;
use std::sync::Arc;

fn external(error: apl_runtime::Error) -> DataFusionError {
    DataFusionError::External(Box::new(error))
}

/// The rows that have a value in every column, as a vector of columns, and which rows those are if not all.
fn complete_rows(columns: &[ArrayRef]) -> Result<(Array, Option<NullBuffer>)> {
    let nulls = columns.iter().fold(None, |nulls, column| NullBuffer::union(nulls.as_ref(), column.nulls()));
    let mut vectors = Vec::new();
    for column in columns {
        let present = match &nulls {
            Some(nulls) => filter(column, &BooleanArray::from(nulls.inner().clone()))?,
            None => column.clone(),
        };
        vectors.push(Array::try_from(&present).map_err(external)?);
    }
    Ok((Array::from(vectors), nulls))
}

/// `function` gets a vector of whole columns, a batch at a time, and gives one column. A row with a null gives a null.
pub fn scalar(name: &str, arguments: usize, function: Function<'static>) -> ScalarUDF {
    let call = move |arguments: &[ColumnarValue]| {
        let (columns, nulls) = complete_rows(&ColumnarValue::values_to_arrays(arguments)?)?;
        let mut result = function.monadic(columns).map_err(external)?;
        if let Some(nulls) = &nulls {
            let present = BooleanArray::from(nulls.inner().clone());
            result = apl_runtime::apl!(r"present\result").map_err(external)?;
        }
        let values = result.to::<Float64Array>().map_err(external)?.values().clone();
        Ok(ColumnarValue::Array(Arc::new(Float64Array::try_new(values, nulls)?)))
    };
    create_udf(name, vec![Float64; arguments], Float64, Volatility::Immutable, Arc::new(call))
}

/// An aggregate whose state is a vector of numbers. Each partition makes its own, and they are then merged.
#[derive(Clone, Debug)]
pub struct Aggregate {
    pub state_length: usize,
    /// From a vector of columns that have at least one row to a state.
    pub summarize: Function<'static>,
    /// From two states to one.
    pub merge: Function<'static>,
    /// From a state to the result.
    pub finish: Function<'static>,
}

pub fn aggregate(name: &str, arguments: usize, aggregate: Aggregate) -> AggregateUDF {
    let state_types = vec![Float64; aggregate.state_length];
    create_udaf(
        name,
        vec![Float64; arguments],
        Arc::new(Float64),
        Volatility::Immutable,
        Arc::new(move |_| Ok(Box::new(Running { aggregate: aggregate.clone(), state: None }))),
        Arc::new(state_types),
    )
}

#[derive(Debug)]
struct Running {
    aggregate: Aggregate,
    /// `None` until there has been a row.
    state: Option<Array>,
}

impl Running {
    fn absorb(&mut self, more: Array) -> apl_runtime::Result<()> {
        self.state = Some(match self.state.take() {
            Some(state) => self.aggregate.merge.dyadic(state, more)?,
            None => more,
        });
        Ok(())
    }
}

impl Accumulator for Running {
    fn update_batch(&mut self, columns: &[ArrayRef]) -> Result<()> {
        let (columns, _) = complete_rows(columns)?;
        if columns.iter().any(|column| column.is_empty()) {
            return Ok(());
        }
        self.aggregate.summarize.monadic(columns).and_then(|state| self.absorb(state)).map_err(external)
    }

    fn merge_batch(&mut self, states: &[ArrayRef]) -> Result<()> {
        let (columns, _) = complete_rows(states)?;
        let states = apl_runtime::apl!("↓⍉↑columns").map_err(external)?;
        states.iter().try_for_each(|state| self.absorb(state)).map_err(external)
    }

    fn state(&mut self) -> Result<Vec<ScalarValue>> {
        let Some(state) = &self.state else { return Ok(vec![ScalarValue::Float64(None); self.aggregate.state_length]) };
        Ok(state.to::<Vec<f64>>().map_err(external)?.into_iter().map(ScalarValue::from).collect())
    }

    fn evaluate(&mut self) -> Result<ScalarValue> {
        let result = self.state.as_ref().map(|state| self.aggregate.finish.monadic(state)?.to());
        Ok(ScalarValue::Float64(result.transpose().map_err(external)?))
    }

    fn size(&self) -> usize {
        size_of::<Self>() + self.aggregate.state_length * size_of::<f64>()
    }
}
