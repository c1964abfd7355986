//! Huge pages. Page faults cost more than the arithmetic on a large fresh array, and these have 512 times fewer.

const HUGE_PAGE: usize = 2 << 20;
/// Room for the allocator's own header, inside a page of any size.
const HEADER: usize = 1024;

/// From this size, glibc maps each block afresh.
const MAPPED: usize = 16 * HUGE_PAGE - 2 * HEADER;

/// The capacity to ask for. Linux aligns a mapping of whole huge pages, so that no end of it is left to small ones.
pub fn padded(bytes: usize) -> usize {
    const MOST: usize = usize::MAX / 4;
    match bytes {
        MAPPED..MOST if cfg!(target_os = "linux") => (bytes + 2 * HEADER).next_multiple_of(HUGE_PAGE) - HEADER,
        // Arrays of almost one length can then take over each other's blocks.
        super::spare::LARGE..MAPPED => bytes.next_multiple_of(1 << (bytes.ilog2() - 6).min(15)),
        _ => bytes,
    }
}

/// Advises on an allocation that has not been written yet.
#[cfg(target_os = "linux")]
pub fn prefer_huge(address: usize, bytes: usize) {
    /// `MADV_COLLAPSE`, which older kernels refuse.
    const COLLAPSE: libc::c_int = 25;
    let advise = |start: usize, end: usize, advice: libc::c_int| {
        // SAFETY: each page of the range holds part of one live allocation, and this advice changes no contents.
        unsafe { libc::madvise(start as *mut libc::c_void, end - start, advice) };
    };
    let (page, end) = (address / HUGE_PAGE * HUGE_PAGE, address + bytes);
    if bytes >= 2 * HUGE_PAGE && address - page < HEADER && end.next_multiple_of(HUGE_PAGE) - end < 2 * HEADER {
        advise(page, end.next_multiple_of(HUGE_PAGE), libc::MADV_HUGEPAGE);
        // Writing the header has already given the first stretch a small page.
        advise(page, page + HUGE_PAGE, COLLAPSE);
    } else if bytes >= 2 * HUGE_PAGE {
        advise(address.next_multiple_of(1 << 16), end & !0xFFFF, libc::MADV_HUGEPAGE);
    }
}

#[cfg(not(target_os = "linux"))]
pub fn prefer_huge(_address: usize, _bytes: usize) {}
