//! The reduction around a block that only lists its points, and checks what it is handed.

use std::sync::Arc;

use super::{BlockAlgorithm, Pace, PointEdit, Reduction, Snapshot};
use crate::Order;
use crate::engine::suite::{Pair, Suite};
use crate::engine::{LisEngine, longest_chain};
use crate::sequence::{Id, Plane};
use crate::stats::Stats;

/// The passes over its points that a [`List`] books as preprocessing.
const PASSES: usize = 10;

struct List {
    points: Vec<Id>,
    snapshot: Arc<Snapshot>,
    lifetime: usize,
    edits: usize,
}

impl BlockAlgorithm for List {
    /// The lifetime is the length divided by this.
    type Settings = usize;
    type Tally = ();

    fn estimate(_: &usize, _: usize) -> u64 {
        0
    }

    async fn preprocess(divisor: &usize, _: u64, snapshot: &Arc<Snapshot>, pace: &Pace) -> Self {
        let (len, mut points) = (snapshot.len(), Vec::new());
        pace.expect((PASSES * len) as u64);
        pace.sweep(0..len, |stretch| points.extend(&snapshot.by_x[stretch])).await;
        pace.sweep(len..PASSES * len, |_| {}).await;
        Self { points, snapshot: Arc::clone(snapshot), lifetime: len / divisor + 1, edits: 0 }
    }

    fn lifetime(&self) -> usize {
        self.lifetime
    }

    fn apply(&mut self, plane: &Plane, edit: PointEdit, (): &mut ()) -> u64 {
        self.edits += 1;
        assert!(self.edits <= self.lifetime, "a block outlived its promise");
        let Snapshot { by_x, by_y, ranks } = &*self.snapshot;
        assert!(by_x.is_sorted_by(|&a, &b| plane.x(a) < plane.x(b)));
        assert!(by_y.is_sorted_by(|&a, &b| plane.y(a) < plane.y(b)));
        assert!(ranks.iter().map(|&rank| &by_y[rank as usize]).eq(by_x));
        let at = self.points.partition_point(|&other| plane.x(other) < plane.x(edit.id()));
        match edit {
            PointEdit::Insert(point) => self.points.insert(at, point),
            PointEdit::Remove(point) => assert_eq!(self.points.remove(at), point),
        }
        1
    }

    async fn dispose(self, pace: &Pace) {
        pace.sweep(0..self.points.len(), |_| {}).await;
    }
}

impl LisEngine for Reduction<List> {
    fn reset(&mut self, plane: &Plane) {
        Reduction::reset(self, plane);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.apply(plane, PointEdit::Insert(point));
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.apply(plane, PointEdit::Remove(point));
    }

    fn length(&mut self, plane: &Plane) -> usize {
        self.witness(plane).len()
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        assert!(plane.points().eq(self.current().points.iter().copied()));
        longest_chain(plane, &self.current().points)
    }

    fn removed_in_use(&self) -> usize {
        Reduction::removed_in_use(self)
    }

    fn count(&self, stats: &mut Stats) {
        Reduction::count(self, stats);
    }
}

#[test]
fn every_block_sees_every_edit_within_its_lifetime() {
    for divisor in [2, 12] {
        let suite = Suite { engine: || Reduction::<List>::new(divisor), epsilon: 0.0 };
        suite.exhaust(3);
        assert!(suite.random(50, 100)["hand-overs"] > 100);
    }
}

#[test]
fn no_edit_pays_for_a_copy_a_disposal_or_a_rebuild() {
    let (len, edits) = (1000, 2000);
    let rng = &mut fastrand::Rng::with_seed(1);
    let values = (0..len).map(|_| rng.f64()).collect();
    let mut pair = Pair::new(values, Order::Increasing, 0.0, Box::new(Reduction::<List>::new(2)));
    let built = pair.seq.stats()["work"];
    for _ in 0..edits / 2 {
        pair.remove(rng.usize(..len));
        pair.insert(rng.usize(..len), rng.f64());
    }
    pair.check();
    let stats = pair.seq.stats();
    let (mean, worst) = ((stats["work"] - built) / edits, stats["worst update work"]);
    assert!(stats["hand-overs"] >= 4);
    assert!(worst < len as u64 / 2 && worst < 12 * mean, "worst {worst}, mean {mean}");
}
