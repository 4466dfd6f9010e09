//! One structure at a time, which follows the plane as far as each question's allowance goes.

use super::backlog::{Backlog, Update};
use crate::engine::LisEngine;
use crate::engine::bands::{Bands, Misfit};
use crate::engine::certified::Certified;
use crate::engine::levels::{Draft, Keyed, Levels};
use crate::engine::meter::{Meter, Progress};
use crate::sequence::{Id, Plane};
use crate::stats::Stats;

/// The letters that bands get for new batches, once one has come.
const SPARE_LETTERS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum KeeperKind {
    Levels,
    Baskets,
    Bands,
}

/// What one question may cost.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// No step starts once this much work is done.
    pub(super) work: u64,
    /// Levels apply this many updates, whatever those cost.
    pub(super) least_updates: u64,
    /// A cascade is broken off, and the levels given up, once this much work is done.
    pub(super) most_work: u64,
}

/// What came of following the plane.
pub(super) enum Outcome {
    /// The length lies within these bounds. They are equal if the structure has caught up.
    Bounds(usize, usize),
    Paused,
    /// The structure is gone. The cause is given if it was bands.
    Lost(Option<Misfit>),
}

#[derive(Default)]
pub(super) struct Keeper {
    pub(super) kind: Option<KeeperKind>,
    pub(super) levels: Levels,
    pub(super) baskets: Certified,
    bands: Bands,
    draft: Option<Draft>,
    drafting_work: u64,
    pub(super) backlog: Backlog,
    /// The updates that structures have applied.
    pub(super) applied: u64,
    /// Whether the structure has proved the length of the plane as it stands.
    pub(super) is_current: bool,
}

impl Keeper {
    pub(super) fn work(&self) -> u64 {
        self.levels.work() + self.baskets.work() + self.bands.work() + self.drafting_work
    }

    pub(super) fn drop_structure(&mut self) {
        self.levels.clear();
        self.baskets.clear();
        self.bands.clear();
        (self.kind, self.draft, self.is_current) = (None, None, false);
        self.backlog = Backlog::default();
    }

    /// Drops the structure, and starts on one of `kind`. Bands are begun only if the plane has them
    /// and `pays` likes their number; it returns whether they were.
    pub(super) fn begin(
        &mut self,
        plane: &Plane,
        kind: KeeperKind,
        wants_spares: bool,
        pays: impl FnOnce(usize) -> bool,
    ) -> bool {
        let fit = if kind == KeeperKind::Bands {
            self.bands.fit(plane).filter(|fit| pays(fit.bands))
        } else {
            None
        };
        if kind == KeeperKind::Bands && fit.is_none() {
            return false;
        }
        self.drop_structure();
        self.kind = Some(kind);
        match fit {
            Some(fit) => self.bands.begin(plane, fit, if wants_spares { SPARE_LETTERS } else { 0 }),
            None if kind == KeeperKind::Levels => self.draft = Some(Draft::of_plane(plane)),
            None => self.baskets.begin(plane),
        }
        true
    }

    pub(super) fn note(&mut self, plane: &Plane, update: Update) {
        self.is_current = false;
        let is_seen = |point| self.draft.as_ref().is_some_and(|draft| draft.will_see(plane, point));
        match update {
            _ if self.kind.is_none() => {}
            Update::Insert(point) if is_seen(point) => {}
            Update::Remove(point) if is_seen(point) => self.backlog.push(Update::Seen),
            update => self.backlog.push(update),
        }
    }

    pub(super) fn follow(&mut self, plane: &Plane, allowance: Allowance) -> Outcome {
        let outcome = match self.kind {
            Some(KeeperKind::Levels) => self.follow_on_levels(plane, allowance),
            Some(KeeperKind::Baskets) => self.follow_in_baskets(plane, allowance.work),
            Some(KeeperKind::Bands) => self.follow_in_bands(plane, allowance.work),
            None => Outcome::Lost(None),
        };
        match outcome {
            Outcome::Bounds(..) => self.is_current = self.backlog.len() == 0,
            Outcome::Lost(_) => self.drop_structure(),
            Outcome::Paused => {}
        }
        outcome
    }

    fn next_update(&mut self) -> Option<Update> {
        self.backlog.pop().inspect(|_| self.applied += 1)
    }

    fn follow_on_levels(&mut self, plane: &Plane, allowance: Allowance) -> Outcome {
        let mut meter = Meter::new(allowance.work);
        if let Some(draft) = &mut self.draft {
            let levels = draft.advance(plane, &mut meter);
            self.drafting_work += meter.spent();
            let Some(levels) = levels else { return Outcome::Paused };
            self.draft = None;
            self.levels.adopt(levels);
        }
        let limit = self.levels.work().saturating_add(allowance.work.saturating_sub(meter.spent()));
        let owed = self.applied.saturating_add(allowance.least_updates);
        self.levels.limit = self.levels.work().saturating_add(allowance.most_work);
        while (self.levels.work() < limit || self.applied < owed)
            && let Some(update) = self.next_update()
        {
            match update {
                Update::Insert(point) => self.levels.promote(plane, Keyed::new(plane, point)),
                Update::Remove(point) => self.levels.demote(plane, Keyed::new(plane, point)),
                Update::Seen => {}
            }
            if self.levels.work() > self.levels.limit {
                return Outcome::Lost(None);
            }
        }
        self.levels.limit = u64::MAX;
        let (lower, upper) = self.backlog.bounds(self.levels.len());
        Outcome::Bounds(lower, upper)
    }

    fn follow_in_baskets(&mut self, plane: &Plane, allowance: u64) -> Outcome {
        let limit = self.baskets.work().saturating_add(allowance);
        loop {
            while self.backlog.len() > 0 {
                if !self.baskets.work_off(plane, limit) || self.baskets.work() >= limit {
                    return Outcome::Paused;
                }
                match self.next_update() {
                    Some(Update::Insert(point)) => self.baskets.add(plane, point),
                    Some(Update::Remove(point)) => self.baskets.take_out(plane, point),
                    _ => {}
                }
            }
            match self.baskets.settle(plane, limit) {
                Progress::Done(length) => return Outcome::Bounds(length, length),
                Progress::Outdated if !Certified::can_hold(plane) => return Outcome::Lost(None),
                Progress::Outdated if self.baskets.work() < limit => self.baskets.begin(plane),
                _ => return Outcome::Paused,
            }
        }
    }

    fn follow_in_bands(&mut self, plane: &Plane, allowance: u64) -> Outcome {
        let limit = self.bands.work().saturating_add(allowance);
        while self.backlog.len() > 0 {
            if !self.bands.work_off(limit) || self.bands.work() >= limit {
                return Outcome::Paused;
            }
            match self.next_update() {
                Some(Update::Insert(_)) if !Certified::can_hold(plane) => {
                    return Outcome::Lost(None);
                }
                Some(Update::Insert(point)) => {
                    if let Err(misfit) = self.bands.add(plane, point) {
                        return Outcome::Lost(Some(misfit));
                    }
                }
                Some(Update::Remove(point)) => self.bands.take_out(plane, point),
                _ => {}
            }
        }
        match self.bands.settle(limit) {
            Progress::Done(length) => Outcome::Bounds(length, length),
            _ => Outcome::Paused,
        }
    }

    /// Takes a point out of current levels and puts it back. Returns the work.
    pub(super) fn probe(&mut self, plane: &Plane, point: Id) -> u64 {
        let before = self.levels.work();
        self.levels.demote(plane, Keyed::new(plane, point));
        self.levels.promote(plane, Keyed::new(plane, point));
        self.levels.work() - before
    }

    /// A longest chain, if the structure is current.
    pub(super) fn witness(&mut self, plane: &Plane) -> Option<Vec<Id>> {
        self.kind.filter(|_| self.is_current).map(|kind| match kind {
            KeeperKind::Levels => self.levels.witness(plane),
            KeeperKind::Baskets => self.baskets.proven_chain(plane),
            KeeperKind::Bands => self.bands.proven_chain(),
        })
    }

    pub(super) fn removed_in_use(&self) -> usize {
        self.backlog.removed_in_use() + self.baskets.removed_in_use()
    }

    pub(super) fn count(&self, stats: &mut Stats) {
        stats.add("work", self.drafting_work);
        self.levels.count(stats);
        self.baskets.count(stats);
        self.bands.count(stats);
    }
}
