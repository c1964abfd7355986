//! Random whole programs must give the same results and errors from `apl!` and `apl_plain!`.
//!
//! The build script writes one for each seed, and each runs on many sets of inputs. To try 300 others, and then to
//! build only one that failed:
//!
//! ```text
//! APL_SEED=1000 APL_PROGRAMS=300 cargo test -p random-programs
//! APL_SEED=1234 APL_PROGRAMS=1 cargo test -p random-programs
//! ```

mod inputs;
mod samples;

use apl_runtime::__private::{apl_plain, testing::share_eagerly};
use apl_runtime::{Array, Result, apl, with_memory_budget};
use samples::Sample;

const SAMPLES: u64 = 40;

struct Program {
    seed: u64,
    text: &'static str,
    /// The optimised program if told `true`, and otherwise the plain one.
    run: fn(&Sample, bool) -> Result<Array>,
}

macro_rules! programs {
    ($inputs:tt $($name:ident $seed:literal $text:literal)*) => {
        const PROGRAMS: &[&Program] = &[$(&$name::PROGRAM),*];
        $(programs!(@one $inputs $name $seed $text);)*
    };
    (@one ($($input:ident)*) $name:ident $seed:literal $text:literal) => {
        // The programs read few of the inputs, and the compiler may see that part of one must fail.
        #[allow(unused_variables, deprecated)]
        mod $name {
            use super::*;

            pub const PROGRAM: Program = Program { seed: $seed, text: $text, run };

            fn run(sample: &Sample, optimized: bool) -> Result<Array> {
                $(let $input = sample.get(stringify!($input));)*
                if optimized { apl!($text) } else { apl_plain!($text) }
            }

            #[test]
            fn agrees() {
                PROGRAM.check();
            }
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/programs.rs"));

impl Program {
    fn samples(&self) -> impl Iterator<Item = Sample> {
        (0..SAMPLES).map(|number| Sample::new(self.seed * SAMPLES + number))
    }

    fn outcome(&self, sample: &Sample, optimized: bool) -> Result<Array> {
        with_memory_budget(256 << 20, || (self.run)(sample, optimized))
    }

    fn check(&self) {
        share_eagerly();
        // The harness shows this only if the test fails, as it does on a panic too.
        println!("{}\n", self.text);
        for (sample, twin) in self.samples().zip(self.samples()) {
            let fault = match (self.outcome(&sample, true), self.outcome(&twin, false)) {
                _ if sample != twin => Some("an input was changed".into()),
                (Ok(got), Ok(wanted)) => difference(&got, &wanted),
                (Err(got), Err(wanted)) if got.to_string() == wanted.to_string() => None,
                (got, wanted) => Some(format!("apl!: {got:?}\napl_plain!: {wanted:?}")),
            };
            if let Some(fault) = fault {
                panic!("with\n{}{fault:.2000}", twin.assignments_for(self.text));
            }
        }
    }
}

/// The first place where two results differ by more than regrouping a float sum could cause.
fn difference(got: &Array, wanted: &Array) -> Option<String> {
    let is_same = match (got.depth(), wanted.depth()) {
        _ if got.shape() != wanted.shape() => false,
        _ if got.is_empty() => apl_plain!("(⊃got)≡⊃wanted").is_ok_and(|matches| matches == Array::from(true)),
        (0, 0) => got == wanted || is_near(got, wanted),
        (0, _) | (_, 0) => false,
        _ => {
            let mut items = got.iter().zip(wanted).zip(1..);
            return items.find_map(|((got, wanted), at)| Some(format!("item {at}, {}", difference(&got, &wanted)?)));
        }
    };
    (!is_same).then(|| format!("apl!: {got:?}\napl_plain!: {wanted:?}"))
}

/// An integer must be met exactly.
fn is_near(got: &Array, wanted: &Array) -> bool {
    let got = got.to::<f64>().or_else(|_| got.to::<i64>().map(|whole| whole as f64));
    match (got, wanted.as_slice::<f64>()) {
        (Ok(got), Some(&[wanted])) => (got - wanted).abs() <= 1e-11 * wanted.abs().max(1.0),
        _ => false,
    }
}

/// Programs that failed at once would agree, and show nothing.
#[test]
fn most_runs_give_a_value() {
    let gives_value = |program: &Program| {
        let samples = program.samples().take(8);
        samples.map(|sample| program.outcome(&sample, false).is_ok()).collect::<Vec<bool>>()
    };
    let runs: Vec<bool> = PROGRAMS.iter().flat_map(|program| gives_value(program)).collect();
    let values = runs.iter().filter(|&&is_value| is_value).count();
    println!("{values} of {} runs give a value", runs.len());
    assert!(PROGRAMS.len() < 50 || 2 * values > runs.len());
}
