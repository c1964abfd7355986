use apl_runtime::prelude::*;

apl_fn! {
    fn plain(x: f64) -> f64 = "x";
    fn nothing(x: f64) = "x";
    fn pattern((a, b): (u8, u8)) -> Result<u8> = "a+b";
    fn tacit(x: &[f64]) -> Result<f64> = "+/÷≢";
    fn omega(x: &[f64]) -> Result<f64> = "+/⍵";
    fn twice(x: u8) -> Result<u8> = "x", x = 1;
    fn rust(x: u8) -> Result<u8> { Ok(x) }
}

fn main() {}
