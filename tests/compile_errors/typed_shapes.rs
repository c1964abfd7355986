use apl_runtime::prelude::*;

apl_fn! {
    fn corner(x: &[f64]) -> Result<f64> = "x[1;2]";
    fn later(rows: &[[f64; 2]]) -> Result<f64> = "twice←⌽2×rows ⋄ twice[1;3]";
    fn sum(a: [f64; 2], b: [f64; 3]) -> Result<Vec<f64>> = "a+b";
    fn one(point: [f64; 3]) -> Result<f64> = "2×point";
    fn flat(rows: &[[f64; 2]]) -> Result<f64> = "rows";
    fn pair(n: u8) -> Result<(u8, u8)> = "n n n";
}

fn main() {}
