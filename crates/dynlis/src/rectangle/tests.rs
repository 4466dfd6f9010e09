use std::ops::Bound::{Excluded, Included, Unbounded};

use fastrand::Rng;

use super::*;
use crate::engine::suite::{SHAPES, model_len};

type ValueBounds = (Bound<f64>, Bound<f64>);

/// Checks the length and the witness against `exact`, which gets NaN for each item outside.
fn check(
    index: &RectangleLis<f64>,
    values: &[f64],
    (positions, bounds): (Range<usize>, ValueBounds),
    exact: impl Fn(&[f64], Order) -> usize,
) -> usize {
    let mask = |(at, value): (usize, &f64)| {
        if positions.contains(&at) && bounds.contains(value) { *value } else { f64::NAN }
    };
    let masked: Vec<f64> = values.iter().enumerate().map(mask).collect();
    let exact = exact(&masked, index.order());
    let length = index.lis_len(positions.clone(), bounds);
    let least = (1.0 - index.epsilon().unwrap_or(0.0)) * exact as f64;
    assert!(length <= exact && length as f64 >= least, "{length} for {exact}: {index:?}");

    let witness = index.lis_indices(positions, bounds);
    assert_eq!(witness.len(), length);
    assert!(witness.iter().all(|&at| !masked[at].is_nan()));
    assert!(witness.is_sorted_by(|&a, &b| a < b && index.order().allows(&values[a], &values[b])));
    length
}

fn sample(shape: usize, len: usize, order: Order, rng: &mut Rng) -> Vec<f64> {
    let sign = if order.is_rising() { 1.0 } else { -1.0 };
    (0..len).map(|at| sign * SHAPES[shape](at as f64 / len as f64, rng)).collect()
}

fn random_rectangle(values: &[f64], rng: &mut Rng) -> (Range<usize>, ValueBounds) {
    let start = rng.usize(..=values.len());
    let reach = values.len() >> [0, 0, 0, 3][rng.usize(..4)];
    let end = rng.usize(start..=values.len().min(start + reach));
    let (one, other) = (values[rng.usize(..values.len())], values[rng.usize(..values.len())]);
    let mut bound = |value| [Included(value), Excluded(value), Unbounded][rng.usize(..3)];
    (start..end, (bound(one.min(other)), bound(one.max(other))))
}

/// Checks random rectangles of every shape, one by one and in a batch, and sums the counters.
fn check_shapes(len: usize, build: impl Fn(&[f64], Order) -> RectangleLis<f64>) -> Stats {
    let (rng, mut total) = (&mut Rng::with_seed(len as u64), Stats::default());
    for shape in 0..SHAPES.len() {
        let order = Order::ALL[shape % 4];
        let values = sample(shape, len, order, rng);
        let (index, fresh) = (build(&values, order), build(&values, order));
        let rectangles: Vec<_> = (0..300).map(|_| random_rectangle(&values, rng)).collect();
        let checked = |rectangle: &(Range<usize>, ValueBounds)| {
            check(&index, &values, rectangle.clone(), |masked, order| order.lis_len(masked))
        };
        let lengths: Vec<usize> = rectangles.iter().map(checked).collect();
        assert!(fresh.lis_lens(rectangles.into_iter().rev()).into_iter().rev().eq(lengths));
        index.stats().iter().for_each(|(name, count)| total.add(name, count));
    }
    total
}

#[test]
fn every_bound_means_the_same_under_every_order() {
    let values = [2.0, 0.0, f64::NAN, 2.0, 1.0, -0.0, 3.0, 1.0];
    let ends = [-1.0, 0.0, 1.0, 1.5, 2.0, 3.0, f64::INFINITY, f64::NAN];
    let bounds: Vec<_> = ends
        .into_iter()
        .flat_map(|end| [Included(end), Excluded(end)])
        .chain([Unbounded])
        .collect();
    for order in Order::ALL {
        let index = RectangleLis::with_order(&values, order);
        for positions in (0..=8).flat_map(|end| (0..=end).map(move |start| start..end)) {
            for (&low, &high) in
                bounds.iter().flat_map(|low| bounds.iter().map(move |it| (low, it)))
            {
                check(&index, &values, (positions.clone(), (low, high)), model_len);
            }
        }
    }
}

#[test]
fn exact_answers_come_from_scans() {
    let stats = check_shapes(500, RectangleLis::with_order);
    assert_eq!(stats["scans"], 2 * 300 * SHAPES.len() as u64);
}

#[test]
fn every_kind_of_proof_keeps_the_promise() {
    for epsilon in [0.5, 0.1] {
        let build = |values: &[f64], order| RectangleLis::try_new(values, order, Some(epsilon));
        let stats = check_shapes(3000, |values, order| build(values, order).unwrap());
        for name in ["table answers", "segment answers", "multisegment answers", "scans"] {
            assert!(stats[name] > 0, "no {name} for {epsilon}");
        }
    }
}

#[test]
fn a_rectangle_in_one_strip_goes_to_the_grid_of_that_strip() {
    let build = |sides: &[usize], values: &[f64], order| {
        let mut index = RectangleLis::try_new(values, order, Some(0.4)).unwrap();
        index.index = RankIndex::new(index.index.points, sides, 0.4);
        index
    };
    let flat = check_shapes(1500, |values, order| build(&[3], values, order));
    let nested = check_shapes(1500, |values, order| build(&[3, 12], values, order));
    assert!(nested["table answers"] > flat["table answers"] + 500);
}

#[test]
fn a_bad_epsilon_is_refused_and_a_tiny_one_is_exact() {
    let values = sample(0, 2000, Order::Increasing, &mut Rng::with_seed(1));
    let build = |epsilon| RectangleLis::try_new(&values, Order::Increasing, Some(epsilon));
    for epsilon in [0.0, 1.0, -0.1, 7.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(build(epsilon), Err(Error::Epsilon(_))));
    }
    for epsilon in [1e-3, f64::MIN_POSITIVE] {
        let index = build(epsilon).unwrap();
        assert_eq!(index.lis_len(5.., ..), crate::lis_len(&values[5..]));
        assert_eq!(index.stats()["table fills"], 0);
    }
    let loosest = build(1.0 - f64::EPSILON).unwrap();
    assert!(loosest.lis_len(5..60, ..) > 0);
}

#[test]
fn one_query_fills_little_of_the_table() {
    let values = sample(0, 20_000, Order::Increasing, &mut Rng::with_seed(2));
    let index = RectangleLis::try_new(&values, Order::Increasing, Some(0.2)).unwrap();
    index.lis_len(1000..19_000, 0.1..0.9);
    assert_eq!((index.stats()["table answers"], index.stats()["table fills"]), (1, 2));
}

#[test]
fn bad_positions_are_errors() {
    let index = RectangleLis::new(&[i64::MIN, 0, i64::MAX]);
    assert_eq!(index.lis_len(.., i64::MIN..=i64::MAX), 3);
    assert_eq!(index.try_lis_len(1..4, ..), Err(Error::Range { start: 1, end: 4, len: 3 }));
    assert!(index.try_lis_indices(Range { start: 2, end: 1 }, ..).is_err());
    assert_eq!(RectangleLis::<i64>::new(&[]).lis_lens([(.., ..)]), [0]);
}

#[test]
fn the_index_is_shared_between_threads() {
    fn is_shareable<T: Send + Sync + Clone + fmt::Debug>(_: &T) {}
    let index = RectangleLis::new(&["b".to_owned(), "a".to_owned(), "c".to_owned()]);
    is_shareable(&index);
    let length = std::thread::scope(|scope| scope.spawn(|| index.lis_len(.., ..)).join());
    assert_eq!(length.unwrap(), 2);
}
