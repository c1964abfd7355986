//! Item-by-item loops that take a vector or two at a time. The last chunk overlaps the one before it, and fewer items are
//! padded, so a kernel has one loop and no remainder.

use super::copy::few_bytes;
use super::cpu::vectorized;
use super::number::Real;
use super::simd::read_ahead;

/// The most bytes in a chunk.
const CHUNK: usize = 128;

/// Narrow items have short chunks, as more arrays of them would otherwise be padded.
const fn lanes<T>() -> usize {
    if size_of::<T>() == 8 { 16 } else { 64 / size_of::<T>() }
}

/// Writes `op` of each pair, and says whether every result is right. Unless `BOTH`, it reads only the left side.
/// `op` must be inlined to be vectorised.
#[inline(always)]
pub fn zip<T: Real, const BOTH: bool>(
    left: &[T],
    right: &[T],
    out: &mut [T],
    op: impl Fn(T, T) -> (T, T::Witness) + Copy,
) -> bool {
    let kernel = move |left: &[T], right: &[T], out: &mut [T]| {
        vectorized!(|_| if const { lanes::<T>() == 64 } {
            in_chunks::<T, 64, BOTH>(left, right, out, op)
        } else if const { lanes::<T>() == 32 } {
            in_chunks::<T, 32, BOTH>(left, right, out, op)
        } else {
            in_chunks::<T, 16, BOTH>(left, right, out, op)
        })
    };
    if out.len() >= lanes::<T>() { kernel(left, right, out) } else { padded(left, right, out, &kernel) }
}

type Kernel<'a, T> = &'a dyn Fn(&[T], &[T], &mut [T]) -> bool;

#[inline(never)]
fn padded<T: Real>(left: &[T], right: &[T], out: &mut [T], kernel: Kernel<'_, T>) -> bool {
    let mut chunks = [[0u64; CHUNK / 8]; 3];
    let [a, b, results] = chunks.each_mut().map(|chunk| &mut chunk[..lanes::<T>() * size_of::<T>() / 8]);
    if out.is_empty() {
        return true;
    }
    let is_sound = kernel(pad(&left[..out.len()], a), pad(&right[..out.len()], b), bytemuck::cast_slice_mut(results));
    few_bytes(bytemuck::cast_slice(results), bytemuck::cast_slice_mut(out));
    is_sound
}

/// Some items, and then copies of the first.
#[inline(always)]
pub fn pad<'a, T: Real>(items: &[T], words: &'a mut [u64]) -> &'a [T] {
    let all: &mut [T] = bytemuck::cast_slice_mut(words);
    all.fill(items[0]);
    few_bytes(bytemuck::cast_slice(items), bytemuck::cast_slice_mut(&mut all[..items.len()]));
    all
}

#[inline(always)]
fn in_chunks<T: Real, const N: usize, const BOTH: bool>(
    left: &[T],
    right: &[T],
    out: &mut [T],
    op: impl Fn(T, T) -> (T, T::Witness),
) -> bool {
    assert!(N <= out.len() && out.len() <= left.len() && (!BOTH || out.len() <= right.len()));
    let (last, mut faults) = (out.len() - N, [T::Witness::default(); N]);
    // What overflows at all mostly does so at once, so the first chunk is checked by itself.
    let (mut at, mut end) = (0, 0);
    loop {
        while at <= end {
            // SAFETY: by the assertion, each slice that is read has `N` items from `last` on, which `end` never passes.
            let chunk = |items: &[T]| unsafe { &*items.as_ptr().add(at).cast::<[T; N]>() };
            let (a, b) = (chunk(left), chunk(if BOTH { right } else { left }));
            // Wide items are the ones that wait for memory.
            if size_of::<T>() == 8 {
                read_ahead(a);
                if BOTH {
                    read_ahead(b);
                }
            }
            let (mut results, others) = (*a, *b);
            for lane in 0..N {
                let (result, witness) = op(results[lane], others[lane]);
                (results[lane], faults[lane]) = (result, faults[lane] | witness);
            }
            // SAFETY: as above.
            unsafe { out.as_mut_ptr().add(at).cast::<[T; N]>().write(results) };
            at += N;
        }
        if end == last && at < out.len() {
            at = last;
            continue;
        }
        // Opaque, or the compiler shapes the loop above after the narrow steps below.
        let faults = std::hint::black_box(faults);
        let words = bytemuck::cast_slice::<T::Witness, u8>(&faults).as_chunks::<8>().0;
        let tops = (u64::MAX / (u64::MAX >> (64 - 8 * size_of::<T>()))) << (8 * size_of::<T>() - 1);
        let is_sound = words.iter().fold(0, |all, &word| all | u64::from_le_bytes(word)) & tops == 0;
        if !is_sound || end == last {
            return is_sound;
        }
        end = last;
    }
}
