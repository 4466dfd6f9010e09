//! The planar form: the items as points, and an engine that follows them.

mod blocks;
mod follower;
mod questions;

use std::sync::{Mutex, MutexGuard};

use follower::Follower;

use crate::engine::{EndLevels, LisEngine};
use crate::sequence::{Axis, Place, Sequence};
use crate::stats::Stats;

/// Engines never run the user's code, so only a bug of their own can poison the lock.
const POISONED: &str = "the engine panicked in an earlier call";
/// A plane with no more ids than this is never worth compacting.
const LEAST_IDS: usize = 1024;

pub(crate) struct Planar<T> {
    sequence: Sequence<T>,
    follower: Mutex<Follower>,
    inserts: u64,
    removals: u64,
    /// The most items that it has held since it was last built.
    peak: usize,
}

impl<T> Planar<T> {
    pub(super) fn new(sequence: Sequence<T>, mut engine: Box<dyn LisEngine>) -> Self {
        engine.reset(&sequence.plane);
        let follower = Mutex::new(Follower { engine, twin: None, ends: EndLevels::default() });
        Self { peak: sequence.len(), sequence, follower, inserts: 0, removals: 0 }
    }

    #[inline]
    pub(crate) fn sequence(&self) -> &Sequence<T> {
        &self.sequence
    }

    /// Frees the engine first, so that it adds nothing to the peak.
    pub(super) fn into_values(self) -> Vec<T> {
        drop(self.follower);
        self.sequence.into_values()
    }

    fn lock(&self) -> MutexGuard<'_, Follower> {
        self.follower.lock().expect(POISONED)
    }

    pub(super) fn work_done(&mut self) -> u64 {
        let follower = self.follower.get_mut().expect(POISONED);
        follower.engine.work_done() + follower.ends.work()
    }

    pub(super) fn count(&self, stats: &mut Stats) {
        stats.add("inserts", self.inserts);
        stats.add("removals", self.removals);
        for axis in [Axis::X, Axis::Y] {
            stats.add("relabelled", self.sequence.plane.relabelled(axis));
        }
        let follower = self.lock();
        follower.engine.count(stats);
        stats.add("work", follower.ends.work());
    }

    pub(super) fn remove(&mut self, index: usize) -> T {
        let value = self.remove_item(index);
        if self.peak > LEAST_IDS.max(4 * self.sequence.len())
            && !self.lock().engine.bounds_each_edit()
        {
            self.compact();
        }
        value
    }

    /// Gives back the memory of the items that are gone.
    pub(super) fn compact(&mut self) {
        self.sequence.compact();
        self.restart();
    }

    fn restart(&mut self) {
        self.peak = self.sequence.len();
        self.follower.get_mut().expect(POISONED).reset(&self.sequence.plane);
    }

    fn insert_item(&mut self, place: Place, value: T) {
        self.inserts += 1;
        let follower = self.follower.get_mut().expect(POISONED);
        let address = follower.twin.as_ref().map(|_| self.sequence.plane.address(place));
        let point = self.sequence.insert(place, value);
        follower.follow_insert(&mut self.sequence.plane, point, address);
        self.peak = self.peak.max(self.sequence.len());
    }

    fn remove_item(&mut self, index: usize) -> T {
        self.removals += 1;
        let (value, point) = self.sequence.remove(index);
        let follower = self.follower.get_mut().expect(POISONED);
        follower.follow_removal(&mut self.sequence.plane, point, index);
        value
    }
}

impl<T: PartialOrd> Planar<T> {
    pub(super) fn insert(&mut self, index: usize, value: T) {
        self.insert_item(self.sequence.place(index, &value), value);
    }

    pub(super) fn set(&mut self, index: usize, value: T) -> T {
        let item = self.sequence.plane.items().get(index).expect("the position was checked");
        let place = self.sequence.place(index, &value);
        if self.sequence.ranks_alike(place, item) {
            return self.sequence.replace_value(item, value);
        }
        self.insert_item(place, value);
        self.remove_item(index + 1)
    }
}
