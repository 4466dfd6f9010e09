//! Patience sorting one key at a time, so that a pass can pause or skip keys.

use crate::work::search_work;

/// The tops of the piles, for distinct keys.
#[derive(Default)]
pub(super) struct StrandPiles {
    tops: Vec<i64>,
    /// The pile after the one last dealt to, which is where a strand goes on.
    next: usize,
    /// The work of all deals so far.
    pub(super) work: u64,
}

impl StrandPiles {
    pub(super) fn len(&self) -> usize {
        self.tops.len()
    }

    pub(super) fn clear(&mut self) {
        self.tops.clear();
        self.next = 0;
    }

    /// Deals `key`, and returns the length of the longest chain that ends with it. O(log n).
    #[inline]
    pub(super) fn deal(&mut self, key: i64) -> usize {
        let fits = (self.next == 0 || self.tops[self.next - 1] < key)
            && self.tops.get(self.next).is_none_or(|&top| key < top);
        self.work += if fits { 1 } else { 1 + search_work(1, self.tops.len()) };
        let pile = if fits { self.next } else { self.tops.partition_point(|&top| top < key) };
        match self.tops.get_mut(pile) {
            Some(top) => *top = key,
            None => self.tops.push(key),
        }
        self.next = pile + 1;
        self.next
    }
}
