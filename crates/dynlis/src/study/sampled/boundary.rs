//! The last layer of a basket, and the values that pass through it to the next.

use std::ops::Range;

use crate::sequence::{Id, Plane};

/// A boundary's points never change. They fall from left to right.
///
/// The first and the last boundary of an instance are dummies with no points and one length: the
/// first stands for a point before all others, and the last for the paper's a_(n+1) = infinity.
pub(super) struct Boundary {
    pub(super) points: Vec<Id>,
    /// The paper's b': for each point, the longest basket-compatible chain that ends with it.
    pub(super) lengths: Vec<i64>,
}

impl Boundary {
    /// A layer of points whose chains all have this length.
    pub(super) fn new(points: Vec<Id>, length: usize) -> Self {
        Self { lengths: vec![length as i64; points.len().max(1)], points }
    }

    pub(super) fn is_dummy(&self) -> bool {
        self.points.is_empty()
    }

    fn count_left_of(&self, plane: &Plane, point: Id) -> usize {
        let x = plane.x(point);
        self.points.partition_point(|&other| plane.x(other) < x)
    }

    pub(super) fn contains(&self, plane: &Plane, point: Id) -> bool {
        self.points.get(self.count_left_of(plane, point)) == Some(&point)
    }

    /// The indices of the points that `point` dominates.
    pub(super) fn under(&self, plane: &Plane, point: Id) -> Range<usize> {
        if self.is_dummy() {
            return 0..1;
        }
        let y = plane.y(point);
        let end = self.count_left_of(plane, point);
        self.points[..end].partition_point(|&other| plane.y(other) > y)..end
    }

    /// The index, among `indices`, of a point with the greatest length.
    pub(super) fn best_of(&self, indices: Range<usize>) -> usize {
        let best = indices.max_by_key(|&index| self.lengths[index]);
        best.expect("a point dominates one of the boundary before its basket")
    }

    /// Sets each length to `length(index, old)`, and returns the indices whose lengths changed.
    ///
    /// They form an interval. In the proof of `theorem:exact`, where each boundary point becomes a
    /// long chain of copies, one level holds a copy of every one, and a level moves an interval.
    pub(super) fn revise(&mut self, length: impl Fn(usize, i64) -> i64) -> Range<usize> {
        let mut moved = 0..0;
        for (index, old) in self.lengths.iter_mut().enumerate() {
            let new = length(index, *old);
            if new != *old {
                debug_assert!(new.abs_diff(*old) == 1 && (moved.is_empty() || moved.end == index));
                moved = if moved.is_empty() { index } else { moved.start }..index + 1;
                *old = new;
            }
        }
        moved
    }
}
