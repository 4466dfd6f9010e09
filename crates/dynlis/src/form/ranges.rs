//! The length and a witness inside a range of positions and of values.
//!
//! A question scans, and pays rent. Between two edits, that buys the index of a fixed sequence. A
//! prefix or a suffix also draws the sequence to the plane, whose levels answer it across edits.

#[cfg(test)]
mod tests;

use std::ops::{Bound, Range};
use std::sync::Arc;

use super::aids::{Aids, RangeRoute};
use super::listed::Listed;
use super::policy::FormWork;
use super::ranked::Ranked;
use super::store::{Form, Ledger, Store};
use crate::order::ranks_from_positions;
use crate::range::RangeLis;
use crate::rectangle::Points;
use crate::sequence::Rectangle;
use crate::slice::patience::{count, layers_of, witness};
use crate::work::search_work;

/// A range of this many items is scanned faster than its rent is booked.
const SHORT_RANGE: usize = if cfg!(test) { 2 } else { 64 };
/// Building a [`RangeLis`] from ranks, in ticks for each item.
const RANGE_INDEX_BUILD: u64 = 300;
/// A scan of the plane takes this many times as long as one of a list.
const PLANE_SCAN: u64 = 2;
/// A list of long runs is scanned this many times faster than random values. Just there levels are
/// slow, so they must beat that speed to be worth a plane.
const RUNS_SPEED_UP: u64 = 4;
/// Items that are tested against bounds in the time that one is dealt.
const TESTS_PER_DEAL: u64 = 4;

type ValueBounds<'a, T> = (Bound<&'a T>, Bound<&'a T>);

fn is_open<T>(bounds: ValueBounds<'_, T>) -> bool {
    matches!(bounds, (Bound::Unbounded, Bound::Unbounded))
}

impl<T: PartialOrd> Store<T> {
    pub(crate) fn length_in(&self, positions: Range<usize>, bounds: ValueBounds<'_, T>) -> usize {
        match &self.form {
            Form::Listed(listed) if is_open(bounds) => {
                let scan = || self.order.lis_len(&listed.values()[positions.clone()]);
                if positions.len() <= SHORT_RANGE {
                    return scan();
                }
                self.bill_range(&positions, false);
                self.range_by_rent(&positions, 1, scan)
            }
            Form::Listed(listed) => {
                let values = listed.values();
                let Some(points) = self.rectangle_index() else {
                    let inside = self.inside(listed, positions, bounds);
                    let length = count::<T>(self.order, inside.iter().map(|&at| &values[at]));
                    return self.note_range(RangeRoute::Scan, inside.len(), length);
                };
                let by_rank = points.positions_by_rank();
                let ranks = self.order.ranks_within(bounds, by_rank.len(), |is_before| {
                    by_rank.partition_point(|&at| is_before(&values[at as usize]))
                });
                self.rectangle_by_index(&points, Rectangle { positions, ranks })
            }
            Form::Planar(planar) => {
                let rectangle = Rectangle { positions, ranks: planar.sequence().ranks_of(bounds) };
                let (positions, scanned) = (&rectangle.positions, rectangle.scan_len());
                self.bill_plane_for_rectangle(positions, bounds);
                let known = planar.known_length_in(&rectangle);
                if is_open(bounds) {
                    self.bill_range(positions, known.is_some());
                }
                if let Some(length) = known {
                    self.note_range(RangeRoute::Engine, 0, length)
                } else if is_open(bounds) {
                    self.range_by_rent(positions, PLANE_SCAN, || planar.scan(&rectangle))
                } else if let Some(points) = self.rectangle_index() {
                    self.rectangle_by_index(&points, rectangle)
                } else {
                    let mut ledger = self.lock_ledger();
                    let rent = ledger.policy.pass_cost(scanned);
                    ledger.aids.get_or_insert_default().rectangles.pay(rent);
                    drop(ledger);
                    self.note_range(RangeRoute::Scan, scanned, planar.scan(&rectangle))
                }
            }
        }
    }

    /// Tells the policy what a range would cost in each form, were the next edit to come now.
    /// `is_known` if the plane has answered it with no scan.
    fn bill_range(&self, positions: &Range<usize>, is_known: bool) {
        let is_at_end = positions.start == 0 || positions.end == self.len();
        let meter = match &self.form {
            Form::Planar(planar) => Some(FormWork::Planar(planar.work_so_far()).ticks()),
            Form::Listed(_) => None,
        };
        let Ledger { policy, aids, end_cost, .. } = &mut *self.lock_ledger();
        if aids.as_ref().is_some_and(|aids| aids.ranges.is_bought()) {
            return;
        }
        let cost = policy.pass_cost(positions.len());
        let on_list = cost / RUNS_SPEED_UP;
        let mut on_plane = if is_known { 0 } else { PLANE_SCAN * cost };
        match meter {
            Some(meter) if is_at_end => end_cost.learn(meter, on_plane),
            None if is_at_end => on_plane = end_cost.recall().min(on_list),
            _ => {}
        }
        policy.bill([on_list, on_list, on_plane], None);
    }

    /// The length of a range by the index, if that has been paid for, or else by `scan`, which costs
    /// `weight` scans of a list.
    fn range_by_rent(
        &self,
        positions: &Range<usize>,
        weight: u64,
        scan: impl FnOnce() -> usize,
    ) -> usize {
        let (len, mut ledger) = (self.len(), self.lock_ledger());
        let Ledger { policy, aids, .. } = &mut *ledger;
        let aids = &mut **aids.get_or_insert_default();
        let price = policy.ranking_price(len as u64) + RANGE_INDEX_BUILD * len as u64;
        let build = || {
            aids.work += search_work(len, len) * search_work(1, len);
            RangeLis::of_ranks(ranks_from_positions(&self.positions_by_rank(), len), self.order)
        };
        if let Some(index) = aids.ranges.get(price, build) {
            let length = index.lis_len(positions.clone());
            aids.work += search_work(1, len);
            aids.note_range(RangeRoute::Index);
            return length;
        }
        aids.ranges.pay(weight * policy.pass_cost(positions.len()));
        drop(ledger);
        self.note_range(RangeRoute::Scan, positions.len(), scan())
    }

    /// The ranks by position and the positions by rank, if they have been paid for.
    fn rectangle_index(&self) -> Option<Arc<Points>> {
        let (len, mut ledger) = (self.len(), self.lock_ledger());
        let Ledger { policy, aids, .. } = &mut *ledger;
        let aids = &mut **aids.get_or_insert_default();
        let build = || {
            aids.work += search_work(len, len);
            Arc::new(Points::new(len, self.positions_by_rank()))
        };
        aids.rectangles.get(policy.ranking_price(len as u64), build).cloned()
    }

    fn rectangle_by_index(&self, points: &Points, rectangle: Rectangle) -> usize {
        let spans = [rectangle.positions, rectangle.ranks].map(|it| it.start as u32..it.end as u32);
        let mut inside = Vec::new();
        let length = points.scan(&spans, &mut inside);
        self.note_range(RangeRoute::Index, inside.len(), length)
    }

    /// Counts an answer for which `dealt` items were dealt, and returns its `length`.
    fn note_range(&self, route: RangeRoute, dealt: usize, length: usize) -> usize {
        let mut ledger = self.lock_ledger();
        let aids = ledger.aids.get_or_insert_default();
        aids.work += search_work(dealt, length);
        aids.note_range(route);
        length
    }

    fn positions_by_rank(&self) -> Vec<u32> {
        match &self.form {
            Form::Listed(listed) => self.order.positions_by_rank(listed.values()),
            Form::Planar(planar) => planar.sequence().positions_by_rank(),
        }
    }

    pub(crate) fn witness_in(
        &self,
        positions: Range<usize>,
        bounds: ValueBounds<'_, T>,
    ) -> Vec<usize> {
        match &self.form {
            Form::Planar(planar) => {
                self.bill_plane_for_rectangle(&positions, bounds);
                planar.witness_in(positions, bounds)
            }
            Form::Listed(listed) => {
                let inside = self.inside(listed, positions, bounds);
                let values = inside.iter().map(|&at| &listed.values()[at]);
                witness(&layers_of::<T>(self.order, values), |index| inside[index])
            }
        }
    }

    /// Notes that a listed form may have had to scan more than the plane does.
    fn bill_plane_for_rectangle(&self, positions: &Range<usize>, bounds: ValueBounds<'_, T>) {
        if !is_open(bounds) {
            let scan = positions.len() as u64;
            self.lock_ledger().policy.bill([scan, scan, 0], None);
        }
    }

    /// The rising positions of the items in a rectangle. Scans that find little buy a ranked index,
    /// which goes by value.
    fn inside(
        &self,
        listed: &Listed<T>,
        positions: Range<usize>,
        bounds: ValueBounds<'_, T>,
    ) -> Vec<usize> {
        let (values, mut ledger) = (listed.values(), self.lock_ledger());
        let Ledger { policy, aids, .. } = &mut *ledger;
        let Aids { ranked: aid, rectangles, .. } = &mut **aids.get_or_insert_default();
        let narrow = |ranked: &mut Ranked| ranked.narrow(values, &positions, bounds);
        let (found, scanned) = match listed.with_ranked(narrow) {
            Some(found) => found,
            None => match aid.get(policy.ranking_price(values.len() as u64), || self.rank()) {
                Some(ranked) => narrow(ranked),
                None => (None, 0),
            },
        };
        let scanned = if found.is_some() { scanned } else { positions.len() };
        let found = found.unwrap_or_else(|| listed.scan(positions, bounds));
        let wasted = scanned.saturating_sub(4 * found.len()) as u64;
        aid.pay(wasted);
        rectangles.pay(policy.pass_cost(scanned) / TESTS_PER_DEAL);
        policy.bill([wasted, wasted, 0], None);
        found
    }
}
