//! The slices that need no heap: short ones, and those that are sorted already.

use std::ops::Range;

use super::near_end::deal_near_end;
use super::search::pile_among;
use crate::order::key::is_number;
use crate::order::{Order, is_missing};

/// The most values that [`deal_short`] takes.
pub(super) const SHORT: usize = 64;
/// The layer of a missing value.
const NO_LAYER: usize = u8::MAX as usize;

/// The witness of two or more `values` that are sorted either way: all of them, or the last. It
/// gives up soon after the first fault, and spares no comparison that may be costly.
#[inline]
pub(super) fn witness_if_sorted<T: PartialOrd>(order: Order, values: &[T]) -> Option<Range<usize>> {
    #[inline(always)]
    fn holds<T>(values: &[T], allows: impl Fn(&T, &T) -> bool) -> bool {
        let mut runs = values.chunks(32).zip(values[1..].chunks(32));
        runs.all(|(left, right)| {
            left.iter().zip(right).fold(true, |all, (a, b)| all & allows(a, b))
        })
    }
    if !is_number::<T>() {
        return None;
    }
    let is_along = order.allows(&values[0], &values[1]);
    let is_sorted = match (order, is_along) {
        (Order::Increasing, true) | (Order::NonIncreasing, false) => holds(values, T::lt),
        (Order::NonDecreasing, true) | (Order::Decreasing, false) => holds(values, T::le),
        (Order::Decreasing, true) | (Order::NonDecreasing, false) => holds(values, T::gt),
        (Order::NonIncreasing, true) | (Order::Increasing, false) => holds(values, T::ge),
    };
    is_sorted.then(|| if is_along { 0 } else { values.len() - 1 }..values.len())
}

/// Returns the number of piles, and writes the layer of each of `values` if there are `layers`.
#[inline]
pub(super) fn deal_short<T: PartialOrd>(
    order: Order,
    values: &[T],
    mut layers: Option<&mut [u8; SHORT]>,
) -> usize {
    let mut note = |at: usize, layer: usize| {
        layers.iter_mut().for_each(|layers| layers[at % SHORT] = layer as u8);
    };
    if is_number::<T>() && !values.iter().any(is_missing) {
        let key = |value| order.key(value).unwrap_or(0);
        let mut keys = values.iter().map(key);
        // The values in order at the start each open a pile.
        let (mut tops, mut len, mut last) = ([0; SHORT], 0, i64::MIN);
        for key in keys.clone().take_while(|&key| std::mem::replace(&mut last, key) < key) {
            tops[len % SHORT] = key;
            note(len, len);
            len += 1;
        }
        if len == values.len() {
            return len;
        }
        keys = values[len..].iter().map(key);
        let note = |at, layer| note(len + at, layer);
        return match order.is_strict() {
            true => deal_near_end::<true, false>(&mut tops, len, keys, note).0,
            false => deal_near_end::<false, false>(&mut tops, len, keys, note).0,
        };
    }
    let (mut tops, mut len) = ([0u8; SHORT], 0);
    for (position, value) in values.iter().enumerate() {
        if is_missing(value) {
            note(position, NO_LAYER);
            continue;
        }
        let pile = pile_among(&tops[..len], |&top| order.allows(&values[usize::from(top)], value));
        (tops[pile], len) = (position as u8, len.max(pile + 1));
        note(position, pile);
    }
    len
}
