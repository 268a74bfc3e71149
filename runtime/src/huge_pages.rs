//! An allocator that puts large blocks on huge pages.
//!
//! Weights, lexicons and counts are read at random, so much of the time goes to finding their
//! pages. Linux mostly gives huge pages only to memory that asks for them.
#![allow(unsafe_code)]

/// The system's allocator, but each block of 2 MiB or more has a mapping of its own.
#[cfg(not(target_os = "linux"))]
pub use std::alloc::System as HugePages;

#[cfg(target_os = "linux")]
pub use linux::HugePages;

#[cfg(target_os = "linux")]
mod linux {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::ptr::null_mut;

    const HUGE_PAGE: usize = 2 << 20;
    /// Every mapping is aligned to this much at least.
    const PAGE: usize = 4096;

    /// The system's allocator, but each block of 2 MiB or more has a mapping of its own.
    pub struct HugePages;

    /// The length of a block's mapping, if it has one. The kernel aligns whole huge pages, so it is
    /// rounded up to those unless that would waste much.
    #[inline]
    fn mapping(size: usize, align: usize) -> Option<usize> {
        (size >= HUGE_PAGE && align <= PAGE).then(|| {
            let whole = size.next_multiple_of(HUGE_PAGE);
            if whole - size <= size / 3 {
                whole
            } else {
                size
            }
        })
    }

    fn map(length: usize) -> *mut u8 {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the mapping is new, and the advice is a hint that leaves its contents alone.
        unsafe {
            let block = or_null(libc::mmap(null_mut(), length, access, flags, -1, 0));
            if !block.is_null() {
                libc::madvise(block.cast(), length, libc::MADV_HUGEPAGE);
            }
            block
        }
    }

    fn or_null(address: *mut libc::c_void) -> *mut u8 {
        if address == libc::MAP_FAILED {
            null_mut()
        } else {
            address.cast()
        }
    }

    // SAFETY: a block's layout alone decides whether it is a mapping or the system's, so each is
    // resized and freed by what made it. A mapping is zeroed, aligned, and long enough.
    unsafe impl GlobalAlloc for HugePages {
        #[inline]
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            match mapping(layout.size(), layout.align()) {
                Some(length) => map(length),
                None => unsafe { System.alloc(layout) },
            }
        }

        #[inline]
        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            match mapping(layout.size(), layout.align()) {
                Some(length) => map(length),
                None => unsafe { System.alloc_zeroed(layout) },
            }
        }

        #[inline]
        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            match mapping(layout.size(), layout.align()) {
                Some(length) => _ = unsafe { libc::munmap(block.cast(), length) },
                None => unsafe { System.dealloc(block, layout) },
            }
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            match [layout.size(), size].map(|size| mapping(size, layout.align())) {
                [None, None] => unsafe { System.realloc(block, layout, size) },
                [Some(old), Some(new)] => {
                    or_null(unsafe { libc::mremap(block.cast(), old, new, libc::MREMAP_MAYMOVE) })
                }
                _ => unsafe {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                },
            }
        }
    }
}
