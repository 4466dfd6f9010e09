//! Changes of form. Each makes all its comparisons before it moves an item.

use super::listed::Listed;
use super::planar::Planar;
use super::policy::FormKind;
use super::ranked::Ranked;
use super::store::{CHANGES, Form, Ledger, Store};
use crate::engine::Auto;
use crate::order::ranking::Ranking;
use crate::sequence::Sequence;

/// The counted work, for each item, of ranking it by radix sort, and of making it a point.
const CONVERSION_WORK: u64 = 12;

impl<T> Store<T> {
    /// Changes a listed form to another `kind`; `ranking` is one that a question has made. A
    /// plane stays, since a listed form must be told how values compare.
    #[cold]
    pub(super) fn convert_listed(&mut self, kind: FormKind, ranking: Option<Ranking>) {
        let order = self.order;
        let (form, Ledger { policy, retired, .. }) = self.parts();
        let Form::Listed(listed) = form else { return };
        let regret = policy.leave(listed.kind(), kind);
        if kind != FormKind::Flat {
            retired.add("work", CONVERSION_WORK * listed.values().len() as u64);
        }
        match kind {
            FormKind::Flat => listed.set_index(None, retired),
            FormKind::Ranked => {
                let ranked = Ranked::new(ranking.unwrap_or_else(|| listed.rank()), order);
                listed.set_index(Some(ranked), retired);
            }
            FormKind::Planar => {
                let by_y = listed.with_ranked(|ranked| ranked.ranking().positions_by_rank(order));
                let by_y = by_y.unwrap_or_else(|| listed.rank().positions_by_rank(order));
                listed.set_index(None, retired);
                let sequence = Sequence::from_ranked(listed.take_values(), &by_y, order);
                drop(by_y);
                *form = Form::Planar(Box::new(Planar::new(sequence, Box::new(Auto::lazy()))));
            }
        }
        retired.add(CHANGES[kind as usize], 1);
        policy.arrive(form.meter(), regret);
    }
}

impl<T: PartialOrd> Store<T> {
    /// Changes the form to `kind`, which it is not.
    #[cold]
    pub(super) fn convert(&mut self, kind: FormKind, ranking: Option<Ranking>) {
        let order = self.order;
        let (form, Ledger { policy, retired, .. }) = self.parts();
        if let Form::Planar(planar) = form {
            let regret = policy.leave(FormKind::Planar, FormKind::Flat);
            planar.count(retired);
            let empty = Form::Listed(Listed::new(Vec::new(), order));
            if let Form::Planar(planar) = std::mem::replace(form, empty) {
                *form = Form::Listed(Listed::new(planar.into_values(), order));
            }
            policy.arrive(form.meter(), regret);
            if kind == FormKind::Flat {
                return retired.add(CHANGES[kind as usize], 1);
            }
        }
        self.convert_listed(kind, ranking);
    }
}
