//! The levels of Chen, Chu and Pinsker: level k holds the points whose longest chain has k + 1.
//!
//! An edit moves one interval in each level, up or down by one. It stops early when the interval
//! is empty, or when it is a whole level: then all later levels move, by one edit to their list.
//!
//! Invariants, which `tests.rs` checks after every edit: each level holds just the points of its
//! layer, from left to right, and no level is empty.

mod cascade;
mod chunks;
mod draft;
mod ends;
mod level;
mod spot;
#[cfg(test)]
mod tests;
mod update;

pub(crate) use draft::Draft;
pub(crate) use ends::EndLevels;
pub(crate) use level::Level;
pub(crate) use spot::{Keyed, Spot};

use super::LisEngine;
use super::recompute::pass_work;
use crate::sequence::{Id, IdList, Plane, Rectangle, with_room};
use crate::slice::patience::group_by_layer;
use crate::stats::Stats;

/// The counted work of testing a point against a level.
const SEARCH_WORK: u64 = 30;
/// Building levels costs about this many passes, and this much besides.
pub(super) const BUILD_PASSES: u64 = 3;
const LEAST_BUILD_WORK: u64 = 10_000;

pub(crate) type Levels = LevelsOf<Keyed>;

pub(crate) struct LevelsOf<P> {
    /// Indices into `levels`, from the lowest level to the highest. No listed level is empty.
    list: IdList,
    levels: Vec<Level<P>>,
    free: Vec<u32>,
    /// The points on their way from one level to the next, and those that they displace.
    buffers: [Vec<P>; 2],
    moves: u64,
    work: u64,
    /// A cascade stops short once `work` passes this, and leaves the levels of no use.
    pub(super) limit: u64,
    /// The `work` up to the last question, or none if the levels have stopped following the plane.
    asked_at: Option<u64>,
}

impl<P> Default for LevelsOf<P> {
    fn default() -> Self {
        Self {
            list: IdList::new(0..0, 0),
            levels: Vec::new(),
            free: Vec::new(),
            buffers: Default::default(),
            moves: 0,
            work: 0,
            limit: u64::MAX,
            asked_at: Some(0),
        }
    }
}

/// Whether `level` has a point whose coordinates are at most `x` and `y`.
fn reaches(level: &Level<Keyed>, plane: &Plane, x: u64, y: u64) -> bool {
    level.meets_quadrant(|point| plane.x(point.id) <= x, |point| plane.y(point.id) <= y)
}

impl Levels {
    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    pub(super) fn work(&self) -> u64 {
        self.work
    }

    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// All points, level by level.
    pub(super) fn points(&self) -> Vec<Id> {
        let mut points = Vec::new();
        self.list.iter().for_each(|index| self.levels[index as usize].append_to(&mut points));
        points.into_iter().map(|point| point.id).collect()
    }

    /// The leftmost point and the lowest.
    pub(super) fn extremes(&self) -> impl Iterator<Item = Id> {
        let first = self.list.get(0).map(|index| &self.levels[index as usize]);
        first
            .into_iter()
            .flat_map(|level| [level.get(0), level.before(level.len())])
            .flatten()
            .map(|point| point.id)
    }

    /// The length of the longest chain whose coordinates are at most `x` and `y`. It takes two
    /// searches if that is `guess`.
    pub(super) fn longest_up_to(&mut self, plane: &Plane, x: u64, y: u64, guess: usize) -> usize {
        let mut is_reached = |index: u32| {
            self.work += SEARCH_WORK;
            reaches(&self.levels[index as usize], plane, x, y)
        };
        let gap = self.list.seek(guess.min(self.list.len()));
        let holds = self.list.before(gap).is_none_or(&mut is_reached)
            && !self.list.after(gap).is_some_and(&mut is_reached);
        self.list.position(if holds { gap } else { self.list.search(is_reached) })
    }

    /// A longest chain whose coordinates are at most `x` and `y`.
    pub(super) fn chain_up_to(&self, plane: &Plane, x: u64, y: u64) -> Vec<Id> {
        let level = |index: u32| &self.levels[index as usize];
        let mut gap = self.list.search(|index| reaches(level(index), plane, x, y));
        let mut chain = Vec::with_capacity(self.list.position(gap));
        while let Some(level) = self.list.retreat(&mut gap).map(level) {
            let end = match chain.last() {
                Some(&next) => level.count_left_of(plane, next),
                None => level.partition_point(|point| plane.x(point.id) <= x),
            };
            let point = level.before(end).expect("a point dominates one of the level below");
            chain.push(point);
        }
        chain.into_iter().rev().map(|point| point.id).collect()
    }

    /// Takes the place of these levels, and keeps the counters.
    pub(super) fn adopt(&mut self, levels: Self) {
        *self = Self { moves: self.moves, work: self.work, ..levels };
    }

    /// Whether updates are still worth following. Once those since the last question have cost a
    /// build, the next question makes one.
    fn follows(&mut self, plane: &Plane) -> bool {
        let build = BUILD_PASSES * pass_work(plane, self.len()) + LEAST_BUILD_WORK;
        self.asked_at = self.asked_at.filter(|&asked_at| self.work - asked_at <= build);
        self.asked_at.is_some()
    }

    /// Frees the levels, but keeps the counters.
    pub(super) fn clear(&mut self) {
        self.adopt(Self::default());
    }

    /// Takes the levels of `points`, which are listed from left to right, with their `ranks`.
    fn fill(&mut self, plane: &Plane, points: Vec<Id>, ranks: Vec<u32>) {
        self.fill_with(points, ranks, |point| Keyed::new(plane, point));
    }
}

impl<P: Spot> LevelsOf<P> {
    /// As [`Levels::fill`], where left and right and the ranks are those of the `spot`s.
    fn fill_with(&mut self, points: Vec<Id>, ranks: Vec<u32>, spot: impl Fn(Id) -> P) {
        let layers = crate::slice::layers(&ranks);
        drop(ranks);
        let (grouped, starts) = group_by_layer(&layers, |at| spot(points[at]));
        drop((points, layers));
        let level = |ends: &[u32]| Level::new(&grouped[ends[0] as usize..ends[1] as usize]);
        self.levels = with_room(starts.len());
        self.levels.extend(starts.windows(2).map(level));
        self.work += crate::work::search_work(grouped.len(), self.levels.len());
        drop((grouped, starts));
        self.list = IdList::new(0..self.levels.len() as u32, self.levels.len());
        self.free.clear();
    }
}

impl LisEngine for Levels {
    fn reset(&mut self, plane: &Plane) {
        self.clear();
        let (points, ranks) = plane.ranked();
        self.fill(plane, points, ranks);
        self.asked_at = Some(self.work);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        if self.follows(plane) {
            self.promote(plane, Keyed::new(plane, point));
        }
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        if self.follows(plane) {
            self.demote(plane, Keyed::new(plane, point));
        }
    }

    fn length(&mut self, plane: &Plane) -> usize {
        if self.asked_at.replace(self.work).is_none() {
            self.reset(plane);
        }
        self.len()
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        self.length(plane);
        self.chain_up_to(plane, u64::MAX - 1, u64::MAX - 1)
    }

    fn length_in(&mut self, plane: &Plane, rectangle: &Rectangle) -> Option<usize> {
        self.length(plane);
        self.length_from_end(plane, rectangle)
    }

    fn count(&self, stats: &mut Stats) {
        stats.add("work", self.work);
        stats.add("level moves", self.moves);
    }
}
