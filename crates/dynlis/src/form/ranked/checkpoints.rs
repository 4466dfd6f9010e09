//! Saved piles at evenly spaced cuts, from the left and from the right.
//!
//! The length after a change of a few positions takes one checkpoint from each side, and a deal of
//! what lies between them. A shuffle that is taken back spoils none of them.

use std::ops::Range;

use crate::bit_piles::{BitPiles, Card};
use crate::form::shuffle::Shuffle;
use crate::order::ranking::Ranking;

/// About this many cuts, which take 16 bytes an item.
const CUTS: usize = 64;
/// Nearer cuts would cost more to save than to deal again.
const LEAST_SPACING: usize = if cfg!(test) { 4 } else { 16 };
/// The most shuffles that may be taken back in a row.
const MOST_OPEN: usize = 8;

/// Invariant: the saved states are those of the items as they stood before the `open` shuffles.
#[derive(Default)]
pub(super) struct Checkpoints {
    piles: BitPiles,
    /// The logarithm of the distance between cuts.
    spacing: u32,
    /// The tops of the items before cut 0, 1, 2 and so on. Empty after [`Checkpoints::clear`].
    left: Vec<u64>,
    /// The bottoms of the items after the last cut, after the one before it, and so on.
    right: Vec<u64>,
    /// The states in `left` and in `right`.
    saved: [usize; 2],
    /// The latest shuffles, which the next ones may take back.
    open: Vec<Shuffle>,
    /// Whether the length was read since the last shuffle was added to `open`.
    is_scored: bool,
    scratch: Vec<u32>,
    pub(super) dealt: u64,
    pub(super) undone: u64,
}

impl Checkpoints {
    /// Forgets every state, since the slots have new numbers.
    pub(super) fn clear(&mut self) {
        self.saved = [0; 2];
        self.open.clear();
    }

    pub(super) fn free(&mut self) {
        *self = Self { dealt: self.dealt, undone: self.undone, ..Self::default() };
    }

    /// Notes a shuffle of `len` items.
    #[inline]
    pub(super) fn note(&mut self, shuffle: Shuffle, len: usize) {
        if self.open.last() == Some(&shuffle.inverse()) {
            self.open.pop();
            self.undone += 1;
            return;
        }
        if self.is_scored || self.open.len() == MOST_OPEN {
            self.close(len);
        }
        self.open.push(shuffle);
        self.is_scored = false;
    }

    /// Accepts the open shuffles, and drops the states that they spoil.
    #[inline]
    pub(super) fn close(&mut self, len: usize) {
        if let Some(changed) = self.changed() {
            let (first, last) = self.cuts_around(changed);
            self.saved[0] = self.saved[0].min(first + 1);
            self.saved[1] = self.saved[1].min(self.last_cut(len) - last + 1);
            self.open.clear();
        }
    }

    #[inline]
    fn changed(&self) -> Option<Range<usize>> {
        self.open.iter().map(|it| it.span()).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    }

    #[inline]
    fn last_cut(&self, len: usize) -> usize {
        (len + (1 << self.spacing) - 1) >> self.spacing
    }

    #[inline]
    fn cuts_around(&self, positions: Range<usize>) -> (usize, usize) {
        (positions.start >> self.spacing, self.last_cut(positions.end))
    }

    /// The length of the longest chain of the items as they stand.
    pub(super) fn length(&mut self, ranking: &Ranking, strict: bool) -> usize {
        self.is_scored = true;
        self.length_around(ranking, strict, self.changed())
    }

    /// The same, for items that differ from those of the saved states only within `changed`.
    pub(super) fn length_around(
        &mut self,
        ranking: &Ranking,
        strict: bool,
        changed: Option<Range<usize>>,
    ) -> usize {
        let len = ranking.slots.len();
        if self.saved[0] == 0 {
            self.start(ranking);
        }
        let last_cut = self.last_cut(len);
        let (first, last) = match changed {
            Some(changed) => self.cuts_around(changed),
            None => (self.saved[0] - 1, (last_cut + 1 - self.saved[1]).max(self.saved[0] - 1)),
        };
        let size = self.piles.state().len();
        let state = |count: usize| count * size..(count + 1) * size;

        if self.saved[1] <= last_cut - last {
            self.right.truncate(self.saved[1] * size);
            self.piles.restore(&self.right[state(self.saved[1] - 1)]);
            for cut in (last..=last_cut - self.saved[1]).rev() {
                self.deal_backwards(ranking, strict, cut..cut + 1);
                self.right.extend_from_slice(self.piles.state());
            }
            self.saved[1] = last_cut - last + 1;
        }
        self.piles.restore(&self.left[state(first.min(self.saved[0] - 1))]);
        if self.saved[0] <= first {
            self.left.truncate(self.saved[0] * size);
            for cut in self.saved[0] - 1..first {
                self.deal(ranking, strict, cut..cut + 1);
                self.left.extend_from_slice(self.piles.state());
            }
            self.saved[0] = first + 1;
        }
        self.deal(ranking, strict, first..last);
        let loose = if strict { &[] } else { &ranking.classes[..] };
        self.piles.join(&self.right[state(last_cut - last)], loose, &mut self.scratch)
    }

    fn start(&mut self, ranking: &Ranking) {
        self.spacing = (ranking.slots.len() / CUTS).max(LEAST_SPACING).next_power_of_two().ilog2();
        self.piles.reset(ranking.classes.len());
        for side in [&mut self.left, &mut self.right] {
            side.clear();
            side.extend_from_slice(self.piles.state());
        }
        self.saved = [1; 2];
    }

    /// The slots between two cuts, which count as dealt.
    #[inline]
    fn between<'a>(&mut self, ranking: &'a Ranking, cuts: Range<usize>) -> &'a [u32] {
        let position = |cut: usize| (cut << self.spacing).min(ranking.slots.len());
        let slots = &ranking.slots[position(cuts.start)..position(cuts.end)];
        self.dealt += slots.len() as u64;
        slots
    }

    fn deal(&mut self, ranking: &Ranking, strict: bool, cuts: Range<usize>) {
        let slots = self.between(ranking, cuts).iter().copied();
        if strict {
            self.piles.deal(ranking.map_present(slots, |slot, class| Card::new(slot, class, true)));
        } else {
            self.piles
                .deal(ranking.map_present(slots, |slot, class| Card::new(slot, class, false)));
        }
    }

    fn deal_backwards(&mut self, ranking: &Ranking, strict: bool, cuts: Range<usize>) {
        let (slots, end) = (self.between(ranking, cuts).iter().rev().copied(), self.piles.width());
        if strict {
            self.piles.deal(
                ranking.map_present(slots, |slot, class| Card::mirrored(slot, class, true, end)),
            );
        } else {
            self.piles.deal(
                ranking.map_present(slots, |slot, class| Card::mirrored(slot, class, false, end)),
            );
        }
    }
}
