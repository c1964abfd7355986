//! Allocation that fails with an error instead of aborting, and asks the budget first.

use super::spare::{self, Allocation};
use super::{heap, pages, system};
use bytemuck::Pod;

/// An allocation that was refused, with its size in bytes.
#[derive(Clone, Copy, Debug)]
pub struct NoRoom(pub u64);

pub type Allocated<T> = Result<T, NoRoom>;

/// Working space that starts a cache line, so that vector loads and stores do not straddle two.
#[repr(align(64))]
pub struct Aligned<T>(pub T);

/// Whether `count` more items of `T` fit the budget.
#[inline]
pub fn admit<T>(count: usize) -> Allocated<()> {
    let bytes = (count as u64).saturating_mul(size_of::<T>() as u64);
    if bytes < 1 << 24 && bytes as i64 <= heap::headroom() { Ok(()) } else { admit_much(bytes) }
}

/// A small block is refused only once the budget is used up.
#[inline(always)]
pub fn admit_small() -> Allocated<()> {
    if heap::headroom() >= 0 { Ok(()) } else { admit_much(1) }
}

#[cold]
fn admit_much(bytes: u64) -> Allocated<()> {
    heap::collect_refunds();
    let fits = i128::from(bytes) <= i128::from(heap::headroom()) && bytes <= system::default_budget() as u64;
    if fits { Ok(()) } else { Err(NoRoom(bytes)) }
}

/// Memory that can become a `Vec` of items that are `width` bytes each. It is not charged yet.
#[inline(never)]
pub fn allocate(bytes: usize, width: usize) -> Allocated<Allocation> {
    admit::<u8>(bytes)?;
    let alignment = width.min(align_of::<u64>());
    if let Some(kept) = spare::take(bytes, width, alignment).filter(|kept| admit::<u8>(kept.bytes()).is_ok()) {
        return Ok(kept);
    }
    let padded = Some(pages::padded(bytes) / width * width).filter(|&padded| admit::<u8>(padded).is_ok());
    let fresh = Allocation::new(padded.unwrap_or(bytes).max(bytes), alignment).ok_or(NoRoom(bytes as u64))?;
    pages::prefer_huge(fresh.start().addr().get(), fresh.bytes());
    Ok(fresh)
}

/// An empty vector with room for `count` items.
#[inline]
pub fn with_capacity<T>(count: usize) -> Allocated<Vec<T>> {
    admit::<T>(count)?;
    if count * size_of::<T>() <= 4096 { Ok(Vec::with_capacity(count)) } else { with_large_capacity(count) }
}

#[inline(never)]
fn with_large_capacity<T>(count: usize) -> Allocated<Vec<T>> {
    let bytes = count * size_of::<T>();
    if bytes >= spare::LARGE
        && align_of::<T>() == size_of::<T>().min(align_of::<u64>())
        && let Some(items) = allocate(bytes, size_of::<T>())?.into_vec()
    {
        return Ok(items);
    }
    let mut items = Vec::<T>::new();
    items.try_reserve_exact(count).map_err(|_| NoRoom(bytes as u64))?;
    pages::prefer_huge(items.as_ptr().addr(), bytes);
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
    items.try_reserve(more).map_err(|_| NoRoom(needed as u64 * size_of::<T>() as u64))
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

/// Gives `slots` arbitrary values, at no cost where the platform allows.
#[cfg_attr(not(debug_assertions), inline(always))]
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
