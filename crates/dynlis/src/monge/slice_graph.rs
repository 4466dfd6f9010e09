//! Slice alignment graphs (`def:sag`).

use super::cut_path::{CutPath, GridPoint};

/// The part of a grid between two cut-paths. Its unit edges cost 1, and the diagonal of each cell
/// in `points` costs 0.
#[derive(Clone, Copy)]
pub(super) struct SliceGraph<'a> {
    pub entry: &'a CutPath,
    /// Nowhere below `entry`.
    pub exit: &'a CutPath,
    /// Cells between the two paths; sorted and distinct.
    pub points: &'a [GridPoint],
}
