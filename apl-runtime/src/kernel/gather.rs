//! Reads items by position.

use super::cpu::vectorized;
use super::parallel;
use bytemuck::Pod;

const JOB: usize = 1 << 14;

/// Each position is counted from `first`. The caller has checked that all are inside `items`.
pub fn gather<T: Pod + Send + Sync>(items: &[T], positions: &[i32], first: i32, out: &mut [T]) {
    let Some(last) = items.len().checked_sub(1).map(|last| last.min(i32::MAX as usize) as u32) else { return };
    let work = |out: &mut [T], positions: &[i32]| {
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
