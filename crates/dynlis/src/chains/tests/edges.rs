//! Extreme numbers, refusals and limits.

use fastrand::Rng;
use num_bigint::BigUint;

use crate::{Chains, Error, Order, Pinned, Quantity};

fn indices<T: PartialOrd>(chains: Chains<T>) -> Vec<usize> {
    chains.solve().unwrap().indices()
}

#[test]
fn the_released_functions_are_short_forms() {
    let mut rng = Rng::with_seed(1);
    for order in Order::ALL {
        let values: Vec<u8> = (0..5000).map(|_| rng.u8(..)).collect();
        let weights: Vec<i8> = values.iter().map(|_| rng.i8(-3..9)).collect();
        let chains = || Chains::new(&values).order(order);
        assert_eq!(indices(chains()), order.lis_indices(&values));
        assert_eq!(indices(chains().max_step(255)), order.lis_indices(&values));
        assert_eq!(indices(chains().weights(&weights)), order.heaviest_indices(&values, &weights));
        let pinned = Pinned::with_order(&values, &[2500], order).unwrap();
        assert_eq!(indices(chains().pins(&[2500])), pinned.lis_indices());
        assert_eq!(
            indices(chains().pins(&[2500]).weights(&weights)),
            pinned.heaviest_indices(&weights)
        );
    }
}

#[test]
fn steps_at_the_ends_of_the_integers_do_not_overflow() {
    let ends = [i64::MIN, -1, i64::MAX];
    assert_eq!(indices(Chains::new(&ends).max_step(i64::MAX)), [0, 1]);
    assert_eq!(indices(Chains::new(&ends).min_step(u64::MAX)), [0, 2]);
    assert_eq!(indices(Chains::new(&ends).order(Order::Decreasing).tolerance(i64::MAX)), [0, 1]);
    assert_eq!(indices(Chains::new(&ends).max_rate(i64::MAX, i64::MAX, &ends)), [0, 1, 2]);
    assert_eq!(indices(Chains::new(&[u64::MAX, 0, 1]).wrap(1i128 << 64)), [0, 1, 2]);
    let wide = [i128::MIN, -1, i128::MAX];
    assert_eq!(indices(Chains::new(&wide).max_step(i128::MAX)), [0, 1]);
    assert_eq!(indices(Chains::new(&wide).max_rate(i128::MAX, i128::MAX, &wide)), [0, 1, 2]);
    assert_eq!(indices(Chains::new(&[2, 3, 1]).weights(&[i128::MAX; 3]).pins(&[0])), [0, 1]);
}

#[test]
fn wild_floats_leave_the_others_exact() {
    let inf = f64::INFINITY;
    let values = [0.1, 9.9e37, 5e-324, 0.3, inf, inf, -1e300, 0.5, 0.7000000000000001];
    assert_eq!(indices(Chains::new(&values).min_step(0.2).max_step(0.2)), [0, 3, 7]);
    let times = [0, 0, 0, 2, 2, 2, 2, 4, 6];
    assert_eq!(indices(Chains::new(&values).max_rate(0.1, 1, &times)), [0, 3, 7]);
    assert_eq!(indices(Chains::new(&[1e-300, 1.0]).min_step(1)), [1]);
    assert_eq!(
        indices(Chains::new(&[1.0, inf, inf]).order(Order::NonDecreasing).max_step(9)),
        [1, 2]
    );
    assert_eq!(indices(Chains::new(&[1, 2, 0]).weights(&[0.1, 0.2, 0.3])), [0, 1]);
    assert_eq!(indices(Chains::new(&[1, 2, 0]).weights(&[1e300, 1e-300, 2e300])), [2]);
}

#[test]
fn bad_input_is_named() {
    fn refusal<T: PartialOrd + Quantity>(chains: Chains<T>) -> String {
        chains.solve().unwrap_err().to_string()
    }
    let chains = || Chains::new(&[5, 7, 3]);
    let refusals = [
        (chains().ends(&[5, 6, 9]), "ends: at position 1, the interval ends before it starts"),
        (chains().sort_intervals(&[0, 1, 2], &[0, 1, 1]), "sort_intervals: at position 2"),
        (chains().wrap(7), "wrap: at position 1"),
        (chains().max_rate(1, 1, &[1, 2, 1]), "max_rate: at position 2, the time falls"),
        (chains().weights(&[1.0, f64::INFINITY, 1.0]), "weights: at position 1"),
        (chains().weights(&[1]), "weights must be given one item for each value"),
        (chains().max_step(-1), "max_step must be finite and not negative"),
        (chains().tolerance(f64::NAN), "tolerance must be finite"),
        (chains().wrap(0), "wrap must be finite and above 0"),
        (chains().wrap(8).min_step(4), "min_step and wrap"),
        (chains().wrap(8).tolerance(8), "tolerance and wrap"),
        (chains().pins(&[3]), "position 3 is out of range"),
        (chains().pins(&[0, 1]).max_step(1), "positions 0 and 1"),
    ];
    for (chains, expected) in refusals {
        assert!(refusal(chains.clone()).contains(expected), "{}", refusal(chains));
    }
}

/// Swaps of neighbours, which have 2^`pairs` longest chains.
fn swapped(pairs: usize) -> Vec<usize> {
    (0..2 * pairs).map(|at| at ^ 1).collect()
}

/// Two strands that chains may change between in one direction only, so that no tier is level.
fn braided(len: usize) -> Vec<usize> {
    (0..len).map(|at| 3 * (at / 3) + [4, 2, 0][at % 3]).collect()
}

#[test]
fn large_counts_are_exact() {
    let count = |chains: Chains<usize>| chains.solve().unwrap().count().unwrap();
    let expected = BigUint::from(1u8) << 4000u32;
    assert_eq!(count(Chains::new(&swapped(4000))).to_le_bytes(), expected.to_bytes_le());
    assert_eq!(count(Chains::new(&swapped(4000)).max_step(3)).to_string(), expected.to_string());

    let values = braided(900);
    let mut found: Vec<(usize, BigUint)> = Vec::new();
    for value in values.iter().chain([&usize::MAX]) {
        let before = || values.iter().zip(&found).filter(|pair| pair.0 < value).map(|pair| pair.1);
        let len = before().map(|chain| chain.0).max().unwrap_or(0);
        let ways: BigUint = before().filter(|chain| chain.0 == len).map(|chain| &chain.1).sum();
        found.push((len + 1, ways.max(1u8.into())));
    }
    assert!(found[900].1.bits() > 128);
    assert_eq!(count(Chains::new(&values)).to_string(), found[900].1.to_string());
    assert_eq!(count(Chains::new(&values).min_step(1)).to_string(), found[900].1.to_string());
}

#[test]
fn jobs_past_their_limits_are_refused() {
    let limit = |values: &[usize]| match Chains::new(values).solve().unwrap().count() {
        Err(Error::Limit { limit }) => limit,
        other => panic!("{other:?}"),
    };
    assert!(limit(&swapped(5000)).contains("million digits"));
    assert!(limit(&braided(30_000)).contains("running count"));
    let partition = Chains::new(&braided(70_000)).max_step(9).partition();
    assert!(matches!(partition, Err(Error::Limit { .. })));
}
