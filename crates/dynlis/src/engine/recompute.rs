//! The engine that keeps nothing: one patience pass for each question that follows an edit.

use super::LisEngine;
use crate::order::Order;
use crate::sequence::{Id, Plane};
use crate::stats::Stats;
use crate::work::search_work;

/// The counted work of fetching a point and its label.
pub(super) const FETCH_WORK: u64 = 4;

/// A longest chain among `points`, which are listed from left to right.
pub(crate) fn longest_chain(plane: &Plane, points: &[Id]) -> Vec<Id> {
    let ys: Vec<u64> = points.iter().map(|&point| plane.y(point)).collect();
    Order::Increasing.lis_indices(&ys).into_iter().map(|at| points[at]).collect()
}

/// The counted work of a patience pass over `plane` that ends with `length` piles.
pub(super) fn pass_work(plane: &Plane, length: usize) -> u64 {
    search_work(plane.len(), length) + FETCH_WORK * plane.len() as u64
}

/// Whether a pass had better go by value: by position it would have to skip many missing values.
fn is_sparse(plane: &Plane) -> bool {
    plane.items().len() > 2 * plane.len()
}

#[derive(Default)]
pub(crate) struct Recompute {
    length: Option<usize>,
    passes: u64,
    work: u64,
}

impl Recompute {
    fn note_pass(&mut self, plane: &Plane, length: usize) {
        self.length = Some(length);
        self.passes += 1;
        self.work += pass_work(plane, length);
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
            let length = if is_sparse(plane) {
                Order::Increasing
                    .lis_len_iter(plane.points_by_y().iter().map(|point| plane.x(point)))
            } else {
                Order::Increasing.lis_len_iter(plane.points().map(|point| plane.y(point)))
            };
            self.note_pass(plane, length);
            length
        })
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        let chain = if is_sparse(plane) {
            let points: Vec<Id> = plane.points_by_y().iter().collect();
            let picks =
                Order::Increasing.lis_indices_iter(points.iter().map(|&point| plane.x(point)));
            picks.into_iter().map(|at| points[at]).collect()
        } else {
            longest_chain(plane, &plane.points().collect::<Vec<_>>())
        };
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
