//! An engine, and the plane that it follows.
//!
//! That is the sequence's own plane until the first trial that is worth an engine's while. A trial
//! has only `&self`, so it edits a *twin* of the plane, which the engine follows from then on.

use crate::engine::{EndLevels, LisEngine};
use crate::sequence::{Address, Id, Plane};

pub(super) struct Follower {
    pub(super) engine: Box<dyn LisEngine>,
    /// Has the same items in the same order as the sequence's plane, but its own ids.
    pub(super) twin: Option<Plane>,
    /// Follows the sequence's own plane, twin or not.
    pub(super) ends: EndLevels,
}

impl Follower {
    /// Asks the engine, about the plane that it follows.
    pub(super) fn ask<R>(
        &mut self,
        own: &Plane,
        question: impl FnOnce(&mut dyn LisEngine, &Plane) -> R,
    ) -> R {
        question(self.engine.as_mut(), self.twin.as_ref().unwrap_or(own))
    }

    pub(super) fn reset(&mut self, own: &Plane) {
        self.twin = None;
        self.ends.reset();
        self.engine.reset(own);
    }

    /// `own` has gained an item, which is `point` unless it is missing. `address` is given if
    /// there is a twin.
    pub(super) fn follow_insert(
        &mut self,
        own: &mut Plane,
        point: Option<Id>,
        address: Option<Address>,
    ) {
        point.into_iter().for_each(|point| self.ends.follow(own, point, true));
        if let Some(address) = address {
            self.insert_in_twin(address);
        } else if let Some(point) = point {
            self.engine.insert(own, point);
            own.release(self.engine.removed_in_use());
        }
    }

    /// `own` has lost the item at `position`, which was `point` unless it was missing.
    pub(super) fn follow_removal(&mut self, own: &mut Plane, point: Option<Id>, position: usize) {
        point.into_iter().for_each(|point| self.ends.follow(own, point, false));
        if self.twin.is_some() {
            self.remove_from_twin(position);
            own.release(0);
        } else if let Some(point) = point {
            self.engine.remove(own, point);
            own.release(self.engine.removed_in_use());
        }
    }

    pub(super) fn insert_in_twin(&mut self, address: Address) {
        let twin = self.twin.as_mut().expect("the caller has seen the twin");
        let item = twin.insert(twin.place(address));
        if twin.is_live(item) {
            self.engine.insert(twin, item);
            twin.release(self.engine.removed_in_use());
        }
    }

    pub(super) fn remove_from_twin(&mut self, position: usize) {
        let twin = self.twin.as_mut().expect("the caller has seen the twin");
        if let (point, true) = twin.remove(position) {
            self.engine.remove(twin, point);
            twin.release(self.engine.removed_in_use());
        }
    }
}
