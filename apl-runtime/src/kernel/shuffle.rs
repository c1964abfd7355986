//! Rearranges the bytes of many short rows in one way, several rows to an instruction.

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
    let mut order = [0; N];
    for (row, slots) in order.chunks_mut(pattern.len()).take(rows).enumerate() {
        slots.iter_mut().zip(pattern).for_each(|(slot, place)| *slot = (row * width) as u8 + place);
    }
    let (mut done, mut from, mut to) = (0, 0, 0);
    while let (Some(source), Some(slots)) = (bytes[from..].first_chunk(), out[to..].first_chunk_mut()) {
        *slots = permute(source, &order);
        (done, from, to) = (done + rows, from + rows * width, to + rows * pattern.len());
    }
    done
}
