//! Cuts: staircases that part the plane into baskets, and the waypoints on them.

use std::ops::Range;

use crate::engine::levels::{Keyed, Level, Spot};
use crate::sequence::{Axis, Id, NONE, Plane};

/// Stands for a coordinate beyond every point.
const HIGH: Id = NONE;
/// Stands for a coordinate before every point.
const LOW: Id = NONE - 1;

#[inline]
fn coordinate(plane: &Plane, axis: Axis, lender: Id) -> u64 {
    match lender {
        HIGH => u64::MAX - 1,
        LOW => 0,
        point => plane.label(axis, point),
    }
}

/// A place on a cut. It borrows each coordinate from a point, live or removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Waypoint {
    x: Id,
    y: Id,
}

impl Waypoint {
    #[inline]
    fn lender(self, axis: Axis) -> Id {
        if axis == Axis::X { self.x } else { self.y }
    }

    #[inline]
    pub(super) fn at(self, plane: &Plane, axis: Axis) -> u64 {
        coordinate(plane, axis, self.lender(axis))
    }

    /// Whether a chain that leaves from here can take `point`.
    pub(super) fn precedes(self, plane: &Plane, point: Id) -> bool {
        self.at(plane, Axis::X) < plane.x(point) && self.at(plane, Axis::Y) < plane.y(point)
    }

    /// Whether a chain that takes `point` can arrive here.
    pub(super) fn follows(self, plane: &Plane, point: Id) -> bool {
        plane.x(point) <= self.at(plane, Axis::X) && plane.y(point) <= self.at(plane, Axis::Y)
    }
}

/// The straight piece of a cut between two neighbouring waypoints.
pub(super) struct Stretch {
    pub(super) axis: Axis,
    /// The coordinates strictly between its ends.
    pub(super) inside: Range<u64>,
}

/// A point lies after the cut if it dominates one of the corners.
pub(super) struct Cut {
    corners: Level<Keyed>,
    /// From the top left to the bottom right. Neighbours share one coordinate.
    pub(super) waypoints: Vec<Waypoint>,
}

impl Cut {
    /// The cut before every point.
    pub(super) fn source() -> Self {
        Self { corners: Level::default(), waypoints: vec![Waypoint { x: LOW, y: LOW }] }
    }

    /// The cut after every point.
    pub(super) fn sink() -> Self {
        Self { corners: Level::default(), waypoints: vec![Waypoint { x: HIGH, y: HIGH }] }
    }

    /// The staircase through `layer`, bent where it would otherwise cross the later cut `exit`.
    /// Its waypoints are its corners, inner and outer, and its two ends.
    pub(super) fn through(plane: &Plane, layer: &[Id], exit: &Self) -> Self {
        let own: Vec<Keyed> = layer.iter().map(|&point| Keyed::new(plane, point)).collect();
        let mut corners = Vec::new();
        exit.corners.append_to(&mut corners);
        let hides =
            |it: Keyed, corner: Keyed| !corner.is_left_of(it, plane) && !corner.is_below(it, plane);
        corners.retain(|&corner| !own.iter().any(|&it| hides(it, corner)));
        corners.extend(own);
        corners.sort_unstable_by_key(|corner| plane.x(corner.id));
        let (mut waypoints, mut y) = (Vec::with_capacity(4 * corners.len() + 1), HIGH);
        for corner in corners.iter().map(|corner| corner.id) {
            waypoints.extend([Waypoint { x: corner, y }, Waypoint { x: corner, y: corner }]);
            y = corner;
        }
        waypoints.push(Waypoint { x: HIGH, y });
        Self { corners: Level::new(&corners), waypoints }
    }

    pub(super) fn corner_count(&self) -> usize {
        self.corners.len()
    }

    #[inline]
    pub(super) fn lies_before(&self, plane: &Plane, point: Keyed) -> bool {
        self.corners.lies_under(plane, point)
    }

    /// The neighbours that lie to the left of a waypoint or below it: where a chain of the upper
    /// bound may step back to.
    #[inline]
    pub(super) fn steps_back(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        let here = self.waypoints[index];
        let left = index.checked_sub(1).filter(|&left| self.waypoints[left].y == here.y);
        let below = self.waypoints.get(index + 1).is_some_and(|below| below.x == here.x);
        left.into_iter().chain(below.then_some(index + 1))
    }

    /// The stretch that follows waypoint `index`.
    pub(super) fn stretch(&self, plane: &Plane, index: usize) -> Stretch {
        let (first, second) = (self.waypoints[index], self.waypoints[index + 1]);
        let (axis, low, high) =
            if first.y == second.y { (Axis::X, first, second) } else { (Axis::Y, second, first) };
        Stretch { axis, inside: low.at(plane, axis) + 1..high.at(plane, axis) }
    }

    /// Adds a waypoint level with `point` along `axis`. Returns its index, if it is new.
    pub(super) fn divide_at(&mut self, plane: &Plane, axis: Axis, point: Id) -> Option<usize> {
        let wanted = coordinate(plane, axis, point);
        let index = self.waypoints.partition_point(|it| match axis {
            Axis::X => it.at(plane, axis) < wanted,
            Axis::Y => it.at(plane, axis) > wanted,
        });
        let next = self.waypoints.get(index);
        let is_new = index > 0 && next.is_some_and(|next| next.at(plane, axis) != wanted);
        if is_new {
            self.divide(index - 1, axis, point);
        }
        is_new.then_some(index)
    }

    /// The points that lend the stretch after waypoint `index` its two ends along `axis`.
    pub(super) fn lenders(&self, index: usize, axis: Axis) -> [Id; 2] {
        [index, index + 1].map(|it| self.waypoints[it].lender(axis))
    }

    /// Adds a waypoint, level with `point`, inside the stretch that follows waypoint `index`.
    pub(super) fn divide(&mut self, index: usize, axis: Axis, point: Id) {
        let mut waypoint = self.waypoints[index];
        *(if axis == Axis::X { &mut waypoint.x } else { &mut waypoint.y }) = point;
        self.waypoints.insert(index + 1, waypoint);
    }

    /// For each waypoint p, the waypoints q of `exit` with p <= q.
    pub(super) fn spans_to(&self, plane: &Plane, exit: &Self) -> Vec<Range<usize>> {
        let span = |from: &Waypoint| {
            let (x, y) = (from.at(plane, Axis::X), from.at(plane, Axis::Y));
            let start = exit.waypoints.partition_point(|to| to.at(plane, Axis::X) < x);
            start..exit.waypoints.partition_point(|to| to.at(plane, Axis::Y) >= y).max(start)
        };
        self.waypoints.iter().map(span).collect()
    }

    /// As [`Cut::spans_to`], but strictly beyond p on each axis. A range may be reversed.
    pub(super) fn interiors_to(&self, plane: &Plane, exit: &Self) -> Vec<Range<u32>> {
        let interior = |from: &Waypoint| {
            let (x, y) = (from.at(plane, Axis::X), from.at(plane, Axis::Y));
            let start = exit.waypoints.partition_point(|to| to.at(plane, Axis::X) <= x);
            start as u32..exit.waypoints.partition_point(|to| to.at(plane, Axis::Y) > y) as u32
        };
        self.waypoints.iter().map(interior).collect()
    }
}

impl Stretch {
    /// Those of `points`, which are sorted along this stretch's axis, that lie alongside it.
    pub(super) fn alongside<'a>(&self, plane: &Plane, points: &'a [Id]) -> &'a [Id] {
        let before =
            |limit| points.partition_point(|&point| coordinate(plane, self.axis, point) < limit);
        &points[before(self.inside.start)..before(self.inside.end)]
    }

    /// The point of `departures` that best parts them from `arrivals`: as many arrivals lie before
    /// it as departures after it. A step back across it then forfeits points on either side.
    pub(super) fn parting(&self, plane: &Plane, arrivals: &[Id], departures: &[Id]) -> Option<Id> {
        let at = |point| coordinate(plane, self.axis, point);
        let (mut low, mut high) = (0, departures.len().checked_sub(1)?);
        while low < high {
            let middle = (low + high) / 2;
            let arrival = arrivals.get(departures.len() - middle - 2);
            if arrival.is_some_and(|&arrival| at(arrival) < at(departures[middle])) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        Some(departures[low])
    }

    /// A live point near the median of all that lie alongside this stretch.
    pub(super) fn median(&self, plane: &Plane) -> Option<Id> {
        let list = if self.axis == Axis::X { plane.items() } else { plane.points_by_y() };
        let before =
            |limit| list.position(list.search(|id| coordinate(plane, self.axis, id) < limit));
        let (start, end) = (before(self.inside.start), before(self.inside.end));
        let from = |at: usize| list.iter_from(list.seek(at)).take(end - at);
        from((start + end) / 2).chain(from(start)).find(|&item| plane.is_live(item))
    }
}
