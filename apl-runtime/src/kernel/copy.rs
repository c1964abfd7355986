//! Fills a slice from another: by runs, or item by item.

use super::cpu::vectorized;
use super::memory::{self, Allocated};
use super::parallel;
use bytemuck::Pod;

#[derive(Clone, Copy)]
pub enum Run {
    /// Items from `start` on that lie `step` apart: 0 repeats one item, and -1 goes backwards.
    Items {
        start: usize,
        step: isize,
        len: usize,
    },
    Fill(usize),
}

impl Run {
    #[inline]
    pub fn len(self) -> usize {
        let (Run::Items { len, .. } | Run::Fill(len)) = self;
        len
    }

    /// Writes as much as `out` takes, from item `skip` of the run on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write<T: Pod>(self, source: &[T], fill: T, skip: usize, out: &mut [T]) {
        let Run::Items { start, step, .. } = self else { return out.fill(fill) };
        let (start, len) = (start.wrapping_add_signed(skip as isize * step), out.len());
        match (step, out) {
            (_, []) => {}
            (_, [slot]) => *slot = source[start],
            (1, out) => out.copy_from_slice(&source[start..start + len]),
            (0, out) => out.fill(source[start]),
            (_, out) => {
                (0..).zip(out).for_each(|(at, slot)| *slot = source[start.wrapping_add_signed(at * step)]);
            }
        }
    }
}

/// Fills `out` from the start of `bytes`. Up to 64 bytes take no call.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn few_bytes(bytes: &[u8], out: &mut [u8]) {
    /// Copies of bytes would be merged into one call of `memcpy`, which those of integers are not.
    #[inline(always)]
    fn by_ends<T: Pod>(bytes: &[u8], out: &mut [u8]) {
        for at in [0, out.len() - size_of::<T>()] {
            let (from, to) = (&bytes[at..][..size_of::<T>()], &mut out[at..][..size_of::<T>()]);
            // SAFETY: both slices are as long as a `T`, which takes any bytes.
            unsafe { to.as_mut_ptr().cast::<T>().write_unaligned(from.as_ptr().cast::<T>().read_unaligned()) };
        }
    }
    let bytes = &bytes[..out.len()];
    match out.len() {
        16.. => match out.len() {
            ..=32 => by_ends::<u128>(bytes, out),
            33..=64 => by_ends::<[u128; 2]>(bytes, out),
            _ => out.copy_from_slice(bytes),
        },
        8.. => by_ends::<u64>(bytes, out),
        4.. => by_ends::<u32>(bytes, out),
        0 => {}
        len => (out[0], out[len / 2], out[len - 1]) = (bytes[0], bytes[len / 2], bytes[len - 1]),
    }
}

#[inline]
pub fn fill<T: Pod + Send + Sync>(item: T, out: &mut [T]) {
    if out.len() <= 16 {
        return out.fill(item);
    }
    let nanoseconds = size_of_val(out) / 48;
    parallel::over(nanoseconds, out, JOB_BYTES / size_of::<T>(), &|_, out| vectorized!(|_| out.fill(item)));
}

/// The bytes that a thread writes at a time.
pub const JOB_BYTES: usize = 1 << 17;

/// The runs add up to the length of `out`.
pub fn write_runs<T: Pod + Send + Sync>(source: &[T], fill: T, runs: &[Run], out: &mut [T]) {
    let write = |runs: &[Run], mut skip: usize, mut out: &mut [T]| {
        for run in runs {
            let slots = out.split_off_mut(..(run.len() - skip).min(out.len())).unwrap_or_default();
            run.write(source, fill, std::mem::take(&mut skip), slots);
            if out.is_empty() {
                break;
            }
        }
    };
    if size_of_val(out) <= 2 * JOB_BYTES {
        return write(runs, 0, out);
    }
    let (nanoseconds, mut runs, mut skip) = (size_of_val(out) / 24, runs, 0);
    let jobs = out.chunks_mut(JOB_BYTES / size_of::<T>()).map(|out| {
        let job = (runs, skip, out);
        skip += job.2.len();
        while let Some((run, rest)) = runs.split_first().filter(|(run, _)| run.len() <= skip) {
            (runs, skip) = (rest, skip - run.len());
        }
        job
    });
    parallel::each(nanoseconds, jobs, |(runs, skip, out)| write(runs, skip, out));
}

/// Fills `out` with `convert` of each position and item, in threads. `convert` must be inlined to be vectorised.
#[inline(always)]
pub fn convert<A: Copy + Sync, B: Send>(items: &[A], out: &mut [B], convert: impl Fn(usize, A) -> B + Copy + Sync) {
    const JOB: usize = 1 << 14;
    let nanoseconds = (size_of_val(items) + size_of_val(out)) / 48;
    let len = items.len().min(out.len());
    parallel::over(nanoseconds, &mut out[..len], JOB, &|start, out| {
        let items = &items[start..start + out.len()];
        vectorized!(|_| for at in 0..out.len().min(items.len()) {
            out[at] = convert(start + at, items[at]);
        });
    });
}

/// The same into a new vector.
#[inline(always)]
pub fn converted<A: Copy + Sync, B: Pod + Send>(
    items: &[A],
    op: impl Fn(usize, A) -> B + Copy + Sync,
) -> Allocated<Vec<B>> {
    let mut out = memory::dirty(items.len())?;
    convert(items, &mut out, op);
    Ok(out)
}

/// The same in place.
#[inline(always)]
pub fn update<T: Copy + Send>(items: &mut [T], op: impl Fn(T) -> T + Copy + Sync) {
    parallel::over(size_of_val(items) / 32, items, 1 << 14, &|_, items| {
        vectorized!(|_| for item in items {
            *item = op(*item);
        });
    });
}
