//! A packing as a block of the reduction: its lines stay put while its strips follow the edits.

use std::sync::Arc;

use crate::geometry::{X, Y};
use crate::packing::{FlatPacking, Lines, Plan, Strips};
use crate::sequence::{Id, Plane};
use crate::study::reduction::{BlockAlgorithm, Pace, PointEdit, Snapshot};

#[derive(Clone, Copy)]
pub(super) struct GridSettings {
    /// The loss that the packing may have.
    pub(super) epsilon: f64,
    /// The number of rows for a number of points.
    pub(super) side: fn(usize) -> usize,
}

/// n^(kappa/4) inner lines, with the kappa of `theorem:third`.
pub(super) fn side_for(len: usize) -> usize {
    let bits = (len.max(2) as f64).log2();
    (bits.powf(2.0 / 3.0) / 4.0).exp2().ceil() as usize + 1
}

pub(super) struct GridBlock {
    pub(super) packing: FlatPacking<Id>,
    lifetime: usize,
}

impl BlockAlgorithm for GridBlock {
    type Settings = GridSettings;
    type Tally = ();

    fn estimate(_: &GridSettings, len: usize) -> u64 {
        2 * len as u64
    }

    /// Draws the lines and fills the strips. The table waits for a question, since any edit
    /// before that would spoil much of it.
    async fn preprocess(
        settings: &GridSettings,
        _: u64,
        points: &Arc<Snapshot>,
        pace: &Pace,
    ) -> Self {
        let len = points.len();
        let plan = Plan::new((settings.side)(len), settings.epsilon);
        let by_axis = [&points.by_x, &points.by_y];
        let mut strips = Strips::new(Lines::new(plan.side, len, |axis, rank| by_axis[axis][rank]));

        pace.expect(2 * len as u64);
        let mut x_ranks = vec![0; len];
        pace.sweep(0..len, |stretch| {
            for at in stretch {
                strips.load(X, points.by_x[at], points.ranks[at]);
                x_ranks[points.ranks[at] as usize] = at as u32;
            }
        })
        .await;
        pace.sweep(0..len, |stretch| {
            stretch.for_each(|rank| strips.load(Y, points.by_y[rank], x_ranks[rank]));
        })
        .await;
        // No strip can more than double in this many edits.
        Self { packing: FlatPacking::new(plan, strips), lifetime: (len / plan.side).max(1) }
    }

    fn lifetime(&self) -> usize {
        self.lifetime
    }

    fn apply(&mut self, plane: &Plane, edit: PointEdit, (): &mut ()) -> u64 {
        self.packing.edit(plane, edit.id(), matches!(edit, PointEdit::Insert(_)))
    }

    async fn dispose(mut self, pace: &Pace) {
        while let Some(work) = self.packing.strips.free_one() {
            pace.spend(work).await;
        }
    }
}
