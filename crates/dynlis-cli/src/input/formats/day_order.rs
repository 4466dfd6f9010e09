//! Reads a log's dates like 17/06/09 in the order under which it moves least from day to day.

use crate::value::{DateOrder, Stamp, Time};

/// Among equals, the first is taken.
const ORDERS: [DateOrder; 3] = [DateOrder::Ymd, DateOrder::Mdy, DateOrder::Dmy];

#[derive(Clone, Default)]
pub struct DayOrder {
    pub stated: Option<DateOrder>,
    /// The latest date, and its day in each order that has read every date.
    latest: Option<([i32; 3], [Option<i32>; 3])>,
    /// The days that the log has moved in each order.
    travel: [u64; 3],
    /// Whether two orders ever disagreed on the direction of a step, in a bit for each.
    disagrees: [u8; 3],
    chosen: usize,
    /// Whether the choice rests on more than one date.
    is_firm: bool,
    /// The days that keep the first date where it was, if the order changed at the second.
    shift: i32,
}

impl DayOrder {
    /// Learns from a date, and says whether any order still reads them all.
    pub fn see(&mut self, stamp: &Stamp, date: [i32; 3]) -> bool {
        if self.latest.is_some_and(|latest| latest.0 == date) {
            return true;
        }
        let mut days = ORDERS.map(|order| {
            // A year of four digits comes last here.
            stamp.time(order).filter(|_| order != DateOrder::Ymd || date[2] < 100)?.days
        });
        let before = self.latest.map_or(days, |latest| latest.1);
        let steps: [_; 3] = std::array::from_fn(|at| Some(days[at]? - before[at]?));
        if steps.iter().all(Option::is_none) {
            return false;
        }
        for (at, step) in steps.into_iter().enumerate() {
            days[at] = step.and(days[at]);
            self.travel[at] += step.map_or(0, |step| step.unsigned_abs().into());
            for (other, other_step) in steps.into_iter().enumerate() {
                self.disagrees[at] |=
                    u8::from(step.map(i32::signum) != other_step.map(i32::signum)) << other;
            }
        }
        let is_second = self.latest.replace((date, days)).is_some();
        if !self.is_firm {
            let earlier = self.chosen;
            self.chosen = self.best();
            self.shift = before[earlier]
                .zip(before[self.chosen])
                .filter(|_| is_second)
                .map_or(0, |(old, new)| old - new);
            self.is_firm = is_second;
        }
        true
    }

    fn best(&self) -> usize {
        let is_valid = |&at: &usize| self.latest.is_none_or(|latest| latest.1[at].is_some());
        (0..3).filter(is_valid).min_by_key(|&at| self.travel[at]).unwrap_or(0)
    }

    /// Starts on the file, after the dates of its sample.
    pub fn after_sample(self) -> Self {
        Self { stated: self.stated, chosen: self.best(), is_firm: self.is_firm, ..Self::default() }
    }

    #[inline]
    pub fn time(&mut self, stamp: &Stamp, date: [i32; 3]) -> Option<Time> {
        if let Some(order) = self.stated {
            return stamp.time(order);
        }
        let mut time = self.see(stamp, date).then(|| stamp.time(ORDERS[self.chosen]))??;
        time.days = time.days.map(|days| days + self.shift);
        Some(time)
    }

    /// What the whole log shows about the choice: a warning, or an error if it changed the order of
    /// the stamps.
    pub fn verdict(&self) -> Result<Option<String>, String> {
        let (best, name) = (self.best(), |at: usize| ["ymd", "mdy", "dmy"][at]);
        let (first, later) = (name(self.chosen), name(best));
        let is_valid = |at: usize| self.latest.is_some_and(|latest| latest.1[at].is_some());
        let is_rival = |&at: &usize| {
            is_valid(at)
                && self.disagrees[self.chosen] >> at & 1 == 1
                && self.travel[at] <= 2 * self.travel[self.chosen]
        };
        match (0..3).find(is_rival) {
            Some(rival) => Err(format!(
                "the dates are ambiguous: they read as {first} and as {}; pass --date-order",
                name(rival)
            )),
            None if self.shift != 0 || self.travel[best] < self.travel[self.chosen] => {
                Ok(Some(format!(
                    "the dates turned out to be {later}; their order is right, but for their values pass --date-order {later}"
                )))
            }
            None => Ok(None),
        }
    }
}
