//! The steps that move an interval from one level to the next.
//!
//! A level falls from left to right, and each of its points dominates one of the level below.

use std::ops::Range;

use super::{Level, Spot};
use crate::sequence::Plane;

impl<P: Spot> Level<P> {
    /// The steps of one binary search.
    #[inline]
    pub(crate) fn search_work(&self) -> u64 {
        u64::from((self.len() + 1).ilog2()) + 1
    }

    /// The number of points to the left of `point`.
    #[inline]
    pub(crate) fn count_left_of(&self, plane: &Plane, point: P) -> usize {
        self.partition_point(|other| other.is_left_of(point, plane))
    }

    /// Whether `point` dominates a point of this level.
    #[inline]
    pub(crate) fn lies_under(&self, plane: &Plane, point: P) -> bool {
        self.meets_quadrant(|it| it.is_left_of(point, plane), |it| it.is_below(point, plane))
    }

    /// Whether some point lies both to the left of one line and below another.
    #[inline]
    pub(crate) fn meets_quadrant(
        &self,
        is_left: impl Fn(P) -> bool,
        is_below: impl Fn(P) -> bool,
    ) -> bool {
        // A point inside the quadrant or opposite it settles the matter, early on distant levels.
        for point in self.landmarks(&is_left).into_iter().flatten() {
            if is_left(point) == is_below(point) {
                return is_left(point);
            }
        }
        let (_, points, _) = self.slice_at(&is_left);
        points[..super::level::search(points, is_left)].last().is_some_and(|&last| is_below(last))
    }

    /// The points that must rise when `incoming`, which is not empty, joins this level.
    /// If there are none, the empty range is where `incoming` goes.
    #[inline]
    pub(crate) fn displaced_by(&self, plane: &Plane, incoming: &Self) -> Range<usize> {
        let ends = incoming.get(0).zip(incoming.before(incoming.len()));
        self.displaced_by_ends(plane, ends.expect("something is coming in"))
    }

    /// As [`Level::displaced_by`], from the first and the last point that come in.
    #[inline]
    pub(super) fn displaced_by_ends(&self, plane: &Plane, (first, last): (P, P)) -> Range<usize> {
        self.interval(|it| it.is_left_of(first, plane), |it| last.is_below(it, plane))
    }

    /// The points that must sink, because the level `below` has lost an interval at `gap`.
    #[inline]
    pub(crate) fn unsupported(&self, plane: &Plane, below: &Self, gap: usize) -> Range<usize> {
        self.unsupported_between(plane, (below.before(gap), below.get(gap)))
    }

    /// As [`Level::unsupported`], from the points that remain on either side of the gap.
    #[inline]
    pub(super) fn unsupported_between(
        &self,
        plane: &Plane,
        (left, right): (Option<P>, Option<P>),
    ) -> Range<usize> {
        self.interval(
            |it| left.is_some_and(|left| left.is_below(it, plane)),
            |it| right.is_none_or(|right| it.is_left_of(right, plane)),
        )
    }
}
