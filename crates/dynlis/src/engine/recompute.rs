//! The engine that keeps nothing: one patience pass for each question that follows an edit.

use super::{LisEngine, Stats};
use crate::sequence::{Id, Plane};
use crate::work::search_work;

/// A longest chain among `points`, which are listed from left to right.
pub(crate) fn longest_chain(plane: &Plane, points: &[Id]) -> Vec<Id> {
    let ys: Vec<u64> = points.iter().map(|&point| plane.y(point)).collect();
    crate::lis_indices(&ys).into_iter().map(|at| points[at]).collect()
}

/// The counted work of a patience pass over `points` points that ends with `length` piles.
pub(super) fn pass_work(points: usize, length: usize) -> u64 {
    search_work(points, length)
}

#[derive(Default)]
pub(crate) struct Recompute {
    length: Option<usize>,
    ys: Vec<u64>,
    passes: u64,
    work: u64,
}

impl Recompute {
    /// Frees the buffer of the passes, but keeps the counters.
    pub(super) fn clear(&mut self) {
        self.ys = Vec::new();
    }

    fn note_pass(&mut self, plane: &Plane, length: usize) {
        self.length = Some(length);
        self.passes += 1;
        self.work += pass_work(plane.len(), length);
    }
}

impl LisEngine for Recompute {
    fn reset(&mut self, _: &Plane) {
        self.length = None;
    }

    fn insert(&mut self, _: &Plane, _: Id) {
        self.length = None;
    }

    fn remove(&mut self, _: &Plane, _: Id) {
        self.length = None;
    }

    fn length(&mut self, plane: &Plane) -> usize {
        self.length.unwrap_or_else(|| {
            self.ys.clear();
            self.ys.extend(plane.points().map(|point| plane.y(point)));
            let length = crate::lis_len(&self.ys);
            self.note_pass(plane, length);
            length
        })
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        let chain = longest_chain(plane, &plane.points().collect::<Vec<_>>());
        self.note_pass(plane, chain.len());
        chain
    }

    fn work_done(&self) -> u64 {
        self.work
    }

    fn count(&self, stats: &mut Stats) {
        stats.add("work", self.work);
        stats.add("recomputations", self.passes);
    }
}
