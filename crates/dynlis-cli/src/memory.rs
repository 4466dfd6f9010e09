//! Growth that ends in a message, where a failed allocation would abort the process.

use std::hint::black_box;

pub const OUT_OF_MEMORY: &str = "out of memory; --max-items sets a lower limit";

#[inline]
pub fn try_push<T>(items: &mut Vec<T>, item: T) -> Option<()> {
    items.try_reserve(1).ok()?;
    items.push(item);
    Some(())
}

/// Checks that `items` times `bytes` could be allocated, ahead of work whose own allocations
/// cannot fail softly. The memory is never touched, so the check is quick.
pub fn check_room(items: usize, bytes: usize) -> Result<(), &'static str> {
    let mut probe = Vec::<u8>::new();
    let reserved = probe.try_reserve_exact(items.saturating_mul(bytes));
    black_box(&probe);
    // Once glibc has freed a large block, it grows vectors of that size by copying, and keeps the
    // old copies. So the probe is small by the time it is freed.
    probe.shrink_to(1);
    black_box(&probe);
    reserved.map_err(|_| OUT_OF_MEMORY)
}

/// Makes that check from time to time, for a structure that grows item by item.
#[derive(Default)]
pub struct Growth {
    checked: usize,
}

impl Growth {
    /// `bytes` is the most that one more step, such as a rebuild, may take for each item.
    #[inline]
    pub fn check(&mut self, items: usize, bytes: usize) -> Result<(), &'static str> {
        if items <= self.checked {
            return Ok(());
        }
        self.checked = items + items / 8 + (1 << 14);
        check_room(self.checked, bytes)
    }
}

/// Many short byte strings in one allocation.
#[derive(Default)]
pub struct Strings {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Strings {
    /// Appends a string, unless memory is short.
    #[must_use]
    pub fn push(&mut self, text: &[u8]) -> Option<()> {
        self.bytes.try_reserve(text.len()).ok()?;
        self.bytes.extend_from_slice(text);
        try_push(&mut self.ends, self.bytes.len())
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, at: usize) -> &[u8] {
        &self.bytes[at.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[at]]
    }
}
