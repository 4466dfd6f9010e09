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
pub(super) fn group_by_layer(points: &[Id], layers: &[u32]) -> (Vec<Id>, Vec<u32>) {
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
    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// Frees the levels, but keeps the counters.
    pub(super) fn clear(&mut self) {
        *self = Self { moves: self.moves, work: self.work, ..Self::default() };
    }

    /// Takes the levels of `points`, which are listed from left to right, from their `layers`.
    pub(super) fn fill(&mut self, points: Vec<Id>, layers: Vec<u32>) {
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
            *work += 2;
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
        let layers = crate::slice::layers(&ranks);
        drop(ranks);
        self.fill(points, layers);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        let mut gap = self.level_of(plane, point);
        let mut rising = Level::new(&[point]);
        loop {
            let mut next_gap = gap;
            let Some(index) = self.list.advance(&mut next_gap) else { break };
            let level = &mut self.levels[index as usize];
            self.moves += 1;
            self.work += 2 * level.search_work();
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
            self.work += 2 * upper.search_work();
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
        let mut chain: Vec<Id> = Vec::with_capacity(self.len());
        let mut gap = self.list.seek(self.len());
        while let Some(index) = self.list.retreat(&mut gap) {
            let level = &self.levels[index as usize];
            let end = chain.last().map_or(level.len(), |&next| level.count_left_of(plane, next));
            chain.push(level.before(end).expect("a point dominates one of the level below"));
        }
        chain.reverse();
        chain
    }

    fn count(&self, stats: &mut Stats) {
        stats.add("work", self.work);
        stats.add("level moves", self.moves);
    }
}
