//! Combines the items around each item of a matrix, a row at a time.
//!
//! Without weights it goes down the columns and then along the row, which takes `height + width` operations.

use super::arithmetic::{Kernel, Side, multiply};
use super::number::Real;
use super::parallel;

pub struct Stencil<'a, T> {
    /// Both odd.
    pub height: usize,
    pub width: usize,
    /// The value outside the matrix.
    pub padding: T,
    pub weights: Option<&'a [T]>,
    /// An associative and commutative kernel.
    pub combine: Kernel<T>,
}

impl<T: Real> Stencil<'_, T> {
    /// Returns false if a result overflows or is not finite.
    pub fn run(&self, items: &[T], columns: usize, out: &mut [T]) -> bool {
        let (band, margin) = ((1 << 14) / columns + 1, self.width / 2);
        let nanoseconds = size_of_val(items) * (self.height + self.width) / 200;
        let buffers = || [(); 4].map(|()| vec![self.padding; columns + 2 * margin]);
        let work = |[outside, line, spare, term]: &mut [Vec<T>; 4], row: usize, out: &mut [T]| {
            let source = |tap: usize| {
                let inside = (row + tap)
                    .checked_sub(self.height / 2)
                    .and_then(|row| items.get(row * columns..(row + 1) * columns));
                inside.unwrap_or(&outside[..columns])
            };
            let Some(weights) = self.weights else {
                let mut edge = [self.padding];
                self.fold(self.height, |_| &outside[..1], &mut edge, &mut spare[..1])?;
                line[..margin].fill(edge[0]);
                line[margin + columns..].fill(edge[0]);
                self.fold(self.height, source, &mut line[margin..margin + columns], &mut spare[..columns])?;
                return self.fold(self.width, |tap| &line[tap..tap + columns], out, &mut spare[..columns]);
            };
            // The total changes buffer at each tap. Their number is odd, so it ends in `out`.
            let (mut total, mut next) = (out, &mut spare[..columns]);
            for (tap, &weight) in weights.iter().enumerate() {
                if tap % self.width == 0 {
                    line[margin..margin + columns].copy_from_slice(source(tap / self.width));
                }
                let product = if tap == 0 { &mut *total } else { &mut term[..columns] };
                multiply(Side::Each(&line[tap % self.width..][..columns]), Side::All(weight), product).then_some(())?;
                if tap > 0 {
                    (self.combine)(Side::Each(total), Side::Each(&term[..columns]), next).then_some(())?;
                    std::mem::swap(&mut total, &mut next);
                }
            }
            Some(())
        };
        let outcome = parallel::try_each(
            nanoseconds,
            out.chunks_mut(band * columns).enumerate(),
            buffers,
            |buffers, (job, out)| {
                out.chunks_mut(columns)
                    .enumerate()
                    .try_for_each(|(row, out)| work(buffers, job * band + row, out))
                    .ok_or(())
            },
        );
        outcome.is_ok()
    }

    /// Combines an odd number of runs into `out`.
    fn fold<'r>(&self, count: usize, run: impl Fn(usize) -> &'r [T], out: &mut [T], spare: &mut [T]) -> Option<()> {
        if count == 1 {
            out.copy_from_slice(run(0));
        }
        for pair in (1..count).step_by(2) {
            (self.combine)(Side::Each(if pair == 1 { run(0) } else { out }), Side::Each(run(pair)), spare)
                .then_some(())?;
            (self.combine)(Side::Each(spare), Side::Each(run(pair + 1)), out).then_some(())?;
        }
        Some(())
    }
}
