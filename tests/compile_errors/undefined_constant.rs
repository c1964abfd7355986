use std::f64::consts::*;

fn main() {
    let _ = apl_runtime::apl!("PI×PRICES");
}
