//! A discrete Fourier transform on num-complex values: `cargo run --example with_complex --features num-complex`.

use apl_runtime::prelude::*;
use num_complex::Complex64;

fn main() -> Result<()> {
    let signal = [Complex64::ONE, Complex64::I, -Complex64::ONE, -Complex64::I];
    let spectrum: Vec<Complex64> = apl!("⎕IO←0 ⋄ n←≢signal ⋄ (*○0J¯2×(∘.×⍨⍳n)÷n)+.×signal")?.to()?;
    spectrum.iter().enumerate().for_each(|(frequency, amplitude)| println!("{frequency}: {amplitude}"));
    Ok(())
}
