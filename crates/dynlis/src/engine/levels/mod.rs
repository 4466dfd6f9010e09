//! The levels of Chen, Chu and Pinsker: level k holds the points whose longest chain has k + 1.
//!
//! An edit moves one interval in each level, up or down by one. It stops early when the interval
//! is empty, or when it is a whole level: then all later levels move, by one edit to their list.

mod cascade;
mod level;

pub(crate) use level::Level;

use super::recompute::pass_work;
use super::{LisEngine, Stats};
use crate::sequence::{Cursor, Id, IdList, Plane};

/// The counted work of testing a point against a level.
const SEARCH_WORK: u64 = 30;
/// The counted work of moving an interval, for each step of a search in the level.
const MOVE_WORK: u64 = 16;

pub(crate) struct Levels {
    /// Indices into `levels`, from the lowest level to the highest. No listed level is empty.
    list: IdList,
    levels: Vec<Level>,
    free: Vec<u32>,
    moves: u64,
    work: u64,
}

impl Default for Levels {
    fn default() -> Self {
        Self { list: IdList::new(0..0, 0), levels: Vec::new(), free: Vec::new(), moves: 0, work: 0 }
    }
}

/// Sorts `points` by their `layers`, stably. Returns them with the start of each layer and, last,
/// their number.
fn group_by_layer(points: &[Id], layers: &[u32]) -> (Vec<Id>, Vec<u32>) {
    let count = layers.iter().max().map_or(0, |&last| last as usize + 1);
    let mut starts = vec![0u32; count + 2];
    for &layer in layers {
        starts[layer as usize + 2] += 1;
    }
    for layer in 2..starts.len() {
        starts[layer] += starts[layer - 1];
    }
    let mut grouped = vec![0; points.len()];
    for (&point, &layer) in points.iter().zip(layers) {
        let next = &mut starts[layer as usize + 1];
        grouped[*next as usize] = point;
        *next += 1;
    }
    starts.pop();
    (grouped, starts)
}

impl Levels {
    /// The levels of `points` alone, which are listed from left to right.
    pub(super) fn of(plane: &Plane, points: Vec<Id>) -> Self {
        let ys: Vec<u64> = points.iter().map(|&point| plane.y(point)).collect();
        let ranks = crate::Order::Increasing.ranks(&ys);
        drop(ys);
        let mut levels = Self::default();
        levels.fill(points, ranks);
        levels
    }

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
        points
    }

    /// The leftmost point and the lowest.
    pub(super) fn extremes(&self) -> impl Iterator<Item = Id> {
        let first = self.list.get(0).map(|index| &self.levels[index as usize]);
        first.into_iter().flat_map(|level| [level.get(0), level.before(level.len())]).flatten()
    }

    /// The length of the longest chain whose coordinates are at most `x` and `y`. It takes two
    /// searches if that is `guess`.
    pub(super) fn longest_up_to(&mut self, plane: &Plane, x: u64, y: u64, guess: usize) -> usize {
        let mut reaches = |index: u32| {
            self.work += SEARCH_WORK;
            self.levels[index as usize].reaches_under(plane, x + 1, y + 1)
        };
        let gap = self.list.seek(guess.min(self.list.len()));
        let holds = self.list.before(gap).is_none_or(&mut reaches)
            && !self.list.after(gap).is_some_and(&mut reaches);
        self.list.position(if holds { gap } else { self.list.search(reaches) })
    }

    /// A longest chain whose coordinates are at most `x` and `y`.
    pub(super) fn chain_up_to(&self, plane: &Plane, mut x: u64, y: u64) -> Vec<Id> {
        let level = |index: u32| &self.levels[index as usize];
        let mut gap = self.list.search(|index| level(index).reaches_under(plane, x + 1, y + 1));
        let mut chain = Vec::with_capacity(self.list.position(gap));
        while let Some(level) = self.list.retreat(&mut gap).map(level) {
            let end = level.partition_point(|point| plane.x(point) <= x);
            let point = level.before(end).expect("a point dominates one of the level below");
            chain.push(point);
            x = plane.x(point);
        }
        chain.reverse();
        chain
    }

    /// Frees the levels, but keeps the counters.
    pub(super) fn clear(&mut self) {
        *self = Self { moves: self.moves, work: self.work, ..Self::default() };
    }

    /// Takes the levels of `points`, which are listed from left to right, with their `ranks`.
    fn fill(&mut self, points: Vec<Id>, ranks: Vec<u32>) {
        let layers = crate::slice::layers(&ranks);
        drop(ranks);
        let (grouped, starts) = group_by_layer(&points, &layers);
        drop((points, layers));
        let level = |ends: &[u32]| Level::new(&grouped[ends[0] as usize..ends[1] as usize]);
        self.levels = starts.windows(2).map(level).collect();
        self.work += pass_work(grouped.len(), self.levels.len());
        drop((grouped, starts));
        self.list = IdList::new(0..self.levels.len() as u32, self.levels.len());
        self.free.clear();
    }

    /// The gap before the level that `point` belongs to.
    fn level_of(&mut self, plane: &Plane, point: Id) -> Cursor {
        let (levels, work) = (&self.levels, &mut self.work);
        self.list.search(|index| {
            *work += SEARCH_WORK;
            levels[index as usize].lies_under(plane, point)
        })
    }

    fn add_level(&mut self, gap: Cursor, level: Level) {
        let index = self.free.pop().unwrap_or_else(|| {
            self.levels.push(Level::default());
            self.levels.len() as u32 - 1
        });
        self.levels[index as usize] = level;
        self.list.insert(gap, index);
    }
}

impl LisEngine for Levels {
    fn reset(&mut self, plane: &Plane) {
        self.clear();
        let (points, ranks) = plane.ranked();
        self.fill(points, ranks);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        let mut gap = self.level_of(plane, point);
        let mut rising = Level::new(&[point]);
        loop {
            let mut next_gap = gap;
            let Some(index) = self.list.advance(&mut next_gap) else { break };
            let level = &mut self.levels[index as usize];
            self.moves += 1;
            self.work += MOVE_WORK * level.search_work();
            let displaced = level.displaced_by(plane, &rising);
            if displaced.len() == level.len() {
                break;
            }
            rising = level.splice(displaced, rising);
            if rising.is_empty() {
                return;
            }
            gap = next_gap;
        }
        self.add_level(gap, rising);
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        let mut gap = self.level_of(plane, point);
        let mut next_gap = gap;
        let mut index = self.list.advance(&mut next_gap).expect("every point is on a level");
        let level = &mut self.levels[index as usize];
        let mut hole = level.count_left_of(plane, point);
        level.splice(hole..hole + 1, Level::default());
        while !self.levels[index as usize].is_empty() {
            gap = next_gap;
            let Some(above) = self.list.advance(&mut next_gap) else { return };
            let pair = self.levels.get_disjoint_mut([index as usize, above as usize]);
            let [lower, upper] = pair.expect("the list names each level once");
            self.moves += 1;
            self.work += MOVE_WORK * upper.search_work();
            let sinking = upper.unsupported(plane, lower, hole);
            if sinking.is_empty() {
                return;
            }
            lower.splice(hole..hole, upper.splice(sinking.clone(), Level::default()));
            (index, hole) = (above, sinking.start);
        }
        self.free.push(self.list.remove(gap));
    }

    fn length(&mut self, _: &Plane) -> usize {
        self.len()
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        self.chain_up_to(plane, u64::MAX - 1, u64::MAX - 1)
    }

    fn count(&self, stats: &mut Stats) {
        stats.add("work", self.work);
        stats.add("level moves", self.moves);
    }
}
