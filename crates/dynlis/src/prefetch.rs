//! A hint that memory will be read soon. A cascade of levels on random data spends most of its time
//! waiting for memory without it; `docs/figures.md` has the figures.

/// Starts loading `items` into the cache. It has no other effect, so its safe twin, which other
/// processors use, does nothing.
#[inline]
pub(crate) fn prefetch<T>(items: &[T]) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..size_of_val(items)).step_by(64) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: the instruction needs only SSE, which every x86-64 processor has. It never
        // faults and changes no value, whatever the address.
        #[allow(unsafe_code)]
        unsafe {
            _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().cast::<i8>().wrapping_add(offset));
        }
    }
    let _ = items;
}
