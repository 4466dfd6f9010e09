//! A sequence in one of its forms, with what decides on the next.

use std::sync::atomic::AtomicUsize;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::aids::{Aids, EndCost};
use super::iter::Iter;
use super::listed::Listed;
use super::planar::Planar;
use super::policy::{FormKind, FormWork, Policy};
use crate::engine::LisEngine;
use crate::order::Order;
use crate::order::key::is_number;
use crate::sequence::Sequence;
use crate::stats::Stats;

/// The counters of the changes to each [`FormKind`].
pub(super) const CHANGES: [&str; 3] = ["changes to flat", "changes to ranked", "changes to planar"];

/// The length has not been read since the last edit.
pub(super) const UNASKED: usize = usize::MAX;

#[allow(clippy::large_enum_variant, reason = "a box would cost each short edit a load")]
pub(super) enum Form<T> {
    Listed(Listed<T>),
    Planar(Box<Planar<T>>),
}

/// What questions leave behind for the next edit.
pub(super) struct Ledger {
    pub(super) policy: Policy,
    /// Present once a question other than the length has been asked since the last edit.
    pub(super) aids: Option<Box<Aids>>,
    pub(super) end_cost: EndCost,
    /// The counts of forms and aids that are gone.
    pub(super) retired: Stats,
}

/// All positions that it is given have been checked.
pub(crate) struct Store<T> {
    pub(super) form: Form<T>,
    pub(super) order: Order,
    /// Whether it may change its form. If not, it is a plane with the engine that the user chose.
    pub(super) is_adaptive: bool,
    /// The last answer of an adaptive store, or [`UNASKED`].
    pub(super) length: AtomicUsize,
    /// It stays whole if a comparison panics, so the lock's poison means nothing.
    ledger: Mutex<Ledger>,
}

impl<T: PartialOrd> Store<T> {
    /// A store that starts flat, and changes its form as its edits suggest.
    pub(crate) fn adaptive(values: Vec<T>, order: Order) -> Self {
        let store = Self::new(Form::Listed(Listed::new(values, order)), order);
        let store = Self { is_adaptive: true, ..store };
        // Values that cannot be compared fail here, and not in a later question.
        if !is_number::<T>() {
            store.length();
        }
        store
    }

    /// A store that stays a plane, which `engine` follows.
    pub(crate) fn planar(values: Vec<T>, order: Order, engine: Box<dyn LisEngine>) -> Self {
        Self::new(Form::Planar(Box::new(Planar::new(Sequence::new(values, order), engine))), order)
    }
}

impl<T> Store<T> {
    fn new(form: Form<T>, order: Order) -> Self {
        let ledger = Ledger {
            policy: Policy::new(is_number::<T>()),
            aids: None,
            end_cost: EndCost::default(),
            retired: Stats::default(),
        };
        let (length, ledger) = (AtomicUsize::new(UNASKED), Mutex::new(ledger));
        Self { form, order, is_adaptive: false, length, ledger }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match &self.form {
            Form::Listed(listed) => listed.values().len(),
            Form::Planar(planar) => planar.sequence().len(),
        }
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        match &self.form {
            Form::Listed(listed) => listed.values().get(index),
            Form::Planar(planar) => planar.sequence().get(index),
        }
    }

    /// The items from position `start` on.
    pub(crate) fn iter_from(&self, start: usize) -> Iter<'_, T> {
        match &self.form {
            Form::Listed(listed) => Iter::of_slice(&listed.values()[start..]),
            Form::Planar(planar) => Iter::of_sequence(planar.sequence(), start),
        }
    }

    pub(crate) fn into_values(self) -> Vec<T> {
        match self.form {
            Form::Listed(mut listed) => listed.take_values(),
            Form::Planar(planar) => planar.into_values(),
        }
    }

    pub(crate) fn stats(&self) -> Stats {
        let (mut stats, ledger) = (Stats::default(), self.lock_ledger());
        self.form.count(&mut stats);
        if self.is_adaptive {
            CHANGES.into_iter().for_each(|name| stats.add(name, 0));
        }
        ledger.aids.iter().for_each(|aids| aids.count(&mut stats));
        ledger.retired.iter().for_each(|(name, count)| stats.add(name, count));
        stats
    }

    pub(super) fn lock_ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub(super) fn parts(&mut self) -> (&mut Form<T>, &mut Ledger) {
        (&mut self.form, self.ledger.get_mut().unwrap_or_else(PoisonError::into_inner))
    }

    /// Makes `script` choose the form at each review.
    #[cfg(test)]
    pub(crate) fn follow(&mut self, script: fn(u64) -> FormKind) {
        self.parts().1.policy.script = Some((script, 0));
    }

    /// Panics unless the index of a ranked form ranks the items.
    #[cfg(test)]
    pub(crate) fn check(&self)
    where
        T: PartialOrd,
    {
        if let Form::Listed(listed) = &self.form {
            listed.with_ranked(|ranked| ranked.ranking().check(listed.values(), self.order));
        }
    }
}

impl<T> Form<T> {
    pub(super) fn kind(&self) -> FormKind {
        match self {
            Self::Listed(listed) => listed.kind(),
            Self::Planar(_) => FormKind::Planar,
        }
    }

    #[inline]
    pub(super) fn meter(&mut self) -> FormWork {
        match self {
            Self::Listed(listed) => listed.meter(),
            Self::Planar(planar) => FormWork::Planar(planar.work_done()),
        }
    }

    pub(super) fn count(&self, stats: &mut Stats) {
        match self {
            Self::Listed(listed) => listed.count(stats),
            Self::Planar(planar) => planar.count(stats),
        }
    }
}
