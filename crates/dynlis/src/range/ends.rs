//! Where a seaweed ends: at a position, or in the side of a row.

use crate::error::MAX_LEN;

/// The end of a seaweed that leaves through the side of row 0. Those of higher rows count down
/// from here, which is their order along the border, and stay above every position.
pub(super) const SIDE: u32 = (1 << 31) - 1;

/// The rank of the row through which a seaweed leaves, if its `end` is no position.
#[inline]
pub(super) fn side_rank(end: u32) -> Option<u32> {
    (end as usize >= MAX_LEN).then(|| SIDE - end)
}
