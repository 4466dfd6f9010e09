//! The plane as a packing sees it, and witnesses for both grid engines.

use crate::engine::longest_chain;
use crate::geometry::{Rect, TOP, X};
use crate::packing::Space;
use crate::sequence::{Id, Plane, Rectangle};
use crate::work::search_work;

impl Space<Id> for Plane {
    #[inline]
    fn coordinate(&self, point: Id, axis: usize) -> u64 {
        if axis == X { self.x(point) } else { self.y(point) }
    }
}

/// The coordinates of `rectangle`. A side beyond all points lies on the grid's outermost line.
pub(super) fn rect_of(plane: &Plane, Rectangle { positions, ranks }: &Rectangle) -> Rect {
    let x = |at| if at == 0 { 0 } else { plane.items().get(at).map_or(TOP, |id| plane.x(id)) };
    let y =
        |at| if at == 0 { 0 } else { plane.points_by_y().get(at).map_or(TOP, |id| plane.y(id)) };
    [x(positions.start)..x(positions.end), y(ranks.start)..y(ranks.end)]
}

/// The first `length` points of a longest chain among `points`. Adds the pass to `work`.
pub(super) fn chain_of(plane: &Plane, points: &[Id], length: usize, work: &mut u64) -> Vec<Id> {
    let mut chain = longest_chain(plane, points);
    *work += search_work(points.len(), chain.len());
    chain.truncate(length);
    chain
}
