//! The answers about the best chains.

use std::fmt;

use super::count::Count;
use super::number::Numbers;
use super::options::{Options, Prefer};
use super::swept::Swept;
use super::tiers::Tiers;
use crate::error::Error;
use crate::order::Order;
use crate::slice::membership::{Membership, classify, member_layers, opposite};
use crate::slice::patience::{depth, layers_of, witness};

/// The best chains of a slice, from [`Chains::solve`](crate::Chains::solve): the longest or, with
/// weights, the longest of the heaviest. Positions rise in every answer, even under a sort key.
///
/// # Examples
///
/// ```
/// let best = dynlis::Chains::new(&[20, 10, 40, 30]).solve()?;
/// assert_eq!((best.len(), best.is_empty()), (2, false));
/// assert_eq!((best.indices(), best.mask()), (vec![1, 3], vec![false, true, false, true]));
/// assert_eq!(best.membership(), [dynlis::Membership::Some; 4]);
/// assert_eq!(best.all().collect::<Vec<_>>(), [[1, 3], [0, 3], [1, 2], [0, 2]]);
/// # Ok::<(), dynlis::Error>(())
/// ```
pub struct Solution<'a, T> {
    values: &'a [T],
    order: Order,
    len: usize,
    method: Method,
}

enum Method {
    /// The pile of each value, dealt from the last value if the earliest chain is preferred.
    Piles(Vec<u32>, Prefer),
    Swept(Box<Swept>),
}

impl<'a, T: PartialOrd> Solution<'a, T> {
    pub(super) fn plain(values: &'a [T], options: &Options) -> Self {
        let deal = |order: Order| {
            let piles = match options.prefer {
                Prefer::Latest => layers_of::<T>(order, values.iter()),
                Prefer::Earliest => layers_of::<T>(opposite(order), values.iter().rev()),
            };
            Self { values, order, len: depth(&piles), method: Method::Piles(piles, options.prefer) }
        };
        let mirror = options.orders().skip(1).map(deal);
        mirror.fold(
            deal(options.order),
            |own, mirror| if mirror.len > own.len { mirror } else { own },
        )
    }

    pub(super) fn swept(
        values: &'a [T],
        numbers: &Numbers,
        options: &Options,
    ) -> Result<Self, Error> {
        let swept = Box::new(Swept::best(numbers, options)?);
        let (order, len) = (swept.order, swept.chain().count());
        Ok(Self { values, order, len, method: Method::Swept(swept) })
    }

    /// The order of the chains, which says which direction won, in O(1) time.
    /// [`Chains::either_direction`](crate::Chains::either_direction) has an example.
    pub fn order(&self) -> Order {
        self.order
    }

    /// The number of items of a best chain, in O(1) time. [`Solution`] has an example.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether the best chain has no item, in O(1) time. [`Solution`] has an example.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The positions of the preferred chain, in O(n) time, and a sort of them under a sort key.
    /// [`Solution`] has an example.
    pub fn indices(&self) -> Vec<usize> {
        match &self.method {
            Method::Piles(piles, Prefer::Latest) => witness(piles, |at| at),
            Method::Piles(piles, Prefer::Earliest) => {
                witness(piles, |at| at).into_iter().rev().map(|at| piles.len() - 1 - at).collect()
            }
            Method::Swept(swept) => swept.positions(swept.chain()),
        }
    }

    /// Whether each value is on the preferred chain, at the cost of [`indices`](Self::indices).
    /// [`Solution`] has an example.
    pub fn mask(&self) -> Vec<bool> {
        let mut mask = vec![false; self.values.len()];
        self.indices().into_iter().for_each(|position| mask[position] = true);
        mask
    }

    /// Whether each value lies on all, some or none of the best chains, at about twice the cost of
    /// solving. [`Solution`] has an example.
    pub fn membership(&self) -> Vec<Membership> {
        classify(&match &self.method {
            Method::Piles(..) => member_layers(self.order, self.values.iter()),
            Method::Swept(swept) => swept.layers_by_position(),
        })
    }

    /// The number of best chains, told apart by position. The empty chain counts if it is the best.
    ///
    /// Beyond [`membership`](Self::membership) it takes O(n) additions, and under conditions a
    /// factor of up to log n more for each comparison that they make. [`Count`] has an example.
    ///
    /// # Errors
    ///
    /// If the count has over a million digits, or as soon as the digits of a running count, times
    /// the items of best chains that remain, pass 2 × 10^10.
    pub fn count(&self) -> Result<Count, Error> {
        if let Method::Swept(swept) = &self.method {
            return swept.members().count();
        }
        // The values of a tier run against the order, so each item follows a window of the tier
        // before, and that window only moves forward.
        let tiers = Tiers::new(&member_layers(self.order, self.values.iter()));
        tiers.count(|earlier, from, later, to| {
            let (mut start, mut end, mut sum) = (0, 0, Count::ZERO);
            for (&item, ways) in later.iter().zip(to) {
                while end < earlier.len() && earlier[end] < item {
                    sum.add(&from[end]);
                    end += 1;
                }
                while start < end && !self.in_order(earlier[start] as usize, item as usize) {
                    sum.subtract(&from[start]);
                    start += 1;
                }
                ways.clone_from(&sum);
            }
        })
    }

    /// The positions of every best chain, from the most preferred to the least. After the cost of
    /// [`membership`](Self::membership), each costs as much as [`indices`](Self::indices).
    /// [`Solution`] has an example.
    pub fn all(&self) -> impl Iterator<Item = Vec<usize>> {
        let chains: Box<dyn Iterator<Item = Vec<usize>>> = match &self.method {
            Method::Piles(_, prefer) => {
                let mut tiers = Tiers::new(&member_layers(self.order, self.values.iter()));
                if *prefer == Prefer::Latest {
                    Box::new(tiers.chains(|earlier, later| self.in_order(earlier, later)))
                } else {
                    tiers.reverse();
                    let chains = tiers.chains(|later, earlier| self.in_order(earlier, later));
                    Box::new(chains.map(|chain| chain.into_iter().rev().collect()))
                }
            }
            Method::Swept(swept) => {
                let members = swept.members();
                let tiers = Tiers::new(&members.layers);
                let chains = tiers.chains(move |earlier, later| members.follows(earlier, later));
                Box::new(chains.map(|items| swept.positions(items.into_iter())))
            }
        };
        chains
    }

    fn in_order(&self, earlier: usize, later: usize) -> bool {
        earlier < later && self.order.allows(&self.values[earlier], &self.values[later])
    }
}

impl<T> fmt::Debug for Solution<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Solution");
        fields.field("order", &self.order).field("len", &self.len).finish_non_exhaustive()
    }
}
