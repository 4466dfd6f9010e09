//! The levels of a fixed sequence, seen from both ends. They tell in O(log² n) what the length
//! would be after one insert, removal or substitution.

use std::ops::Range;

use crate::order::{Order, is_missing};
use crate::slice::patience::{group_by_layer, layers_of};

/// The positions of each layer, rising. Along a layer no item may follow an earlier one.
struct Layers {
    positions: Vec<u32>,
    /// Where each layer starts in `positions`, and last its length.
    starts: Vec<u32>,
}

impl Layers {
    fn new(layers: &[u32]) -> Self {
        let (positions, starts) = group_by_layer(layers, |position| position as u32);
        Self { positions, starts }
    }

    fn depth(&self) -> usize {
        self.starts.len() - 1
    }

    fn layer(&self, layer: usize) -> &[u32] {
        &self.positions[self.starts[layer] as usize..self.starts[layer + 1] as usize]
    }
}

pub(super) struct Sides {
    order: Order,
    /// By the longest chain that ends at an item.
    forward: Layers,
    /// By the longest chain that starts there.
    backward: Layers,
    /// By position, and one more for the end.
    places: Vec<Lengths>,
}

#[derive(Clone, Copy, Default)]
struct Lengths {
    /// The length of the items before it.
    prefix: u32,
    /// The length of the items from it on.
    suffix: u32,
    /// Whether every longest chain has its item.
    is_needed: bool,
}

impl Sides {
    pub(super) fn new<'a, T: PartialOrd + 'a>(
        values: impl DoubleEndedIterator<Item = &'a T> + Clone,
        order: Order,
    ) -> Self {
        let before = layers_of::<T>(order, values.clone());
        let mut after = layers_of::<T>(order.backwards(), values.rev());
        after.reverse();
        let (forward, backward) = (Layers::new(&before), Layers::new(&after));
        let mut places = vec![Lengths::default(); before.len() + 1];
        // `MISSING` wraps to a length of 0.
        for (at, layer) in before.iter().enumerate() {
            places[at + 1].prefix = places[at].prefix.max(layer.wrapping_add(1));
        }
        for (at, layer) in after.iter().enumerate().rev() {
            places[at].suffix = places[at + 1].suffix.max(layer.wrapping_add(1));
        }
        for (layer, rest) in (0..forward.depth()).zip((0..forward.depth() as u32).rev()) {
            let mut on_longest =
                forward.layer(layer).iter().filter(|&&at| after[at as usize] == rest);
            if let (Some(&only), None) = (on_longest.next(), on_longest.next()) {
                places[only as usize].is_needed = true;
            }
        }
        Self { order, forward, backward, places }
    }

    /// The length if `value`, or nothing, took the place of `range`, which has at most one item.
    pub(super) fn length_after<'a, T: PartialOrd + 'a>(
        &self,
        item: impl Fn(usize) -> &'a T,
        range: Range<usize>,
        value: Option<&T>,
    ) -> usize {
        let (start, end) = (self.places[range.start], self.places[range.end]);
        let mut best = self.forward.depth() - usize::from(!range.is_empty() && start.is_needed);
        let Some(value) = value.filter(|value| !is_missing(*value)) else { return best };

        // Of a layer's items on one side, the nearest is the easiest to chain with.
        let extends_left = |layer: usize| {
            let layer = self.forward.layer(layer);
            let left = &layer[..layer.partition_point(|&at| (at as usize) < range.start)];
            left.last().is_some_and(|&at| self.order.allows(item(at as usize), value))
        };
        let extends_right = |layer: usize| {
            let layer = self.backward.layer(layer);
            let right = &layer[layer.partition_point(|&at| (at as usize) < range.end)..];
            right.first().is_some_and(|&at| self.order.allows(value, item(at as usize)))
        };
        // Whether `others` items, some on each side, make a chain with the value.
        let chains_with = |others: usize| {
            let mut lefts =
                others.saturating_sub(end.suffix as usize)..others.min(start.prefix as usize) + 1;
            while !lefts.is_empty() {
                let left = lefts.start.midpoint(lefts.end - 1);
                let has_left = left.checked_sub(1).is_none_or(&extends_left);
                match (has_left, (others - left).checked_sub(1).is_none_or(&extends_right)) {
                    (true, false) => lefts.start = left + 1,
                    (false, true) => lefts.end = left,
                    (both, _) => return both,
                }
            }
            false
        };
        while best <= self.forward.depth() && chains_with(best) {
            best += 1;
        }
        best
    }
}
