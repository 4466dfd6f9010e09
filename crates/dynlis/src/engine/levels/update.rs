//! The cascades that follow an insert and a removal.

use super::{Level, LevelsOf, SEARCH_WORK, Spot};
use crate::sequence::{Cursor, IdList, Plane};

/// The counted work of moving an interval, for each step of a search in the level.
const MOVE_WORK: u64 = 16;
/// A longer interval moves as a rope, in O(log n), and is not copied.
const SHORT: usize = if cfg!(test) { 5 } else { 512 };

/// Runs ahead of a cascade, so that the levels are in the cache when it comes to them.
struct Scout {
    gap: Cursor,
    /// The level whose directory is on its way.
    next: Option<u32>,
}

impl Scout {
    /// A scout for a cascade that starts at `point`, on the level after `gap`.
    #[inline]
    fn new<P: Spot>(
        plane: &Plane,
        list: &IdList,
        levels: &[Level<P>],
        mut gap: Cursor,
        point: P,
    ) -> Self {
        list.advance(&mut gap);
        let mut scout = Self { gap, next: None };
        (0..2).for_each(|_| scout.step(plane, list, levels, &[point]));
        scout
    }

    #[inline]
    fn step<P: Spot>(&mut self, plane: &Plane, list: &IdList, levels: &[Level<P>], moving: &[P]) {
        let near = std::mem::replace(&mut self.next, list.advance(&mut self.gap));
        if let Some(far) = self.next {
            levels[far as usize].prefetch_top();
        }
        if let Some((near, &first)) = near.zip(moving.first()) {
            levels[near as usize].prefetch_at(|it| it.is_left_of(first, plane), moving.len());
        }
    }
}

impl<P: Spot> LevelsOf<P> {
    /// The gap before the level that `point` belongs to.
    fn level_of(&mut self, plane: &Plane, point: P) -> Cursor {
        let (levels, work) = (&self.levels, &mut self.work);
        self.list.search(|index| {
            *work += SEARCH_WORK;
            levels[index as usize].lies_under(plane, point)
        })
    }

    /// Puts `point` on its level, and lifts what it displaces from level to level.
    pub(in crate::engine) fn promote(&mut self, plane: &Plane, point: P) {
        let mut gap = self.level_of(plane, point);
        let Self { list, levels, buffers: [rising, displaced], .. } = self;
        rising.clear();
        rising.push(point);
        let mut long: Option<Level<P>> = None;
        let mut scout = Scout::new(plane, list, levels, gap, point);
        loop {
            let mut next_gap = gap;
            let Some(index) = list.advance(&mut next_gap) else { break };
            let level = &mut levels[index as usize];
            self.moves += 1;
            self.work += MOVE_WORK * level.search_work();
            let range = match &long {
                Some(long) => level.displaced_by(plane, long),
                None => level.displaced_by_ends(plane, (rising[0], rising[rising.len() - 1])),
            };
            if range.len() == level.len() {
                break;
            }
            if long.is_some() || range.len() > SHORT {
                let incoming = long.take().unwrap_or_else(|| Level::new(rising));
                long = Some(level.splice(range.clone(), incoming));
                if range.len() <= SHORT {
                    rising.clear();
                    long.take().into_iter().for_each(|short| short.append_to(rising));
                }
            } else {
                displaced.clear();
                level.exchange(range, rising, displaced);
                std::mem::swap(rising, displaced);
            }
            if rising.is_empty() || self.work > self.limit {
                return;
            }
            scout.step(plane, list, levels, rising);
            gap = next_gap;
        }
        let index = self.free.pop().unwrap_or_else(|| {
            levels.push(Level::default());
            levels.len() as u32 - 1
        });
        levels[index as usize] = long.unwrap_or_else(|| Level::new(rising));
        list.insert(gap, index);
    }

    /// Takes `point` off its level, and lowers what it held up from level to level.
    pub(in crate::engine) fn demote(&mut self, plane: &Plane, point: P) {
        let mut gap = self.level_of(plane, point);
        let Self { list, levels, buffers: [sinking, gone], .. } = self;
        let mut scout = Scout::new(plane, list, levels, gap, point);
        let mut next_gap = gap;
        let mut index = list.advance(&mut next_gap).expect("every point is on a level");
        let at = levels[index as usize].count_left_of(plane, point);
        // These points are to leave their level, and make way for those that sink from above.
        let mut leaving = at..at + 1;
        while leaving.len() < levels[index as usize].len() {
            gap = next_gap;
            sinking.clear();
            gone.clear();
            let Some(above) = list.advance(&mut next_gap) else {
                return drop(levels[index as usize].splice(leaving, Level::default()));
            };
            let pair = levels.get_disjoint_mut([index as usize, above as usize]);
            let [lower, upper] = pair.expect("the list names each level once");
            self.moves += 1;
            self.work += MOVE_WORK * upper.search_work();
            let range = upper
                .unsupported_between(plane, (lower.before(leaving.start), lower.get(leaving.end)));
            let is_last = range.is_empty();
            if range.len().max(leaving.len()) > SHORT {
                lower.splice(leaving, upper.splice(range.clone(), Level::default()));
                leaving = range.start..range.start;
            } else {
                upper.copy_to(range.clone(), sinking);
                lower.exchange(leaving, sinking, gone);
                leaving = range;
            }
            if is_last || self.work > self.limit {
                return;
            }
            scout.step(plane, list, levels, sinking);
            index = above;
        }
        levels[index as usize] = Level::default();
        self.free.push(list.remove(gap));
    }
}
