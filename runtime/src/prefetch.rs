//! Asking for memory before it is needed.

/// How many rows ahead of its use a row is asked for.
pub const AHEAD: usize = 24;

/// Starts loading `items[index]` into the cache. An index out of range does no harm.
///
/// Looking up weights is mostly waiting for memory, and this lets the waits overlap.
#[inline(always)]
#[allow(unsafe_code)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is only a hint, which reads nothing and cannot fault at any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}

/// Starts loading the `length` items from `start`.
#[inline(always)]
pub fn prefetch_row<T>(items: &[T], start: usize, length: usize) {
    const CACHE_LINE: usize = 64;
    for offset in (0..length - 1).step_by(CACHE_LINE / size_of::<T>()) {
        prefetch(items, start.wrapping_add(offset));
    }
    prefetch(items, start.wrapping_add(length - 1));
}
