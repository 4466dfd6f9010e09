//! The edits of a [`Store`]. Each lets the policy choose the form, and is then made there.
//!
//! Pushes and pops on flat piles, and shuffles of a short ranked sequence, cost less than a review,
//! and no other form could do them better. They skip it.

use super::policy::{Footprint, FormKind};
use super::shuffle::Shuffle;
use super::store::{Form, Ledger, Store, UNASKED};
use crate::order::ranking::Ranking;

impl<T> Store<T> {
    /// Drops what an edit outdates, and returns the form to change to, if any. With it comes the
    /// ranking that questions have made, if they have.
    #[inline(always)]
    fn review(&mut self, edit: Footprint) -> Option<(FormKind, Option<Ranking>)> {
        let was_asked = std::mem::replace(self.length.get_mut(), UNASKED) != UNASKED;
        let is_adaptive = self.is_adaptive;
        let (form, Ledger { policy, aids, retired, .. }) = self.parts();
        let ranking = aids.take().and_then(|aids| aids.retire(retired));
        let meter = is_adaptive.then(|| form.meter())?;
        let old = meter.kind();
        Some((policy.review(edit, meter, was_asked), ranking)).filter(|new| new.0 != old)
    }

    pub(crate) fn remove(&mut self, index: usize) -> T {
        if let Some((kind, ranking)) =
            self.review(Footprint::splice(index..index + 1, 0, self.len()))
        {
            self.convert_listed(kind, ranking);
        }
        match &mut self.form {
            Form::Listed(listed) => listed.remove(index),
            Form::Planar(planar) => planar.remove(index),
        }
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<T> {
        if let (Form::Listed(listed), Ledger { policy, aids: None, .. }) = self.parts()
            && let Some((value, length)) = listed.pop_dealt()
        {
            policy.end_edits += 1;
            *self.length.get_mut() = length;
            return Some(value);
        }
        self.len().checked_sub(1).map(|last| self.remove(last))
    }

    /// Whether the edit at hand, a shuffle or a substitution, needs no review.
    #[inline(always)]
    fn skips_review(&mut self) -> bool {
        let (Form::Listed(listed), Ledger { aids: None, .. }) = self.parts() else { return false };
        let skips = listed.is_short_and_ranked();
        if skips {
            *self.length.get_mut() = UNASKED;
        }
        skips
    }
}

impl<T: PartialOrd> Store<T> {
    fn prepare(&mut self, edit: Footprint) {
        if let Some((kind, ranking)) = self.review(edit) {
            self.convert(kind, ranking);
        }
        // Flat piles take less to make than a new plane, or new ranks for many values.
        let is_too_much = match &self.form {
            Form::Listed(listed) => edit.added > 1 && listed.kind() == FormKind::Ranked,
            Form::Planar(planar) => self.is_adaptive && planar.rebuild_pays(edit.updates as usize),
        };
        if is_too_much {
            self.convert(FormKind::Flat, None);
        }
    }

    /// Appends `value` if that takes one search, and else gives it back.
    #[inline(always)]
    pub(crate) fn push_quickly(&mut self, value: T) -> Result<(), T> {
        let (Form::Listed(listed), Ledger { policy, aids: None, .. }) = self.parts() else {
            return Err(value);
        };
        let length = listed.push_dealt(value)?;
        policy.end_edits += 1;
        *self.length.get_mut() = length;
        Ok(())
    }

    pub(crate) fn insert(&mut self, index: usize, value: T) {
        self.prepare(Footprint::splice(index..index, 1, self.len()));
        match &mut self.form {
            Form::Listed(listed) => listed.insert(index, value),
            Form::Planar(planar) => planar.insert(index, value),
        }
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, value: T) -> T {
        if !self.skips_review() {
            self.prepare(Footprint::splice(index..index + 1, 1, self.len()));
        }
        match &mut self.form {
            Form::Listed(listed) => listed.set(index, value),
            Form::Planar(planar) => planar.set(index, value),
        }
    }

    #[inline(always)]
    pub(crate) fn shuffle(&mut self, shuffle: Shuffle) {
        if !self.skips_review() {
            self.prepare(Footprint::shuffle(shuffle, self.len()));
        }
        match &mut self.form {
            Form::Listed(listed) => listed.shuffle(shuffle),
            Form::Planar(planar) => planar.shuffle(shuffle),
        }
    }

    pub(crate) fn insert_many(&mut self, index: usize, mut values: Vec<T>) {
        if values.len() < 2 {
            return values.pop().into_iter().for_each(|value| self.insert(index, value));
        }
        self.prepare(Footprint::splice(index..index, values.len(), self.len()));
        match &mut self.form {
            Form::Listed(listed) => listed.insert_many(index, values),
            Form::Planar(planar) => planar.insert_many(index, values),
        }
    }

    /// Removes the items at the rising `positions`, and returns them.
    pub(crate) fn remove_all(
        &mut self,
        positions: impl ExactSizeIterator<Item = usize> + Clone,
    ) -> Vec<T> {
        let Some(first) = positions.clone().next() else { return Vec::new() };
        self.prepare(Footprint::splice(first..first + positions.len(), 0, self.len()));
        match &mut self.form {
            Form::Listed(listed) => listed.remove_all(first, positions),
            Form::Planar(planar) => planar.remove_all(positions),
        }
    }

    pub(crate) fn reserve(&mut self, capacity: usize) {
        if let Form::Listed(listed) = &mut self.form {
            listed.reserve(capacity);
        }
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        let (form, Ledger { aids, retired, .. }) = self.parts();
        aids.take().and_then(|aids| aids.retire(retired));
        match form {
            Form::Listed(listed) => listed.shrink_to(0),
            Form::Planar(planar) => planar.compact(),
        }
        // With an epsilon, a new plane may answer otherwise.
        *self.length.get_mut() = UNASKED;
    }
}
