//! Keeps the items that a mask picks. `out` has at least as many slots as the mask has ones.

use super::bits::{BitVec, Bits};
use super::cpu::vectorized;
use super::memory::Allocated;
use super::parallel;
use super::reduce::sum_integers;
use super::simd::{ones, read_ahead};
use bytemuck::Pod;

/// Below this many ones in a word, visiting them beats the vector path.
const SPARSE: u32 = 6;

pub fn compress<T: Pod>(mask: Bits<'_>, items: &[T], out: &mut [T]) {
    vectorized!(|cpu| {
        let mut kept = 0;
        for (word, items) in mask.words().zip(items.chunks(64)) {
            match (items.first_chunk(), out[kept..].first_chunk_mut()) {
                (Some(items), Some(slots)) if word.count_ones() >= SPARSE => {
                    read_ahead(items);
                    cpu.compress(word, items, slots);
                }
                _ => out[kept..].iter_mut().zip(ones(word)).for_each(|(slot, at)| *slot = items[at]),
            }
            kept += word.count_ones() as usize;
        }
    });
}

/// Spreads the items to where `mask` is set, with `fill` between.
pub fn expand<T: Pod>(mask: Bits<'_>, items: &[T], fill: T, out: &mut [T]) {
    let mut items = items.iter();
    for (word, out) in mask.words().zip(out.chunks_mut(64)) {
        out.fill(fill);
        ones(word).zip(&mut items).for_each(|(at, &item)| out[at] = item);
    }
}

pub fn compress_bits(mask: Bits<'_>, bits: Bits<'_>) -> Allocated<BitVec> {
    let mut kept = BitVec::with_capacity(mask.count_ones())?;
    let out = &mut kept;
    vectorized!(|cpu| for (mask, word) in mask.words().zip(bits.words()) {
        if mask != 0 {
            out.push_word(cpu.extract(word, mask), mask.count_ones() as usize);
        }
    });
    Ok(kept)
}

fn positions_from(mask: Bits<'_>, first: i32, out: &mut [i32]) {
    vectorized!(|cpu| {
        let mut kept = 0;
        for (at, word) in mask.words().enumerate() {
            let base = first + at as i32 * 64;
            match out[kept..].first_chunk_mut() {
                Some(slots) if word.count_ones() >= SPARSE => {
                    cpu.compress(word, &std::array::from_fn(|bit| base.wrapping_add(bit as i32)), slots);
                }
                _ => out[kept..].iter_mut().zip(ones(word)).for_each(|(slot, bit)| *slot = base + bit as i32),
            }
            kept += word.count_ones() as usize;
        }
    });
}

/// The positions of the ones, counted from `first`.
pub fn positions(mask: Bits<'_>, first: i32, mut out: &mut [i32]) {
    const JOB: usize = 1 << 16;
    if mask.len() <= JOB {
        return positions_from(mask, first, out);
    }
    let jobs = (0..mask.len()).step_by(JOB).map(|start| {
        let mask = mask.slice(start..mask.len().min(start + JOB));
        (start, mask, out.split_off_mut(..mask.count_ones()).unwrap_or_default())
    });
    parallel::each(mask.len() / 8, jobs, |(start, mask, out)| positions_from(mask, first + start as i32, out));
}

/// Each item as often as its count says, or the only count. None is negative, and `out` has room for the sum.
pub fn replicate<T: Pod + Send + Sync>(counts: &[i32], items: &[T], mut out: &mut [T]) {
    const JOB: usize = 1 << 14;
    let nanoseconds = items.len() + size_of_val(out) / 32;
    let jobs = items.chunks(JOB).enumerate().map(|(job, items)| {
        let counts = if counts.len() == 1 { counts } else { &counts[job * JOB..][..items.len()] };
        let len = sum_integers(counts) as usize * (items.len() / counts.len());
        (counts, items, out.split_off_mut(..len).unwrap_or_default())
    });
    parallel::each(nanoseconds, jobs, |(counts, items, out)| {
        let (mut written, step) = (0, usize::from(counts.len() > 1));
        vectorized!(|_| for (at, &item) in items.iter().enumerate() {
            let count = counts[at * step] as usize;
            // Writing eight whatever the count takes no branch that depends on it.
            match out.get_mut(written..written + 8) {
                Some(slots) if count <= 8 => slots.fill(item),
                _ => out[written..written + count].fill(item),
            }
            written += count;
        });
    });
}

/// Copies `items`, but writes `value` wherever `mask` is set.
pub fn blend<T: Pod + Send + Sync>(mask: Bits<'_>, value: T, items: &[T], out: &mut [T]) {
    const JOB: usize = 1 << 15;
    parallel::each(
        size_of_val(items) / 16,
        out.chunks_mut(JOB).zip(items.chunks(JOB)).enumerate(),
        |(job, (out, items))| {
            let mask = mask.slice(job * JOB..job * JOB + items.len());
            vectorized!(|cpu| for ((word, out), items) in mask.words().zip(out.chunks_mut(64)).zip(items.chunks(64)) {
                for ((slot, &item), set) in out.iter_mut().zip(items).zip(&cpu.unpack(word)) {
                    *slot = if *set == 1 { value } else { item };
                }
            });
        },
    );
}
