//! The approximate engine of Kociumaka and Seddighin (`theorem:second`, `theorem:third`): a grid
//! packing whose lines the block-based reduction redraws.
//!
//! Two counted shortcuts stand in front of it. An answer is kept while the edits since cannot have
//! broken the promise, and the default engine steps in while the packing is over its allowance. The
//! first is cheap where the longest chain is long, and the second where it is short.

mod block;
#[cfg(test)]
mod tests;

use super::reduction::{Edit, Reduction};
use super::{Auto, LisEngine, Stats, longest_chain};
use crate::packing::{Packing, Rect, TOP, Tally, WHOLE, keeps_promise, search_work};
use crate::sequence::{Id, Plane, Rectangle};
use block::{GridBlock, Settings};

/// The points that an update allows the sweeps to read. That covers a whole new table at each edit
/// of a few thousand points, and at each renewal of an answer of some sqrt(n).
fn allowance(len: usize) -> u64 {
    (1 << 16) + 256 * len.isqrt() as u64
}

/// The longest chain has from `lower` to `upper` points.
#[derive(Clone, Copy)]
struct Bounds {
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
    bounds: Option<Bounds>,
    /// Whether `bounds` were found to keep the promise since the last edit.
    is_settled: bool,
    /// The swept points that the allowances of the edits have not yet covered.
    debt: u64,
    /// Whether the packing answers until the next edit. Fixing that in advance makes a witness as
    /// long as the length that was reported before it.
    uses_packing: bool,
    /// Follows the edits from the first time that it has to step in.
    exact: Option<Auto>,
    answers: Answers,
    tally: Tally,
}

impl Grid {
    /// Half of `epsilon` goes to the packing, and half to the edits for which an answer is kept.
    pub(crate) fn new(epsilon: f64) -> Self {
        Self::with(Settings { epsilon: epsilon / 2.0, sides: None }, epsilon, true)
    }

    fn with(settings: Settings, epsilon: f64, shortcuts: bool) -> Self {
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
            answers: Answers::default(),
            tally: Tally::default(),
        }
    }

    fn packing(&self) -> &Packing<Id> {
        &self.blocks.current().packing
    }

    /// Renews the allowance after a change of the points.
    fn note_change(&mut self, plane: &Plane, bounds: Option<Bounds>) {
        self.debt = self.debt.saturating_sub((self.allowance)(plane.len()));
        self.uses_packing = self.debt == 0 || !self.shortcuts;
        self.bounds = bounds.filter(|_| self.shortcuts);
        self.is_settled = false;
    }

    fn query(&mut self, plane: &Plane, rect: &Rect) -> u32 {
        let mut tally = Tally::default();
        let length = self.packing().query(plane, rect, &mut tally);
        self.debt += tally.swept;
        self.tally.absorb(&tally);
        length
    }

    /// Bounds that keep the promise.
    fn settle(&mut self, plane: &Plane) -> Bounds {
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
                Bounds { lower, upper }
            }
            _ => {
                self.answers.exact += 1;
                let exact = self.exact.get_or_insert_with(|| {
                    let mut exact = Auto::default();
                    exact.reset(plane);
                    exact
                });
                let length = exact.length(plane) as u32;
                Bounds { lower: length, upper: length }
            }
        };
        (self.bounds, self.is_settled) = (Some(bounds), true);
        bounds
    }

    /// The first `length` points of a longest chain among `points`.
    fn chain_of(&mut self, plane: &Plane, points: &[Id], length: usize) -> Vec<Id> {
        let mut chain = longest_chain(plane, points);
        self.tally.work += search_work(points.len(), chain.len());
        chain.truncate(length);
        chain
    }
}

/// The coordinates of `rectangle`. A side beyond all points lies on the grid's outermost line.
fn rect_of(plane: &Plane, Rectangle { positions, ranks }: &Rectangle) -> Rect {
    let x = |at| if at == 0 { 0 } else { plane.items().get(at).map_or(TOP, |id| plane.x(id)) };
    let y =
        |at| if at == 0 { 0 } else { plane.points_by_y().get(at).map_or(TOP, |id| plane.y(id)) };
    [x(positions.start)..x(positions.end), y(ranks.start)..y(ranks.end)]
}

impl LisEngine for Grid {
    fn reset(&mut self, plane: &Plane) {
        self.blocks.reset(plane);
        self.exact.iter_mut().for_each(|exact| exact.reset(plane));
        self.note_change(plane, None);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.blocks.apply(plane, Edit::Insert(point));
        self.exact.iter_mut().for_each(|exact| exact.insert(plane, point));
        let widened = |old: Bounds| Bounds { upper: old.upper.saturating_add(1), ..old };
        self.note_change(plane, self.bounds.map(widened));
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.blocks.apply(plane, Edit::Remove(point));
        self.exact.iter_mut().for_each(|exact| exact.remove(plane, point));
        let widened = |old: Bounds| Bounds { lower: old.lower.saturating_sub(1), ..old };
        self.note_change(plane, self.bounds.map(widened));
    }

    fn length(&mut self, plane: &Plane) -> usize {
        self.settle(plane).lower as usize
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        let length = self.length(plane);
        self.chain_of(plane, &plane.points().collect::<Vec<_>>(), length)
    }

    fn bounds(&mut self, plane: &Plane) -> (usize, usize) {
        let Bounds { lower, upper } = self.settle(plane);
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
        Some(self.chain_of(plane, &plane.points_in(rectangle), length))
    }

    fn removed_in_use(&self) -> usize {
        self.blocks.removed_in_use().max(self.exact.as_ref().map_or(0, Auto::removed_in_use))
    }

    fn count(&self, stats: &mut Stats) {
        self.blocks.count(stats);
        self.exact.iter().for_each(|exact| exact.count(stats));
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
