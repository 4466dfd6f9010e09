//! The construction of `theorem:first` to `theorem:third`, with no shortcut. It is for study.
//!
//! Each strip of a grid is again a dynamic grid under a reduction of its own, down to a base that is
//! a table of all its rectangles. An edit renews all that it touches, so a question only reads.

mod base;
mod sizes;
#[cfg(test)]
mod tests;
mod tier;

use super::coordinates::{chain_of, rect_of};
use crate::engine::LisEngine;
use crate::geometry::{Rect, WHOLE};
use crate::packing::{Tally, greatest_allowed};
use crate::sequence::{Id, Plane, Rectangle};
use crate::stats::Stats;
use crate::study::reduction::{PointEdit, Reduction};
use sizes::MAX_DEPTH;
pub(crate) use sizes::check_size;
use tier::{Tier, TierSettings};

const REDRAWS: [&str; MAX_DEPTH] =
    ["redraws at depth 1", "redraws at depth 2", "redraws at depth 3", "redraws at depth 4"];

pub(crate) struct PaperGrid {
    blocks: Reduction<Tier>,
    epsilon: f64,
    depth: usize,
    /// The work of the questions for a length.
    questions: Tally,
    worst_question: u64,
    witness_work: u64,
}

impl PaperGrid {
    /// `depth` has passed [`check_size`]. The grids share `epsilon` equally.
    pub(crate) fn new(epsilon: f64, depth: usize) -> Self {
        Self {
            blocks: Reduction::new(TierSettings { depth, loss: epsilon / depth as f64 }),
            epsilon,
            depth,
            questions: Tally::default(),
            worst_question: 0,
            witness_work: 0,
        }
    }

    fn query(&mut self, plane: &Plane, rect: &Rect) -> usize {
        let before = self.questions.work;
        let length = self.blocks.current().query(plane, rect, &mut self.questions);
        self.worst_question = self.worst_question.max(self.questions.work - before);
        length as usize
    }
}

impl LisEngine for PaperGrid {
    fn reset(&mut self, plane: &Plane) {
        self.blocks.reset(plane);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.blocks.apply(plane, PointEdit::Insert(point));
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.blocks.apply(plane, PointEdit::Remove(point));
    }

    fn length(&mut self, plane: &Plane) -> usize {
        self.query(plane, &WHOLE)
    }

    fn bounds(&mut self, plane: &Plane) -> (usize, usize) {
        let length = self.length(plane);
        (length, plane.len().min(greatest_allowed(length as u32, self.epsilon) as usize))
    }

    /// The theorems promise lengths alone, so a witness takes a pass.
    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        let length = self.length(plane);
        chain_of(plane, &plane.points().collect::<Vec<_>>(), length, &mut self.witness_work)
    }

    fn length_in(&mut self, plane: &Plane, rectangle: &Rectangle) -> Option<usize> {
        Some(self.query(plane, &rect_of(plane, rectangle)))
    }

    fn witness_in(&mut self, plane: &Plane, rectangle: &Rectangle) -> Option<Vec<Id>> {
        let length = self.length_in(plane, rectangle)?;
        Some(chain_of(plane, &plane.points_in(rectangle), length, &mut self.witness_work))
    }

    /// Every grid below the outermost was built after its snapshot, so it names no older point.
    fn bounds_each_edit(&self) -> bool {
        true
    }

    fn removed_in_use(&self) -> usize {
        self.blocks.removed_in_use()
    }

    fn count(&self, stats: &mut Stats) {
        self.blocks.count(stats);
        let renewals = self.blocks.tally();
        let mut tally = renewals.tally;
        tally.absorb(&self.questions);
        let counts = [
            ("work", self.questions.work + self.witness_work),
            ("question work", self.questions.work),
            ("worst question work", self.worst_question),
            ("base tables", renewals.base_tables),
        ];
        let redraws = REDRAWS.into_iter().zip(renewals.redraws).take(self.depth);
        for (name, count) in counts.into_iter().chain(redraws).chain(tally.details()) {
            stats.add(name, count);
        }
    }
}
