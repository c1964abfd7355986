//! Copies of the same columns from many rows.

use super::bits::{BitWriter, Bits, GLIMPSE, low_bits};
use super::copy::{JOB_BYTES, few_bytes};
use super::cpu::{Cpu, Level, vectorized};
use super::parallel;

/// `width` bytes of each row. The first row starts at the first byte.
#[derive(Clone, Copy)]
pub struct ByteStrip<'a> {
    pub bytes: &'a [u8],
    pub stride: usize,
    pub width: usize,
}

/// Writes that many rows of a strip to the starts of the rows of `out`, which lie `stride` apart.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn copy(strip: ByteStrip<'_>, rows: usize, out: &mut [u8], stride: usize) {
    match rows {
        1 => few_bytes(strip.bytes, &mut out[..strip.width]),
        _ if rows * stride <= 2 * JOB_BYTES => copy_rows(strip, rows, out, stride),
        _ => copy_in_threads(strip, rows, out, stride),
    }
}

#[inline(never)]
fn copy_in_threads(strip: ByteStrip<'_>, rows: usize, out: &mut [u8], stride: usize) {
    let band = JOB_BYTES / stride + 1;
    let jobs = out[..(rows - 1) * stride + strip.width].chunks_mut(band * stride).enumerate();
    parallel::each(rows * (1 + strip.width / 24), jobs, |(job, out)| {
        let bytes = &strip.bytes[job * band * strip.stride..];
        copy_rows(ByteStrip { bytes, ..strip }, band.min(rows - job * band), out, stride);
    });
}

#[inline(never)]
fn copy_rows(strip: ByteStrip<'_>, rows: usize, out: &mut [u8], stride: usize) {
    let ByteStrip { bytes, stride: step, width } = strip;
    let reach = |stride: usize| stride.checked_mul(rows.checked_sub(1)?)?.checked_add(width);
    assert!(reach(step).is_some_and(|end| end <= bytes.len()) && reach(stride).is_some_and(|end| end <= out.len()));
    /// Two moves of `N` bytes, which may overlap, cover any width from `N` to twice that.
    macro_rules! by_ends {
        ($size:literal, $($offset:expr),+) => {
            for row in 0..rows {
                // SAFETY: each move lies within the `width` bytes of a row, which the assertion has inside both slices.
                $(unsafe {
                    let chunk = bytes.as_ptr().add(row * step + $offset).cast::<[u8; $size]>().read();
                    out.as_mut_ptr().add(row * stride + $offset).cast::<[u8; $size]>().write(chunk);
                })+
            }
        };
    }
    match width {
        0 => {}
        1 => by_ends!(1, 0),
        2..4 => by_ends!(2, 0, width - 2),
        4 => by_ends!(4, 0),
        5..8 => by_ends!(4, 0, width - 4),
        8 => by_ends!(8, 0),
        9..=16 => by_ends!(8, 0, width - 8),
        17..=32 => by_ends!(16, 0, width - 16),
        33..=64 => by_ends!(32, 0, width - 32),
        // A call of `memcpy` costs as much as several moves.
        65..=512 => vectorized!(|_| for row in 0..rows {
            let (from, to) = (&bytes[row * step..][..width], &mut out[row * stride..][..width]);
            let mut at = 0;
            while at < width {
                let start = at.min(width - 64);
                to[start..start + 64].copy_from_slice(&from[start..start + 64]);
                at += 64;
            }
        }),
        _ => (0..rows).for_each(|row| out[row * stride..][..width].copy_from_slice(&bytes[row * step..][..width])),
    }
}

/// `width` bits of each row, or one bit for all.
#[derive(Clone, Copy)]
pub struct BitStrip<'a> {
    pub source: Result<Bits<'a>, bool>,
    pub stride: usize,
    pub width: usize,
}

/// The most strips, apart from fills, that are woven several rows at a time.
pub const MOST_NARROW: usize = 16;

/// Writes each row as its strips, one after another.
pub fn weave_bits(strips: &[BitStrip<'_>], rows: usize, out: &mut BitWriter<'_>) {
    vectorized!(|cpu| out.in_registers(
        #[inline(always)]
        |out| {
            let done = if cpu.level() > Level::Portable { weave_narrow(cpu, strips, rows, out) } else { 0 };
            for row in done..rows {
                for &BitStrip { source, stride, width } in strips {
                    match source {
                        // A few words are not worth the set-up of a copy by whole words.
                        Ok(bits) if width <= 4 * GLIMPSE => {
                            let mut done = 0;
                            while width - done > GLIMPSE {
                                out.push(bits.glimpse(row * stride + done), GLIMPSE);
                                done += GLIMPSE;
                            }
                            out.push(bits.glimpse(row * stride + done), width - done);
                        }
                        Ok(bits) => out.extend(bits.slice(row * stride..row * stride + width)),
                        Err(bit) => out.repeat(bit, width),
                    }
                }
            }
        }
    ));
}

/// Writes as many whole rows at a time as a word holds. Returns how many rows it has done.
#[inline(always)]
fn weave_narrow(cpu: Cpu, strips: &[BitStrip<'_>], rows: usize, out: &mut BitWriter<'_>) -> usize {
    let width: usize = strips.iter().map(|strip| strip.width).sum();
    let reach = strips.iter().map(|strip| strip.stride).fold(width, usize::max);
    let group = if reach <= GLIMPSE { GLIMPSE / reach } else { 0 };
    if group < 2 || rows < 2 * group {
        return 0;
    }
    // A pattern is no wider than its stride, so a product repeats it with no carry.
    let comb = |stride: usize| if stride == 0 { 0 } else { low_bits(group * stride) / low_bits(stride) };
    let own_comb = comb(width);
    let mut sources = [(Bits::new(&[], 0), 0, 0, 0); MOST_NARROW];
    let (mut count, mut ones, mut column) = (0, 0, 0);
    for &BitStrip { source, stride, width: own } in strips {
        let places = (low_bits(own) << column) * own_comb;
        match source {
            // Rows that overlap or repeat cannot be picked out by one mask.
            Ok(_) if count == sources.len() || stride < own => return 0,
            Ok(bits) => {
                sources[count] = (bits, group * stride, low_bits(own) * comb(stride), places);
                count += 1;
            }
            Err(bit) => ones |= places * u64::from(bit),
        }
        column += own;
    }
    for turn in 0..rows / group {
        let mut word = ones;
        for &(bits, step, picked, places) in &sources[..count] {
            word |= cpu.deposit(cpu.extract(bits.glimpse(turn * step), picked), places);
        }
        out.push_clean(word, group * width);
    }
    rows - rows % group
}
