//! The two axes of the plane, and rectangles in it.

use std::ops::Range;

pub(crate) const X: usize = 0;
pub(crate) const Y: usize = 1;
/// Every coordinate lies below this.
pub(crate) const TOP: u64 = 1 << 63;
pub(crate) const WHOLE: Rect = [0..TOP, 0..TOP];

/// The coordinates that a rectangle spans along each axis.
pub(crate) type Rect = [Range<u64>; 2];
/// A crossing of grid lines, by the index of each.
pub(crate) type Corner = [usize; 2];
