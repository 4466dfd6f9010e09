//! What an engine is, and those that `auto` uses. Each keeps the longest chain of a changing set
//! of points.

mod auto;
mod bands;
mod certified;
mod levels;
mod maxplus;
mod meter;
mod recompute;
mod relaxed;
#[cfg(test)]
pub(crate) mod suite;
mod survey;

pub(crate) use auto::{Auto, Paced};
pub(crate) use certified::Certified;
pub(crate) use levels::{EndLevels, Level, Levels};
pub(crate) use recompute::{Recompute, longest_chain};
pub(crate) use relaxed::Relaxed;

use crate::sequence::{Id, Plane, Rectangle};
use crate::stats::Stats;

/// Follows a [`Plane`] through its edits. A chain is a list of points, each of which dominates
/// the one before.
pub(crate) trait LisEngine: Send {
    /// Starts afresh from `plane`, whose ids have nothing to do with earlier ones. It is also the
    /// first call that an engine gets. Counters run on.
    fn reset(&mut self, plane: &Plane);

    /// `point` has just joined the plane.
    fn insert(&mut self, plane: &Plane, point: Id);

    /// `point` has just left the plane; it still has coordinates.
    fn remove(&mut self, plane: &Plane, point: Id);

    /// The length of the longest chain, or of one that is long enough for an approximate engine.
    fn length(&mut self, plane: &Plane) -> usize;

    /// A chain of [`LisEngine::length`] points, from left to right.
    fn witness(&mut self, plane: &Plane) -> Vec<Id>;

    /// [`LisEngine::length`], and a length that no chain exceeds.
    fn bounds(&mut self, plane: &Plane) -> (usize, usize) {
        let length = self.length(plane);
        (length, length)
    }

    /// The length inside `rectangle`, from an engine that has something better than a scan.
    fn length_in(&mut self, _plane: &Plane, _rectangle: &Rectangle) -> Option<usize> {
        None
    }

    /// A chain of [`LisEngine::length_in`] points.
    fn witness_in(&mut self, _plane: &Plane, _rectangle: &Rectangle) -> Option<Vec<Id>> {
        None
    }

    /// How many of the most recently removed points must keep their coordinates and their ids.
    fn removed_in_use(&self) -> usize {
        0
    }

    /// Whether it promises a bound on the work of every edit, which no reset may then break.
    fn bounds_each_edit(&self) -> bool {
        false
    }

    /// The `work` of [`LisEngine::count`]. An engine that is asked at every edit has a quicker way.
    fn work_done(&self) -> u64 {
        let mut stats = Stats::default();
        self.count(&mut stats);
        stats.get("work")
    }

    /// Adds this engine's counters to `stats`, `work` among them.
    fn count(&self, stats: &mut Stats);
}
