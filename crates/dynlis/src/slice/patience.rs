//! Patience sorting of any values: each goes on the first pile whose top it may not follow.
//!
//! The pile of a value, its *layer*, is one less than the length of the longest subsequence that
//! ends with it.

use std::borrow::Borrow;

use super::kernel::KeyPiles;
use crate::error::{check_len, or_panic};
use crate::order::Order;
use crate::order::key::is_number;
use crate::order::{MISSING, is_missing};

/// Keys converted at a time: enough to hide a call of the kernel, few enough for the stack.
const CHUNK: usize = 256;

/// The number of piles.
pub(crate) fn count<T: PartialOrd>(
    order: Order,
    values: impl Iterator<Item = impl Borrow<T>>,
) -> usize {
    deal(order, values, None)
}

/// The layer of each value, or [`MISSING`].
#[track_caller]
pub(crate) fn layers_of<T: PartialOrd>(
    order: Order,
    values: impl Iterator<Item = impl Borrow<T>>,
) -> Vec<u32> {
    or_panic(check_len(values.size_hint().0));
    let mut layers = Vec::with_capacity(values.size_hint().0);
    deal(order, values, Some(&mut layers));
    or_panic(check_len(layers.len()));
    layers
}

/// The number of piles behind `layers`.
pub(crate) fn depth(layers: &[u32]) -> usize {
    // `MISSING` wraps to 0.
    layers.iter().map(|layer| layer.wrapping_add(1)).max().unwrap_or(0) as usize
}

/// The `item` at each present position, sorted stably by `layers`. With them comes the start of
/// each layer and, last, their number.
pub(crate) fn group_by_layer<P: Copy + Default>(
    layers: &[u32],
    item: impl Fn(usize) -> P,
) -> (Vec<P>, Vec<u32>) {
    let present = || layers.iter().enumerate().filter(|it| *it.1 != MISSING);
    let depth = depth(layers);
    let mut starts = vec![0u32; depth + 2];
    present().for_each(|(_, &layer)| starts[layer as usize + 2] += 1);
    (2..starts.len()).for_each(|layer| starts[layer] += starts[layer - 1]);
    let mut grouped = vec![P::default(); starts[depth + 1] as usize];
    for (position, &layer) in present() {
        let next = &mut starts[layer as usize + 1];
        grouped[*next as usize] = item(position);
        *next += 1;
    }
    starts.pop();
    (grouped, starts)
}

/// The longest subsequence whose positions are latest, each converted by `index`.
pub(crate) fn witness<I: Copy + Default>(layers: &[u32], index: impl Fn(usize) -> I) -> Vec<I> {
    let mut positions = vec![I::default(); depth(layers)];
    trace(layers.iter().copied(), &mut positions, index);
    positions
}

/// Writes that subsequence to `positions`, which has room for one item of each layer.
///
/// The last item of a layer before a position was its pile's top at that time, so the item at
/// that position may follow it. No links are needed.
#[inline]
pub(crate) fn trace<I>(
    layers: impl DoubleEndedIterator<Item = u32> + ExactSizeIterator,
    positions: &mut [I],
    index: impl Fn(usize) -> I,
) {
    let mut wanted = positions.len();
    for (position, layer) in layers.enumerate().rev() {
        let Some(slot) = wanted.checked_sub(1) else { break };
        // Written whether or not it matches: on strands a branch here is a coin toss.
        positions[slot] = index(position);
        wanted -= usize::from(layer as usize == slot);
    }
}

/// Deals the present values and returns the number of piles. Each value's layer goes to `layers`.
fn deal<T: PartialOrd, B: Borrow<T>>(
    order: Order,
    values: impl Iterator<Item = B>,
    layers: Option<&mut Vec<u32>>,
) -> usize {
    if is_number::<T>() {
        let mut piles = KeyPiles::new(order.is_strict());
        let note = layers.map(|layers| |chunk: &[u32], _| layers.extend_from_slice(chunk));
        return deal_numbers(order, values, &mut piles, note);
    }
    let present = values.map(|value| (!is_missing::<T>(value.borrow())).then_some(value));
    let allows = |earlier: &B, later: &B| order.allows::<T>(earlier.borrow(), later.borrow());
    deal_present(present, allows, &mut Vec::new(), layers)
}

/// Deals primitive numbers onto `piles`, and returns how many those are in the end. After each
/// chunk, `note` gets its layers and the number of piles.
#[inline]
pub(crate) fn deal_numbers<T: PartialOrd>(
    order: Order,
    mut values: impl Iterator<Item = impl Borrow<T>>,
    piles: &mut KeyPiles,
    mut note: Option<impl FnMut(&[u32], usize)>,
) -> usize {
    let (mut keys, mut layers, mut gaps) = ([0; CHUNK], [0; CHUNK], [0u8; CHUNK]);
    piles.expect(values.size_hint().0);
    loop {
        let (mut present, mut missing) = (0, 0);
        for (at, value) in (0..CHUNK).zip(values.by_ref()) {
            if is_missing::<T>(value.borrow()) {
                gaps[missing] = at as u8;
                missing += 1;
            } else {
                keys[present] = order.key::<T>(value.borrow()).unwrap_or_default();
                present += 1;
            }
        }
        piles.deal(&keys[..present], &mut layers[..if note.is_some() { present } else { 0 }]);
        if let Some(note) = &mut note {
            spread(&mut layers[..present + missing], &gaps[..missing]);
            note(&layers[..present + missing], piles.len());
        }
        if present + missing < CHUNK {
            return piles.len();
        }
    }
}

/// Moves the first layers, which are those of the present values, apart around the `gaps`.
fn spread(layers: &mut [u32], gaps: &[u8]) {
    let mut end = layers.len();
    for (gaps_before, gap) in gaps.iter().map(|&gap| usize::from(gap)).enumerate().rev() {
        layers.copy_within(gap - gaps_before..end - gaps_before - 1, gap + 1);
        layers[gap] = MISSING;
        end = gap;
    }
}

/// [`deal_present`] where no value is missing.
pub(super) fn deal_by<T>(
    values: impl Iterator<Item = T>,
    allows: impl FnMut(&T, &T) -> bool,
    layers: Option<&mut Vec<u32>>,
) -> usize {
    deal_present(values.map(Some), allows, &mut Vec::new(), layers)
}

/// Deals one value at a time, holding only the `tops` and sparing comparisons, which may be costly.
///
/// Every index is bounded by the number of piles, whatever `allows` answers.
pub(super) fn deal_present<T>(
    values: impl Iterator<Item = Option<T>>,
    mut allows: impl FnMut(&T, &T) -> bool,
    tops: &mut Vec<T>,
    mut layers: Option<&mut Vec<u32>>,
) -> usize {
    // The pile after the last one used, and whether the last value continued a strand.
    let (mut next, mut in_strand) = (0, false);
    for value in values {
        let layer = value.map_or(MISSING, |value| {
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
            pile as u32
        });
        if let Some(layers) = &mut layers {
            layers.push(layer);
        }
    }
    tops.len()
}
