//! The options of [`Chains`](super::Chains), with the type of the values erased, and their checks.

use super::number::{Exact, Numbers};
use crate::error::Error;
use crate::order::Order;

/// Which of several equally good chains is the answer.
///
/// # Examples
///
/// ```
/// use dynlis::{Chains, Prefer};
///
/// assert_eq!(Chains::new(&[1, 3, 2]).prefer(Prefer::Earliest).solve()?.indices(), [0, 1]);
/// # Ok::<(), dynlis::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Prefer {
    /// The one whose last item is latest, then the item before that, and so on.
    #[default]
    Latest,
    /// The one whose first item is earliest, then the item after that, and so on.
    Earliest,
}

impl std::str::FromStr for Prefer {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "latest" => Ok(Self::Latest),
            "earliest" => Ok(Self::Earliest),
            _ => Err(Error::UnknownName { name: name.to_owned(), expected: "latest or earliest" }),
        }
    }
}

/// A step is at most `amount` for each `span` by which `times` rises.
#[derive(Clone, Debug)]
pub(super) struct Rate<'a> {
    pub(super) amount: Exact,
    pub(super) span: Exact,
    pub(super) times: Numbers<'a>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Options<'a> {
    pub(super) order: Order,
    pub(super) either_direction: bool,
    pub(super) prefer: Prefer,
    pub(super) pins: &'a [usize],
    pub(super) weights: Option<Numbers<'a>>,
    pub(super) min_step: Option<Exact>,
    pub(super) max_step: Option<Exact>,
    pub(super) tolerance: Option<Exact>,
    pub(super) wrap: Option<Exact>,
    pub(super) rate: Option<Rate<'a>>,
    pub(super) ends: Option<Numbers<'a>>,
    pub(super) sort_keys: Option<Numbers<'a>>,
    pub(super) sort_ends: Option<Numbers<'a>>,
    pub(super) overlap: Option<Exact>,
    /// The first setting that was refused.
    pub(super) fault: Option<Error>,
}

impl<'a> Options<'a> {
    /// The name of an option that bounds the steps, if one is set.
    pub(super) fn step_option(&self) -> Option<&'static str> {
        let options = [
            ("min_step", self.min_step.is_some()),
            ("max_step", self.max_step.is_some()),
            ("tolerance", self.tolerance.is_some()),
            ("wrap", self.wrap.is_some()),
            ("max_rate", self.rate.is_some()),
        ];
        options.into_iter().find_map(|(name, is_set)| is_set.then_some(name))
    }

    /// Whether only the order of the values matters.
    pub(super) fn is_plain(&self) -> bool {
        self.step_option().is_none() && self.columns().next().is_none() && self.pins.is_empty()
    }

    /// The order, and its mirror if that competes.
    pub(super) fn orders(&self) -> impl Iterator<Item = Order> + use<> {
        let mirror = crate::slice::membership::opposite(self.order);
        [self.order].into_iter().chain(self.either_direction.then_some(mirror))
    }

    /// The columns beside the values, with the options that gave them.
    pub(super) fn columns(&self) -> impl Iterator<Item = (&'static str, &Numbers<'a>)> {
        let sort = if self.sort_ends.is_some() { "sort_intervals" } else { "sort_by" };
        let columns = [
            ("weights", self.weights.as_ref()),
            ("max_rate", self.rate.as_ref().map(|rate| &rate.times)),
            ("ends", self.ends.as_ref()),
            (sort, self.sort_keys.as_ref()),
            (sort, self.sort_ends.as_ref()),
        ];
        columns.into_iter().filter_map(|(name, column)| Some((name, column?)))
    }

    /// Checks the options against each other, and against the number of values.
    pub(super) fn check(&self, len: usize) -> Result<(), Error> {
        self.fault.clone().map_or(Ok(()), Err)?;
        crate::error::check_len(len)?;
        if let Some((option, _)) = self.columns().find(|(_, column)| column.len() != len) {
            return Err(Error::Setting { option, expected: "given one item for each value" });
        }
        if let Some(&index) = self.pins.iter().find(|&&index| index >= len) {
            return Err(Error::Index { index, len });
        }
        if self.overlap.is_some() && self.ends.is_none() && self.sort_ends.is_none() {
            return Err(Error::Setting { option: "overlap", expected: "given with intervals" });
        }
        let compare = |a: Option<Exact>, b: Option<Exact>| Some(a?.compare(b?));
        let exceeds = |a, b| compare(a, b).is_some_and(|order| order.is_gt());
        let reaches = |a, b| compare(a, b).is_some_and(|order| order.is_ge());
        let step = self.step_option();
        let wrap_bound = self.max_step.map_or(self.wrap.and_then(half), |_| self.wrap);
        let conflicts = [
            ("min_step", "tolerance", self.min_step.is_some() && self.tolerance.is_some()),
            ("min_step", "max_step", exceeds(self.min_step, self.max_step)),
            ("min_step", "wrap", reaches(self.min_step, wrap_bound)),
            ("tolerance", "wrap", reaches(self.tolerance, self.wrap)),
            (step.unwrap_or_default(), "ends", step.is_some() && self.ends.is_some()),
        ];
        match conflicts.into_iter().find(|conflict| conflict.2) {
            Some((first, second, _)) => Err(Error::Incompatible { first, second }),
            None => Ok(()),
        }
    }
}

/// Half of `number`, if it has room.
pub(super) fn half(number: Exact) -> Option<Exact> {
    number.times(Exact { mantissa: 5, exponent: -1 })
}
