//! Which item may follow which.
//!
//! The *items* are the present positions, numbered in the order in which a chain takes them.

mod candidates;
mod intervals;
mod reach;
mod steps;

pub(super) use candidates::Candidates;
pub(super) use reach::Reach;

use super::number::Numbers;
use super::options::Options;
use crate::error::Error;
use crate::order::Order;
use crate::slice::staircase::AHEAD;

/// An item may follow an earlier one that lies within its `lead` and within every reach of one of
/// the `clauses`. No pair meets two clauses.
pub(super) struct Relation {
    pub(super) len: usize,
    /// A reach with no lower ends, in which no item reaches itself.
    pub(super) lead: Option<Reach>,
    pub(super) clauses: Vec<Vec<Reach>>,
}

impl Relation {
    pub(super) fn new(
        values: &Numbers,
        options: &Options,
        order: Order,
        items: &Candidates,
    ) -> Result<Self, Error> {
        let (mut lead, mut shared) = (None, None);
        if let Some(keys) = &options.sort_keys {
            let ends = options.sort_ends.as_ref().map(|ends| items.select(ends));
            (lead, shared) =
                intervals::of_sort_keys(&items.select(keys), ends.as_ref(), order, options.overlap);
        }
        let values = items.select(values);
        let mut clauses = match &options.ends {
            Some(ends) => {
                vec![intervals::of_values(values, items.select(ends), order, options.overlap)]
            }
            None => steps::clauses(&values, options, order, items, &mut lead, shared.is_none())?,
        };
        clauses.iter_mut().for_each(|clause| clause.extend(shared.clone()));
        Ok(Self { len: items.len(), lead, clauses })
    }

    /// The only reach beside the lead, if one sweep can answer. The two then imply that the
    /// follower is the later item.
    pub(super) fn planar(&self) -> Option<&Reach> {
        match self.clauses.as_slice() {
            [clause] if clause.len() == 1 => Some(&clause[0]),
            _ => None,
        }
    }

    pub(super) fn allows(&self, earlier: usize, later: usize) -> bool {
        let holds = |reach: &Reach| reach.holds(earlier, later);
        earlier < later
            && self.lead.iter().all(holds)
            && self.clauses.iter().any(|clause| clause.iter().all(holds))
    }

    /// The relation of the same chains read backwards, with the items numbered from the last.
    pub(super) fn reversed(&self) -> Self {
        let reverse = |clause: &Vec<Reach>| clause.iter().map(Reach::reversed).collect();
        let clauses = self.clauses.iter().map(reverse).collect();
        Self { len: self.len, lead: self.lead.as_ref().map(Reach::reversed), clauses }
    }

    /// Lets each item arrive when exactly the items in its lead are open.
    #[inline]
    pub(super) fn walk(&self, mut visit: impl FnMut(Visit)) {
        let Some(lead) = &self.lead else {
            return (0..self.len).for_each(|item| {
                visit(Visit::Nears((item + AHEAD).min(self.len - 1)));
                visit(Visit::Arrives(item));
                visit(Visit::Opens(item));
            });
        };
        let (sources, mut opened) = (lead.items_by_slot(), 0);
        let arrivals = lead.items_by_high();
        for (at, &item) in arrivals.iter().enumerate() {
            visit(Visit::Nears(arrivals[(at + AHEAD).min(self.len - 1)] as usize));
            let high = lead.highs[item as usize] as usize;
            sources[opened..high].iter().for_each(|&source| visit(Visit::Opens(source as usize)));
            opened = high;
            visit(Visit::Arrives(item as usize));
        }
    }
}

/// An event of [`Relation::walk`]. An item arrives before it opens.
#[derive(Clone, Copy)]
pub(super) enum Visit {
    /// A hint that the item arrives soon.
    Nears(usize),
    /// The item looks for one to follow, among the open ones.
    Arrives(usize),
    /// The item may be followed from now on.
    Opens(usize),
}
