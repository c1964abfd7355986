//! Rearranges the bytes of many short rows in one way, several rows to an instruction.

use super::copy::few_bytes;
use super::cpu::{Cpu, Level, vectorized};

/// Each row of `out` is the bytes of a row of `width` at the places that `pattern` lists. Returns how many rows it has
/// done, which leaves a few at the end, or all of them on a CPU with no shuffles.
pub fn rows(bytes: &[u8], width: usize, pattern: &[u8], out: &mut [u8]) -> usize {
    vectorized!(|cpu| match cpu.level() {
        Level::Avx512 => in_vectors::<64>(
            bytes,
            width,
            pattern,
            out,
            #[inline(always)]
            |row, order| cpu.permute(row, order)
        ),
        Level::Avx2 => in_vectors::<16>(
            bytes,
            width,
            pattern,
            out,
            #[inline(always)]
            |row, order| Cpu::permute_16(cpu, row, order)
        ),
        Level::Portable => 0,
    })
}

#[inline(always)]
fn in_vectors<const N: usize>(
    bytes: &[u8],
    width: usize,
    pattern: &[u8],
    out: &mut [u8],
    permute: impl Fn(&[u8; N], &[u8; N]) -> [u8; N],
) -> usize {
    let rows = N / width.max(pattern.len());
    if rows == 0 {
        return 0;
    }
    let (step, reciprocal) = (pattern.len(), 4096usize.div_ceil(pattern.len()) as u32);
    let row_of: [u8; N] = std::array::from_fn(|at| ((at as u32 * reciprocal) >> 12) as u8);
    let mut padded = [0; N];
    few_bytes(pattern, &mut padded[..step]);
    let places =
        permute(&padded, &std::array::from_fn(|at| (at as u8).wrapping_sub(row_of[at].wrapping_mul(step as u8))));
    let order = std::array::from_fn(|at| places[at].wrapping_add(row_of[at].wrapping_mul(width as u8)));
    let (mut from, mut to) = (0, 0);
    while let (Some(source), Some(slots)) = (bytes[from..].first_chunk(), out[to..].first_chunk_mut()) {
        *slots = permute(source, &order);
        (from, to) = (from + rows * width, to + rows * step);
    }
    if from < bytes.len() {
        // The last rows go by way of a copy, which has room to read past them.
        let (mut rest, len) = ([[0; N]; 2], (bytes.len() - from).min(N));
        few_bytes(&bytes[from..], &mut rest[0][..len]);
        let (rest, end) = (rest.as_flattened(), to + len / width * step);
        for (source, slots) in (0..).step_by(rows * width).zip(out[to..end].chunks_mut(rows * step)) {
            few_bytes(&permute(rest[source..].first_chunk().unwrap_or(&padded), &order), slots);
        }
        to = end;
    }
    to / step
}
