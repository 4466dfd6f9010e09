//! Patience sorting of 64-bit keys, a batch at a time.
//!
//! One binary search is a chain of dependent loads, so a batch of keys is searched side by side
//! against the tops as they stood before the batch. The true pile of a key is then the greater of
//! that stale pile and one more than the pile of any earlier key in the batch that precedes it.

use std::hint::select_unpredictable;

/// Keys searched side by side.
const BATCH: usize = 8;
/// Units of [`KeyPiles::reach`] for each doubling of the window.
const REACH_PER_DOUBLING: u32 = 64;
/// A key outside the window costs about as much as this many batches save by a halved window.
const MISS_PENALTY: u32 = 8;
/// The window is never narrower than a batch can move.
const LEAST_REACH: u32 = 4 * REACH_PER_DOUBLING;
const GREATEST_REACH: u32 = 30 * REACH_PER_DOUBLING;

/// The piles of the keys dealt so far, for a rising order.
pub(super) struct KeyPiles {
    strict: bool,
    /// The top of each pile, then spare slots, so that opening a pile needs no branch. Spare slots
    /// hold `i64::MAX` but are never searched: that key is ordinary data.
    tops: Vec<i64>,
    len: usize,
    /// The pile near which the next keys are expected.
    focus: usize,
    /// The logarithm of the width of the window searched around `focus`. It grows when keys land
    /// outside and decays otherwise.
    reach: u32,
    /// Whether the last batch went to consecutive piles that end just before `focus`.
    in_strand: bool,
}

#[inline(always)]
fn precedes<const STRICT: bool>(earlier: i64, later: i64) -> bool {
    if STRICT { earlier < later } else { earlier <= later }
}

impl KeyPiles {
    pub(super) fn new(strict: bool) -> Self {
        Self { strict, tops: Vec::new(), len: 0, focus: 0, reach: LEAST_REACH, in_strand: false }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Deals `keys` in turn, and appends the pile of each to `layers` if that is given.
    pub(super) fn deal(&mut self, keys: &[i64], layers: Option<&mut Vec<u32>>) {
        if self.tops.len() < self.len + keys.len() {
            self.tops.resize(self.len + keys.len(), i64::MAX);
        }
        if self.strict {
            self.deal_as::<true>(keys, layers);
        } else {
            self.deal_as::<false>(keys, layers);
        }
    }

    fn deal_as<const STRICT: bool>(&mut self, keys: &[i64], mut layers: Option<&mut Vec<u32>>) {
        let (batches, rest) = keys.as_chunks::<BATCH>();
        for batch in batches {
            if self.in_strand && self.continue_strand::<STRICT>(batch) {
                if let Some(layers) = &mut layers {
                    layers.extend((self.focus - BATCH) as u32..self.focus as u32);
                }
            } else {
                let piles = self.deal_batch::<STRICT>(batch);
                if let Some(layers) = &mut layers {
                    layers.extend(piles.map(|pile| pile as u32));
                }
            }
        }
        for &key in rest {
            let pile = self.search::<STRICT>(key);
            self.tops[pile] = key;
            self.len = self.len.max(pile + 1);
            self.in_strand = false;
            if let Some(layers) = &mut layers {
                layers.push(pile as u32);
            }
        }
    }

    fn search<const STRICT: bool>(&self, key: i64) -> usize {
        self.tops[..self.len].partition_point(|&top| precedes::<STRICT>(top, key))
    }

    /// Puts the batch on consecutive piles from `focus`, if that is where it belongs.
    #[inline(always)]
    fn continue_strand<const STRICT: bool>(&mut self, batch: &[i64; BATCH]) -> bool {
        let slots = &mut self.tops[self.focus - 1..][..=BATCH];
        let mut before = slots[0];
        for (&key, &top) in batch.iter().zip(&slots[1..]) {
            if !precedes::<STRICT>(before, key) || precedes::<STRICT>(top, key) {
                return false;
            }
            before = key;
        }
        slots[1..].copy_from_slice(batch);
        self.focus += BATCH;
        self.len = self.len.max(self.focus);
        true
    }

    #[inline(always)]
    fn deal_batch<const STRICT: bool>(&mut self, batch: &[i64; BATCH]) -> [usize; BATCH] {
        let mut piles = self.stale_piles::<STRICT>(batch);
        for earlier in 0..BATCH {
            let next = piles[earlier] + 1;
            for later in earlier + 1..BATCH {
                let follows = precedes::<STRICT>(batch[earlier], batch[later]);
                piles[later] = piles[later].max(select_unpredictable(follows, next, 0));
            }
        }
        let (tops, mut len) = (&mut self.tops[..], self.len);
        for (&pile, &key) in piles.iter().zip(batch) {
            tops[pile] = key;
            len = len.max(pile + 1);
        }
        self.len = len;
        let [first, .., a, b, last] = piles;
        self.in_strand = last == first + BATCH - 1;
        // A median, so that one outlier does not drag the window away.
        let median = a.min(b).max(a.max(b).min(last));
        self.focus = if self.in_strand { last + 1 } else { median };
        piles
    }

    /// The pile that each key would go to if it came first.
    #[inline(always)]
    fn stale_piles<const STRICT: bool>(&mut self, batch: &[i64; BATCH]) -> [usize; BATCH] {
        if self.len == 0 {
            return [0; BATCH];
        }
        let width = self.len.min(1 << (self.reach / REACH_PER_DOUBLING));
        let start = self.focus.saturating_sub(width / 2).min(self.len - width);
        let window = &self.tops[start..start + width];

        let mut piles = [0; BATCH];
        let mut size = width;
        while size > 1 {
            let half = size / 2;
            for (pile, &key) in piles.iter_mut().zip(batch) {
                let middle = *pile + half;
                let after = precedes::<STRICT>(window[middle], key);
                *pile = select_unpredictable(after, middle, *pile);
            }
            size -= half;
        }
        for (pile, &key) in piles.iter_mut().zip(batch) {
            *pile += start + usize::from(precedes::<STRICT>(window[*pile], key));
        }

        if width < self.len {
            // An edge of the window is a sure answer only where it is an edge of the piles.
            let low = if start == 0 { usize::MAX } else { start };
            let high = if start + width == self.len { usize::MAX } else { start + width };
            for (pile, &key) in piles.iter_mut().zip(batch) {
                if *pile == low || *pile == high {
                    *pile = self.search::<STRICT>(key);
                    self.reach += MISS_PENALTY;
                }
            }
        }
        self.reach = (self.reach - 1).clamp(LEAST_REACH, GREATEST_REACH);
        piles
    }
}
