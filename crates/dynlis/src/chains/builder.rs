//! The builder of one-off questions.

use super::number::{Exact, Numbers, Quantity};
use super::options::{Options, Prefer, Rate};
use super::partition::Partition;
use super::solution::Solution;
use crate::error::Error;
use crate::order::Order;

/// The *chains* of a slice: its subsequences in an order, under any further conditions.
///
/// With no option, the best chain is that of [`lis_indices`](crate::lis_indices); with weights or
/// pins alone, that of [`heaviest_indices`](crate::heaviest_indices) or [`Pinned`](crate::Pinned).
///
/// A *step* is the difference between two neighbours of a chain, in the direction of the order.
/// All arithmetic is exact: see [`Quantity`]. An item that is missing in any column joins no chain.
/// Options that take a column cost up to a sort of it, and the others nothing. A bad setting is
/// reported by [`solve`](Self::solve).
///
/// # Examples
///
/// ```
/// use dynlis::{Chains, Order};
///
/// let meter = [510.2, 510.9, 5114.0, 5118.0, 512.3];
/// let best = Chains::new(&meter).order(Order::NonDecreasing).max_step(100).solve()?;
/// assert_eq!(best.indices(), [0, 1, 4]);
/// # Ok::<(), dynlis::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Chains<'a, T> {
    values: &'a [T],
    /// Gives the values as numbers: their own if a condition needs them, or else their ranks.
    numbers: fn(&'a [T]) -> Numbers<'a>,
    options: Options<'a>,
}

impl<'a, T: PartialOrd> Chains<'a, T> {
    /// The strictly increasing chains of `values`.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Chains::new(&["b", "a", "c"]).solve().unwrap().len(), 2);
    /// ```
    pub fn new(values: &'a [T]) -> Self {
        Self { values, numbers: Numbers::ranking, options: Options::default() }
    }

    /// How each value relates to the one before.
    ///
    /// # Examples
    ///
    /// ```
    /// let chains = dynlis::Chains::new(&[2, 2, 1]).order(dynlis::Order::NonIncreasing);
    /// assert_eq!(chains.solve().unwrap().len(), 3);
    /// ```
    pub fn order(mut self, order: Order) -> Self {
        self.options.order = order;
        self
    }

    /// Takes the better of the order and its mirror, at twice the cost. A tie in length, or in
    /// weight if there are weights, goes to the order.
    ///
    /// # Examples
    ///
    /// ```
    /// let best = dynlis::Chains::new(&[9, 7, 8, 4]).either_direction(true).solve().unwrap();
    /// assert_eq!(best.order(), dynlis::Order::Decreasing);
    /// ```
    pub fn either_direction(mut self, either: bool) -> Self {
        self.options.either_direction = either;
        self
    }

    /// Which of the best chains is the answer. [`Prefer`] has an example.
    pub fn prefer(mut self, prefer: Prefer) -> Self {
        self.options.prefer = prefer;
        self
    }

    /// Positions, in any order, that every chain must hold, whatever their weights.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Chains::new(&[1, 9, 2, 3]).pins(&[1]).solve().unwrap().indices(), [0, 1]);
    /// ```
    pub fn pins(mut self, positions: &'a [usize]) -> Self {
        self.options.pins = positions;
        self
    }

    /// Makes the best chains those with the greatest sum of `weights` and, among them, the longest.
    ///
    /// An item of negative weight is kept only where it joins more than it costs. Digits more than
    /// about 36 places below the first digit of the total are dropped.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Chains::new(&[9, 2, 3]).weights(&[5, 1, 1]).solve().unwrap().indices(), [0]);
    /// ```
    pub fn weights(mut self, weights: &'a [impl Quantity]) -> Self {
        self.options.weights = Some(Numbers::new(weights));
        self
    }

    /// Takes the items by rising key, not by position. Under a strict order, items with equal keys
    /// do not chain; under the others, they are taken in the order of their values.
    ///
    /// # Examples
    ///
    /// ```
    /// let (widths, heights) = ([8, 3, 6, 9], [5, 2, 5, 7]);
    /// assert_eq!(dynlis::Chains::new(&widths).sort_by(&heights).solve().unwrap().len(), 3);
    /// ```
    pub fn sort_by(mut self, keys: &'a [impl PartialOrd]) -> Self {
        let keys = Numbers::ranking(&keys[..keys.len().min(crate::error::MAX_LEN + 1)]);
        (self.options.sort_keys, self.options.sort_ends) = (Some(keys), None);
        self
    }

    /// As [`sort_by`](Self::sort_by) with `starts` for keys, but each item is an interval there,
    /// and starts at or after the end of the one before.
    ///
    /// # Examples
    ///
    /// ```
    /// let chains = dynlis::Chains::new(&[1, 2, 3]).sort_intervals(&[0, 5, 10], &[10, 12, 20]);
    /// assert_eq!(chains.solve().unwrap().indices(), [0, 2]);
    /// ```
    pub fn sort_intervals<Q: Quantity>(mut self, starts: &'a [Q], ends: &'a [Q]) -> Self {
        self.options.sort_keys = Some(Numbers::new(starts));
        self.options.sort_ends = Some(Numbers::new(ends));
        self
    }

    /// Lets an interval start up to `overlap` before the end of the one before, if it both starts
    /// and ends later than that one. It holds for [`ends`](Self::ends) and for
    /// [`sort_intervals`](Self::sort_intervals).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Chains::new(&[0, 8]).ends(&[10, 20]).overlap(2).solve().unwrap().len(), 2);
    /// ```
    pub fn overlap(mut self, overlap: impl Quantity) -> Self {
        self.options.overlap = Some(self.setting("overlap", &overlap, 0));
        self
    }

    /// Finds the best chains, in O(n log n) time and O(n) space.
    ///
    /// Two kinds of question take more comparisons than one sweep can make, and cost up to three
    /// more factors of log n: a rate beside a tolerance, a modulus or ties among the sort keys, and
    /// an overlap that some interval fits inside.
    ///
    /// # Examples
    ///
    /// ```
    /// let error = dynlis::Chains::new(&[1, 2]).min_step(5).max_step(3).solve().unwrap_err();
    /// assert_eq!(error, dynlis::Error::Incompatible { first: "min_step", second: "max_step" });
    /// ```
    ///
    /// # Errors
    ///
    /// If a setting is negative or not finite, a column has another length than the values, options
    /// contradict each other, an item does not suit them, or no chain holds all the pins.
    pub fn solve(&self) -> Result<Solution<'a, T>, Error> {
        self.options.check(self.values.len())?;
        match self.options.is_plain() {
            true => Ok(Solution::plain(self.values, &self.options)),
            false => Solution::swept(self.values, &(self.numbers)(self.values), &self.options),
        }
    }

    /// Splits the items into the fewest chains. Of either direction, it takes the one with fewer.
    ///
    /// It costs O(n log n), unless a greatest step or a modulus is set or [`solve`](Self::solve)
    /// would cost more. It then needs a bipartite matching, whose work is limited.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Chains::new(&[10, 1, 11, 2, 12]).partition().unwrap().len(), 2);
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve); if there are weights or pins; or if the matching passes its
    /// limit of 2^28 steps and 256 for each item.
    pub fn partition(&self) -> Result<Partition, Error> {
        self.options.check(self.values.len())?;
        match self.options.is_plain() {
            true => Ok(Partition::plain(self.values, &self.options)),
            false => Partition::matched(&(self.numbers)(self.values), &self.options),
        }
    }

    /// A finite number whose sign is at least `least_sign`. Any other is noted as the fault.
    fn setting(&mut self, option: &'static str, number: &impl Quantity, least_sign: i128) -> Exact {
        let is_valid = |n: &Exact| n.exponent != i32::MAX && n.mantissa.signum() >= least_sign;
        Exact::of(number).filter(is_valid).unwrap_or_else(|| {
            let expected = ["finite and not negative", "finite and above 0"][least_sign as usize];
            self.options.fault.get_or_insert(Error::Setting { option, expected });
            Exact::ONE
        })
    }
}

impl<'a, T: PartialOrd + Quantity> Chains<'a, T> {
    /// Every step is at least `step`. It does not go with a [`tolerance`](Self::tolerance).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Chains::new(&[1, 2, 3, 4, 5]).min_step(2).solve().unwrap().len(), 3);
    /// ```
    pub fn min_step(mut self, step: impl Quantity) -> Self {
        self.options.min_step = Some(self.setting("min_step", &step, 0));
        self.measured()
    }

    /// Every step is at most `step`. [`Chains`] has an example.
    pub fn max_step(mut self, step: impl Quantity) -> Self {
        self.options.max_step = Some(self.setting("max_step", &step, 0));
        self.measured()
    }

    /// A step may be 0, or go back by up to `tolerance`, under any order.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Chains::new(&[80.25, 80.24]).tolerance(0.01).solve().unwrap().len(), 2);
    /// ```
    pub fn tolerance(mut self, tolerance: impl Quantity) -> Self {
        self.options.tolerance = Some(self.setting("tolerance", &tolerance, 0));
        self.measured()
    }

    /// Steps count modulo `modulus`, and stay below half of it unless
    /// [`max_step`](Self::max_step) is set. Every value must be at least 0 and below `modulus`.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Chains::new(&[254u8, 255, 0, 1]).wrap(256).solve().unwrap().len(), 4);
    /// ```
    pub fn wrap(mut self, modulus: impl Quantity) -> Self {
        self.options.wrap = Some(self.setting("wrap", &modulus, 1));
        self.measured()
    }

    /// A step is at most `amount` for each `span` by which `times` rises. The times must not fall.
    ///
    /// # Examples
    ///
    /// ```
    /// let (kwh, seconds) = ([10, 12, 90, 100], [0, 3600, 7200, 180_000]);
    /// let five_an_hour = dynlis::Chains::new(&kwh).max_rate(5, 3600, &seconds);
    /// assert_eq!(five_an_hour.solve().unwrap().indices(), [0, 1, 3]);
    /// ```
    pub fn max_rate(
        mut self,
        amount: impl Quantity,
        span: impl Quantity,
        times: &'a [impl Quantity],
    ) -> Self {
        let amount = self.setting("max_rate", &amount, 0);
        let span = self.setting("max_rate", &span, 1);
        self.options.rate = Some(Rate { amount, span, times: Numbers::new(times) });
        self.measured()
    }

    /// Each item is the interval from its value to its end, and starts at or after the end of the
    /// one before; under a falling order, it ends at or before the start of that one. Intervals
    /// have no steps, so this does not go with the conditions on steps.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Chains::new(&[1, 2, 5]).ends(&[5, 6, 9]).solve().unwrap().indices(), [0, 2]);
    /// ```
    pub fn ends(mut self, ends: &'a [T]) -> Self {
        self.options.ends = Some(Numbers::new(ends));
        self.measured()
    }

    fn measured(self) -> Self {
        Self { numbers: Numbers::new, ..self }
    }
}
