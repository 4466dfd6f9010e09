//! The lines of a grid, and where a rectangle lies among them.

use super::frame::Space;
use super::tally::Tally;
use crate::geometry::{Corner, Rect, TOP, X, Y};
use crate::work::search_work;

/// The axis that a strip runs along, and its index across that axis.
pub(crate) type StripName = (usize, usize);

#[derive(Clone, Debug)]
pub(crate) struct Lines<P> {
    /// The inner lines across each axis, each named by the first point after it. That point may
    /// have been removed since.
    inner: [Vec<P>; 2],
    /// The points that a full strip held at the start.
    pub(crate) width: usize,
}

impl<P: Copy> Lines<P> {
    /// At most `side` rows and columns for `len` points, where `nth(axis, rank)` names them.
    pub(crate) fn new(side: usize, len: usize, nth: impl Fn(usize, usize) -> P) -> Self {
        let width = len.div_ceil(side).max(1);
        let across = |axis| (width..len).step_by(width).map(|rank| nth(axis, rank)).collect();
        Self { inner: [X, Y].map(across), width }
    }

    /// The number of rows, which is also that of columns.
    #[inline]
    pub(crate) fn side(&self) -> usize {
        self.inner[X].len() + 1
    }

    /// The cell of a point.
    pub(crate) fn cell_of(&self, space: &impl Space<P>, point: P) -> Corner {
        [X, Y].map(|axis| self.cell_at(space, axis, space.coordinate(point, axis)))
    }

    /// The coordinate of a line, where the outermost two lie beyond every point.
    #[inline]
    pub(crate) fn line(&self, space: &impl Space<P>, axis: usize, line: usize) -> u64 {
        let Some(inner) = line.checked_sub(1) else { return 0 };
        self.inner[axis].get(inner).map_or(TOP, |&point| space.coordinate(point, axis))
    }

    /// The index, along `axis`, of the cells that hold `coordinate`.
    #[inline]
    pub(super) fn cell_at(&self, space: &impl Space<P>, axis: usize, coordinate: u64) -> usize {
        self.inner[axis].partition_point(|&point| space.coordinate(point, axis) <= coordinate)
    }

    /// The corners of the largest grid rectangle inside `rect`, which may be reversed, and those
    /// of the smallest around it.
    pub(crate) fn snap(
        &self,
        space: &impl Space<P>,
        rect: &Rect,
        tally: &mut Tally,
    ) -> ([Corner; 2], [Corner; 2]) {
        tally.work += search_work(4, self.side());
        let low = [X, Y].map(|axis| self.cell_at(space, axis, rect[axis].start));
        let high = [X, Y].map(|axis| self.cell_at(space, axis, rect[axis].end - 1) + 1);
        let misses = |axis, line, side| usize::from(self.line(space, axis, line) != side);
        let inner_low = [X, Y].map(|axis| low[axis] + misses(axis, low[axis], rect[axis].start));
        let inner_high = [X, Y].map(|axis| high[axis] - misses(axis, high[axis], rect[axis].end));
        ([inner_low, inner_high], [low, high])
    }

    /// The strip that holds all of `rect`, if there is one.
    /// Sides of `rect` on the strip's borders move out to the outermost lines of its own grid.
    pub(crate) fn only_strip(
        &self,
        space: &impl Space<P>,
        rect: &Rect,
        [low, high]: [Corner; 2],
    ) -> Option<(StripName, Rect)> {
        let cross = [X, Y].into_iter().find(|&axis| high[axis] == low[axis] + 1)?;
        let mut rect = rect.clone();
        if rect[cross].start == self.line(space, cross, low[cross]) {
            rect[cross].start = 0;
        }
        if rect[cross].end == self.line(space, cross, high[cross]) {
            rect[cross].end = TOP;
        }
        Some(((1 - cross, low[cross]), rect))
    }
}
