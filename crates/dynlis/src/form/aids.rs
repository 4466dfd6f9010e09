//! The indexes that a run of questions buys, and that the next edit drops.
//!
//! A question has only `&self`, so it cannot change the form. It pays rent instead, and once that
//! would have bought an index, builds one beside the form.

use super::ranked::Ranked;
use super::sides::Sides;
use crate::engine::Stats;
use crate::order::ranking::Ranking;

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

    /// The index, if it is there or the rent has reached its `price`.
    pub(super) fn get(&mut self, price: u64, build: impl FnOnce() -> I) -> Option<&mut I> {
        if self.index.is_none() && self.rent >= price {
            self.rent = 0;
            self.index = Some(Box::new(build()));
        }
        self.index.as_deref_mut()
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

#[derive(Default)]
pub(super) struct Aids {
    pub(super) sides: Aid<Sides>,
    pub(super) ranked: Aid<Ranked>,
    trials: [u64; ROUTES.len()],
    /// The work that no form has counted.
    pub(super) work: u64,
}

impl Aids {
    pub(super) fn note(&mut self, route: Route) {
        self.trials[route as usize] += 1;
    }

    pub(super) fn count(&self, stats: &mut Stats) {
        stats.add("work", self.work);
        let used = ROUTES.into_iter().zip(self.trials).filter(|route| route.1 > 0);
        used.for_each(|(name, count)| stats.add(name, count));
    }

    /// Leaves the counts to `retired`, and returns the ranking if there is one.
    #[cold]
    pub(super) fn retire(self, retired: &mut Stats) -> Option<Ranking> {
        self.count(retired);
        self.ranked.index.map(|ranked| ranked.into_ranking())
    }
}
