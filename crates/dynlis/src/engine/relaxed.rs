//! Answers within a factor of 1 - epsilon, by asking an exact engine only when the bounds drift.
//!
//! The points that remain of a kept witness are a chain: a lower bound. An insert lengthens the
//! longest chain by at most one: an upper bound.

use super::{LisEngine, Stats};
use crate::sequence::{Id, Plane};

/// Below this epsilon, a witness would need renewing so often that it costs more than it saves.
/// Every removal then counts against the lower bound.
const LEAST_EPSILON_FOR_WITNESS: f64 = 0.05;

pub(crate) struct Relaxed<E> {
    exact: E,
    epsilon: f64,
    lower: usize,
    upper: usize,
    /// The witness as it was found; `is_kept` tells which of its points remain.
    witness: Vec<Id>,
    is_kept: Vec<bool>,
    renewals: u64,
}

impl<E: LisEngine> Relaxed<E> {
    pub(crate) fn new(exact: E, epsilon: f64) -> Self {
        Self {
            exact,
            epsilon,
            lower: 0,
            upper: 0,
            witness: Vec::new(),
            is_kept: Vec::new(),
            renewals: 0,
        }
    }

    fn keeps_witness(&self) -> bool {
        self.epsilon >= LEAST_EPSILON_FOR_WITNESS
    }

    /// Whether the bounds lie within `share` of epsilon. Equality is left out, so that rounding
    /// cannot break the promise.
    fn is_within(&self, share: f64) -> bool {
        let gap = (self.upper - self.lower) as f64;
        gap == 0.0 || gap < share * self.epsilon * self.upper as f64 * (1.0 - 1e-9)
    }

    fn renew(&mut self, plane: &Plane) {
        self.renewals += 1;
        self.upper = self.exact.length(plane);
        if !self.keeps_witness() {
            self.lower = self.upper;
        } else if !self.is_within(0.5) {
            self.witness.iter().for_each(|&point| self.is_kept[point as usize] = false);
            self.witness = self.exact.witness(plane);
            self.is_kept.resize(plane.id_limit(), false);
            self.witness.iter().for_each(|&point| self.is_kept[point as usize] = true);
            self.lower = self.upper;
        }
    }
}

impl<E: LisEngine> LisEngine for Relaxed<E> {
    fn reset(&mut self, plane: &Plane) {
        self.exact.reset(plane);
        self.witness.clear();
        self.is_kept.clear();
        (self.lower, self.upper) = (0, plane.len());
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.exact.insert(plane, point);
        self.upper += 1;
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.exact.remove(plane, point);
        if !self.keeps_witness() || self.is_kept.get_mut(point as usize).is_some_and(std::mem::take)
        {
            self.lower = self.lower.saturating_sub(1);
        }
    }

    fn length(&mut self, plane: &Plane) -> usize {
        self.bounds(plane).0
    }

    fn bounds(&mut self, plane: &Plane) -> (usize, usize) {
        if !self.is_within(1.0) {
            self.renew(plane);
        }
        (self.lower, self.upper)
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        let length = self.length(plane);
        if self.keeps_witness() {
            return self
                .witness
                .iter()
                .copied()
                .filter(|&point| self.is_kept[point as usize])
                .collect();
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
