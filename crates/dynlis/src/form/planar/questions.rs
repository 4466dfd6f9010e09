//! What the planar form can be asked.

use std::ops::{Range, RangeBounds};

use super::Planar;
use super::follower::Follower;
use crate::engine::{LisEngine, longest_chain};
use crate::form::change::Change;
use crate::sequence::{Address, Id, Plane, Rectangle};

fn positions(plane: &Plane, chain: Vec<Id>) -> Vec<usize> {
    // A walk along all items beats a search for each point of a dense chain.
    if chain.len() < plane.items().len() / 16 {
        return chain.into_iter().map(|point| plane.position(point)).collect();
    }
    let mut chain = chain.into_iter().peekable();
    let on_chain = plane.items().iter().enumerate().filter(|it| chain.next_if_eq(&it.1).is_some());
    on_chain.map(|(position, _)| position).collect()
}

/// What takes back one step of a trial.
enum Reversal {
    Insert(Address),
    Remove(usize),
}

/// Edits of the twin, which are taken back in the end.
struct Trial<'a> {
    follower: &'a mut Follower,
    reversals: Vec<Reversal>,
}

impl Trial<'_> {
    fn twin(&self) -> &Plane {
        self.follower.twin.as_ref().expect("a trial makes its twin first")
    }

    fn insert(&mut self, address: Address) {
        self.reversals.push(Reversal::Remove(address.position));
        self.follower.insert_in_twin(address);
    }

    fn remove(&mut self, position: usize) {
        self.reversals.push(Reversal::Insert(self.twin().address_of(position)));
        self.follower.remove_from_twin(position);
    }

    fn finish(self, own: &Plane) -> usize {
        let length = self.follower.ask(own, |engine, plane| engine.length(plane));
        for reversal in self.reversals.into_iter().rev() {
            match reversal {
                Reversal::Insert(address) => self.follower.insert_in_twin(address),
                Reversal::Remove(position) => self.follower.remove_from_twin(position),
            }
        }
        length
    }
}

impl<T> Planar<T> {
    pub(in crate::form) fn ask<R>(
        &self,
        question: impl FnOnce(&mut dyn LisEngine, &Plane) -> R,
    ) -> R {
        self.lock().ask(&self.sequence.plane, question)
    }

    pub(in crate::form) fn witness(&self) -> Vec<usize> {
        self.ask(|engine, plane| positions(plane, engine.witness(plane)))
    }

    /// The length inside `rectangle`, if the engine or the levels from an end can tell.
    pub(in crate::form) fn known_length_in(&self, rectangle: &Rectangle) -> Option<usize> {
        let (own, mut follower) = (&self.sequence.plane, self.lock());
        let by_engine = follower.ask(own, |engine, plane| engine.length_in(plane, rectangle));
        by_engine.or_else(|| follower.ends.length_in(own, rectangle))
    }

    /// [`Planar::work_done`], for a question.
    pub(in crate::form) fn work_so_far(&self) -> u64 {
        let follower = self.lock();
        follower.engine.work_done() + follower.ends.work()
    }

    pub(in crate::form) fn scan(&self, rectangle: &Rectangle) -> usize {
        let plane = &self.sequence.plane;
        let ys: Vec<u64> = plane.points_in(rectangle).iter().map(|&it| plane.y(it)).collect();
        crate::slice::lis_len(&ys)
    }
}

impl<T: PartialOrd> Planar<T> {
    pub(in crate::form) fn witness_in(
        &self,
        range: Range<usize>,
        values: impl RangeBounds<T>,
    ) -> Vec<usize> {
        let rectangle = Rectangle { positions: range, ranks: self.sequence.ranks_of(values) };
        let own = &self.sequence.plane;
        self.ask(|engine, plane| Some(positions(plane, engine.witness_in(plane, &rectangle)?)))
            .unwrap_or_else(|| positions(own, longest_chain(own, &own.points_in(&rectangle))))
    }

    /// The engine's length after `change`, which brings at most one value. It is made on the twin.
    pub(in crate::form) fn length_after(&self, change: &Change<'_, T>) -> usize {
        // Every comparison comes before the lock.
        let own = &self.sequence.plane;
        let (hops, added, removed) = match change {
            Change::Shuffle(shuffle) => (self.plan(*shuffle), None, 0..0),
            Change::Splice(range, values) => {
                let place = values.first().map(|value| self.sequence.place(range.end, value));
                (Vec::new(), place.map(|place| own.address(place)), range.clone())
            }
        };
        let mut follower = self.lock();
        follower.twin.get_or_insert_with(|| own.clone());
        let mut trial = Trial { follower: &mut follower, reversals: Vec::new() };
        added.into_iter().for_each(|address| trial.insert(address));
        removed.rev().for_each(|position| trial.remove(position));
        for (hop, ties) in hops {
            trial.remove(hop.from);
            let place = trial.twin().place_among(hop.to, ties, self.sequence.order());
            trial.insert(trial.twin().address(place));
        }
        trial.finish(own)
    }
}
