//! Finds the edges in an image with a Sobel filter, and writes them as a PNG.
//!
//! `cargo run --release --example edges -- [OUTPUT.png [INPUT.png]]`. With no input, it draws a fractal to filter.

use apl_runtime::prelude::*;
use std::error::Error;
use std::fs::File;
use std::io::{BufReader, BufWriter};
use std::process::ExitCode;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Outcome<()> {
    let mut arguments = std::env::args().skip(1);
    let output = arguments.next().unwrap_or_else(|| std::env::temp_dir().join("edges.png").display().to_string());
    let grey = match arguments.next() {
        Some(input) => read_grey(&input).map_err(|cause| format!("{input}: {cause}"))?,
        None => fractal()?,
    };
    let edges = apl!(
        "sobel←1 2 1∘.×¯1 0 1
         slope←{weights←⍺ ⋄ {+/,⍵×weights}⌺3 3⊢⍵}
         255⌊⌊(((sobel slope grey)*2)+((⍉sobel)slope grey)*2)*0.5"
    )?;
    write_grey(&output, &edges).map_err(|cause| format!("{output}: {cause}"))?;
    println!("wrote {output}");
    Ok(())
}

/// The Mandelbrot set, shaded by the number of steps that each point stays near.
fn fractal() -> Result<Array> {
    apl!(
        "c←(0J1×¯1.2+(⍳480)÷200)∘.+¯2.2+(⍳640)÷200
         step←{z steps←⍵ ⋄ near←2≥|z ⋄ (c+(z×near)*2)(steps+near∧steps=⌈/,steps)}
         8×2⊃step⍣30⊢c(0×|c)"
    )
}

fn read_grey(path: &str) -> Outcome<Array> {
    let mut decoder = png::Decoder::new(BufReader::new(File::open(path)?));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    let mut bytes = vec![0; reader.output_buffer_size().ok_or("the image is too large")?];
    let frame = reader.next_frame(&mut bytes)?;
    let shape = [frame.height as usize, frame.width as usize, frame.color_type.samples()];
    let pixels = Array::from_shape(&shape, &bytes[..frame.buffer_size()])?;
    Ok(apl!("channels←⊃⌽⍴pixels ⋄ pixels+.×channels↑(1+channels≥3)⊃1(0.299 0.587 0.114)")?)
}

fn write_grey(path: &str, grey: &Array) -> Outcome<()> {
    let (height, width, bytes): (u32, u32, Vec<u8>) = apl!("(⍴grey),⊂,grey")?.to()?;
    let mut encoder = png::Encoder::new(BufWriter::new(File::create(path)?), width, height);
    encoder.set_color(png::ColorType::Grayscale);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes)?;
    Ok(writer.finish()?)
}
