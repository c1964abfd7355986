//! Allocation that fails with an error instead of aborting, and the budget that it draws on.

use super::{pages, spare};
use bytemuck::Pod;
use std::cell::Cell;
use std::sync::OnceLock;

/// An allocation that was refused, with its size in bytes.
#[derive(Clone, Copy, Debug)]
pub struct NoRoom(pub u128);

pub type Allocated<T> = Result<T, NoRoom>;

/// Working space that starts a cache line, so that vector loads and stores do not straddle two.
#[repr(align(64))]
pub struct Aligned<T>(pub T);

/// So much that the drift from arrays that change threads never uses it up.
const UNLIMITED: isize = isize::MAX / 2;

thread_local! {
    /// The bytes that this thread may still put into arrays.
    static HEADROOM: Cell<isize> = const { Cell::new(UNLIMITED) };
}

/// Counts `bytes` against the budget, or gives them back if negative.
#[inline]
pub fn charge(bytes: isize) {
    HEADROOM.set(HEADROOM.get().wrapping_sub(bytes));
}

/// Holds this thread to a number of further bytes until it is dropped.
pub struct Budget {
    withheld: isize,
}

impl Budget {
    #[inline]
    pub fn new(bytes: usize) -> Self {
        let withheld = HEADROOM.get().saturating_sub_unsigned(bytes).max(0);
        charge(withheld);
        Budget { withheld }
    }
}

impl Drop for Budget {
    #[inline]
    fn drop(&mut self) {
        charge(-self.withheld);
    }
}

/// Three quarters of the memory that the process can have. Linux grants more than it can back, then kills.
#[inline]
pub fn default_budget() -> usize {
    static BYTES: OnceLock<usize> = OnceLock::new();
    *BYTES.get_or_init(|| system_memory().map_or(usize::MAX, |bytes| bytes / 4 * 3))
}

#[cfg(target_os = "linux")]
fn system_memory() -> Option<usize> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the calls only read settings, and `getrlimit` writes to a struct that outlives it.
    let (pages, page_size) = unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut limit);
        (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE))
    };
    let physical = usize::try_from(pages).ok()?.checked_mul(usize::try_from(page_size).ok()?)?;
    let container = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
        .into_iter()
        .find_map(|path| std::fs::read_to_string(path).ok()?.trim().parse().ok());
    [Some(physical), usize::try_from(limit.rlim_cur).ok(), container].into_iter().flatten().min()
}

#[cfg(not(target_os = "linux"))]
fn system_memory() -> Option<usize> {
    None
}

/// Whether `count` more items of `T` fit the budget.
#[inline]
pub fn admit<T>(count: usize) -> Allocated<()> {
    let bytes = count as u128 * size_of::<T>() as u128;
    let fits = bytes as i128 <= HEADROOM.get() as i128 && (bytes < 1 << 24 || bytes <= default_budget() as u128);
    if fits { Ok(()) } else { Err(NoRoom(bytes)) }
}

/// An empty vector with room for `count` items.
#[inline]
pub fn with_capacity<T>(count: usize) -> Allocated<Vec<T>> {
    admit::<T>(count)?;
    let bytes = count * size_of::<T>();
    if bytes <= 4096 {
        return Ok(Vec::with_capacity(count));
    }
    with_large_capacity(count)
}

#[inline(never)]
fn with_large_capacity<T>(count: usize) -> Allocated<Vec<T>> {
    let (mut items, bytes) = (Vec::<T>::new(), count * size_of::<T>());
    if bytes >= spare::LARGE
        && let Some(kept) = spare::take(count).filter(|kept| admit::<T>(kept.capacity()).is_ok())
    {
        return Ok(kept);
    }
    let padded = Some(pages::padded(bytes) / size_of::<T>()).filter(|&padded| admit::<T>(padded).is_ok());
    items.try_reserve_exact(padded.unwrap_or(count)).map_err(|_| NoRoom(bytes as u128))?;
    pages::prefer_huge(items.as_ptr() as usize, items.capacity() * size_of::<T>());
    Ok(items)
}

/// Makes room for `more` items, with amortised growth.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Allocated<()> {
    if items.capacity() - items.len() >= more { Ok(()) } else { grow(items, more) }
}

#[inline(never)]
fn grow<T>(items: &mut Vec<T>, more: usize) -> Allocated<()> {
    let needed = items.len().saturating_add(more);
    admit::<T>(needed)?;
    items.try_reserve(more).map_err(|_| NoRoom(needed as u128 * size_of::<T>() as u128))
}

#[inline(always)]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Allocated<()> {
    reserve(items, 1)?;
    items.push(item);
    Ok(())
}

pub fn filled<T: Clone>(count: usize, item: T) -> Allocated<Vec<T>> {
    let mut items = with_capacity(count)?;
    items.resize(count, item);
    Ok(items)
}

pub fn collect<T>(source: impl ExactSizeIterator<Item = T>) -> Allocated<Vec<T>> {
    let mut items = with_capacity(source.len())?;
    items.extend(source);
    Ok(items)
}

/// `count` items of arbitrary value, for a kernel to overwrite. Zeroing them would cost a pass over memory.
#[inline]
pub fn dirty<T: Pod>(count: usize) -> Allocated<Vec<T>> {
    let mut items = with_capacity::<T>(count)?;
    lengthen(&mut items, count);
    Ok(items)
}

/// Appends `count` items of arbitrary value, for which there is room.
#[inline]
pub fn lengthen<T: Pod>(items: &mut Vec<T>, count: usize) -> &mut [T] {
    let len = items.len();
    freeze(&mut items.spare_capacity_mut()[..count]);
    // SAFETY: `freeze` has initialised the next `count` items.
    unsafe { items.set_len(len + count) };
    &mut items[len..]
}

/// `count` dirty words that start on a cache line, in `owner`.
pub fn aligned(owner: &mut Vec<u64>, count: usize) -> Allocated<&mut [u64]> {
    *owner = dirty(count + 7)?;
    let start = owner.as_ptr().align_offset(64).min(7);
    Ok(&mut owner[start..start + count])
}

/// [`dirty`] words for a kernel's own short use, which the budget does not count.
#[inline]
pub fn scratch(count: usize) -> Option<Vec<u64>> {
    let mut words = Vec::new();
    words.try_reserve_exact(count).ok()?;
    lengthen(&mut words, count);
    Some(words)
}

/// Gives `slots` arbitrary values, at no cost where the platform allows.
#[inline(always)]
pub fn freeze<T: Pod>(slots: &mut [std::mem::MaybeUninit<T>]) -> &mut [T] {
    #[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(debug_assertions), not(miri)))]
    // SAFETY: the block runs no instruction. To the compiler it writes through the pointer, so the bytes
    // count as initialised with whatever they hold.
    unsafe {
        std::arch::asm!("/* {0} */", in(reg) slots.as_mut_ptr(), options(nostack, preserves_flags));
    }
    #[cfg(not(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(debug_assertions), not(miri))))]
    // SAFETY: the write covers exactly `slots`. The pattern shows up a kernel that skips an item.
    unsafe {
        slots.as_mut_ptr().write_bytes(0xA5, slots.len());
    }
    // SAFETY: the bytes are initialised, and any bytes are a valid `Pod`.
    unsafe { std::slice::from_raw_parts_mut(slots.as_mut_ptr().cast(), slots.len()) }
}
