//! The work that compares values on behalf of a call with no `PartialOrd` bound.

use super::flat::Flat;
use super::ranked::Ranked;
use crate::order::Order;
use crate::order::ranking::Ranking;

pub(super) enum Chore<'a> {
    CatchUp(&'a mut Flat),
    Settle(&'a mut Ranked),
    Rank(Order, &'a mut Option<Ranking>),
}

impl Chore<'_> {
    pub(super) fn run<T: PartialOrd>(self, values: &[T]) {
        match self {
            Self::CatchUp(flat) => flat.catch_up(values),
            Self::Settle(ranked) => ranked.settle(values),
            Self::Rank(order, ranking) => *ranking = Some(Ranking::new(values, order)),
        }
    }
}
