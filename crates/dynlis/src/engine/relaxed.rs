//! Answers within a factor of 1 - epsilon, by asking an exact engine only when the bounds drift.
//!
//! The points that remain of a kept witness are a chain: a lower bound. An insert lengthens the
//! longest chain by at most one: an upper bound.

use super::LisEngine;
use crate::sequence::{Id, Plane};
use crate::stats::Stats;

/// Below this epsilon, a witness would need renewing so often that it costs more than it saves.
/// Every removal then counts against the lower bound.
const LEAST_EPSILON_FOR_WITNESS: f64 = 0.05;

/// A chain as it was found, and which of its points remain.
#[derive(Default)]
pub(super) struct KeptChain {
    /// From the last to the first.
    points: Vec<Id>,
    /// By id.
    remains: Vec<bool>,
    remaining: usize,
}

impl KeptChain {
    /// The number of points that it has had.
    pub(super) fn found(&self) -> usize {
        self.points.len()
    }

    /// Adds a point before all others. Its id must not have been used again since it was found.
    pub(super) fn prepend(&mut self, plane: &Plane, point: Id) {
        if self.points.is_empty() {
            self.remains = vec![false; plane.id_limit()];
        }
        self.points.push(point);
        self.remains[point as usize] = plane.is_live(point);
        self.remaining += usize::from(plane.is_live(point));
    }

    pub(super) fn remove(&mut self, point: Id) {
        self.remaining -=
            usize::from(self.remains.get_mut(point as usize).is_some_and(std::mem::take));
    }

    fn iter(&self) -> impl Iterator<Item = Id> {
        self.points.iter().rev().copied().filter(|&point| self.remains[point as usize])
    }
}

pub(crate) struct Relaxed<E> {
    pub(super) exact: E,
    epsilon: f64,
    lower: usize,
    upper: usize,
    chain: KeptChain,
    renewals: u64,
}

impl<E: LisEngine> Relaxed<E> {
    pub(crate) fn new(exact: E, epsilon: f64) -> Self {
        Self { exact, epsilon, lower: 0, upper: 0, chain: KeptChain::default(), renewals: 0 }
    }

    pub(super) fn lower(&self) -> usize {
        self.lower
    }

    /// One more than the updates that the bounds are sure to outlast; 0 if they are too far apart.
    /// Equality counts as too far, so that rounding cannot break the promise.
    pub(super) fn room(&self) -> usize {
        let widest = (self.epsilon * self.upper as f64 * (1.0 - 1e-9)) as usize;
        (widest + 1).saturating_sub(self.upper - self.lower)
    }

    pub(super) fn narrow(&mut self, lower: usize, upper: usize) {
        (self.lower, self.upper) = (self.lower.max(lower), self.upper.min(upper));
    }

    pub(super) fn keep(&mut self, chain: KeptChain) {
        self.lower = self.lower.max(chain.remaining);
        self.chain = chain;
    }

    fn renew(&mut self, plane: &Plane) {
        self.renewals += 1;
        let length = self.exact.length(plane);
        (self.lower, self.upper) = (length, length);
        let has_worn = (self.chain.remaining as f64) < (1.0 - self.epsilon / 2.0) * length as f64;
        if has_worn && self.epsilon >= LEAST_EPSILON_FOR_WITNESS {
            self.chain = KeptChain::default();
            self.exact
                .witness(plane)
                .into_iter()
                .rev()
                .for_each(|it| self.chain.prepend(plane, it));
        }
    }
}

impl<E: LisEngine> LisEngine for Relaxed<E> {
    fn reset(&mut self, plane: &Plane) {
        self.exact.reset(plane);
        (self.lower, self.upper, self.chain) = (0, plane.len(), KeptChain::default());
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.exact.insert(plane, point);
        self.upper += 1;
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.exact.remove(plane, point);
        self.chain.remove(point);
        self.lower = self.lower.saturating_sub(1).max(self.chain.remaining);
    }

    fn length(&mut self, plane: &Plane) -> usize {
        self.bounds(plane).0
    }

    fn bounds(&mut self, plane: &Plane) -> (usize, usize) {
        if self.room() == 0 {
            self.renew(plane);
        }
        (self.lower, self.upper)
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        let length = self.length(plane);
        if self.chain.remaining == length {
            return self.chain.iter().collect();
        }
        let mut chain = self.exact.witness(plane);
        chain.truncate(length);
        chain
    }

    fn removed_in_use(&self) -> usize {
        self.exact.removed_in_use()
    }

    fn work_done(&self) -> u64 {
        self.exact.work_done()
    }

    fn count(&self, stats: &mut Stats) {
        self.exact.count(stats);
        stats.add("exact answers", self.renewals);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Auto;
    use crate::engine::suite::Suite;

    #[test]
    fn the_promise_holds_and_spares_exact_answers() {
        let exact_answers = [0.5, 0.1, 0.04].map(|epsilon| {
            let suite = Suite { engine: || Relaxed::new(Auto::default(), epsilon), epsilon };
            suite.exhaust(3);
            suite.random(150, 100)["exact answers"]
        });
        assert!(exact_answers.is_sorted() && exact_answers[0] < 660, "{exact_answers:?}");
    }
}
