//! The approximate engines. [`Grid`] is one level of grid packing, whose lines the block-based
//! reduction redraws; [`paper`] is the whole construction of Kociumaka and Seddighin.
//!
//! Two counted shortcuts stand in front of the former. An answer is kept while the edits since
//! cannot have broken the promise, and the default engine steps in while the packing is over its
//! allowance. The first is cheap where the longest chain is long, and the second where it is short.

mod block;
mod coordinates;
pub(crate) mod paper;
#[cfg(test)]
mod tests;

use super::reduction::{PointEdit, Reduction};
use crate::engine::{Auto, LisEngine};
use crate::geometry::{Rect, WHOLE};
use crate::packing::{FlatPacking, Packing, Tally, keeps_promise};
use crate::sequence::{Id, Plane, Rectangle};
use crate::stats::Stats;
use block::{GridBlock, GridSettings, side_for};
use coordinates::{chain_of, rect_of};

/// The points that an update allows the sweeps to read. That covers a whole new table at each edit
/// of a few thousand points, and at each renewal of an answer of some sqrt(n).
fn allowance(len: usize) -> u64 {
    (1 << 16) + 256 * len.isqrt() as u64
}

/// The longest chain has from `lower` to `upper` points.
#[derive(Clone, Copy)]
struct LengthBounds {
    lower: u32,
    upper: u32,
}

/// How the questions were answered. A question that follows no edit is not counted again.
#[derive(Default)]
struct Answers {
    kept: u64,
    packed: u64,
    exact: u64,
    packed_rectangles: u64,
    scanned_rectangles: u64,
}

pub(crate) struct Grid {
    blocks: Reduction<GridBlock>,
    epsilon: f64,
    shortcuts: bool,
    allowance: fn(usize) -> u64,
    bounds: Option<LengthBounds>,
    /// Whether `bounds` were found to keep the promise since the last edit.
    is_settled: bool,
    /// The swept points that the allowances of the edits have not yet covered.
    debt: u64,
    /// Whether the packing answers until the next edit. Fixing that in advance makes a witness as
    /// long as the length that was reported before it.
    uses_packing: bool,
    /// Follows the edits from the first time that it has to step in.
    exact: Option<Auto>,
    /// The work of `exact` that `blocks` has counted.
    exact_work: u64,
    answers: Answers,
    tally: Tally,
}

impl Grid {
    /// Half of `epsilon` goes to the packing, and half to the edits for which an answer is kept.
    pub(crate) fn new(epsilon: f64) -> Self {
        Self::with(GridSettings { epsilon: epsilon / 2.0, side: side_for }, epsilon, true)
    }

    fn with(settings: GridSettings, epsilon: f64, shortcuts: bool) -> Self {
        Self {
            blocks: Reduction::new(settings),
            epsilon,
            shortcuts,
            allowance,
            bounds: None,
            is_settled: false,
            debt: 0,
            uses_packing: true,
            exact: None,
            exact_work: 0,
            answers: Answers::default(),
            tally: Tally::default(),
        }
    }

    fn packing(&self) -> &FlatPacking<Id> {
        &self.blocks.current().packing
    }

    /// Renews the allowance after a change of the points.
    fn note_change(&mut self, plane: &Plane, bounds: Option<LengthBounds>) {
        self.debt = self.debt.saturating_sub((self.allowance)(plane.len()));
        self.uses_packing = self.debt == 0 || !self.shortcuts;
        self.bounds = bounds.filter(|_| self.shortcuts);
        self.is_settled = false;
        self.charge_exact();
    }

    /// The counters of the exact engine.
    fn exact_stats(&self) -> Stats {
        let mut stats = Stats::default();
        self.exact.iter().for_each(|exact| exact.count(&mut stats));
        stats
    }

    /// Counts the exact engine's latest work as part of the update.
    fn charge_exact(&mut self) {
        let work = self.exact_stats().get("work");
        self.blocks.charge(work - std::mem::replace(&mut self.exact_work, work));
    }

    fn query(&mut self, plane: &Plane, rect: &Rect) -> u32 {
        let mut tally = Tally::default();
        let length = self.packing().query(plane, rect, &mut tally);
        self.debt += tally.swept;
        // The edit left the table to this question.
        self.blocks.charge(tally.table_work);
        tally.work -= tally.table_work;
        self.tally.absorb(&tally);
        length
    }

    /// Bounds that keep the promise.
    fn settle(&mut self, plane: &Plane) -> LengthBounds {
        let bounds = match self.bounds {
            Some(bounds) if self.is_settled => bounds,
            Some(bounds) if keeps_promise(bounds.lower, bounds.upper, self.epsilon) => {
                self.answers.kept += 1;
                bounds
            }
            _ if self.uses_packing => {
                self.answers.packed += 1;
                let lower = self.query(plane, &WHOLE);
                let upper = self.packing().plan().upper_bound(lower).min(plane.len() as u32);
                LengthBounds { lower, upper }
            }
            _ => {
                self.answers.exact += 1;
                let exact = self.exact.get_or_insert_with(|| {
                    let mut exact = Auto::default();
                    exact.reset(plane);
                    exact
                });
                let length = exact.length(plane) as u32;
                self.charge_exact();
                LengthBounds { lower: length, upper: length }
            }
        };
        (self.bounds, self.is_settled) = (Some(bounds), true);
        bounds
    }
}

impl LisEngine for Grid {
    fn reset(&mut self, plane: &Plane) {
        self.blocks.reset(plane);
        self.exact.iter_mut().for_each(|exact| exact.reset(plane));
        self.note_change(plane, None);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.blocks.apply(plane, PointEdit::Insert(point));
        self.exact.iter_mut().for_each(|exact| exact.insert(plane, point));
        let widened =
            |old: LengthBounds| LengthBounds { upper: old.upper.saturating_add(1), ..old };
        self.note_change(plane, self.bounds.map(widened));
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.blocks.apply(plane, PointEdit::Remove(point));
        self.exact.iter_mut().for_each(|exact| exact.remove(plane, point));
        let widened =
            |old: LengthBounds| LengthBounds { lower: old.lower.saturating_sub(1), ..old };
        self.note_change(plane, self.bounds.map(widened));
    }

    fn length(&mut self, plane: &Plane) -> usize {
        self.settle(plane).lower as usize
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        let length = self.length(plane);
        chain_of(plane, &plane.points().collect::<Vec<_>>(), length, &mut self.tally.work)
    }

    fn bounds(&mut self, plane: &Plane) -> (usize, usize) {
        let LengthBounds { lower, upper } = self.settle(plane);
        (lower as usize, upper as usize)
    }

    fn length_in(&mut self, plane: &Plane, rectangle: &Rectangle) -> Option<usize> {
        if !self.uses_packing {
            self.answers.scanned_rectangles += 1;
            return None;
        }
        self.answers.packed_rectangles += 1;
        Some(self.query(plane, &rect_of(plane, rectangle)) as usize)
    }

    fn witness_in(&mut self, plane: &Plane, rectangle: &Rectangle) -> Option<Vec<Id>> {
        let length = self.length_in(plane, rectangle)?;
        Some(chain_of(plane, &plane.points_in(rectangle), length, &mut self.tally.work))
    }

    fn removed_in_use(&self) -> usize {
        self.blocks.removed_in_use().max(self.exact.as_ref().map_or(0, Auto::removed_in_use))
    }

    fn count(&self, stats: &mut Stats) {
        self.blocks.count(stats);
        let exact = self.exact_stats();
        exact.iter().filter(|it| it.0 != "work").for_each(|(name, count)| stats.add(name, count));
        let counts = [
            ("work", self.tally.work),
            ("kept answers", self.answers.kept),
            ("packing answers", self.answers.packed),
            ("exact answers", self.answers.exact),
            ("packing rectangles", self.answers.packed_rectangles),
            ("exact rectangles", self.answers.scanned_rectangles),
        ];
        for (name, count) in counts.into_iter().chain(self.tally.details()) {
            stats.add(name, count);
        }
    }
}
