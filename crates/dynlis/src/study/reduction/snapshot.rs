//! Frozen copies of the sequence, each made from the one before it and the edits in between.
//!
//! The copy reads nothing from the live plane, so edits may go on while it is paused.

use std::collections::{BTreeMap, HashMap};
use std::mem::replace;
use std::ops::Range;

use super::{Pace, PointEdit};
use crate::sequence::{Id, Plane};
use crate::work::search_work;

/// The points at one moment, with both coordinates reduced to ranks.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Snapshot {
    /// The points by rising x.
    pub(crate) by_x: Vec<Id>,
    /// The points by rising y.
    pub(crate) by_y: Vec<Id>,
    /// For each point of `by_x`, its index in `by_y`.
    pub(crate) ranks: Vec<u32>,
}

impl Snapshot {
    /// Copies the plane in one go.
    pub(crate) fn of(plane: &Plane) -> Self {
        let (by_x, ranks) = plane.ranked();
        Self { by_x, by_y: plane.points_by_y().iter().collect(), ranks }
    }

    pub(crate) fn len(&self) -> usize {
        self.by_x.len()
    }

    /// The snapshot of the points at these rising `positions`. O(k log k) for k of them.
    pub(crate) fn part(&self, positions: &[u32]) -> Self {
        let rank_at = |&position: &u32| self.ranks[position as usize];
        let mut sorted: Vec<u32> = positions.iter().map(rank_at).collect();
        sorted.sort_unstable();
        let new_rank = |rank| sorted.partition_point(|&other| other < rank) as u32;
        Self {
            by_x: positions.iter().map(|&position| self.by_x[position as usize]).collect(),
            by_y: sorted.iter().map(|&rank| self.by_y[rank as usize]).collect(),
            ranks: positions.iter().map(rank_at).map(new_rank).collect(),
        }
    }

    /// The work of [`Self::after`].
    pub(super) fn copy_work(&self) -> u64 {
        2 * self.len() as u64
    }

    /// The snapshot that `changes` turn this one into: one merge along each axis.
    pub(super) async fn after(&self, changes: &Changes, pace: &Pace) -> Self {
        let room = self.len() + changes.inserts;
        let mut by_y = Vec::with_capacity(room);
        let mut rank_of_old = Vec::with_capacity(self.len());
        let mut rank_of_new = HashMap::with_capacity(changes.inserts);
        for (kept, gap) in changes.along_y.runs(self.len()) {
            pace.sweep(kept, |stretch| {
                rank_of_old.extend(by_y.len() as u32..(by_y.len() + stretch.len()) as u32);
                by_y.extend_from_slice(&self.by_y[stretch]);
            })
            .await;
            for &id in &gap.added {
                pace.spend(1).await;
                rank_of_new.insert(id, by_y.len() as u32);
                by_y.push(id);
            }
            rank_of_old.extend(gap.removed.then_some(u32::MAX));
        }

        let (mut by_x, mut ranks) = (Vec::with_capacity(room), Vec::with_capacity(room));
        for (kept, gap) in changes.along_x.runs(self.len()) {
            pace.sweep(kept, |stretch| {
                by_x.extend_from_slice(&self.by_x[stretch.clone()]);
                ranks.extend(self.ranks[stretch].iter().map(|&old| rank_of_old[old as usize]));
            })
            .await;
            for &id in &gap.added {
                pace.spend(1).await;
                by_x.push(id);
                ranks.push(rank_of_new[&id]);
            }
        }
        Self { by_x, by_y, ranks }
    }
}

/// The edits since a snapshot, filed by where they fall in it.
#[derive(Default)]
pub(super) struct Changes {
    along_x: Gaps,
    along_y: Gaps,
    inserts: usize,
}

impl Changes {
    /// Files an edit, and returns the work. The snapshot's removed points must still be comparable.
    pub(super) fn record(&mut self, snapshot: &Snapshot, plane: &Plane, edit: PointEdit) -> u64 {
        self.inserts += usize::from(matches!(edit, PointEdit::Insert(_)));
        self.along_x.record(&snapshot.by_x, |id| plane.x(id), edit);
        self.along_y.record(&snapshot.by_y, |id| plane.y(id), edit);
        search_work(2, snapshot.len())
    }

    /// Frees the gaps one by one.
    pub(super) async fn dispose(self, pace: &Pace) {
        for _gap in self.along_x.0.into_values().chain(self.along_y.0.into_values()) {
            pace.spend(1).await;
        }
    }
}

/// What happened at one index of a sorted list.
#[derive(Default)]
struct Gap {
    /// The new points just before the index, in order.
    added: Vec<Id>,
    /// Whether the point at the index is gone.
    removed: bool,
}

#[derive(Default)]
struct Gaps(BTreeMap<usize, Gap>);

impl Gaps {
    fn record(&mut self, sorted: &[Id], label: impl Fn(Id) -> u64, edit: PointEdit) {
        let id = edit.id();
        let place_in = |ids: &[Id]| ids.partition_point(|&other| label(other) < label(id));
        let index = place_in(sorted);
        let gap = self.0.entry(index).or_default();
        match edit {
            PointEdit::Insert(_) => gap.added.insert(place_in(&gap.added), id),
            PointEdit::Remove(_) if sorted.get(index) == Some(&id) => gap.removed = true,
            PointEdit::Remove(_) => _ = gap.added.remove(place_in(&gap.added)),
        }
    }

    /// Splits `0..len` into untouched runs, each with the gap that follows it.
    fn runs(&self, len: usize) -> impl Iterator<Item = (Range<usize>, &Gap)> {
        static END: Gap = Gap { added: Vec::new(), removed: false };
        let mut start = 0;
        let gaps = self.0.iter().map(|(&index, gap)| (index, gap)).chain([(len, &END)]);
        gaps.map(move |(index, gap)| {
            (replace(&mut start, index + usize::from(gap.removed))..index, gap)
        })
    }
}
