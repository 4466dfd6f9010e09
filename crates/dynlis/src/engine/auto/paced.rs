//! The default engine with an epsilon: O(√(n/ε) log n) work for every update, on any stream.
//!
//! Let T be √(n/ε). While the length is below T, levels follow every update, each in O(T log n).
//! Above T, an answer stays good for about εT updates, so a pass that takes O(T log n) of its work
//! from each is done in time. It starts only when the bounds are about to drift too far. Meanwhile
//! the exact structure follows as well as it can within the same allowance, where that is cheaper.

use super::keeper::{Allowance, KeeperKind};
use super::{Auto, Choice, Terms};
use crate::engine::LisEngine;
use crate::engine::meter::Meter;
use crate::engine::recompute::FETCH_WORK;
use crate::engine::relaxed::{KeptChain, Relaxed};
use crate::engine::survey::Survey;
use crate::sequence::{Id, Plane};
use crate::stats::Stats;
use crate::work::search_work;

/// Up to this many points over epsilon, a whole pass is within the bound, and nothing is paced.
const MOST_UNPACED: f64 = if cfg!(test) { 32.0 } else { 4096.0 };
/// An update's allowance would take a pass through this many times T points.
const POINTS_PER_ROOT: usize = 8;
/// A cascade is broken off after this many allowances.
const MOST_ALLOWANCES: u64 = 3;
/// A larger epsilon would let the true length lie too far above the lower bound.
const LARGEST_EPSILON: f64 = 0.5;
/// A step of a pass takes about this much less time than a step of a structure.
const PASS_DISCOUNT: u64 = 4;
/// A step of bands takes this many times as long again.
const BANDS_STEP: u64 = 3;

/// A pass that is spread over many updates: first a survey, and then back along it for a chain.
struct SpreadPass {
    survey: Survey,
    chain: KeptChain,
    traced: usize,
    inserts: usize,
    removals: usize,
}

impl SpreadPass {
    fn advance(&mut self, plane: &Plane, meter: &mut Meter) -> bool {
        let Self { survey, chain, traced, .. } = self;
        survey.advance(plane, meter)
            && meter.sweep(traced, survey.points.len(), 1, |stride| {
                for at in stride.map(|back| survey.points.len() - 1 - back) {
                    if survey.layers[at] as usize + chain.found() + 1 == survey.depth() {
                        chain.prepend(plane, survey.points[at]);
                    }
                }
            })
    }
}

pub(crate) struct Paced {
    relaxed: Relaxed<Auto>,
    epsilon: f64,
    pass: Option<SpreadPass>,
    /// The updates since the last question.
    updates: usize,
    passes: u64,
    work: u64,
}

impl Paced {
    pub(crate) fn new(epsilon: f64) -> Self {
        let epsilon = epsilon.min(LARGEST_EPSILON);
        let relaxed = Relaxed::new(Auto::default(), epsilon);
        Self { relaxed, epsilon, pass: None, updates: 0, passes: 0, work: 0 }
    }

    fn is_paced(&self, plane: &Plane) -> bool {
        plane.len() as f64 * self.epsilon > MOST_UNPACED
    }

    /// Narrows the bounds, with the allowance of `updates` updates.
    fn pace(&mut self, plane: &Plane, updates: usize) {
        let (n, lower) = (plane.len(), self.relaxed.lower());
        let root = (n as f64 / self.epsilon).sqrt() as usize;
        let per_point = search_work(1, n) + FETCH_WORK + 1;
        let work =
            per_point.saturating_mul((POINTS_PER_ROOT * root).saturating_mul(updates) as u64);

        let answer_lasts = (self.epsilon * lower as f64) as u64 + 1;
        let auto = &mut self.relaxed.exact;
        auto.prices.length = if auto.keeper.is_current { auto.prices.length } else { lower };
        let pass = auto.prices.pass(plane);
        let rent = pass.min(pass * updates as u64 / (PASS_DISCOUNT * answer_lasts));
        // Twice as many updates as come, so that new levels catch up.
        let (choice, least_updates, most_work) = match lower < root {
            true => (Choice::Levels, 2 * updates as u64, u64::MAX),
            false => (Choice::ShortSteps, 0, work.saturating_mul(MOST_ALLOWANCES)),
        };
        let terms = Terms { allowance: Allowance { work, least_updates, most_work }, rent, choice };
        if let Some((lower, upper)) = auto.follow(plane, terms) {
            self.relaxed.narrow(lower, upper);
        }

        let pass_lasts = n / (POINTS_PER_ROOT * root) + 2;
        if self.relaxed.exact.keeper.is_current {
            self.pass = None;
        } else if self.pass.is_some() || self.relaxed.room() <= pass_lasts {
            self.advance_pass(plane, work);
        }
    }

    fn advance_pass(&mut self, plane: &Plane, allowance: u64) {
        let (survey, chain) = (|| Survey::of_plane(plane), KeptChain::default);
        let new =
            || SpreadPass { survey: survey(), chain: chain(), traced: 0, inserts: 0, removals: 0 };
        let (mut pass, mut meter) = (self.pass.take().unwrap_or_else(new), Meter::new(allowance));
        if pass.advance(plane, &mut meter) {
            self.passes += 1;
            self.relaxed.narrow(0, pass.survey.depth() + pass.inserts);
            self.relaxed.keep(pass.chain);
        } else {
            self.pass = Some(pass);
        }
        self.work += meter.spent();
    }
}

impl LisEngine for Paced {
    /// It builds at once, since no later edit may pay for that.
    fn reset(&mut self, plane: &Plane) {
        let is_paced = self.is_paced(plane);
        self.relaxed.exact.is_lazy |= is_paced;
        self.relaxed.reset(plane);
        (self.pass, self.updates) = (None, 0);
        if is_paced {
            self.advance_pass(plane, u64::MAX);
            let (length, auto) = (self.relaxed.lower(), &mut self.relaxed.exact);
            (auto.updates, auto.prices.length) = (0, length);
            // A structure is not worth a try if a spread pass costs less than its easiest update.
            let terms = auto.exact_terms(plane);
            let lasts = (self.epsilon * length as f64) as u64;
            let most = terms.rent / (PASS_DISCOUNT * lasts).max(1);
            let bands_pay = BANDS_STEP * auto.expected(plane, KeeperKind::Bands, terms) < most;
            let levels_pay = auto.expected(plane, KeeperKind::Levels, terms) < most;
            match auto.begin_bands(plane) {
                // Bands mean strands, on which levels would cost still more.
                true if !bands_pay => {
                    auto.drop_structure();
                    auto.prices.rule_out(KeeperKind::Levels);
                }
                false if levels_pay => _ = auto.begin(plane, KeeperKind::Levels),
                _ => {}
            }
            self.pace(plane, plane.len());
        }
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.relaxed.insert(plane, point);
        self.updates += 1;
        self.pass.iter_mut().for_each(|pass| pass.inserts += 1);
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.relaxed.remove(plane, point);
        self.updates += 1;
        if let Some(pass) = &mut self.pass {
            pass.removals += 1;
            pass.chain.remove(point);
        }
        // Many edits with no question would keep every removed point.
        self.pass.take_if(|pass| pass.removals > plane.len());
    }

    fn length(&mut self, plane: &Plane) -> usize {
        self.bounds(plane).0
    }

    fn bounds(&mut self, plane: &Plane) -> (usize, usize) {
        match std::mem::take(&mut self.updates) {
            0 => {}
            updates if self.is_paced(plane) => self.pace(plane, updates),
            _ => self.pass = None,
        }
        self.relaxed.bounds(plane)
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        self.bounds(plane);
        self.relaxed.witness(plane)
    }

    fn removed_in_use(&self) -> usize {
        self.relaxed.removed_in_use().max(self.pass.as_ref().map_or(0, |pass| pass.removals))
    }

    fn bounds_each_edit(&self) -> bool {
        true
    }

    fn count(&self, stats: &mut Stats) {
        self.relaxed.count(stats);
        stats.add("work", self.work);
        stats.add("spread passes", self.passes);
    }
}
