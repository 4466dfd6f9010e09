//! The reaches of sort keys and of intervals.

use super::reach::Reach;
use crate::chains::number::{Exact, Numbers, Sorted, Threshold};
use crate::order::{Order, ranks_from_positions};

/// The lead that sort keys impose, unless it is that of the items' numbers, and any further reach.
pub(super) fn of_sort_keys(
    starts: &Numbers,
    ends: Option<&Numbers>,
    order: Order,
    overlap: Option<Exact>,
) -> (Option<Reach>, Option<Reach>) {
    let overlap = overlap.filter(|_| ends.is_some());
    // The items are sorted by their starts, so an item is its own rank.
    let starts = starts.sorted(true);
    let ends = ends.map(|ends| ends.sorted(true));
    let mut first_followers: Vec<u32> = (1..=starts.positions.len() as u32).collect();
    if order.is_strict() || overlap.is_some() {
        put_off(&mut first_followers, &starts, &starts, Threshold::AtLeast(Exact::ZERO));
    }
    if let Some(ends) = &ends {
        let overlap = Threshold::Above(overlap.unwrap_or(Exact::ZERO));
        put_off(&mut first_followers, &starts, ends, overlap);
    }
    if ends.is_none() && first_followers.iter().copied().eq(1..=first_followers.len() as u32) {
        return (None, None);
    }
    let lead = from_first_followers(first_followers, &starts);
    let later_ends = ends.filter(|_| overlap.is_some()).and_then(|ends| later_ends(&ends, &lead));
    (Some(lead), later_ends)
}

/// The reaches of values that are intervals.
pub(super) fn of_values(
    starts: Numbers,
    ends: Numbers,
    order: Order,
    overlap: Option<Exact>,
) -> Vec<Reach> {
    let rising = order.is_rising();
    let (entries, exits) = if rising { (starts, ends) } else { (ends, starts) };
    let [entries, exits] = [entries, exits].map(|column| column.sorted(rising));
    let mut first_followers = vec![0; entries.positions.len()];
    put_off(
        &mut first_followers,
        &entries,
        &exits,
        Threshold::Above(overlap.unwrap_or(Exact::ZERO)),
    );
    if overlap.is_some() {
        put_off(&mut first_followers, &entries, &entries, Threshold::AtLeast(Exact::ZERO));
    }
    let reach = from_first_followers(first_followers, &entries);
    drop(entries);
    let later_ends = overlap.and_then(|_| later_ends(&exits, &reach));
    [reach].into_iter().chain(later_ends).collect()
}

/// Moves each item's first follower, a rank among `entries`, past those entries from which the
/// step to the item's number in `exits` passes `too_early`.
fn put_off(first_followers: &mut [u32], entries: &Sorted, exits: &Sorted, too_early: Threshold) {
    entries.count_steps(exits, too_early, |rank, count| {
        let first = &mut first_followers[exits.positions[rank] as usize];
        *first = count.max(*first);
    });
}

/// A counting sort of the items by their first followers.
fn from_first_followers(first_followers: Vec<u32>, entries: &Sorted) -> Reach {
    let len = first_followers.len();
    let mut next_slots = vec![0u32; len + 2];
    first_followers.iter().for_each(|&rank| next_slots[rank as usize + 1] += 1);
    (1..=len).for_each(|rank| next_slots[rank] += next_slots[rank - 1]);
    let mut slots = first_followers;
    for slot in &mut slots {
        let next = &mut next_slots[*slot as usize];
        *slot = std::mem::replace(next, *next + 1);
    }
    let mut highs = vec![0; len];
    for (&item, &high) in entries.positions.iter().zip(&next_slots) {
        highs[item as usize] = high;
    }
    Reach { slots, lows: Vec::new(), highs }
}

/// The reach to the items that end earlier, unless `reach` sees to that. It does when every
/// interval is longer than the overlap.
fn later_ends(exits: &Sorted, reach: &Reach) -> Option<Reach> {
    let len = exits.positions.len();
    let mut highs = vec![0; len];
    put_off(&mut highs, exits, exits, Threshold::Above(Exact::ZERO));
    let later =
        Reach { slots: ranks_from_positions(&exits.positions, len), lows: Vec::new(), highs };
    (!reach.implies(&later)).then_some(later)
}
