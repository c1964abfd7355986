use std::f64::consts::*;

fn main() {
    let total = 1;
    let _ = apl_runtime::apl!("PI×totl");
}
