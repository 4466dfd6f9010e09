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
const GREATEST_REACH: u32 = 26 * REACH_PER_DOUBLING;

/// The piles of the keys dealt so far, for a rising order.
pub(super) struct KeyPiles {
    strict: bool,
    /// The top of each pile, then spare slots, so that opening a pile needs no branch. Spare slots
    /// hold `i64::MAX`. That is ordinary data too, so a search that passes one is not trusted.
    tops: Vec<i64>,
    len: usize,
    /// The pile near which the next keys are expected.
    focus: usize,
    /// The logarithm of the width of the window searched around `focus`. It grows when keys land
    /// outside and decays otherwise.
    reach: u32,
    /// Whether the last batch went to consecutive piles that end just before `focus`.
    in_strand: bool,
    /// Whether a key of the last batch was pushed past its stale pile.
    crowded: bool,
}

#[inline(always)]
fn precedes<const STRICT: bool>(earlier: i64, later: i64) -> bool {
    if STRICT { earlier < later } else { earlier <= later }
}

impl KeyPiles {
    pub(super) fn new(strict: bool) -> Self {
        Self {
            strict,
            tops: Vec::new(),
            len: 0,
            focus: 0,
            reach: LEAST_REACH,
            in_strand: false,
            crowded: false,
        }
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
        let tops = &mut self.tops[..];
        // Where piles are many, a key seldom follows what the batch has put on its stale pile.
        let mut placed = 0;
        if !self.crowded {
            while placed < BATCH
                && !precedes::<STRICT>(tops[piles[placed]], batch[placed])
                && piles[placed] < self.len
            {
                tops[piles[placed]] = batch[placed];
                placed += 1;
            }
        }
        if placed < BATCH {
            let stale_sum: usize = piles.iter().sum();
            for earlier in 0..BATCH {
                let next = piles[earlier] + 1;
                for later in earlier + 1..BATCH {
                    let follows = precedes::<STRICT>(batch[earlier], batch[later]);
                    piles[later] = piles[later].max(select_unpredictable(follows, next, 0));
                }
            }
            let mut len = self.len;
            for (&pile, &key) in piles.iter().zip(batch) {
                tops[pile] = key;
                len = len.max(pile + 1);
            }
            self.len = len;
            self.crowded = piles.iter().sum::<usize>() != stale_sum;
        }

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
        // The window holds candidate piles, and the first spare slot is one of them.
        let candidates = self.len + 1;
        let widest = candidates.next_power_of_two().ilog2();
        let depth = widest.min(self.reach / REACH_PER_DOUBLING);
        let width = 1 << depth;
        let start = self.focus.saturating_sub(width / 2).min(candidates.saturating_sub(width));
        if self.tops.len() < width {
            self.tops.resize(width, i64::MAX);
        }

        let mut piles = [0; BATCH];
        macro_rules! search_at_depth {
            ($($depth:literal)*) => {
                match depth {
                    $($depth => {
                        search_window::<STRICT, $depth>(&self.tops[start..], batch, &mut piles)
                    })*
                    _ => debug_assert_eq!(depth, 0),
                }
            };
        }
        search_at_depth!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26);

        // An edge of the window is a sure answer only where it is an edge of the candidates.
        let least_sure = usize::from(start > 0);
        let most_sure = if start + width < candidates { width - 2 } else { self.len - start };
        for (pile, &key) in piles.iter_mut().zip(batch) {
            if pile.wrapping_sub(least_sure) <= most_sure - least_sure {
                *pile += start;
            } else {
                *pile = self.search::<STRICT>(key);
                self.reach += MISS_PENALTY;
            }
        }
        self.reach = (self.reach - 1).clamp(LEAST_REACH, GREATEST_REACH);
        piles
    }
}

/// Counts, for each key, the tops that precede it among the first 2^`DEPTH` - 1.
///
/// A constant depth unrolls a search into three instructions a step with no bounds check, few
/// enough for the processor to run the searches of a batch side by side.
#[inline(never)]
fn search_window<const STRICT: bool, const DEPTH: u32>(
    tops: &[i64],
    batch: &[i64; BATCH],
    piles: &mut [usize; BATCH],
) {
    let window = &tops[..1 << DEPTH];
    for (piles, keys) in piles.as_chunks_mut::<4>().0.iter_mut().zip(batch.as_chunks::<4>().0) {
        let mut found = [0; 4];
        macro_rules! halve {
            ($($level:literal)*) => {$(
                if DEPTH > $level {
                    for (pile, &key) in found.iter_mut().zip(keys) {
                        let middle = *pile + (1 << $level);
                        let after = precedes::<STRICT>(window[(middle - 1) % window.len()], key);
                        *pile = select_unpredictable(after, middle, *pile);
                    }
                }
            )*};
        }
        halve!(25 24 23 22 21 20 19 18 17 16 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 0);
        *piles = found;
    }
}
