//! The steps that move an interval from one level to the next.
//!
//! A level falls from left to right, and each of its points dominates one of the level below.

use std::ops::Range;

use super::Level;
use crate::sequence::{Id, Plane};

impl Level {
    /// The counted work of one search.
    #[inline]
    pub(crate) fn search_work(&self) -> u64 {
        u64::from((self.len() + 1).ilog2()) + 1
    }

    /// The number of points to the left of `point`.
    #[inline]
    pub(crate) fn count_left_of(&self, plane: &Plane, point: Id) -> usize {
        let x = plane.x(point);
        self.partition_point(|other| plane.x(other) < x)
    }

    /// The number of points above `point`.
    #[inline]
    pub(crate) fn count_above(&self, plane: &Plane, point: Id) -> usize {
        let y = plane.y(point);
        self.partition_point(|other| plane.y(other) > y)
    }

    /// Whether `point` dominates a point of this level.
    #[inline]
    pub(crate) fn lies_under(&self, plane: &Plane, point: Id) -> bool {
        self.reaches_under(plane, plane.x(point), plane.y(point))
    }

    /// Whether this level has a point whose coordinates are less than `x` and `y`.
    #[inline]
    pub(crate) fn reaches_under(&self, plane: &Plane, x: u64, y: u64) -> bool {
        let (_, mut points) = self.piece_at(|other| plane.x(other) < x);
        // A probe that is comparable with the point settles it, which is early on distant levels.
        while let Some(&probe) = points.get(points.len() / 2) {
            match (plane.x(probe) < x, plane.y(probe) < y) {
                (true, false) => points = &points[points.len() / 2 + 1..],
                (false, true) => points = &points[..points.len() / 2],
                (is_under, _) => return is_under,
            }
        }
        false
    }

    /// The points that must rise when `incoming`, which is not empty, joins this level.
    /// If there are none, the empty range is where `incoming` goes.
    #[inline]
    pub(crate) fn displaced_by(&self, plane: &Plane, incoming: &Self) -> Range<usize> {
        let ends = incoming.get(0).zip(incoming.before(incoming.len()));
        let (first, last) = ends.expect("something is coming in");
        self.count_left_of(plane, first)..self.count_above(plane, last)
    }

    /// The points that must sink, because the level `below` has lost an interval at `gap`.
    /// The range may be empty or reversed.
    #[inline]
    pub(crate) fn unsupported(&self, plane: &Plane, below: &Self, gap: usize) -> Range<usize> {
        let start = below.before(gap).map_or(0, |left| self.count_above(plane, left));
        start..below.get(gap).map_or(self.len(), |right| self.count_left_of(plane, right))
    }
}
