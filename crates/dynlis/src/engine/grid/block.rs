//! A packing as a block of the reduction: its lines stay put while its strips follow the edits.

use std::sync::Arc;

use crate::engine::reduction::{Block, Edit, Pace, Snapshot};
use crate::packing::{Packing, Plan, Space, X, Y};
use crate::sequence::{Id, Plane};

impl Space<Id> for Plane {
    #[inline]
    fn coordinate(&self, point: Id, axis: usize) -> u64 {
        if axis == X { self.x(point) } else { self.y(point) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Settings {
    /// The loss that the packing may have.
    pub(super) epsilon: f64,
    /// The side of each level, in place of the ones that suit the length.
    pub(super) sides: Option<&'static [usize]>,
}

pub(super) struct GridBlock {
    pub(super) packing: Packing<Id>,
    lifetime: usize,
}

impl Block for GridBlock {
    type Settings = Settings;
    type Tally = ();

    fn estimate(_: &Settings, len: usize) -> u64 {
        2 * len as u64
    }

    /// Draws the lines and fills the strips. The table waits for a question, since any edit
    /// before that would spoil much of it.
    async fn preprocess(settings: &Settings, _: u64, points: &Arc<Snapshot>, pace: &Pace) -> Self {
        let len = points.len();
        let suited = Plan::dynamic_sides(len);
        let sides = settings.sides.unwrap_or(&suited);
        let by_axis = [&points.by_x, &points.by_y];
        let plan = Plan::new(sides, settings.epsilon, false);
        let mut packing = Packing::new(plan, len, |axis, rank| by_axis[axis][rank]);

        pace.expect(2 * len as u64);
        let mut x_ranks = vec![0; len];
        pace.sweep(0..len, |stretch| {
            for at in stretch {
                packing.load(X, points.by_x[at], points.ranks[at]);
                x_ranks[points.ranks[at] as usize] = at as u32;
            }
        })
        .await;
        pace.sweep(0..len, |stretch| {
            stretch.for_each(|rank| packing.load(Y, points.by_y[rank], x_ranks[rank]));
        })
        .await;
        // No strip, at any level, can more than double in this many edits.
        let lifetime = (len / sides.iter().product::<usize>()).max(1);
        Self { packing, lifetime }
    }

    fn lifetime(&self) -> usize {
        self.lifetime
    }

    fn apply(&mut self, plane: &Plane, edit: Edit, (): &mut ()) -> u64 {
        self.packing.edit(plane, edit.id(), matches!(edit, Edit::Insert(_)))
    }

    async fn dispose(mut self, pace: &Pace) {
        while let Some(work) = self.packing.free_strip() {
            pace.spend(work).await;
        }
    }
}
