//! Moving sums of floats. Each sum is made afresh, so no rounding error carries from one to the next.

use super::cpu::vectorized;
use super::reduce::all_finite;
use super::simd::read_ahead;

/// Sums that are made side by side.
const LANES: usize = 32;

/// The widest window that [`window_sums`] is best for.
pub const WIDEST_DIRECT_WINDOW: usize = 200;

/// The sum of each `width` neighbours, as a few sums of about `√width`. `spare` is as long as `items`.
/// Returns false if a sum is not finite.
pub fn window_sums(items: &[f64], width: usize, spare: &mut [f64], out: &mut [f64]) -> bool {
    let run = if width < 8 { width + 1 } else { width.isqrt() };
    let (runs, last) = (width / run, (items.len() + 1).saturating_sub(run));
    if runs > 0 {
        shifted_sums([(items, 1, run), (items, 0, 0)], &mut spare[..last]);
    }
    shifted_sums([(spare, run, runs), (&items[runs * run..], 1, width % run)], out);
    all_finite(out)
}

/// The same for any number of items, in threads.
pub fn all_window_sums(items: &[f64], width: usize, out: &mut [f64]) -> bool {
    const BLOCK: usize = 1024;
    super::parallel::all(out.len() / 2, out.chunks_mut(16 * BLOCK).enumerate(), |(job, out)| {
        let mut spare = [std::mem::MaybeUninit::uninit(); BLOCK + WIDEST_DIRECT_WINDOW];
        (16 * BLOCK * job..).step_by(BLOCK).zip(out.chunks_mut(BLOCK)).all(|(start, out)| {
            let items = &items[start..start + out.len() + width - 1];
            window_sums(items, width, super::memory::freeze(&mut spare[..items.len()]), out)
        })
    })
}

/// Each source gives a number of terms, which lie a step apart.
fn shifted_sums(sources: [(&[f64], usize, usize); 2], out: &mut [f64]) {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sums<const N: usize>(sources: &[(&[f64], usize, usize); 2], start: usize) -> [f64; N] {
        let mut totals = [0.0; N];
        for &(items, step, terms) in sources {
            for term in 0..terms {
                let items = &items[start + term * step..][..N];
                for lane in 0..N {
                    totals[lane] += items[lane];
                }
            }
        }
        totals
    }
    vectorized!(|_| {
        let (whole, rest) = out.as_chunks_mut::<LANES>();
        for (at, slots) in whole.iter_mut().enumerate() {
            if let Some(chunk) = sources[0].0.get(at * LANES..).and_then(<[f64]>::first_chunk::<LANES>) {
                read_ahead(chunk);
            }
            *slots = sums(&sources, at * LANES);
        }
        for (at, slot) in (whole.len() * LANES..).zip(rest) {
            [*slot] = sums(&sources, at);
        }
    })
}
