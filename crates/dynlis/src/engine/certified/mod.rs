//! Certified baskets: an answer stands only when a real chain attains an upper bound.
//!
//! `docs/engines.md` has the method, its proof and its costs.
//!
//! Invariants, which `tests.rs` checks after every edit: each point is in the one basket whose cuts
//! it lies between, and the true length is at least `lower` and at most the tree's upper bound.

mod basket;
mod cut;
mod heavy;
mod layout;
mod light;
mod passes;
mod proof;
mod tasks;
#[cfg(test)]
mod tests;

use basket::{Basket, Contents};
use cut::Cut;
pub(crate) use layout::Sizes;
use passes::BasketPiles;
use proof::Flaw;
use tasks::Task;

use super::levels::Keyed;
use super::maxplus::matrix::{self, Matrix, Through};
use super::maxplus::sweep::Sweep;
use super::maxplus::tree::Tree;
use super::meter::Progress;
use super::{LisEngine, Recompute};
use crate::sequence::{Id, Plane};
use crate::stats::Stats;

/// Scores hold shorter chains than this. With more points, each question is a recomputation.
const MOST_POINTS: usize = 1 << 27;
/// A question that has cost this many rebuilds is answered by a pass, and the next goes on.
const PROOF_REBUILDS: u64 = 4;
/// No proof is cut short that costs less than this.
const LEAST_PROOF_WORK: u64 = 100_000;

/// Everything that a rebuild replaces. Basket b lies between cuts b and b + 1.
#[derive(Default)]
struct Structure {
    cuts: Vec<Cut>,
    baskets: Vec<Basket>,
    tree: Tree,
    /// The last is done first.
    tasks: Vec<Task>,
    /// Removed points may serve as corners and waypoints, so they stay until a rebuild.
    removed: usize,
    refining_work: u64,
    /// The work of the last rebuild, and all work up to its end.
    rebuild_work: u64,
    built_at: u64,
}

/// Buffers that spare the usual edit any allocation.
#[derive(Default)]
struct Scratch {
    piles: BasketPiles,
    sweep: Sweep,
    through: Through,
    exact: Matrix,
    flaws: Vec<Flaw>,
}

#[derive(Default)]
struct BasketCounts {
    work: u64,
    products: u64,
    rebuilds: u64,
    repairs: u64,
    refinements: u64,
    rescalings: u64,
    /// The rescalings that made baskets smaller.
    shrinkings: u64,
    splits: u64,
    merges: u64,
    heavy_baskets: u64,
    heavy_rows: u64,
}

#[derive(Default)]
pub(crate) struct Certified {
    sizes: Sizes,
    parts: Structure,
    /// While this is false, edits are ignored and the next question rebuilds.
    is_built: bool,
    /// Some chain is at least this long.
    lower: usize,
    scratch: Scratch,
    counts: BasketCounts,
    /// For too many points, and for a proof that takes too long.
    fallback: Recompute,
    /// All work up to the last question.
    asked_at: u64,
}

impl Certified {
    #[cfg(test)]
    pub(super) fn with_sizes(sizes: Sizes) -> Self {
        Self { sizes, ..Self::default() }
    }

    pub(super) fn work(&self) -> u64 {
        self.counts.work + self.parts.tree.work
    }

    /// Frees the baskets, but keeps the counters.
    pub(super) fn clear(&mut self) {
        let tree = std::mem::take(&mut self.parts).tree;
        self.counts.work += tree.work;
        self.counts.products += tree.products;
        (self.is_built, self.lower) = (false, 0);
    }

    /// Whether every chain of `plane` fits a score.
    pub(super) fn can_hold(plane: &Plane) -> bool {
        plane.len() < MOST_POINTS
    }

    /// About the counted work of an update among `n` points in layers of `width`: a pass over a
    /// basket, which grows with the root of n and with the cuts, and a path through the tree.
    pub(super) fn update_work(&self, n: usize, width: usize) -> u64 {
        (2 * n.isqrt() + width * (30 * width).min(5 * width + 400) + 1000) as u64
    }

    /// Whether layers of `width` points may become cuts.
    pub(super) fn can_cut(&self, width: usize) -> bool {
        width <= self.sizes.most_corners
    }

    /// Fits a basket and its matrix to the waypoints of its cuts.
    fn remark(&mut self, plane: &Plane, index: usize) {
        let Structure { cuts, baskets, tree, .. } = &mut self.parts;
        let (basket, [entry, exit]) = (&mut baskets[index], [&cuts[index], &cuts[index + 1]]);
        basket.spans = entry.spans_to(plane, exit);
        basket.interiors = entry.interiors_to(plane, exit);
        match &mut basket.contents {
            Contents::Light(light) => light.mark(plane, [entry, exit]),
            Contents::Heavy(heavy) => heavy.mark(plane, [entry, exit]),
        }
        let matrix = &mut tree.leaf(index).matrix;
        matrix.reshape_relaxed(&basket.spans, exit.waypoints.len(), |row| entry.steps_back(row));
        self.counts.work += 100 * (entry.waypoints.len() + exit.waypoints.len()) as u64;
        self.refill(index);
    }

    /// Takes the matrix of a basket from its live points.
    fn refill(&mut self, index: usize) {
        let Structure { cuts, baskets, tree, .. } = &mut self.parts;
        let (basket, exact) = (&mut baskets[index], &mut self.scratch.exact);
        exact.reshape(basket.spans.iter().cloned(), cuts[index + 1].waypoints.len());
        self.counts.work += (exact.rows() * (exact.columns() + 32) / 4) as u64;
        match &mut basket.contents {
            Contents::Light(light) => {
                self.counts.work += light.fill(&mut self.scratch.sweep, exact);
                (basket.is_stale, basket.spent) = (false, 0);
            }
            Contents::Heavy(heavy) => {
                heavy.fill(exact);
                let work = heavy.take_work();
                self.counts.work += work;
                basket.spent += work;
            }
        }
        if tree
            .leaf(index)
            .matrix
            .relax(exact, &basket.interiors, |row| cuts[index].steps_back(row))
        {
            tree.mark_changed(index);
        }
    }

    fn basket_of(&mut self, plane: &Plane, point: Id) -> usize {
        let inner = &self.parts.cuts[1..self.parts.baskets.len()];
        self.counts.work += 20 * u64::from((inner.len() + 2).ilog2());
        let point = Keyed::new(plane, point);
        inner.partition_point(|cut| cut.lies_before(plane, point))
    }

    /// Splits a basket that has outgrown its size, and merges one that has dwindled.
    fn rebalance(&mut self, plane: &Plane, index: usize) {
        let baskets = &self.parts.baskets;
        if baskets[index].wants_split() {
            self.counts.splits += 1;
            self.regroup(plane, index..index + 1);
        } else if baskets[index].wants_merge() {
            let size = |it: usize| baskets.get(it).map_or(usize::MAX, Basket::len);
            let (before, after) = (size(index.wrapping_sub(1)), size(index + 1));
            // Laying out a far larger neighbour would cost more than a small basket does.
            let limit = light::MOST_POINTS.max(16 * size(index));
            if before.min(after) <= limit {
                self.counts.merges += 1;
                let first = if before < after { index - 1 } else { index };
                self.regroup(plane, first..first + 2);
            }
        }
    }

    /// Follows an insert, while no task is left.
    pub(super) fn add(&mut self, plane: &Plane, point: Id) {
        self.is_built &= Self::can_hold(plane);
        if !self.is_built {
            return;
        }
        let index = self.basket_of(plane, point);
        let Structure { cuts, baskets, tree, .. } = &mut self.parts;
        let cuts = [&cuts[index], &cuts[index + 1]];
        match &mut baskets[index].contents {
            Contents::Light(light) => {
                let Scratch { piles, through, .. } = &mut self.scratch;
                light.insert(plane, point, cuts, piles, through);
                self.counts.work += 2 * light.by_x.len() as u64;
                if let Some(claim) = &mut tree.leaf(index).claim {
                    let (into, onward) = (through.into[claim.entry], through.onward[claim.exit]);
                    claim.length = claim.length.max(matrix::length(into + onward));
                }
                through.step_back(cuts[0].waypoints.len(), |row| cuts[0].steps_back(row));
                tree.raise(index, through);
            }
            Contents::Heavy(heavy) => {
                heavy.insert(plane, point, cuts);
                self.refill(index);
            }
        }
        self.rebalance(plane, index);
    }

    /// Follows a removal, while no task is left.
    pub(super) fn take_out(&mut self, plane: &Plane, point: Id) {
        self.parts.removed += 1;
        self.is_built &= self.parts.removed <= plane.len() / 16 + self.sizes.least_basket;
        if !self.is_built {
            self.lower = self.lower.saturating_sub(1);
            return;
        }
        let index = self.basket_of(plane, point);
        let Structure { cuts, baskets, tree, .. } = &mut self.parts;
        let cuts = [&cuts[index], &cuts[index + 1]];
        let may_be_on_chain = tree.leaf(index).claim.is_none_or(|claim| {
            cuts[0].waypoints[claim.entry].precedes(plane, point)
                && cuts[1].waypoints[claim.exit].follows(plane, point)
        });
        if may_be_on_chain {
            self.lower = self.lower.saturating_sub(1);
            tree.weaken_claim(index);
        }
        let basket = &mut baskets[index];
        match &mut basket.contents {
            // The matrix still bounds the chains from above. It is redone if a proof trips on it.
            Contents::Light(light) => {
                light.remove(plane, point);
                self.counts.work += light.by_x.len() as u64 / 8;
                basket.is_stale = true;
            }
            Contents::Heavy(heavy) => {
                heavy.remove(plane, point, cuts);
                self.refill(index);
            }
        }
        self.rebalance(plane, index);
    }

    /// The chain that the last proof has found.
    pub(super) fn proven_chain(&mut self, plane: &Plane) -> Vec<Id> {
        let mut chain = Vec::with_capacity(self.lower);
        let Structure { cuts, baskets, tree, .. } = &mut self.parts;
        for (index, basket) in baskets.iter().enumerate() {
            let claim = tree.leaf(index).claim.expect("a proof leaves a claim in every basket");
            match &basket.contents {
                Contents::Light(light) => light.append_chain(claim.entry, claim.exit, &mut chain),
                Contents::Heavy(heavy) => {
                    let (from, to) =
                        (cuts[index].waypoints[claim.entry], cuts[index + 1].waypoints[claim.exit]);
                    heavy.append_chain(plane, from, to, &mut chain);
                }
            }
        }
        chain
    }

    /// Readies the engine for an update. Once those since the last question have cost a rebuild,
    /// the next question makes one.
    fn prepare(&mut self, plane: &Plane) {
        self.fallback.reset(plane);
        self.work_off(plane, u64::MAX);
        self.is_built &=
            self.work() - self.asked_at <= self.parts.rebuild_work.max(LEAST_PROOF_WORK);
    }

    /// The length, unless there are too many points or its proof takes too long.
    fn prove(&mut self, plane: &Plane) -> Option<usize> {
        let allowance = PROOF_REBUILDS * self.parts.rebuild_work + LEAST_PROOF_WORK;
        let mut limit = self.work() + allowance;
        let length = loop {
            match self.settle(plane, limit) {
                Progress::Done(length) => break Some(length),
                Progress::Outdated if Self::can_hold(plane) => self.begin(plane),
                _ => break None,
            }
            // Fresh cuts need no refining, so what follows is a build and the rows of one path.
            self.work_off(plane, u64::MAX);
            limit = limit.max(self.work() + self.parts.rebuild_work + LEAST_PROOF_WORK);
        };
        self.asked_at = self.work();
        length
    }
}

impl LisEngine for Certified {
    fn reset(&mut self, plane: &Plane) {
        self.clear();
        self.fallback.reset(plane);
        self.length(plane);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.prepare(plane);
        self.add(plane, point);
        self.work_off(plane, u64::MAX);
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.prepare(plane);
        self.take_out(plane, point);
        self.work_off(plane, u64::MAX);
    }

    fn length(&mut self, plane: &Plane) -> usize {
        self.prove(plane).unwrap_or_else(|| self.fallback.length(plane))
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        match self.prove(plane) {
            Some(_) => self.proven_chain(plane),
            None => self.fallback.witness(plane),
        }
    }

    fn removed_in_use(&self) -> usize {
        if self.is_built { self.parts.removed } else { 0 }
    }

    fn count(&self, stats: &mut Stats) {
        let BasketCounts { products, rebuilds, repairs, refinements, splits, merges, .. } =
            self.counts;
        stats.add("work", self.work());
        self.fallback.count(stats);
        stats.add("rebuilds", rebuilds);
        stats.add("products", products + self.parts.tree.products);
        stats.add("repairs", repairs);
        stats.add("refinements", refinements);
        stats.add("rescalings", self.counts.rescalings);
        stats.add("shrinkings", self.counts.shrinkings);
        stats.add("splits", splits);
        stats.add("merges", merges);
        stats.add("heavy baskets", self.counts.heavy_baskets);
        stats.add("heavy rows", self.counts.heavy_rows);
    }
}
