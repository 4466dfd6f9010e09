//! A `Vec` and one pass of plain patience sorting: what speed and answers are held against.

use std::hint::black_box;

use dynlis::{Edit, Order};

use crate::clock::best_seconds;

/// The length of the LIS. It skips NaN, at no cost to integers.
pub fn lis_len<T: PartialOrd + Copy>(values: &[T], order: Order) -> usize {
    lis_len_with(values, order, &mut Vec::new())
}

/// The same in a reused `Vec`, as a careful user would write it.
#[inline]
pub fn lis_len_with<T: PartialOrd + Copy>(values: &[T], order: Order, tops: &mut Vec<T>) -> usize {
    match order {
        Order::Increasing => patience(values, tops, |top, value| top < value),
        Order::NonDecreasing => patience(values, tops, |top, value| top <= value),
        Order::Decreasing => patience(values, tops, |top, value| top > value),
        Order::NonIncreasing => patience(values, tops, |top, value| top >= value),
        other => panic!("the baseline lacks the {other} order"),
    }
}

fn patience<T: PartialOrd + Copy>(
    values: &[T],
    tops: &mut Vec<T>,
    precedes: impl Fn(T, T) -> bool,
) -> usize {
    tops.clear();
    for &value in values {
        if value.partial_cmp(&value).is_none() {
            continue;
        }
        if tops.last().is_none_or(|&top| precedes(top, value)) {
            tops.push(value);
        } else {
            let pile = tops.partition_point(|&top| precedes(top, value));
            tops[pile] = value;
        }
    }
    tops.len()
}

/// The seconds that one pass takes.
pub fn pass_seconds<T: PartialOrd + Copy>(values: &[T], order: Order) -> f64 {
    best_seconds(|| lis_len(black_box(values), order))
}

/// Makes any edit.
pub fn apply<T: Copy>(values: &mut Vec<T>, edit: &Edit<T>) {
    match edit {
        Edit::Insert(at, value) => values.insert(*at, *value),
        Edit::Push(value) => values.push(*value),
        Edit::Remove(at) => _ = values.remove(*at),
        Edit::Set(at, value) => values[*at] = *value,
        Edit::InsertMany(at, new) => _ = values.splice(*at..*at, new.iter().copied()),
        Edit::RemoveRange(range) => _ = values.drain(range.clone()),
        _ => shuffle(values, edit),
    }
}

/// Makes a swap, a reversal or a move.
#[inline]
pub fn shuffle<T>(values: &mut [T], edit: &Edit<T>) {
    match *edit {
        Edit::Swap(a, b) => values.swap(a, b),
        Edit::Reverse(ref range) => values[range.clone()].reverse(),
        Edit::Move(ref range, to) if to < range.start => {
            values[to..range.end].rotate_right(range.len())
        }
        Edit::Move(ref range, to) => values[range.start..to + range.len()].rotate_left(range.len()),
        _ => unreachable!("the edit is not a shuffle"),
    }
}

/// What takes a swap, a reversal or a move back.
pub fn inverse<T: Clone>(shuffle: &Edit<T>) -> Edit<T> {
    match shuffle {
        Edit::Move(range, to) => Edit::Move(*to..to + range.len(), range.start),
        own_inverse => own_inverse.clone(),
    }
}

/// Whether these are the same items, if one missing value is as good as another.
pub fn are_same<'a, T: PartialOrd>(items: impl Iterator<Item = &'a T>, values: &'a [T]) -> bool {
    let present = |value: &'a T| value.partial_cmp(value).map(|_| value);
    items.map(present).eq(values.iter().map(present))
}
