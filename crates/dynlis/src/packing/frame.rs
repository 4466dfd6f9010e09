//! Coordinates, and the view of a rectangle from one of its corners.

use std::ops::Range;

pub(crate) const X: usize = 0;
pub(crate) const Y: usize = 1;
/// Every coordinate lies below this.
pub(crate) const TOP: u64 = 1 << 63;
pub(crate) const WHOLE: Rect = [0..TOP, 0..TOP];

/// The coordinates that a rectangle spans along each axis.
pub(crate) type Rect = [Range<u64>; 2];
/// A crossing of grid lines, by the index of each.
pub(super) type Corner = [usize; 2];

/// Gives points their coordinates, which are distinct along each axis. They may change between
/// two calls on a packing, as long as their order stays.
pub(crate) trait Space<P> {
    fn coordinate(&self, point: P, axis: usize) -> u64;
}

/// The grid clipped to a rectangle. A mirrored frame is turned by half a circle, so that one
/// piece of code sweeps from either corner.
pub(super) struct Frame {
    /// The sides of the rectangle and the lines between them, rising in this frame's coordinates.
    pub(super) lines: [Vec<u64>; 2],
    /// The grid's name for this frame's corner (0, 0).
    origin: Corner,
    pub(super) is_mirrored: bool,
}

impl Frame {
    /// The view from the lower left corner of `rect`, which the given grid rectangle surrounds.
    pub(super) fn new(
        rect: &Rect,
        [low, high]: [Corner; 2],
        line: impl Fn(usize, usize) -> u64,
    ) -> Self {
        let lines = [X, Y].map(|axis| {
            let clip = |index| line(axis, index).clamp(rect[axis].start, rect[axis].end);
            (low[axis]..high[axis] + 1).map(clip).collect()
        });
        Self { lines, origin: low, is_mirrored: false }
    }

    /// The view from the upper right corner.
    pub(super) fn mirrored(&self) -> Self {
        let flip = |lines: &Vec<u64>| lines.iter().rev().map(|line| TOP - line).collect();
        let origin = self.in_grid([self.cells(X), self.cells(Y)]);
        Self { lines: self.lines.each_ref().map(flip), origin, is_mirrored: !self.is_mirrored }
    }

    pub(super) fn cells(&self, axis: usize) -> usize {
        self.lines[axis].len() - 1
    }

    /// The far side of the rectangle.
    pub(super) fn end(&self, axis: usize) -> u64 {
        self.lines[axis][self.cells(axis)]
    }

    /// The grid's name for a corner of this frame.
    pub(super) fn in_grid(&self, corner: Corner) -> Corner {
        let step = if self.is_mirrored { usize::wrapping_sub } else { usize::wrapping_add };
        [X, Y].map(|axis| step(self.origin[axis], corner[axis]))
    }

    /// The grid's index of the cells that have index `cell` along `axis` in this frame.
    pub(super) fn cell_in_grid(&self, axis: usize, cell: usize) -> usize {
        if self.is_mirrored { self.origin[axis] - 1 - cell } else { self.origin[axis] + cell }
    }

    /// The true coordinates of a span of this frame.
    pub(super) fn true_span(&self, span: Range<u64>) -> Range<u64> {
        if self.is_mirrored { TOP - span.end..TOP - span.start } else { span }
    }

    /// This frame's coordinate for the true coordinate of a point.
    #[inline]
    pub(super) fn view(&self, coordinate: u64) -> u64 {
        if self.is_mirrored { TOP - 1 - coordinate } else { coordinate }
    }
}

/// Replaces each entry of a matrix by the sum or the maximum of all that are at or before it in
/// both directions.
pub(super) fn accumulate<'a>(
    rows: impl Iterator<Item = &'a mut [u32]>,
    combine: impl Fn(u32, u32) -> u32,
) {
    let mut previous: &[u32] = &[];
    for row in rows {
        let mut total = 0;
        for entry in row.iter_mut() {
            total = combine(total, *entry);
            *entry = total;
        }
        row.iter_mut().zip(previous).for_each(|(entry, &other)| *entry = combine(other, *entry));
        previous = row;
    }
}
