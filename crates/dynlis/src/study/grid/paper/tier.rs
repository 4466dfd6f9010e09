//! One grid of the recursion, as a block of the reduction: the paper's algorithm A'_i.
//!
//! Between two calls the table is full, and every strip has seen every edit. So a query only reads.

use std::pin::Pin;
use std::sync::Arc;

use super::base::{Base, edit_sorted};
use super::sizes::{MAX_DEPTH, planned_work, side_for};
use crate::geometry::{Corner, Rect, X, Y};
use crate::packing::{CornerTable, Lines, Packing, Plan, Space, StripSweep, Tally, query};
use crate::sequence::{Id, Plane};
use crate::study::reduction::{BlockAlgorithm, Pace, PointEdit, Reduction, Snapshot};
use crate::work::search_work;

#[derive(Clone, Copy)]
pub(super) struct TierSettings {
    /// The grids from this one down to the base.
    pub(super) depth: usize,
    /// What each of them may lose.
    pub(super) loss: f64,
}

/// What the updates of a tier and of those below it have renewed.
#[derive(Default)]
pub(super) struct Renewals {
    /// By depth, from 1 on: the grids that a reduction has built.
    pub(super) redraws: [u64; MAX_DEPTH],
    pub(super) base_tables: u64,
    pub(super) tally: Tally,
}

impl Renewals {
    fn absorb(&mut self, other: &Self) {
        self.redraws.iter_mut().zip(other.redraws).for_each(|(own, other)| *own += other);
        self.base_tables += other.base_tables;
        self.tally.absorb(&other.tally);
    }
}

/// A row or a column: the paper's algorithm A_(i-1).
enum Strip {
    Base(Base),
    /// The points in order along the strip, and their own grid.
    Nested(Vec<Id>, Box<Reduction<Tier>>),
}

impl Strip {
    fn query(&self, space: &impl Space<Id>, rect: &Rect, tally: &mut Tally) -> u32 {
        match self {
            Self::Base(base) => base.query(space, rect, &mut tally.work),
            Self::Nested(_, blocks) => blocks.current().query(space, rect, tally),
        }
    }

    fn apply(
        &mut self,
        plane: &Plane,
        axis: usize,
        edit: PointEdit,
        renewals: &mut Renewals,
    ) -> u64 {
        match self {
            Self::Base(base) => {
                renewals.base_tables += 1;
                base.apply(plane, edit)
            }
            Self::Nested(along, blocks) => {
                let work = edit_sorted(along, plane, axis, edit) + blocks.apply(plane, edit);
                renewals.absorb(&blocks.take_tally());
                work
            }
        }
    }
}

/// The ranks of a snapshot's points, by id. A paused build cannot read the plane, which moves on.
struct Frozen(Vec<[u32; 2]>);

impl Space<Id> for Frozen {
    #[inline]
    fn coordinate(&self, point: Id, axis: usize) -> u64 {
        self.0[point as usize][axis].into()
    }
}

pub(super) struct Tier {
    depth: usize,
    plan: Plan,
    lines: Lines<Id>,
    /// The strips that run along each axis: the rows, then the columns.
    strips: [Vec<Strip>; 2],
    table: CornerTable,
}

impl Tier {
    /// The length of a chain in `rect` that lacks at most the losses of all tiers from here down.
    pub(super) fn query(&self, space: &impl Space<Id>, rect: &Rect, tally: &mut Tally) -> u32 {
        query(self, space, rect, tally, |(axis, index), rect, tally| {
            self.strips[axis][index].query(space, rect, tally)
        })
    }

    /// Builds the strips, then the table. It books what [`planned_work`] foresees.
    fn build<'a>(
        settings: TierSettings,
        points: &'a Snapshot,
        space: &'a Frozen,
        pace: &'a Pace,
    ) -> Pin<Box<dyn Future<Output = Self> + Send + 'a>> {
        Box::pin(async move {
            let (depth, len) = (settings.depth, points.len());
            let plan = Plan::new(side_for(len, depth), settings.loss);
            let by_axis = [&points.by_x, &points.by_y];
            let lines = Lines::new(plan.side, len, |axis, rank| by_axis[axis][rank]);
            let side = lines.side();
            let mut positions = [X, Y].map(|_| vec![Vec::new(); side]);
            pace.sweep(0..len, |stretch| {
                for at in stretch {
                    positions[X][points.ranks[at] as usize / lines.width].push(at as u32);
                    positions[Y][at / lines.width].push(at as u32);
                }
            })
            .await;

            let mut strips = [Vec::new(), Vec::new()];
            for (axis, index) in [X, Y].into_iter().flat_map(|it| (0..side).map(move |at| (it, at)))
            {
                let size = positions[axis][index].len();
                pace.spend(if depth == 1 { Base::work(size) } else { 0 }).await;
                pace.recount(0, search_work(2 * size, size));
                let part = points.part(&positions[axis][index]);
                strips[axis].push(if depth == 1 {
                    Strip::Base(Base::new(part))
                } else {
                    let below = TierSettings { depth: depth - 1, ..settings };
                    let along = [&part.by_x, &part.by_y][axis].clone();
                    let tier = Self::build(below, &part, space, pace).await;
                    let blocks = Reduction::starting_with(below, tier, Arc::new(part));
                    Strip::Nested(along, Box::new(blocks))
                });
            }

            let tier = Self { depth, plan, lines, strips, table: CornerTable::new(side) };
            for from in corners_down_from([side - 1; 2]) {
                let (planned, mut tally) = ((side - from[X]) * (side - from[Y]), Tally::default());
                pace.spend(planned).await;
                tier.table.part(&tier, space, from, &mut tally);
                pace.recount(planned, tally.work);
            }
            tier
        })
    }
}

/// The cells at or before `last`, each after all those whose parts of the table it needs.
fn corners_down_from(last: Corner) -> impl Iterator<Item = Corner> {
    (0..=last[Y]).rev().flat_map(move |y| (0..=last[X]).rev().map(move |x| [x, y]))
}

impl Packing for Tier {
    type Point = Id;

    fn plan(&self) -> &Plan {
        &self.plan
    }

    fn lines(&self) -> &Lines<Id> {
        &self.lines
    }

    fn sweep(
        &self,
        space: &impl Space<Id>,
        sweep: &StripSweep,
        tally: &mut Tally,
        reach: impl FnMut(u64, u32),
    ) {
        let (axis, index) = sweep.strip;
        let strip = &self.strips[axis][index];
        let points: &[Id] = match strip {
            Strip::Base(base) => &base.sorted[axis],
            Strip::Nested(along, _) => along,
        };
        let along = (points, |point| space.coordinate(point, axis));
        let ask = |rect: &Rect, tally: &mut Tally| strip.query(space, rect, tally);
        sweep.by_queries(&self.plan, along, tally, ask, reach);
    }

    fn entry(&self, space: &impl Space<Id>, corners: [Corner; 2], tally: &mut Tally) -> u32 {
        self.table.entry(self, space, corners, tally)
    }
}

impl BlockAlgorithm for Tier {
    type Settings = TierSettings;
    type Tally = Renewals;

    fn estimate(settings: &TierSettings, len: usize) -> u64 {
        planned_work(len, settings.depth)
    }

    async fn preprocess(
        settings: &TierSettings,
        _: u64,
        points: &Arc<Snapshot>,
        pace: &Pace,
    ) -> Self {
        let len = points.len();
        pace.expect(len as u64 + planned_work(len, settings.depth));
        let mut ranks = Vec::new();
        pace.sweep(0..len, |stretch| {
            for at in stretch {
                let point = points.by_x[at] as usize;
                ranks.resize(ranks.len().max(point + 1), [0; 2]);
                ranks[point] = [at as u32, points.ranks[at]];
            }
        })
        .await;
        pace.recount(0, ranks.len() as u64);
        Self::build(*settings, points, &Frozen(ranks), pace).await
    }

    fn count(&self, renewals: &mut Renewals) {
        renewals.redraws[self.depth - 1] += 1;
    }

    /// No strip can more than double in this many edits.
    fn lifetime(&self) -> usize {
        self.lines.width
    }

    fn apply(&mut self, plane: &Plane, edit: PointEdit, renewals: &mut Renewals) -> u64 {
        let cell = self.lines.cell_of(plane, edit.id());
        let mut work = search_work(2, self.lines.side()) + self.table.forget(cell);
        for axis in [X, Y] {
            work += self.strips[axis][cell[1 - axis]].apply(plane, axis, edit, renewals);
        }
        let mut tally = Tally::default();
        for from in corners_down_from(cell) {
            self.table.part(self, plane, from, &mut tally);
        }
        renewals.tally.absorb(&tally);
        work + tally.work
    }

    async fn dispose(self, pace: &Pace) {
        for _strip in self.strips.into_iter().flatten() {
            pace.spend(self.lines.width).await;
        }
    }
}
