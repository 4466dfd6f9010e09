//! Edits of many items. Each takes the cheaper of two ways: item by item, or one rebuild.

use std::ops::Range;

use super::Planar;
use crate::form::shuffle::{Hop, Shuffle};
use crate::sequence::{Id, NONE};

/// Editing one item costs about as much as rebuilding this many.
const REBUILT_PER_EDIT: usize = 8;
/// Below this many items, the fixed costs of a rebuild outweigh its gain.
const SMALL_BLOCK: usize = 16;

impl<T> Planar<T> {
    /// Whether one rebuild costs less than this many inserts and removals.
    pub(in crate::form) fn rebuild_pays(&self, edits: usize) -> bool {
        edits >= SMALL_BLOCK && edits > self.sequence.len() / REBUILT_PER_EDIT
    }
}

impl<T: PartialOrd> Planar<T> {
    pub(in crate::form) fn insert_many(&mut self, index: usize, values: Vec<T>) {
        let count = values.len();
        if self.rebuild_pays(count) {
            self.rebuild(values, |layout| {
                layout.splice(index..index, std::iter::repeat_n(NONE, count));
            });
            return;
        }
        let mut undo = Undo { planar: self, inserted: index..index };
        for value in values {
            undo.planar.insert(undo.inserted.end, value);
            undo.inserted.end += 1;
        }
        undo.inserted = 0..0;
    }

    /// Removes the items at the rising `positions`, and returns them.
    pub(in crate::form) fn remove_all(
        &mut self,
        positions: impl ExactSizeIterator<Item = usize>,
    ) -> Vec<T> {
        if !self.rebuild_pays(positions.len()) {
            return positions.zip(0..).map(|(at, gone)| self.remove(at - gone)).collect();
        }
        let mut removed = Vec::new();
        let mut left_out = self.rebuild(Vec::new(), |layout| {
            removed.extend(positions.map(|at| std::mem::replace(&mut layout[at], NONE)));
            layout.retain(|&item| item != NONE);
        });
        removed.into_iter().filter_map(|id| left_out[id as usize].take()).collect()
    }

    pub(in crate::form) fn shuffle(&mut self, shuffle: Shuffle) {
        if self.rebuild_pays(2 * shuffle.hop_count()) {
            self.rebuild(Vec::new(), |layout| shuffle.apply(layout));
            return;
        }
        for (Hop { from, to, .. }, other_ties) in self.plan(shuffle) {
            let value = self.remove_item(from);
            let place = self.sequence.plane.place_among(to, other_ties, self.sequence.order());
            self.insert_item(place, value);
        }
    }

    /// Each hop, with the ranks of the item's ties while it is away. These are all the comparisons
    /// of a shuffle, since moves leave the ranks of each group of ties as they are.
    pub(super) fn plan(&self, shuffle: Shuffle) -> Vec<(Hop, Option<Range<usize>>)> {
        let other_ties = |hop: Hop| {
            let ties = self.sequence.ties(self.sequence.plane.items().get(hop.origin)?)?;
            Some(ties.start..ties.end - 1)
        };
        shuffle.hops().map(|hop| (hop, other_ties(hop))).collect()
    }

    /// Rebuilds from the items as `arrange` leaves them; see `Sequence::rebuild`.
    fn rebuild(&mut self, added: Vec<T>, arrange: impl FnOnce(&mut Vec<Id>)) -> Vec<Option<T>> {
        let mut layout = self.sequence.plane.items().iter().collect();
        arrange(&mut layout);
        let left_out = self.sequence.rebuild(&layout, added);
        self.restart();
        left_out
    }
}

/// Takes back the inserts of a block if a comparison panics midway.
struct Undo<'a, T> {
    planar: &'a mut Planar<T>,
    inserted: Range<usize>,
}

impl<T> Drop for Undo<'_, T> {
    fn drop(&mut self) {
        for index in self.inserted.clone().rev() {
            self.planar.remove_item(index);
        }
    }
}
