//! The updates that a structure has yet to hear of.

use std::collections::VecDeque;

use crate::sequence::Id;

#[derive(Clone, Copy)]
pub(super) enum Update {
    Insert(Id),
    Remove(Id),
    /// A removal that a build in progress has taken in. The plane frees removed points in order,
    /// so it still counts among those in use.
    Seen,
}

#[derive(Default)]
pub(super) struct Backlog {
    updates: VecDeque<Update>,
    /// By the variant of [`Update`].
    counts: [usize; 3],
}

impl Update {
    fn variant(self) -> usize {
        match self {
            Self::Insert(_) => 0,
            Self::Remove(_) => 1,
            Self::Seen => 2,
        }
    }
}

impl Backlog {
    pub(super) fn len(&self) -> usize {
        self.updates.len()
    }

    pub(super) fn push(&mut self, update: Update) {
        self.counts[update.variant()] += 1;
        self.updates.push_back(update);
    }

    pub(super) fn pop(&mut self) -> Option<Update> {
        self.updates.pop_front().inspect(|update| self.counts[update.variant()] -= 1)
    }

    pub(super) fn removed_in_use(&self) -> usize {
        self.counts[1] + self.counts[2]
    }

    /// Bounds on the length after these updates, given the `length` before them.
    pub(super) fn bounds(&self, length: usize) -> (usize, usize) {
        (length.saturating_sub(self.counts[1]), length + self.counts[0])
    }
}
