//! The indexes that a run of questions buys, and that the next edit drops.
//!
//! A question has only `&self`, so it cannot change the form. It pays rent instead, and once that
//! would have bought an index, builds one beside the form.

use std::sync::Arc;

use super::ranked::Ranked;
use super::sides::Sides;
use crate::order::ranking::Ranking;
use crate::range::RangeLis;
use crate::rectangle::Points;
use crate::stats::Stats;

pub(super) struct Aid<I> {
    rent: u64,
    index: Option<Box<I>>,
}

impl<I> Default for Aid<I> {
    fn default() -> Self {
        Self { rent: 0, index: None }
    }
}

impl<I> Aid<I> {
    pub(super) fn pay(&mut self, rent: u64) {
        self.rent += rent;
    }

    pub(super) fn is_bought(&self) -> bool {
        self.index.is_some()
    }

    /// The index, if it is there or the rent has reached its `price`.
    pub(super) fn get(&mut self, price: u64, build: impl FnOnce() -> I) -> Option<&mut I> {
        if self.index.is_none() && self.rent >= price {
            self.rent = 0;
            self.index = Some(Box::new(build()));
        }
        self.index.as_deref_mut()
    }
}

/// What a prefix or a suffix has cost on the plane of late, with the edits before it. It outlives
/// the plane, so that data on which levels are slow does not draw the sequence back.
#[derive(Default)]
pub(super) struct EndCost {
    ticks: u64,
    meter: u64,
}

impl EndCost {
    /// Each question off the plane forgets this share, since the data may have changed.
    const FORGOTTEN_SHARE: u64 = 4096;

    /// `meter` tells all the ticks that the plane has counted, and `scan` those that it has not.
    pub(super) fn learn(&mut self, meter: u64, scan: u64) {
        let since = meter.saturating_sub(std::mem::replace(&mut self.meter, meter));
        self.ticks = (7 * self.ticks + since + scan) / 8;
    }

    pub(super) fn recall(&mut self) -> u64 {
        self.ticks -= self.ticks.div_ceil(Self::FORGOTTEN_SHARE);
        self.ticks
    }
}

/// The ways in which a trial is answered.
#[derive(Clone, Copy)]
pub(super) enum Route {
    Sides,
    Ranks,
    Tail,
    Engine,
    Pass,
}

pub(super) const ROUTES: [&str; 5] =
    ["trials by sides", "trials by ranks", "trials by tail", "trials by engine", "trials by pass"];

/// The ways in which the length of a range or a rectangle is found.
#[derive(Clone, Copy)]
pub(super) enum RangeRoute {
    Engine,
    Index,
    Scan,
}

pub(super) const RANGE_ROUTES: [&str; 3] =
    ["ranges by engine", "ranges by index", "ranges by scan"];

#[derive(Default)]
pub(super) struct Aids {
    pub(super) sides: Aid<Sides>,
    pub(super) ranked: Aid<Ranked>,
    pub(super) ranges: Aid<RangeLis>,
    /// Shared, so that threads scan it side by side.
    pub(super) rectangles: Aid<Arc<Points>>,
    trials: [u64; ROUTES.len()],
    range_answers: [u64; RANGE_ROUTES.len()],
    /// The work that no form has counted.
    pub(super) work: u64,
}

impl Aids {
    pub(super) fn note(&mut self, route: Route) {
        self.trials[route as usize] += 1;
    }

    pub(super) fn note_range(&mut self, route: RangeRoute) {
        self.range_answers[route as usize] += 1;
    }

    pub(super) fn count(&self, stats: &mut Stats) {
        stats.add("work", self.work);
        let ranges = RANGE_ROUTES.into_iter().zip(self.range_answers);
        let used = ROUTES.into_iter().zip(self.trials).chain(ranges).filter(|route| route.1 > 0);
        used.for_each(|(name, count)| stats.add(name, count));
    }

    /// Leaves the counts to `retired`, and returns the ranking if there is one.
    #[cold]
    pub(super) fn retire(self, retired: &mut Stats) -> Option<Ranking> {
        self.count(retired);
        self.ranked.index.map(|ranked| ranked.into_ranking())
    }
}
