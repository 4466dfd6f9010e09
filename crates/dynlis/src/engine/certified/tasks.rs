//! The long jobs of laying out baskets, cut into steps between which the engine can pause.
//!
//! No update may be applied while a task is left.

use std::ops::Range;

use super::basket::{Basket, Contents};
use super::cut::Cut;
use super::layout::CutPlan;
use super::{Certified, Structure};
use crate::engine::meter::Meter;
use crate::order::Order;
use crate::sequence::{Id, Plane};

/// The counted work, for each point, of listing it, of finding its layer, and of dealing it.
const LISTING_WORK: u64 = 8;
const PLANNING_WORK: u64 = 16;
const DEALING_WORK: u64 = 16;
/// The counted work, for each point of a heavy basket, of listing those of a row.
const ROW_WORK: u64 = 20;

pub(super) enum Task {
    /// Finds cuts for these points and their ranks, which take the place of these baskets.
    Plan(Range<usize>, (Vec<Id>, Vec<u32>)),
    Deal(Range<usize>, CutPlan),
    /// Fits a basket to the waypoints of its cuts.
    Mark(usize),
    /// Builds the row that a heavy basket has started.
    Row(usize),
    /// The last step of a rebuild.
    Multiply,
}

impl Certified {
    /// Starts afresh from the plane as it stands.
    pub(in crate::engine) fn begin(&mut self, plane: &Plane) {
        self.clear();
        self.parts.cuts = vec![Cut::source(), Cut::sink()];
        self.parts.built_at = self.work();
        self.parts.tasks = vec![Task::Multiply, Task::Plan(0..0, plane.ranked())];
        self.counts.work += LISTING_WORK * plane.len() as u64 + plane.items().len() as u64;
        self.counts.rebuilds += 1;
        self.is_built = true;
    }

    /// Starts to lay out the points of `baskets` anew, between the same outer cuts.
    pub(super) fn regroup(&mut self, plane: &Plane, baskets: Range<usize>) {
        let old = self.parts.baskets.drain(baskets.clone());
        let mut points: Vec<Id> = old.flat_map(|basket| basket.points(plane)).collect();
        points.sort_by_key(|&point| plane.x(point));
        let ys: Vec<u64> = points.iter().map(|&point| plane.y(point)).collect();
        self.counts.work += LISTING_WORK * points.len() as u64;
        self.parts.tasks.push(Task::Plan(baskets, (points, Order::Increasing.ranks(&ys))));
    }

    pub(super) fn start_row(&mut self, plane: &Plane, index: usize, entry: usize) {
        let Structure { baskets, cuts, tasks, .. } = &mut self.parts;
        if let Contents::Heavy(heavy) = &mut baskets[index].contents {
            let most_rows = self.sizes.heavy_copies * plane.len() / heavy.len().max(1);
            heavy.start_row(plane, &cuts[index], entry, most_rows);
            self.counts.heavy_rows += 1;
            self.counts.work += ROW_WORK * heavy.len() as u64;
            tasks.push(Task::Row(index));
        }
    }

    /// Does tasks until all work so far reaches `limit`. Returns whether none are left.
    pub(in crate::engine) fn work_off(&mut self, plane: &Plane, limit: u64) -> bool {
        while self.work() < limit
            && let Some(task) = self.parts.tasks.pop()
        {
            let allowance = limit - self.work();
            match task {
                Task::Plan(old, ranked) => {
                    let plan =
                        CutPlan::new(plane, &self.sizes, ranked, self.parts.outer_cuts(&old));
                    self.counts.work += PLANNING_WORK * plan.len() as u64;
                    self.parts.tasks.push(Task::Deal(old, plan));
                }
                Task::Deal(old, plan) => self.deal(plane, old, plan),
                Task::Mark(index) | Task::Row(index)
                    if !self.finish_draft(plane, index, allowance) =>
                {
                    self.parts.tasks.push(task);
                }
                Task::Mark(index) => self.remark(plane, index),
                Task::Row(index) => self.refill(index),
                Task::Multiply if !self.parts.tree.refresh(allowance) => {
                    self.parts.tasks.push(task)
                }
                Task::Multiply => {
                    self.parts.rebuild_work = self.work() - self.parts.built_at;
                    self.parts.built_at = self.work();
                }
            }
        }
        self.parts.tasks.is_empty()
    }

    fn deal(&mut self, plane: &Plane, old: Range<usize>, plan: CutPlan) {
        self.counts.work += DEALING_WORK * plan.len() as u64;
        let (new_baskets, new_cuts) = plan.deal(plane, &self.sizes, self.parts.outer_cuts(&old));
        let Structure { cuts, baskets, tree, tasks, .. } = &mut self.parts;
        let is_heavy = |basket: &&Basket| matches!(basket.contents, Contents::Heavy(_));
        self.counts.heavy_baskets += new_baskets.iter().filter(is_heavy).count() as u64;
        tasks.extend((old.start..old.start + new_baskets.len()).rev().map(Task::Mark));
        tree.splice(old.clone(), new_baskets.len());
        cuts.splice(old.start + 1..old.end.max(1), new_cuts);
        baskets.splice(old.start..old.start, new_baskets);
    }

    /// Returns whether a basket has all its levels, after at most about `allowance` work on them.
    fn finish_draft(&mut self, plane: &Plane, index: usize, allowance: u64) -> bool {
        let Structure { cuts, baskets, .. } = &mut self.parts;
        let Contents::Heavy(heavy) = &mut baskets[index].contents else { return true };
        let mut meter = Meter::new(allowance);
        let is_done = heavy.finish_draft(plane, [&cuts[index], &cuts[index + 1]], &mut meter);
        self.counts.work += meter.spent();
        is_done
    }
}

impl Structure {
    /// The cuts on either side of `baskets`, which are none at all in a rebuild.
    fn outer_cuts(&self, baskets: &Range<usize>) -> [&Cut; 2] {
        [&self.cuts[baskets.start], &self.cuts[baskets.end.max(1)]]
    }
}
