//! What a [`Store`] can be asked.

use std::sync::atomic::Ordering::Relaxed;

use super::aids::Route;
use super::change::Change;
use super::policy::{Footprint, FormKind, Policy};
use super::ranked::{Ranked, SHORT};
use super::sides::Sides;
use super::store::{Form, Ledger, Store, UNASKED};
use crate::order::ranking::Ranking;
use crate::work::search_work;

impl<T> Store<T> {
    #[inline]
    pub(crate) fn length(&self) -> usize {
        match self.length.load(Relaxed) {
            UNASKED => self.find_length(),
            length => length,
        }
    }

    fn find_length(&self) -> usize {
        let length = match &self.form {
            Form::Listed(listed) => listed.length(),
            Form::Planar(planar) => planar.ask(|engine, plane| engine.length(plane)),
        };
        if self.is_adaptive {
            self.length.store(length, Relaxed);
        }
        length
    }

    pub(crate) fn bounds(&self) -> (usize, usize) {
        match &self.form {
            Form::Planar(planar) if !self.is_adaptive => {
                planar.ask(|engine, plane| engine.bounds(plane))
            }
            _ => (self.length(), self.length()),
        }
    }

    pub(crate) fn witness(&self) -> Vec<usize> {
        self.note_asked();
        let chain = match &self.form {
            Form::Listed(listed) => listed.witness(),
            Form::Planar(planar) => planar.witness(),
        };
        self.lock_ledger().policy.bill(Policy::witness_costs(self.len(), chain.len()), None);
        chain
    }

    /// The policy learns that a question has been asked by finding its length.
    fn note_asked(&self) {
        if self.is_adaptive {
            self.length();
        }
    }

    #[inline]
    fn item(&self, position: usize) -> &T {
        self.get(position).expect("an index holds only positions of items")
    }
}

impl<T: PartialOrd> Store<T> {
    pub(super) fn rank(&self) -> Ranked {
        let ranking = match &self.form {
            Form::Listed(listed) => listed.rank(),
            Form::Planar(planar) => {
                let items: Vec<&T> = self.iter_from(0).collect();
                let are_equal =
                    |a, b| self.order.compare(items[a as usize], items[b as usize]).is_eq();
                Ranking::from_sorted(&planar.sequence().positions_by_rank(), items.len(), are_equal)
            }
        };
        Ranked::new(ranking, self.order)
    }

    /// The exact length that `change` would give.
    #[inline]
    pub(crate) fn length_after(&self, change: &Change<'_, T>) -> usize {
        if let (Form::Listed(listed), &Change::Shuffle(shuffle)) = (&self.form, change)
            && let Some(length) = listed.with_ranked(|ranked| ranked.length_after(shuffle))
        {
            if self.len() > SHORT {
                let policy = &mut self.lock_ledger().policy;
                policy
                    .bill(policy.trial_costs(change.footprint(self.len())), Some(FormKind::Ranked));
            }
            return length;
        }
        self.length_after_by_rent(change)
    }

    fn length_after_by_rent(&self, change: &Change<'_, T>) -> usize {
        let (len, mut ledger) = (self.len(), self.lock_ledger());
        let Ledger { policy, aids, .. } = &mut *ledger;
        let aids = aids.get_or_insert_default();
        let single = match change {
            Change::Splice(range, values) if range.len() < 2 && values.len() < 2 => {
                Some((range.clone(), values.first()))
            }
            _ => None,
        };
        if let Some((range, value)) = single.clone() {
            let build = || {
                aids.work += search_work(2 * len, len);
                Sides::new(self.iter_from(0), self.order)
            };
            if let Some(sides) = aids.sides.get(policy.sides_price(len as u64), build) {
                let length = sides.length_after(|at| self.item(at), range, value);
                aids.work += search_work(search_work(1, length) as usize, len);
                aids.note(Route::Sides);
                return length;
            }
        }
        let trial = change.footprint(len);
        let costs = policy.trial_costs(trial);
        let by_engine = self.is_adaptive
            && matches!(self.form, Form::Planar(_))
            && trial.added < 2
            && costs[FormKind::Planar as usize] < policy.pass_cost(len);
        let rent = match self.form.kind() {
            FormKind::Planar if !by_engine => policy.pass_cost(len),
            kind => costs[kind as usize],
        };
        match change {
            _ if single.is_some() => aids.sides.pay(rent),
            Change::Shuffle(shuffle) if costs[FormKind::Ranked as usize] < rent => {
                if let Some(ranked) =
                    aids.ranked.get(policy.ranking_price(len as u64), || self.rank())
                {
                    let before = ranked.work().deals();
                    let length = ranked.length_after(*shuffle);
                    aids.work += ranked.work().deals() - before;
                    aids.note(Route::Ranks);
                    policy.bill(costs, None);
                    return length;
                }
                aids.ranked.pay(rent - costs[FormKind::Ranked as usize]);
            }
            _ => {}
        }
        if let (Form::Planar(planar), true) = (&self.form, by_engine) {
            policy.bill_engine_trial(trial);
            aids.note(Route::Engine);
            return planar.length_after(change);
        }
        policy.bill(costs, None);
        let (route, length) = self.length_of_copy(change, trial);
        let dealt = if matches!(route, Route::Tail) { trial.tail } else { len as u64 };
        aids.work += search_work(dealt as usize, length);
        aids.note(route);
        length
    }

    /// Makes `change` to a list of references: of the tail alone, if flat piles hold the rest.
    fn length_of_copy(&self, change: &Change<'_, T>, trial: Footprint) -> (Route, usize) {
        let copy = |start| {
            let mut tail: Vec<&T> = self.iter_from(start).collect();
            change.apply(&mut tail, start);
            tail
        };
        if let Form::Listed(listed) = &self.form
            && 3 * trial.tail < self.len() as u64
            && let Some(length) = listed.length_with(change.start(), || copy(change.start()))
        {
            return (Route::Tail, length);
        }
        (Route::Pass, self.order.lis_len_of_references(&copy(0)))
    }
}
