//! A longest common subsequence of two lists of small numbers, in linear space.
//!
//! Few matching pairs make it an LIS (Hunt and Szymanski). Otherwise the lists are cut where a best
//! answer crosses the middle of the second (Hirschberg). The lengths that decide this come from the
//! pairs, or from words of bits (Allison and Dix; Hyyrö) within a band of diagonals (Ukkonen).

use std::ops::Range;

use super::patience::{layers_of, witness};
use super::slot_set::SlotSet;
use crate::error::{Error, MAX_LEN};
use crate::order::Order;

/// Words of bits that go through the second list together.
const WORDS: usize = if cfg!(test) { 2 } else { 8 };
const STRIP: usize = WORDS * 64;
/// Pairs are stored if there are at most this many for each item.
const STORED_PAIRS: u64 = if cfg!(test) { 1 } else { 4 };
/// A pair takes about as long as this many cells of the table of lengths.
const CELLS_PER_PAIR: u64 = 512;
/// The most cells for the first cut. All later cuts together take no more.
const MOST_CELLS: u64 = if cfg!(test) { 1 << 24 } else { 1 << 40 };
/// The most cells for a band that may turn out too narrow, which bounds the time of a refusal.
const MOST_TRIAL_CELLS: u64 = MOST_CELLS / 8;
const TOO_LARGE: Error = Error::Limit {
    limit: "lists that differ in many places have at most 2^31 pairs of equal items, \
            or lengths whose product is at most 2^40",
};

/// The rising pairs of positions of a longest common subsequence. Each item is below `symbols`.
pub(super) fn common(old: &[u32], new: &[u32], symbols: usize) -> Result<Vec<(u32, u32)>, Error> {
    let mut search = Search { spans: vec![0..0; symbols], pairs: Vec::new() };
    search.solve(old, new, (0, 0), None)?;
    Ok(search.pairs)
}

struct Search {
    /// For each symbol, where [`Self::with_places`] lists its places; otherwise empty.
    spans: Vec<Range<u32>>,
    pairs: Vec<(u32, u32)>,
}

impl Search {
    /// Adds the pairs of two parts that start at `origin`, and have `known` items in common.
    fn solve(
        &mut self,
        old: &[u32],
        new: &[u32],
        origin: (usize, usize),
        known: Option<usize>,
    ) -> Result<(), Error> {
        let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[head..], &new[head..]);
        let tail = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[..old.len() - tail], &new[..new.len() - tail]);
        self.keep((0..head).map(|at| (at, at)), origin);
        let origin = (origin.0 + head, origin.1 + head);

        let pairs = self.count_pairs(old, new);
        let room = (STORED_PAIRS * (old.len() + new.len()) as u64).min(MAX_LEN as u64);
        if pairs <= room {
            let chain = self.chain_of_pairs(old, new);
            self.keep(chain.into_iter(), origin);
        } else {
            let known = known.map(|known| known - head - tail);
            let (cut, middle) = (self.cut(old, new, pairs, known)?, new.len() / 2);
            self.solve(&old[..cut.at], &new[..middle], origin, Some(cut.before))?;
            let origin = (origin.0 + cut.at, origin.1 + middle);
            self.solve(&old[cut.at..], &new[middle..], origin, Some(cut.after))?;
        }
        self.keep((0..tail).map(|at| (old.len() + at, new.len() + at)), origin);
        Ok(())
    }

    fn keep(&mut self, pairs: impl Iterator<Item = (usize, usize)>, origin: (usize, usize)) {
        self.pairs.extend(pairs.map(|(a, b)| ((origin.0 + a) as u32, (origin.1 + b) as u32)));
    }

    fn count_pairs(&mut self, old: &[u32], new: &[u32]) -> u64 {
        old.iter().for_each(|&symbol| self.spans[symbol as usize].end += 1);
        let pairs = new.iter().map(|&symbol| u64::from(self.spans[symbol as usize].end)).sum();
        self.clear(old);
        pairs
    }

    fn clear(&mut self, symbols: &[u32]) {
        symbols.iter().for_each(|&symbol| self.spans[symbol as usize] = 0..0);
    }

    /// Calls `job` with the falling positions in `old` of each symbol of `new`, as ranges of a list.
    fn with_places<R>(
        &mut self,
        old: &[u32],
        new: &[u32],
        job: impl FnOnce(&[u32], &[Range<u32>]) -> R,
    ) -> R {
        old.iter().for_each(|&symbol| self.spans[symbol as usize].start += 1);
        let (mut places, mut taken) = (vec![0; old.len()], 0);
        for (at, &symbol) in old.iter().enumerate().rev() {
            let span = &mut self.spans[symbol as usize];
            // Until a symbol is first met, its span starts at its count and ends at 0.
            if span.end == 0 {
                (*span, taken) = (taken..taken, taken + span.start);
            }
            places[span.end as usize] = at as u32;
            span.end += 1;
        }
        let spans: Vec<_> = new.iter().map(|&symbol| self.spans[symbol as usize].clone()).collect();
        self.clear(old);
        job(&places, &spans)
    }

    /// The LIS of all matching pairs. Those of one item of `new` fall, so it takes at most one.
    fn chain_of_pairs(&mut self, old: &[u32], new: &[u32]) -> Vec<(usize, usize)> {
        self.with_places(old, new, |places, spans| {
            let matches = spans.iter().flat_map(Clone::clone).map(|at| places[at as usize]);
            let chosen = witness(&layers_of::<u32>(Order::Increasing, matches), |pair| pair);
            let (mut item, mut skipped) = (0, 0);
            let locate = |pair: usize| {
                while skipped + spans[item].len() <= pair {
                    skipped += spans[item].len();
                    item += 1;
                }
                (places[spans[item].start as usize + pair - skipped] as usize, item)
            };
            chosen.into_iter().map(locate).collect()
        })
    }

    /// Where a best answer crosses the middle of `new`.
    ///
    /// An answer of `least` items or more stays within a band of diagonals. Unless the length is
    /// `known`, the band widens until it holds an answer as long as it was made for.
    fn cut(
        &mut self,
        old: &[u32],
        new: &[u32],
        pairs: u64,
        known: Option<usize>,
    ) -> Result<Split, Error> {
        let cells = |least: usize| {
            old.len() as u64 * new.len().min(old.len() + new.len() - 2 * least + STRIP) as u64
        };
        let pair_cells = pairs.saturating_mul(CELLS_PER_PAIR);
        let (mut sure, mut spare) = (known.unwrap_or(0), STRIP);
        loop {
            let sure_cells = cells(sure).min(pair_cells);
            let hope = old.len().min(new.len()).saturating_sub(spare);
            let is_trial = known.is_none() && cells(hope) < (sure_cells / 4).min(MOST_TRIAL_CELLS);
            if !is_trial && known.is_none() && sure_cells > MOST_CELLS {
                return Err(TOO_LARGE);
            }
            let least = if is_trial { hope } else { sure };
            let band = (old.len() - least, new.len() - least);
            let mut rises = |old: &[u32], half: &[u32]| match cells(least) < pair_cells {
                true => self.rises_by_words(old, half, band),
                false => self.rises_by_pairs(old, half),
            };
            let (first, second) = new.split_at(new.len() / 2);
            let reversed = |items: &[u32]| items.iter().rev().copied().collect::<Vec<_>>();
            let cut = Split::best(&rises(old, first), &rises(&reversed(old), &reversed(second)));
            if cut.before + cut.after >= least {
                return Ok(cut);
            }
            (sure, spare) = (cut.before + cut.after, spare * 3);
        }
    }

    /// For each item of `old`, whether the start of `old` up to it has more in common with `new`
    /// than without it. Those items are the tops of the piles of the matching pairs.
    fn rises_by_pairs(&mut self, old: &[u32], new: &[u32]) -> Vec<bool> {
        self.with_places(old, new, |places, spans| {
            let mut tops = SlotSet::new(old.len());
            for place in spans.iter().flat_map(Clone::clone).map(|at| places[at as usize] as usize)
            {
                let beaten = tops.at_least(place);
                tops.insert(place);
                beaten.into_iter().filter(|&top| top != place).for_each(|top| tops.remove(top));
            }
            (0..old.len()).map(|at| tops.at_least(at) == Some(at)).collect()
        })
    }

    /// [`Self::rises_by_pairs`] with a clear bit for each top, a strip of `old` at a time. It may
    /// ignore pairs whose position in `old`, or in `new`, is ahead by more than `band` says.
    fn rises_by_words(&mut self, old: &[u32], new: &[u32], band: (usize, usize)) -> Vec<bool> {
        let (mut rises, mut carries) = (Vec::with_capacity(old.len()), vec![false; new.len()]);
        // Mask 0 is that of every symbol that the strip lacks.
        let mut masks = Vec::new();
        for (start, strip) in (0..).step_by(STRIP).zip(old.chunks(STRIP)) {
            masks.clear();
            masks.push([0u64; WORDS]);
            for (bit, &symbol) in strip.iter().enumerate() {
                let mask = &mut self.spans[symbol as usize].end;
                if *mask == 0 {
                    *mask = masks.len() as u32;
                    masks.push([0; WORDS]);
                }
                masks[*mask as usize][bit / 64] |= 1 << (bit % 64);
            }
            let end = new.len().min(start + STRIP + band.1);
            let rows = end.min(start.saturating_sub(band.0))..end;
            let mut words = [u64::MAX; WORDS];
            for (&symbol, carry) in new[rows.clone()].iter().zip(&mut carries[rows]) {
                deal(&mut words, &masks[self.spans[symbol as usize].end as usize], carry);
            }
            self.clear(strip);
            rises.extend((0..strip.len()).map(|bit| words[bit / 64] >> (bit % 64) & 1 == 0));
        }
        rises
    }
}

/// Moves each top down to the lowest match since the top before, by one long addition.
#[inline(always)]
fn deal(words: &mut [u64; WORDS], matches: &[u64; WORDS], carry: &mut bool) {
    let mut carried = *carry;
    for (word, mask) in words.iter_mut().zip(matches) {
        let (sum, first) = word.overflowing_add(*word & mask);
        let (sum, second) = sum.overflowing_add(carried.into());
        (*word, carried) = (sum | *word & !mask, first | second);
    }
    *carry = carried;
}

/// A position in the first list, and the lengths of the answer on either side.
#[derive(Clone, Copy)]
struct Split {
    at: usize,
    before: usize,
    after: usize,
}

impl Split {
    /// Takes the rises for the first half from the front, and for the second from the back.
    fn best(forward: &[bool], backward: &[bool]) -> Self {
        let mut cut =
            Self { at: 0, before: 0, after: backward.iter().filter(|&&rise| rise).count() };
        let mut best = cut;
        for (&gained, &lost) in forward.iter().zip(backward.iter().rev()) {
            cut.at += 1;
            cut.before += usize::from(gained);
            cut.after -= usize::from(lost);
            if cut.before + cut.after > best.before + best.after {
                best = cut;
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn check(old: &[u32], new: &[u32]) {
        let mut row = vec![0; new.len() + 1];
        for a in old {
            let mut corner = 0;
            for (at, b) in new.iter().enumerate() {
                let best = if a == b { corner + 1 } else { row[at].max(row[at + 1]) };
                corner = std::mem::replace(&mut row[at + 1], best);
            }
        }
        let pairs = common(old, new, 1000).unwrap();
        assert_eq!(pairs.len(), row[new.len()], "{old:?} {new:?}");
        assert!(pairs.is_sorted_by(|a, b| a.0 < b.0 && a.1 < b.1));
        assert!(pairs.iter().all(|&(a, b)| old[a as usize] == new[b as usize]));
    }

    #[test]
    fn every_method_agrees_with_the_quadratic_table() {
        let mut rng = Rng::with_seed(1);
        for round in 0..300 {
            let longest = if round % 20 == 0 { 3000 } else { 40 + round };
            let symbols = [2, 3, 10, 60, 700, 1000, 25][round % 7];
            let mut list = || (0..rng.usize(..longest)).map(|_| rng.u32(..symbols)).collect();
            let (old, other): (Vec<u32>, Vec<u32>) = (list(), list());
            check(&old, &other);
            let mut edited = old.clone();
            for _ in 0..rng.usize(..8) {
                let (start, end) = (rng.usize(..=old.len()), rng.usize(..=old.len()));
                let block = &mut edited[start.min(end)..start.max(end)];
                block.rotate_left(rng.usize(..=block.len().min(200)));
            }
            check(&old, &edited[rng.usize(..=edited.len() / 20)..]);
        }
    }

    #[test]
    fn long_lists_finish_only_if_they_are_alike() {
        let mut rng = Rng::with_seed(2);
        let mut list: Vec<u32> = (0..5000).map(|_| rng.u32(..4)).collect();
        let old = list.clone();
        list.rotate_left(9);
        assert_eq!(common(&old, &list, 4).unwrap().len(), 4991);
        rng.shuffle(&mut list);
        list.sort_unstable();
        assert_eq!(common(&old, &list, 4), Err(TOO_LARGE));
    }
}
