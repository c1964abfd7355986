//! Repeats each cell of a run a number of times.

use super::bits::{BitWriter, Bits, GLIMPSE, low_bits};
use super::copy::few_bytes;
use super::cpu::vectorized;
use super::{avx2, avx512};

/// Fills `out` with each `cell` bytes `times` over, and starts again at the end. It starts with the cell at `from.0`,
/// `from.1` bytes into its repetitions.
pub fn cells(bytes: &[u8], cell: usize, times: usize, from: (usize, usize), mut out: &mut [u8]) {
    let (period, (mut first, mut within)) = (cell * times, from);
    if cell == bytes.len() {
        return tile(bytes, within, out);
    }
    if from == (0, 0) && out.len() == bytes.len() * times {
        return whole_cells(bytes, cell, times, out);
    }
    while !out.is_empty() {
        let whole = if within == 0 { (out.len() / period).min((bytes.len() - first) / cell) } else { 0 };
        let written = if whole > 0 { whole * period } else { out.len().min(period - within) };
        let slots = out.split_off_mut(..written).unwrap_or_default();
        match whole {
            0 => tile(&bytes[first..first + cell], within % cell, slots),
            _ => whole_cells(&bytes[first..first + whole * cell], cell, times, slots),
        }
        first += whole.max(1) * cell;
        (first, within) = (if first == bytes.len() { 0 } else { first }, 0);
    }
}

/// Fills `out` with the bytes over and over, from the one at `start`.
pub fn tile(bytes: &[u8], start: usize, out: &mut [u8]) {
    /// Doubling stops here, so that what is copied stays in the first cache.
    const LONGEST_COPY: usize = 8 << 10;
    let mut done = out.len().min(256 * bytes.len().min(16));
    if avx2::tile(bytes, start, &mut out[..done]).is_none() {
        let head = out.len().min(bytes.len() - start);
        few_bytes(&bytes[start..], &mut out[..head]);
        done = out.len().min(bytes.len());
        few_bytes(bytes, &mut out[head..done]);
        // Reading what has just been written stalls, so the first few copies come from the source.
        while start == 0 && done < out.len().min(512) {
            let end = out.len().min(done + bytes.len());
            few_bytes(bytes, &mut out[done..end]);
            done = end;
        }
    }
    let mut run = done;
    while done < out.len() {
        let (source, rest) = out.split_at_mut(done);
        let more = run.min(rest.len());
        few_bytes(source, &mut rest[..more]);
        done += more;
        if run < LONGEST_COPY {
            run = done;
        }
    }
}

/// Each cell so many times, which fills `out`.
pub fn whole_cells(bytes: &[u8], cell: usize, times: usize, out: &mut [u8]) {
    match cell {
        _ if avx512::stretch(bytes, cell, times, out).is_some() => {}
        _ if avx2::stretch(bytes, cell, times, out).is_some() => {}
        1 => items::<1>(bytes, times, out),
        2 => items::<2>(bytes, times, out),
        4 => items::<4>(bytes, times, out),
        8 => items::<8>(bytes, times, out),
        _ if times > 8 => {
            out.chunks_exact_mut(cell * times).zip(bytes.chunks_exact(cell)).for_each(|(out, cell)| tile(cell, 0, out));
        }
        _ => {
            for (out, source) in out.chunks_exact_mut(cell * times).zip(bytes.chunks_exact(cell)) {
                out.chunks_exact_mut(cell).for_each(|out| few_bytes(source, out));
            }
        }
    }
}

fn items<const N: usize>(bytes: &[u8], times: usize, out: &mut [u8]) {
    let items = bytes.as_chunks::<N>().0;
    vectorized!(|_| for (at, item) in items.iter().enumerate() {
        let rest = &mut out[at * N * times..];
        let vector: [u8; 32] = std::array::from_fn(|byte| item[byte % N]);
        // What spills over is written again for the next item.
        match rest.get_mut(..(N * times).next_multiple_of(32)) {
            Some(slots) => slots.as_chunks_mut().0.fill(vector),
            None => rest[..N * times].as_chunks_mut().0.fill(*item),
        }
    });
}

/// As [`cells`], for `len` bits.
pub fn bit_cells(bits: Bits<'_>, cell: usize, times: usize, from: (usize, usize), len: usize, out: &mut BitWriter<'_>) {
    let (period, (mut first, mut within), mut left) = (cell * times, from, len);
    let period = if cell == bits.len() { usize::MAX } else { period };
    while left > 0 {
        if cell == 1 && times <= 32 && within == 0 && left >= times && bits.len() > 1 {
            let whole = (left / times).min(bits.len() - first);
            stretch_bits(bits.slice(first..first + whole), times, out);
            (first, left) = ((first + whole) % bits.len(), left - whole * times);
            continue;
        }
        let count = left.min(period - within);
        match cell {
            1 => out.repeat(bits.get(first), count),
            _ => tile_bits(bits.slice(first..first + cell), within % cell, count, out),
        }
        left -= count;
        first += cell;
        (first, within) = (if first == bits.len() { 0 } else { first }, 0);
    }
}

fn tile_bits(bits: Bits<'_>, start: usize, len: usize, out: &mut BitWriter<'_>) {
    let head = len.min(bits.len() - start);
    out.extend(bits.slice(start..start + head));
    let (mut word, mut size) = ([bits.window(0) & low_bits(bits.len())], bits.len());
    while size <= 32 {
        (word[0], size) = (word[0] | word[0] << size, 2 * size);
    }
    let run = if size <= 64 { Bits::new(&word, size) } else { bits };
    // Whole words repeat after this many.
    let (period, mut done) = (bits.len() >> bits.len().trailing_zeros().min(6), head);
    while done < len {
        if done > 64 * (period + 1) && len - done >= 128 * period {
            let rounds = (len - done) / (64 * period);
            out.repeat_words(period, rounds * period);
            done += 64 * rounds * period;
        }
        out.extend(run.slice(0..size.min(len - done)));
        done += size;
    }
}

/// Each bit so many times, which is at most 32.
fn stretch_bits(bits: Bits<'_>, times: usize, out: &mut BitWriter<'_>) {
    let step = GLIMPSE.min(64 / times);
    let starts = low_bits(step * times) / low_bits(times);
    vectorized!(|cpu| out.in_registers(
        #[inline(always)]
        |out| {
            let mut at = 0;
            while at < bits.len() {
                let stretched = cpu.deposit(bits.glimpse(at), starts).wrapping_mul(low_bits(times));
                match bits.len() - at >= step && step * times == 64 {
                    true => out.push(stretched, 64),
                    false => out.push(stretched, step.min(bits.len() - at) * times),
                }
                at += step;
            }
        }
    ));
}
