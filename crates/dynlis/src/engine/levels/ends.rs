//! Prefixes and suffixes of a changing plane, in O(log² n).
//!
//! The longest chain in a rectangle at the lower left corner is the number of levels that reach into
//! it. The upper right corner takes levels of its own: those of the plane turned by half a circle.

use super::{Keyed, LevelsOf, SEARCH_WORK, Spot};
use crate::sequence::{Id, Plane, Rectangle};

/// The work of scanning one point of a rectangle, in the steps that levels count.
const SCAN_WORK: u64 = 12;
/// Building levels costs about this many scans of the plane.
const BUILD_SCANS: u64 = 3;
/// Each scan forgets this share of what edits used to cost, since the data may have changed.
const FORGOTTEN_SHARE: u64 = 64;

/// A point as one of the two corners sees it.
pub(super) trait FromEnd: Spot {
    const IS_MIRRORED: bool;

    fn of(plane: &Plane, point: Id) -> Self;

    fn id(self) -> Id;
}

impl FromEnd for Keyed {
    const IS_MIRRORED: bool = false;

    fn of(plane: &Plane, point: Id) -> Self {
        Self::new(plane, point)
    }

    fn id(self) -> Id {
        self.id
    }
}

#[derive(Clone, Copy, Default)]
struct Mirrored(Keyed);

impl Spot for Mirrored {
    #[inline]
    fn is_left_of(self, other: Self, plane: &Plane) -> bool {
        other.0.is_left_of(self.0, plane)
    }

    #[inline]
    fn is_below(self, other: Self, plane: &Plane) -> bool {
        other.0.is_below(self.0, plane)
    }
}

impl FromEnd for Mirrored {
    const IS_MIRRORED: bool = true;

    fn of(plane: &Plane, point: Id) -> Self {
        Self(Keyed::new(plane, point))
    }

    fn id(self) -> Id {
        self.0.id
    }
}

/// Whether `rectangle` holds some of the plane, with the corner that `P` looks from.
fn is_at_end<P: FromEnd>(plane: &Plane, Rectangle { positions, ranks }: &Rectangle) -> bool {
    let is_at_corner = match P::IS_MIRRORED {
        false => (positions.start, ranks.start) == (0, 0),
        true => (positions.end, ranks.end) == (plane.items().len(), plane.len()),
    };
    is_at_corner && !positions.is_empty() && !ranks.is_empty()
}

impl<P: Spot> LevelsOf<P> {
    /// The length inside `rectangle`, if that lies at the corner of these levels.
    pub(super) fn length_from_end(&mut self, plane: &Plane, rectangle: &Rectangle) -> Option<usize>
    where
        P: FromEnd,
    {
        if !is_at_end::<P>(plane, rectangle) {
            return None;
        }
        let Rectangle { positions, ranks } = rectangle;
        let [position, rank] =
            [positions, ranks].map(|span| if P::IS_MIRRORED { span.start } else { span.end - 1 });
        let x = plane.x(plane.items().get(position)?);
        let y = plane.y(plane.points_by_y().get(rank)?);
        let is_within =
            |own: u64, edge: u64| if P::IS_MIRRORED { own >= edge } else { own <= edge };
        let gap = self.list.search(|index| {
            self.work += SEARCH_WORK;
            self.levels[index as usize].meets_quadrant(
                |point| is_within(plane.x(point.id()), x),
                |point| is_within(plane.y(point.id()), y),
            )
        });
        Some(self.list.position(gap))
    }
}

/// The levels from one corner, kept for as long as the scans that they spare pay for their upkeep.
#[derive(Default)]
struct Rented<P> {
    levels: Option<LevelsOf<P>>,
    /// The work of recent scans, made or spared, less that of the edits since. At most one build.
    credit: u64,
    /// The work of an edit: the recent mean, while there were levels.
    upkeep: u64,
    work: u64,
}

impl<P: FromEnd> Rented<P> {
    fn length_in(&mut self, plane: &Plane, rectangle: &Rectangle) -> Option<usize> {
        let price = BUILD_SCANS * SCAN_WORK * plane.items().len() as u64;
        self.credit = price.min(self.credit + SCAN_WORK * rectangle.scan_len() as u64);
        if self.levels.is_none() && self.credit < price {
            self.upkeep -= self.upkeep / FORGOTTEN_SHARE;
            return None;
        }
        let levels = self.levels.get_or_insert_with(|| {
            let (mut points, mut ranks) = plane.ranked();
            if P::IS_MIRRORED {
                points.reverse();
                ranks.reverse();
                ranks.iter_mut().for_each(|rank| *rank = plane.len() as u32 - 1 - *rank);
            }
            let mut levels = LevelsOf::default();
            levels.fill_with(points, ranks, |point| P::of(plane, point));
            levels
        });
        let length = levels.length_from_end(plane, rectangle);
        self.work += std::mem::take(&mut levels.work);
        length
    }

    #[inline]
    fn follow(&mut self, plane: &Plane, point: Id, is_insert: bool) {
        match &mut self.levels {
            None => self.credit = self.credit.saturating_sub(self.upkeep),
            Some(levels) => {
                let edit = if is_insert { LevelsOf::promote } else { LevelsOf::demote };
                edit(levels, plane, P::of(plane, point));
                let work = std::mem::take(&mut levels.work);
                (self.work, self.upkeep) = (self.work + work, (7 * self.upkeep + work) / 8);
                self.credit = self.credit.saturating_sub(work);
                self.levels.take_if(|_| self.credit == 0);
            }
        }
    }
}

/// Follows a plane beside any engine. It costs nothing until prefixes or suffixes are asked for.
#[derive(Default)]
pub(crate) struct EndLevels {
    prefixes: Rented<Keyed>,
    suffixes: Rented<Mirrored>,
}

impl EndLevels {
    /// The exact length inside `rectangle`, if it lies at a corner whose levels have been paid for.
    pub(crate) fn length_in(&mut self, plane: &Plane, rectangle: &Rectangle) -> Option<usize> {
        if is_at_end::<Keyed>(plane, rectangle) {
            self.prefixes.length_in(plane, rectangle)
        } else if is_at_end::<Mirrored>(plane, rectangle) {
            self.suffixes.length_in(plane, rectangle)
        } else {
            None
        }
    }

    /// `point` has just joined the plane, or has just left it and still has coordinates.
    #[inline]
    pub(crate) fn follow(&mut self, plane: &Plane, point: Id, is_insert: bool) {
        self.prefixes.follow(plane, point, is_insert);
        self.suffixes.follow(plane, point, is_insert);
    }

    /// The plane has new ids.
    pub(crate) fn reset(&mut self) {
        (self.prefixes.levels, self.prefixes.credit) = (None, 0);
        (self.suffixes.levels, self.suffixes.credit) = (None, 0);
    }

    #[inline]
    pub(crate) fn work(&self) -> u64 {
        self.prefixes.work + self.suffixes.work
    }
}
