//! The default engine: one policy, driven by counted work, over passes, levels, baskets and bands.
//!
//! Each choice is rent or buy. The structure in use runs up a *regret*: the work that it does
//! beyond what another is expected to do. When the regret would have paid for building the other,
//! that one is built. So changing never costs much more than not changing would have.
//!
//! No question waits for a long job. It gives the structure an allowance, and if that runs out, it
//! is answered by one pass; the structure goes on at the next question.

mod backlog;
mod keeper;
mod paced;
mod prices;
#[cfg(test)]
mod tests;

use backlog::Update;
use keeper::{Allowance, Keeper, KeeperKind, Outcome};
pub(crate) use paced::Paced;
use prices::{NEVER, Prices};

use super::bands::Misfit;
use super::{LisEngine, Recompute};
use crate::sequence::{Id, Plane, Rectangle};
use crate::stats::Stats;

const KINDS: [KeeperKind; 3] = [KeeperKind::Levels, KeeperKind::Baskets, KeeperKind::Bands];
/// The least allowance of a question, so that a short sequence builds in one go.
const LEAST_ALLOWANCE: u64 = if cfg!(test) { 300 } else { 100_000 };
/// A structure is given up when it has not answered for this many of its builds.
const SILENT_BUILDS: u64 = 4;
/// It is dropped at once if it lags by more than this share of the points, and a few updates.
const BACKLOG_SHARE: usize = 8;
const BACKLOG_SLACK: usize = 16;
/// The points that are taken out of new levels and put back, to see what an update costs.
const PROBES: usize = 64;
/// Bands are built again after a misfit only if they had served n updates over this.
const MISFIT_SHARE: u64 = 128;
/// What is known of a structure not in use is forgotten after n updates, and this many.
const LEAST_MEMORY: u64 = 1000;

/// The structures that a question may start or keep.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    Any,
    /// Only those whose every step is short: bands that are there already, and levels.
    ShortSteps,
    Levels,
}

/// The terms on which a question follows the plane.
#[derive(Clone, Copy)]
struct Terms {
    allowance: Allowance,
    /// What the question costs with no structure.
    rent: u64,
    choice: Choice,
}

/// The life of the structure in use, from the start of its build.
#[derive(Default)]
struct Tenure {
    /// The updates that it has been told of.
    updates: u64,
    /// The work and the updates since it last answered.
    silent_work: u64,
    silent_updates: u64,
    has_answered: bool,
    probes_left: usize,
    probe_work: u64,
}

#[derive(Default)]
pub(crate) struct Auto {
    recompute: Recompute,
    keeper: Keeper,
    prices: Prices,
    tenure: Tenure,
    /// The structure that was begun last, if any was.
    last_kind: Option<KeeperKind>,
    /// Whether bands have met a new batch.
    wants_spares: bool,
    /// Whether the next reset leaves its build to the questions that follow.
    is_lazy: bool,
    /// The updates since the structure was last asked to follow.
    updates: u64,
    updates_since_forgetting: u64,
    regret: u64,
    /// The work that went into new structures, and into the passes that stood in for them.
    building_work: u64,
    switches: u64,
    pauses: u64,
    given_up: u64,
}

impl Auto {
    /// An engine for a sequence that is in use already, and cannot wait for a build.
    pub(crate) fn lazy() -> Self {
        Self { is_lazy: true, ..Self::default() }
    }

    fn work(&self) -> u64 {
        self.keeper.work() + self.recompute.work_done()
    }

    fn is_building(&self) -> bool {
        let is_new = !self.tenure.has_answered || self.tenure.probes_left > 0;
        self.last_kind.is_none() || (self.keeper.kind.is_some() && is_new)
    }

    fn expected(&self, plane: &Plane, kind: KeeperKind, terms: Terms) -> u64 {
        let is_allowed = match (terms.choice, kind) {
            (Choice::Any, _) | (Choice::Levels, KeeperKind::Levels) => true,
            // The last step of a build lists all the levels.
            (Choice::ShortSteps, KeeperKind::Levels) => {
                self.prices.length as u64 <= terms.allowance.work
            }
            _ => false,
        };
        let price = || self.prices.update(plane, kind, self.keeper.kind, &self.keeper.baskets);
        if is_allowed { price() } else { NEVER }
    }

    /// The cheapest structure but the one in use, with the work of its update.
    fn best_other(&self, plane: &Plane, terms: Terms) -> (KeeperKind, u64) {
        let others = KINDS.into_iter().filter(|&kind| Some(kind) != self.keeper.kind);
        let priced = others.map(|kind| (kind, self.expected(plane, kind, terms)));
        priced.min_by_key(|other| other.1).expect("there are three kinds")
    }

    fn begin(&mut self, plane: &Plane, kind: KeeperKind) -> bool {
        let pays = |bands| Prices::bands_pay(plane.len(), bands);
        if !self.keeper.begin(plane, kind, self.wants_spares, pays) {
            self.prices.rule_out(kind);
            return false;
        }
        self.switches += u64::from(self.last_kind.replace(kind).is_some_and(|last| last != kind));
        self.prices.forget(kind);
        let probes_left =
            if kind == KeeperKind::Levels && Prices::suits_matrices(plane) { PROBES } else { 0 };
        self.tenure = Tenure { probes_left, ..Tenure::default() };
        (self.regret, self.updates_since_forgetting) = (0, 0);
        true
    }

    fn begin_bands(&mut self, plane: &Plane) -> bool {
        Prices::suits_matrices(plane) && self.begin(plane, KeeperKind::Bands)
    }

    /// The first structure: bands if the plane has them, which is quick to tell, and else levels.
    fn start(&mut self, plane: &Plane) {
        if !self.begin_bands(plane) {
            self.begin(plane, KeeperKind::Levels);
        }
    }

    fn drop_structure(&mut self) {
        self.keeper.drop_structure();
        self.regret = 0;
    }

    fn note(&mut self, plane: &Plane, update: Update) {
        self.recompute.reset(plane);
        self.updates += 1;
        self.keeper.note(plane, update);
        if self.keeper.backlog.len() > plane.len() / BACKLOG_SHARE + BACKLOG_SLACK {
            self.drop_structure();
        }
    }

    /// A question's terms where its answer must be exact: the structure gets less than a pass, so
    /// that with its last step and the pass that may stand in for it, a question costs under three.
    fn exact_terms(&self, plane: &Plane) -> Terms {
        let rent = self.prices.pass(plane);
        let allowance = Allowance {
            work: (rent * 3 / 4).max(LEAST_ALLOWANCE),
            least_updates: 0,
            most_work: u64::MAX,
        };
        Terms { allowance, rent, choice: Choice::Any }
    }

    /// Lets the structure catch up, and returns its bounds on the length, if it has any.
    fn follow(&mut self, plane: &Plane, mut terms: Terms) -> Option<(usize, usize)> {
        let (updates, start) = (std::mem::take(&mut self.updates), self.keeper.work());
        self.forget_if_old(plane, updates);
        self.review(plane, updates, terms);
        let (kind, before, applied) = (self.keeper.kind?, self.keeper.work(), self.keeper.applied);
        terms.allowance.work = terms.allowance.work.saturating_sub(before - start);
        let outcome = self.keeper.follow(plane, terms.allowance);
        let work = self.keeper.work() - before;

        self.tenure.updates += updates;
        self.tenure.silent_updates += updates;
        self.tenure.silent_work += work;
        let cost = work + if self.keeper.is_current { 0 } else { terms.rent };
        if self.tenure.has_answered {
            self.prices.observe(kind, cost, self.keeper.applied - applied);
            // Against another structure the passes of a pause do not count, as the price of its
            // build leaves them out too. Else one rebuild would end a structure that serves well.
            let by_other = (updates * self.best_other(plane, terms).1).min(terms.rent);
            let own = if by_other < terms.rent { work } else { cost };
            // The other must be better by half again, or two of a par would take turns.
            self.regret = (self.regret + own).saturating_sub(by_other * 3 / 2);
        }
        match outcome {
            Outcome::Bounds(lower, upper) if self.keeper.is_current => {
                self.prices.length = lower;
                (self.tenure.silent_work, self.tenure.silent_updates) = (0, 0);
                self.tenure.has_answered = true;
                if terms.choice == Choice::Any {
                    self.probe(plane, terms, terms.allowance.work.saturating_sub(work));
                }
                return Some((lower, upper));
            }
            Outcome::Lost(misfit) => self.note_loss(plane, kind, misfit),
            _ => self.pauses += 1,
        }
        if let Outcome::Bounds(lower, upper) = outcome { Some((lower, upper)) } else { None }
    }

    fn forget_if_old(&mut self, plane: &Plane, updates: u64) {
        self.updates_since_forgetting += updates;
        if self.updates_since_forgetting > plane.len() as u64 + LEAST_MEMORY {
            self.updates_since_forgetting = 0;
            let others = KINDS.into_iter().filter(|&kind| Some(kind) != self.keeper.kind);
            others.for_each(|kind| self.prices.forget(kind));
        }
    }

    /// Drops or begins a structure, if what has happened so far calls for that.
    fn review(&mut self, plane: &Plane, updates: u64, terms: Terms) {
        match (self.keeper.kind, terms.choice) {
            (Some(KeeperKind::Levels), Choice::Levels) => return,
            (_, Choice::Levels) => {
                self.begin(plane, KeeperKind::Levels);
                return;
            }
            (None, Choice::Any) if self.last_kind.is_none() => return self.start(plane),
            (Some(KeeperKind::Baskets), Choice::ShortSteps) => self.drop_structure(),
            (Some(kind), _) if self.is_hopeless(plane, kind) => self.drop_structure(),
            _ => {}
        }
        let (other, each) = self.best_other(plane, terms);
        let own_build = self.keeper.kind.map_or(0, |kind| self.prices.build(plane, kind));
        if self.keeper.kind.is_none() {
            self.regret = (self.regret + terms.rent).saturating_sub(updates * each);
        }
        if self.regret > self.prices.build(plane, other) + own_build {
            if updates * each < terms.rent {
                self.begin(plane, other);
            } else {
                self.drop_structure();
            }
        }
    }

    /// Whether catching up would cost more than building anew, or has.
    fn is_hopeless(&mut self, plane: &Plane, kind: KeeperKind) -> bool {
        let Tenure { silent_work, silent_updates, .. } = self.tenure;
        if silent_work > SILENT_BUILDS * self.prices.build(plane, kind) + LEAST_ALLOWANCE {
            self.prices.forget(kind);
            self.prices.observe(kind, silent_work, silent_updates.max(1));
            self.given_up += 1;
            return true;
        }
        let backlog = self.keeper.backlog.len() as u64;
        let estimate = backlog * self.prices.measured(kind).unwrap_or(0);
        backlog > 2
            && silent_updates == 0
            && estimate > self.prices.build(plane, KeeperKind::Levels)
    }

    /// Notes that the structure has been lost. The next question starts another, if it was bands.
    fn note_loss(&mut self, plane: &Plane, kind: KeeperKind, misfit: Option<Misfit>) {
        self.given_up += 1;
        let is_first_batch =
            misfit == Some(Misfit::Beyond) && !std::mem::replace(&mut self.wants_spares, true);
        let has_served = self.tenure.updates >= plane.len() as u64 / MISFIT_SHARE;
        if misfit.is_none() || !(is_first_batch || has_served) {
            self.prices.rule_out(kind);
        } else {
            self.prices.forget(kind);
            self.prices.observe(kind, 0, 1);
        }
        self.regret =
            if misfit.is_some() { self.prices.build(plane, KeeperKind::Baskets) } else { 0 };
    }

    /// Tries a few updates on new levels: if baskets promise far better, the edits need not find
    /// that out.
    fn probe(&mut self, plane: &Plane, terms: Terms, allowance: u64) {
        let enough = self.tenure.probe_work.saturating_add(allowance / 2);
        while self.tenure.probes_left > 0 && self.tenure.probe_work < enough {
            self.tenure.probes_left -= 1;
            let rank = (2 * (PROBES - self.tenure.probes_left) - 1) * plane.len() / (2 * PROBES);
            let Some(point) = plane.points_by_y().get(rank) else { return };
            let work = self.keeper.probe(plane, point);
            self.prices.observe(KeeperKind::Levels, work, 2);
            self.tenure.probe_work += work;
            // All the probes together would cost twice what baskets do, even if the rest were free.
            if self.tenure.probe_work
                > 4 * PROBES as u64 * self.expected(plane, KeeperKind::Baskets, terms)
            {
                self.tenure.probes_left = 0;
                self.regret = 4 * self.prices.build(plane, KeeperKind::Baskets);
            }
        }
    }
}

impl LisEngine for Auto {
    /// Only the first reset builds a structure at once: more block edits may follow a later one.
    fn reset(&mut self, plane: &Plane) {
        self.recompute.reset(plane);
        self.drop_structure();
        self.updates = plane.len() as u64 + 1;
        if !std::mem::replace(&mut self.is_lazy, true) {
            // The second turn builds baskets, if the probes of the first call for them.
            for _ in 0..2 {
                let mut terms = self.exact_terms(plane);
                (terms.allowance.work, self.updates) = (NEVER * NEVER, 0);
                self.follow(plane, terms);
            }
        }
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.note(plane, Update::Insert(point));
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.note(plane, Update::Remove(point));
    }

    fn length(&mut self, plane: &Plane) -> usize {
        let (before, was_building) = (self.work(), self.is_building());
        // The first question after a change of form comes with an edit that has been dear enough.
        if self.updates > 0 && self.prices.length + self.last_kind.iter().len() > 0 {
            self.follow(plane, self.exact_terms(plane));
        }
        if !self.keeper.is_current {
            (self.prices.length, self.updates) = (self.recompute.length(plane), 0);
        }
        if was_building || self.is_building() {
            self.building_work += self.work() - before;
        }
        self.prices.length
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        self.length(plane);
        self.keeper.witness(plane).unwrap_or_else(|| self.recompute.witness(plane))
    }

    fn length_in(&mut self, plane: &Plane, rectangle: &Rectangle) -> Option<usize> {
        let has_levels = self.keeper.is_current && self.keeper.kind == Some(KeeperKind::Levels);
        has_levels.then(|| self.keeper.levels.length_in(plane, rectangle))?
    }

    fn removed_in_use(&self) -> usize {
        self.keeper.removed_in_use()
    }

    /// Leaves out builds, which the policy of forms has paid for in the price of a plane.
    fn work_done(&self) -> u64 {
        self.work() - self.building_work
    }

    fn count(&self, stats: &mut Stats) {
        self.recompute.count(stats);
        self.keeper.count(stats);
        stats.add("switches", self.switches);
        stats.add("pauses", self.pauses);
        stats.add("structures given up", self.given_up);
    }
}
