use std::sync::Mutex;

use fastrand::Rng;

use super::seaweeds::seaweed_ends_with_leaves;
use super::*;
use crate::order::is_missing;
use crate::{Error, Order};

/// The LIS of each prefix of `values`, the empty one first.
fn prefix_lens(values: &[f64], order: Order) -> Vec<usize> {
    let mut tops: Vec<f64> = Vec::new();
    let mut lens = vec![0];
    for value in values {
        if !is_missing(value) {
            let pile = tops.partition_point(|top| order.allows(top, value));
            if pile == tops.len() { tops.push(*value) } else { tops[pile] = *value }
        }
        lens.push(tops.len());
    }
    lens
}

fn model_windows(values: &[f64], size: usize, order: Order) -> Vec<usize> {
    values.windows(size).map(|window| prefix_lens(window, order)[size]).collect()
}

const SHAPES: usize = 7;

fn sample(shape: usize, len: usize, rng: &mut Rng) -> Vec<f64> {
    let value = |at: usize| match shape % SHAPES {
        0 => rng.f64(),
        1 => f64::from(rng.u8(..4)),
        2 if rng.u8(..4) == 0 => f64::NAN,
        3 if rng.u8(..30) == 0 => rng.f64() * len as f64,
        2 | 3 => at as f64 + 5.0 * rng.f64(),
        4 => (at % (len / 3 + 1)) as f64,
        5 => (at + len / 8 * rng.usize(..3)) as f64,
        _ => at as f64,
    };
    (0..len).map(value).collect()
}

fn index_with_leaves(values: &[f64], order: Order, leaf_len: usize) -> RangeLis {
    RangeLis::from_seaweeds(
        seaweed_ends_with_leaves(order.ranks(values), leaf_len, true, &|_| {}),
        order,
    )
}

fn check_ranges_from(index: &RangeLis, values: &[f64], start: usize) {
    let expected = prefix_lens(&values[start..], index.order());
    let ranges = (start..=values.len()).map(|end| start..end);
    assert_eq!(index.lis_lens(ranges.clone()), expected, "from {start}, {index:?}");
    assert!(ranges.map(|range| index.lis_len(range)).eq(expected), "from {start}, {index:?}");
}

#[test]
fn every_range_of_every_tiny_sequence() {
    for len in 0..=5 {
        for code in 0..5usize.pow(len) {
            let digit = |at| [f64::NAN, 0.0, 1.0, 2.0, 3.0][code / 5usize.pow(at) % 5];
            let values: Vec<f64> = (0..len).map(digit).collect();
            for order in Order::ALL {
                let index = index_with_leaves(&values, order, 1 + code % 3);
                (0..=values.len()).for_each(|start| check_ranges_from(&index, &values, start));
            }
        }
    }
}

#[test]
fn every_range_of_short_sequences() {
    let mut rng = Rng::with_seed(1);
    for len in 0..100 {
        let values = sample(len, len, &mut rng);
        for order in Order::ALL {
            for leaf_len in [2, 100] {
                let index = index_with_leaves(&values, order, leaf_len);
                (0..=len).for_each(|start| check_ranges_from(&index, &values, start));
            }
        }
    }
}

#[test]
fn long_sequences_at_production_sizes() {
    let mut rng = Rng::with_seed(2);
    for shape in 0..SHAPES {
        let values = sample(shape, if shape == 0 { 70_000 } else { 5000 }, &mut rng);
        let index = RangeLis::with_order(&values, Order::ALL[shape % 4]);
        assert!(index.heap_bytes() <= 6 * values.len());
        for start in [0, 1, rng.usize(..values.len()), rng.usize(..values.len())] {
            check_ranges_from(&index, &values, start);
        }
    }
}

#[test]
fn a_witness_is_a_longest_subsequence_of_its_range() {
    let mut rng = Rng::with_seed(3);
    for case in 0..4 * SHAPES {
        let (values, order) = (sample(case, 60, &mut rng), Order::ALL[case % 4]);
        let (index, range) =
            (RangeLis::with_order(&values, order), rng.usize(..30)..rng.usize(30..=60));
        let witness = index.lis_indices(&values, range.clone());
        assert_eq!(witness.len(), index.lis_len(range.clone()));
        assert!(witness.iter().all(|at| range.contains(at)));
        assert!(witness.is_sorted_by(|&a, &b| a < b && order.allows(&values[a], &values[b])));
    }
}

#[test]
fn extreme_values_are_ordinary() {
    assert_eq!(RangeLis::new(&[i64::MIN, 0, i64::MAX]).lis_len(..), 3);
}

#[test]
fn bad_ranges_are_refused() {
    let index = RangeLis::new(&[1, 2, 3]);
    for (start, end) in [(2, 1), (0, 4), (4, 4), (0, usize::MAX)] {
        let error = Error::Range { start, end, len: 3 };
        assert_eq!(index.try_lis_len(start..end), Err(error.clone()));
        assert_eq!(index.try_lis_lens([0..1, start..end]), Err(error.clone()));
        assert_eq!(index.try_lis_indices(&[1, 2, 3], start..end), Err(error));
    }
}

#[test]
#[should_panic(expected = "range 1..4 is out of range for length 3")]
fn a_bad_range_panics_with_the_length() {
    RangeLis::new(&[1, 2, 3]).lis_len(1..4);
}

#[test]
fn progress_is_reported_on_the_way_and_at_the_end() {
    let values = sample(3, 40_000, &mut Rng::with_seed(4));
    let reports = Mutex::new(Vec::new());
    let report = |done| reports.lock().unwrap().push(done);
    RangeLis::try_with_progress(&values, Order::Increasing, report).unwrap();
    let reports = reports.into_inner().unwrap();
    assert!(reports.len() > 2 && reports.iter().all(|done| (0.0..=1.0).contains(done)));
    assert_eq!(reports.last(), Some(&1.0));
}

#[test]
fn windows_are_right_however_batches_and_single_steps_alternate() {
    let mut rng = Rng::with_seed(5);
    for case in 0..1500 {
        let (values, order) = (sample(case, rng.usize(..200), &mut rng), Order::ALL[case % 4]);
        let size = rng.usize(1..60);
        let expected = model_windows(&values, size, order);
        let batch_cost = [0, 1, 3, 1000][rng.usize(..4)];
        let mut window = WindowLis::tuned(size, order, rng.usize(1..80), batch_cost);
        let (mut lens, flush_period) = (Vec::new(), rng.usize(1..30));
        for (at, &value) in values.iter().enumerate() {
            lens.extend(window.push(value).take(rng.usize(..50)));
            if rng.usize(..flush_period) == 0 {
                lens.extend(window.flush());
                assert_eq!(lens.len(), (at + 2).saturating_sub(size), "every due answer is out");
            }
        }
        lens.extend(window.flush());
        assert_eq!(lens, expected, "case {case}");
    }
}

#[test]
fn the_window_iterator_agrees_with_the_index_and_knows_its_length() {
    let mut rng = Rng::with_seed(6);
    for (shape, size) in [(0, 1), (1, 50), (2, 700), (3, 5000), (4, 30_000), (5, usize::MAX)] {
        let values = sample(shape, 30_000, &mut rng);
        let count = (values.len() + 1).saturating_sub(size);
        let expected = RangeLis::new(&values).lis_lens((0..count).map(|at| at..at + size));
        let mut lens = window_lis_lens(&values, size);
        for (at, expected) in expected.into_iter().enumerate() {
            assert_eq!(lens.size_hint(), (count - at, Some(count - at)));
            assert_eq!(lens.next(), Some(expected));
        }
        assert_eq!(lens.next(), None);
    }
}

#[test]
fn an_endless_stream_keeps_a_bounded_number_of_values() {
    let token = std::rc::Rc::new(());
    let values = (0u64..).map(|at| (at * 7919 % 1009, token.clone()));
    for _ in window_lis_lens(values, 500).take(20_000) {
        assert!(std::rc::Rc::strong_count(&token) <= 1 + 5 * 500);
    }
}

#[test]
#[should_panic(expected = "at least one value")]
fn an_empty_window_is_refused() {
    WindowLis::<i64>::new(0);
}

#[test]
#[ignore = "reads DYNLIS_OUTSIDE_DATA"]
fn library_checker_static_range_lis_query() {
    for (input, output) in crate::monge::tests::outside_cases("static_range_lis_query") {
        let numbers = crate::monge::tests::numbers(&input);
        let (values, queries) = numbers[2..].split_at(numbers[0]);
        let lens = RangeLis::new(values).lis_lens(queries.chunks(2).map(|pair| pair[0]..pair[1]));
        assert_eq!(lens, crate::monge::tests::numbers(&output));
    }
}
