//! Keeps the items that a mask picks. `out` has at least as many slots as the mask has ones, and is quicker to fill with
//! [`SLACK`] more.

use super::arithmetic::Side;
use super::bits::{BitWriter, Bits, low_bits};
use super::compare;
use super::copy::few_bytes;
use super::cpu::{Cpu, vectorized};
use super::number::Real;
use super::parallel;
use super::reduce::sum_integers;
use super::simd::{ones, read_ahead};
use bytemuck::{Pod, cast_slice, cast_slice_mut};

/// Below this many ones in a word, visiting them beats the vector path.
const SPARSE: u32 = 6;

pub const SLACK: usize = 64;

/// Items that a thread takes at a time.
const JOB: usize = 1 << 16;

/// Cuts `out` into the slots that each stretch of the mask fills, and runs `work` on each stretch's start.
#[inline]
fn in_jobs<T: Send>(
    mask: Bits<'_>,
    nanoseconds: usize,
    mut out: &mut [T],
    work: impl Fn(usize, Bits<'_>, &mut [T]) + Sync,
) {
    if mask.len() <= JOB || parallel::threads_for(nanoseconds) == 1 {
        return work(0, mask, out);
    }
    let jobs = (0..mask.len()).step_by(JOB).map(|start| {
        let mask = mask.slice(start..mask.len().min(start + JOB));
        (start, mask, out.split_off_mut(..mask.count_ones()).unwrap_or_default())
    });
    parallel::each(nanoseconds, jobs, |(start, mask, out)| work(start, mask, out));
}

/// [`compress`] of items that have `size` bytes, in threads.
pub fn compress_bytes(mask: Bits<'_>, bytes: &[u8], size: usize, out: &mut [u8]) {
    #[inline]
    fn typed<T: Pod + Send + Sync>(mask: Bits<'_>, bytes: &[u8], out: &mut [u8]) {
        let items: &[T] = cast_slice(bytes);
        in_jobs(mask, bytes.len() / 32 + items.len() / 32, cast_slice_mut(out), |start, mask, out| {
            let items = &items[start..start + mask.len()];
            match items.len() {
                0 => {}
                1..64 => out
                    .iter_mut()
                    .zip(ones(mask.window(0) & low_bits(items.len())))
                    .for_each(|(slot, at)| *slot = items[at]),
                _ if is_thin(mask, out.len()) => visit_ones(mask, |turn, at| out[turn] = items[at]),
                _ => compress(mask, items, out),
            }
        });
    }
    match size {
        1 => typed::<u8>(mask, bytes, out),
        2 => typed::<u16>(mask, bytes, out),
        4 => typed::<u32>(mask, bytes, out),
        8 => typed::<u64>(mask, bytes, out),
        _ => typed::<[u64; 2]>(mask, bytes, out),
    }
}

/// Whether a mask that fills at most so many slots has mostly empty words.
#[inline]
fn is_thin(mask: Bits<'_>, slots: usize) -> bool {
    mask.len() >= 64 * SLACK && slots <= SLACK + mask.len() / 128 && mask.in_place().is_some()
}

/// Calls `visit` with the number and the position of each one in a mask that [`is_thin`].
#[inline]
fn visit_ones(mask: Bits<'_>, mut visit: impl FnMut(usize, usize)) {
    let (words, mut turn) = (mask.in_place().unwrap_or_default(), 0);
    for (group, words) in words.chunks(64 * 64).enumerate() {
        let mut occupied = [0; 64];
        compare::equal::<i64>(
            Side::Each(cast_slice(words)),
            Side::All(0),
            u64::MAX,
            &mut occupied[..words.len().div_ceil(64)],
        );
        for word in Bits::new(&occupied, words.len()).ones() {
            let start = 64 * (64 * 64 * group + word);
            for at in ones(words[word] & low_bits(mask.len() - start)) {
                visit(turn, start + at);
                turn += 1;
            }
        }
    }
}

/// There are at least 64 items.
#[inline]
fn compress<T: Pod>(mask: Bits<'_>, items: &[T], out: &mut [T]) {
    vectorized!(|cpu| {
        let mut kept = 0;
        mask.for_chunks(
            #[inline(always)]
            |start, word, seen| {
                if let Some(items) = items[start..].first_chunk() {
                    read_ahead(items);
                    kept += keep(cpu, word & u64::MAX << seen, items, &mut out[kept..]);
                }
            },
        );
    });
}

/// Writes the items that a word picks to the start of `out`, and returns how many they are.
#[cfg_attr(not(debug_assertions), inline(always))]
fn keep<T: Pod>(cpu: Cpu, word: u64, items: &[T; 64], out: &mut [T]) -> usize {
    let count = word.count_ones() as usize;
    match out.first_chunk_mut() {
        _ if word.count_ones() < SPARSE => out.iter_mut().zip(ones(word)).for_each(|(slot, at)| *slot = items[at % 64]),
        Some(slots) => cpu.compress(word, items, slots),
        None => {
            let mut slots = [std::mem::MaybeUninit::<[T; 64]>::uninit()];
            let slots = &mut super::memory::freeze(&mut slots)[0];
            cpu.compress(word, items, slots);
            few_bytes(cast_slice(slots), cast_slice_mut(&mut out[..count]));
        }
    }
    count
}

/// Spreads the items to where `mask` is set, with `fill` between.
pub fn expand<T: Pod>(mask: Bits<'_>, items: &[T], fill: T, out: &mut [T]) {
    let mut items = items.iter();
    for (word, out) in mask.words().zip(out.chunks_mut(64)) {
        out.fill(fill);
        ones(word).zip(&mut items).for_each(|(at, &item)| out[at] = item);
    }
}

/// The same for bits, with zeros between.
pub fn expand_bits(mask: Bits<'_>, bits: Bits<'_>, out: &mut [u64]) {
    vectorized!(|cpu| {
        let mut used = 0;
        for (slot, word) in out.iter_mut().zip(mask.words()) {
            *slot = if word == 0 { 0 } else { cpu.deposit(bits.window(used), word) };
            used += word.count_ones() as usize;
        }
    });
}

pub fn compress_bits(mask: Bits<'_>, bits: Bits<'_>, out: BitWriter<'_>) {
    vectorized!(|cpu| {
        let (mut out, mut done) = (out, 0);
        if let (Some(masks), Some(words)) = (mask.in_place(), bits.in_place()) {
            for (&mask, &word) in masks[..mask.len() / 64].iter().zip(words) {
                out.push_clean(cpu.extract(word, mask), mask.count_ones() as usize);
            }
            done = mask.len() / 64 * 64;
        }
        let (mask, bits) = (mask.slice(done..mask.len()), bits.slice(done..bits.len()));
        mask.for_words(
            #[inline(always)]
            |at, word| out.push(cpu.extract(bits.window(at), word), word.count_ones() as usize),
        );
        out.finish();
    });
}

/// For each one, whether it starts a run of ones.
pub fn run_starts(mask: Bits<'_>, mut out: BitWriter<'_>) {
    vectorized!(|cpu| {
        let mut before = 0;
        mask.for_words(
            #[inline(always)]
            |_, word| {
                out.push(cpu.extract(!(word << 1 | before), word), word.count_ones() as usize);
                before = word >> 63;
            },
        );
        out.finish();
    });
}

/// The positions of the ones, counted from `first`. `T` holds them all.
pub fn positions<T: Real>(mask: Bits<'_>, first: i32, out: &mut [T]) {
    in_jobs(mask, mask.len() / 8, out, |start, mask, out| {
        let first = i64::from(first) + start as i64;
        if mask.len() < 64 {
            return out.iter_mut().zip(mask.ones()).for_each(|(slot, at)| *slot = T::from_i64(first + at as i64));
        }
        if is_thin(mask, out.len()) {
            return visit_ones(mask, |turn, at| out[turn] = T::from_i64(first + at as i64));
        }
        vectorized!(|cpu| {
            let mut kept = 0;
            mask.for_chunks(
                #[inline(always)]
                |at, word, seen| {
                    kept += place(cpu, word & u64::MAX << seen, T::from_i64(first + at as i64), &mut out[kept..])
                },
            );
        })
    });
}

/// Writes `base` plus the position of each one to the start of `out`, and returns how many they are.
#[inline(always)]
fn place<T: Real>(cpu: Cpu, word: u64, base: T, out: &mut [T]) -> usize {
    match out.first_chunk_mut().filter(|_| word.count_ones() >= SPARSE) {
        Some(slots) => cpu.positions(word, base, slots),
        None => out.iter_mut().zip(ones(word)).for_each(|(slot, at)| *slot = base.add(T::from_i64(at as i64)).0),
    }
    word.count_ones() as usize
}

/// Each item as often as its count says. None is negative, and `out` has room for the sum.
pub fn replicate<T: Pod + Send + Sync>(counts: &[i32], items: &[T], mut out: &mut [T]) {
    const JOB: usize = 1 << 14;
    let nanoseconds = items.len() + size_of_val(out) / 32;
    let jobs = items.chunks(JOB).enumerate().map(|(job, items)| {
        let counts = &counts[job * JOB..][..items.len()];
        let len = sum_integers(counts) as usize;
        (counts, items, out.split_off_mut(..len).unwrap_or_default())
    });
    parallel::each(nanoseconds, jobs, |(counts, items, out)| {
        let mut written = 0;
        vectorized!(|_| for (&count, &item) in counts.iter().zip(items) {
            let count = count as usize;
            // Writing eight whatever the count takes no branch that depends on it.
            match out.get_mut(written..written + 8) {
                Some(slots) if count <= 8 => slots.fill(item),
                _ => out[written..written + count].fill(item),
            }
            written += count;
        });
    });
}

/// The same for bits.
pub fn replicate_bits(counts: &[i32], bits: Bits<'_>, mut out: BitWriter<'_>) {
    counts.iter().zip(bits.iter()).for_each(|(&count, bit)| out.repeat(bit, count as usize));
    out.finish();
}

/// What [`blend`] puts where it writes no value.
#[derive(Clone, Copy)]
pub enum Others<'a> {
    Kept,
    Zeros,
    Of(&'a [u8]),
}

/// Writes the low bytes of `value` wherever the mask has the `wanted` bit. An item has 1, 2, 4 or 8 bytes.
pub fn blend(mask: Bits<'_>, wanted: bool, value: u64, source: Others<'_>, out: &mut [u8]) {
    let flip = if wanted { 0 } else { u64::MAX };
    match out.len() / mask.len().max(1) {
        1 => blend_items(mask, flip, value as u8, source, out),
        2 => blend_items(mask, flip, value as u16, source, out),
        4 => blend_items(mask, flip, value as u32, source, out),
        _ => blend_items(mask, flip, value, source, out),
    }
}

fn blend_items<T: Pod + Send + Sync>(mask: Bits<'_>, flip: u64, value: T, source: Others<'_>, out: &mut [u8]) {
    let zeros = [T::zeroed(); 64];
    let out: &mut [T] = cast_slice_mut(out);
    parallel::over(size_of_val(out) / 32, out, JOB, &|start, out| {
        let range = start..start + out.len();
        let (source, step): (&[T], usize) = match source {
            Others::Kept => (&[], 0),
            Others::Zeros => (&zeros, 0),
            Others::Of(bytes) => (&cast_slice(bytes)[range.clone()], 1),
        };
        let mask = mask.slice(range);
        if out.len() < 64 {
            if !source.is_empty() {
                few_bytes(cast_slice(source), cast_slice_mut(out));
            }
            return ones((mask.window(0) ^ flip) & low_bits(out.len())).for_each(|at| out[at] = value);
        }
        vectorized!(|cpu| mask.for_chunks(
            #[inline(always)]
            |start, word, _| {
                let others = source[start * step..].first_chunk();
                if let Some(slots) = out[start..].first_chunk_mut() {
                    cpu.blend(word ^ flip, value, others, slots);
                }
            }
        ));
    });
}
