//! How a level refers to its points.

use crate::sequence::{Id, Plane, Prefix};

/// A point as a level stores it.
pub(crate) trait Spot: Copy + Default {
    fn is_left_of(self, other: Self, plane: &Plane) -> bool;
    fn is_below(self, other: Self, plane: &Plane) -> bool;
}

/// The smallest form: every comparison looks up labels.
impl Spot for Id {
    #[inline]
    fn is_left_of(self, other: Self, plane: &Plane) -> bool {
        plane.x(self) < plane.x(other)
    }

    #[inline]
    fn is_below(self, other: Self, plane: &Plane) -> bool {
        plane.y(self) < plane.y(other)
    }
}

/// The fastest form: the leading bits of the labels settle nearly every comparison, which spares
/// a cache miss for each.
#[derive(Clone, Copy, Default)]
pub(crate) struct Keyed {
    x: Prefix,
    y: Prefix,
    pub(crate) id: Id,
}

impl Keyed {
    #[inline]
    pub(crate) fn new(plane: &Plane, id: Id) -> Self {
        Self { x: Prefix::of(plane.x(id)), y: Prefix::of(plane.y(id)), id }
    }
}

impl Spot for Keyed {
    #[inline]
    fn is_left_of(self, other: Self, plane: &Plane) -> bool {
        plane.x_prefixes(self.x, other.x).unwrap_or_else(|| self.id.is_left_of(other.id, plane))
    }

    #[inline]
    fn is_below(self, other: Self, plane: &Plane) -> bool {
        plane.y_prefixes(self.y, other.y).unwrap_or_else(|| self.id.is_below(other.id, plane))
    }
}
