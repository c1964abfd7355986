//! The loops that run scalar code over arrays.

use super::{Context, Num, Scalar, int};
use crate::array::{Items, Kind, Store, count, joined};
use crate::kernel::halt::{Halt, Heeding};
use crate::kernel::{memory, parallel};
use crate::{Array, Settings};
use std::time::Instant;

/// How many results in a row are of one kind.
type Run = (usize, Kind);

/// Scalar code for one number type, as a function of `⍺` and `⍵`. A monadic one ignores `⍺`.
pub trait Code<N>: Fn(&Context, N, N) -> Option<N> + Sync {}
impl<N, F: Fn(&Context, N, N) -> Option<N> + Sync> Code<N> for F {}

/// One call.
#[inline]
pub fn call(left: Option<&Array>, right: &Array, exact: impl Code<i64>, any: impl Code<Num>) -> Option<Array> {
    let (left, right) = (left.unwrap_or(right).as_number()?, right.as_number()?);
    let cx = Context::new(Settings::current());
    let quick = i64::of(left).zip(i64::of(right)).and_then(|(left, right)| exact(&cx, left, right));
    quick.map(Num::Int).or_else(|| any(&cx, left, right)).map(Array::number)
}

/// Numbers that are converted at a time.
const BLOCK: usize = 256;

/// A loop over pairs, with the code inlined. It is the only part that the user's crate compiles.
type Loop<'a, N> = &'a (dyn Fn(&Context, &[N], &mut [N]) -> Option<()> + Sync);

#[inline(always)]
fn mapping<N: Scalar>(code: impl Code<N>) -> impl Fn(&Context, &[N], &mut [N]) -> Option<()> + Sync {
    move |cx, left, right| {
        for (&left, right) in left.iter().zip(right) {
            *right = code(cx, left, *right)?;
        }
        Some(())
    }
}

/// `f¨`
#[inline]
pub fn each(left: Option<&Array>, right: &Array, exact: impl Code<i64>, any: impl Code<Num>) -> Option<Array> {
    let left = left.unwrap_or(right);
    map(crate::scalar::conform(left, right).ok()?, [(left, 1), (right, 1)], &mapping(exact), &mapping(any))
}

/// `∘.f`
#[inline]
pub fn outer_product(left: &Array, right: &Array, exact: impl Code<i64>, any: impl Code<Num>) -> Option<Array> {
    map(&joined(left.shape(), right.shape()), [(left, right.len()), (right, 1)], &mapping(exact), &mapping(any))
}

/// `f/` on a vector.
#[inline]
pub fn reduce(right: &Array, exact: impl Code<i64>, any: impl Code<Num>) -> Option<Array> {
    #[inline(always)]
    fn folding<N: Scalar>(code: impl Code<N>) -> impl Fn(&Context, &[N], &mut [N]) -> Option<()> + Sync {
        move |cx, items, total| {
            total[0] = items.iter().try_rfold(total[0], |total, &item| code(cx, item, total))?;
            Some(())
        }
    }
    fold(right, &folding(exact), &folding(any))
}

fn fold(array: &Array, exact: Loop<'_, i64>, any: Loop<'_, Num>) -> Option<Array> {
    fn run<N: Scalar>(cx: &Context, items: Items<'_>, start: usize, total: Num, code: Loop<'_, N>) -> Option<Num> {
        let mut total = [N::of(total)?];
        let mut block = [total[0]; BLOCK];
        code(cx, load(items, 1, start, &mut block[..items.len() - start])?, &mut total)?;
        Some(total[0].num())
    }
    let (items, cx) = (array.items(), Context::new(Settings::current()));
    let mut end = items.len().checked_sub(1).filter(|_| array.rank() == 1 && items.kind().is_real())?;
    let mut total = items.number(end)?;
    while end > 0 {
        let (items, start) = (items.slice(0..end), end.saturating_sub(BLOCK));
        (total, end) = (run(&cx, items, start, total, exact).or_else(|| run(&cx, items, start, total, any))?, start);
    }
    Some(Array::number(total))
}

/// Fills `out` from position `start` of the endless sequence that has each item `run` times.
fn load<'o, N: Scalar>(items: Items<'_>, run: usize, start: usize, out: &'o mut [N]) -> Option<&'o mut [N]> {
    fn convert<T: Copy, N: Scalar>(items: &[T], out: &mut [N], number: impl Fn(T) -> Num) -> Option<()> {
        out.iter_mut().zip(items).try_for_each(|(slot, &item)| N::of(number(item)).map(|item| *slot = item))
    }
    let mut done = 0;
    while done < out.len() {
        let (at, rest) = ((start + done) / run % items.len(), &mut out[done..]);
        let repeats = if items.len() == 1 { usize::MAX } else { run - (start + done) % run };
        let len = if run == 1 && items.len() > 1 { items.len() - at } else { repeats }.min(rest.len());
        crate::array::typed!(Items, if run == 1 && items.len() > 1 { items.slice(at..at + len) } else { Items::Chars(&[]) },
            integers(items) => convert(items, rest, |item| Num::Int(crate::kernel::number::Real::to_i64(item)))?,
            Items::F64(items) => convert(items, rest, Num::Float)?,
            Items::Bits(bits) => rest.iter_mut().zip(bits.iter()).try_for_each(|(slot, bit)| int(bit.into()).map(|bit| *slot = bit))?,
            _ => rest[..len].fill(N::of(items.number(at)?)?),
        );
        done += len;
    }
    Some(out)
}

/// Each side has its items repeated as [`load`] says.
fn map(shape: &[usize], sides: [(&Array, usize); 2], exact: Loop<'_, i64>, any: Loop<'_, Num>) -> Option<Array> {
    let len = count(shape).ok().filter(|&len| len > 0 && sides.iter().all(|side| side.0.kind().is_real()))?;
    let (settings, [(left, left_run), (right, right_run)]) = (Settings::current(), sides);
    // Fills `words` with integers or with floats, and says which.
    let block = |cx: &Context, try_exact: bool, start: usize, words: &mut [i64]| {
        let len = words.len();
        let mut exact_block = || {
            let mut lefts = [0; BLOCK];
            exact(
                cx,
                load(left.items(), left_run, start, &mut lefts[..len])?,
                load(right.items(), right_run, start, words)?,
            )
        };
        if try_exact && exact_block().is_some() {
            return Some(Kind::I64);
        }
        let (mut lefts, mut rights) = ([Num::Int(0); BLOCK], [Num::Int(0); BLOCK]);
        let results = load(right.items(), right_run, start, &mut rights[..len])?;
        any(cx, load(left.items(), left_run, start, &mut lefts[..len])?, results)?;
        let whole = results.iter().all(|result| matches!(result, Num::Int(_)));
        for (word, result) in words.iter_mut().zip(results) {
            *word = i64::of(*result).filter(|_| whole).unwrap_or(result.float().to_bits() as i64);
        }
        Some(if whole { Kind::I64 } else { Kind::F64 })
    };
    // Nothing tells how long one call takes, so the first few are timed. That sizes the jobs too.
    let mut words = memory::dirty::<i64>(len).ok()?;
    let (cx, mut done, mut runs) = (Context::new(settings), 0, Vec::new());
    let clock = (parallel::CAN_SHARE && len > 1).then(Instant::now);
    let elapsed = || clock.map_or(0, |clock| clock.elapsed().as_nanos() as usize);
    while done < len && elapsed() < 20_000 {
        let size = (len - done).min(if len <= 64 { 1 + done } else { 8 + done }).min(BLOCK);
        let kind =
            block(&cx, runs.last().is_none_or(|&(_, kind)| kind == Kind::I64), done, &mut words[done..done + size])?;
        runs.push((size, kind));
        done += size;
    }
    if done < len {
        let (size, first) = ((done / 2).clamp(1, BLOCK), runs.len());
        let nanoseconds = elapsed().saturating_mul(len - done) / done.max(1);
        memory::reserve(&mut runs, (len - done).div_ceil(size)).ok()?;
        runs.extend(words[done..].chunks(size).map(|words| (words.len(), Kind::I64)));
        let batch = (done / size / 2).max(1);
        let jobs = words[done..].chunks_mut(size * batch).zip(runs[first..].chunks_mut(batch)).enumerate();
        let halt = Halt::default();
        let start = || (Context::new(settings), Kind::I64, halt.heed());
        let work = |(cx, latest, _): &mut (Context, Kind, Heeding),
                    (job, (words, runs)): (usize, (&mut [i64], &mut [Run]))| {
            for (at, (words, run)) in words.chunks_mut(size).zip(runs).enumerate() {
                let kind = block(cx, *latest == Kind::I64, done + (job * batch + at) * size, words);
                *latest = kind.ok_or_else(|| halt.raise())?;
                run.1 = *latest;
            }
            Ok::<(), ()>(())
        };
        parallel::try_each(nanoseconds, jobs, start, work).ok()?;
    }
    if runs.iter().all(|&(_, kind)| kind == Kind::I64) {
        return Some(Array::new(shape, Store::narrowest(words).ok()?));
    }
    let mut rest = &mut words[..];
    for (size, kind) in runs {
        let integers = rest.split_off_mut(..size).filter(|_| kind == Kind::I64).unwrap_or_default();
        integers.iter_mut().for_each(|word| *word = (*word as f64).to_bits() as i64);
    }
    Some(Array::new(shape, bytemuck::cast_vec::<i64, f64>(words)))
}
