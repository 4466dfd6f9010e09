//! A basket, light or heavy, and when it has to be laid out anew.

use std::ops::Range;

use super::heavy::Heavy;
use super::light::{Light, MOST_POINTS};
use crate::sequence::{Axis, Id, Plane};

pub(super) enum Contents {
    Light(Light),
    Heavy(Box<Heavy>),
}

pub(super) struct Basket {
    pub(super) contents: Contents,
    /// For each entry, the exits that it can reach.
    pub(super) spans: Vec<Range<usize>>,
    /// For each entry, from the first exit strictly to its right to the last strictly above it.
    pub(super) interiors: Vec<Range<u32>>,
    /// Whether a light basket's matrix still counts points that were removed.
    pub(super) is_stale: bool,
    /// The work spent on single passes since the matrix went stale or, in a heavy basket, on its
    /// levels since it was laid out.
    pub(super) spent: u64,
    /// The sizes at which the basket stays as it is.
    comfortable: Range<usize>,
}

impl Basket {
    /// A basket that would best hold `wanted` points.
    pub(super) fn new(contents: Contents, wanted: usize) -> Self {
        let mut basket = Self {
            contents,
            spans: Vec::new(),
            interiors: Vec::new(),
            is_stale: false,
            spent: 0,
            comfortable: 0..0,
        };
        let len = basket.len();
        basket.comfortable = match basket.contents {
            Contents::Light(_) => {
                len.min(wanted).div_ceil(4)..(len.max(wanted) + wanted).min(MOST_POINTS)
            }
            Contents::Heavy(_) => len / 4..2 * len,
        };
        basket
    }

    pub(super) fn len(&self) -> usize {
        match &self.contents {
            Contents::Light(light) => light.by_x.len(),
            Contents::Heavy(heavy) => heavy.len(),
        }
    }

    /// Whether it has grown too large or, if heavy, has cost more than laying it out would: long
    /// cascades mean that it has thin layers to cut at.
    pub(super) fn wants_split(&self) -> bool {
        let is_heavy = matches!(self.contents, Contents::Heavy(_));
        self.len() >= self.comfortable.end || (is_heavy && self.spent > 2000 * self.len() as u64)
    }

    pub(super) fn wants_merge(&self) -> bool {
        self.len() < self.comfortable.start
    }

    pub(super) fn points(&self, plane: &Plane) -> Vec<Id> {
        match &self.contents {
            Contents::Light(light) => light.by_x.clone(),
            Contents::Heavy(heavy) => heavy.points(plane),
        }
    }

    /// The points of a light basket, sorted along `axis`. A heavy one keeps no such list.
    pub(super) fn along(&self, axis: Axis) -> &[Id] {
        match (&self.contents, axis) {
            (Contents::Light(light), Axis::X) => &light.by_x,
            (Contents::Light(light), Axis::Y) => &light.by_y,
            (Contents::Heavy(_), _) => &[],
        }
    }
}
