//! A patience pass that can pause while the plane is edited.

use super::meter::Meter;
use super::recompute::FETCH_WORK;
use crate::sequence::{Axis, Id, Plane};
use crate::slice::kernel::KeyPiles;
use crate::work::search_work;

/// The points that are dealt at a time.
const CHUNK: usize = if cfg!(test) { 9 } else { 256 };

/// The layer of each point of a list, or of the plane.
///
/// A survey of the plane walks it by position or, to meet no missing value, by value. It takes
/// in the edits that it [will see](Survey::will_see), and knows nothing of the others. Every point
/// that it has listed must keep its coordinates until it is done.
pub(super) struct Survey {
    /// The axis along which `points` rise.
    pub(super) along: Axis,
    pub(super) points: Vec<Id>,
    /// Of the points that have been dealt.
    pub(super) layers: Vec<u32>,
    is_walking: bool,
    /// The top of each pile.
    tops: Vec<Id>,
    /// Their labels, which hold only while the plane has renumbered no more than `relabelled`.
    keys: KeyPiles,
    relabelled: u64,
}

impl Survey {
    pub(super) fn of_plane(plane: &Plane) -> Self {
        let points = Vec::with_capacity(plane.len() + plane.len() / 8);
        let along = if plane.len() == plane.items().len() { Axis::X } else { Axis::Y };
        Self { is_walking: true, ..Self::new(plane, along, points) }
    }

    pub(super) fn new(plane: &Plane, along: Axis, points: Vec<Id>) -> Self {
        Self {
            along,
            layers: Vec::with_capacity(points.capacity()),
            points,
            is_walking: false,
            tops: Vec::new(),
            keys: KeyPiles::new(true),
            relabelled: plane.relabelled(along.other()),
        }
    }

    /// The number of layers so far.
    pub(super) fn depth(&self) -> usize {
        self.tops.len()
    }

    /// Whether the place of `point` still lies ahead.
    pub(super) fn will_see(&self, plane: &Plane, point: Id) -> bool {
        let at = |point| plane.label(self.along, point);
        self.is_walking && self.points.last().is_none_or(|&last| at(last) < at(point))
    }

    /// Goes on as far as `meter` allows, and returns whether it is done.
    pub(super) fn advance(&mut self, plane: &Plane, meter: &mut Meter) -> bool {
        let list = if self.along == Axis::X { plane.items() } else { plane.points_by_y() };
        let resume = self.is_walking.then(|| list.search(|point| !self.will_see(plane, point)));
        let are_all_points = list.len() == plane.len();
        let is_point = |&item: &Id| are_all_points || plane.is_live(item);
        let mut ahead = resume.map(|gap| list.iter_from(gap).filter(is_point));
        while self.is_walking || self.layers.len() < self.points.len() {
            if meter.is_spent() {
                return false;
            }
            let start = self.layers.len();
            if let Some(ahead) = &mut ahead {
                self.points.extend(ahead.take(CHUNK));
                self.is_walking = self.points.len() == start + CHUNK;
            }
            let count = CHUNK.min(self.points.len() - start);
            self.deal(plane, count);
            meter.spend(search_work(count, self.depth()) + FETCH_WORK * count as u64);
        }
        self.keys = KeyPiles::new(true);
        true
    }

    fn deal(&mut self, plane: &Plane, count: usize) {
        let (across, points) = (self.along.other(), &self.points[self.layers.len()..][..count]);
        let (mut keys, mut layers) = ([0; CHUNK], [0; CHUNK]);
        keys.iter_mut().zip(points).for_each(|(key, &it)| *key = plane.label(across, it) as i64);
        let are_keys_sound = plane.relabelled(across) == self.relabelled;
        if are_keys_sound {
            self.keys.deal(&keys[..count], &mut layers[..count]);
        }
        for ((layer, &point), &key) in layers.iter_mut().zip(points).zip(&keys) {
            if !are_keys_sound {
                *layer =
                    self.tops.partition_point(|&top| plane.label(across, top) < key as u64) as u32;
            }
            match self.tops.get_mut(*layer as usize) {
                Some(top) => *top = point,
                None => self.tops.push(point),
            }
        }
        self.layers.extend_from_slice(&layers[..count]);
    }
}
