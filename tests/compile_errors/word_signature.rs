fn three(a: f64, b: f64, c: f64) -> f64 {
    a + b + c
}

fn main() {
    let _ = apl_runtime::apl!("f 1", fn f = three);
}
