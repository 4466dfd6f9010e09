//! Subsequences that must keep certain items.

use std::convert::identity;
use std::ops::Add;

use super::heaviest::heaviest;
use super::membership::Membership;
use super::membership::membership;
use super::patience::{count, layers_of, witness};
use crate::error::Error;
use crate::error::check_len;
use crate::order::Order;
use crate::order::{MISSING, is_missing};

/// A slice with *pins*: positions that every subsequence must keep.
///
/// Each question is answered as by the function of the same name, among the subsequences that
/// hold every pin.
///
/// # Examples
///
/// ```
/// let values = [1, 8, 2, 3, 9];
/// assert_eq!(dynlis::lis_indices(&values), [0, 2, 3, 4]);
/// assert_eq!(dynlis::Pinned::new(&values, &[1])?.lis_indices(), [0, 1, 4]);
/// # Ok::<(), dynlis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pinned<'a, T> {
    values: &'a [T],
    order: Order,
    /// Rising and distinct.
    pins: Vec<usize>,
    /// The rising positions that are not pinned and fit between the pins on either side. Any
    /// subsequence of them stays one when the pins are added.
    free: Vec<usize>,
}

impl<'a, T: PartialOrd> Pinned<'a, T> {
    /// Pins positions, given in any order, for strictly increasing subsequences. It takes
    /// O(n + p log p) time for p pins.
    ///
    /// # Examples
    ///
    /// ```
    /// use dynlis::{Error, Pinned};
    ///
    /// let error = Pinned::new(&[5, 1, 3], &[0, 2]).unwrap_err();
    /// assert_eq!(error, Error::PinsConflict { earlier: 0, later: 2 });
    /// ```
    ///
    /// # Errors
    ///
    /// If a pin is out of range or on a missing value, if two pins are out of order, or if there
    /// are more than [`MAX_LEN`](crate::MAX_LEN) values.
    pub fn new(values: &'a [T], pins: &[usize]) -> Result<Self, Error> {
        Self::with_order(values, pins, Order::Increasing)
    }

    /// [`Pinned::new`] in the given order, with the same cost and errors.
    ///
    /// # Examples
    ///
    /// ```
    /// use dynlis::{Order, Pinned};
    ///
    /// assert!(Pinned::with_order(&[5, 1, 3], &[0, 2], Order::Decreasing).is_ok());
    /// ```
    pub fn with_order(values: &'a [T], pins: &[usize], order: Order) -> Result<Self, Error> {
        check_len(values.len())?;
        let mut pins = pins.to_vec();
        pins.sort_unstable();
        pins.dedup();
        for &index in &pins {
            if is_missing(values.get(index).ok_or(Error::Index { index, len: values.len() })?) {
                return Err(Error::PinMissing { index });
            }
        }
        let in_order =
            |earlier: usize, later: usize| order.allows(&values[earlier], &values[later]);
        if let Some(pair) = pins.windows(2).find(|pair| !in_order(pair[0], pair[1])) {
            return Err(Error::PinsConflict { earlier: pair[0], later: pair[1] });
        }

        let mut free = Vec::new();
        let mut before: Option<usize> = None;
        for after in pins.iter().copied().map(Some).chain([None]) {
            let between = before.map_or(0, |pin| pin + 1)..after.unwrap_or(values.len());
            free.extend(between.filter(|&at| {
                before.is_none_or(|pin| in_order(pin, at))
                    && after.is_none_or(|pin| in_order(at, pin))
            }));
            before = after;
        }
        Ok(Self { values, order, pins, free })
    }

    /// The length of the longest subsequence through the pins, in O(n log L) time.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Pinned::new(&[9, 1, 2], &[0]).unwrap().lis_len(), 1);
    /// ```
    pub fn lis_len(&self) -> usize {
        self.pins.len() + count::<T>(self.order, self.free_values())
    }

    /// The positions of the latest longest subsequence through the pins, in O(n log n) time.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Pinned::new(&[1, 3, 2], &[1]).unwrap().lis_indices(), [0, 1]);
    /// ```
    pub fn lis_indices(&self) -> Vec<usize> {
        let chosen = witness(&layers_of::<T>(self.order, self.free_values()), identity);
        self.with_pins(chosen.into_iter().map(|at| self.free[at]).collect())
    }

    /// Whether each value lies on all, some or none of the longest subsequences through the pins,
    /// in O(n log L) time.
    ///
    /// # Examples
    ///
    /// ```
    /// use dynlis::Membership::{All, None};
    ///
    /// let pinned = dynlis::Pinned::new(&[1, 3, 2], &[1]).unwrap();
    /// assert_eq!(pinned.lis_membership(), [All, All, None]);
    /// ```
    pub fn lis_membership(&self) -> Vec<Membership> {
        let mut members = vec![Membership::None; self.values.len()];
        for (&at, member) in self.free.iter().zip(membership(self.order, self.free_values())) {
            members[at] = member;
        }
        for &pin in &self.pins {
            members[pin] = Membership::All;
        }
        members
    }

    /// The positions of the heaviest subsequence through the pins, in O(n log n) time. A pin is
    /// kept whatever its weight.
    ///
    /// # Examples
    ///
    /// ```
    /// let pinned = dynlis::Pinned::new(&[1, 9, 2, 3], &[3]).unwrap();
    /// assert_eq!(pinned.heaviest_indices(&[1, 5, 1, -1]), [0, 2, 3]);
    /// ```
    ///
    /// # Panics
    ///
    /// If there is not one weight for each value.
    #[track_caller]
    pub fn heaviest_indices<W>(&self, weights: &[W]) -> Vec<usize>
    where
        W: Clone + Default + PartialOrd + Add<Output = W>,
    {
        let ranks = self.order.ranks(self.values);
        let mut free_ranks = vec![MISSING; ranks.len()];
        for &at in &self.free {
            free_ranks[at] = ranks[at];
        }
        self.with_pins(heaviest(&free_ranks, weights))
    }

    fn free_values(&self) -> impl DoubleEndedIterator<Item = &T> + Clone {
        self.free.iter().map(|&at| &self.values[at])
    }

    fn with_pins(&self, mut positions: Vec<usize>) -> Vec<usize> {
        positions.extend(&self.pins);
        // The stable sort finds the two runs and merges them.
        positions.sort();
        positions
    }
}
