//! Coordinates, and the view of a rectangle from one of its corners.

use std::ops::Range;

use crate::geometry::{Corner, Rect, TOP};

/// Gives points their coordinates, which are distinct along each axis. They may change between
/// two calls on a packing, as long as their order stays.
pub(crate) trait Space<P> {
    fn coordinate(&self, point: P, axis: usize) -> u64;
}

/// The space of points that are their own coordinates.
pub(crate) struct Fixed;

impl Space<[u32; 2]> for Fixed {
    #[inline]
    fn coordinate(&self, point: [u32; 2], axis: usize) -> u64 {
        u64::from(point[axis])
    }
}

/// The grid clipped to a rectangle. A mirrored frame is turned by half a circle, so that one
/// piece of code sweeps from either corner. It copies no line, so it takes O(1) to make.
#[derive(Clone)]
pub(super) struct Frame {
    pub(super) rect: Rect,
    /// The corners of the smallest grid rectangle around `rect`.
    pub(super) outer: [Corner; 2],
    pub(super) is_mirrored: bool,
}

impl Frame {
    #[inline]
    pub(super) fn cells(&self, axis: usize) -> usize {
        self.outer[1][axis] - self.outer[0][axis]
    }

    /// The grid's index of this frame's line number `line` across `axis`.
    #[inline]
    pub(super) fn line_in_grid(&self, axis: usize, line: usize) -> usize {
        if self.is_mirrored { self.outer[1][axis] - line } else { self.outer[0][axis] + line }
    }

    /// The grid's index of the cells that have index `cell` along `axis` in this frame.
    pub(super) fn cell_in_grid(&self, axis: usize, cell: usize) -> usize {
        self.line_in_grid(axis, cell + usize::from(self.is_mirrored))
    }

    /// This frame's coordinate for a line at a true coordinate, moved onto the rectangle.
    #[inline]
    pub(super) fn clip(&self, axis: usize, line: u64) -> u64 {
        let line = line.max(self.rect[axis].start).min(self.rect[axis].end);
        if self.is_mirrored { TOP - line } else { line }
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
