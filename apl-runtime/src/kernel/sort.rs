//! Sorting and grading of integer keys.
//!
//! - Short or already ordered input: the standard library.
//! - Many keys in a range not much wider: a count of each, written out in order.
//! - Keys of 32 or 64 bits on AVX-512: a vector quicksort.
//! - Otherwise a radix sort from the top digit, which fits each digit to the range of its bucket.
//! - A grade of a permutation is its inverse, and one over a small range is a counting pass.
//!   One of middling length goes a digit at a time from the lowest. Any other sorts keys with positions in their low bits.

use super::cast::range;
use super::cpu::{self, Level, vectorized};
use super::memory::{self, Allocated};
use super::number::Real;
use super::reduce::sum_integers;
use super::{avx512, copy, parallel};
use std::ops::Range;

/// Up to this length, comparisons win.
const SHORT: usize = 128;
/// Buckets up to this length are left to the last rounds of exchanges.
const NEARLY_SORTED: usize = 8;
/// From this length, the first pass cuts the keys into pieces that fit the cache.
const LONG: usize = 1 << 16;

/// Maps keys to buckets in order.
#[derive(Clone, Copy)]
struct Digit {
    least: i64,
    shift: u32,
    buckets: usize,
}

impl Digit {
    fn new((least, greatest): (i64, i64), most_bits: u32) -> Self {
        let span = greatest.abs_diff(least);
        let shift = (u64::BITS - span.leading_zeros()).saturating_sub(most_bits);
        Digit { least, shift, buckets: (span >> shift) as usize + 1 }
    }

    #[inline(always)]
    fn of<T: Real>(self, key: T) -> usize {
        (key.to_i64().wrapping_sub(self.least) as u64 >> self.shift) as usize
    }

    /// Fills `starts` with each bucket's first position, and returns the length of the longest.
    fn locate<T: Real>(self, keys: &[T], starts: &mut Vec<u32>) -> usize {
        starts.clear();
        starts.resize(self.buckets, 0);
        let counts = &mut starts[..];
        keys.iter().for_each(|&key| counts[self.of(key)] += 1);
        let (mut total, mut longest) = (0, 0);
        for start in starts {
            longest = longest.max(*start);
            total += std::mem::replace(start, total);
        }
        longest as usize
    }

    /// Writes `value` of each key and its position to the key's bucket. `cursors` go from starts to ends.
    #[inline(always)]
    fn scatter<T: Real, V>(self, keys: &[T], cursors: &mut [u32], out: &mut [V], value: impl Fn(usize, T) -> V) {
        for (at, &key) in keys.iter().enumerate() {
            let cursor = &mut cursors[self.of(key)];
            out[*cursor as usize] = value(at, key);
            *cursor += 1;
        }
    }
}

/// A sorted copy. There are fewer than 2³² keys.
pub fn sorted<T: Real + Ord>(keys: &[T]) -> Allocated<Vec<T>> {
    let (mut out, (least, greatest)) = (memory::dirty(keys.len())?, range(keys));
    let counted = match greatest.abs_diff(least) {
        span if keys.len() <= SHORT || span >= (2 * keys.len() as u64).min(1 << 25) => false,
        span if span < keys.len() as u64 / 16 => count_out::<T, i64>(keys, least, span as usize + 1, &mut out)?,
        span => count_out::<T, i8>(keys, least, span as usize + 1, &mut out)?,
    };
    if !counted {
        copy::convert(keys, &mut out, |_, key| key);
        sort(&mut out)?;
    }
    Ok(out)
}

/// Narrow counts keep a wide range in the cache. Returns false if one overflowed.
fn count_out<T: Real, Count: Real + Ord>(keys: &[T], least: i64, span: usize, mut out: &mut [T]) -> Allocated<bool> {
    const JOB: usize = 1 << 15;
    let (nanoseconds, one) = (keys.len(), Count::from_i64(1));
    let part = keys.len().div_ceil(parallel::threads_for(nanoseconds).min(4));
    let mut tables = memory::dirty::<Count>(span * keys.len().div_ceil(part))?;
    parallel::each(nanoseconds, keys.chunks(part).zip(tables.chunks_mut(span)), move |(keys, counts)| {
        counts.fill(Count::default());
        let mut count = |key: &T| {
            let count = &mut counts[key.to_i64().wrapping_sub(least) as usize];
            *count = count.add(one).0;
        };
        let (whole, rest) = keys.as_chunks::<8>();
        whole.iter().for_each(|eight| eight.iter().for_each(&mut count));
        rest.iter().for_each(count);
    });
    let (counts, others) = tables.split_at_mut(span);
    for other in others.chunks(span) {
        counts.iter_mut().zip(other).for_each(|(count, &more)| *count = count.add(more).0);
    }
    // A count that wrapped is too small.
    let sizes: Vec<i128> = counts.chunks(JOB).map(sum_integers).collect();
    if sizes.iter().sum::<i128>() != keys.len() as i128 {
        return Ok(false);
    }
    let jobs = counts
        .chunks(JOB)
        .zip(sizes)
        .map(|(counts, size)| (counts, out.split_off_mut(..size as usize).unwrap_or_default()));
    parallel::each(span + keys.len() / 2, jobs.enumerate(), |(job, (counts, out))| {
        let mut written = 0;
        vectorized!(|_| for (at, count) in counts.iter().enumerate() {
            let (key, count) = (T::from_i64(least + (job * JOB + at) as i64), count.to_i64() as usize);
            // Writing a whole vector whatever the count takes no branch that depends on it.
            let run = (32 / size_of::<T>()).max(8);
            match out.get_mut(written..written + run) {
                Some(slots) if count <= run => slots.fill(key),
                _ => out[written..written + count].fill(key),
            }
            written += count;
        });
    });
    Ok(true)
}

/// Sorts ascending. There are fewer than 2³² keys.
pub fn sort<T: Real + Ord>(keys: &mut [T]) -> Allocated<()> {
    if keys.len() <= SHORT {
        sort_in_place(keys);
        return Ok(());
    }
    if keys.is_sorted() || quicksort(keys).is_some() {
        return Ok(());
    }
    let mut spare = memory::dirty(keys.len())?;
    if keys.len() < LONG {
        spare.copy_from_slice(keys);
        sort_into(&mut spare, keys, &mut Vec::new());
        return Ok(());
    }
    let (digit, nanoseconds) = (Digit::new(range(keys), 11), keys.len() * 2);
    let part = keys.len().div_ceil(parallel::threads_for(nanoseconds));
    let mut ends = vec![Vec::new(); keys.len().div_ceil(part)];
    parallel::each(nanoseconds, keys.chunks(part).zip(spare.chunks_mut(part)).zip(&mut ends), |((keys, out), ends)| {
        digit.locate(keys, ends);
        digit.scatter(keys, ends, out, |_, key| key);
    });
    let pieces = |bucket: usize| {
        let start = move |ends: &[u32]| bucket.checked_sub(1).map_or(0, |before| ends[before] as usize);
        spare.chunks(part).zip(&ends).map(move |(keys, ends)| &keys[start(ends)..ends[bucket] as usize])
    };
    let mut rest = keys;
    let buckets = (0..digit.buckets).map(|bucket| (bucket, rest.split_off_mut(..pieces(bucket).map(<[T]>::len).sum())));
    parallel::try_each(nanoseconds, buckets, <(Vec<T>, Vec<u32>)>::default, |(gathered, cursors), (bucket, out)| {
        let out = out.unwrap_or_default();
        gathered.clear();
        memory::reserve(gathered, out.len())?;
        pieces(bucket).for_each(|piece| gathered.extend_from_slice(piece));
        sort_into(gathered, out, cursors);
        Ok(())
    })
}

/// Allocates nothing.
#[inline]
pub fn sort_in_place<T: Real + Ord>(keys: &mut [T]) {
    if keys.len() > 6 {
        return avx512::sort(keys).unwrap_or_else(|| keys.sort_unstable());
    }
    for end in (1..keys.len()).rev() {
        for at in 0..end {
            (keys[at], keys[at + 1]) = (keys[at].min(keys[at + 1]), keys[at].max(keys[at + 1]));
        }
    }
}

/// Splits the keys in rounds until each thread has several parts to sort. `None` leaves them as they were.
fn quicksort<T: Real + Ord>(keys: &mut [T]) -> Option<()> {
    let nanoseconds = size_of_val(keys) / 4;
    let (threads, len) = (parallel::threads_for(nanoseconds), keys.len());
    if threads == 1 {
        return avx512::sort(keys);
    }
    fn around<T>(keys: &mut [T], settled: Range<usize>) -> [&mut [T]; 2] {
        let (front, back) = keys.split_at_mut(settled.start);
        [front, &mut back[settled.len()..]]
    }
    let settled = avx512::split(keys)?;
    let mut parts = Vec::from(around(keys, settled));
    for _ in 0..threads.ilog2() + 2 {
        let mut halves: Vec<[&mut [T]; 2]> = parts.into_iter().map(|part| [part, &mut []]).collect();
        let long = halves.iter_mut().filter(|[part, _]| part.len() > (len / 16 / threads).max(1024));
        parallel::each(nanoseconds / 16, long, |pair| {
            if let Some(at) = avx512::split(pair[0]) {
                *pair = around(std::mem::take(&mut pair[0]), at);
            }
        });
        parts = halves.into_iter().flatten().collect();
    }
    parallel::each(nanoseconds, parts.into_iter(), sort_in_place);
    Some(())
}

/// Sorts `keys` into `out`, and uses them up as scratch space.
fn sort_into<T: Real + Ord>(keys: &mut [T], out: &mut [T], ends: &mut Vec<u32>) {
    if keys.len() <= SHORT {
        out.copy_from_slice(keys);
        return out.sort_unstable();
    }
    let digit = Digit::new(range(keys), (keys.len().ilog2() + 2).min(14));
    let longest = digit.locate(keys, ends);
    digit.scatter(keys, ends, out, |_, key| key);
    if digit.shift == 0 {
        return;
    }
    if longest > NEARLY_SORTED {
        let (mut start, mut inner) = (0, Vec::new());
        for end in ends.iter().map(|&end| end as usize) {
            if end - start > NEARLY_SORTED {
                keys[start..end].copy_from_slice(&out[start..end]);
                sort_into(&mut keys[start..end], &mut out[start..end], &mut inner);
            }
            start = end;
        }
    }
    settle(out, longest.min(NEARLY_SORTED));
}

/// Sorts keys that are out of order only within runs of `longest`: that many rounds of exchanging neighbours,
/// which vectorise and never branch.
fn settle<T: Real + Ord>(keys: &mut [T], longest: usize) {
    vectorized!(|_| for round in 0..longest {
        for [a, b] in keys[round % 2..].as_chunks_mut().0 {
            (*a, *b) = ((*a).min(*b), (*a).max(*b));
        }
    });
}

/// The positions, counted from `first`, that sort `keys` ascending. Equal keys keep their order.
pub fn grade<T: Real + Ord>(keys: &[T], first: i32) -> Allocated<Vec<i32>> {
    let mut order = memory::dirty::<i32>(keys.len())?;
    if keys.is_empty() {
        return Ok(order);
    }
    let bounds = range(keys);
    if bounds.1.abs_diff(bounds.0) == keys.len() as u64 - 1 && invert(keys, bounds.0, first, &mut order) {
        return Ok(order);
    }
    let (exact, position_bits) =
        (Digit::new(bounds, (keys.len().ilog2() + 2).min(12)), keys.len().next_power_of_two().ilog2());
    let narrow = Digit::new(bounds, 31 - position_bits).shift == 0 && cpu::level() == Level::Avx512;
    // Scattering to many places at once misses the cache.
    if exact.shift == 0 && (!narrow || exact.buckets <= 256 || keys.len() < LONG) {
        let mut cursors = Vec::new();
        exact.locate(keys, &mut cursors);
        exact.scatter(keys, &mut cursors, &mut order, |at, _| first + at as i32);
        return Ok(order);
    }
    let bits = u64::BITS - bounds.1.abs_diff(bounds.0).leading_zeros();
    let beats_vectors = cpu::level() < Level::Avx512 || bits <= 22 && !narrow;
    if bits <= 32 && (4096..1 << 19).contains(&keys.len()) && beats_vectors {
        let mut packed = memory::dirty(keys.len())?;
        copy::convert(keys, &mut packed, move |at, key| {
            key.to_i64().abs_diff(bounds.0) << 32 | (first + at as i32) as u32 as u64
        });
        grade_from_lowest_digit(packed, bits, &mut order)?;
        return Ok(order);
    }
    let top = Digit::new(bounds, 63 - position_bits);
    let pack =
        move |at: usize, key: T| ((key.to_i64().abs_diff(top.least) >> top.shift) << position_bits) as i64 | at as i64;
    let position = move |packed: i64| (packed & ((1 << position_bits) - 1)) as usize;
    if narrow {
        copy::convert(keys, &mut order, move |at, key| pack(at, key) as i32);
        sort(&mut order)?;
        copy::update(&mut order, move |packed| first + position(packed.into()) as i32);
        return Ok(order);
    }
    let mut packed = copy::converted(keys, pack)?;
    sort(&mut packed)?;
    if const { size_of::<T>() == 8 } && top.shift > 0 {
        // Keys that differ only in the bits that made way for the position are still in their old order.
        for tied in packed.chunk_by_mut(|a, b| a >> position_bits == b >> position_bits).filter(|run| run.len() > 1) {
            tied.sort_unstable_by_key(|&packed| (keys[position(packed)], packed));
        }
    }
    copy::convert(&packed, &mut order, move |_, packed| first + position(packed) as i32);
    Ok(order)
}

/// Each word has a key of `bits` bits, which are more than one digit, above its position.
fn grade_from_lowest_digit(mut words: Vec<u64>, bits: u32, order: &mut [i32]) -> Allocated<()> {
    const BUCKETS: usize = 1 << 11;
    let passes = bits.div_ceil(BUCKETS.ilog2()).max(2) as usize;
    let width = bits.div_ceil(passes as u32) as usize;
    let digit = |word: u64, pass: usize| (word >> (32 + pass * width) & ((1 << width) - 1)) as usize % BUCKETS;
    let mut cursors = memory::filled(3, [0u32; BUCKETS])?;
    let [low, middle, high] = &mut cursors[..] else { return Ok(()) };
    for &word in &words {
        low[digit(word, 0)] += 1;
        high[digit(word, passes - 1)] += 1;
        if passes == 3 {
            middle[digit(word, 1)] += 1;
        }
    }
    for counts in [&mut *low, &mut *middle, &mut *high] {
        let mut total = 0;
        counts[..1 << width].iter_mut().for_each(|count| total += std::mem::replace(count, total));
    }
    let mut spare = memory::dirty::<u64>(words.len())?;
    for (pass, cursors) in [low, middle].into_iter().enumerate().take(passes - 1) {
        for &word in &words {
            let cursor = &mut cursors[digit(word, pass)];
            spare[*cursor as usize] = word;
            *cursor += 1;
        }
        std::mem::swap(&mut words, &mut spare);
    }
    for &word in &words {
        let cursor = &mut high[digit(word, passes - 1)];
        order[*cursor as usize] = word as i32;
        *cursor += 1;
    }
    Ok(())
}

/// The grade of keys that are each number from `least` on once. Returns false at a repeat.
fn invert<T: Real>(keys: &[T], least: i64, first: i32, order: &mut [i32]) -> bool {
    order.fill(-1);
    keys.iter()
        .zip(first..)
        .all(|(key, at)| std::mem::replace(&mut order[key.to_i64().abs_diff(least) as usize], at) < 0)
}

/// The grade of each short row. An item's place is the number of those that come before it.
pub fn grade_rows<T: Real>(items: &[T], width: usize, descending: bool, first: i32) -> Allocated<Vec<i32>> {
    let (mut order, job) = (memory::dirty::<i32>(items.len())?, 1024 * width);
    let precedes = |a: T, b: T| if descending { b.below(a) } else { a.below(b) };
    parallel::each(items.len() * width / 2, items.chunks(job).zip(order.chunks_mut(job)), |(items, order)| {
        for (row, order) in items.chunks_exact(width).zip(order.chunks_exact_mut(width)) {
            for (at, &item) in row.iter().enumerate() {
                let earlier = row[..at].iter().filter(|&&other| !precedes(item, other)).count();
                order[earlier + row[at + 1..].iter().filter(|&&other| precedes(other, item)).count()] =
                    first + at as i32;
            }
        }
    });
    Ok(order)
}
