//! A heavy basket: a stretch of wide layers, whose rows are kept by levels.
//!
//! One set of levels holds all the points and bounds every row from above. An entry gets levels of
//! its own only when a proof needs its row and the shared levels do not give it.

use super::cut::{Axis, Cut, Waypoint};
use super::matrix::{Matrix, score};
use crate::engine::{Levels, LisEngine};
use crate::sequence::{Id, Plane};

/// Levels, and the longest chain among them that arrives at each exit.
struct Row {
    levels: Levels,
    lengths: Vec<usize>,
}

impl Row {
    fn new(plane: &Plane, points: Vec<Id>) -> Self {
        Self { levels: Levels::of(plane, points), lengths: Vec::new() }
    }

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

pub(super) struct Heavy {
    shared: Row,
    /// The oldest first.
    own: Vec<(Waypoint, Row)>,
    /// For each entry and exit, a length that no chain exceeds.
    bounds: Vec<Vec<usize>>,
    /// The entries whose bounds are attained, although their levels are gone.
    evicted: Vec<Waypoint>,
    len: usize,
}

impl Heavy {
    /// The basket has no bounds until [`Heavy::mark`].
    pub(super) fn new(plane: &Plane, by_x: Vec<Id>) -> Self {
        let len = by_x.len();
        Self {
            shared: Row::new(plane, by_x),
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
        let mut points = self.shared.levels.points();
        points.sort_by_cached_key(|&point| plane.x(point));
        points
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
        self.shared.levels.insert(plane, point);
        for (_, row) in self.own.iter_mut().filter(|it| it.0.precedes(plane, point)) {
            row.levels.insert(plane, point);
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
        self.shared.levels.remove(plane, point);
        for (_, row) in self.own.iter_mut().filter(|it| it.0.precedes(plane, point)) {
            row.levels.remove(plane, point);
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

    fn row_from(&self, plane: &Plane, from: Waypoint) -> Row {
        let mut points = self.points(plane);
        points.retain(|&point| from.precedes(plane, point));
        Row::new(plane, points)
    }

    /// Gives `entry` levels of its own, in place of the oldest if there are `most_rows` already.
    pub(super) fn add_row(
        &mut self,
        plane: &Plane,
        cuts: [&Cut; 2],
        entry: usize,
        most_rows: usize,
    ) {
        let from = cuts[0].waypoints[entry];
        let excess = (self.own.len() + 1).saturating_sub(most_rows.max(1));
        self.evicted.extend(self.own.drain(..excess).map(|it| it.0));
        let mut row = self.row_from(plane, from);
        row.measure(plane, cuts[1]);
        self.bounds[entry].clone_from(&row.lengths);
        self.own.push((from, row));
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
            None => self.row_from(plane, from).levels.chain_up_to(plane, x, y),
        });
    }
}
