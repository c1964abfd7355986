//! Reads, writes and adds to items by position.

use super::bits::Bits;
use super::compare::mark;
use super::cpu::vectorized;
use super::number::Real;
use super::parallel;
use super::simd::prefetch;
use bytemuck::Pod;

const JOB: usize = 1 << 14;
/// The bytes that stay in the second-level cache.
const CACHED: usize = 1 << 20;
const AHEAD: usize = 48;

/// Each position is counted from `first`. The caller has checked that all are inside `items`.
pub fn gather<T: Pod + Send + Sync>(items: &[T], positions: &[i32], first: i32, out: &mut [T]) {
    let Some(last) = items.len().checked_sub(1).map(|last| last.min(i32::MAX as usize) as u32) else { return };
    let work = |out: &mut [T], positions: &[i32]| {
        if size_of::<T>() == 1 && items.len() <= 256 && out.len() >= 256 {
            return gather_bytes(bytemuck::cast_slice(items), positions, first, bytemuck::cast_slice_mut(out));
        }
        // A vector gather waits for each of its cache misses.
        if size_of_val(items) > CACHED && out.len() > AHEAD {
            let place = |position: i32| (position.wrapping_sub(first) as u32).min(last) as usize;
            for (at, (slot, &position)) in out.iter_mut().zip(positions).enumerate() {
                prefetch(items.as_ptr().wrapping_add(place(*positions.get(at + AHEAD).unwrap_or(&position))));
                *slot = items[place(position)];
            }
            return;
        }
        vectorized!(|_| for (slot, &position) in out.iter_mut().zip(positions) {
            // SAFETY: the index is at most that of the last item.
            *slot = unsafe { *items.get_unchecked((position.wrapping_sub(first) as u32).min(last) as usize) };
        });
    };
    if out.len() <= JOB {
        return work(out, positions);
    }
    parallel::each(out.len(), out.chunks_mut(JOB).zip(positions.chunks(JOB)), |(out, positions)| work(out, positions));
}

/// The same for rows of `width` items.
pub fn rows<T: Pod + Send + Sync>(items: &[T], width: usize, positions: &[i32], first: i32, out: &mut [T]) {
    let (job, start) = (JOB / width + 1, |position: i32| (position - first) as usize * width);
    parallel::each(
        4 * positions.len() + size_of_val(out) / 24,
        out.chunks_mut(job * width).zip(positions.chunks(job)),
        |(out, positions)| {
            for (at, (out, &position)) in out.chunks_exact_mut(width).zip(positions).enumerate() {
                prefetch(items.as_ptr().wrapping_add(start(*positions.get(at + AHEAD / 4).unwrap_or(&position))));
                out.copy_from_slice(&items[start(position)..][..width]);
            }
        },
    );
}

/// The same for bits, through a byte for each if there are few.
pub fn bits(bits: Bits<'_>, positions: &[i32], first: i32, out: &mut [u64]) {
    let table: Option<Vec<u8>> =
        (bits.len() <= 256 && positions.len() >= 256).then(|| bits.iter().map(u8::from).collect());
    parallel::each(positions.len() / 2, out.chunks_mut(JOB / 64).zip(positions.chunks(JOB)), |(out, positions)| {
        if let Some(table) = &table {
            let mut bytes = [0; JOB];
            gather_bytes(table, positions, first, &mut bytes[..positions.len()]);
            return mark(
                &bytes[..positions.len()],
                0,
                out,
                #[inline(always)]
                |byte| byte == 1,
            );
        }
        for (word, positions) in out.iter_mut().zip(positions.chunks(64)) {
            *word = positions
                .iter()
                .rfold(0, |word, &position| word << 1 | u64::from(bits.get((position - first) as usize)));
        }
    });
}

/// Writes each value, or the only one, at its position. The caller has checked that all are inside `items`.
pub fn scatter<T: Pod>(values: &[T], positions: &[i32], first: i32, items: &mut [T]) {
    let step = usize::from(values.len() > 1);
    positions.iter().enumerate().for_each(|(at, &position)| items[(position - first) as usize] = values[at * step]);
}

fn gather_bytes(items: &[u8], positions: &[i32], first: i32, out: &mut [u8]) {
    let mut table = [0; 256];
    table[..items.len()].copy_from_slice(items);
    vectorized!(|cpu| {
        out.iter_mut().zip(positions).for_each(|(slot, position)| *slot = position.wrapping_sub(first) as u8);
        let (whole, rest) = out.as_chunks_mut::<64>();
        for slots in whole {
            *slots = cpu.translate(&table, slots);
        }
        rest.iter_mut().for_each(|slot| *slot = table[usize::from(*slot)]);
    });
}

/// Each row of `out` is the items of a row of `items` at `columns`.
pub fn columns<T: Pod + Send + Sync>(items: &[T], width: usize, columns: &[usize], out: &mut [T]) {
    const ROWS: usize = 256;
    let jobs = out.chunks_mut(64 * ROWS * columns.len()).zip(items.chunks(64 * ROWS * width));
    parallel::each(items.len() / 2, jobs, |(out, items)| {
        for (out, items) in out.chunks_mut(ROWS * columns.len()).zip(items.chunks(ROWS * width)) {
            for (to, &from) in columns.iter().enumerate() {
                out.chunks_exact_mut(columns.len())
                    .zip(items.chunks_exact(width))
                    .for_each(|(out, row)| out[to] = row[from]);
            }
        }
    });
}

/// Each row of `out` is a row of `left`, then one of `right`.
pub fn interleave<T: Pod>(left: &[T], right: &[T], rows: usize, out: &mut [T]) {
    let widths = [left.len() / rows, right.len() / rows];
    for ((out, left), right) in
        out.chunks_exact_mut(widths[0] + widths[1]).zip(left.chunks_exact(widths[0])).zip(right.chunks_exact(widths[1]))
    {
        let (first, second) = out.split_at_mut(widths[0]);
        for (slots, items) in [(first, left), (second, right)] {
            if let ([slot], [item]) = (&mut *slots, items) { *slot = *item } else { slots.copy_from_slice(items) }
        }
    }
}

/// Adds each value, or the only one, to the total at its place. Returns false if a total overflows.
pub fn add_at<T: Real>(places: &[usize], values: &[T], totals: &mut [T]) -> bool {
    let mut faults = T::Witness::default();
    for (&place, &value) in places.iter().zip(values.iter().cycle()) {
        let (total, witness) = totals[place].add(value);
        (totals[place], faults) = (total, faults | witness);
    }
    faults >= T::Witness::default()
}
