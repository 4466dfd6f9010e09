//! The positions that can join a chain, in the order in which a chain takes them.

use crate::chains::number::{Exact, Numbers};
use crate::chains::options::Options;
use crate::error::Error;
use crate::order::Order;

pub(crate) struct Candidates {
    /// The position of each item, unless every position is the item of its own number.
    positions: Option<Vec<u32>>,
    /// The number of positions.
    pub(crate) span: usize,
}

impl Candidates {
    /// Leaves out what is missing, sorts the rest, and checks it against the options.
    pub(crate) fn new(values: &Numbers, options: &Options, order: Order) -> Result<Self, Error> {
        let mut items = Self { positions: present(values, options)?, span: values.len() };
        items.check(values, options)?;
        let times = options.rate.as_ref().map(|rate| &rate.times);
        if let Some(keys) = &options.sort_keys {
            let unsorted = items.positions.clone();
            items.sort_by(keys, Order::NonDecreasing);
            let ties_matter = !order.is_strict() || times.is_some();
            let key = |item: usize| keys.get(items.position(item));
            if ties_matter && (1..items.len()).any(|at| key(at - 1).compare(key(at)).is_eq()) {
                items.positions = unsorted;
                let along =
                    if order.is_rising() { Order::NonDecreasing } else { Order::NonIncreasing };
                let by_value = options.ends.iter().chain([values]).map(|column| (column, along));
                let by_key = times.into_iter().chain(&options.sort_ends).chain([keys]);
                for (column, order) in by_value.chain(by_key.map(|key| (key, Order::NonDecreasing)))
                {
                    items.sort_by(column, order);
                }
            }
        }
        if let Some(times) = times {
            let time = |item: usize| times.get(items.position(item));
            let falls = |item: usize| item > 0 && time(item - 1).compare(time(item)).is_gt();
            items.refuse("max_rate", "the time falls", falls)?;
        }
        Ok(items)
    }

    pub(crate) fn len(&self) -> usize {
        self.positions.as_ref().map_or(self.span, Vec::len)
    }

    #[inline]
    pub(crate) fn position(&self, item: usize) -> usize {
        self.positions.as_ref().map_or(item, |positions| positions[item] as usize)
    }

    /// The number of each item in `column`.
    pub(crate) fn select<'a>(&self, column: &'a Numbers) -> Numbers<'a> {
        column.select(self.positions.as_deref())
    }

    /// A stable sort.
    fn sort_by(&mut self, column: &Numbers, order: Order) {
        let mut sorted = self.select(column).positions_by_rank(order);
        sorted.iter_mut().for_each(|item| *item = self.position(*item as usize) as u32);
        self.positions = Some(sorted);
    }

    fn check(&self, values: &Numbers, options: &Options) -> Result<(), Error> {
        let get = |column: &Numbers, item: usize| column.get(self.position(item));
        let intervals = [
            ("ends", Some(values), &options.ends),
            ("sort_intervals", options.sort_keys.as_ref(), &options.sort_ends),
        ];
        for (option, starts, ends) in intervals {
            if let (Some(starts), Some(ends)) = (starts, ends) {
                let is_reversed = |item| get(starts, item).compare(get(ends, item)).is_gt();
                self.refuse(option, "the interval ends before it starts", is_reversed)?;
            }
        }
        if let Some(modulus) = options.wrap {
            let is_outside = |value: Exact| value.mantissa < 0 || value.compare(modulus).is_ge();
            let cause = "the value is not from 0 to below the modulus";
            self.refuse("wrap", cause, |item| is_outside(get(values, item)))?;
        }
        let finite = [
            ("weights", "a weight must be finite", options.weights.as_ref()),
            ("max_rate", "a time must be finite", options.rate.as_ref().map(|rate| &rate.times)),
        ];
        for (option, cause, column) in finite {
            if let Some(column) = column.filter(|column| !column.has_common_unit()) {
                self.refuse(option, cause, |item| get(column, item).infinity() != 0)?;
            }
        }
        Ok(())
    }

    fn refuse(
        &self,
        option: &'static str,
        cause: &'static str,
        is_bad: impl Fn(usize) -> bool,
    ) -> Result<(), Error> {
        match (0..self.len()).find(|&item| is_bad(item)) {
            Some(item) => Err(Error::Unsuitable { option, index: self.position(item), cause }),
            None => Ok(()),
        }
    }
}

/// The positions that are missing in no column, unless that is all of them. A pin needs no weight.
fn present(values: &Numbers, options: &Options) -> Result<Option<Vec<u32>>, Error> {
    let columns = || options.columns().chain([("values", values)]);
    if columns().all(|(_, column)| column.missing.is_empty()) {
        return Ok(None);
    }
    let mut is_present = vec![true; values.len()];
    for (name, column) in columns() {
        column.missing.iter().for_each(|&at| is_present[at] = false);
        // The weights are the first column, so this restores nothing that another one lacks.
        if name == "weights" {
            options.pins.iter().for_each(|&at| is_present[at] = true);
        }
    }
    if let Some(&index) = options.pins.iter().filter(|&&at| !is_present[at]).min() {
        return Err(Error::PinMissing { index });
    }
    Ok(Some((0..values.len() as u32).filter(|&at| is_present[at as usize]).collect()))
}
