//! A packing of one level that follows edits: sweeps read their strips, and the table waits for a
//! question.

use super::frame::Space;
use super::lines::Lines;
use super::plan::Plan;
use super::strips::Strips;
use super::sweep::StripSweep;
use super::table::CornerTable;
use super::tally::Tally;
use super::{Packing, query};
use crate::geometry::{Corner, Rect};

#[derive(Debug)]
pub(crate) struct FlatPacking<P> {
    plan: Plan,
    pub(crate) strips: Strips<P>,
    table: CornerTable,
}

impl<P: Copy> FlatPacking<P> {
    pub(crate) fn new(plan: Plan, strips: Strips<P>) -> Self {
        Self { plan, table: CornerTable::new(strips.lines.side()), strips }
    }

    /// Adds or removes `point` in one row and one column, and forgets the parts of the table that
    /// cover its cell. Returns the work.
    pub(crate) fn edit(&mut self, space: &impl Space<P>, point: P, is_insert: bool) -> u64 {
        let cell = self.lines().cell_of(space, point);
        self.table.forget(cell) + self.strips.edit(space, (point, cell), is_insert)
    }

    /// The length of a chain in `rect` that is within the plan's factor of the longest.
    pub(crate) fn query(&self, space: &impl Space<P>, rect: &Rect, tally: &mut Tally) -> u32 {
        query(self, space, rect, tally, |strip, rect, tally| {
            self.strips.scan(space, strip, rect, tally)
        })
    }
}

impl<P: Copy> Packing for FlatPacking<P> {
    type Point = P;

    fn plan(&self) -> &Plan {
        &self.plan
    }

    fn lines(&self) -> &Lines<P> {
        &self.strips.lines
    }

    fn sweep(
        &self,
        space: &impl Space<P>,
        sweep: &StripSweep,
        tally: &mut Tally,
        reach: impl FnMut(u64, u32),
    ) {
        self.strips.sweep(space, &self.plan, sweep, tally, reach);
    }

    fn entry(&self, space: &impl Space<P>, corners: [Corner; 2], tally: &mut Tally) -> u32 {
        self.table.entry(self, space, corners, tally)
    }
}
