//! Bands: for points that one axis parts into a few chains. Sorted batches lie so along the
//! positions, and a few distinct values along the values.
//!
//! Read along the other axis, the points spell a *word* with a letter for each band, and a longest
//! chain is a longest subsequence of it that never falls. The word is kept in *pages*. Each has a
//! matrix of its longest subsequences from any letter to any other, and a tree of (max,+) products
//! joins them. As among baskets, a removal leaves a matrix too high until a proof trips on it.
//!
//! Equal values in one batch break its chain under a strict order. Such *twins* are neighbours on
//! both axes, so a run of them acts as one point, and only the first has a letter.
//!
//! Invariants, which `tests.rs` checks after every edit: the bands rise along `across`; each is a
//! chain but for twins; no page starts with a twin; and no matrix is too low.

mod edits;
mod fit;
mod page;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(super) use edits::Misfit;
pub(super) use fit::update_work;
pub(super) use page::MOST_BANDS;
use page::{LetterPiles, Page};

use super::maxplus::matrix::{self, Through};
use super::maxplus::sweep::Sweep;
use super::maxplus::tree::{Claim, Tree};
use super::meter::Progress;
use crate::sequence::{Axis, Id, IdList, Plane};
use crate::stats::Stats;

/// Single passes may show that removals did a page no harm. After this many it is repaired.
const PASSES_BEFORE_REPAIR: u32 = 8;

#[derive(Default)]
struct BandCounts {
    work: u64,
    builds: u64,
    repairs: u64,
    page_changes: u64,
}

#[derive(Default)]
pub(super) struct Bands {
    /// The axis that the word is read along.
    along: Axis,
    /// The number of letters. Some may have no points.
    letters: usize,
    /// All points, along the other axis. The plane's own list will not do: it may be some edits on.
    across: IdList,
    /// By id.
    band_of: Vec<u16>,
    pages: Vec<Page>,
    /// The pages that have no matrix yet. No update may be applied while there are any.
    unfilled: Range<usize>,
    tree: Tree,
    tally: LetterPiles,
    sweep: Sweep,
    through: Through,
    counts: BandCounts,
}

impl Bands {
    pub(super) fn work(&self) -> u64 {
        self.counts.work + self.tree.work
    }

    /// Frees the pages, but keeps the counters.
    pub(super) fn clear(&mut self) {
        self.counts.work += self.tree.work;
        *self = Self { counts: std::mem::take(&mut self.counts), ..Self::default() };
    }

    /// Fills new pages until all work so far reaches `limit`. Returns whether none are left.
    pub(super) fn work_off(&mut self, limit: u64) -> bool {
        while self.work() < limit
            && let Some(page) = self.unfilled.next()
        {
            let spans = (0..self.letters).map(|row| row..self.letters);
            self.tree.leaf(page).matrix.reshape(spans, self.letters);
            self.refill(page);
        }
        self.unfilled.is_empty()
    }

    fn refill(&mut self, index: usize) {
        let (page, matrix) = (&mut self.pages[index], &mut self.tree.leaf(index).matrix);
        let word = self.tally.choose(page.letters.iter().copied(), 0..self.letters);
        self.counts.work += self.sweep.fill_for_word(word, matrix);
        self.counts.work += (page.letters.len() + self.letters * (self.letters + 32) / 8) as u64;
        page.stale_passes = None;
        self.tree.mark_changed(index);
    }

    /// Repairs pages until a real chain attains the upper bound, or all work reaches `limit`.
    pub(super) fn settle(&mut self, limit: u64) -> Progress {
        loop {
            let allowance = |bands: &Self| limit.saturating_sub(bands.work());
            if !self.work_off(limit) || !self.tree.refresh(allowance(self)) {
                return Progress::Paused;
            }
            let (most, mut work, mut flawed) = (allowance(self), 0, Vec::new());
            let is_proven = self.tree.prove(&mut |index, wanted: Claim, _| {
                let page = &mut self.pages[index];
                let Some(passes) = &mut page.stale_passes else { return true };
                let attains = work < most && *passes < PASSES_BEFORE_REPAIR && {
                    *passes += 1;
                    work += page.letters.len() as u64 / 2;
                    self.tally.longest(&page.letters, wanted.entry..wanted.exit + 1)
                        >= wanted.length
                };
                flawed.extend((!attains).then_some(index));
                attains
            });
            self.counts.work += work;
            if is_proven {
                return Progress::Done(matrix::length(self.tree.upper()));
            }
            // At least one, or a small allowance would go on finding the same flaws.
            for index in flawed {
                self.counts.repairs += 1;
                self.refill(index);
                if self.work() >= limit {
                    return Progress::Paused;
                }
            }
        }
    }

    /// The chain that the last proof has found.
    pub(super) fn proven_chain(&mut self) -> Vec<Id> {
        let mut chain = Vec::with_capacity(matrix::length(self.tree.upper()));
        for (index, page) in self.pages.iter().enumerate() {
            let claim = self.tree.leaf(index).claim.expect("a proof leaves a claim in every page");
            page.append_chain(claim.entry..claim.exit + 1, &mut chain);
        }
        chain
    }

    fn along(&self, plane: &Plane, point: Id) -> u64 {
        plane.label(self.along, point)
    }

    pub(super) fn count(&self, stats: &mut Stats) {
        stats.add("work", self.work());
        stats.add("band builds", self.counts.builds);
        stats.add("page repairs", self.counts.repairs);
        stats.add("page splits and merges", self.counts.page_changes);
    }
}
