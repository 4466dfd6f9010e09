//! The fewest chains that cover all items.

use super::matching::most_links;
use super::number::Numbers;
use super::options::Options;
use super::relation::{Candidates, Relation};
use crate::error::Error;
use crate::order::{MISSING, Order};
use crate::slice::patience::{depth, layers_of};
use crate::slice::staircase::NO_ITEM;

/// The fewest chains that hold each present item once, from
/// [`Chains::partition`](crate::Chains::partition). They are numbered from 0, as they first appear.
///
/// # Examples
///
/// ```
/// let streams = dynlis::Chains::new(&[10.0, 1.0, f64::NAN, 11.0]).partition()?;
/// assert_eq!([0, 1, 2, 3].map(|at| streams.chain_of(at)), [Some(0), Some(1), None, Some(0)]);
/// assert_eq!((streams.len(), streams.is_empty()), (2, false));
/// assert_eq!(streams.order(), dynlis::Order::Increasing);
/// # Ok::<(), dynlis::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partition {
    order: Order,
    len: usize,
    /// The chain of each position, or [`MISSING`].
    chains: Vec<u32>,
}

impl Partition {
    /// The order of the chains, in O(1) time. [`Partition`] has an example.
    pub fn order(&self) -> Order {
        self.order
    }

    /// The number of chains, in O(1) time. [`Partition`] has an example.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no chain, in O(1) time. [`Partition`] has an example.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The chain of the item at `position`, unless it is missing or out of range, in O(1) time.
    /// [`Partition`] has an example.
    pub fn chain_of(&self, position: usize) -> Option<usize> {
        self.chains.get(position).filter(|&&chain| chain != MISSING).map(|&chain| chain as usize)
    }

    /// Each pile of a patience sort in the complementary order is a chain.
    pub(super) fn plain<T: PartialOrd>(values: &[T], options: &Options) -> Self {
        let deal = |order: Order| {
            let complement = match order {
                Order::Increasing => Order::NonIncreasing,
                Order::NonDecreasing => Order::Decreasing,
                Order::Decreasing => Order::NonDecreasing,
                Order::NonIncreasing => Order::Increasing,
            };
            let chains = layers_of::<T>(complement, values.iter());
            Self { order, len: depth(&chains), chains }
        };
        options.orders().skip(1).map(deal).fold(deal(options.order), Self::or_fewer)
    }

    pub(super) fn matched(values: &Numbers, options: &Options) -> Result<Self, Error> {
        let senseless =
            [("weights", options.weights.is_some()), ("pins", !options.pins.is_empty())];
        if let Some((second, _)) = senseless.into_iter().find(|option| option.1) {
            return Err(Error::Incompatible { first: "partition", second });
        }
        let cover = |order: Order| {
            let items = Candidates::new(values, options, order)?;
            let links = most_links(&Relation::new(values, options, order, &items)?)?;
            Ok(Self::linked(order, &items, links))
        };
        let mut mirror = options.orders().skip(1);
        mirror.try_fold(cover(options.order)?, |own, order| Ok(own.or_fewer(cover(order)?)))
    }

    fn or_fewer(self, other: Self) -> Self {
        if other.len < self.len { other } else { self }
    }

    /// Numbers the chains, given the item before each.
    fn linked(order: Order, items: &Candidates, mut links: Vec<u32>) -> Self {
        let mut chains = vec![MISSING; items.span];
        for item in 0..links.len() {
            // The links before this one have become the first items of their chains.
            links[item] =
                if links[item] == NO_ITEM { item as u32 } else { links[links[item] as usize] };
            chains[items.position(item)] = links[item];
        }
        let (mut numbers, mut len) = (vec![MISSING; links.len()], 0);
        for chain in chains.iter_mut().filter(|first| **first != MISSING) {
            let number = &mut numbers[*chain as usize];
            if *number == MISSING {
                *number = len as u32;
                len += 1;
            }
            *chain = *number;
        }
        Self { order, len, chains }
    }
}
