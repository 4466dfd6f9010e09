//! Which items lie on the longest subsequences.

use std::fmt;

use super::patience::{depth, layers_of};
use crate::order::MISSING;
use crate::order::Order;

/// On how many of the longest subsequences an item lies.
///
/// # Examples
///
/// ```
/// assert_eq!(dynlis::Membership::Some.to_string(), "some");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Membership {
    /// On every one.
    All,
    /// On at least one, but not on every one.
    Some,
    /// On none. So it is with every missing value.
    None,
}

impl fmt::Display for Membership {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::All => "all",
            Self::Some => "some",
            Self::None => "none",
        })
    }
}

/// Whether each value lies on all, some or none of the longest strictly increasing subsequences,
/// in O(n log L) time and O(n) space.
///
/// # Examples
///
/// ```
/// use dynlis::Membership::{All, None, Some};
///
/// assert_eq!(dynlis::lis_membership(&[1, 3, 2, 4, 0]), [All, Some, Some, All, None]);
/// ```
///
/// # Panics
///
/// If there are more than [`MAX_LEN`](crate::MAX_LEN) values.
#[track_caller]
pub fn lis_membership<T: PartialOrd>(values: &[T]) -> Vec<Membership> {
    Order::Increasing.lis_membership(values)
}

impl Order {
    /// [`lis_membership`] in this order, at the same cost.
    ///
    /// # Examples
    ///
    /// ```
    /// use dynlis::{Membership, Order};
    ///
    /// assert_eq!(Order::NonDecreasing.lis_membership(&[2, 2]), [Membership::All; 2]);
    /// ```
    #[track_caller]
    pub fn lis_membership<T: PartialOrd>(self, values: &[T]) -> Vec<Membership> {
        membership(self, values.iter())
    }
}

#[track_caller]
pub(super) fn membership<'a, T: PartialOrd + 'a>(
    order: Order,
    values: impl DoubleEndedIterator<Item = &'a T> + Clone,
) -> Vec<Membership> {
    classify(&member_layers(order, values))
}

/// The layer of each value that lies on a longest subsequence, and [`MISSING`] for the others.
#[track_caller]
pub(crate) fn member_layers<'a, T: PartialOrd + 'a>(
    order: Order,
    values: impl DoubleEndedIterator<Item = &'a T> + Clone,
) -> Vec<u32> {
    let mut layers = layers_of::<T>(order, values.clone());
    let layers_from_end = layers_of::<T>(opposite(order), values.rev());
    let longest = depth(&layers) as u64;
    for (layer, &after) in layers.iter_mut().zip(layers_from_end.iter().rev()) {
        if u64::from(*layer) + u64::from(after) + 1 != longest {
            *layer = MISSING;
        }
    }
    layers
}

/// Every best subsequence takes one item from each of the [`member_layers`], so an item is on all
/// of them exactly when it is alone in its layer.
pub(crate) fn classify(member_layers: &[u32]) -> Vec<Membership> {
    let mut rivals = vec![0u32; depth(member_layers)];
    for &layer in member_layers.iter().filter(|&&layer| layer != MISSING) {
        rivals[layer as usize] += 1;
    }
    let classify = |&layer: &u32| match rivals.get(layer as usize) {
        Some(1) => Membership::All,
        Some(_) => Membership::Some,
        None => Membership::None,
    };
    member_layers.iter().map(classify).collect()
}

/// The order of a subsequence read backwards.
pub(crate) fn opposite(order: Order) -> Order {
    match order {
        Order::Increasing => Order::Decreasing,
        Order::NonDecreasing => Order::NonIncreasing,
        Order::Decreasing => Order::Increasing,
        Order::NonIncreasing => Order::NonDecreasing,
    }
}
