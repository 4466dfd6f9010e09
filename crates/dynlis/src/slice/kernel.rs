//! Patience sorting of 64-bit keys, a batch at a time.
//!
//! One binary search is a chain of dependent loads, so a batch of keys is searched side by side
//! against the tops as they stood before the batch. The true pile of a key is then the greater of
//! that stale pile and one more than the pile of any earlier key in the batch that precedes it.

use std::hint::select_unpredictable;

use super::near_end::{deal_near_end, precedes};
use super::search::pile_among;

/// Keys searched side by side.
const BATCH: usize = 8;
/// Keys that are dealt in one way, before the way is chosen again.
const STRETCH: usize = 64;
/// The most stretches between two tries of the last piles.
const LONGEST_WAIT: u32 = 64;
/// Units of [`KeyPiles::reach`] for each doubling of the window.
const REACH_PER_DOUBLING: u32 = 64;
/// A key outside the window costs about as much as this many batches save by a halved window.
const MISS_PENALTY: u32 = 8;
/// The window is never narrower than a batch can move.
const LEAST_REACH: u32 = 4 * REACH_PER_DOUBLING;
const GREATEST_REACH: u32 = 26 * REACH_PER_DOUBLING;

/// The piles of the keys dealt so far, for a rising order.
#[derive(Clone, Debug)]
pub(crate) struct KeyPiles {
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
    /// The stretches to deal in batches, before the last piles get another try.
    wait: u32,
    /// The wait after the next try that fails.
    next_wait: u32,
    /// Whether most keys opened a pile, when the last piles were last tried.
    mostly_opens: bool,
}

impl KeyPiles {
    pub(crate) fn new(strict: bool) -> Self {
        Self {
            strict,
            tops: Vec::new(),
            len: 0,
            focus: 0,
            reach: LEAST_REACH,
            in_strand: false,
            crowded: false,
            wait: 0,
            mostly_opens: false,
            next_wait: LONGEST_WAIT / 4,
        }
    }

    /// Starts again with no piles, and with all the room that `keys` keys could need.
    pub(super) fn clear(&mut self, keys: usize) {
        let mut tops = std::mem::take(&mut self.tops);
        tops.clear();
        tops.reserve((keys + 1).next_power_of_two());
        *self = Self { tops, ..Self::new(self.strict) };
    }

    /// Makes room for `keys` more keys, as far as that is no waste if the piles stay few.
    pub(super) fn expect(&mut self, keys: usize) {
        self.tops.reserve(keys.min(4096));
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn set_top(&mut self, pile: usize, key: i64) {
        self.tops[pile] = key;
    }

    #[inline]
    pub(crate) fn close_last(&mut self) {
        self.len -= 1;
        self.tops[self.len] = i64::MAX;
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.tops.truncate(self.len);
        self.tops.shrink_to_fit();
    }

    /// Deals `key`, and returns its pile.
    #[inline(always)]
    pub(crate) fn deal_one(&mut self, key: i64) -> usize {
        let pile = match key.checked_add(i64::from(!self.strict)) {
            Some(limit) => pile_among(&self.tops[..self.len], |&top| top < limit),
            None => self.len,
        };
        match self.tops.get_mut(pile) {
            Some(top) => *top = key,
            None => self.tops.push(key),
        }
        self.len = self.len.max(pile + 1);
        pile
    }

    /// Deals `keys` in turn, and writes the pile of each to `layers`, which is as long or empty.
    pub(crate) fn deal(&mut self, keys: &[i64], layers: &mut [u32]) {
        if self.tops.len() < self.len + keys.len() {
            self.tops.resize(self.len + keys.len(), i64::MAX);
        }
        self.focus = self.focus.min(self.len);
        self.in_strand &= self.focus > 0;
        let (mut keys, mut rest) = (keys, layers);
        while !keys.is_empty() {
            // A way that has proved itself runs on, since strays wait only within one stretch.
            let size = keys.len().min(if self.next_wait == 0 { 4 * STRETCH } else { STRETCH });
            let (stretch, layers);
            (stretch, keys) = keys.split_at(size);
            (layers, rest) = rest.split_at_mut(size.min(rest.len()));
            if self.strict {
                self.deal_as::<true>(stretch, layers);
            } else {
                self.deal_as::<false>(stretch, layers);
            }
        }
    }

    fn deal_as<const STRICT: bool>(&mut self, keys: &[i64], layers: &mut [u32]) {
        let (batches, rest) =
            if self.wait == 0 { (&[][..], keys) } else { keys.as_chunks::<BATCH>() };
        let (batch_layers, rest_layers) =
            layers.split_at_mut(layers.len().saturating_sub(rest.len()));
        let mut batch_layers = batch_layers.as_chunks_mut::<BATCH>().0.iter_mut();
        for batch in batches {
            let piles = if self.in_strand && self.continue_strand::<STRICT>(batch) {
                std::array::from_fn(|at| self.focus - BATCH + at)
            } else {
                self.deal_batch::<STRICT>(batch)
            };
            if let Some(layers) = batch_layers.next() {
                *layers = piles.map(|pile| pile as u32);
            }
        }
        let mut searches = 0;
        if !rest.is_empty() {
            let (tops, len, rest) = (&mut self.tops[..], self.len, rest.iter().copied());
            let note = |at, pile| {
                rest_layers.get_mut(at).into_iter().for_each(|it: &mut u32| *it = pile as u32)
            };
            let count = rest.len();
            (self.len, searches) = match self.mostly_opens {
                true => deal_near_end::<STRICT, true>(tops, len, rest, note),
                false => deal_near_end::<STRICT, false>(tops, len, rest, note),
            };
            self.mostly_opens = 4 * (self.len - len) > 3 * count;
            (self.focus, self.in_strand) = (self.len, false);
        }
        (self.wait, self.next_wait) = match self.wait {
            0 if 4 * searches > keys.len() => (self.next_wait + 1, LONGEST_WAIT),
            0 => (0, 0),
            wait => (wait - 1, self.next_wait),
        };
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
