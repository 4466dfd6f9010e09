//! The four orders, and how values with ties become distinct ranks.

mod bounds;
pub(crate) mod key;
mod radix;
pub(crate) mod ranking;

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::error::Error;

/// The rank of a missing value.
pub(crate) const MISSING: u32 = u32::MAX;

/// How each item of a subsequence relates to the one before it.
///
/// # Examples
///
/// ```
/// use dynlis::Order;
///
/// assert_eq!("non-decreasing".parse(), Ok(Order::NonDecreasing));
/// assert_eq!(Order::default().to_string(), "increasing");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// Each item is greater than the one before.
    #[default]
    Increasing,
    /// Each item is greater than the one before, or equal to it.
    NonDecreasing,
    /// Each item is less than the one before.
    Decreasing,
    /// Each item is less than the one before, or equal to it.
    NonIncreasing,
}

/// A value that does not compare with itself, such as NaN, is missing: it keeps its position and
/// joins no subsequence.
#[inline]
pub(crate) fn is_missing<T: PartialOrd + ?Sized>(value: &T) -> bool {
    value.partial_cmp(value).is_none()
}

/// An integer that orders as the present `number` does.
#[inline(always)]
pub(crate) fn float_key(number: f64) -> i64 {
    // Sign and magnitude to two's complement, which also makes -0 equal to 0.
    let magnitude = number.abs().to_bits() as i64;
    let sign = number.to_bits() as i64 >> 63;
    (magnitude ^ sign) - sign
}

/// The rank of each of `len` positions, or [`MISSING`], given the positions by rank.
pub(crate) fn ranks_from_positions(positions: &[u32], len: usize) -> Vec<u32> {
    let mut ranks = vec![MISSING; len];
    for (rank, &position) in positions.iter().enumerate() {
        ranks[position as usize] = rank as u32;
    }
    ranks
}

impl Order {
    pub(crate) const ALL: [Self; 4] =
        [Self::Increasing, Self::NonDecreasing, Self::Decreasing, Self::NonIncreasing];

    #[inline]
    pub(crate) fn is_strict(self) -> bool {
        matches!(self, Self::Increasing | Self::Decreasing)
    }

    #[inline]
    pub(crate) fn is_rising(self) -> bool {
        matches!(self, Self::Increasing | Self::NonDecreasing)
    }

    /// The order of the same subsequences when they are read from right to left.
    #[inline]
    pub(crate) fn backwards(self) -> Self {
        match self {
            Self::Increasing => Self::Decreasing,
            Self::NonDecreasing => Self::NonIncreasing,
            Self::Decreasing => Self::Increasing,
            Self::NonIncreasing => Self::NonDecreasing,
        }
    }

    /// Whether `later` may follow `earlier` in a subsequence.
    #[inline]
    pub(crate) fn allows<T: PartialOrd + ?Sized>(self, earlier: &T, later: &T) -> bool {
        match self {
            Self::Increasing => earlier < later,
            Self::NonDecreasing => earlier <= later,
            Self::Decreasing => earlier > later,
            Self::NonIncreasing => earlier >= later,
        }
    }

    /// Compares two present values in this order's direction.
    #[inline]
    pub(crate) fn compare<T: PartialOrd + ?Sized>(self, a: &T, b: &T) -> Ordering {
        let natural = a.partial_cmp(b).unwrap_or(Ordering::Equal);
        if self.is_rising() { natural } else { natural.reverse() }
    }

    /// The positions of the present values, from the lowest rank to the highest.
    ///
    /// Equal values rank by falling position under a strict order and by rising position
    /// otherwise, so a subsequence is in this order exactly when its ranks increase.
    pub(crate) fn positions_by_rank<T: PartialOrd>(self, values: &[T]) -> Vec<u32> {
        radix::positions_by_rank(self, values).unwrap_or_else(|| self.compare_positions(values))
    }

    /// [`Self::positions_by_rank`] for any type.
    fn compare_positions<T: PartialOrd>(self, values: &[T]) -> Vec<u32> {
        let mut positions: Vec<u32> =
            (0..values.len() as u32).filter(|&at| !is_missing(&values[at as usize])).collect();
        if self.is_strict() {
            positions.reverse();
        }
        positions.sort_by(|&a, &b| self.compare(&values[a as usize], &values[b as usize]));
        positions
    }

    /// The distinct rank of each value, from 0, or [`MISSING`].
    pub(crate) fn ranks<T: PartialOrd>(self, values: &[T]) -> Vec<u32> {
        ranks_from_positions(&self.positions_by_rank(values), values.len())
    }

    fn name(self) -> &'static str {
        match self {
            Self::Increasing => "increasing",
            Self::NonDecreasing => "non-decreasing",
            Self::Decreasing => "decreasing",
            Self::NonIncreasing => "non-increasing",
        }
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Order {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|order| order.name() == name).ok_or_else(|| Error::UnknownName {
            name: name.to_owned(),
            expected: "increasing, non-decreasing, decreasing or non-increasing",
        })
    }
}
