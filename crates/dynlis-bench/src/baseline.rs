//! One pass of plain patience sorting: what a speed-up is measured against.

use std::hint::black_box;
use std::time::Instant;

use dynlis::Order;

/// The length of the LIS under the increasing or the non-decreasing order.
pub fn lis_len(values: &[i64], order: Order) -> usize {
    lis_len_with(values, order, &mut Vec::new())
}

/// The same in a reused `Vec`, as a careful user would write it.
#[inline]
pub fn lis_len_with(values: &[i64], order: Order, tops: &mut Vec<i64>) -> usize {
    match order {
        Order::Increasing => patience(values, tops, |top, value| top < value),
        Order::NonDecreasing => patience(values, tops, |top, value| top <= value),
        other => panic!("no family uses the {other} order"),
    }
}

fn patience(values: &[i64], tops: &mut Vec<i64>, precedes: impl Fn(i64, i64) -> bool) -> usize {
    tops.clear();
    for &value in values {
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
pub fn pass_seconds(values: &[i64], order: Order) -> f64 {
    best_seconds(|| lis_len(black_box(values), order))
}

/// The least time of `job`, over at least three runs that take at least 20 ms together.
pub fn best_seconds<R>(mut job: impl FnMut() -> R) -> f64 {
    let begun = Instant::now();
    let (mut best, mut runs) = (f64::INFINITY, 0);
    while runs < 3 || begun.elapsed().as_millis() < 20 {
        let start = Instant::now();
        black_box(job());
        best = best.min(start.elapsed().as_secs_f64());
        runs += 1;
    }
    best
}
