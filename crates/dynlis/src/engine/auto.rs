//! The default engine: one policy, driven by counted work, over recomputing, levels and baskets.
//!
//! Each choice is rent or buy. The engine in use runs up a *regret*: the work that it does beyond
//! what another is expected to do. When the regret would have paid for building the other, that
//! one is built. So changing engines never costs much more than not changing would have.

use super::recompute::pass_work;
use super::{Certified, Levels, LisEngine, Recompute, Stats};
use crate::sequence::{Id, Plane};

/// Building levels costs about this many passes, and so does the most that one question may spend
/// on updates before it gives up and recomputes.
const LEVELS_BUILD_PASSES: u64 = 3;
const BASKETS_BUILD_PASSES: u64 = 6;
/// A question gives baskets up when their proof has cost this many of their builds.
const PROOF_BUILDS: u64 = 3;
/// Fewer points than this never go into baskets.
const LEAST_FOR_BASKETS: usize = if cfg!(test) { 40 } else { 1000 };
/// The points that are taken out of new levels and put back, to see what an update costs.
const PROBES: usize = 64;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    Levels,
    Baskets,
}

#[derive(Clone, Copy)]
enum Update {
    Insert(Id),
    Remove(Id),
}

/// The recent mean work of an update.
#[derive(Clone, Copy, Default)]
struct Mean {
    work: u64,
    updates: u64,
}

impl Mean {
    fn add(&mut self, work: u64, updates: u64) {
        (self.work, self.updates) = (self.work + work, self.updates + updates);
        if self.updates > 4096 {
            (self.work, self.updates) = (self.work / 2, self.updates / 2);
        }
    }

    fn get(self) -> Option<u64> {
        self.work.checked_div(self.updates)
    }
}

#[derive(Default)]
pub(crate) struct Auto {
    recompute: Recompute,
    levels: Levels,
    baskets: Certified,
    /// The structure that is kept or, while recomputing, was kept last.
    kind: Kind,
    /// Whether that structure is kept. It knows of every edit but those in `pending`.
    is_kept: bool,
    has_started: bool,
    pending: Vec<Update>,
    pending_removals: usize,
    /// The updates since the last question, pending or not.
    updates: u64,
    length: usize,
    /// By `Kind`. What is known of the structure not in use is forgotten after n updates.
    means: [Mean; 2],
    updates_since_change: u64,
    regret: u64,
    switches: u64,
}

impl Auto {
    fn structure(&mut self) -> &mut dyn LisEngine {
        match self.kind {
            Kind::Levels => &mut self.levels,
            Kind::Baskets => &mut self.baskets,
        }
    }

    fn work(&self) -> u64 {
        self.levels.work() + self.baskets.work()
    }

    fn pass(&self, plane: &Plane) -> u64 {
        pass_work(plane.len(), self.length)
    }

    fn build_work(&self, plane: &Plane, kind: Kind) -> u64 {
        let passes = if kind == Kind::Levels { LEVELS_BUILD_PASSES } else { BASKETS_BUILD_PASSES };
        passes * self.pass(plane) + 1000
    }

    /// The work of an update, as measured or else as the width of the layers suggests.
    fn expected(&self, plane: &Plane, kind: Kind) -> u64 {
        let width = (plane.len() / self.length.max(1)).min(1000) as u64;
        let can_cut = self.baskets.can_cut(width as usize);
        let by_width = width * (30 * width).min(8 * width + 600);
        self.means[kind as usize].get().unwrap_or(match kind {
            Kind::Levels => 0,
            Kind::Baskets if plane.len() < LEAST_FOR_BASKETS || !can_cut => u64::MAX >> 32,
            Kind::Baskets => 2 * plane.len().isqrt() as u64 + by_width + 1000,
        })
    }

    fn drop_structure(&mut self) {
        self.levels.clear();
        self.baskets.clear();
        self.pending.clear();
        (self.is_kept, self.pending_removals, self.regret) = (false, 0, 0);
    }

    fn build(&mut self, plane: &Plane, kind: Kind) {
        self.drop_structure();
        self.recompute.clear();
        self.switches += u64::from(kind != self.kind);
        (self.kind, self.is_kept, self.updates_since_change) = (kind, true, 0);
        self.means[kind as usize] = Mean::default();
        if kind == Kind::Levels {
            self.levels.reset(plane);
        }
        if !self.ask(plane) {
            self.build(plane, Kind::Levels);
        }
    }

    /// Takes the length from the structure, and returns whether it gave one. Baskets that are
    /// empty build themselves first.
    fn ask(&mut self, plane: &Plane) -> bool {
        let budget = PROOF_BUILDS * self.build_work(plane, Kind::Baskets);
        let length = match self.kind {
            Kind::Levels => Some(self.levels.len()),
            Kind::Baskets => self.baskets.length_within(plane, budget),
        };
        match length {
            Some(length) => self.length = length,
            None => self.means[Kind::Baskets as usize] = Mean { work: budget, updates: 1 },
        }
        length.is_some()
    }

    /// Builds levels, and tries a few updates on them: if baskets promise far better, the first
    /// edits need not find that out.
    fn start(&mut self, plane: &Plane) {
        self.build(plane, Kind::Levels);
        if plane.len() < LEAST_FOR_BASKETS {
            return;
        }
        let (before, points) = (self.work(), plane.points_by_y());
        let limit = 2 * (2 * PROBES as u64) * self.expected(plane, Kind::Baskets);
        for probe in 0..PROBES {
            let Some(point) = points.get((2 * probe + 1) * plane.len() / (2 * PROBES)) else {
                break;
            };
            self.levels.remove(plane, point);
            self.levels.insert(plane, point);
            let work = self.work() - before;
            self.means[Kind::Levels as usize] = Mean { work, updates: 2 * probe as u64 + 2 };
            if work > limit {
                return self.build(plane, Kind::Baskets);
            }
        }
    }

    fn note(&mut self, plane: &Plane, update: Update) {
        self.recompute.reset(plane);
        self.updates += 1;
        if self.is_kept {
            self.pending.push(update);
            self.pending_removals += usize::from(matches!(update, Update::Remove(_)));
            if self.pending.len() > plane.len() / 8 + 16 {
                self.drop_structure();
            }
        }
    }

    /// Applies the pending updates, unless or until they cost more than building anew.
    fn catch_up(&mut self, plane: &Plane) {
        let (before, budget) = (self.work(), self.build_work(plane, Kind::Levels));
        let count = self.pending.len() as u64;
        if count > 2 && count * self.means[self.kind as usize].get().unwrap_or(0) > budget {
            return self.drop_structure();
        }
        for index in 0..self.pending.len() {
            if self.work() - before > budget {
                self.means[self.kind as usize].add(self.work() - before, index as u64);
                return self.drop_structure();
            }
            match self.pending[index] {
                Update::Insert(point) => self.structure().insert(plane, point),
                Update::Remove(point) => self.structure().remove(plane, point),
            }
        }
        self.pending.clear();
        self.pending_removals = 0;
        if !self.ask(plane) {
            return self.drop_structure();
        }

        let work = self.work() - before;
        self.means[self.kind as usize].add(work, count);
        let other = if self.kind == Kind::Levels { Kind::Baskets } else { Kind::Levels };
        let (by_other, by_pass) = (count * self.expected(plane, other), self.pass(plane));
        // The other must be better by half again, or two engines of a par would take turns.
        self.regret = (self.regret + work).saturating_sub(by_other.min(by_pass) * 3 / 2);
        if self.regret > self.build_work(plane, other) + self.build_work(plane, self.kind) {
            if by_other < by_pass { self.build(plane, other) } else { self.drop_structure() }
        }
    }

    /// Recomputes, and builds a structure once that would have saved its own cost.
    fn recompute(&mut self, plane: &Plane, updates: u64) {
        let kinds = [Kind::Levels, Kind::Baskets].into_iter();
        let kind = kinds.min_by_key(|&kind| self.expected(plane, kind)).unwrap_or_default();
        self.regret =
            (self.regret + self.pass(plane)).saturating_sub(updates * self.expected(plane, kind));
        if self.regret > self.build_work(plane, kind) {
            self.build(plane, kind);
        } else {
            self.length = self.recompute.length(plane);
        }
    }
}

impl LisEngine for Auto {
    /// Only the first reset builds a structure at once: more block edits may follow a later one.
    fn reset(&mut self, plane: &Plane) {
        self.recompute.reset(plane);
        if std::mem::replace(&mut self.has_started, true) {
            self.drop_structure();
            self.updates = plane.len() as u64 + 1;
        } else {
            self.start(plane);
        }
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.note(plane, Update::Insert(point));
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.note(plane, Update::Remove(point));
    }

    fn length(&mut self, plane: &Plane) -> usize {
        let updates = std::mem::take(&mut self.updates);
        if updates == 0 {
            return self.length;
        }
        self.updates_since_change += updates;
        if self.updates_since_change > plane.len() as u64 + 1000 {
            self.updates_since_change = 0;
            for kind in [Kind::Levels, Kind::Baskets] {
                if kind != self.kind || !self.is_kept {
                    self.means[kind as usize] = Mean::default();
                }
            }
        }
        if self.is_kept {
            self.catch_up(plane);
        }
        if !self.is_kept {
            self.recompute(plane, updates);
        }
        self.length
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        self.length(plane);
        if self.is_kept { self.structure().witness(plane) } else { self.recompute.witness(plane) }
    }

    fn removed_in_use(&self) -> usize {
        self.pending_removals + self.baskets.removed_in_use()
    }

    fn work_done(&self) -> u64 {
        self.work() + self.recompute.work_done()
    }

    fn count(&self, stats: &mut Stats) {
        self.recompute.count(stats);
        self.levels.count(stats);
        self.baskets.count(stats);
        stats.add("switches", self.switches);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::certified::Sizes;
    use crate::engine::suite::Suite;

    #[test]
    fn the_suite_passes_through_all_three_engines() {
        let engine =
            || Auto { baskets: Certified::with_sizes(Sizes::tiny(20, 4)), ..Auto::default() };
        let suite = Suite { engine, epsilon: 0.0 };
        suite.exhaust(4);
        let stats = suite.random(300, 150);
        for name in ["recomputations", "level moves", "repairs", "switches"] {
            assert!(stats.get(name) > 0, "{stats}");
        }
    }
}
