//! Patience sorting of any values: each goes on the first pile whose top it may not follow.
//!
//! The pile of a value, its *layer*, is one less than the length of the longest subsequence that
//! ends with it.

use std::borrow::Borrow;

use castaway::cast;

use super::kernel::KeyPiles;
use crate::Order;
use crate::error::{check_len, or_panic};
use crate::order::{MISSING, float_key, is_missing};

/// Keys converted at a time: enough to hide a call of the kernel, few enough for the stack.
const CHUNK: usize = 256;

/// The number of piles.
pub(super) fn count<T: PartialOrd>(
    order: Order,
    values: impl Iterator<Item = impl Borrow<T>>,
) -> usize {
    deal(order, values, None, || ())
}

/// The layer of each value, or [`MISSING`].
#[track_caller]
pub(super) fn layers_of<T: PartialOrd>(
    order: Order,
    values: impl Iterator<Item = impl Borrow<T>>,
) -> Vec<u32> {
    or_panic(check_len(values.size_hint().0));
    let mut layers = Vec::with_capacity(values.size_hint().0);
    let seen = std::cell::Cell::new(0);
    let mut gaps = Vec::new();
    let values = values.inspect(|_| seen.set(seen.get() + 1));
    deal(order, values, Some(&mut layers), || gaps.push(seen.get() - 1));
    or_panic(check_len(seen.get()));

    // Spread the layers of the present values around the gaps, from the back.
    let mut end = seen.get();
    layers.resize(end, MISSING);
    for (gaps_before, &gap) in gaps.iter().enumerate().rev() {
        layers.copy_within(gap - gaps_before..end - gaps_before - 1, gap + 1);
        layers[gap] = MISSING;
        end = gap;
    }
    layers
}

/// The number of piles behind `layers`.
pub(super) fn depth(layers: &[u32]) -> usize {
    // `MISSING` wraps to 0.
    layers.iter().map(|layer| layer.wrapping_add(1)).max().unwrap_or(0) as usize
}

/// The longest subsequence whose positions are latest, each converted by `index`.
///
/// The last item of a layer before a position was its pile's top at that time, so the item at
/// that position may follow it. No links are needed.
pub(super) fn witness<I: Copy>(layers: &[u32], index: impl Fn(usize) -> I) -> Vec<I> {
    let mut wanted = depth(layers);
    let mut positions = vec![index(0); wanted];
    for (position, &layer) in layers.iter().enumerate().rev() {
        let Some(slot) = wanted.checked_sub(1) else { break };
        // Written whether or not it matches: on strands a branch here is a coin toss.
        positions[slot] = index(position);
        wanted -= usize::from(layer as usize == slot);
    }
    positions
}

/// Deals the present values and returns the number of piles. Their layers go to `layers`, and
/// `skipped` is called as soon as a missing value is read.
fn deal<T: PartialOrd, B: Borrow<T>>(
    order: Order,
    values: impl Iterator<Item = B>,
    mut layers: Option<&mut Vec<u32>>,
    mut skipped: impl FnMut(),
) -> usize {
    let mut present = values.filter(|value| {
        let missing = is_missing::<T>(value.borrow());
        if missing {
            skipped();
        }
        !missing
    });
    let Some(first) = present.next() else { return 0 };
    let Some(first_key) = key::<T>(first.borrow()) else {
        let allows = |earlier: &B, later: &B| order.allows::<T>(earlier.borrow(), later.borrow());
        return deal_by(std::iter::once(first).chain(present), allows, layers);
    };

    // Complementing a key reverses its order and, unlike negation, cannot overflow.
    let flip = if order.is_rising() { 0 } else { !0 };
    let mut piles = KeyPiles::new(order.is_strict());
    let mut keys = [first_key ^ flip; CHUNK];
    let mut filled = 1;
    loop {
        while filled < CHUNK {
            let Some(key) = present.next().and_then(|value| key::<T>(value.borrow())) else {
                piles.deal(&keys[..filled], layers);
                return piles.len();
            };
            keys[filled] = key ^ flip;
            filled += 1;
        }
        piles.deal(&keys, layers.as_deref_mut());
        filled = 0;
    }
}

/// Deals one value at a time, holding only the tops and sparing comparisons, which may be costly.
///
/// Every index is bounded by the number of piles, whatever `allows` answers.
pub(super) fn deal_by<T>(
    values: impl Iterator<Item = T>,
    mut allows: impl FnMut(&T, &T) -> bool,
    mut layers: Option<&mut Vec<u32>>,
) -> usize {
    let mut tops: Vec<T> = Vec::new();
    // The pile after the last one used, and whether the last value continued a strand.
    let (mut next, mut in_strand) = (0, false);
    for value in values {
        let mut follows = |top: &T| allows(top, &value);
        let pile = if in_strand
            && next < tops.len()
            && follows(&tops[next - 1])
            && !follows(&tops[next])
        {
            next
        } else {
            match tops.split_last() {
                Some((last, rest)) if !follows(last) => rest.partition_point(follows),
                _ => tops.len(),
            }
        };
        match tops.get_mut(pile) {
            Some(top) => *top = value,
            None => tops.push(value),
        }
        (next, in_strand) = (pile + 1, pile == next);
        if let Some(layers) = &mut layers {
            layers.push(pile as u32);
        }
    }
    tops.len()
}

/// A key that orders as the present `value` does, if `T` is a primitive number of up to 64 bits.
/// The tests of the type fold away at compile time.
#[inline(always)]
fn key<T>(value: &T) -> Option<i64> {
    macro_rules! convert {
        ($($number:ty),* => $key:expr) => {$(
            if let Ok(&number) = cast!(value, &$number) {
                return Some($key(number));
            }
        )*};
    }
    convert!(i8, i16, i32, i64, u8, u16, u32 => i64::from);
    convert!(isize => |number| number as i64);
    convert!(u64, usize => |number| number as i64 ^ i64::MIN);
    convert!(f32 => |number| float_key(f64::from(number)));
    convert!(f64 => float_key);
    None
}
