//! Heavy baskets: the levels of Chen, Chu and Pinsker, under basket-compatible lengths.
//!
//! A point's b' is one more than the greatest among the points that it dominates, in its basket or
//! on the boundary before it. The points of that boundary, the *entries*, get their b' from outside,
//! so they feed the cascade at their own levels. By the proof of `theorem:exact`, what moves among
//! the items and entries of one level is still an interval. The steps are those of the `levels`
//! engine: a few searches and one splice for each level, however many items move.

use std::collections::VecDeque;
use std::mem::take;
use std::ops::Range;

use super::boundary::Boundary;
use crate::engine::Level;
use crate::sequence::{Id, Plane};
use crate::study::reduction::{Pace, PointEdit, Snapshot};

/// The items that are built into a level, or freed from it, between two chances to pause.
const PIECE: usize = if cfg!(test) { 5 } else { 1024 };

/// The searches that a step of a cascade makes in a level: two for an interval, one for its splice.
const STEP_SEARCHES: usize = 3;

static EMPTY: Level = Level::Inline(0, [0; 2]);

/// Levels by their b'. Some may be empty, as the entries' lengths can have gaps.
#[derive(Default)]
struct Stack {
    base: i64,
    levels: VecDeque<Level>,
}

impl Stack {
    /// The entries at `indices`, each at its length plus `shift`.
    fn of_entries(entry: &Boundary, indices: impl Iterator<Item = usize>, shift: i64) -> Self {
        let mut sorted: Vec<(i64, Id)> = indices
            .filter_map(|at| Some((entry.lengths[at] + shift, *entry.points.get(at)?)))
            .collect();
        sorted.sort_by_key(|&(length, _)| length);
        let mut stack = Self::default();
        for group in sorted.chunk_by(|a, b| a.0 == b.0) {
            let points: Vec<Id> = group.iter().map(|&(_, point)| point).collect();
            *stack.level_mut(group[0].0) = Level::new(&points);
        }
        stack
    }

    /// The b' just above the highest level.
    fn end(&self) -> i64 {
        self.base + self.levels.len() as i64
    }

    fn level(&self, length: i64) -> &Level {
        let index = usize::try_from(length - self.base).ok();
        index.and_then(|index| self.levels.get(index)).unwrap_or(&EMPTY)
    }

    fn level_mut(&mut self, length: i64) -> &mut Level {
        if self.levels.is_empty() {
            self.base = length;
        }
        while length < self.base {
            self.levels.push_front(Level::default());
            self.base -= 1;
        }
        while length >= self.end() {
            self.levels.push_back(Level::default());
        }
        &mut self.levels[(length - self.base) as usize]
    }
}

/// The intervals that one cascade moved, from which the exits learn their new lengths.
#[derive(Default)]
struct Trail {
    /// By rising old b': that b', and the x of the first and the last item that left it.
    intervals: Vec<(i64, u64, u64)>,
    /// Every item from this old b' up has moved.
    all_from: Option<i64>,
    work: usize,
}

impl Trail {
    fn note(&mut self, plane: &Plane, length: i64, moved: &Level) {
        if let Some((first, last)) = moved.get(0).zip(moved.before(moved.len())) {
            self.intervals.push((length, plane.x(first), plane.x(last)));
        }
    }

    fn has_moved(&self, plane: &Plane, point: Id, length: i64) -> bool {
        let interval = self.intervals.binary_search_by_key(&length, |interval| interval.0);
        self.all_from.is_some_and(|from| length >= from)
            || interval.is_ok_and(|at| {
                let (_, first, last) = self.intervals[at];
                (first..=last).contains(&plane.x(point))
            })
    }
}

/// What a heavy basket must answer to.
pub(super) enum Cause {
    /// The edit falls in this basket.
    Own,
    /// The edit fell in an earlier basket, and moved the entries at these indices.
    Entries(Range<usize>),
}

pub(super) struct SampledHeavy {
    /// The paper's L'. The highest level is not empty.
    stack: Stack,
}

impl SampledHeavy {
    /// Takes `layers` of snapshot positions as its levels; the first has b' = `base`.
    pub(super) async fn new<'a>(
        snapshot: &Snapshot,
        base: usize,
        layers: impl ExactSizeIterator<Item = &'a [u32]>,
        pace: &Pace,
    ) -> Self {
        let (mut levels, mut points) = (VecDeque::with_capacity(layers.len()), Vec::new());
        for layer in layers {
            let mut level = Level::default();
            for piece in layer.chunks(PIECE) {
                pace.spend(piece.len()).await;
                points.clear();
                points.extend(piece.iter().map(|&position| snapshot.by_x[position as usize]));
                level = level.join(Level::new(&points));
            }
            levels.push_back(level);
        }
        Self { stack: Stack { base: base as i64, levels } }
    }

    pub(super) async fn dispose(self, pace: &Pace) {
        for mut level in self.stack.levels {
            while level.len() > PIECE {
                pace.spend(1).await;
                level.splice(0..PIECE, Level::default());
            }
            pace.spend(1).await;
        }
    }

    /// Brings the levels and b' on `exit` up to date. Returns the indices of `exit` that moved,
    /// and the counted work.
    pub(super) fn update(
        &mut self,
        plane: &Plane,
        (entry, exit): (&Boundary, &mut Boundary),
        edit: PointEdit,
        cause: Cause,
    ) -> (Range<usize>, usize) {
        let step = if matches!(edit, PointEdit::Insert(_)) { 1 } else { -1 };
        let mut trail = Trail::default();
        let entries = entry.lengths.len();
        match (edit, cause) {
            (_, Cause::Entries(moved)) if moved.len() == entries => {
                self.stack.base += step;
                trail.all_from = Some(i64::MIN);
            }
            (PointEdit::Insert(point), Cause::Own) => {
                let length = self.length_of(plane, entry, point, &mut trail);
                self.raise(
                    plane,
                    entry,
                    length,
                    Level::new(&[point]),
                    &Stack::default(),
                    &mut trail,
                );
            }
            (PointEdit::Insert(_), Cause::Entries(moved)) => {
                let risen = Stack::of_entries(entry, moved, 0);
                self.raise(plane, entry, risen.base, Level::default(), &risen, &mut trail);
            }
            (PointEdit::Remove(point), Cause::Own) => {
                let length = self.length_of(plane, entry, point, &mut trail);
                let level = self.stack.level_mut(length);
                let at = level.count_left_of(plane, point);
                let removed = level.splice(at..at + 1, Level::default());
                debug_assert_eq!(removed.get(0), Some(point));
                let stayed = Stack::of_entries(entry, 0..entries, 0);
                self.lower(plane, length, Some(point), (&Stack::default(), &stayed), &mut trail);
            }
            (PointEdit::Remove(_), Cause::Entries(moved)) => {
                let stayed =
                    Stack::of_entries(entry, (0..moved.start).chain(moved.end..entries), 0);
                let sunk = Stack::of_entries(entry, moved, 1);
                self.lower(plane, sunk.base, None, (&sunk, &stayed), &mut trail);
            }
        }
        while self.stack.levels.back().is_some_and(Level::is_empty) {
            self.stack.levels.pop_back();
        }

        let moved = if exit.is_dummy() {
            let best_entry = entry.lengths[entry.best_of(0..entries)];
            let top = self.top().map_or(best_entry, |top| top.max(best_entry));
            exit.revise(|_, _| top + 1)
        } else {
            let points = take(&mut exit.points);
            let moved = exit
                .revise(|at, old| old + step * i64::from(trail.has_moved(plane, points[at], old)));
            exit.points = points;
            moved
        };
        (moved, trail.work + entries + exit.lengths.len())
    }

    /// The greatest b' of an item.
    fn top(&self) -> Option<i64> {
        (!self.stack.levels.is_empty()).then(|| self.stack.end() - 1)
    }

    /// The b' that `point` has, or would have, in this basket.
    fn length_of(&self, plane: &Plane, entry: &Boundary, point: Id, trail: &mut Trail) -> i64 {
        // Above the best entry under the point, the levels that lie under it have no gap.
        let mut low = entry.lengths[entry.best_of(entry.under(plane, point))] + 1;
        let mut high = self.stack.end();
        while low < high {
            let middle = low.midpoint(high - 1);
            trail.work += self.stack.level(middle).search_work() as usize;
            if self.stack.level(middle).lies_under(plane, point) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }

    /// Cascades upwards from `length`, where `rising` arrives. `risen` holds the entries that have
    /// moved, at their new lengths.
    fn raise(
        &mut self,
        plane: &Plane,
        entry: &Boundary,
        mut length: i64,
        mut rising: Level,
        risen: &Stack,
        trail: &mut Trail,
    ) {
        let highest_entry = entry.lengths[entry.best_of(0..entry.lengths.len())];
        while !rising.is_empty() || length < risen.end() {
            let level = self.stack.level_mut(length);
            trail.work += STEP_SEARCHES * level.search_work() as usize;
            let arrivals = [&rising, risen.level(length)].into_iter().filter(|it| !it.is_empty());
            let displaced = arrivals
                .map(|arrival| level.displaced_by(plane, arrival))
                .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
            if let Some(displaced) = displaced {
                if displaced.len() == level.len() && length > highest_entry {
                    // Every higher item rests on this level alone.
                    self.stack.levels.insert((length - self.stack.base) as usize, rising);
                    trail.all_from = Some(length);
                    return;
                }
                rising = level.splice(displaced, rising);
                trail.note(plane, length, &rising);
            }
            length += 1;
        }
    }

    /// Cascades upwards from `length`, which the item `gone` has left. The entries that have sunk
    /// and those that have stayed come at their old lengths.
    fn lower(
        &mut self,
        plane: &Plane,
        mut length: i64,
        mut gone: Option<Id>,
        (sunk, stayed): (&Stack, &Stack),
        trail: &mut Trail,
    ) {
        while gone.is_some() || length < sunk.end() {
            let searches = [length, length + 1].map(|at| self.stack.level(at).search_work());
            trail.work += STEP_SEARCHES * (searches[0] + searches[1]) as usize;
            // Any one point that has left the level marks the gap.
            if let Some(marker) = gone.take().or(sunk.level(length).get(0)) {
                let (lower, upper) = (self.stack.level(length), self.stack.level(length + 1));
                let hole = lower.count_left_of(plane, marker);
                let off_items = upper.unsupported(plane, lower, hole);
                let entries = stayed.level(length);
                let off_entries =
                    upper.unsupported(plane, entries, entries.count_left_of(plane, marker));
                let sinking =
                    off_items.start.max(off_entries.start)..off_items.end.min(off_entries.end);
                if !sinking.is_empty() {
                    if lower.is_empty() && length >= stayed.end() {
                        // Nothing is left to hold up any higher item.
                        self.stack.level_mut(length);
                        self.stack.levels.remove((length - self.stack.base) as usize);
                        trail.all_from = Some(length + 1);
                        return;
                    }
                    let moved = self.stack.level_mut(length + 1).splice(sinking, Level::default());
                    trail.note(plane, length + 1, &moved);
                    gone = moved.get(0);
                    self.stack.level_mut(length).splice(hole..hole, moved);
                }
            }
            length += 1;
        }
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
        let mut next = exit.points.get(to).copied();
        for length in (0..exit.lengths[to]).rev() {
            let level = self.stack.level(length);
            let end = next.map_or(level.len(), |next| level.count_left_of(plane, next));
            let is_under = |&point: &Id| next.is_none_or(|next| plane.dominates(next, point));
            let Some(point) = level.before(end).filter(is_under) else { break };
            chain.push(point);
            next = Some(point);
        }
        entry.best_of(next.map_or(0..entry.lengths.len(), |next| entry.under(plane, next)))
    }
}
