//! A heavy basket: a stretch of wide layers, whose rows are kept by levels.
//!
//! One set of levels holds all the points and bounds every row from above. An entry gets levels of
//! its own only when a proof needs its row and the shared levels do not give it.

use super::cut::{Cut, Waypoint};
use crate::engine::levels::{Draft, Keyed, Levels};
use crate::engine::maxplus::matrix::{Matrix, score};
use crate::engine::meter::Meter;
use crate::order::Order;
use crate::sequence::{Axis, Id, Plane};

/// Levels, and the longest chain among them that arrives at each exit.
#[derive(Default)]
struct Row {
    levels: Levels,
    lengths: Vec<usize>,
}

impl Row {
    fn measure(&mut self, plane: &Plane, exit: &Cut) {
        self.lengths.resize(exit.waypoints.len(), 0);
        for (length, to) in self.lengths.iter_mut().zip(&exit.waypoints) {
            *length = self.levels.longest_up_to(
                plane,
                to.at(plane, Axis::X),
                to.at(plane, Axis::Y),
                *length,
            );
        }
    }
}

fn from_left(plane: &Plane, points: Vec<Id>) -> Vec<Id> {
    let xs: Vec<u64> = points.iter().map(|&point| plane.x(point)).collect();
    Order::Increasing.positions_by_rank(&xs).into_iter().map(|at| points[at as usize]).collect()
}

pub(super) struct Heavy {
    shared: Row,
    /// The oldest first.
    own: Vec<(Waypoint, Row)>,
    /// For each entry and exit, a length that no chain exceeds.
    bounds: Vec<Vec<usize>>,
    /// The entries whose bounds are attained, although their levels are gone.
    evicted: Vec<Waypoint>,
    len: usize,
    /// Levels that are being built: those of this entry, or else the shared ones.
    draft: Option<(Option<usize>, Draft)>,
}

impl Heavy {
    /// The basket has no bounds until [`Heavy::finish_draft`] and [`Heavy::mark`].
    pub(super) fn new(plane: &Plane, by_x: Vec<Id>) -> Self {
        let len = by_x.len();
        Self {
            shared: Row::default(),
            draft: Some((None, Draft::of_points(plane, by_x))),
            own: Vec::new(),
            bounds: Vec::new(),
            evicted: Vec::new(),
            len,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn points(&self, plane: &Plane) -> Vec<Id> {
        from_left(plane, self.shared.levels.points())
    }

    fn rows(&mut self) -> impl Iterator<Item = &mut Row> {
        self.own.iter_mut().map(|it| &mut it.1).chain([&mut self.shared])
    }

    /// The work of the levels since the last call.
    pub(super) fn take_work(&mut self) -> u64 {
        self.rows().map(|row| row.levels.take_work()).sum()
    }

    /// Forgets the bounds, since the waypoints are new.
    pub(super) fn mark(&mut self, plane: &Plane, cuts: [&Cut; 2]) {
        self.bounds = vec![vec![usize::MAX / 2; cuts[1].waypoints.len()]; cuts[0].waypoints.len()];
        self.measure(plane, cuts);
    }

    fn measure(&mut self, plane: &Plane, [entry, exit]: [&Cut; 2]) {
        self.evicted.clear();
        self.rows().for_each(|row| row.measure(plane, exit));
        for (bounds, from) in self.bounds.iter_mut().zip(&entry.waypoints) {
            let row = self.own.iter().find(|it| it.0 == *from).map_or(&self.shared, |it| &it.1);
            bounds.iter_mut().zip(&row.lengths).for_each(|(bound, &it)| *bound = it.min(*bound));
        }
    }

    pub(super) fn insert(&mut self, plane: &Plane, point: Id, cuts: [&Cut; 2]) {
        self.len += 1;
        self.shared.levels.promote(plane, Keyed::new(plane, point));
        for (_, row) in self.own.iter_mut().filter(|it| it.0.precedes(plane, point)) {
            row.levels.promote(plane, Keyed::new(plane, point));
        }
        for (bounds, from) in self.bounds.iter_mut().zip(&cuts[0].waypoints) {
            if from.precedes(plane, point) {
                bounds.iter_mut().for_each(|bound| *bound += 1);
            }
        }
        self.measure(plane, cuts);
    }

    pub(super) fn remove(&mut self, plane: &Plane, point: Id, cuts: [&Cut; 2]) {
        self.len -= 1;
        self.shared.levels.demote(plane, Keyed::new(plane, point));
        for (_, row) in self.own.iter_mut().filter(|it| it.0.precedes(plane, point)) {
            row.levels.demote(plane, Keyed::new(plane, point));
        }
        self.measure(plane, cuts);
    }

    pub(super) fn fill(&self, out: &mut Matrix) {
        for (row, bounds) in self.bounds.iter().enumerate() {
            out.span(row).for_each(|exit| out.row_mut(row)[exit] = score(bounds[exit]));
        }
    }

    /// The levels of exactly the points that `from` precedes, if they are at hand.
    fn levels_from(&self, plane: &Plane, from: Waypoint) -> Option<&Levels> {
        let own = self.own.iter().find(|it| it.0 == from).map(|it| &it.1.levels);
        let precedes_all = || self.shared.levels.extremes().all(|it| from.precedes(plane, it));
        own.or_else(|| precedes_all().then_some(&self.shared.levels))
    }

    /// The length of the longest chain from an entry to an exit, if it is known.
    pub(super) fn longest(
        &self,
        plane: &Plane,
        cut: &Cut,
        entry: usize,
        exit: usize,
    ) -> Option<usize> {
        let (from, bound) = (cut.waypoints[entry], self.bounds[entry][exit]);
        let is_known =
            bound == 0 || self.evicted.contains(&from) || self.levels_from(plane, from).is_some();
        is_known.then_some(bound)
    }

    fn draft_from(&self, plane: &Plane, from: Waypoint) -> Draft {
        let mut points = self.shared.levels.points();
        points.retain(|&point| from.precedes(plane, point));
        Draft::of_points(plane, from_left(plane, points))
    }

    /// Starts on levels for `entry`, in place of the oldest if there are `most_rows` already.
    pub(super) fn start_row(&mut self, plane: &Plane, cut: &Cut, entry: usize, most_rows: usize) {
        let excess = (self.own.len() + 1).saturating_sub(most_rows.max(1));
        self.evicted.extend(self.own.drain(..excess).map(|it| it.0));
        self.draft = Some((Some(entry), self.draft_from(plane, cut.waypoints[entry])));
    }

    /// Goes on with the levels that are being built, and returns whether none are left.
    pub(super) fn finish_draft(
        &mut self,
        plane: &Plane,
        cuts: [&Cut; 2],
        meter: &mut Meter,
    ) -> bool {
        let Some((entry, draft)) = &mut self.draft else { return true };
        let Some(levels) = draft.advance(plane, meter) else { return false };
        let mut row = Row { levels, lengths: Vec::new() };
        match *entry {
            Some(entry) => {
                row.measure(plane, cuts[1]);
                self.bounds[entry].clone_from(&row.lengths);
                self.own.push((cuts[0].waypoints[entry], row));
            }
            None => self.shared = row,
        }
        self.draft = None;
        true
    }

    pub(super) fn append_chain(
        &self,
        plane: &Plane,
        from: Waypoint,
        to: Waypoint,
        chain: &mut Vec<Id>,
    ) {
        let (x, y) = (to.at(plane, Axis::X), to.at(plane, Axis::Y));
        chain.extend(match self.levels_from(plane, from) {
            Some(levels) => levels.chain_up_to(plane, x, y),
            None => self.draft_from(plane, from).finish(plane).chain_up_to(plane, x, y),
        });
    }
}
