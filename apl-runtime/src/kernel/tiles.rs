//! Products of matrices of floats, in tiles of the result that stay in registers.
//!
//! Each result takes its terms in order, so it depends on neither the tiles nor the threads.

use super::cpu::{self, Level, vectorized};
use super::memory::{self, Aligned, Allocated};
use super::parallel;

/// A tile has this many rows.
const ROWS: usize = 6;
/// Its columns: four vectors of AVX-512, or two of AVX2.
const WIDE: usize = 32;
const NARROW: usize = 8;
/// The terms that are taken at a time, so that a tile's rows of the left factor stay in the first cache.
const DEPTH: usize = 256;
/// The columns that are taken at a time, so that their part of the right factor stays in the second.
const SPAN: usize = 128;
/// Rows that a thread takes at a time.
const BAND: usize = 8 * ROWS;

/// Some terms of one tile. `panel` has a line of `width` items for each item of a row.
pub struct Tile<'a> {
    rows: [&'a [f64]; ROWS],
    panel: &'a [f64],
    width: usize,
    totals: &'a mut [[f64; WIDE]; ROWS],
}

/// A kind of product: what each total starts from, and the loop that takes terms into a tile.
#[derive(Clone, Copy)]
pub struct Product {
    pub identity: f64,
    pub absorb: fn(Tile<'_>),
}

pub const SUM_OF_PRODUCTS: Product = Product { identity: 0.0, absorb: add_products };

fn add_products(tile: Tile<'_>) {
    vectorized!(|cpu| tile.absorb_at(
        cpu.level(),
        #[inline(always)]
        |total, a, b| {
            let has_fused = cpu.level() >= Level::Avx2 || cfg!(target_arch = "aarch64");
            if has_fused { a.mul_add(b, total) } else { total + a * b }
        }
    ));
}

impl Tile<'_> {
    /// `step` takes a pair of items into a total. It must be inlined to be vectorised.
    #[inline(always)]
    pub fn absorb(self, step: impl Fn(f64, f64, f64) -> f64 + Copy) {
        vectorized!(|cpu| self.absorb_at(cpu.level(), step));
    }

    #[inline(always)]
    fn absorb_at(self, level: Level, step: impl Fn(f64, f64, f64) -> f64 + Copy) {
        match self.width {
            // Tests may lower the level meanwhile, and then a wide tile goes in narrow strips.
            WIDE if level == Level::Avx512 => strip::<WIDE>(self.rows, self.panel, (0, WIDE), self.totals, step),
            width => {
                for left in (0..width).step_by(NARROW) {
                    strip::<NARROW>(self.rows, self.panel, (left, width), self.totals, step);
                }
            }
        }
    }
}

/// `N` of the `width` columns, from the one numbered `left`.
#[inline(always)]
fn strip<const N: usize>(
    rows: [&[f64]; ROWS],
    panel: &[f64],
    (left, width): (usize, usize),
    totals: &mut [[f64; WIDE]; ROWS],
    step: impl Fn(f64, f64, f64) -> f64 + Copy,
) {
    #[inline(always)]
    fn take<const N: usize>(totals: &mut [f64; N], item: f64, line: &[f64; N], step: impl Fn(f64, f64, f64) -> f64) {
        for column in 0..N {
            totals[column] = step(totals[column], item, line[column]);
        }
    }
    let depth = rows[0].len();
    assert!(rows.iter().all(|row| row.len() == depth) && left + N <= width && depth * width <= panel.len());
    let mut held = [[0.0; N]; ROWS];
    for row in 0..ROWS {
        held[row].copy_from_slice(&totals[row][left..left + N]);
    }
    let [mut a, mut b, mut c, mut d, mut e, mut f] = held;
    for at in 0..depth {
        // SAFETY: by the assertion, each row has `depth` items, and the panel as many lines that hold the strip.
        unsafe {
            let line = &*panel.as_ptr().add(at * width + left).cast::<[f64; N]>();
            take(&mut a, *rows[0].get_unchecked(at), line, step);
            take(&mut b, *rows[1].get_unchecked(at), line, step);
            take(&mut c, *rows[2].get_unchecked(at), line, step);
            take(&mut d, *rows[3].get_unchecked(at), line, step);
            take(&mut e, *rows[4].get_unchecked(at), line, step);
            take(&mut f, *rows[5].get_unchecked(at), line, step);
        }
    }
    for (totals, done) in totals.iter_mut().zip(std::hint::black_box(&[a, b, c, d, e, f])) {
        totals[left..left + N].copy_from_slice(done);
    }
}

impl Product {
    /// `out` becomes `left` times `right`. All are row-major, and `inner` is the length that the factors share.
    pub fn write(self, left: &[f64], right: &[f64], inner: usize, out: &mut [f64]) -> Allocated<()> {
        let columns = right.len() / inner;
        let width = if cpu::level() == Level::Avx512 && columns > WIDE / 2 { WIDE } else { NARROW };
        let mut owner = Vec::new();
        let words = memory::aligned(&mut owner, columns.next_multiple_of(width) * inner)?;
        let panels: &mut [f64] = bytemuck::cast_slice_mut(words);
        parallel::each(right.len() / 2, panels.chunks_mut(width * inner).enumerate(), |(at, panel)| {
            for (line, row) in panel.chunks_exact_mut(width).zip(right.chunks_exact(columns)) {
                let part = &row[at * width..columns.min((at + 1) * width)];
                copy_line(part, line);
                line[part.len()..].fill(0.0);
            }
        });
        let band = BAND * (1usize << 12).div_ceil(right.len());
        let jobs = out.chunks_mut(band * columns).zip(left.chunks(band * inner));
        let nanoseconds = (left.len() / 32 + 1).saturating_mul(columns.max(32));
        parallel::each(nanoseconds, jobs, |(out, left)| self.write_band(left, panels, width, inner, out));
        Ok(())
    }

    fn write_band(self, left: &[f64], panels: &[f64], width: usize, inner: usize, out: &mut [f64]) {
        let columns = out.len() / (left.len() / inner);
        let mut totals = Aligned([[0.0; WIDE]; ROWS]);
        for top in (0..inner).step_by(DEPTH) {
            let depth = DEPTH.min(inner - top);
            for span in (0..columns).step_by(SPAN) {
                for (out, left) in out.chunks_mut(ROWS * columns).zip(left.chunks(ROWS * inner)) {
                    // A last, short tile does its last row again.
                    let rows = std::array::from_fn(|row| &left[(row * inner).min(left.len() - inner) + top..][..depth]);
                    for first in (span..columns.min(span + SPAN)).step_by(width) {
                        let used = width.min(columns - first);
                        for (row, totals) in totals.0.iter_mut().enumerate() {
                            match out.get(row * columns + first..).filter(|rest| top > 0 && !rest.is_empty()) {
                                Some(so_far) => copy_line(&so_far[..used], totals),
                                None => *totals = [self.identity; WIDE],
                            }
                        }
                        let panel = &panels[first * inner + top * width..][..depth * width];
                        (self.absorb)(Tile { rows, panel, width, totals: &mut totals.0 });
                        for (row, totals) in out.chunks_mut(columns).zip(&totals.0) {
                            copy_line(&totals[..used], &mut row[first..]);
                        }
                    }
                }
            }
        }
    }
}

/// A sum of products for factors that are too small for tiles. `None` if a result is not finite.
pub fn small_product(left: &[f64], right: &[f64], inner: usize, columns: usize, out: &mut [f64]) -> Option<()> {
    assert!(inner * columns == right.len());
    let (mut rows, mut slots, mut all) = (left, out.iter_mut(), 0.0);
    while let Some(row) = rows.split_off(..inner).filter(|_| inner > 0) {
        for (column, slot) in (0..columns).zip(&mut slots) {
            // SAFETY: by the assertion, `right` has this many rows and columns.
            let other = |at: usize| unsafe { right.get_unchecked(at * columns + column) };
            *slot = row.iter().enumerate().fold(0.0, |sum, (at, item)| sum + item * other(at));
            all += *slot;
        }
    }
    all.is_finite().then_some(())
}

#[inline(always)]
fn copy_line(items: &[f64], out: &mut [f64]) {
    super::copy::few_bytes(bytemuck::cast_slice(items), bytemuck::cast_slice_mut(&mut out[..items.len()]));
}
