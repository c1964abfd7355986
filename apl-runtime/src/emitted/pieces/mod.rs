//! Shares `¨`, `∘.` and `⍤` among threads, if the operand has no effect and the work takes long enough.
//!
//! Each thread runs the operator's own code on pieces of the arguments. If a piece fails, all stop, and the caller
//! starts again alone. So results, errors and traces are those of one thread.

mod cut;
mod pace;

pub use cut::Walk;
pub use pace::{Pace, share_eagerly};

use crate::kernel::halt::Halt;
use crate::kernel::heap::Account;
use crate::kernel::parallel::{self, Alone};
use crate::{Array, Result, Settings};
use cut::Cut;
use pace::{count_quick_call, is_worth_sharing};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The operator with its operand. A monadic one ignores its first argument.
type Whole<'a> = &'a (dyn Fn(&Array, &Array) -> Result<Array> + Sync);

/// How long the first pieces at a new place run, to find its pace.
const TRIAL: Duration = Duration::from_micros(30);
/// The least nanoseconds of work in a shared piece.
const LEAST_PIECE: usize = 15_000;
/// With fewer major cells than this, and than threads, the operand's own kernels may make better use of the threads.
const ENOUGH_CELLS: usize = 8;

/// What `whole` gives for the arguments.
#[inline(never)]
pub fn run(pace: &Pace, walk: Walk<'_>, whole: Whole<'_>, left: Option<&Array>, right: &Array) -> Result<Array> {
    let items = walk.items(left, right);
    let at_once = || whole(left.unwrap_or(right), right);
    if !parallel::CAN_SHARE || items < 2 || Alone::holds() {
        return at_once();
    }
    let is_quick = pace.estimate(items).is_some_and(|nanoseconds| !is_worth_sharing(nanoseconds));
    if is_quick {
        let is_timed = count_quick_call();
        if !is_timed {
            return at_once();
        }
    }
    Task { pace, whole, items, left, right }.run(if is_quick || pace.is_indivisible() { None } else { Some(walk) })
}

struct Task<'a> {
    pace: &'a Pace,
    whole: Whole<'a>,
    items: usize,
    left: Option<&'a Array>,
    right: &'a Array,
}

/// The results for the start of the axis.
#[derive(Default)]
struct Progress {
    parts: Vec<Array>,
    done: usize,
    /// That of all threads together.
    time: Duration,
}

fn threads_for(nanoseconds: usize, cells: usize) -> usize {
    let offered = if is_worth_sharing(nanoseconds) { parallel::threads_for(nanoseconds) } else { 1 };
    if cells >= offered.min(ENOUGH_CELLS) { offered.min(cells) } else { 1 }
}

/// An error in a piece that ran in its turn is that of the whole. A missing result is not, as a later item may yet fail.
fn unless_resultless(outcome: Result<()>) -> Result<Option<()>> {
    match outcome {
        Err(error) if error.is_missing_result() => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl Task<'_> {
    #[inline(never)]
    fn run(&self, walk: Option<Walk<'_>>) -> Result<Array> {
        match walk.and_then(|walk| Cut::of(walk, self.left, self.right)) {
            Some(cut) => self.in_pieces(&cut),
            None => self.timed(),
        }
    }

    fn timed(&self) -> Result<Array> {
        let start = Instant::now();
        let result = (self.whole)(self.left.unwrap_or(self.right), self.right);
        self.pace.note(start.elapsed(), self.items);
        result
    }

    /// Operators inside must not share either, or each level of a recursion would fail and start again in turn.
    #[cold]
    fn alone(&self) -> Result<Array> {
        let _alone = Alone::start();
        self.timed()
    }

    fn in_pieces(&self, cut: &Cut<'_>) -> Result<Array> {
        let mut progress = Progress::default();
        let known = self.pace.estimate(self.items);
        if known.is_none() {
            let Some(()) = unless_resultless(self.trial(cut, &mut progress))? else { return self.alone() };
        }
        let rest = cut.len - progress.done;
        let nanoseconds =
            known.unwrap_or_else(|| (progress.time.as_nanos() as usize / progress.done).saturating_mul(rest));
        let threads = threads_for(nanoseconds, rest);
        if threads == 1 && progress.done == 0 {
            return self.timed();
        }
        let finished = if threads > 1 {
            let least = rest / (nanoseconds / LEAST_PIECE).max(1);
            self.shared(cut, progress, threads, least.max(1))
        } else {
            unless_resultless(self.advance(cut, &mut progress, rest))?.map(|()| progress)
        };
        let Some(Progress { parts, time, .. }) = finished else { return self.alone() };
        self.pace.note(time, self.items);
        if let Some(all) = cut.join(parts) {
            return Ok(all);
        }
        self.pace.note_indivisible();
        self.alone()
    }

    /// Runs ever larger pieces, until they tell how long the rest will take.
    fn trial(&self, cut: &Cut<'_>, progress: &mut Progress) -> Result<()> {
        while progress.done < cut.len && progress.time < TRIAL {
            let size = (3 * progress.done).max(cut.len / 256).clamp(1, cut.len - progress.done);
            self.advance(cut, progress, size)?;
        }
        Ok(())
    }

    fn advance(&self, cut: &Cut<'_>, progress: &mut Progress, size: usize) -> Result<()> {
        if size == 0 {
            return Ok(());
        }
        let start = Instant::now();
        progress.parts.push(cut.run(self.whole, progress.done..progress.done + size)?);
        progress.done += size;
        progress.time += start.elapsed();
        Ok(())
    }

    /// Runs the rest in pieces of at least `least` major cells. `None` if one has failed.
    fn shared(&self, cut: &Cut<'_>, progress: Progress, threads: usize, least: usize) -> Option<Progress> {
        let (halt, account, settings) = (Halt::default(), Account::split(threads), Settings::current());
        let progress = Mutex::new(progress);
        let lock = || progress.lock().unwrap_or_else(PoisonError::into_inner);
        // Pieces shrink towards the end, so that the threads finish together.
        let claim = || -> Option<(usize, Range<usize>)> {
            let mut progress = lock();
            let rest = Some(cut.len - progress.done).filter(|&rest| rest > 0 && !halt.is_raised())?;
            let size = (rest / (2 * threads)).min(cut.len / (6 * threads)).max(least).min(rest);
            progress.parts.push(Array::int(0));
            progress.done += size;
            Some((progress.parts.len() - 1, progress.done - size..progress.done))
        };
        parallel::together(threads, &|| {
            let _guards = (halt.heed(), account.deputy(), settings.install());
            let start = Instant::now();
            while let Some((slot, range)) = claim() {
                match cut.run(self.whole, range) {
                    Ok(part) => lock().parts[slot] = part,
                    Err(_) => halt.raise(),
                }
            }
            lock().time += start.elapsed();
        });
        let progress = progress.into_inner().unwrap_or_else(PoisonError::into_inner);
        (!halt.is_raised()).then_some(progress)
    }
}
