//! Extended grid packing (Kociumaka and Seddighin, section 4): the longest chain inside any
//! rectangle, within a factor that a [`Plan`] fixes. `docs/approximation.md` has the proof.
//!
//! Grid lines cut the points into equally full rows and columns, together called *strips*. A
//! *front* holds the multisegments that leave one corner, found by sweeps along strips. The
//! *table* holds a length for each rectangle of whole cells. A query joins a front from its lower
//! left corner and one from its upper right corner to the table.

mod exact;
mod frame;
mod front;
mod list;
mod plan;
mod shortcut;
mod strip;
mod table;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use exact::ExactTable;
use frame::{Corner, Frame};
pub(crate) use frame::{Rect, Space, TOP, WHOLE, X, Y};
use front::Front;
pub(crate) use plan::{Plan, keeps_promise};
pub(crate) use shortcut::Proof;
use strip::Strip;
pub(crate) use strip::search_work;

/// Counts of the work that packings have done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    /// Steps of about one comparison.
    pub(crate) work: u64,
    /// Points read by sweeps.
    pub(crate) swept: u64,
    pub(crate) sweeps: u64,
    /// Sweeps that were answered by the packing of their strip.
    pub(crate) nested_sweeps: u64,
    /// Positions that a sweep passed over because they reached no new threshold.
    pub(crate) rounded: u64,
    /// Parts of the table that were filled.
    pub(crate) table_fills: u64,
    /// The most segments that a multisegment had.
    pub(crate) most_segments: u64,
}

impl Tally {
    pub(crate) fn absorb(&mut self, other: &Self) {
        self.work += other.work;
        self.swept += other.swept;
        self.sweeps += other.sweeps;
        self.nested_sweeps += other.nested_sweeps;
        self.rounded += other.rounded;
        self.table_fills += other.table_fills;
        self.most_segments = self.most_segments.max(other.most_segments);
    }

    /// Every count but `work`, with its name.
    pub(crate) fn details(&self) -> [(&'static str, u64); 6] {
        [
            ("sweeps", self.sweeps),
            ("nested sweeps", self.nested_sweeps),
            ("swept points", self.swept),
            ("rounded scores", self.rounded),
            ("table fills", self.table_fills),
            ("most segments", self.most_segments),
        ]
    }
}

/// A grid over a set of points, with its strips and its table.
#[derive(Clone, Debug)]
pub(crate) struct Packing<P> {
    plan: Arc<Plan>,
    /// The inner lines across each axis, each named by the first point after it. That point may
    /// have been removed since.
    lines: [Vec<P>; 2],
    /// The strips that run along each axis: the rows, then the columns.
    strips: [Vec<Strip<P>>; 2],
    /// For each cell, the lengths of the rectangles whose lower left cell it is, once needed.
    table: Vec<OnceLock<Box<[u32]>>>,
    /// The points that a full strip held at the start.
    width: usize,
    /// What stands in for `table` under a plan with shortcuts.
    exact: Option<ExactTable>,
}

impl<P: Copy> Packing<P> {
    /// The grid for `len` points, where `nth(axis, rank)` names them. [`Self::load`] adds them.
    pub(crate) fn new(plan: Arc<Plan>, len: usize, nth: impl Fn(usize, usize) -> P) -> Self {
        let width = len.div_ceil(plan.side).max(1);
        let side = len.div_ceil(width).max(1);
        Self {
            lines: [X, Y].map(|axis| (1..side).map(|line| nth(axis, line * width)).collect()),
            strips: [X, Y].map(|_| vec![Strip::default(); side]),
            table: vec![OnceLock::new(); if plan.shortcuts { 0 } else { side * side }],
            exact: plan.shortcuts.then(|| ExactTable::new(side, width)),
            width,
            plan,
        }
    }

    /// Takes the next point along `axis`, with its rank along the other axis. Each point comes
    /// once for each axis.
    #[inline]
    pub(crate) fn load(&mut self, axis: usize, point: P, cross_rank: u32) {
        self.strips[axis][(cross_rank / self.width as u32) as usize].points.push(point);
        if let (X, Some(exact)) = (axis, &mut self.exact) {
            exact.ranks.push(cross_rank);
        }
    }

    /// The packing of `points`, in O(n log n).
    pub(crate) fn of(plan: Arc<Plan>, space: &impl Space<P>, points: &[P]) -> Self {
        let sorted = [X, Y].map(|axis| {
            let mut indices: Vec<u32> = (0..points.len() as u32).collect();
            indices.sort_by_key(|&index| space.coordinate(points[index as usize], axis));
            indices
        });
        let nth = |axis: usize, rank: usize| points[sorted[axis][rank] as usize];
        let mut packing = Self::new(plan, points.len(), nth);
        let mut cross_ranks = vec![0; points.len()];
        for axis in [X, Y] {
            for (rank, &index) in sorted[1 - axis].iter().enumerate() {
                cross_ranks[index as usize] = rank as u32;
            }
            for &index in &sorted[axis] {
                packing.load(axis, points[index as usize], cross_ranks[index as usize]);
            }
        }
        packing
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The number of rows, which is also that of columns.
    fn side(&self) -> usize {
        self.strips[X].len()
    }

    /// Adds or removes `point` in one row and one column, and forgets the parts of the table that
    /// cover its cell. Returns the work.
    pub(crate) fn edit(&mut self, space: &impl Space<P>, point: P, is_insert: bool) -> u64 {
        debug_assert!(!self.plan.shortcuts, "an exact table does not follow edits");
        let cell = [X, Y].map(|axis| self.cell_at(space, axis, space.coordinate(point, axis)));
        let side = self.side();
        for row in self.table.chunks_mut(side).take(cell[Y] + 1) {
            row[..=cell[X]].fill_with(OnceLock::new);
        }
        let in_strip =
            |axis: usize| self.strips[axis][cell[1 - axis]].edit(space, axis, point, is_insert);
        [X, Y].map(in_strip).iter().sum::<u64>() + ((cell[X] + 1) * (cell[Y] + 1)) as u64
    }

    /// Frees one strip and tells the work, until none is left.
    pub(crate) fn free_strip(&mut self) -> Option<usize> {
        self.strips.iter_mut().find_map(Vec::pop).map(|strip| strip.points.chunk_count())
    }

    /// The length of a chain in `rect` that is within the plan's factor of the longest.
    pub(crate) fn query(&self, space: &impl Space<P>, rect: &Rect, tally: &mut Tally) -> u32 {
        if rect.iter().any(|span| span.is_empty()) {
            return 0;
        }
        let (inner, outer) = self.snap(space, rect);
        if inner == outer {
            return self.entry(space, outer, tally);
        }
        if let Some((axis, strip, rect)) = self.only_strip(space, rect, outer) {
            return strip.query(space, &self.plan, axis, &rect, tally);
        }
        let mut fronts = self.fronts(space, rect, outer);
        for front in &mut fronts {
            front.finish(self, space, tally);
        }
        self.join(space, &fronts, u32::MAX, tally)
    }

    /// The fronts from the lower left and the upper right corner of `rect`, before any sweep.
    fn fronts(&self, space: &impl Space<P>, rect: &Rect, outer: [Corner; 2]) -> [Front; 2] {
        let forward = Frame::new(rect, outer, |axis, line| self.line(space, axis, line));
        let backward = forward.mirrored();
        [Front::new(forward), Front::new(backward)]
    }

    /// The best sum of a multisegment of each front and the table's entry between them. The search
    /// ends early once it has found `enough`.
    fn join(
        &self,
        space: &impl Space<P>,
        [forward, backward]: &[Front; 2],
        enough: u32,
        tally: &mut Tally,
    ) -> u32 {
        let ends: Vec<_> = backward.links().collect();
        let mut best = forward.best();
        for (from, before) in forward.links() {
            for &(to, after) in ends.iter().filter(|(to, _)| from[X] <= to[X] && from[Y] <= to[Y]) {
                best = best.max(before + self.entry(space, [from, to], tally) + after);
            }
            tally.work += ends.len() as u64;
            if best >= enough {
                break;
            }
        }
        best
    }

    /// The coordinate of a line, where the outermost two lie beyond every point.
    fn line(&self, space: &impl Space<P>, axis: usize, line: usize) -> u64 {
        let Some(inner) = line.checked_sub(1) else { return 0 };
        self.lines[axis].get(inner).map_or(TOP, |&point| space.coordinate(point, axis))
    }

    /// The index, along `axis`, of the cells that hold `coordinate`.
    fn cell_at(&self, space: &impl Space<P>, axis: usize, coordinate: u64) -> usize {
        self.lines[axis].partition_point(|&point| space.coordinate(point, axis) <= coordinate)
    }

    /// The corners of the largest grid rectangle inside `rect`, which may be reversed, and those
    /// of the smallest around it.
    fn snap(&self, space: &impl Space<P>, rect: &Rect) -> ([Corner; 2], [Corner; 2]) {
        let low = [X, Y].map(|axis| self.cell_at(space, axis, rect[axis].start));
        let high = [X, Y].map(|axis| self.cell_at(space, axis, rect[axis].end - 1) + 1);
        let misses = |axis, line, side| usize::from(self.line(space, axis, line) != side);
        let inner_low = [X, Y].map(|axis| low[axis] + misses(axis, low[axis], rect[axis].start));
        let inner_high = [X, Y].map(|axis| high[axis] - misses(axis, high[axis], rect[axis].end));
        ([inner_low, inner_high], [low, high])
    }

    /// The strip that holds all of `rect`, if there is one, with the axis that it runs along.
    /// Sides of `rect` on the strip's borders move out to the outermost lines of its own grid.
    fn only_strip(
        &self,
        space: &impl Space<P>,
        rect: &Rect,
        [low, high]: [Corner; 2],
    ) -> Option<(usize, &Strip<P>, Rect)> {
        let cross = [X, Y].into_iter().find(|&axis| high[axis] == low[axis] + 1)?;
        let mut rect = rect.clone();
        if rect[cross].start == self.line(space, cross, low[cross]) {
            rect[cross].start = 0;
        }
        if rect[cross].end == self.line(space, cross, high[cross]) {
            rect[cross].end = TOP;
        }
        Some((1 - cross, &self.strips[1 - cross][low[cross]], rect))
    }
}
