//! Any format, pattern, transformation or CSV text gives a value or an error.
#![no_main]

use apl_runtime::__private::system::{Transform, csv, fmt_by, replace, search};
use apl_runtime::{Array, with_memory_budget};

libfuzzer_sys::fuzz_target!(|input: (&str, &str, &str, f64)| {
    let (first, second, third, number) = input;
    let [first, second, third] = [first, second, third].map(Array::from);
    with_memory_budget(1 << 20, || {
        let _ = fmt_by(&first, &Array::from([number, 0.0, -1.0]));
        let _ = replace(&first, Transform::Array(&second), &[], None, &third);
        let patterns = Array::from([&first, &second]);
        let _ = search(&patterns, Transform::Array(&Array::from([0, 1])), &[&Array::from(("Mode", 'M'))], None, &third);
        let source = Array::from((&first, 'S', 4));
        let _ = csv(&[], None, &source);
        let _ = csv(&[&Array::from((("Separator", &second), ("EscapeChar", &third)))], None, &source);
    });
});
