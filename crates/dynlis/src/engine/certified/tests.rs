use super::*;
use crate::engine::longest_chain;
use crate::engine::suite::{Checked, Invariants, Suite};

impl Sizes {
    pub(in crate::engine) fn tiny(least_basket: usize, most_corners: usize) -> Self {
        Self {
            least_basket,
            root_sixteenths: 0,
            per_corner_pair: 0,
            least_layers: 1,
            most_corners,
            spare_waypoints: 2,
            heavy_copies: 0,
            scale: 1,
            most_scale: 2,
        }
    }
}

impl Invariants for Certified {
    /// It runs before any repair or refinement.
    fn check(&mut self, plane: &Plane) {
        if !self.is_built {
            return;
        }
        let truth = longest_chain(plane, &plane.points().collect::<Vec<_>>()).len();
        let Structure { cuts, baskets, tree, .. } = &mut self.parts;
        tree.refresh(u64::MAX);
        let bounds = self.lower..=matrix::length(tree.upper());
        assert!(bounds.contains(&truth), "{bounds:?} for {truth}");
        assert_eq!(baskets.iter().map(Basket::len).sum::<usize>(), plane.len());
        for (index, basket) in baskets.iter().enumerate() {
            for point in basket.points(plane).into_iter().map(|id| Keyed::new(plane, id)) {
                assert!(index == 0 || cuts[index].lies_before(plane, point));
                assert!(!cuts[index + 1].lies_before(plane, point));
            }
        }
    }

    /// On fresh layers, the upper bound is the truth and no refinement is needed to prove it.
    fn check_answered(&self, plane: &Plane) {
        let mut fresh = Certified::with_sizes(self.sizes);
        fresh.begin(plane);
        fresh.work_off(plane, u64::MAX);
        assert_eq!(fresh.parts.tree.upper(), matrix::score(self.lower));
        assert_eq!(fresh.settle(plane, u64::MAX), Progress::Done(self.lower));
        assert_eq!((fresh.counts.rebuilds, fresh.counts.refinements), (1, 0));
    }
}

#[test]
fn every_short_case_passes() {
    Suite { engine: || Checked(Certified::with_sizes(Sizes::tiny(1, 2))), epsilon: 0.0 }.exhaust(4);
}

#[test]
fn the_bounds_hold_after_every_edit_and_meet_after_every_rebuild() {
    for (basket, corners) in [(3, 2), (8, 5)] {
        let engine = || Checked(Certified::with_sizes(Sizes::tiny(basket, corners)));
        let stats = Suite { engine, epsilon: 0.0 }.random(90, 120);
        for name in ["repairs", "refinements", "splits", "merges", "heavy baskets", "heavy rows"] {
            assert!(stats[name] > 0, "{name}: {stats}");
        }
        assert!(stats["rebuilds"] > 100, "{stats}");
    }
}

#[test]
fn a_proof_that_runs_out_of_budget_pauses_and_spoils_nothing() {
    let values: Vec<u32> = (0..200).map(|at| at % 100).collect();
    let mut sequence = crate::sequence::Sequence::new(values, crate::Order::NonDecreasing);
    let mut engine = Certified::with_sizes(Sizes::tiny(8, 3));
    engine.reset(&sequence.plane);
    assert_eq!(engine.settle(&sequence.plane, 0), Progress::Done(101));
    for position in [150, 50] {
        let point = sequence.remove(position).1.unwrap();
        engine.remove(&sequence.plane, point);
    }
    assert_eq!(engine.settle(&sequence.plane, 0), Progress::Paused);
    assert_eq!(engine.length(&sequence.plane), 100);
}

/// Here the tree is not refreshed between edits, so raises meet outdated products.
#[test]
fn edits_may_pile_up_before_a_question() {
    for (basket, corners) in [(4, 3), (12, 8)] {
        let engine = || Certified::with_sizes(Sizes::tiny(basket, corners));
        let stats = Suite { engine, epsilon: 0.0 }.random(150, 200);
        assert!(stats["refinements"] > 0, "{stats}");
    }
}

#[test]
fn a_question_leaves_a_long_proof_to_a_pass() {
    let values: Vec<u32> = (0..40_000).map(|at| at % 20_000).collect();
    let mut sequence = crate::sequence::Sequence::new(values, crate::Order::NonDecreasing);
    let mut engine = Certified::with_sizes(Sizes::tiny(8, 3));
    engine.reset(&sequence.plane);
    for position in (0..1000).rev().map(|at| 40 * at) {
        let point = sequence.remove(position).1.unwrap();
        engine.take_out(&sequence.plane, point);
        engine.work_off(&sequence.plane, u64::MAX);
    }
    // As if a rebuild were so cheap that this proof is long beside it.
    engine.parts.rebuild_work = 1;
    let before = engine.work();
    assert_eq!(engine.length(&sequence.plane), 19_501);
    let mut stats = Stats::default();
    engine.count(&mut stats);
    assert!(
        stats["recomputations"] == 1 && engine.work() - before < 3 * LEAST_PROOF_WORK,
        "{stats}"
    );
}
