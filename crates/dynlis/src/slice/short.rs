//! The slices that need no heap: short ones, and those that are in order already.

use super::kernel::deal_singly;
use super::search::pile_among;
use crate::order::key::is_number;
use crate::order::{Order, is_missing};

/// The most values that [`deal_short`] takes.
pub(super) const SHORT: usize = 64;
/// The layer of a missing value.
const NO_LAYER: u8 = u8::MAX;

/// Whether all of two or more `values` make one chain. It gives up soon after the first fault, and
/// spares no comparison that may be costly.
#[inline]
pub(super) fn is_chain<T: PartialOrd>(order: Order, values: &[T]) -> bool {
    #[inline(always)]
    fn holds<T>(values: &[T], allows: impl Fn(&T, &T) -> bool) -> bool {
        let mut runs = values.chunks(32).zip(values[1..].chunks(32));
        runs.all(|(left, right)| {
            left.iter().zip(right).fold(true, |all, (a, b)| all & allows(a, b))
        })
    }
    is_number::<T>()
        && match order {
            Order::Increasing => holds(values, T::lt),
            Order::NonDecreasing => holds(values, T::le),
            Order::Decreasing => holds(values, T::gt),
            Order::NonIncreasing => holds(values, T::ge),
        }
}

/// Writes the layer of each of `values`, and returns the number of piles.
#[inline]
pub(super) fn deal_short<T: PartialOrd>(
    order: Order,
    values: &[T],
    layers: &mut [u8; SHORT],
) -> usize {
    if is_number::<T>() && !values.iter().any(is_missing) {
        let mut keys = [0; SHORT];
        keys.iter_mut().zip(values).for_each(|(key, value)| *key = order.key(value).unwrap_or(0));
        return deal_keys(&keys[..values.len()], order.is_strict(), layers);
    }
    let (mut tops, mut len) = ([0u8; SHORT], 0);
    for ((value, layer), position) in values.iter().zip(layers).zip(0..) {
        *layer = NO_LAYER;
        if !is_missing(value) {
            let pile =
                pile_among(&tops[..len], |&top| order.allows(&values[usize::from(top)], value));
            (tops[pile], *layer, len) = (position, pile as u8, len.max(pile + 1));
        }
    }
    len
}

fn deal_keys(keys: &[i64], strict: bool, layers: &mut [u8; SHORT]) -> usize {
    let note = |at: usize, pile| layers[at] = pile as u8;
    if strict {
        deal_singly::<true>(&mut [0; SHORT], 0, keys, note)
    } else {
        deal_singly::<false>(&mut [0; SHORT], 0, keys, note)
    }
}
