//! One comparison between items, reduced to ranks.

use std::ops::Range;

use crate::chains::number::count_passes;
use crate::order::{Order, ranks_from_positions};

/// Each item has a distinct *slot*, and may follow the items whose slots lie in its *window*.
///
/// With no `lows`, every window starts at slot 0. Otherwise the slots form a circle, which is laid
/// out three times, and a window is a range of at most one lap of that. No window then lies
/// strictly inside another.
#[derive(Clone)]
pub(crate) struct Reach {
    pub(crate) slots: Vec<u32>,
    pub(crate) lows: Vec<u32>,
    pub(crate) highs: Vec<u32>,
}

impl Reach {
    /// Each item reaches the items that stand before it in `items`.
    pub(crate) fn along(items: &[u32]) -> Self {
        let slots = ranks_from_positions(items, items.len());
        Self { highs: slots.clone(), lows: Vec::new(), slots }
    }

    pub(crate) fn is_two_sided(&self) -> bool {
        !self.lows.is_empty()
    }

    pub(crate) fn items_by_slot(&self) -> Vec<u32> {
        ranks_from_positions(&self.slots, self.slots.len())
    }

    /// The items by the ends of their windows, and then by number.
    pub(crate) fn items_by_high(&self) -> Vec<u32> {
        if self.highs.is_sorted() {
            (0..self.highs.len() as u32).collect()
        } else if self.slots == self.highs {
            self.items_by_slot()
        } else {
            Order::NonDecreasing.positions_by_rank(&self.highs)
        }
    }

    /// The slots that `item` reaches. The second range is the part that passes the end of the
    /// circle, and starts at 0.
    #[inline]
    pub(crate) fn window(&self, item: usize) -> [Range<usize>; 2] {
        let (len, high) = (self.slots.len(), self.highs[item] as usize);
        let Some(&low) = self.lows.get(item) else { return [0..high, 0..0] };
        let low = low as usize;
        let lap = len * (usize::from(low >= len) + usize::from(low >= 2 * len));
        [low - lap..(high - lap).min(len), 0..(high - lap).saturating_sub(len)]
    }

    #[inline]
    pub(crate) fn holds(&self, earlier: usize, later: usize) -> bool {
        let slot = self.slots[earlier] as usize;
        self.window(later).iter().any(|slots| slots.contains(&slot))
    }

    /// Whether `other` holds wherever this does. Neither is two-sided.
    pub(crate) fn implies(&self, other: &Self) -> bool {
        let mut needed = vec![0; self.slots.len() + 1];
        for (&slot, &other_slot) in self.slots.iter().zip(&other.slots) {
            needed[slot as usize + 1] = other_slot + 1;
        }
        (1..needed.len()).for_each(|high| needed[high] = needed[high].max(needed[high - 1]));
        self.highs.iter().zip(&other.highs).all(|(&high, &have)| needed[high as usize] <= have)
    }

    /// The reach of each item to those that reach it, with the items numbered from the last.
    pub(crate) fn reversed(&self) -> Self {
        let len = self.slots.len();
        // The new slots run against the windows, so that a window from 0 stays one.
        let low_of = |item: usize| self.lows.get(item).map_or(0, |&low| u64::from(low));
        let middles: Vec<u64> = (0..len).map(|at| low_of(at) + u64::from(self.highs[at])).collect();
        let targets = Order::NonIncreasing.positions_by_rank(&middles);
        drop(middles);

        // For each item, the number of windows whose `edge`, less `shift`, lies above its slot.
        let count_above = |edges: &[u32], shifts: &[usize]| {
            let edges: Vec<u32> = targets.iter().map(|&item| edges[item as usize]).collect();
            let mut counts = vec![0; len];
            for shift in shifts {
                let passes = |new: usize, old: usize| edges[new] as usize >= len - old + shift;
                count_passes(len, passes, |old, count| counts[old] += count);
            }
            self.slots.iter().rev().map(|&slot| counts[len - 1 - slot as usize]).collect()
        };
        let (lows, highs) = match self.is_two_sided() {
            true => {
                let laps = [0, len, 2 * len];
                (count_above(&self.lows, &laps), count_above(&self.highs, &laps))
            }
            false => (Vec::new(), count_above(&self.highs, &[0])),
        };
        let mut slots = ranks_from_positions(&targets, len);
        slots.reverse();
        Self { slots, lows, highs }
    }
}
