//! APL functions in SQL: runs a query over a partitioned Parquet table, and checks it against plain SQL.

mod udf;

use apl_runtime::apl;
use datafusion::arrow::array::{ArrayRef, AsArray, Float64Array, Int64Array, RecordBatch};
use datafusion::arrow::compute::{cast, concat_batches};
use datafusion::arrow::datatypes::{DataType, Float64Type};
use datafusion::arrow::util::pretty::pretty_format_batches;
use datafusion::parquet::arrow::ArrowWriter;
use datafusion::prelude::{ParquetReadOptions, SessionConfig, SessionContext};
use std::path::Path;
use std::sync::Arc;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const PARTITIONS: usize = 4;
const ROWS_EACH: usize = 250_000;

const WITH_APL: &str = "
    SELECT sensor, sum(distance(x, y)) AS total, variance_of(distance(x, y)) AS spread
    FROM readings GROUP BY sensor ORDER BY sensor";
const PLAIN: &str = "
    SELECT sensor, sum(sqrt(x * x + y * y)) AS total, var_pop(sqrt(x * x + y * y)) AS spread
    FROM readings GROUP BY sensor ORDER BY sensor";

#[tokio::main]
async fn main() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    for part in 0..PARTITIONS {
        write_readings(&folder.path().join(format!("part-{part}.parquet")), part)?;
    }
    let context = SessionContext::new_with_config(SessionConfig::new().with_target_partitions(PARTITIONS));
    context.register_parquet("readings", folder.path().to_string_lossy(), ParquetReadOptions::default()).await?;

    context.register_udf(udf::scalar("distance", 2, apl!("{0.5*⍨⊃+/⍵*2}")));
    // The state is the count, the mean, and the sum of squares about the mean.
    let variance = udf::Aggregate {
        state_length: 3,
        summarize: apl!("{x←⊃⍵ ⋄ mean←(+/x)÷≢x ⋄ (≢x),mean,+/(x-mean)*2}"),
        merge: apl!("{n means sums←⍺,¨⍵ ⋄ (+/n),((n+.×means)÷+/n),(+/sums)+(×/n)×((-/means)*2)÷+/n}"),
        finish: apl!("{⍵[3]÷⍵[1]}"),
    };
    context.register_udaf(udf::aggregate("variance_of", 1, variance));

    let ours = query(&context, WITH_APL).await?;
    let theirs = query(&context, PLAIN).await?;
    println!("{}", pretty_format_batches(std::slice::from_ref(&ours))?);
    ensure_close(&ours, &theirs)?;
    println!("APL and plain SQL agree on {} rows in {PARTITIONS} partitions", PARTITIONS * ROWS_EACH);
    Ok(())
}

/// Some readings lack their `y`, and those of sensor 0 all do.
fn write_readings(path: &Path, seed: usize) -> Outcome<()> {
    let readings = apl!("⎕RL←1+seed ⋄ sensor←¯1+?ROWS_EACH⍴6 ⋄ sensor(sensor×?ROWS_EACH⍴0)(?ROWS_EACH⍴0)")?;
    let (sensor, x, y): (Int64Array, Float64Array, Vec<f64>) = readings.to()?;
    let y: Float64Array =
        y.into_iter().zip(sensor.values()).map(|(y, &id)| (id > 0 && y > 0.05).then_some(y)).collect();
    let columns: [(&str, ArrayRef); 3] = [("sensor", Arc::new(sensor)), ("x", Arc::new(x)), ("y", Arc::new(y))];
    let batch = RecordBatch::try_from_iter(columns)?;
    let mut writer = ArrowWriter::try_new(std::fs::File::create(path)?, batch.schema(), None)?;
    writer.write(&batch)?;
    writer.close()?;
    Ok(())
}

async fn query(context: &SessionContext, sql: &str) -> Outcome<RecordBatch> {
    let batches = context.sql(sql).await?.collect().await?;
    Ok(concat_batches(&batches.first().ok_or("the query gave no rows")?.schema(), &batches)?)
}

/// Floats that are added in another order differ in their last digits.
fn ensure_close(ours: &RecordBatch, theirs: &RecordBatch) -> Outcome<()> {
    let floats = |column: &ArrayRef| -> Outcome<Vec<Option<f64>>> {
        Ok(cast(column, &DataType::Float64)?.as_primitive::<Float64Type>().iter().collect())
    };
    let is_close =
        |(a, b): (&Option<f64>, &Option<f64>)| a.zip(*b).map_or(a == b, |(a, b)| (a - b).abs() <= 1e-9 * b.abs());
    for (ours, theirs) in ours.columns().iter().zip(theirs.columns()) {
        let (ours, theirs) = (floats(ours)?, floats(theirs)?);
        if ours.len() != theirs.len() || !ours.iter().zip(&theirs).all(is_close) {
            return Err(format!("APL gave {ours:?}, and plain SQL {theirs:?}").into());
        }
    }
    Ok(())
}
