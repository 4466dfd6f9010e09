//! Extended grid packing (Kociumaka and Seddighin, section 4): the longest chain inside any
//! rectangle, within a factor that a [`Plan`] fixes. `docs/approximation.md` has the proof.
//!
//! [`Lines`] cut the points into equally full rows and columns, together called *strips*. A
//! *front* holds the multisegments that leave one corner, found by sweeps along strips. A *table*
//! holds a length for each rectangle of whole cells. A query joins a front from its lower left
//! corner and one from its upper right corner to the table.
//!
//! This module holds those parts. Whoever implements [`Packing`] chooses the strips and the table.

mod flat;
mod frame;
mod front;
mod lines;
mod list;
mod plan;
mod strips;
mod sweep;
mod table;
mod tally;
#[cfg(test)]
mod tests;

use crate::geometry::{Corner, Rect};
pub(crate) use flat::FlatPacking;
pub(crate) use frame::{Fixed, Space};
pub(crate) use front::Fronts;
pub(crate) use lines::{Lines, StripName};
pub(crate) use plan::{Plan, greatest_allowed, keeps_promise, least_allowed};
pub(crate) use strips::Strips;
pub(crate) use sweep::StripSweep;
pub(crate) use table::CornerTable;
pub(crate) use tally::Tally;

/// A grid over a set of points, with its strips and its table.
pub(crate) trait Packing: Sized {
    type Point: Copy;

    fn plan(&self) -> &Plan;

    fn lines(&self) -> &Lines<Self::Point>;

    /// Calls `reach(end, score)` for chains that end before `end`, by rising end and score. Any
    /// other continuation ends no earlier than a reported chain or a start, and falls short of the
    /// threshold after its score.
    fn sweep(
        &self,
        space: &impl Space<Self::Point>,
        sweep: &StripSweep,
        tally: &mut Tally,
        reach: impl FnMut(u64, u32),
    );

    /// The table's length for the rectangle between two corners, or 0 if it holds no cell.
    fn entry(
        &self,
        space: &impl Space<Self::Point>,
        corners: [Corner; 2],
        tally: &mut Tally,
    ) -> u32;
}

/// The length of a chain in `rect` that is within the packing's factor of the longest. `in_strip`
/// answers for a rectangle that one strip holds.
pub(crate) fn query<K: Packing>(
    packing: &K,
    space: &impl Space<K::Point>,
    rect: &Rect,
    tally: &mut Tally,
    in_strip: impl FnOnce(StripName, &Rect, &mut Tally) -> u32,
) -> u32 {
    if rect.iter().any(|span| span.is_empty()) {
        return 0;
    }
    let (inner, outer) = packing.lines().snap(space, rect, tally);
    if inner == outer {
        return packing.entry(space, outer, tally);
    }
    if let Some((strip, rect)) = packing.lines().only_strip(space, rect, outer) {
        return in_strip(strip, &rect, tally);
    }
    let mut fronts = Fronts::new(packing, space, rect, outer);
    while !fronts.are_finished() {
        fronts.grow(tally);
    }
    fronts.join(u32::MAX, tally)
}
