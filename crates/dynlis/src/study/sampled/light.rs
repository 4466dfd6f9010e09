//! Light baskets: few points between thin boundaries, with a local structure that an edit redoes.

use std::ops::Range;

use super::boundary::Boundary;
use super::parameters::Growth;
use crate::engine::longest_chain;
use crate::monge::Effort;
use crate::sequence::{Id, Plane};
use crate::study::reduction::{PointEdit, Snapshot};

/// A basket with the boundary before it, as a plain sequence.
pub(crate) struct Scene<'a> {
    pub(super) keys: &'a [i64],
    /// The rising positions of the boundary before the basket. Their keys fall.
    pub(super) entries: &'a [usize],
    /// The same for the basket's own boundary.
    pub(super) exits: &'a [usize],
    /// See [`Parameters`](super::parameters::Parameters).
    pub(super) leaf_side: usize,
}

/// The longest chains from each entry of a [`Scene`] to each exit. The two theorems differ in
/// this alone.
pub(crate) trait Crossing: Sized + Send + 'static {
    const GROWTH: Growth;

    /// The work of [`Self::new`], to within a constant factor.
    fn planned_work(points: usize, entries: usize) -> usize;

    /// Builds the structure, and tells what that took.
    fn new(scene: Scene<'_>) -> (Self, Effort);

    /// The points after `entry` on a longest chain from it to `exit`, if there is a chain.
    fn gain(&self, entry: usize, exit: usize) -> Option<i64>;

    /// The (max,+) product: b' at the exits, from b' at the entries. Returns the counted work.
    fn pass_on(&self, lengths: &[i64], out: &mut Vec<i64>) -> usize;
}

/// The keys of the two dummies. Every other key is a rank, or a label less one.
const BELOW_ALL: i64 = -1;
const ABOVE_ALL: i64 = i64::MAX;

/// Where the boundaries lie among a basket's points.
struct BasketPoints {
    /// The basket and the boundary before it, from left to right.
    points: Vec<Id>,
    /// Positions in a scene, which has a dummy on either side of `points`.
    entries: Vec<usize>,
    exits: Vec<usize>,
    leaf_side: usize,
}

impl BasketPoints {
    fn crossing<C: Crossing>(&self, key: impl Fn(Id) -> i64) -> (C, Effort) {
        let mut keys = Vec::with_capacity(self.points.len() + 2);
        keys.push(BELOW_ALL);
        keys.extend(self.points.iter().map(|&point| key(point)));
        keys.push(ABOVE_ALL);
        let Self { entries, exits, leaf_side, .. } = self;
        let (crossing, mut effort) =
            C::new(Scene { keys: &keys, entries, exits, leaf_side: *leaf_side });
        effort.work += keys.len() as u64;
        (crossing, effort)
    }
}

pub(super) struct SampledLight<C> {
    layout: BasketPoints,
    crossing: C,
}

impl<C: Crossing> SampledLight<C> {
    /// `positions` rise, and include those of both boundaries. A dummy boundary has none.
    pub(super) fn new(
        snapshot: &Snapshot,
        positions: Vec<u32>,
        [entry, exit]: [&[u32]; 2],
        leaf_side: usize,
    ) -> (Self, Effort) {
        let locate = |boundary: &[u32], dummy: usize| match boundary {
            [] => vec![dummy],
            _ => boundary.iter().map(|at| positions.partition_point(|other| other <= at)).collect(),
        };
        let (entries, exits) = (locate(entry, 0), locate(exit, positions.len() + 1));
        let mut layout = BasketPoints { points: positions, entries, exits, leaf_side };
        let (crossing, effort) =
            layout.crossing(|position| snapshot.ranks[position as usize].into());
        layout.points.iter_mut().for_each(|point| *point = snapshot.by_x[*point as usize]);
        (Self { layout, crossing }, effort)
    }

    /// Edits the basket and builds its local structure anew.
    pub(super) fn apply(&mut self, plane: &Plane, edit: PointEdit) -> Effort {
        let BasketPoints { points, entries, exits, .. } = &mut self.layout;
        let x = plane.x(edit.id());
        let at = points.partition_point(|&other| plane.x(other) < x);
        let later = entries.iter_mut().chain(exits).filter(|position| **position > at);
        match edit {
            PointEdit::Insert(point) => {
                points.insert(at, point);
                later.for_each(|position| *position += 1);
            }
            PointEdit::Remove(point) => {
                let removed = points.remove(at);
                debug_assert_eq!(removed, point);
                later.for_each(|position| *position -= 1);
            }
        }
        let (crossing, effort) = self.layout.crossing(|point| plane.y(point) as i64 - 1);
        self.crossing = crossing;
        effort
    }

    /// Recomputes b' on `exit`. Returns the indices that moved, and the counted work.
    pub(super) fn pass_on(
        &self,
        entry: &Boundary,
        exit: &mut Boundary,
        scratch: &mut Vec<i64>,
    ) -> (Range<usize>, usize) {
        let work = self.crossing.pass_on(&entry.lengths, scratch);
        (exit.revise(|index, _| scratch[index]), work)
    }

    /// Pushes, from right to left, the points strictly between exit number `to` and the best entry
    /// for it. Returns the index of that entry.
    pub(super) fn trace(
        &self,
        plane: &Plane,
        (entry, exit): (&Boundary, &Boundary),
        to: usize,
        chain: &mut Vec<Id>,
    ) -> usize {
        let total = |from: usize| self.crossing.gain(from, to).map(|it| it + entry.lengths[from]);
        let from = (0..entry.lengths.len()).max_by_key(|&from| total(from));
        let from = from.expect("a boundary has a length");
        let floor = entry.points.get(from).map_or(0, |&point| plane.y(point));
        let ceiling = exit.points.get(to).map_or(u64::MAX, |&point| plane.y(point));
        let BasketPoints { points, entries, exits, .. } = &self.layout;
        let mut inside = points[entries[from]..exits[to] - 1].to_vec();
        inside.retain(|&point| (floor + 1..ceiling).contains(&plane.y(point)));
        chain.extend(longest_chain(plane, &inside).into_iter().rev());
        from
    }
}
